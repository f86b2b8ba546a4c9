#!/usr/bin/env bash
# What all commands have in common: their options, and the files that they must spare.
. "$(dirname "$0")/lib.sh"

DRUGS=$ROOT/examples/drugs.txt
EXACT=(run.algorithm=exact mine.min_support=50% run.threads=1)

write_network() {
    printf 'source,target\na,b\nb,c\n' >edges.csv
    printf 'id,label\na,X\nb,Y\nc,X\n' | tee labels.csv >labels.kept
}

test_every_command_takes_o() {
    succeed lode run "${EXACT[@]}" "input.path=$DRUGS" -o found.jsonl
    succeed lode compare found.jsonl found.jsonl -o same.json
    expect_jq '.[0].jaccard' 1 same.json
    succeed lode generate database generate.graphs=3 -o three.txt
    succeed lode convert three.txt -o three.jsonl
    expect_jq length 3 three.jsonl
    succeed lode info three.txt -o info.txt
    grep -q checksum info.txt
    refused "a file's name after it" lode info three.txt -o
    refused "no option '-x'" lode compare -x found.jsonl
}

test_the_file_of_a_run_does_not_lend_its_output() {
    printf '[input]\npath = %s\n[run]\nalgorithm = exact\n[mine]\nmin_support = 50%%\n' "$DRUGS" >my.ini
    printf '[output]\npath = mined.jsonl\n' | tee -a my.ini >other.ini
    succeed lode run my.ini
    cp mined.jsonl kept.jsonl
    head -n 3 mined.jsonl >three.jsonl
    succeed lode match three.jsonl my.ini
    expect_lines 3
    succeed lode generate database generate.graphs=2 my.ini
    succeed lode compare three.jsonl kept.jsonl my.ini
    expect_same mined.jsonl kept.jsonl
    succeed lode match three.jsonl "$DRUGS" other.ini
    expect_jq length 3 mined.jsonl
}

test_no_part_of_the_input_is_overwritten() {
    write_network
    local labelled=input.vertex_labels=labels.csv
    succeed lode run "${EXACT[@]}" input.path=edges.csv $labelled mine.min_support=1 -o found.jsonl
    refused "would be lost" lode run "${EXACT[@]}" input.path=edges.csv $labelled -o labels.csv
    refused "would be lost" lode match found.jsonl edges.csv $labelled match.matrix=labels.csv
    refused "would be lost" lode match found.jsonl edges.csv $labelled -o found.jsonl
    refused "would be lost" lode convert edges.csv labels.csv $labelled
    expect_same labels.csv labels.kept
    cp -r --no-preserve=mode "$ROOT/tests/formats/samples/tu" .
    refused "would be lost" lode run "${EXACT[@]}" input.path=tu -o tu/TOY_graph_labels.txt
    expect_same tu/TOY_graph_labels.txt "$ROOT/tests/formats/samples/tu/TOY_graph_labels.txt"
}

test_a_result_does_not_join_the_database_that_it_came_from() {
    mkdir graphs
    printf 't # 0\nv 0 a\nv 1 b\ne 0 1 x\n' | tee graphs/one.txt >graphs/two.txt
    refused "write to another folder" lode run "${EXACT[@]}" input.path=graphs -o graphs/found.txt
    refused "write to another folder" lode convert graphs graphs/all.txt
    expect_equal "$(find graphs -type f | sort | xargs)" "graphs/one.txt graphs/two.txt"
}

test_patterns_have_the_same_number_everywhere() {
    succeed lode run "${EXACT[@]}" "input.path=$DRUGS" run.max_patterns=100 -o found.jsonl
    head -n 2 found.jsonl >two.jsonl
    succeed lode match two.jsonl "$DRUGS" -o two.csv match.matrix=matrix.csv
    expect_equal "$(cut -d , -f 1 two.csv | xargs) $(head -n 1 matrix.csv)" "pattern 1 2 graph,p1,p2"
    succeed lode match two.jsonl "$DRUGS" output.format=gspan
    expect_equal "$(awk '$1 == "t" { print $3 }' "$OUT" | xargs)" "1 2"
}

test_classes_keep_their_numbers_where_one_is_missing() {
    printf 't # 0\nv 0 a\n' >pattern.txt
    printf 't # g inactive\nv 0 a\nt # h inactive\nv 0 b\n' >test.txt
    succeed lode match pattern.txt test.txt match.matrix=own.svm
    expect_message "class 1 is 'inactive'"
    succeed lode match pattern.txt test.txt match.matrix=given.svm "match.classes=active, inactive"
    expect_equal "$(cut -c 1 own.svm given.svm | xargs)" "1 1 2 2"
    refused "lacks the data's class 'inactive'" \
        lode match pattern.txt test.txt match.matrix=given.svm match.classes=active
}

test_a_name_does_not_promise_another_format() {
    succeed lode run "${EXACT[@]}" "input.path=$DRUGS" -o found.xlsx match.matrix=matrix.csv
    expect_message "no format has the extension .xlsx"
    expect_message "match.matrix has no effect"
    refused "end 'page.pdf' in .html" lode report found.xlsx -o page.pdf
}

test_a_repeat_notices_a_rebuilt_plugin() {
    cp "$(dirname "$LODE")/tests/fixtures/.libs/survey.so" mine.so
    succeed lode run "${EXACT[@]}" "input.path=$DRUGS" run.plugins=mine.so -o found.jsonl
    succeed lode run found.jsonl.record.json
    ! grep -q checksum "$ERR" || fail "the same plugin was taken for another"
    echo >>mine.so
    succeed lode run found.jsonl.record.json
    expect_message "the files in run.plugins are not those"
}

test_help_lists_the_keys_of_a_command() {
    succeed lode help match
    expect_output match.matrix_format
}

# One graph with one label has too many patterns, each slow to count.
test_a_slow_search_soon_meets_the_limit_on_results() {
    lode generate network generate.vertices=3000 generate.edges=9000 generate.vertex_labels=1 -o one.txt
    run lode run run.algorithm=exact input.path=one.txt mine.min_support=20 run.max_patterns=5 \
        run.threads=1 run.time_limit=60s -o five.jsonl
    expect_status 3
    expect_jq '.[0] | [.stop_reason, .patterns, .steps < 100]' '["max_patterns",5,true]' five.jsonl.record.json
}

run_tests
