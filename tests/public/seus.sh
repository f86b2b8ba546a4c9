#!/usr/bin/env bash
# SEuS, the XML reader and lode compare on the public data.
. "$(dirname "$0")/../cli/lib.sh"

XML=$SHARED/data/xml

seus() {
    lode run run.algorithm=seus "$@"
}

test_the_documents_have_their_elements() {
    local pair
    for pair in mondial:69635 hamlet:6636 pubmed_result:28622; do
        succeed lode info "$XML/${pair%:*}.xml"
        expect_output "vertices       ${pair#*:}"
    done
    expect_message "1 unread DTD"
    succeed lode convert "$XML/dblp.xml" - output.format=jsonl xml.text=on
    expect_output "ü"
    expect_equal "$(cat "$ERR")" ""
}

test_mondials_arcs_and_one_edge_structures() {
    succeed seus input.path="$XML/mondial.xml" mine.min_support=1 mine.max_vertices=2 mine.max_edges=1
    expect_jq '[length, (map(.support) | add)]' "[143,57826]"
    expect_jq 'group_by(.edges[0][2]) | map(map(.instances) | add)' "[69634,46345]"
    succeed seus input.path="$XML/mondial.xml" mine.min_support=1 mine.max_vertices=2 mine.max_edges=2
    expect_jq 'map(select(.edges | length == 2 and .[0][0] == .[1][0]) | .instances) | add' 1581
}

test_both_levels_and_the_network_space_agree() {
    local goal=(input.path="$XML/mondial.xml" mine.min_support=500 mine.max_edges=3)
    seus "${goal[@]}" >one.jsonl
    seus "${goal[@]}" seus.level=0 >zero.jsonl
    expect_same <(sort one.jsonl) <(sort zero.jsonl)
    lode run run.algorithm=exact "${goal[@]}" >exact.jsonl
    succeed lode compare one.jsonl exact.jsonl
    expect_jq '.[0] | [.patterns > 100, .jaccard, .differing_supports]' "[true,1,0]"
}

test_citeseers_nine_supports() {
    succeed seus input.path="$SHARED/data/network/citeseer_undirected_unit.lg" mine.min_support=300
    expect_jq 'map(.support) | sort' "[303,316,335,345,438,462,520,567,572]"
}

test_lseus_loses_little() {
    local data
    for data in "$XML/hamlet.xml" "$SHARED/data/database/chemical_340.g"; do
        lode run run.algorithm=lseus input.path="$data" >quick.jsonl
        seus input.path="$data" run.score=size-support mine.k=5 >exact.jsonl
        succeed lode compare quick.jsonl exact.jsonl
        expect_jq '.[0] | [.k, .compression_loss >= 0 and .compression_loss < 0.1]' "[5,true]"
    done
}

run_tests
