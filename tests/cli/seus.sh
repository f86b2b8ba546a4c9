#!/usr/bin/env bash
# SEuS and L-SEuS from the command line. tests/plugins/seus_test.c holds them to brute force.
. "$(dirname "$0")/lib.sh"

LIBRARY=$ROOT/examples/library.xml

seus() {
    lode run run.algorithm=seus "$@"
}

# wide CHILDREN: one `a` with so many `b`.
wide() {
    echo "<a>$(yes '<b/>' | head -n "$1")</a>"
}

test_the_estimate_bounds_images_and_not_instances() {
    wide 5 >five.xml
    succeed seus input.path=five.xml mine.min_support=1
    expect_jq 'map([.support, .instances])' '[[1,5],[1,10],[1,10],[1,5],[1,1]]'
    succeed seus input.path=five.xml mine.min_support=2 mine.measure=instances
    expect_lines 0
    expect_message "may miss structures"
}

test_too_few_instances_can_lead_to_enough() {
    echo "<r>$(wide 4)<a/><a/><a/><a/><x><a><b/></a><a><b/></a><a><b/></a></x></r>" >a.xml
    succeed seus input.path=a.xml mine.min_support=4 mine.measure=instances seus.level=0
    expect_jq 'map(select(.vertices | sort | . == ["a","b"] or . == ["a","b","b"]) | .support)' '[7,6]'
    expect_jq 'all(.measure == "instances" and .support == .instances and .support >= 4)' true
}

test_instances_past_any_machine_word_are_exact() {
    wide 1000 >wide.xml
    succeed seus input.path=wide.xml mine.min_support=1 mine.size=31
    # 1000 choose 30.
    expect_output '"instances":2429608192173745103270389838576750719302222606198631438800}'
}

test_hubs_that_share_their_neighbours_are_not_listed() {
    awk 'BEGIN { print "v a A\nv b B"; for (i = 0; i < 2000; i++) print "v", i, "X\ne a", i, "\ne b", i }' >hubs.txt
    succeed seus input.path=hubs.txt mine.min_support=1 mine.size=7 mine.max_edges=6
    # An X between the hubs and two more at each: 2000 * C(1999, 2) * C(1997, 2).
    expect_output '"instances":7960069950012000}'
}

test_a_count_beyond_the_effort_is_marked() {
    lode generate network generate.vertices=30 generate.degree=10 generate.vertex_labels=1 >dense.txt
    seus input.path=dense.txt mine.min_support=1 mine.size=4 >exact
    succeed seus input.path=dense.txt mine.min_support=1 mine.size=4 seus.effort=10
    expect_message seus.effort
    expect_jq 'all(.instances_is == "at_least" and .instances > 0)' true
    expect_equal "$(jq -s '[.[:6], .[6:]] | transpose | all(.[0].instances <= .[1].instances)' "$OUT" exact)" true
}

test_only_the_complete_expansion_finds_forks_and_twins() {
    printf 'v 0 a\nv 1 b\nv 2 c\nv 3 c\ne 0 2\ne 1 2\ne 0 3\n' >g.txt
    local names='map(.vertices | sort | join("")) | sort'
    succeed seus input.path=g.txt input.directed=on mine.min_support=1
    expect_jq "$names" '["abc","abcc","ac","acc","bc"]'
    succeed seus input.path=g.txt input.directed=on mine.min_support=1 seus.expand=paper
    expect_jq "$names" '["ac","bc"]'
}

test_a_cycle_in_the_summary_ends_at_the_default_cap() {
    echo '<a><a><a/></a></a>' >chain.xml
    succeed seus input.path=chain.xml mine.min_support=1 seus.count=off
    expect_jq 'map(.edges | length) | unique' '[1,2,3,4,5,6]'
    expect_jq 'all(.support_is == "at_most" and .instances == null)' true
    expect_message "stops at 6 edges"
    succeed seus input.path=chain.xml mine.min_support=1
    expect_jq 'map(.support)' '[2,1]'
    expect_equal "$(cat "$ERR")" ""
}

