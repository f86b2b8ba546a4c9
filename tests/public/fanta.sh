#!/usr/bin/env bash
# One graph, certain or uncertain, on the public data.
. "$(dirname "$0")/../cli/lib.sh"

CITESEER=(run run.algorithm=exact "input.path=$SHARED/data/network/citeseer_undirected_unit.lg")
KROGAN=(run run.algorithm=fanta "input.path=$SHARED/data/uncertain/krogan_core_mips.lg" run.seed=1
    mine.min_support=60)

test_citeseer_has_the_nine_known_supports() {
    succeed lode "${CITESEER[@]}" mine.min_support=300
    expect_jq 'group_by(.edges | length) | map(map(.support) | sort | reverse)' \
        '[[572,567,520,462,438],[345,316],[335,303]]'
}

test_citeseer_has_as_many_patterns_as_t_fsm_finds() {
    local count
    for count in exact enough; do
        succeed lode "${CITESEER[@]}" "mine.count=$count" mine.min_support=260
        expect_lines 17
        succeed lode "${CITESEER[@]}" "mine.count=$count" mine.min_support=100 mine.max_vertices=7
        expect_lines 319
        succeed lode "${CITESEER[@]}" "mine.count=$count" mine.min_support=20 mine.max_vertices=6
        expect_lines 1094
        succeed lode "${CITESEER[@]}" "mine.count=$count" mine.min_support=20 mine.max_vertices=7
        expect_lines 4634
    done
}

test_krogan_gives_the_same_bytes_on_any_threads() {
    lode "${KROGAN[@]}" mine.max_vertices=6 run.threads=1 >one.jsonl
    succeed lode "${KROGAN[@]}" mine.max_vertices=6 run.threads=3
    expect_same "$OUT" one.jsonl
    expect_jq 'length > 100 and all(.low >= 54 and .high >= 60 and .support_is == "estimate")' true
}

test_the_scores_agree_on_krogan() {
    local score
    lode "${KROGAN[@]}" mine.max_vertices=3 >default.jsonl
    for score in fanta-baseline fanta-share fanta-prune; do
        succeed lode "${KROGAN[@]}" mine.max_vertices=3 "run.score=$score"
        cat "$OUT" default.jsonl >both.jsonl
        # Only a pattern between the two thresholds may be in one list alone.
        expect_jq 'group_by([.vertices, .edges]) | length > 5 and all(if length == 2
            then .[0].support - .[1].support | fabs < 1.5 else .[0].support < 60 end)' true both.jsonl
    done
}

run_tests
