#!/usr/bin/env bash
# The worked example of a score, on MUTAG.
. "$(dirname "$0")/../cli/lib.sh"

test_the_best_patterns_of_mutag() {
    local mutag=$SHARED/data/database/MUTAG
    /usr/bin/python3 -c 'import networkx, scipy' || skip "NetworkX or SciPy is missing"
    cp -r --no-preserve=mode "$ROOT/examples" .
    PKG_CONFIG_PATH=$(dirname "$LODE") succeed make -s -B -C examples contrast/contrast.so
    succeed lode run examples/contrast/contrast.ini "input.path=$mutag" output.path=best.jsonl
    succeed lode run run.algorithm=exact "input.path=$mutag" mine.min_support=19 output.graphs=on \
        output.path=frequent.jsonl
    succeed /usr/bin/python3 "$ROOT/tests/public/contrast.py" "$mutag" best.jsonl frequent.jsonl
    expect_output '5 of 40'
    expect_jq '.[0].steps < 1000' true best.jsonl.record.json
}

run_tests
