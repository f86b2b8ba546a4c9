#!/usr/bin/env bash
# The formats of other miners: t/v/e, SUBDUE, FIMI, TU folders and result files.
. "$(dirname "$0")/../formats/lib.sh"

test_dialects_of_tve() {
    reads_as 'Café two words C | 0-1:x 1-2:#; C A | 30-7:y' "$SAMPLES/graphs.txt"
    expect_jq 'map(.id + " " + .class)' '["5 active","40 idle"]'
    expect_no_message
    text_reads_as 'A B | 1-2' a.lg 'v 1 A\nv 2 B\ne 1 2\n'
    text_reads_as 'A B | p-q:x' a 'T 0\n\n\tE  p\tq x # early\n% note\nV p A\nV q B\n'
    text_reads_as 'A | ; B | ' a.dat 't #0\nv 0 A\nt # -1\nt# 1\nv 0 B\n'
    text_reads_as 'A B C | 0-1 1-5' a.txt 't\nv 0 A\nv 1 B\nv 5 C\ne 0 1\ne 5 1\n'
}

test_repeats_and_loops_are_counted() {
    text_reads_as 'A B | 0-1:x 0-1:y' a.txt 'v 0 A\nv 1 B\ne 0 1 x\ne 1 0 x\ne 0 1 y\ne 1 1 x\n'
    expect_message 'merged 1 repeated edge '
    expect_message 'dropped 1 self-loop'
    reads_as 'A B | 0>1:x 0>1:y 1>0:x' a.txt input.directed=on
    reads_as '  | 0-1' a.txt input.edge_value=none input.vertex_labels=none
    text_reads_as 'A B | 0-1 0-1:x' a.txt 'v 0 A\nv 1 B\ne 0 1 x\ne 0 1'
    expect_message 'gave the empty label to 1 edge'
}

test_damage_in_tve() {
    local start='t # 0\nv 0 A\nv 1 B\n'
    text_refused "a.txt:4: the line starts with '0'" a.txt "$start 0 1 x\n"
    text_refused 'a.txt:4: vertex 2 is unknown' a.txt "${start}e 0 2 x\nt # 1\nv 2 C\n"
    text_refused 'a.txt:4: vertex 1 has two labels' a.txt "${start}v 1 C\n"
    text_refused "a.txt:4: an edge is 'e FROM TO LABEL'" a.txt "${start}e 0"
    text_refused 'a.txt:4: a quote is not closed' a.txt "${start}v 2 \"C\n"
    text_refused 'quote a label that has spaces' a.txt "${start}v 2 New York\n"
    text_refused "no file 'kind'" a.txt "$start" input.vertex_labels=kind
}

# Some 200 KB of graphs with these values on their edges. One line in twenty has something unusual.
mostly_usual_lines() {
    awk -v values="$1" 'function pick(count) { seed = seed * 16807 % 2147483647; return seed % count }
        function say(line) { odd = pick(100); print line (odd < 5 ? ends[odd + 1] : "") }
        BEGIN {
            seed = 1
            split("\r| |\t| # note|\r\r", ends, "|")
            split("0 1 95 9999990 999999990", bases, " ")
            split("C N 7 Cl a-long-label é #1 \"q\"", labels, " ")
            kinds = split(values, value, " ")
            for (g = 0; g < 25; g++) {
                print "t # " g
                count = 2 + pick(300)
                for (v = 0; v < count; v++) {
                    id[v] = (g % 7 == 6 && v == 9 ? "0" : "") (bases[g % 5 + 1] + v)
                    say("v " id[v] " " labels[1 + pick(pick(10) ? 4 : 8)])
                }
                for (e = pick(700); e > 0; e--) {
                    from = pick(pick(3) ? count : 2)
                    to = pick(count)
                    say("e " id[from] " " id[to] " " value[1 + (from + to) % kinds])
                }
            }
        }'
}

