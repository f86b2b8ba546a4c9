#!/usr/bin/env bash
# `lode match` as people use it. tests/core/match_command_test.c holds its counts to brute force.
. "$(dirname "$0")/lib.sh"

DRUGS=$ROOT/examples/drugs.txt

write_toy() {
    printf '%s\n' 't # one active' 'v a C' 'v b O' 'v c O' 'e a b 1' 'e a c 1' \
        't # "=two, too" inactive' 'v a C' 'v b N' 'e a b 1' 't # a:b' 'v a O' >toy.txt
    printf '%s\n' '{"vertices":["O","C"],"edges":[[0,1,"1"]]}' '{"vertices":["C","Zz"],"edges":[[0,1,"9"]]}' \
        '{"vertices":["C"]}' '{"vertices":["C","O"],"edges":[[0,1,"1"]]}' >toy.jsonl
}

# expect_mined_again FIELDS DATA SETTING...: matching what was mined gives what the miner said.
expect_mined_again() {
    succeed lode run input.path="$2" output.path=mined.jsonl "${@:3}"
    succeed lode match mined.jsonl "$2" "${@:3}"
    [ "$(wc -l <"$OUT")" -gt 5 ] || fail "too few patterns to tell"
    expect_equal "$(jq -c "[$1]" "$OUT" | cksum)" "$(jq -c "[$1]" mined.jsonl | cksum)"
}

test_results_keep_the_order_the_numbering_and_unknown_labels() {
    write_toy
    succeed lode match toy.jsonl toy.txt match.instances=on output.graphs=on output.embeddings=5
    expect_jq 'map([.vertices, .support, .instances, .graphs])' \
        '[[["O","C"],1,2,["one"]],[["C","Zz"],0,0,[]],[["C"],2,2,["one","=two, too"]],[["C","O"],1,2,["one"]]]'
    expect_jq 'map(.embeddings | map(.vertices)) | .[0, 1, 3]' $'[["b","a"],["c","a"]]\n[]\n[["a","b"],["a","c"]]'
    expect_message "lacks the vertex label 'Zz'"
    expect_message "lacks the edge label '9'"
    succeed lode match toy.jsonl toy.txt output.format=table
    expect_output 'C -9- Zz'
    succeed lode match toy.jsonl toy.txt -o found.graphml
    expect_equal "$(grep -c '<graph ' found.graphml) $(echo found*)" "4 found.graphml"
}

test_the_matrix_has_ids_classes_and_a_column_for_each_pattern() {
    write_toy
    succeed lode match toy.jsonl toy.txt match.matrix=m.csv
    expect_equal "$(cat m.csv)" $'graph,class,p1,p2,p3,p4\none,active,1,0,1,1\n"\'=two, too",inactive,0,0,1,0\na:b,,0,0,0,0'
    succeed lode match toy.jsonl toy.txt match.matrix=m.svm match.values=counts
    expect_equal "$(cat m.svm)" '1 1:2 3:1 4:2 # ["one","active"]
2 3:1 # ["=two, too","inactive"]
0 # ["a\u003ab"]'
    printf 't # x -1\nv 0 C\nt # y 0.5\nv 0 N\n' >numbers.txt
    succeed lode match toy.jsonl numbers.txt match.matrix=- match.matrix_format=svmlight -o r.jsonl
    expect_equal "$(cut -d '#' -f 1 "$OUT")" $'-1 3:1 \n0.5 '
    : >none.jsonl
    succeed lode match none.jsonl numbers.txt match.matrix=m.csv
    expect_equal "$(cat m.csv)" $'graph,class\nx,-1\ny,0.5'
}

test_a_database_gives_the_miners_supports() {
    expect_mined_again '.vertices, .support, .graphs' "$DRUGS" run.algorithm=exact mine.min_support=50% output.graphs=on
    expect_mined_again .support "$DRUGS" run.algorithm=fs3 run.seed=1 mine.size=5 mine.k=10 run.max_steps=5000
    succeed lode match mined.jsonl "$DRUGS"
    expect_message 'mine.induced=on'
}

test_one_graph_xml_and_itemsets_give_the_miners_supports() {
    succeed lode generate network generate.vertices=300 generate.edges=600 generate.vertex_labels=3 \
        generate.directed=on output.path=net.txt
    expect_mined_again '.measure, .support' net.txt run.algorithm=exact mine.min_support=25 input.directed=on
    expect_mined_again '.measure, .support, .instances' "$ROOT/examples/library.xml" run.algorithm=seus \
        mine.min_support=7 mine.max_edges=4 match.instances=on
    succeed lode generate transactions generate.graphs=200 generate.vertex_labels=20 output.path=t.dat
    expect_mined_again '.items, .support, .graphs' t.dat run.algorithm=exact mine.min_support=15% output.graphs=on
    echo '0 nothing' >items.dat
    succeed lode match items.dat t.dat
    expect_jq 'map([.items, .support])' '[[["0","nothing"],0]]'
}

