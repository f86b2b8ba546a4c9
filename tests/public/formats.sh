#!/usr/bin/env bash
# The public files, against the counts that their sources give.
. "$(dirname "$0")/../cli/lib.sh"

DATA=$SHARED/data

# has_counts "GRAPHS VERTICES EDGES" FILE [SETTING...]
has_counts() {
    succeed lode info "$DATA/$2" "${@:3}"
    expect_equal "$(awk '/^(graphs|vertices|edges) / { print $2 }' "$OUT" | xargs)" "$1"
}

test_databases() {
    has_counts '340 9189 9317' database/chemical_340.txt
    has_counts '340 9189 9317' database/chemical_340.g
    has_counts '188 3371 3721' database/MUTAG
    expect_output '1 (125), -1 (63)'
    has_counts '57 1096 1229' database/molecules_57.sdf input.classes=value
    has_counts '10 1524 1824' database/groups.g
    expect_message 'was the file cut short?'
    refused mutagen_damaged.txt:10463: lode info "$DATA/database/mutagen_damaged.txt"
}

test_networks() {
    has_counts '1 3312 4591' network/citeseer.lg input.directed=on
    has_counts '1 3312 4536' network/citeseer.lg
    expect_message input.edge_value
    has_counts '1 105 441' network/polbooks.gml input.vertex_labels=value
    expect_output 'c (49), l (43), n (13)'
    has_counts '1 33 423' network/epl-2013-2014.graphml
    has_counts '1 20 19' network/sample.g
}

test_protein_interactions() {
    local settings=(input.edge_value=probability input.vertex_labels="$DATA/uncertain/yeast_mips_class.tsv")
    has_counts '1 101 3561' uncertain/string_export_9541.tsv input.edge_value=probability
    has_counts '1 2708 7123' uncertain/krogan2006_core.txt "${settings[@]}"
    expect_message '1174 of 2708 vertices have no label'
    has_counts '1 1534 3564' uncertain/krogan2006_core.txt "${settings[@]}" input.unlabelled=drop
}

test_conversion_there_and_back() {
    succeed lode convert "$DATA/database/mutagen_683.txt" direct.txt
    for extension in graphml jsonl; do
        succeed lode convert direct.txt "between.$extension"
        succeed lode convert "between.$extension" back.txt
        expect_same back.txt direct.txt
    done
}

run_tests
