#!/usr/bin/env bash
# The templates and the worked examples, built outside the tree against the installed package.
. "$(dirname "$0")/../cli/lib.sh"

unset LD_LIBRARY_PATH LODE_PLUGIN_PATH MAKEFLAGS MAKELEVEL

STRICT='CFLAGS=-std=c11 -O1 -Wall -Wextra -Wpedantic -Werror'

# start KIND: makes the plugin `new`, and leaves the results of its INI file in $OUT.
start() {
    succeed lode new-plugin "$1" new
    cd new || return
    succeed make -s run "$STRICT"
}

# build_example FOLDER/FILE
build_example() {
    cp -r "$(pkg-config --variable=pkgdatadir lode)/examples" .
    succeed make -s -C examples "$STRICT" "$1"
}

test_the_score_rewards_rings() {
    start score
    expect_jq 'map(.score == .support * (1 + 2 * ((.edges | length) - (.vertices | length) + 1)))
        | length == 10 and all' true
    expect_jq '.[0].edges | map(.[2]) | index("ar") != null' true
    succeed make -s check
    expect_output '4 passed, 0 failed'
}

test_the_sampler_draws() {
    start sampler
    expect_jq 'map(.draws) | add' 5000
    expect_equal "$(cat "$ERR")" ''
}

test_the_queue_keeps_the_best_of_each_size() {
    start queue
    cp "$OUT" kept
    succeed lode run new.ini run.queue=all
    expect_jq 'group_by(.vertices | length) | map(map(.support) | max)' "$(jq -cs 'map(.support)' kept)"
}

test_the_canon_changes_no_result() {
    start canon
    expect_lines 10
    cp "$OUT" own
    succeed lode run new.ini run.canon=refine
    expect_same own "$OUT"
}

test_the_space_holds_the_trees() {
    start space
    expect_jq 'length > 1' true
    succeed lode run new.ini mine.keep=all
    cp "$OUT" own
    succeed lode run new.ini mine.keep=all run.space=lattice
    expect_jq 'map(select((.edges | length) < (.vertices | length)) | .support) | sort' \
        "$(jq -cs 'map(.support) | sort' own)"
}

test_annealing_finds_the_best_five() {
    build_example anneal/anneal.so
    succeed lode run examples/anneal/anneal.ini
    expect_lines 5
    cp "$OUT" found
    succeed lode run examples/anneal/anneal.ini run.sampler=exhaustive run.max_steps=
    expect_jq 'map(.score)' "$(jq -cs 'map(.score)' found)"
}

test_the_bound_of_contrast_prunes_and_loses_nothing() {
    local run=(lode run examples/contrast/contrast.ini mine.max_edges=8)
    build_example contrast/contrast.so
    succeed "${run[@]}" output.record=pruned.json
    cp "$OUT" best
    succeed "${run[@]}" run.sampler=exhaustive run.queue=all mine.min_support=1
    expect_jq 'map(.score) | sort | reverse[:5]' "$(jq -cs 'map(.score)' best)"
    expect_jq ".[0].steps * 10 < $(wc -l <"$OUT")" true pruned.json
}

test_a_program_runs_experiments() {
    build_example from-c/sizes
    succeed lode run run.algorithm=exact input.path=examples/drugs.txt mine.min_support=25%
    local wanted
    wanted=$(jq -rs '"25%: \(length) patterns of up to \(map(.edges | length) | max) edges"' "$OUT")
    succeed examples/from-c/sizes examples/drugs.txt
    expect_output "$wanted"
    run examples/from-c/sizes absent.txt
    expect_status 1
    expect_message absent.txt
}

run_tests
