# shellcheck shell=bash
# The harness for tests/cli/*.sh and tests/public/*.sh. `make check` finds a new file by itself.
#
#     #!/usr/bin/env bash
#     . "$(dirname "$0")/../cli/lib.sh"
#
#     test_a_missing_file_is_named() {
#         run lode info nowhere.txt
#         expect_status 2
#         expect_message nowhere.txt
#     }
#
#     run_tests
#
# Each test_ function runs in an empty folder of its own and ends at the first command that fails.
# `bash tests/cli/NAME.sh` runs one file against build/lode. TEST_ONLY=word runs the tests that have
# the word in their name; those with "thread" in it also run under ThreadSanitizer.

ROOT=$(cd "$(dirname "${BASH_SOURCE[0]}")/../.." && pwd)
LODE=${LODE:-$ROOT/build/lode}
CASES=$ROOT/tests/cases
SHARED=${SHARED:-$ROOT/../shared}
export ROOT LODE CASES SHARED

# In a build, $LODE is libtool's script, which takes longer to start than most runs take.
lode() {
    if [ -x "${LODE%/*}/.libs/lode" ]; then
        LD_LIBRARY_PATH=${LODE%/*}/core/.libs${LD_LIBRARY_PATH:+:$LD_LIBRARY_PATH} "${LODE%/*}/.libs/lode" "$@"
    else
        "$LODE" "$@"
    fi
}

# run COMMAND...: keeps its exit status in $status, and its two outputs in the files $OUT and $ERR.
run() {
    last_command=$*
    status=0
    "$@" >"$OUT" 2>"$ERR" || status=$?
}

# succeed COMMAND...: `run`, expecting status 0.
succeed() {
    run "$@"
    expect_status 0
}

# refused TEXT COMMAND...: `run`, expecting status 2 and a message with this text.
refused() {
    run "${@:2}"
    expect_status 2
    expect_message "$1"
}

fail() {
    echo "$*"
    if [ -n "${last_command-}" ]; then
        echo "after: $last_command"
        head -n 10 "$OUT" | cut -c 1-300 | sed 's/^/out: /'
        head -n 40 "$ERR" | cut -c 1-300 | sed 's/^/err: /'
    fi
    exit 1
}

# skip REASON
skip() {
    echo "$*"
    exit 77
}

expect_status() {
    [ "$status" = "$1" ] || fail "the exit status is $status, not $1"
}

# expect_equal FOUND WANTED
expect_equal() {
    [ "$1" = "$2" ] || fail "found '$1', wanted '$2'"
}

# expect_output TEXT, expect_message TEXT: standard output, or standard error, contains the text.
expect_output() {
    grep -qF -- "$1" "$OUT" || fail "the output lacks '$1'"
}

expect_message() {
    grep -qF -- "$1" "$ERR" || fail "the messages lack '$1'"
}

expect_lines() {
    expect_equal "$(($(wc -l <"$OUT")))" "$1"
}

# expect_jq FILTER WANTED [FILE]: the filter sees the output's, or the file's, values as one array.
expect_jq() {
    expect_equal "$(jq -crs "$1" "${3:-$OUT}")" "$2"
}

# expect_same FILE FILE
expect_same() {
    cmp -- "$1" "$2" || fail "$(diff -- "$1" "$2" | head -n 10)"
}

# until_spread RECORD COMMAND...: a leader may finish a short run before any other process is ready, so
# the command is repeated until the record that it leaves shows that tasks were sent.
until_spread() {
    for _ in $(seq 30); do
        "${@:2}"
        [ "$(jq '.stats["engine.tasks_sent"] > 0' "$1")" != true ] || return 0
    done
    fail "no task was ever sent to another process"
}

# Reports in the Test Anything Protocol.
run_tests() {
    local name count=0 failed=0 scratch
    scratch=$(mktemp -d) || exit 1
    # shellcheck disable=SC2064
    trap "rm -rf ${scratch@Q}" EXIT
    OUT=$scratch/out ERR=$scratch/err
    for name in $(compgen -A function test_); do
        [[ $(basename "$0").$name == *"${TEST_ONLY-}"* ]] || continue
        count=$((count + 1))
        mkdir "$scratch/$name"
        (
            set -eEu
            trap 'echo "line $LINENO failed: $BASH_COMMAND" >&2' ERR
            cd "$scratch/$name"
            "$name"
        ) >"$scratch/log" 2>&1 </dev/null
        case $? in
        0) echo "ok $count ${name#test_}" ;;
        77) echo "ok $count ${name#test_} # SKIP $(tail -n 1 "$scratch/log")" ;;
        *)
            echo "not ok $count ${name#test_}"
            sed 's/^/# /' "$scratch/log"
            failed=1
            ;;
        esac
    done
    echo "1..$count"
    return $failed
}
