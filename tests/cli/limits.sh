#!/usr/bin/env bash
# Limits, interrupts, pipes and failed writes.
. "$(dirname "$0")/../cli/lib.sh"

DRUGS=$ROOT/examples/drugs.txt
# Every subgraph of every drug: far more than any test waits for.
ENDLESS=(run.algorithm=exact "input.path=$DRUGS" mine.min_support=1)

is_sanitized() {
    grep -q fsanitize "$(dirname "$LODE")/Makefile"
}

expect_stopped() {
    expect_jq '.[0] | [.complete, .stop_reason, .patterns]' \
        "[false,\"$1\",$(wc -l <out.jsonl)]" out.jsonl.record.json
    tail -n 1 out.jsonl | jq -e '.support > 0' >/dev/null
}

test_a_time_limit_keeps_what_was_found_on_threads() {
    run lode run "${ENDLESS[@]}" run.time_limit=500ms run.threads=3 output.path=out.jsonl
    expect_status 3
    expect_message "run.time_limit stopped the run"
    expect_stopped time_limit
}

test_pattern_and_step_limits_give_a_prefix_on_threads() {
    run lode run "${ENDLESS[@]}" run.max_patterns=9000 run.threads=3 output.path=out.jsonl
    expect_status 3
    expect_stopped max_patterns
    expect_equal "$(wc -l <out.jsonl)" 9000
    run lode run "${ENDLESS[@]}" run.max_steps=5000 run.threads=3
    expect_status 3
    head -n "$(wc -l <"$OUT")" out.jsonl >prefix
    expect_same "$OUT" prefix
}

test_a_limit_that_is_just_enough_cuts_nothing() {
    succeed lode run run.algorithm=exact "input.path=$CASES/closed.txt" mine.min_support=2 \
        run.max_patterns=3 run.max_steps=6
    expect_lines 3
}

test_a_large_output_is_the_same_on_any_threads() {
    succeed lode run "${ENDLESS[@]}" mine.max_edges=9 run.threads=1 output.path=one.jsonl
    succeed lode run "${ENDLESS[@]}" mine.max_edges=9 run.threads=4 output.path=four.jsonl
    [ "$(wc -c <one.jsonl)" -gt 3000000 ]
    expect_same one.jsonl four.jsonl
}

test_a_memory_limit_ends_a_growing_queue() {
    is_sanitized && skip "sanitizers take more memory than the limit"
    run lode run "${ENDLESS[@]}" mine.k=1e9 run.memory_limit=40M output.path=out.jsonl
    expect_status 3
    expect_stopped memory_limit
    expect_jq '.[0].peak_memory <= 40 * 1048576' true out.jsonl.record.json
}

test_hubs_and_one_label_stay_small() {
    local g v
    for g in 0 1; do
        echo "t # $g"
        for v in {0..80}; do echo "v $v A"; done
        for v in {1..40}; do echo "e 0 $v x" && echo "e $v $((v + 40)) x"; done
    done >spiders.txt
    succeed lode run run.algorithm=exact input.path=spiders.txt mine.min_support=2 \
        mine.max_edges=14 output.record=r.json
    # A spider with a long and b short legs; those with up to two legs are paths.
    local a b wanted=4
    for a in {0..7}; do
        for b in {0..14}; do wanted=$((wanted + (a + b > 2 && 2 * a + b <= 14))); done
    done
    expect_lines "$wanted"
    is_sanitized || expect_jq '.[0].peak_memory < 64e6' true r.json
}

# two_graphs VERTICES AWK: vertex v has the label l(v), and u < v are joined if e(u, v).
two_graphs() {
    awk -v n="$1" "$2"' BEGIN {
        for (g = 0; g < 2; g++) {
            print "t # " g
            for (v = 0; v < n; v++) print "v", v, l(v)
            for (u = 0; u < n && u < 30; u++) for (v = u + 1; v < n; v++) if (e(u, v)) print "e", u, v, "x"
        }
    }' >graphs.txt
    GRAPHS=(run run.algorithm=exact input.path=graphs.txt mine.min_support=2 output.path=out.jsonl)
}

test_vertices_that_can_swap_places_are_tried_once() {
    two_graphs 30 'function l(v) { return "A" } function e(u, v) { return 1 }'
    succeed lode "${GRAPHS[@]}" mine.induced=on mine.max_vertices=12
    expect_jq 'map(.edges | length) | sort' '[1,3,6,10,15,21,28,36,45,55,66]' out.jsonl
    # With up to 5 edges, 6 leaves on two hubs hold all that 2,000 do.
    local count
    for count in 8 2002; do
        two_graphs $count 'function l(v) { return "A" } function e(u, v) { return u < 2 && v > 1 }'
        succeed lode "${GRAPHS[@]}" mine.max_edges=5 "output.path=$count.jsonl"
    done
    expect_same 8.jsonl 2002.jsonl
}