# A blank in front keeps a line from the short cut, so the general parser is the reference.
test_usual_lines_are_read_in_bulk_as_they_are_one_by_one() {
    local way values mode
    for way in 'label:1 2 double é' 'none:1 x' 'probability:0.5 1 ,25 1e-2 0'; do
        values=${way#*:} mode=input.edge_value=${way%%:*}
        mostly_usual_lines "$values" >bulk.txt
        sed 's/^/ /' bulk.txt >plain.txt
        lode convert - - "$mode" <bulk.txt >bulk.jsonl 2>&1
        lode convert - - "$mode" <plain.txt >plain.jsonl 2>&1
        expect_same bulk.jsonl plain.jsonl
        expect_equal "$(grep -c '"vertices"' bulk.jsonl)" 25
    done
    printf 't # 25\nv 0 A\nv 1 A\ne 0 1 1\ne 0 1 2\n' >>bulk.txt
    refused "bulk.txt:$(wc -l <bulk.txt): the probability 2 lies" lode info bulk.txt "$mode"
}

test_threads_sort_the_arcs_as_one_does() {
    mostly_usual_lines '1 2' >graphs.txt
    for threads in 1 3; do
        lode run run.algorithm=exact input.path=graphs.txt mine.min_support=5 mine.max_edges=2 \
            run.threads=$threads output.embeddings=3 -o $threads.jsonl
    done
    [ "$(wc -l <1.jsonl)" -gt 100 ]
    expect_same 1.jsonl 3.jsonl
}

test_probabilities() {
    local start='v 0 A\nv 1 B\nv 2 C\n' mode=input.edge_value=probability
    text_reads_as 'A B C | 0-1@0.5 1-2:x@0.25' a.lg "${start}e 0 1 0,5\ne 1 2 x 25e-2\ne 0 2 0\n" $mode
    expect_message 'dropped 1 edge of probability 0'
    refused 'a.lg:5: this edge has two values; set input.edge_value=probability' lode info a.lg
    text_refused 'a.lg:4: the probability 900 lies outside [0, 1]' a.lg "${start}e 0 1 900\n" $mode
    expect_message input.probability_scale
    reads_as 'A B C | 0-1@0.9' a.lg $mode input.probability_scale=1000
    text_refused "a.lg:4: the probability 'nan' is not a number" a.lg "${start}e 0 1 nan\n" $mode
    text_refused 'a.lg:5: this edge has no probability' a.lg "${start}e 0 1 1\ne 1 2\n" $mode
    text_refused 'between 0 and 1 in graph 0 has two prob' a.lg "${start}e 0 1 .5\ne 1 0 .6\n" $mode
    succeed lode info "$CASES/fanta_example.txt"
    expect_message 'set input.edge_value to none or probability'
}

test_subdue() {
    reads_as 'object red circle | 1>2:shape; object object | 1>2:near 2>1:near' "$SAMPLES/examples.g"
    expect_jq 'map(.class)' '["positive","negative"]'
    expect_message 'made two opposite arcs of 1 undirected edge'
    text_reads_as 'a b | 1-2:on 1-2:x' a.g 'xp\nv 1 a\nv 2 b\ne 1 2 on\nu 2 1 x\n'
    expect_no_message
    reads_as 'a b | 1>2:on 1>2:x 2>1:x' a.g input.directed=on
}

test_transactions() {
    reads_as 'bread milk; bread butter café milk; milk' "$SAMPLES/baskets.dat"
    text_reads_as '2 10; 3' a.dat '10 2 10 \n\n3\n'
    expect_message 'merged 1 repeated item'
    text_reads_as 'rye bread tea; tea' a.csv 'tea,rye bread\ntea,\n' input.format=fimi
}

test_tu_folders() {
    reads_as '0 1 | 1-2:7; 1 1 2 | 3-4:8' "$SAMPLES/tu"
    expect_jq 'map(.id + " " + .class)' '["1 1","2 -1"]'
    cp -r "$SAMPLES/tu" tu
    gzip tu/TOY_node_labels.txt
    rm tu/TOY_edge_labels.txt
    reads_as '0 1 | 1-2; 1 1 2 | 3-4' tu
    put tu/TOY_graph_labels.txt '1\n'
    refused 'TOY_graph_labels.txt: there are 2 graphs, but this file has values for 1' lode info tu
    put tu/TOY_A.txt '1, 2\n2, 3\n'
    refused 'TOY_A.txt:2: vertices 2 and 3 lie in different graphs' lode info tu
    put tu/TOY_A.txt '1, 6\n'
    refused 'TOY_A.txt:1: vertex 6 is unknown' lode info tu
}

test_results_of_gspan_and_gaston() {
    local body='v 0 A\nv 1 B\ne 0 1 x\n'
    for text in "t # 0 * 12\n${body}x 3 4\n\n" "# 12\nt 1\n$body" "t # 0 * 12\nparent : -1\n${body}x: 3\n" \
        "t # 0\n$body\nSupport: 12\nwhere: [3, 4]\n\n-----------------\n"; do
        put found "$text"
        succeed lode convert found -
        expect_jq . '[{"vertices":["A","B"],"edges":[[0,1,"x"]],"support":12,"support_is":"exact"}]'
    done
    text_refused 'a.jsonl:1: edge 0 is not' a.jsonl '{"vertices":["A"],"edges":[[0,1,"x"]]}\n'
    text_refused 'a.jsonl:2: column' a.jsonl '{"items":["A"]}\n{"items":["A"'
}

run_tests