test_threads_give_the_same_bytes() {
    succeed lode generate database generate.graphs=150 generate.vertex_labels=2 generate.edge_labels=1 output.path=d.txt
    succeed lode run run.algorithm=exact input.path=d.txt mine.min_support=60% mine.max_edges=5 output.path=p.jsonl
    for threads in 1 4; do
        succeed lode match p.jsonl d.txt run.threads=$threads match.values=counts match.matrix=$threads.svm \
            output.embeddings=2 -o $threads.jsonl
    done
    expect_same 1.svm 4.svm
    expect_same 1.jsonl 4.jsonl
    expect_jq 'map(.support)' "$(jq -cs 'map(.support)' p.jsonl)" 4.jsonl
}

test_a_count_past_the_effort_is_a_bound() {
    { echo 'v 0 hub' && seq 40 | awk '{ print "v", $1, "leaf"; print "e 0", $1 }'; } >star.txt
    head -n 7 star.txt >claw.txt
    succeed lode match claw.txt star.txt match.instances=on
    expect_jq 'map([.support, .instances, .instances_is])' '[[1,9880,null]]'
    succeed lode match claw.txt star.txt mine.measure=instances match.effort=100
    expect_jq 'map([.support, .support_is, .instances_is])' '[[101,"at_least","at_least"]]'
    expect_message 'lower bounds'
    echo earlier >kept.jsonl
    head -n 41 star.txt >large.txt
    run lode match large.txt star.txt match.instances=on match.effort=2e9 run.time_limit=100ms -o kept.jsonl \
        match.matrix=m.csv
    expect_status 3
    expect_equal "$(cat kept.jsonl) $(find . -name '*m.csv*')" 'earlier '
}

test_mistakes_are_refused() {
    write_toy
    cp toy.jsonl before
    refused usage lode match toy.jsonl
    refused usage lode match toy.jsonl toy.txt third
    refused 'would be lost' lode match toy.jsonl toy.txt -o ./toy.jsonl
    refused 'would be lost' lode match toy.jsonl toy.txt match.matrix=toy.txt match.matrix_format=csv
    refused 'cannot tell the format' lode match toy.jsonl toy.txt match.matrix=m.xlsx
    refused 'no matrix' lode match toy.jsonl toy.txt match.values=counts
    refused 'standard output' lode match toy.jsonl toy.txt match.matrix=-
    refused 'standard input' lode match - -
    refused input.directed lode match toy.jsonl "$ROOT/examples/library.xml"
    refused 'holds graphs' lode match toy.jsonl "$CASES/musk_example.dat"
    refused 'holds itemsets' lode match "$CASES/musk_example.dat" toy.txt
    echo '{"vertices":["C","O"],"edges":[]}' | cat toy.jsonl - >apart.jsonl
    refused 'pattern 5' lode match apart.jsonl toy.txt
    expect_same toy.jsonl before
}

# The page's commands and its Python, as they stand; then NetworkX's VF2 checks some columns.
test_the_documented_python_runs() {
    local python page=$ROOT/docs/match.md
    for python in python3 /usr/bin/python3 ''; do
        [ -n "$python" ] || skip "no Python has pandas, NetworkX and scikit-learn"
        "$python" -c 'import importlib.util as u, sys
sys.exit(not all(map(u.find_spec, ["pandas", "networkx", "sklearn"])))' 2>/dev/null && break
    done
    ln -s "$ROOT/examples" .
    eval "$(sed -n 's/^    \(lode .*\)/succeed \1/p' "$page")"
    succeed lode convert "$DRUGS" drugs.jsonl
    sed -n '/^```python/,/^```$/{/^```/!p}' "$page" >page.py
    cat >>page.py <<'END'
drugs = pd.read_json("drugs.jsonl", lines=True, dtype=False)
assert list(table["graph"]) == list(drugs["id"]) and is_lactam.sum() == 14
assert presence.shape == counts.shape == (40, len(patterns)) and not y.any()
assert list(presence.sum()) == list(patterns["support"])
assert ((counts.toarray() > 0) == presence.values).all()
assert tree.score(counts, is_lactam) > 0.9 and patterns["rings"].max() > 0
same = nx.isomorphism.categorical_node_match("label", None)
for row in range(0, 40, 5):
    drug = nx.Graph(to_networkx(drugs.iloc[row]))
    for column in range(row % 4, len(graphs), 4):
        pattern = nx.Graph(graphs[column])
        found = nx.isomorphism.GraphMatcher(drug, pattern, same, same).subgraph_monomorphisms_iter()
        places = ({v: at for at, v in mapping.items()} for mapping in found)
        subgraphs = {frozenset(frozenset((at[u], at[v])) for u, v in pattern.edges) for at in places}
        assert counts[row, column] == len(subgraphs), (row, column)
END
    succeed "$python" page.py
}

run_tests
