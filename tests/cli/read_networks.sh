#!/usr/bin/env bash
# GraphML, GML and Pajek.
. "$(dirname "$0")/../formats/lib.sh"

test_graphml() {
    reads_as 'Café R&D | b&c>a:0.5; X Y | x>y:1' "$SAMPLES/two.graphml"
    expect_jq 'map(.id)' '["first","second"]'
    reads_as 'shop lab | a-b&c@0.5; lab lab | x-y@1' "$SAMPLES/two.graphml" input.vertex_labels=kind \
        input.edge_value=probability input.directed=off
    refused 'the file has kind, label' lode info "$SAMPLES/two.graphml" input.vertex_labels=colour
    sed 's/"double"/"long"/; s/>0.5</>12345678901234567</' "$SAMPLES/two.graphml" >a.graphml
    reads_as 'Café R&D | b&c>a:12345678901234567; X Y | x>y:1' a.graphml
}

test_damage_in_graphml() {
    damaged() {
        sed "$2" "$SAMPLES/two.graphml" >a.graphml
        refused "$1" lode info a.graphml
    }
    damaged 'a.graphml:12: node y is unknown' 14d
    damaged 'a.graphml:8: node a is declared twice' 7p
    damaged 'a.graphml:15: column 1: no element found' '15,99d'
    damaged 'a.graphml:7: a graph inside a node' '7s|</node>|<graph/>&|'
    damaged "a.graphml:9: this edge's direction differs" '9s/<edge/& directed="false"/'
    damaged 'remove the DOCTYPE' '1a<!DOCTYPE graphml [<!ENTITY e "x">]>'
}

test_gml() {
    reads_as 'Café "x" Bé | 3-8:x; C | ' "$SAMPLES/two.gml"
    reads_as '1 2 | 3-8:x; 1 | ' "$SAMPLES/two.gml" input.vertex_labels=value
    text_reads_as '  | 1>0' a.gml 'graph [ directed 1 node [ id 0 ] node [ id 1 ] edge [ source 1 target 0 ] ]'
    text_refused 'a.gml:4: Unknown target' a.gml 'graph [ node [ id 1 ] ]\ngraph [\nnode [ id 0 ]\nedge [ source 0 target 1 ]\n]\n'
    text_refused 'a.gml:2: the file ends before its last ]' a.gml 'graph [\nnode [ id 0 ]\n'
}

test_pajek() {
    reads_as 'Café au lait B C | 2>1:0.5 2>3:1 3>2:1' "$SAMPLES/mixed.net"
    text_reads_as '   | 1-2 1-3;  | ' a.net '*VERTICES 3\n*Arcs\n*Edgeslist\n1 2 3\n*Network b\n*Vertices 1\n'
    text_reads_as '  | 1>2:1' a.net '*Vertices 2\n*Matrix\n0 1\n0 0\n'
    text_refused 'a.net:3: vertex 3 is unknown' a.net '*Vertices 2\n*Edges\n1 3\n'
    text_refused 'a.net:5: Parse error' a.net '% title\n*Vertices 2\n\n*Edges\n1 2 3 4 5\n'
    text_refused 'a.net:3: vertex 1 has two lines' a.net '*Vertices 2\n1 "A"\n1 "B"\n'
}

run_tests
