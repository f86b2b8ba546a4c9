#!/usr/bin/env bash
# `lode new-plugin` and `lode check-plugin`. tests/installed/kit.sh builds against an installed lode.
. "$(dirname "$0")/lib.sh"

BUILD=$(dirname "$LODE")
FIXTURES=$BUILD/tests/fixtures/.libs

# Prints "component check" for each check with this outcome.
checks_that() {
    awk -v outcome="$1" '/^[a-z]/ { name = $2 } /^ / && $2 == outcome { print name, $1 }' "$OUT"
}

test_all_our_plugins_pass() {
    local plugin
    for plugin in "$BUILD"/plugins/{,extra/}.libs/*.so \
        "$FIXTURES"/{my-{space,score,sampler,queue,canon},anneal,contrast}.so; do
        succeed lode check-plugin "$plugin" check.time_limit=2m
        cat "$OUT" >>all
    done
    cp all "$OUT"
    # A check that is passed over for want of an input would prove nothing.
    expect_equal "$(grep -c 'try an input.path' all)" 0
    expect_equal "$(checks_that ok: | awk '$2 == "distribution" { print $1 }' | sort | xargs)" \
        'climb metropolis musk my-sampler walk'
    expect_equal "$(checks_that ok: | grep -c ' seed$')" \
        "$(grep -cE '^(space|score|sampler|queue|canon) ' all)"
}

test_each_wrong_space_fails_its_check() {
    run lode check-plugin "$FIXTURES/wrong-spaces.so"
    expect_status 1
    expect_equal "$(checks_that FAILED: | paste -sd ,)" \
        'one-way symmetry,false-ratio symmetry,miscounts states,repeats once,misses agreement,always-grows growth'
    expect_output 'a step up leads from {a} to {a b}, and no step down leads back'
    expect_output '{a b} is given the support 4 (exact), and has 3'
    expect_output 'not checked: it offers no lattice or tree'
    expect_message 'failed 6 of its checks'
    cp "$OUT" first
    run lode check-plugin "$FIXTURES/wrong-spaces.so"
    expect_same first "$OUT"
}

test_each_wrong_part_fails_its_check() {
    run lode check-plugin "$FIXTURES/wrong-parts.so" check.time_limit=2m
    expect_status 1
    checks_that FAILED: | awk '!seen[$1]++' >found
    cat >wanted <<'END'
divides-by-0 range
reads-vertex-0 numbering
never-asks needs
rises anti-monotone
short-sighted bound
no-hastings distribution
unseeded seed
one-branch enumeration
alters results
one-more size
first-come ranks
false-floor floor
never-searches vf2
END
    expect_same wanted found
    expect_output 'the empty pattern scores'
    expect_output '{a b; 0-1:x} scores 1, and the same pattern as {b a; '
    expect_output '{a a; 0-1:x} scores 2, and the larger {a a a; '
}

test_a_crash_or_a_hang_is_a_finding() {
    run lode check-plugin "$FIXTURES/unruly.so" check.time_limit=3s
    expect_status 1
    expect_equal "$(checks_that FAILED: | awk '!seen[$1]++' | paste -sd ,)" \
        'crashes range,exits vf2,hangs limit,endless end'
    expect_output 'it crashed (Aborted) on {a a a; 0-2:x 1-2:x}'
    expect_output 'it ended the process (status 0)'
    expect_output 'it hung'
    expect_equal "$(grep -c goodbye "$OUT")" 0
    UNRULY=1 run lode check-plugin "$FIXTURES/unruly.so"
    expect_status 1
    expect_message 'unruly.so: as it was loaded, it crashed'
}

test_what_is_no_plugin_is_refused_by_name() {
    echo 'int x;' >text.so
    refused 'text.so' lode check-plugin text.so
    refused 'absent.so' lode check-plugin absent.so
    refused 'bare.so: not a lode plugin' lode check-plugin "$FIXTURES/bare.so"
    refused 'future.so: built for plugin ABI version 2' lode check-plugin "$FIXTURES/future.so"
    refused "hollow.so: the score 'hollow' must fill in" lode check-plugin "$FIXTURES/hollow.so"
    refused 'needs the path' lode check-plugin
    refused "did you mean 'my-score.bonus'" lode check-plugin "$FIXTURES/my-score.so" my-score.bonsu=1
}

test_checks_take_an_input_and_settings() {
    printf 't # %s\nv 0 C\nv 1 O\ne 0 1 2\n' '1 a' '2 b' '3 c' >three.txt
    succeed lode check-plugin "$FIXTURES/contrast.so" input.path=three.txt
    expect_output 'not checked: the score '\''contrast'\'' needs two classes, and the input has 3'
    expect_output '0 passed'
    succeed lode check-plugin "$FIXTURES/my-score.so" input.path=three.txt run.seed=7
    expect_output '4 passed, 0 failed, 2 not checked; run.seed=7'
}

test_checks_take_an_experiments_file_and_write_none_of_its_output() {
    mkdir lab
    printf 't # %s\nv 0 C\nv 1 O\ne 0 1 2\n' 1 2 3 >lab/three.txt
    printf '%s\n' '[input]' 'path = three.txt' '[run]' 'algorithm = exact' 'seed = 7' '[mine]' 'min_support = 2' \
        '[output]' 'path = result.jsonl' 'record = record.json' '[trace]' 'every = 1ms' >lab/mine.ini
    succeed lode check-plugin lab/mine.ini "$FIXTURES/my-score.so"
    expect_output '4 passed, 0 failed, 2 not checked; run.seed=7'
    expect_equal "$(echo ./* lab/*)" './lab lab/mine.ini lab/three.txt'
    printf '[my-score]\nbonsu = 1\n' >wrong.ini
    refused 'wrong.ini:2' lode check-plugin "$FIXTURES/my-score.so" wrong.ini
}

test_the_table_of_combinations_is_current() {
    succeed lode plugins --combinations
    expect_equal "$(sed '/^## /q' "$ROOT/docs/combinations.md" | grep '^|')" "$(grep '^|' "$OUT")"
}

test_templates_are_short() {
    local kind
    for kind in score:40 sampler:100 queue:150 canon:150 space:250; do
        succeed lode new-plugin "${kind%:*}" "a-${kind%:*}"
        [ "$(wc -l <"a-${kind%:*}/a-${kind%:*}.c")" -lt "${kind#*:}" ] || fail "$kind is too long"
    done
    expect_equal "$(grep -rl my- . | xargs)" ''
    [ "$(wc -l <"$ROOT/examples/from-c/sizes.c")" -lt 60 ] || fail "the program is too long"
}

test_a_name_need_not_be_an_identifier() {
    local name
    for name in 2fast int my-score; do
        succeed lode new-plugin score $name
        succeed env -u PKG_CONFIG_PATH -u MAKEFLAGS make -s -C $name run CFLAGS=-Werror
        expect_jq 'map(.score > 0) | length == 10 and all' true
    done
}

test_a_name_that_cannot_serve_is_refused() {
    local name
    for name in '' 'My' 'a b' 'a.b' 'x"y' -x ../up "$(printf 'a%.0s' {1..41})"; do
        refused 'cannot name a plugin' lode new-plugin score "$name"
    done
    refused "the score 'support' has that name already; try my-support" lode new-plugin score support
    refused "the canon 'nauty' has" lode new-plugin queue nauty
    refused "the plugin 'formats' has" lode new-plugin sampler formats
    refused "the section 'mine' has" lode new-plugin score mine
    refused "no template for 'scorer'" lode new-plugin scorer x
    refused 'needs a KIND' lode new-plugin score
    expect_equal "$(ls)" ''
    mkdir work
    echo precious >work/work.c
    refused 'work exists already' lode new-plugin score work
    expect_equal "$(cat work/*)" precious
}

test_a_full_disk_leaves_no_folder() {
    run bash -c 'ulimit -f 4; exec "$LODE" new-plugin score half'
    expect_status 1
    expect_equal "$(ls -A)" ''
}

run_tests
