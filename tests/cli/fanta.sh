#!/usr/bin/env bash
# The network space and the expected-support scores.
. "$(dirname "$0")/lib.sh"

SCORES=(expected-support fanta-baseline fanta-share fanta-prune)
EXAMPLE=(run run.algorithm=fanta run.seed=1 "input.path=$CASES/fanta_example.txt")
SHAPES='map([.vertices, .edges]) | sort'

# Writes graph.txt: 60 vertices and 150 uncertain edges, with three labels.
make_graph() {
    awk 'function draw(bound) { state = state * 16807 % 2147483647; return state % bound }
        BEGIN {
            state = 7
            print "t # 0"
            for (v = 0; v < 60; v++)
                print "v", v, substr("AAABBC", 1 + draw(6), 1)
            while (count < 150) {
                a = draw(60); b = draw(60)
                if (a < b && !seen[a, b]++ && ++count)
                    print "e", a, b, (20 + draw(70)) / 100
            }
        }' >graph.txt
    CERTAIN=(input.path=graph.txt input.edge_value=none run.seed=1 mine.max_vertices=4)
    UNCERTAIN=(run.algorithm=fanta input.path=graph.txt run.seed=1 mine.max_vertices=4)
}

# shapes FILE
shapes() {
    jq -cs "$SHAPES" "$1"
}

test_each_score_repeats_the_papers_example() {
    local score
    for score in "${SCORES[@]}"; do
        succeed lode "${EXAMPLE[@]}" "run.score=$score" mine.min_support=0.1 fanta.epsilon=0.05
        expect_jq 'map(.vertices | join("")) | sort' '["BOBODM","BOBODMDM","BODM","BODMDM"]'
        # shellcheck disable=SC2016
        expect_jq '{BODM: 1.12, BOBODM: 0.3, BODMDM: 0.2, BOBODMDM: 0.12} as $right | all(
            $right[.vertices | join("")] as $value | .support_is == "estimate" and
            .low <= $value and $value <= .high and .high - .low <= 0.051 * .support)' true
    done
}

test_exact_takes_one_graph_by_minimum_image_and_says_so() {
    succeed lode run run.algorithm=exact "input.path=$CASES/symmetric_edge.txt" mine.min_support=1 \
        mine.max_edges=1
    expect_message "'network'"
    expect_jq 'map([.vertices, .measure, .support, .support_is]) | sort' \
        '[[["A","A"],"mni",4,"exact"],[["A","B"],"mni",1,"exact"]]'
}

test_certain_edges_give_exact_supports() {
    local score
    make_graph
    succeed lode run run.algorithm=exact "${CERTAIN[@]}" mine.min_support=12 output.path=exact.jsonl
    sed -E 's/^(e .*) [0-9.]+$/\1 1/' graph.txt >sure.txt
    for score in "${SCORES[@]}"; do
        succeed lode run "${UNCERTAIN[@]}" input.path=sure.txt mine.min_support=11.5 "run.score=$score"
        expect_same "$OUT" exact.jsonl
    done
    expect_jq 'length > 10 and all(.support_is == "exact")' true
}

test_enough_decides_the_same_patterns() {
    make_graph
    lode run run.algorithm=exact "${CERTAIN[@]}" mine.min_support=8 >exact.jsonl
    succeed lode run run.algorithm=exact "${CERTAIN[@]}" mine.min_support=8 mine.count=enough
    expect_jq "$SHAPES" "$(shapes exact.jsonl)"
    expect_jq 'map([.support, .support_is]) | unique' '[[8,"at_least"]]'
}

test_a_hub_is_mined_without_listing_its_stars() {
    {
        printf 't # 0\nv 0 H\n'
        seq 100 | sed 's/.*/v & L/'
        seq 100 | sed 's/.*/e 0 & 0.5/'
    } >hub.txt
    succeed lode run run.algorithm=exact input.path=hub.txt input.edge_value=none mine.min_support=1
    expect_jq 'map(.edges | length) == [range(1; 101)] and all(.support == 1)' true
    # The hub keeps 48 edges or more in 69% of the worlds, and 49 or more in 62%.
    succeed lode run run.algorithm=fanta input.path=hub.txt mine.min_support=0.68 run.seed=1 \
        fanta.epsilon=0.07
    expect_lines 48
}

test_edges_may_have_a_label_and_a_probability() {
    printf 't # 0\nv 1 A\nv 2 B\nv 3 B\ne 1 2 binds 0.5\ne 1 2 blocks 0.25\ne 1 3 binds 0\n' >in.txt
    succeed lode run run.algorithm=fanta input.path=in.txt mine.min_support=0.1 run.seed=1
    expect_message 'probability 0'
    expect_jq 'map([(.edges | map(.[2])), (.support * 8 | round)]) | sort' \
        '[[["binds"],4],[["binds","blocks"],1],[["blocks"],2]]'
}

test_a_probability_out_of_range_is_refused_with_a_hint() {
    printf 't # 0\nv 1 A\nv 2 B\ne 1 2 900\n' >in.txt
    refused in.txt:4 lode run run.algorithm=fanta input.path=in.txt mine.min_support=0.5
    expect_message input.probability_scale
    succeed lode run run.algorithm=fanta input.path=in.txt mine.min_support=0.5 run.seed=1 \
        input.probability_scale=1000
    expect_jq 'map(.low <= 0.9 and 0.9 <= .high)' '[true]'
}

