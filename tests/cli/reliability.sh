#!/usr/bin/env bash
# Each allocation fails in turn, and the disk fills at each write: see tests/hardship/main.c.
. "$(dirname "$0")/lib.sh"

TESTS=$(dirname "$LODE")/tests
GRAPHS=input.path=$CASES/triangles.txt
SETTLED=(run.seed=1 run.threads=1 output.path=result.jsonl)

# hardship KIND WORD...: in an empty folder.
hardship() (
    cd "$(mktemp -d "$PWD/files.XXXXXX")"
    "$TESTS/hardship/hardship" "$@"
)

# withstands WORD...
withstands() {
    succeed hardship memory "$@"
    succeed hardship disk "$@"
}

# runs ALGORITHM SETTING...
runs() {
    withstands run "run.algorithm=$1" "${SETTLED[@]}" "${@:2}"
}

write_xml() {
    echo '<a><b id="1"><c/></b><b ref="1"><c/></b></a>' >small.xml
}

test_exact() {
    runs exact "$GRAPHS" mine.min_support=1 output.graphs=on output.embeddings=2
}

test_fs3() {
    runs fs3 "$GRAPHS" mine.size=3 mine.k=2 run.max_steps=40
}

test_musk() {
    runs musk "$GRAPHS" mine.min_support=1 mine.k=2 run.max_steps=800
}

test_origami() {
    runs origami "input.path=$CASES/musk_example.dat" mine.min_support=2 mine.k=1
}

test_seus() {
    write_xml
    runs seus "input.path=$PWD/small.xml" mine.min_support=2 seus.save_summary=summary.json
}

test_lseus() {
    write_xml
    runs lseus "input.path=$PWD/small.xml" mine.k=2 mine.max_edges=2
}

test_fanta() {
    runs fanta "input.path=$CASES/fanta_example.txt" mine.min_support=0.1
}

test_two_processes() {
    LODE_PLUGIN_PATH=$TESTS/fixtures/cluster/.libs \
        withstands together 2 run.algorithm=exact "$GRAPHS" mine.k=3 "${SETTLED[@]}"
}

test_memory_that_stays_short() {
    succeed hardship drought run run.algorithm=exact "input.path=$CASES/symmetric_edge.txt" \
        mine.min_support=1 "${SETTLED[@]}"
}

test_a_result_of_many_writes() {
    succeed hardship disk run run.algorithm=exact "input.path=$ROOT/examples/drugs.txt" \
        mine.min_support=30% "${SETTLED[@]}"
    [ "$(cut -d ' ' -f 1 "$OUT")" -gt 8 ] || fail "it was written at once"
}

test_readers_do_not_blame_the_input() {
    iconv -t UTF-16 "$CASES/triangles.txt" >wide.txt
    for file in "$ROOT"/tests/formats/samples/{results.jsonl,tu} "$PWD/wide.txt"; do
        withstands convert "$file" result.txt
    done
}

# caught KIND MISTAKE TEXT
caught() {
    run hardship "$1" careless "$2"
    [ "$status" != 0 ] || fail "the mistake '$2' was not caught"
    expect_output "$3"
}

test_each_kind_of_mistake_is_caught() {
    ulimit -c 0
    export LODE_PLUGIN_PATH=$TESTS/hardship/.libs
    withstands careless none
    caught memory leak "it leaks"
    caught memory ignore "it succeeds with another result"
    caught memory blame "without naming the cause"
    caught memory crash "it crashes"
    caught disk overwrite "a file is damaged"
    caught disk stray "a stray file is left"
}

run_tests
