# shellcheck shell=bash
# What the tests of readers and writers add to the harness.
# shellcheck source=tests/cli/lib.sh
. "$(dirname "${BASH_SOURCE[0]}")/../cli/lib.sh"

SAMPLES=$ROOT/tests/formats/samples
export SAMPLES

# A graph as its labels, then its edges by vertex id: "A B | 1-2:x". Arcs are "1>2:x".
# shellcheck disable=SC2016
BRIEF='map(. as $g | (.items // .vertices | join(" ")) + (if .items then "" else " | " + ([
    range(.edges | length) as $i | .edges[$i] |
    $g.vertex_ids[.[0]] + (if $g.directed then ">" else "-" end) + $g.vertex_ids[.[1]] +
    (if .[2] == "" then "" else ":" + .[2] end) +
    (if $g.probabilities then "@\($g.probabilities[$i])" else "" end)] | join(" ")) end)) | join("; ")'

# put FILE TEXT: with the escapes of printf's %b.
put() {
    printf '%b' "$2" >"$1"
}

# reads_as WANTED FILE [SETTING...]
reads_as() {
    succeed lode convert "$2" - "${@:3}"
    expect_jq "$BRIEF" "$1"
}

# text_reads_as WANTED FILE TEXT [SETTING...]
text_reads_as() {
    put "$2" "$3"
    reads_as "$1" "$2" "${@:4}"
}

# text_refused MESSAGE FILE TEXT [SETTING...]
text_refused() {
    put "$2" "$3"
    refused "$1" lode info "$2" "${@:4}"
}

expect_no_message() {
    [ ! -s "$ERR" ] || fail "there is a message"
}
