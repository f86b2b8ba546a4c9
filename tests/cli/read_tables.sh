#!/usr/bin/env bash
# Edge lists, and files of vertex labels.
. "$(dirname "$0")/../formats/lib.sh"

PATH_ABC='a b c | a-b:0.5 b-c:0.25'
BY_ID=input.vertex_labels=id

test_as_people_save_them() {
    for text in 'a b 0.5\nb  c\t0.25\n' \
        'a b 0,5\nb c 0,25\n' \
        'Source;Target;Weight\na;b;0,5\n;;\nb;c;0,25\n' \
        'My network\n\n"from", "to" ,score,\n"a","b","0.5",\nb,c,0.25,\n' \
        'from,to,p\na,b,0.5\nfrom,to,p\nb,c,0.25\n' \
        'sep=;\nweight;target;source\n0.5;b;a\n0.25;c;b\n' \
        '# exported\n#node1\tnode2\tgene_fusion\tcombined_score\na\tb\t0\t0.5\nb\tc\t0\t0.25\n' \
        'Title\nparent|child|strength\na|b|0.5\nb|c|0.25\n'; do
        text_reads_as "$PATH_ABC" a.txt "$text" $BY_ID
    done
    text_reads_as $'x, "y" two\nlines | x, "y"-two\nlines' a.csv 'from,to\n"x, ""y""","two\nlines"\n' $BY_ID
    text_reads_as 'node1 node2 node3 | node1-node2 node2-node3' a.csv 'node1,node2\nnode2,node3\n' $BY_ID
    text_reads_as 'a b | a>b' a.csv 'Source,Target,Type\na,b,Directed\n' $BY_ID
}

test_chosen_columns() {
    put a.csv 'how,sure,who,whom,kind1,kind2\nlikes,0.5,a,b,X,Y\nhates,1,b,c,Y,Y\n'
    local ends=(input.source=who input.target=4 'input.vertex_labels=kind1,kind2')
    refused 'a.csv:1: cannot tell which two columns' lode info a.csv
    refused 'choose one by its name or number in input.edge_labels' lode info a.csv "${ends[@]}"
    reads_as 'X Y Y | a-b:likes b-c:hates' a.csv "${ends[@]}" input.edge_labels=HOW
    reads_as 'X Y Y | a-b:likes@0.5 b-c:hates@1' a.csv "${ends[@]}" input.edge_labels=how \
        input.edge_value=probability
    refused 'the columns are how, sure, who' lode info a.csv "${ends[@]}" input.edge_labels=why
    echo 'likes,1,a,c,Z,Y' >>a.csv
    refused 'a.csv:4: vertex a has two labels' lode info a.csv "${ends[@]}" input.edge_value=none
}

test_what_is_ambiguous_is_refused() {
    text_refused 'a.csv:1: no other edge touches this one' a.csv 'parent,child\na,b\nb,c\nc,d\n'
    reads_as 'a b c d | a-b b-c c-d' a.csv input.header=on $BY_ID
    succeed lode info a.csv input.header=off
    expect_output 'edges          4'
    text_refused 'a.csv:1: this could be an edge, or a title' a.csv 'Date,today\nfrom,to\na,b\n'
    text_refused 'column 2 holds fractions' a.txt 'a b\t0.5\nb c\t0.25\n'
    reads_as "$PATH_ABC" a.txt input.separator=space $BY_ID
    text_refused 'decimals or thousands' a.csv 'a;b;1,000\n' input.edge_value=probability \
        input.probability_scale=1000
}

test_damage() {
    text_refused 'a.csv:3: this row has 4 columns, but the header has 3' a.csv 'from,to,p\na,b,1\nb,c,0,5\n'
    text_refused 'a.csv:3: column 2 is empty' a.csv 'a,b,1\nb,c,2\nTotal,,3\n'
    text_refused 'a.txt:1: this row has 1 column' a.txt '7\n1 2\n2 3\n3 1\n'
    text_refused 'a.csv:2: a quote opens here and never closes' a.csv 'a,b\n"b,c\nc,d\n'
    text_reads_as 'a b | a-b' a.csv 'a,b\n#tag,a\n' $BY_ID
    expect_message 'are comments (1 here)'
}

test_label_files() {
    local labels=input.vertex_labels=$SAMPLES/labels.csv
    reads_as 'X Y Y  | Café-b Café-c b-c c-d' "$SAMPLES/network.csv" "$labels" input.edge_value=none
    expect_message '1 of 4 vertices have no label here, and were kept'
    reads_as 'X Y Y | Café-b@0.5 Café-c@0.75 b-c@0.25' "$SAMPLES/network.csv" "$labels" \
        input.unlabelled=drop input.edge_value=probability
    expect_message 'were dropped with their edges (1)'
    put twice.tsv 'b\tX\nc\tY\nb\tZ\n'
    refused "twice.tsv:3: vertex b has two labels, 'Z' here and 'X' on line 1" \
        lode info "$SAMPLES/network.csv" input.vertex_labels=twice.tsv
    refused 'names no vertex of the input' lode info "$CASES/closed.txt" "$labels"
}

test_an_ini_file_finds_its_label_file() {
    mkdir 'my data'
    cp "$SAMPLES/network.csv" "$SAMPLES/labels.csv" 'my data'
    printf '[input]\r\n  path = "network.csv"\r\n\tvertex_labels = labels.csv\r\n' |
        iconv -t UTF-16 >'my data/a.ini'
    succeed lode info 'my data/a.ini'
    expect_output 'Y (2)'
}

run_tests
