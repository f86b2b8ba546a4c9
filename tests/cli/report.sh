#!/usr/bin/env bash
# `lode report`: the command here, and its pages in a browser in tests/report/page_test.py.
. "$(dirname "$0")/lib.sh"

mine() {
    succeed lode run run.algorithm=exact input.path="$ROOT/examples/drugs.txt" mine.min_support=60% output.path=r.jsonl
}

# expect_data FILTER WANTED: about the data in the page on standard output.
expect_data() {
    sed -n 's|^<script type="application/json" id="data">\(.*\)</script>$|\1|p' "$OUT" >data.json
    expect_jq ".[0] | $1" "$2" data.json
}

test_the_pages_work_in_chromium() {
    command -v chromium chromium-browser >/dev/null || skip "there is no chromium on PATH"
    command -v python3 >/dev/null || skip "there is no python3"
    succeed python3 -B "$ROOT/tests/report/page_test.py"
}

test_the_same_input_gives_the_same_page() {
    succeed lode report "$ROOT/examples/drugs.txt" -o first.html
    succeed lode report "$ROOT/examples/drugs.txt"
    expect_same first.html "$OUT"
}

test_a_page_that_is_cut_keeps_the_most_support_and_says_so() {
    mine
    succeed lode report r.jsonl report.max_patterns=3
    expect_message report.max_patterns
    expect_data '.results[0] | [.total, (.patterns | map(.support | floor) | sort)]' \
        "$(jq -cs '[length, (map(.support) | sort | .[-3:])]' r.jsonl)"
}

test_the_record_of_another_result_is_left_out() {
    mine
    succeed lode report r.jsonl
    expect_data '.results[0].record.config["mine.min_support"]' 60%
    succeed lode report r.jsonl report.record=none
    expect_data '.results[0].record' null
    sed -i 1d r.jsonl
    succeed lode report r.jsonl
    expect_message 'is left out'
    expect_data '.results[0].record' null
}

test_a_pattern_that_is_too_large_is_listed_without_a_drawing() {
    succeed lode generate network generate.vertices=400 generate.edges=500 output.path=net.txt
    succeed lode report net.txt
    expect_data '[.drawings, (.results[0].patterns[0].v | length)]' '[[null],400]'
}

test_mistakes_are_refused_and_nothing_is_lost() {
    mine
    cat r.jsonl r.jsonl.record.json >before
    echo earlier >page.html
    refused usage lode report
    refused usage lode report r.jsonl page.html
    refused nowhere lode report nowhere -o page.html
    ln -s r.jsonl result.html
    ln -s r.jsonl.record.json record.html
    refused 'would be lost' lode report r.jsonl -o result.html
    refused 'would be lost' lode report r.jsonl -o record.html
    rm result.html record.html
    head -n 5 r.jsonl.record.json >cut.json
    refused cut.json: lode report r.jsonl report.record=cut.json -o page.html
    mkdir s
    echo '{"format":"lode-sweep","format_version":2}' >s/sweep.json
    refused 'a later lode' lode report s -o page.html
    echo '{"format":"lode-sweep","format_version":1,"runs":[]}' >s/sweep.json
    refused results.csv lode report s -o page.html
    printf 'run;id;seconds\n1;a;0,5\n' >s/results.csv
    refused --table lode report s -o page.html
    printf 'run,id\n1\n' >s/results.csv
    refused results.csv:2 lode report s -o page.html
    expect_equal "$(cat page.html)" earlier
    cat r.jsonl r.jsonl.record.json | expect_same - before
}

run_tests
