#!/usr/bin/env bash
# The answers in tests/cases/README.md for databases and itemsets.
. "$(dirname "$0")/../cli/lib.sh"

mine() {
    succeed lode run run.algorithm=exact "input.path=$CASES/$1" "mine.min_support=$2" "${@:3}"
}

# Each pattern as its sorted edges, with its support.
EDGES='map(. as $p | [.edges[] | [$p.vertices[.[0, 1]]] | if $p.directed then . else sort end | add]
    | "\(sort | join("+")):\($p.support)") | sort | join(" ")'

test_a_directed_chain() {
    mine directed_chain.txt 2 input.directed=on
    expect_jq "$EDGES" "MA+ZM:2 MA:2 ZM:2"
}

test_directed_cycles_and_forks() {
    mine directed_cycle.txt 1 input.directed=on
    # The support, and how many vertices have arcs out and arcs in.
    expect_jq 'map([.support, (.edges | length, (map(.[0]), map(.[1]) | unique | length))]) | sort' \
        '[[1,2,1,2],[1,2,2,1],[1,3,2,2],[1,3,3,3],[2,1,1,1],[2,2,2,2]]'
}

test_triangles() {
    mine triangles.txt 2
    expect_jq "$EDGES" "AA+AB+AB:2 AA+AB:2 AA:2 AB+AB:2 AB:2"
    mine triangle_with_tail.txt 2
    expect_jq '[length, (map(.support) | add)]' '[94,249]'
}

test_every_algorithm_gives_the_inputs_own_ids() {
    local algorithm
    for algorithm in exact fs3 musk origami; do
        mine odd_ids.txt 2 "run.algorithm=$algorithm" mine.size=3 mine.k=1 output.graphs=on \
            output.embeddings=5
        expect_jq '.[0] | [.graphs, ([.vertices, .embeddings[1].vertices] | transpose | sort)]' \
            '[["5","40"],[["A","7"],["B","12"],["C","30"]]]'
    done
    mine odd_ids.txt 2
    expect_lines 3
}

test_occurrences_are_subgraphs_and_not_mappings() {
    mine ways_to_count.txt 1 output.embeddings=100 mine.max_edges=2
    expect_jq 'map([.support, (.embeddings | map(.graph) | join(""))])' '[[2,"0001"],[1,"000"]]'
    mine ways_to_count.txt 1 output.embeddings=2 mine.max_edges=1
    expect_jq '.[0].embeddings | length' 2
}

test_closed_and_maximal() {
    mine closed.txt 2
    expect_jq "$EDGES" "AB+BC:2 AB:2 BC:3"
    mine closed.txt 2 mine.keep=closed
    expect_jq "$EDGES" "AB+BC:2 BC:3"
    mine closed.txt 2 mine.keep=maximal
    expect_jq "$EDGES" "AB+BC:2"
}

test_an_empty_result_says_why() {
    mine edge_labels.txt 2
    expect_lines 0
    expect_message "input.edge_value=none"
    mine edge_labels.txt 2 input.edge_value=none
    expect_jq 'map(.edges)' '[[[0,1,""]]]'
    mine edge_labels.txt 2 run.algorithm=musk mine.k=1
    expect_message "no patterns"
    mine closed.txt 9
    expect_message "only 3 graphs"
    mine closed.txt "" run.algorithm=fs3 mine.size=4
    expect_message "no connected part"
    mine closed.txt "" run.algorithm=fs3 mine.size=6
    expect_message "the largest graph has 5 vertices"
}

test_requests_that_nothing_can_meet_end() {
    mine closed.txt 2 run.algorithm=musk mine.size=2 mine.min_edges=2 mine.k=1
    expect_message "gave up"
    mine closed.txt "" "input.path=$ROOT/examples/drugs.txt" mine.size=200 mine.k=10
    expect_message "the largest graph"
    refused "more edges than mine.max_edges" lode run "$ROOT/conf/drugs.ini" mine.max_edges=4
}

test_a_threshold_on_occurrences_is_judged_by_true_supports() {
    local words=("$ROOT/conf/drugs.ini" mine.size=6 mine.min_support=15 run.max_steps=3000)
    succeed lode run "${words[@]}" run.queue=distinct
    expect_jq '[length, (map(.support) | min >= 15)]' '[10,true]'
    succeed lode run "${words[@]}" fs3.verify=off run.max_steps=400
    expect_jq 'length > 0 and (map(.support) | min >= 15)' true
    expect_message "left out"
}

test_two_maximal_itemsets_are_drawn_equally_often() {
    mine musk_example.dat 2 run.algorithm=musk run.queue=tally mine.k=20000 run.seed=1
    expect_jq 'map([(.items | add), (.draws - 10000 | fabs < 300)]) | sort' '[["abc",true],["cd",true]]'
    mine musk_example.dat 2 run.algorithm=musk mine.k=5
    expect_lines 2
    expect_message "found 2 patterns"
}

# With c = 3, Fig. 3 of the paper spends 6 steps in 32 on maximal patterns.
test_the_walk_meets_maximal_patterns_as_often_as_in_the_paper() {
    mine musk_example.dat 2 run.algorithm=musk run.queue=tally run.max_steps=3200000 run.seed=1 \
        musk.c=3 musk.levels=off musk.thin=1 musk.burn_in=0 output.record=r.json
    expect_jq '.[0] | .stats["mixing.draws"] / (.steps - .stats["musk.warm_up_steps"]) * 32 - 6
        | fabs < 0.03' true r.json
}

run_tests
