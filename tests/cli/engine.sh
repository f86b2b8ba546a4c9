#!/usr/bin/env bash
# One run in several processes, for which threads stand in. mpi.sh has the real ones.
. "$(dirname "$0")/lib.sh"

LODE_PLUGIN_PATH=$(dirname "$LODE")/tests/fixtures/cluster/.libs
export LODE_PLUGIN_PATH
DRUGS=input.path=$ROOT/examples/drugs.txt
SLOW=(run.algorithm=exact "$DRUGS" run.score=fickle mine.min_support=40%)
ENDLESS=(run.algorithm=exact "$DRUGS" run.score=fickle mine.min_support=2)
OUTCOME='.[0] | [.patterns, .stop_reason, .notes, (.stats | with_entries(select(.key[:7] != "engine.")))]'

# agrees PROCESSES THREADS SETTING...: they give the status, bytes, notes and figures of one.
agrees() {
    run lode run "${@:3}" run.threads=1 output.path=one
    local alone=$status
    cp "$ERR" said
    run lode together "$1" "${@:3}" "run.threads=$2" output.path=many
    expect_status "$alone"
    expect_same one many
    expect_same said "$ERR"
    expect_jq "$OUTCOME" "$(jq -crs "$OUTCOME" one.record.json)" many.record.json
    expect_jq '.[0].stats["engine.threads"]' $(($1 * $2)) many.record.json
}

spreads() {
    until_spread many.record.json agrees "$@"
}

expect_same_steps() {
    expect_jq 'map([.steps, .accepted]) | unique | length' 1 <(cat {one,many}.record.json)
}

test_each_algorithm_gives_the_bytes_of_one_process() {
    for name in exact fanta lseus origami seus; do
        agrees 3 2 "$ROOT/conf/$name.ini"
    done
    agrees 2 2 run.algorithm=exact "$DRUGS" mine.k=300
    agrees 2 2 "$ROOT/conf/musk.ini" mine.min_support=12 mine.max_edges=5
    expect_same_steps
}

test_a_queue_shares_its_own_jobs_among_threads() {
    spreads 3 1 "$ROOT/conf/drugs.ini" mine.size=5
    expect_same_steps
    agrees 2 2 "$ROOT/conf/drugs.ini" mine.size=5 run.max_steps=20001
    expect_same_steps
}

test_subtrees_go_to_idle_threads() {
    spreads 3 2 "${SLOW[@]}"
    expect_same_steps
    spreads 2 1 "${SLOW[@]}" mine.k=20 run.queue=reservoir run.seed=3
    spreads 3 1 "${SLOW[@]}" mine.k=20 run.sampler=best-first
}

test_large_output_keeps_its_order() {
    spreads 3 1 run.algorithm=exact "$DRUGS" mine.min_support=7 output.graphs=on output.embeddings=40
    [ "$(wc -c <many)" -gt 20000000 ] || fail "too little to fill the buffers"
    agrees 3 1 run.algorithm=exact "$DRUGS" mine.min_support=5 mine.k=50 run.queue=reservoir \
        run.seed=1
}

test_counted_limits_fall_where_they_do_on_one_thread() {
    agrees 3 1 "${SLOW[@]}" run.max_patterns=50
    expect_status 3
    agrees 2 1 "${SLOW[@]}" run.max_steps=50
    expect_status 3
    expect_same_steps
}

test_a_drawn_seed_holds_for_all_threads() {
    local words=("$ROOT/conf/drugs.ini" mine.size=5 run.max_steps=3000 run.queue=tally mine.k=)
    until_spread many.record.json \
        succeed lode together 3 "${words[@]}" run.seed= run.score=fickle output.path=many
    expect_equal "$(grep -c 'repeats this run' "$ERR")" 1
    succeed lode run many.record.json run.engine=local run.threads=8
    expect_same many "$OUT"
}

test_the_clock_stops_all_threads_and_they_go_on_to_verify() {
    succeed lode together 3 "$ROOT/conf/drugs.ini" mine.size=4 run.score=fickle run.time_limit=0.5s
    expect_lines 10
    run lode together 2 "${ENDLESS[@]}" run.time_limit=0.5s output.path=many
    expect_status 3
    expect_jq '.[0] | [.complete, .stop_reason]' '[false,"time_limit"]' many.record.json
}

test_the_clock_stops_a_sampler_that_starts_no_job() {
    succeed lode together 2 "${SLOW[@]}" run.sampler=jobless run.time_limit=0.5s
}

test_an_interrupt_of_a_follower_stops_all_threads() {
    run lode together 3 "${ENDLESS[@]}" fickle.mood=interrupt output.path=many
    expect_status 3
    expect_jq '.[0] | [.complete, .stop_reason]' '[false,"interrupt"]' many.record.json
}

test_a_note_from_followers_threads_is_told_once() {
    succeed lode together 3 "${SLOW[@]}" fickle.mood=talk output.path=many
    expect_jq '.[0].notes' '["the score has something to say"]' many.record.json
}

test_a_failure_in_a_follower_thread_replaces_nothing() {
    echo earlier >many
    run lode together 3 "${ENDLESS[@]}" fickle.mood=fail output.path=many
    expect_status 1
    expect_message "the score gives up"
    expect_equal "$(ls -A) $(cat many)" "many earlier"
}

test_processes_that_differ_are_refused() {
    refused "process 2, on $(uname -n): mine.min_support is '9' there, and '40%' in process 0" \
        lode together 3 "${SLOW[@]}" +mine.min_support=9
    refused "mine.k is '9' there, and 'not given'" lode together 2 "${SLOW[@]}" +mine.k=9
    refused "mine.k is 'not given' there" lode together 2 "${SLOW[@]}" mine.k=9 +mine.k=
    cp "$ROOT/examples/drugs.txt" copy.txt
    succeed lode together 2 "$ROOT/conf/exact.ini" +input.path=copy.txt +run.threads=3
    sed -i '0,/^v 1 C/s//v 1 N/' copy.txt
    refused "the checksum of the input" \
        lode together 2 "$ROOT/conf/exact.ini" +input.path=copy.txt output.path=many
    refused "process 1" lode together 2 "$ROOT/conf/exact.ini" +input.path=nowhere output.path=many
    expect_equal "$(ls -A)" copy.txt
}

test_a_sampler_that_goes_its_own_way_is_caught() {
    run lode together 2 "${SLOW[@]}" run.sampler=astray
    expect_status 1
    expect_message "its jobs are not the leader's"
}

test_standard_input_is_refused() {
    refused "cannot come through a pipe" lode together 2 "${SLOW[@]}" input.path=-
}

test_processes_on_one_machine_share_its_cores() {
    succeed lode together 2 "$ROOT/conf/exact.ini" output.path=many
    local cores
    cores=$(env -u OMP_NUM_THREADS nproc)
    expect_jq '.[0].threads' $((cores > 1 ? cores / 2 : 1)) many.record.json
}

test_an_engine_must_be_there_and_be_asked_for() {
    refused "there is no engine 'pvm'; choose from" lode run "${SLOW[@]}" run.engine=pvm
    OMPI_COMM_WORLD_SIZE=4 refused "set run.engine=mpi" lode run "$ROOT/conf/exact.ini"
    OMPI_COMM_WORLD_SIZE=4 succeed lode run "$ROOT/conf/exact.ini" run.engine=local
}

run_tests
