#!/usr/bin/env bash
# compare.reference and trace.every in a run.
. "$(dirname "$0")/lib.sh"

FIXTURES=$(dirname "$LODE")/tests/fixtures/.libs
DRUGS=(input.path="$ROOT/examples/drugs.txt" run.seed=1 run.plugins="$FIXTURES/wayward.so:$FIXTURES/survey.so")
SMALL=(run.algorithm=exact mine.min_support=40% mine.max_edges=5)

# traced SETTING...: leaves the record in `record`, and checks what holds for every trace.
traced() {
    lode run "${DRUGS[@]}" "$@" trace.every= >plain.jsonl
    succeed lode run "${DRUGS[@]}" trace.every=4ms trace.growth=2 compare.reference=truth.jsonl \
        output.path=traced.jsonl output.record=record "$@"
    expect_same plain.jsonl traced.jsonl
    expect_jq '.[0].notes | map(select(contains("judged")))' '[]' record
    expect_jq '.[0].trace | map(.search_seconds) | length > 2 and . == sort' true record
    expect_jq '.[0] | .trace[-1].patterns == .patterns and .trace[-1].recall == .comparison.recall' true record
}

test_an_enumeration_is_traced_on_any_number_of_cores() {
    lode run "${DRUGS[@]}" "${SMALL[@]}" >truth.jsonl
    local cores
    for cores in 1 3; do
        traced "${SMALL[@]}" run.score=drowsy run.threads=$cores
        # Each step but those to single atoms is a result, and a point has all that were drawn.
        expect_jq '.[0].trace | all(.steps - .patterns <= 5 and .patterns == .shared)' true record
        expect_jq '.[0].trace | any(.recall > 0 and .recall < 1) and .[-1].recall == 1' true record
    done
}

test_a_point_has_the_output_that_waits_for_its_turn() {
    succeed lode run "${DRUGS[@]}" run.algorithm=exact mine.min_support=4 output.embeddings=5 run.threads=4 \
        trace.every=5ms trace.growth=1.5 output.path=traced.jsonl
    expect_jq '.[0].trace | length > 2 and all(.steps - .patterns <= 10)' true traced.jsonl.record.json
}

test_a_users_sampler_and_queue_are_traced_off_the_clock() {
    lode run "${DRUGS[@]}" "${SMALL[@]}" >truth.jsonl
    traced "${SMALL[@]}" run.sampler=survey run.score=drowsy run.queue=wayward run.threads=1
    expect_jq '.[0].trace | any(.recall > 0 and .recall < 1)' true record
    local began=${EPOCHREALTIME/,/.}
    lode run record wayward.finish=0.1 output.path=slow.jsonl
    local took="${EPOCHREALTIME/,/.} - $began"
    expect_jq ".[0] | (.trace | length) as \$n | \$n > 2 and .seconds + 0.1 * (\$n - 1) < $took" true slow.jsonl.record.json
    expect_jq '.[0].trace | all(.seconds >= .search_seconds + 0.1)' true slow.jsonl.record.json
}

test_chains_are_traced_with_a_queue_that_runs_jobs() {
    local top=(run.algorithm=fs3 mine.size=6 mine.k=10)
    lode run "${DRUGS[@]}" "${top[@]}" run.algorithm=exact mine.induced=on mine.k=40 >truth.jsonl
    traced "${top[@]}" run.threads=2 run.max_steps=1e6
    expect_jq '.[0].comparison' "$(lode compare traced.jsonl truth.jsonl | jq -c .)" record
    expect_jq '.[0].trace[-2].precision_at_k' 1 record
}

test_what_cannot_be_traced_is_refused_and_no_result_is_lost() {
    refused "set output.path=NAME.jsonl" lode run "${DRUGS[@]}" "${SMALL[@]}" trace.every=1s
    refused "cannot read truth" lode run "${DRUGS[@]}" "${SMALL[@]}" compare.reference=truth output.path=a.jsonl
    echo '{"vertices":' >truth.jsonl
    refused "would be lost" lode run "${DRUGS[@]}" "${SMALL[@]}" compare.reference=truth.jsonl output.path=truth.jsonl
    refused "truth.jsonl:1" lode run "${DRUGS[@]}" "${SMALL[@]}" compare.reference=truth.jsonl output.path=a.jsonl
    echo '{"items":["a"]}' >truth.jsonl
    succeed lode run "${DRUGS[@]}" "${SMALL[@]}" compare.reference=truth.jsonl output.path=a.jsonl
    expect_message "could not be judged"
    expect_jq 'length > 10' true a.jsonl
}

run_tests