test_what_cannot_work_is_refused() {
    refused mine.induced lode "${EXAMPLE[@]}" mine.min_support=1 mine.induced=on
    refused mine.keep lode "${EXAMPLE[@]}" mine.min_support=1 mine.keep=closed
    refused fanta.epsilon lode "${EXAMPLE[@]}" mine.min_support=1 fanta.epsilon=0
    refused mine.min_support lode "${EXAMPLE[@]}"
    refused 'one graph' lode run run.algorithm=fanta "input.path=$CASES/triangles.txt" \
        input.edge_value=none mine.min_support=1
}

test_a_run_that_ignores_probabilities_says_so() {
    succeed lode "${EXAMPLE[@]}" mine.min_support=2 run.score=support
    expect_message run.score=expected-support
    expect_jq 'map(.support)' '[2]'
    succeed lode "${EXAMPLE[@]}" mine.min_support=1 input.edge_value=label
    expect_message input.edge_value=probability
}

test_the_top_k_are_the_most_frequent() {
    local sampler
    make_graph
    lode run run.algorithm=exact "${CERTAIN[@]}" mine.min_support=5 >all.jsonl
    lode run "${UNCERTAIN[@]}" mine.min_support=5 >expected.jsonl
    for sampler in exhaustive best-first; do
        succeed lode run run.algorithm=exact "${CERTAIN[@]}" mine.k=12 "run.sampler=$sampler"
        expect_jq 'map(.support)' "$(jq -cs 'map(.support) | sort | reverse[:12]' all.jsonl)"
        succeed lode run "${UNCERTAIN[@]}" mine.k=4 "run.sampler=$sampler"
        expect_jq "$SHAPES" "$(jq -cs "sort_by(-.support)[:4] | $SHAPES" expected.jsonl)"
    done
    succeed lode "${EXAMPLE[@]}" mine.k=10
    expect_lines 4
    succeed lode "${EXAMPLE[@]}" mine.k=10 mine.keep=maximal
    expect_jq 'map(.edges | length)' '[3]'
}

test_musk_and_origami_draw_the_maximal_patterns() {
    local algorithm count
    make_graph
    lode run run.algorithm=exact "${CERTAIN[@]}" mine.min_support=14 mine.keep=maximal >certain.jsonl
    lode run "${UNCERTAIN[@]}" mine.min_support=7 mine.keep=maximal >uncertain.jsonl
    for algorithm in musk origami; do
        count=$(wc -l <certain.jsonl)
        succeed lode run "${CERTAIN[@]}" "run.algorithm=$algorithm" mine.min_support=14 "mine.k=$count"
        expect_jq "$SHAPES" "$(shapes certain.jsonl)"
        count=$(wc -l <uncertain.jsonl)
        succeed lode run "${UNCERTAIN[@]}" "run.algorithm=$algorithm" mine.min_support=7 \
            "mine.k=$count" input.edge_value=probability run.score=expected-support
        expect_jq "$SHAPES" "$(shapes uncertain.jsonl)"
        expect_jq 'length > 3 and all(.support_is == "estimate")' true
    done
}

test_metropolis_reaches_every_frequent_pattern() {
    make_graph
    lode run "${UNCERTAIN[@]}" mine.min_support=9 mine.min_edges=0 >all.jsonl
    succeed lode run "${UNCERTAIN[@]}" mine.min_support=9 mine.min_edges=0 run.sampler=metropolis \
        run.queue=tally mine.k=5000
    expect_jq "$SHAPES" "$(shapes all.jsonl)"
}

test_threads_and_canons_change_no_byte() {
    local setting
    make_graph
    for setting in run.score=expected-support run.score=fanta-prune mine.k=6 mine.keep=maximal \
        input.edge_value=none; do
        lode run "${UNCERTAIN[@]}" mine.min_support=8 fanta.epsilon=0.3 "$setting" run.threads=1 >one
        succeed lode run "${UNCERTAIN[@]}" mine.min_support=8 fanta.epsilon=0.3 "$setting" \
            run.threads=3 run.canon=dfscode
        expect_same "$OUT" one
        expect_jq 'length > 3' true
    done
}

test_the_canon_tells_candidates_apart() {
    make_graph
    run lode run "${UNCERTAIN[@]}" mine.min_support=8 run.canon=sloppy \
        "run.plugins=$(dirname "$LODE")/tests/fixtures/.libs/sloppy.so"
    expect_status 1
    expect_message "run.canon numbered one pattern in two ways"
}

test_threads_change_no_byte_of_a_walk() {
    make_graph
    local walk=(run "${UNCERTAIN[@]}" run.algorithm=musk input.edge_value=probability
        run.score=expected-support mine.min_support=7 mine.k=4)
    lode "${walk[@]}" run.threads=1 >one
    succeed lode "${walk[@]}" run.threads=3
    expect_same "$OUT" one
    expect_lines 4
}

test_a_limit_ends_a_long_estimate() {
    local score
    for score in "${SCORES[@]}"; do
        run lode "${EXAMPLE[@]}" "run.score=$score" mine.min_support=0.01 fanta.epsilon=0.0001 \
            run.time_limit=100ms
        expect_status 3
    done
}

run_tests
