#!/usr/bin/env bash
# lode generate
. "$(dirname "$0")/lib.sh"

# figure NAME: the first number on that line of `lode info`.
figure() {
    sed -n "s/^$1  *\([0-9.]*\).*/\1/p" "$OUT"
}

expect_between() {
    awk -v x="$1" -v low="$2" -v high="$3" 'BEGIN { exit !(x >= low && x <= high) }' ||
        fail "$1 is not between $2 and $3"
}

test_a_seed_decides_the_bytes() {
    local kind small=(generate.graphs=3 generate.vertices=20 generate.elements=500)
    for kind in database network transactions citations; do
        lode generate $kind "${small[@]}" run.seed=7 >first
        lode generate $kind "${small[@]}" run.seed=7 output.path=again
        lode generate $kind "${small[@]}" run.seed=8 >other
        expect_same first again
        if cmp -s first other; then fail "two seeds give the same $kind"; fi
    done
}

test_a_larger_database_starts_with_the_smaller() {
    lode generate database generate.graphs=5 >small
    lode generate database generate.graphs=50 >large
    expect_same small <(head -n "$(wc -l <small)" large)
}

test_a_network_has_the_size_asked_for_and_no_repeats() {
    lode generate network generate.vertices=30 generate.edges=435 generate.degree_skew=3 >full.txt
    succeed lode info full.txt
    expect_equal "$(figure vertices) $(figure edges)" "30 435"
    lode generate network generate.vertices=30 generate.edges=870 generate.directed=on >arcs.txt
    succeed lode info arcs.txt input.directed=on
    expect_equal "$(figure edges) $(cat "$ERR")" "870 "
}

test_graphs_are_connected() {
    lode generate database generate.graphs=50 generate.degree=2 generate.planted=3 >data.txt
    expect_equal "$(awk '
        function root(v) { while (v in up) v = up[v]; return v }
        $1 == "t" { split("", up) }
        $1 == "v" { parts++ }
        $1 == "e" && root($2) != root($3) { up[root($2)] = root($3); parts-- }
        END { print parts }' data.txt)" 50
}

test_the_papers_settings() {
    lode generate fs3 >fs3.txt
    succeed lode info fs3.txt
    expect_equal "$(figure graphs) $(figure "vertex labels") $(figure "edge labels")" "100 20 5"
    expect_between "$(figure edges)" 24000 26000
    lode generate musk generate.graphs=1000 >musk.txt
    succeed lode info musk.txt
    expect_between "$(figure vertices)" 43600 44700
    expect_between "$(figure edges)" 104000 107000
    lode generate t40 generate.graphs=1000 generate.copies=10 >t40.dat
    succeed lode info t40.dat
    expect_between "$(figure items)" 39000 42000
}

test_an_uncertain_graph_has_its_mean_probability_and_skew() {
    lode generate col generate.vertices=5000 >col.txt
    succeed lode info col.txt input.edge_value=probability
    expect_equal "$(figure edges)" 17500
    expect_between "$(figure probability)" 0.225 0.235
    expect_between "$(grep -c '^v [0-9]* 0$' col.txt)" 880 1100
}

test_a_planted_itemset_is_in_as_many_transactions_as_asked() {
    lode generate transactions generate.planted=1 generate.copies=37 generate.truth=truth >data.dat
    expect_equal "$(awk '
        NR == FNR { for (i = 1; i <= NF; i++) wanted[$i]; next }
        { n = 0; for (i = 1; i <= NF; i++) n += $i in wanted; all += n == 6 }
        END { print all }' truth data.dat)" 37
}

test_a_miner_finds_the_planted_patterns() {
    lode generate database generate.graphs=200 generate.planted=3 generate.truth=planted.txt >data.txt
    lode run run.algorithm=exact input.path=data.txt mine.min_support=10% >found.jsonl
    expect_jq 'map(select(.edges | length == 6) | .support)' "[20,20,20]" found.jsonl
    succeed lode compare found.jsonl planted.txt
    expect_jq '.[0] | [.reference_patterns, .recall]' "[3,1]"
}

test_citations_are_xml_whose_references_resolve() {
    lode generate citations generate.elements=5000 >citations.xml
    succeed lode info citations.xml
    expect_between "$(figure vertices)" 5000 5200
    expect_output idref
    expect_equal "$(cat "$ERR")" ""
}

test_what_cannot_be_made_is_refused() {
    refused "say first what to generate" lode generate
    refused "say first what to generate" lode generate graphs
    refused "lower generate.edges" lode generate database generate.vertices=5 generate.edges=11
    refused "generate.connected=off" lode generate database generate.edges=3
    refused "generate.vertex_labels" lode generate transactions generate.vertices=101
    refused "generate.planted" lode generate database generate.truth=truth output.path=data
    expect_equal "$(ls)" ""
}

run_tests
