#!/usr/bin/env bash
# run.engine=mpi, on this machine alone. engine.sh has the cases that need no real processes.
. "$(dirname "$0")/lib.sh"

FIXTURES=$(dirname "$LODE")/tests/fixtures
export LODE_PLUGIN_PATH=$FIXTURES/cluster/.libs
export OMPI_ALLOW_RUN_AS_ROOT=1 OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1
export OMPI_MCA_pml=ob1 OMPI_MCA_btl=self,vader OMPI_MCA_oob_tcp_if_include=lo
export OMPI_MCA_btl_tcp_if_include=lo
# Open MPI leaks, from modules that it has unloaded by the time that a report could name them.
export ASAN_OPTIONS=${ASAN_OPTIONS-}:detect_leaks=0
DRUGS=input.path=$ROOT/examples/drugs.txt
ENDLESS=(run.algorithm=exact "$DRUGS" run.score=fickle mine.min_support=2 output.path=many)

need_mpi() {
    command -v mpirun >/dev/null || skip "Open MPI is not installed"
    [ -e "$(dirname "$LODE")/plugins/extra/mpi.la" ] || skip "lode was built without MPI"
}

# ranks N WORD...
ranks() {
    timeout 120 mpirun --host "localhost:$1" --bind-to none -np "$1" "$LODE" "${@:2}" run.engine=mpi
}

ranks_agree() {
    succeed ranks "$1" run "${@:2}" output.record=record
    expect_same one "$OUT"
    expect_jq '.[0].stats["engine.processes"]' "$1" record
}

# agrees RANKS SETTING...
agrees() {
    succeed lode run "${@:2}" output.path=one
    until_spread record ranks_agree "$@"
}

test_chains_and_a_queues_jobs_on_two_and_three_ranks() {
    need_mpi
    agrees 2 "$ROOT/conf/drugs.ini" mine.size=5 run.threads=2
    agrees 3 "$ROOT/conf/musk.ini" mine.min_support=5 run.threads=1
}

test_subtrees_with_large_messages_in_memory_and_by_tcp() {
    need_mpi
    local words=(run.algorithm=exact "$DRUGS" mine.min_support=5 run.threads=1)
    agrees 3 "${words[@]}"
    OMPI_MCA_btl=self,tcp agrees 2 "${words[@]}"
}

test_without_mpirun_it_is_one_process() {
    need_mpi
    succeed lode run "$ROOT/conf/exact.ini" output.path=one
    OMPI_MCA_ess_singleton_isolated=1 succeed lode run "$ROOT/conf/exact.ini" run.engine=mpi
    expect_message "found no other process"
    expect_same one "$OUT"
}

test_a_failed_rank_leaves_no_result() {
    need_mpi
    run ranks 3 run "${ENDLESS[@]}" fickle.mood=fail
    expect_status 1
    expect_equal "$(grep -c '^lode: process [12], .*the score gives up' "$ERR")" 1
    expect_equal "$(ls -A)" ""
}

test_a_killed_rank_leaves_no_result() {
    need_mpi
    run ranks 3 run "${ENDLESS[@]}" fickle.mood=crash
    expect_status 137
    expect_equal "$(ls)" ""
}

test_a_sweep_gives_runs_to_the_ranks_that_are_free() {
    need_mpi
    printf '%s\n' '[run]' 'algorithm = exact' 'queue = wayward' \
        "plugins = $FIXTURES/.libs/wayward.so" '[mine]' 'min_support = 50%' '[sweep]' \
        'wayward.mood = hang, calm, calm' 'mine.max_edges = 2, 3, 4' \
        'together = wayward.mood mine.max_edges' >s.ini
    # The first run ends only once the other rank has made both of the rest.
    (
        for _ in $(seq 1200); do
            [ "$(find s.sweep -name outcome.json 2>/dev/null | wc -l)" -lt 2 ] || break
            sleep 0.05
        done
        find s.sweep -name outcome.json | wc -l >made
        touch cured
    ) &
    succeed ranks 2 sweep s.ini "$DRUGS"
    wait
    expect_equal "$(cat made)" 2
    expect_equal "$(grep -c '^lode: \[' "$ERR")" 3
    succeed lode sweep s.ini "$DRUGS" sweep.folder=alone
    for result in $(cd alone && find . -name '*.jsonl'); do
        expect_same "alone/$result" "s.sweep/$result"
    done
    expect_equal "$(find s.sweep -name '*.jsonl' | wc -l)" 3
}

test_match_gives_the_same_matrix() {
    need_mpi
    succeed lode run run.algorithm=exact "$DRUGS" mine.min_support=30% output.path=patterns.jsonl
    succeed lode match patterns.jsonl "$ROOT/examples/drugs.txt" match.matrix=one.csv output.path=one
    succeed ranks 2 match patterns.jsonl "$ROOT/examples/drugs.txt" match.matrix=many.csv
    expect_same one "$OUT"
    expect_same one.csv many.csv
}

run_tests
