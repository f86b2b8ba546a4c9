#!/usr/bin/env bash
# lode compare
. "$(dirname "$0")/lib.sh"

# chain LABELS SUPPORT [FIELDS]: a result line for the path whose vertices have these one-letter labels.
chain() {
    jq -cn --arg labels "$1" --argjson support "$2" "(\$labels | split(\"\")) as \$v |
        {vertices: \$v, edges: [range(1; \$v | length) | [. - 1, ., \"\"]], measure: \"graphs\",
         support: \$support, support_is: \"exact\"} + {${3-}}"
}

# expect_figures "NAME..." WANTED
expect_figures() {
    expect_jq "[.[0] | .${1// /, .}]" "$2"
}

test_diversity_of_graphs() {
    # The common parts have 2 of 3, 0 of 3 and 1 of 3 edges; the repeat is left out.
    { chain ABCD 1 && chain XCBA 1 && chain DCBA 1 && chain CX 1; } >result.jsonl
    succeed lode compare result.jsonl
    expect_figures "patterns pairs pairs_unsettled mean_distance" "[3,3,0,0.666667]"
}

test_diversity_of_itemsets() {
    printf '{"items":["a","b","c","d"]}\n{"items":["e","d","c"]}\n' >result.jsonl
    succeed lode compare result.jsonl
    expect_figures mean_distance "[0.5]"
}

test_a_budget_gives_bounds_or_a_sample() {
    lode generate database generate.graphs=40 generate.vertices=10 generate.vertex_labels=2 >graphs.txt
    lode compare graphs.txt >whole
    expect_jq '.[0].pairs_unsettled' 0 whole
    succeed lode compare graphs.txt compare.steps=5
    expect_message "raise compare.steps"
    cat whole >>"$OUT"
    expect_jq '.[0].mean_distance_low < .[1].mean_distance and .[1].mean_distance < .[0].mean_distance' true
    succeed lode compare graphs.txt compare.pairs=200
    cat whole >>"$OUT"
    expect_jq '.[0].pairs_measured' 200
    expect_jq '(.[0].mean_distance - .[1].mean_distance | fabs) / .[0].standard_error | . > 0 and . < 4' true
}

test_agreement_matches_by_isomorphism_and_allows_for_ties() {
    { chain AB 9 && chain ABC 7 && chain CD 7 && chain DE 5 && chain EF 4; } >reference.jsonl
    { chain BA 9 && chain DC 6 && chain ED 7 && chain XY 1; } >result.jsonl
    succeed lode compare result.jsonl reference.jsonl compare.k=3
    expect_figures "shared differing_supports precision recall jaccard" "[3,2,0.75,0.6,0.5]"
    expect_figures "precision_at_k kendall_tau_b draws" "[0.666667,0.333333,null]"
    # 0, -1/7 and 2/5 too much.
    expect_figures support_excess "[0.0857143]"
    # The best three are worth 35 + 27 + 21, and the result's 27 + 21 + 15.
    expect_figures compression_loss "[0.240964]"
    { chain AB 9 && chain CD 7; } >tied.jsonl
    succeed lode compare tied.jsonl reference.jsonl
    expect_figures "k precision_at_k" "[2,1]"
    succeed lode compare tied.jsonl <(head -n 2 reference.jsonl)
    expect_message "1 misses tie"
    succeed lode compare tied.jsonl compare.reference=reference.jsonl mine.k=4
    expect_figures "k precision_at_k" "[4,0.5]"
}

test_uniformity_of_draws() {
    { chain AB 1 && chain BC 1 && chain CD 1; } >reference.jsonl
    { chain AB 1 draws:7 && chain BA 1 && chain BC 1 draws:4 && chain XY 1 draws:2; } >result.jsonl
    succeed lode compare result.jsonl reference.jsonl
    expect_figures "draws draws_outside draws_mean draws_deviation" "[14,2,4,3.26599]"
    expect_figures draws_median "[4]"
    expect_figures "draws_ideal_deviation total_variation chi_square chi_square_p" \
        "[1.63299,0.333333,8,0.0183156]"
}

test_empty_files_and_mistakes() {
    chain AB 1 >one.jsonl
    : >empty.jsonl
    succeed lode compare empty.jsonl one.jsonl
    expect_figures "recall precision" "[0,null]"
    succeed lode compare one.jsonl output.format=table
    expect_output "mean_distance         undefined"
    refused usage lode compare
    refused nowhere.jsonl lode compare one.jsonl nowhere.jsonl
    refused "only 1 patterns" lode compare one.jsonl one.jsonl compare.k=2
    refused "would be lost" lode compare one.jsonl output.path=one.jsonl
}

# mine NAME SETTING...: NAME.jsonl and its record.
mine() {
    run lode run run.algorithm=exact "input.path=$ROOT/examples/drugs.txt" mine.size=4 "output.path=$1.jsonl" "${@:2}"
}

test_finding_less_is_not_rewarded() {
    mine reference mine.k=30
    mine two mine.k=2e1 run.max_patterns=2
    succeed lode compare two.jsonl reference.jsonl
    expect_figures "k precision_at_k" "[20,0.1]"
    expect_equal "$(cat "$ERR")" ""
    succeed lode compare two.jsonl reference.jsonl mine.k=4
    expect_figures k "[4]"
    head -n 3 reference.jsonl >two.jsonl
    succeed lode compare two.jsonl reference.jsonl
    expect_figures k "[3]"
    expect_message "not the record of these 3 patterns"
}

test_an_unfit_reference_is_noted() {
    mine top mine.k=5
    mine cut mine.min_support=2 run.max_patterns=9
    succeed lode compare top.jsonl cut.jsonl
    expect_message "a limit ended the reference's run"
    succeed lode compare top.jsonl top.jsonl
    expect_message "a top list of just k = 5"
    mine induced mine.k=4 mine.induced=Yes compare.reference=top.jsonl
    expect_message "mine.induced=on and the reference with off"
    succeed lode compare top.jsonl induced.jsonl
    expect_message "mine.induced=off and the reference with on"
}

test_directed_and_undirected_patterns_do_not_mix() {
    chain AB 1 directed:true >arc.jsonl
    chain AB 1 >edge.jsonl
    refused "arc.jsonl are directed, but those in edge.jsonl" lode compare arc.jsonl edge.jsonl
    refused "arc.jsonl are directed, but those in edge.jsonl" lode compare edge.jsonl arc.jsonl
    succeed lode compare arc.jsonl edge.jsonl input.directed=off
    expect_figures shared "[1]"
    { chain BA 1 directed:true && cat arc.jsonl; } >both.jsonl
    succeed lode compare both.jsonl arc.jsonl
    expect_figures "patterns shared" "[2,1]"
    succeed lode compare arc.jsonl <(chain A 1)
}

test_csv_is_written_but_not_read_back() {
    chain AB 1 >one.jsonl
    succeed lode compare one.jsonl one.jsonl output.path=c.csv
    expect_equal "$(cut -d , -f 1,9,10 c.csv | paste -s -d ' ')" "patterns,precision_at_k,kendall_tau_b 1,1,"
    mine top mine.k=5 output.path=top.csv
    refused "cannot read back; write the result to a .jsonl" lode compare top.csv
    expect_equal "$(grep -c . "$ERR")" 1
    refused "cannot read back" lode match top.csv "input.path=$ROOT/examples/drugs.txt"
}

run_tests
