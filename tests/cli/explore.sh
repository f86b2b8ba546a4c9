#!/usr/bin/env bash
# lode explore
. "$(dirname "$0")/lib.sh"

LIBRARY=$ROOT/examples/library.xml

# explore COMMANDS [ARGUMENT...]: the commands are separated by semicolons.
explore() {
    tr ';' '\n' <<<"$1" | lode explore "${@:2}"
}

count_of() {
    lode run run.algorithm=seus input.path="$LIBRARY" "$@" | wc -l
}

test_each_threshold_shows_its_candidates_and_count_counts_them() {
    succeed explore "threshold 9;# a comment;;THRESHOLD 5;level 0;level 1;count" "$LIBRARY" mine.max_edges=3
    expect_equal "$(grep -Eo '^[0-9]+ (candidates|structures)' "$OUT" | cut -d ' ' -f 1 | xargs)" \
        "20 $(for settings in "9 seus.count=off" "5 seus.count=off" "5 seus.count=off seus.level=0" \
            "5 seus.count=off" 5; do
            read -ra words <<<"mine.min_support=$settings"
            count_of mine.max_edges=3 "${words[@]}"
        done | xargs)"
    expect_output "<= 13"
    expect_output instances
}

test_saved_settings_and_the_record_give_the_saved_results() {
    mkdir "a b"
    cp "$LIBRARY" "a b/it's #1.xml"
    succeed explore "threshold 7;drop 1 3-4;drop label year;count;save a b/kept.jsonl;save 'a b/kept.ini'" \
        "a b/it's #1.xml"
    expect_jq 'any(.vertices[] == "year")' false "a b/kept.jsonl"
    test -s "a b/kept.jsonl"
    mkdir elsewhere && cd elsewhere || exit
    succeed lode run "../a b/kept.ini"
    expect_same "$OUT" "../a b/kept.jsonl"
    succeed lode run "../a b/kept.jsonl.record.json" output.path=again.jsonl
    expect_same again.jsonl "../a b/kept.jsonl"
}

test_dropping_leaves_out_just_that_row() {
    succeed explore "threshold 7;count;save all.jsonl;drop 1;save rest.jsonl;restore;count;save back.jsonl" "$LIBRARY"
    expect_same all.jsonl back.jsonl
    expect_equal "$(diff all.jsonl rest.jsonl | grep -c '^[<>]')" 1
    expect_equal "$(grep -vxFf rest.jsonl all.jsonl | jq .support)" "$(jq -s 'map(.support) | max' all.jsonl)"
}

test_scm_turns_to_lseus() {
    succeed explore "scm 0.8;top 3;count;save top.jsonl;save top.ini" "$LIBRARY"
    expect_same top.jsonl <(lode run run.algorithm=lseus input.path="$LIBRARY" seus.scm=0.8 mine.k=3)
    expect_same top.jsonl <(lode run top.ini)
}

test_a_saved_summary_gives_candidates_without_the_input() {
    explore "threshold 6%;save summary saved" "$LIBRARY" | head -n -2 >with
    succeed explore "threshold 6%" seus.load_summary=saved
    expect_same with <(head -n -1 "$OUT")
    refused "needs the input" explore count seus.load_summary=saved
    echo '<a/>' >other.xml
    refused stale explore "" other.xml seus.load_summary=saved
}

test_a_mistake_ends_piped_commands() {
    refused "standard input:2: there is no command 'fly'" explore "show;fly;save late.jsonl" "$LIBRARY"
    test ! -e late.jsonl
    refused "row numbers from 1 to 20" explore "drop 21" "$LIBRARY"
    refused "mine.min_support takes" explore "threshold many" "$LIBRARY"
    refused "whole session" explore "xml.text=on" "$LIBRARY"
    cp "$LIBRARY" a.xml
    refused "would be lost" explore "save a.xml" a.xml
    refused "name a file" explore "" -
}

test_a_mistake_at_a_prompt_changes_nothing() {
    command -v script >/dev/null || skip "there is no script(1) to make a terminal with"
    cp "$LIBRARY" a.xml
    succeed script -qec "${LODE@Q} explore a.xml" /dev/null <<<$'threshold 9\nthreshold many\nsave kept.ini\nquit'
    expect_output "explore> "
    expect_output "mine.min_support takes"
    grep -qx "min_support = 9" kept.ini
}

run_tests
