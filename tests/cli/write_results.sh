#!/usr/bin/env bash
# The writers on the results of a run.
. "$(dirname "$0")/../formats/lib.sh"

mine() {
    succeed lode run run.algorithm=exact input.path="$1" mine.min_support=1 "${@:2}"
}

test_the_table_draws_chains() {
    mine "$CASES/triangles.txt" mine.min_edges=3 output.format=table output.graphs=on
    expect_equal "$(tr -s ' ' <"$OUT")" ' # support pattern
 1 2 A#0 -x- A -x- B -x- A#0
 in graphs 0 1'
    put a.smi 'CC(N)O\n'
    mine a.smi mine.size=4 output.format=table
    expect_output 'C -1- C#1 -1- N,  C#1 -1- O'
    mine "$SAMPLES/baskets.dat" mine.size=4 output.format=table
    expect_output 'bread, butter, café, milk'
}

test_the_table_indents_directed_trees() {
    put a.g 'v 1 book\nv 2 author\nv 3 name\nd 1 2 child\nd 2 3 has\n'
    mine a.g mine.size=3 output.format=table
    expect_equal "$(tail -n 3 "$OUT" | cut -c 20-)" 'book
  -child-> author
    -has-> name'
}

test_the_table_cannot_steer_the_terminal() {
    put a.txt 'v 0 \033[2J\nv 1 "a\\nb"\ne 0 1 \xc2\x9b\n'
    mine a.txt output.format=table
    expect_output '\x1b[2J -\u009b- "a\nb"'
}

test_results_read_back_as_they_were() {
    mine "$CASES/directed_cycle.txt" input.directed=on output.path=wanted.jsonl
    for extension in txt graphml; do
        mine "$CASES/directed_cycle.txt" input.directed=on output.path=found.$extension output.graphs=on
        succeed lode convert found.$extension -
        local shape='map([.vertices, (.edges | sort), .directed, .support, .support_is])'
        expect_jq "$shape" "$(jq -cs "$shape" wanted.jsonl)"
    done
}

test_the_extension_chooses_the_writer() {
    put a.smi 'C=O first\n'
    mine a.smi mine.measure=graphs output.path=a.csv output.graphs=on output.embeddings=1
    expect_equal "$(tail -n 1 a.csv)" \
        '1,2,1,"[""C"",""O""]","[[0,1,""2""]]",false,graphs,1,exact,,,,,,,"[""first""]","[{""graph"":""first"",""vertices"":[""1"",""2""]}]"'
    mine a.smi mine.measure=graphs output.path=a.smarts
    expect_equal "$(cat a.smarts)" $'[#6]=[#8]\t1 measure=graphs support=1 support_is=exact'
    mine a.smi output.path=a.dot
    grep -qF '0 -- 1 [label="2"];' a.dot
}

run_tests
