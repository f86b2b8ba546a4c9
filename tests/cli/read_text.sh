#!/usr/bin/env bash
# Encodings, archives, folders, limits and detection: what all readers share.
. "$(dirname "$0")/../formats/lib.sh"

test_every_sample_is_detected_without_its_name() {
    for pair in graphs.txt:gspan examples.g:subdue network.csv:edges molecules.smi:smiles \
        molecules.csv:smiles molecules.sdf:sdf results.jsonl:jsonl two.graphml:graphml \
        two.gml:gml mixed.net:pajek baskets.dat:fimi; do
        succeed lode info - <"$SAMPLES/${pair%:*}"
        expect_output "format         ${pair#*:}"
    done
}

test_samples_read_the_same_however_they_were_saved() {
    for name in graphs.txt examples.g network.csv molecules.sdf two.graphml mixed.net; do
        succeed lode convert "$SAMPLES/$name" wanted.jsonl
        { printf '\xef\xbb\xbf' && sed 's/$/ \r/' "$SAMPLES/$name"; } | gzip >"1 $name.GZ"
        tr '\n' '\r' <"$SAMPLES/$name" | iconv -f UTF-8 -t UTF-16 >"2 ${name^^}"
        head -c -1 "$SAMPLES/$name" | iconv -f UTF-8 -t WINDOWS-1252 >"3 $name"
        for variant in [123]\ *; do
            succeed lode convert "$variant" found.jsonl
            expect_same found.jsonl wanted.jsonl
            rm "$variant"
        done
    done
}

test_a_code_page_is_named_and_never_guessed() {
    printf 'v 0 Москва\n' | iconv -f UTF-8 -t CP1251 >a.txt
    refused 'a.txt:1: the text is neither UTF-8 nor Windows-1252' lode info a.txt
    reads_as 'Москва | ' a.txt input.encoding=CP1251
    refused "no encoding 'runes'" lode info a.txt input.encoding=runes
    text_refused 'a.txt:2: the byte 0xE9 is not UTF-8' a.txt 'v 0 é\nv 1 \xe9\n'
    text_refused 'a.txt:2: this line is UTF-8, but line 1 is not' a.txt 'v 0 \xe9\nv 1 é\n'
    text_refused 'a.txt:2: there is a NUL byte' a.txt 'v 0 A\nv 1 B\0\n'
    text_refused 'not valid UTF-16LE' a.txt '\xff\xfev\0 \0x\0\n\0v'
}

test_what_the_eye_cannot_see() {
    text_reads_as $'A\xc2\xa0B | ' a.txt 'v\xc2\xa00 "A\xc2\xa0B"\xc2\xa0\n'
    text_reads_as $'e\xcc\x81 | ' a.txt 'v 0 e\xcc\x81\n'
    expect_message 'a.txt:1: an accent is stored apart'
    seq -f 'v %g Carbon' 1000 | head -c -3 >a.txt
    succeed lode info a.txt
    expect_message 'a.txt:1000: the last line has no end'
}

test_line_ends_at_the_edge_of_a_block() {
    for size in 65529 65530 65531 65532; do
        { printf 'v 0 %*s' "$size" A && printf '\r\r\nv 1 B\r\n?\r\n'; } >a.lg
        refused a.lg:3: lode info a.lg input.format=gspan
    done
}

test_archives() {
    gzip <"$CASES/closed.txt" >whole.gz
    cat whole.gz whole.gz >twice.gz
    succeed lode info twice.gz
    expect_output 'graphs         6'
    expect_message "several graphs have the id '0'"
    head -c -4 whole.gz >cut.gz
    refused 'cut.gz: the gzip archive is truncated' lode info cut.gz
    { head -c -8 whole.gz && printf 12345678; } >bad.gz
    refused 'bad.gz: the gzip archive is damaged' lode info bad.gz
    tar -czf all.tar.gz -C "$CASES" closed.txt
    refused 'a tar archive' lode info all.tar.gz
    text_refused 'save the sheet as CSV' book.xlsx 'PK\03\04 and so on'
}

test_limits() {
    { echo 'v 0 A' && head -c 70M /dev/zero | tr '\0' x; } >long.txt
    refused 'long.txt:2: the line is longer than 64 MiB' lode info long.txt
    head -c 40M long.txt | gzip >bomb.txt.gz
    refused 'expands more than 500 times' lode info bomb.txt.gz
    text_refused 'a.net:1: 999999999 vertices are more than 100 for each byte' a.net '*Vertices 999999999\n'
}

test_what_is_no_graph_file() {
    text_refused 'a.txt: the file is empty' a.txt ' \n'
    text_refused 'cannot tell the format' a.txt 'digraph {\n a -> b\n}\n'
    text_refused 'set input.format to one of edges, fimi' numbers '1 2\n2 3\n'
    text_refused 'the lines look like edges' a.dat '1 2 0.5\n2 3 0.25\n'
    refused "no input format 'gspam'" lode info numbers input.format=gspam
    refused 'nowhere.txt: cannot open it' lode info nowhere.txt
}

test_a_folder_is_a_database() {
    mkdir db
    put db/g10.gml 'graph [ node [ id 0 label "B" ] ]'
    put db/g9.gml 'graph [ node [ id 0 label "A" ] ]'
    put db/README.txt 'What this is.'
    reads_as 'A | ; B | ' db
    expect_jq 'map(.id)' '["g9","g10"]'
    expect_message '1 of 3 entries are not graph files: README.txt'
    cp "$SAMPLES/network.csv" db
    refused 'network.csv: this file is edges' lode info db
    reads_as 'A | ; B | ' db input.format=gml
}

test_the_checksum_is_that_of_xxhsum() {
    put a.txt 'v 0 A\n'
    succeed lode info a.txt
    expect_output 'xxh128:6312fa39f254c3d37306e01fb8367243 (6 bytes)'
}

run_tests