test_a_limit_cuts_a_long_list_of_embeddings_and_says_so() {
    two_graphs 30 'function l(v) { return "A" } function e(u, v) { return 1 }'
    local all=("${GRAPHS[@]}" mine.size=8 output.embeddings=1e9 run.threads=1) words
    for words in "mine.k=2" "run.sampler=best-first mine.max_edges=7" "mine.max_edges=7"; do
        read -ra words <<<"$words"
        run lode "${all[@]}" "${words[@]}" run.memory_limit=32M
        expect_status 3
        expect_message "cut some lists of embeddings short"
        expect_stopped memory_limit
        expect_jq 'map(.embeddings | length >= 1000) | unique' '[true]' out.jsonl
        is_sanitized || expect_jq '.[0].peak_memory <= 32 * 1048576' true out.jsonl.record.json
    done
    run lode "${all[@]}" mine.k=2 run.time_limit=200ms
    expect_status 3
    expect_stopped time_limit
    run lode "${all[@]}" mine.size=3 run.max_steps=3
    expect_jq '.[0].embeddings | length' $((2 * 30 * 29 * 28 / 2)) out.jsonl
}

test_a_memory_limit_ends_a_growing_frontier() {
    is_sanitized && skip "sanitizers take more memory than the limit"
    two_graphs 5000 'function l(v) { return v } function e(u, v) { return !u }'
    run lode "${GRAPHS[@]}" run.sampler=best-first run.threads=1 run.memory_limit=64M
    expect_status 3
    expect_stopped memory_limit
    expect_jq '.[0].peak_memory <= 64 * 1048576' true out.jsonl.record.json
}

test_head_ends_the_run_quietly_on_threads() {
    {
        lode run "${ENDLESS[@]}" run.threads=3 2>messages
        echo $? >status
    } | head -n 1 >first
    expect_equal "$(cat status messages)" 0
    expect_jq length 1 first
}

# Job control gives the run a process group of its own, with SIGINT at its default.
interrupt() {
    set -m
    "$LODE" run "$@" output.path=out.jsonl 2>messages &
    until compgen -G '.out.jsonl.*.part' >/dev/null; do sleep 0.05; done
    sleep 0.7
    kill -INT $!
    run wait $!
    set +m
    expect_status 130
    expect_stopped interrupt
}

test_an_interrupt_keeps_what_was_found() {
    interrupt "${ENDLESS[@]}"
    interrupt run.algorithm=fs3 "input.path=$DRUGS" mine.size=6 mine.k=20 run.time_limit=1h
    expect_jq 'map(.support_is) | [length, unique[]]' '[20,"exact"]' out.jsonl
}

test_a_sampler_spends_its_time_and_succeeds() {
    succeed lode run run.algorithm=fs3 "input.path=$DRUGS" mine.size=5 mine.k=5 run.time_limit=1s
    expect_lines 5
}

test_a_failed_write_leaves_the_earlier_result() {
    echo earlier >out.jsonl
    run bash -c 'ulimit -f 100 && "$@"' - "$LODE" run "${ENDLESS[@]}" output.path=out.jsonl
    expect_status 1
    expect_message "cannot write $(pwd -P)/out.jsonl"
    expect_equal "$(cat out.jsonl) $(ls -A)" "earlier out.jsonl"
    run lode run "${ENDLESS[@]}" output.path=/dev/full
    expect_status 1
    expect_message "No space left"
    refused "cannot write no/out.jsonl" lode run "${ENDLESS[@]}" output.path=no/out.jsonl
}

test_a_compressed_name_is_refused() {
    refused "through gzip" lode run "${ENDLESS[@]}" output.path=out.jsonl.gz
}

test_the_input_is_never_overwritten() {
    cp "$DRUGS" drugs.txt
    refused "the same file" lode run "${ENDLESS[@]}" input.path=drugs.txt output.path=./drugs.txt
    expect_same "$DRUGS" drugs.txt
}

test_a_terminal_gets_progress_and_a_table() {
    command -v script >/dev/null || skip "there is no script(1)"
    local words=("$LODE" run run.algorithm=fs3 "input.path=$DRUGS" mine.size=4 run.time_limit=1.5s)
    SHELL=$BASH succeed script -qec "${words[*]@Q}" /dev/null
    grep -qE 'search .* steps, .*/s .* 0:0[0-2] left' "$OUT" || fail "there is no progress line"
    ! grep -qF '{"vertices"' "$OUT" || fail "a terminal got JSON"
}

test_many_workers_fit_a_limit_on_address_space() {
    (ulimit -v 200000 && lode --version) || skip "a sanitizer needs more address space"
    lode generate database generate.graphs=3000 run.seed=1 -o graphs.txt
    local words=(run run.algorithm=exact input.path=graphs.txt mine.min_support=10%)
    lode "${words[@]}" run.threads=1 -o one.jsonl
    for threads in 4 16; do
        (ulimit -v 200000 && lode "${words[@]}" run.threads=$threads -o many.jsonl)
        expect_same one.jsonl many.jsonl
    done
}

run_tests