test_single_vertices_and_counts_that_only_decide() {
    succeed seus input.path="$CASES/symmetric_edge.txt" mine.min_support=1 mine.min_edges=0 mine.max_edges=1
    expect_jq 'map({key: (.vertices | sort | join("")), value: .support}) | from_entries | [.AA, .AB, .B]' '[4,1,1]'
    seus input.path="$LIBRARY" mine.min_support=7 | jq -c '[.vertices, .edges, .instances]' >exact
    succeed seus input.path="$LIBRARY" mine.min_support=7 mine.count=enough
    expect_jq 'all(.support == 7 and .support_is == "at_least")' true
    expect_same exact <(jq -c '[.vertices, .edges, .instances]' "$OUT")
}

test_the_record_times_three_phases() {
    succeed seus input.path="$LIBRARY" mine.min_support=5 output.path=out.jsonl
    expect_jq '.[0].phases | [.summary, .candidates, .counting] | all(. > 0)' true out.jsonl.record.json
}

test_trees_are_shown_as_trees() {
    echo '<a><b><c/></b></a>' >a.xml
    succeed seus input.path=a.xml mine.min_support=1 mine.size=3 output.format=table
    expect_equal "$(tail -n 2 "$OUT" | awk '{ print index($0, "-") - last, $0; last = index($0, "-") }' | tail -n 1 | xargs)" "2 -child-> c"
}

test_threads_give_the_same_bytes() {
    local settings
    for settings in "run.algorithm=seus mine.min_support=5" "run.algorithm=lseus mine.k=20" \
        "run.algorithm=seus mine.min_support=5 run.queue=reservoir mine.k=9 run.seed=1"; do
        read -ra settings <<<"$settings"
        lode run input.path="$LIBRARY" "${settings[@]}" run.threads=1 >one
        succeed lode run input.path="$LIBRARY" "${settings[@]}" run.threads=3
        test -s one
        expect_same one "$OUT"
    done
}

test_size_support_ranks_a_lattice_too() {
    local induced drugs=(run.algorithm=exact input.path="$ROOT/examples/drugs.txt" mine.min_support=8 mine.max_edges=8)
    for induced in off on; do
        lode run "${drugs[@]}" mine.induced=$induced >all
        succeed lode run "${drugs[@]}" mine.induced=$induced run.score=size-support mine.k=10
        expect_jq 'map(.score)' \
            "$(jq -cs 'map((.vertices + .edges | length) * .support) | sort | reverse | .[:10]' all)"
    done
}

test_the_top_by_support_needs_no_threshold() {
    seus input.path="$LIBRARY" mine.min_support=7 >all
    succeed seus input.path="$LIBRARY" mine.k=6
    expect_jq 'map(.support)' "$(jq -cs 'map(.support) | sort | reverse | .[:6]' all)"
}

test_a_saved_summary_serves_only_its_own_input() {
    cp "$LIBRARY" a.xml
    local same=(input.path=a.xml mine.min_support=5 seus.count=off)
    seus "${same[@]}" seus.save_summary=saved >first
    succeed seus "${same[@]}" seus.load_summary=saved
    expect_same first "$OUT"
    refused "other input settings" seus "${same[@]}" seus.load_summary=saved xml.text=on
    sed 's/"stars":\[\[1,/"stars":[[2,/' saved >changed
    refused "changed: the summary is damaged" seus "${same[@]}" seus.load_summary=changed
    head -c 300 saved >short
    refused "damaged" seus "${same[@]}" seus.load_summary=short
    sed 's/"format_version":1/"format_version":2/' saved >newer
    refused "format version" seus "${same[@]}" seus.load_summary=newer
    refused "would be lost" seus "${same[@]}" seus.save_summary=a.xml
    echo >>a.xml
    refused "saved: the summary is stale" seus "${same[@]}" seus.load_summary=saved
}

test_what_cannot_work_is_refused() {
    local base=(input.path="$LIBRARY" mine.min_support=5)
    refused mine.min_support seus input.path="$LIBRARY"
    refused mine.measure=mni seus "${base[@]}" mine.measure=graphs
    refused mine.induced=off seus "${base[@]}" mine.induced=on
    refused seus.count=on seus "${base[@]}" mine.measure=instances seus.count=off
    refused "closed or maximal" seus "${base[@]}" mine.measure=instances mine.keep=closed
    refused size-support seus "${base[@]}" mine.measure=instances mine.k=3
    refused "every edge as certain" seus input.path="$CASES/fanta_example.txt" mine.min_support=1 input.edge_value=probability
    refused summary seus input.path="$CASES/musk_example.dat" mine.min_support=1
}

run_tests
