#!/usr/bin/env bash
# INI files, command-line settings, run records and plugins.
. "$(dirname "$0")/../cli/lib.sh"

CLOSED=(run.algorithm=exact "input.path=$CASES/closed.txt" mine.min_support=2)
FIXTURES=$(dirname "$LODE")/tests/fixtures/.libs

write_ini() {
    mkdir -p "my experiments"
    cp "$CASES/closed.txt" "my experiments/my data #1.txt"
    printf '%s\n' '; a comment' '[RUN]' '   Algorithm = exact  # inline' '' '[input]' \
        '	path = "my data #1.txt" ; quoted' '[mine]' 'min_support: 2' "$@" >"my experiments/a.ini"
}

test_a_file_as_people_write_it() {
    write_ini "# $(printf 'k = 1 %.0s' {1..100})"
    succeed lode run "my experiments/a.ini"
    expect_lines 3
}

test_a_long_value_stays_whole() {
    write_ini '[output]' "path = $(printf './%.0s' {1..200})out.jsonl"
    succeed lode run "my experiments/a.ini"
    expect_jq length 3 "my experiments/out.jsonl"
}

test_later_settings_win_and_an_empty_one_resets() {
    write_ini 'keep = closed'
    succeed lode run "my experiments/a.ini" mine.keep=maximal
    expect_lines 1
    succeed lode run mine.keep=maximal "my experiments/a.ini"
    expect_lines 2
    succeed lode run "my experiments/a.ini" mine.keep=
    expect_lines 3
}

test_mistakes_name_the_file_the_line_and_the_remedy() {
    local line message
    while IFS='|' read -r line message; do
        write_ini "$line"
        refused "a.ini:9: $message" lode run "my experiments/a.ini"
        expect_equal "$(wc -l <"$ERR")" 1
    done <<'END'
min_suport = 2|unknown key 'mine.min_suport'; did you mean 'mine.min_support'?
seed = 2|unknown key 'mine.seed'; did you mean 'run.seed'?
[outptu]|unknown section 'outptu'; did you mean 'output'?
k = many|mine.k takes a whole number, 1 or more, not 'many'
k = 1.000|mine.k takes a whole number
min_support = 2,5|mine.min_support takes a count above 0, or a share up to 100%, not '2,5'; write a decimal point
min_support = 0.1|mine.min_support=0.1 is a count below 1; for a share, write 10%
keep = open|mine.keep takes all, closed or maximal
keep = "closed|the value "closed must end with its opening quote
just words|expected [section] or key = value
run.time_limit = 10 parsecs|run.time_limit takes a time
run.sampler = exhuastive|run.sampler: there is no sampler 'exhuastive'
run.sampler = metropolis|the sampler 'metropolis' needs something to end the run
run.queue = fs3|the queue 'fs3' needs states that lie in one graph; set run.space to occurrences
max_edges = 0|mine.max_edges is below mine.min_edges=1
END
}

test_what_is_missing_is_named() {
    refused "input.path=FILE" lode run run.algorithm=exact
    refused "set run.algorithm to" lode run "input.path=$CASES/closed.txt"
    refused "set mine.min_support" lode run "${CLOSED[@]}" mine.min_support=
    refused "set mine.size" lode run "${CLOSED[@]}" run.algorithm=fs3
    refused "set mine.k" lode run "${CLOSED[@]}" run.algorithm=musk
    refused nowhere.ini lode run nowhere.ini
    refused "did you mean 'run'" lode rnu
}

test_a_share_rounds_up() {
    succeed lode run "${CLOSED[@]}" mine.min_support=34% output.record=r.json
    expect_jq '.[0].min_support' 2 r.json
    succeed lode run "${CLOSED[@]}" 'mine.min_support=100 %' output.record=r.json
    expect_jq '.[0].min_support' 3 r.json
}

test_a_key_of_an_unused_part_is_noted() {
    succeed lode run "${CLOSED[@]}" fs3.verify=off
    expect_message "fs3.verify has no effect"
}

