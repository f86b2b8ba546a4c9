#!/usr/bin/env bash
# The bundled examples and experiments.
. "$(dirname "$0")/lib.sh"

# Prints each drug's name, its stated formula, and the formula that its atoms and valences give.
formulas() {
    awk '
        function finish(  v, i, count, formula, spare) {
            for (v in element) {
                count[element[v]]++
                spare = valence[element[v]] - bonds[v]
                count["H"] += spare > 0 ? int(spare) : 0
            }
            for (i = 1; i in order; i++)
                if (count[order[i]])
                    formula = formula order[i] (count[order[i]] > 1 ? count[order[i]] : "")
            if (name)
                print name, stated, formula
            split("", element)
            split("", bonds)
        }
        BEGIN {
            split("C H Cl F N O S", order)
            valence["C"] = 4; valence["N"] = 3; valence["O"] = valence["S"] = 2
            weight[1] = 1; weight["ar"] = 1.5; weight[2] = 2
        }
        $1 == "#" { comment = $2 }
        $1 == "t" { finish(); name = $3; stated = comment }
        $1 == "v" { element[$2] = $3 }
        $1 == "e" { bonds[$2] += weight[$4]; bonds[$3] += weight[$4] }
        END { finish() }' "$ROOT/examples/drugs.txt"
}

test_each_drug_has_its_molecular_formula() {
    succeed formulas
    expect_lines 40
    expect_equal "$(awk '$2 != $3' "$OUT")" ""
}

test_every_experiment_runs_from_any_folder() {
    local experiment
    for experiment in "$ROOT"/conf/*.ini; do
        succeed lode run "$experiment"
        expect_jq 'length > 1' true
    done
}

run_tests
