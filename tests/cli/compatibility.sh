#!/usr/bin/env bash
# The promises of docs/compatibility.md, against what scripts/freeze has recorded.
. "$(dirname "$0")/lib.sh"

FROZEN=$ROOT/tests/compatibility
BUILD=$(dirname "$LODE")
LIBRARY=$BUILD/core/.libs/liblode.so

# A sanitizer adds names of its own.
exports_of() {
    nm -D --defined-only "$1" | awk '$3 !~ /^__odr_asan/ { print $3 }' | sort
}

# lacking LIST: its lines that the input does not have.
lacking() {
    comm -23 <(sort -u "$1") <(sort -u)
}

listed() {
    sed -nE "s/^$1\((\w+).*/\1/p" "$FROZEN/abi.list"
}

# check_headers FOLDER
check_headers() {
    [ "$(getconf LONG_BIT)" = 64 ] || skip "the recorded layouts are those of 64-bit machines"
    run cc -std=c11 -fsyntax-only -I "$1" "$FROZEN/abi.c"
}

# edit_header NAME SCRIPT: checks a copy of the headers, with this change.
edit_header() {
    rm -rf lode
    cp -r --no-preserve=mode "$ROOT/core/include/lode" .
    sed -i "$2" "lode/$1"
    ! cmp -s "lode/$1" "$ROOT/core/include/lode/$1" || fail "'$2' changes nothing"
    check_headers .
}

# As if the samples had been made in this folder.
restore_samples() {
    cp -r --no-preserve=mode "$FROZEN/version1/." .
    find . -name '*.json' -exec sed -i "s|\"/samples/|\"$PWD/|" {} +
}

fields_of() {
    jq -r 'del(.stats[]?, .phases[]?, .notes[]?) | paths | map(strings) | join(".")' "$@"
}

# expect_patterns FILE FILE: the same ones, with the same supports.
expect_patterns() {
    succeed lode compare "$1" "$2"
    expect_jq '.[0] | [.shared, .jaccard, .differing_supports]' "[$(wc -l <"$2"),1,0]"
}

test_the_library_has_its_soname_and_exports_only_public_names() {
    local plugin
    readelf -d "$LIBRARY" | grep -qF 'soname: [liblode.so.1]'
    cat "$ROOT"/core/include/lode/*.h | tr '\n' ' ' | grep -oE 'LODE_API [a-z][a-z0-9_ *]*\(' |
        grep -oE 'lode_\w+\(' | tr -d '(' | sort >declared
    exports_of "$LIBRARY" >exported
    expect_same exported declared
    for plugin in "$BUILD"/plugins/{,extra/}.libs/*.so; do
        expect_equal "$plugin: $(exports_of "$plugin")" "$plugin: lode_plugin_descriptor"
    done
}

test_no_export_or_macro_has_gone() {
    expect_equal "$(exports_of "$LIBRARY" | lacking <(listed EXPORT))" ""
    cc -E -dM -I "$ROOT/core/include" "$FROZEN/abi.c" | awk -F '[ (]' '{ print $2 }' >macros
    expect_equal "$(lacking <(listed MACRO) <macros)" ""
}

test_no_type_layout_or_value_has_changed() {
    check_headers "$ROOT/core/include"
    expect_status 0
}

test_headers_may_grow_but_not_change() {
    edit_header plugin.h 's/^} lode_score;/    void (*later)(void);\n&/'
    expect_status 0
    edit_header plugin.h 's/^typedef struct lode_param {/&\n    char earlier;/'
    expect_message "lode_param.name has changed"
    edit_header state.h 's/^} lode_state;/    double later;\n&/'
    expect_message "lode_state has changed its size"
    edit_header base.h 's/LODE_OK = 0,/& LODE_BETWEEN,/'
    expect_message "LODE_DONE has changed"
    edit_header run.h 's/double lode_number(/float lode_number(/'
    expect_message "lode_number has changed"
}

test_no_command_component_key_or_default_has_gone() {
    local optional='^$'
    [ -f "$BUILD/plugins/extra/.libs/mpi.so" ] || optional='\<mpi\>'
    "$FROZEN/names.sh" "$LODE" >names
    expect_equal "$(lacking <(grep -v "$optional" "$FROZEN/names.list") <names)" ""
}

test_a_plugin_of_abi_1_runs() {
    local question=(run.algorithm=exact "input.path=$FROZEN/version1/graphs.txt" mine.min_support=5)
    cc -std=c11 -shared -fPIC "$FROZEN/plugin.c" -o old.so
    succeed lode run "${question[@]}" run.plugins=old.so run.{score,sampler,queue}=old old.weight=100 \
        output.path=old.jsonl
    expect_patterns old.jsonl "$FROZEN/version1/graphs.jsonl"
    expect_jq 'all(.score == 100 * (.edges | length) + .support)' true old.jsonl
    expect_jq '.[0].stats | [.["old.graphs"], .["old.supports"]]' \
        "[8,$(jq -s 'map(.support) | add' old.jsonl)]" old.jsonl.record.json
}

# Converting leaves out the occurrences, as docs/formats.md says.
test_stored_results_are_read() {
    local stored kept='del(.graphs, .embeddings, .instances)'
    for stored in "$FROZEN"/version1/*.jsonl; do
        succeed lode convert "$stored" again.jsonl
        expect_equal "$(jq -cS "$kept" again.jsonl)" "$(jq -cS "$kept" "$stored")"
    done
}

# A later release may draw other samples, so only exact results have to be the same.
test_stored_records_repeat_their_runs_with_every_field() {
    local name
    restore_samples
    for name in graphs items draws estimates structures; do
        succeed lode run "$name.jsonl.record.json" "output.path=$name.again.jsonl"
        ! grep -i checksum "$ERR" || fail "the input's checksum is no longer the same"
        expect_equal "$(fields_of "$name.again.jsonl" | lacking <(fields_of "$name.jsonl"))" ""
        expect_equal "$(fields_of "$name.again.jsonl.record.json" |
            lacking <(fields_of "$name.jsonl.record.json"))" ""
    done
    for name in graphs items structures; do
        expect_patterns "$name.again.jsonl" "$name.jsonl"
    done
}

test_a_stored_summary_loads() {
    succeed lode run run.algorithm=lseus "input.path=$FROZEN/version1/library.xml" mine.{k=3,max_edges=2} \
        "seus.load_summary=$FROZEN/version1/library.summary" output.path=again.jsonl
    expect_patterns again.jsonl "$FROZEN/version1/structures.jsonl"
}

# cells_of FILE.csv: each with its row and the name of its column. No sample has a quoted cell.
cells_of() {
    awk -F , 'NR == 1 { split($0, names) } { for (i = 1; i <= NF; i++) print NR, names[i], $i }' "$1"
}

test_a_stored_sweep_is_finished_and_gives_its_tables_again() {
    local table
    restore_samples
    succeed lode report sizes.sweep -o page.html
    grep -qF precision_at_k page.html
    cp -r sizes.sweep before
    rm sizes.sweep/*.csv
    succeed lode sweep sizes.ini
    expect_message "2 of 2 runs are finished"
    diff -r -x .lock before/runs sizes.sweep/runs
    for table in results.csv traces.csv; do
        expect_equal "$(cells_of "sizes.sweep/$table" | lacking <(cells_of "before/$table"))" ""
    done
}

run_tests