test_a_record_repeats_its_run_from_anywhere() {
    cp "$ROOT/examples/drugs.txt" .
    succeed lode run run.algorithm=fs3 input.path=drugs.txt mine.size=6 run.max_steps=500 \
        fs3.verify=off output.path=first.jsonl
    expect_message "run.seed=$(jq .seed first.jsonl.record.json) repeats"
    expect_jq '.[0] | [.steps, .accepted < .steps, .complete, .stop_reason, .peak_memory > 0,
        .config["run.score"], (.phases | has("search"))]' \
        '[500,true,false,"max_steps",true,"s2",true]' first.jsonl.record.json
    mkdir elsewhere && cd elsewhere
    succeed lode run ../first.jsonl.record.json output.path=second.jsonl
    expect_same ../first.jsonl second.jsonl
    echo 't # extra' >>../drugs.txt
    succeed lode run ../first.jsonl.record.json output.path=second.jsonl
    expect_message "its checksum differs"
    jq '.format_version = 99' ../first.jsonl.record.json >later.json
    refused "format version 99" lode run later.json
    refused "not a run record" lode run ../first.jsonl
}

test_a_changed_repeat_takes_the_new_preset_and_spares_the_original() {
    succeed lode run "${CLOSED[@]}" run.algorithm=fs3 mine.size=2 output.path=first.jsonl
    cksum first.* >before
    succeed lode run first.jsonl.record.json run.algorithm=exact mine.k=1 output.record=r.json
    expect_lines 1
    expect_jq '.[0].config | [.["run.sampler", "run.queue", "mine.induced"]]' \
        '["exhaustive","top-k","off"]' r.json
    expect_equal "$(cksum first.*)" "$(cat before)"
}

test_a_record_is_written_only_when_it_has_a_place() {
    succeed lode run "${CLOSED[@]}"
    succeed lode run "${CLOSED[@]}" output.path=/dev/null
    succeed lode run "${CLOSED[@]}" output.path=a.jsonl output.record=none
    expect_equal "$(ls -A)" a.jsonl
}

test_plugins_are_listed_and_described() {
    succeed lode plugins
    expect_output "best-first"
    expect_output "nauty"
    succeed lode plugins fs3
    expect_output "sets run.sampler=metropolis"
    expect_output "fs3.capacity: a whole number from 1 to 50000000; default 100000"
    refused "did you mean 'musk'" lode plugins muks
}

test_the_reference_page_lists_every_key() {
    succeed lode plugins --markdown
    sed -n '/^| key /,$p' "$ROOT/docs/keys.md" >page
    expect_same "$OUT" page
}

test_a_users_plugin_is_found_only_where_it_is_named() {
    cp "$FIXTURES/survey.so" .
    LODE_PLUGIN_PATH=: refused "no sampler 'survey'" lode run "${CLOSED[@]}" run.sampler=survey
    succeed lode run "${CLOSED[@]}" run.sampler=survey run.plugins=survey.so survey.mood=keen
    expect_lines 3
    LODE_PLUGIN_PATH=/nowhere:$PWD succeed lode run "${CLOSED[@]}" run.sampler=survey
    refused "calm or keen" lode run "${CLOSED[@]}" run.plugins=survey.so survey.mood=sad
}

test_a_run_loads_only_what_it_needs_unless_a_user_has_plugins() {
    local build=${LODE%/*}
    mkdir -p copy/.libs copy/core/.libs copy/plugins/.libs
    cp "$build/.libs/lode" copy/.libs
    cp -P "$build"/core/.libs/liblode.so* copy/core/.libs
    cp "$build"/plugins/.libs/*.so copy/plugins/.libs
    echo text >copy/plugins/.libs/xml.so
    local LODE=$PWD/copy/lode
    succeed lode run "${CLOSED[@]}"
    refused xml.so lode run "${CLOSED[@]}" xml.text=on
    refused xml.so lode run "${CLOSED[@]}" "run.plugins=$FIXTURES/survey.so"
    cp "$FIXTURES/survey.so" .
    LODE_PLUGIN_PATH=$PWD refused xml.so lode run "${CLOSED[@]}"
    cp survey.so copy/plugins/.libs
    refused xml.so lode run "${CLOSED[@]}"
}

test_a_bad_plugin_is_refused_by_name() {
    echo text >text.so
    refused "text.so" lode run "${CLOSED[@]}" run.plugins=text.so
    refused "bare.so: not a lode plugin" lode run "${CLOSED[@]}" "run.plugins=$FIXTURES/bare.so"
    refused "future.so: built for plugin ABI version 2" lode plugins "run.plugins=$FIXTURES/future.so"
    refused "'hollow' must fill in evaluate" lode plugins "run.plugins=$FIXTURES/hollow.so"
}

run_tests
