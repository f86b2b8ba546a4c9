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

run_tests
