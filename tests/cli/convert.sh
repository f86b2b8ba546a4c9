#!/usr/bin/env bash
# `lode convert`, and through it the writers.
. "$(dirname "$0")/../formats/lib.sh"

# Labels that some format would take for markup, a formula, a date or a number.
awkward_graphs() {
    cat <<'END'
{"vertices":["=1+1","a \"b\" \\N","<&amp;>","SEPT2","007\u00a0","","#","'x","é,;|\n"],"edges":[[0,1,"-x"],[1,2,"1-2"],[3,2,""],[4,5,"% y"],[5,6,"#"],[6,7,"@A1"],[7,8,"TRUE"]],"directed":true,"id":"0","class":"a b"}
{"vertices":["alone"],"edges":[],"id":"1","class":"c"}
{"vertices":[],"edges":[],"id":"2","class":"c"}
END
}

test_labels_survive_each_format() {
    # shellcheck disable=SC2016
    local shape='map(.vertices as $v | [.class, .directed, (.vertices | sort),
        (.edges | map([$v[.[0]], $v[.[1]], .[2]]) | sort)])'
    awkward_graphs >a.jsonl
    succeed lode convert a.jsonl wanted.jsonl
    for extension in txt graphml csv jsonl; do
        succeed lode convert a.jsonl "b.$extension"
        succeed lode convert "b.$extension" -
        expect_jq "$shape" "$(jq -cs "$shape" wanted.jsonl)"
    done
    succeed lode convert "$SAMPLES/examples.g" b.g
    reads_as 'object red circle | 1>2:shape; object object | 1>2:near 2>1:near' b.g
    put a.dat '"rye bread" tea\n"#1" tea\n'
    succeed lode convert a.dat b.dat
    reads_as 'rye bread tea; #1 tea' b.dat
}

test_probabilities_and_figures_survive() {
    for extension in txt graphml csv jsonl; do
        succeed lode convert "$CASES/fanta_example.txt" "b.$extension" input.edge_value=probability
        succeed lode convert "b.$extension" - input.edge_value=probability
        expect_jq '.[0].probabilities' '[0.4,0.5,0.6]'
    done
    for extension in txt graphml; do
        succeed lode convert "$SAMPLES/results.jsonl" "b.$extension"
        succeed lode convert "b.$extension" -
        expect_same "$OUT" "$SAMPLES/results.jsonl"
    done
}

test_a_spreadsheet_gets_text() {
    awkward_graphs >a.jsonl
    succeed lode convert a.jsonl - output.format=csv
    for cell in "'=1+1" "'SEPT2" "'1-2" "'@A1" "'TRUE" "'-x" "''x" alone; do
        expect_output ",$cell,"
    done
    expect_equal "$(head -c 3 "$OUT")" $'\xef\xbb\xbf'
    succeed lode convert "$SAMPLES/results.jsonl" - output.format=csv
    expect_output '1,2,1,"[""C"",""Café""]","[[0,1,""2""]]",false,mni,1.5,estimate,1.25,2,3,7,,,,'
}

test_dot() {
    awkward_graphs >a.jsonl
    succeed lode convert a.jsonl - output.format=dot
    expect_output '1 [label="a \"b\" \\N"'
    expect_output '2 [label="<&amp;amp;>"'
    expect_output '3 -> 2 [label=""];'
}

test_smarts() {
    put a.smi 'CC(=O)N amide\nc1ccoc1.Cl\n'
    succeed lode convert a.smi - output.format=smarts
    expect_output $'[#6]-[#6](=[#8])-[#7]\tamide'
    expect_output $'[#6]:1:[#6]:[#6]:[#8]:[#6]:1.[#17]\t1'
    refused "the vertex label 'Café' is not" lode convert "$SAMPLES/results.jsonl" b.smarts
    [ ! -e b.smarts ]
}

test_usage() {
    echo old >b.dot
    refused 'the format dot cannot hold itemsets' lode convert "$SAMPLES/baskets.dat" b.dot
    expect_equal "$(cat b.dot)" old
    refused "cannot tell the format of 'b.xyz'" lode convert "$CASES/closed.txt" b.xyz
    refused 'usage: lode convert INPUT OUTPUT' lode convert "$CASES/closed.txt"
    refused 'usage: lode info FILE' lode info
    succeed lode convert input.path="$CASES/closed.txt" b.txt
    expect_same b.txt "$CASES/closed.txt"
    refused 'would be lost' lode convert b.txt ./b.txt
}

run_tests
