#!/usr/bin/env bash
# SD files and SMILES.
. "$(dirname "$0")/../formats/lib.sh"

HYDROGENS='map(.vertices | map(select(. == "H")) | length)'

test_sd_files() {
    reads_as 'C O | 2-3:2; C N | 4-9:1' "$SAMPLES/molecules.sdf" input.classes=active
    expect_jq 'map(.id + " " + .class)' '["formaldehyde yes","methylammonium no"]'
    reads_as 'H C O | 1-2:1 2-3:2; C N | 4-9:1' "$SAMPLES/molecules.sdf" input.hydrogens=keep
    succeed lode convert "$SAMPLES/molecules.sdf" - input.hydrogens=add
    expect_jq "$HYDROGENS" '[2,6]'
    refused "no molecule has a value for 'toxic'" lode info "$SAMPLES/molecules.sdf" input.classes=toxic
}

test_numbers_that_touch() {
    {
        printf '\n\n\n120119  0  0  0  0  0  0  0  0999 V2000\n'
        printf '    0.0000-1000.0000-1000.0000 CL  0  0\n%.0s' {1..120}
        for atom in {1..119}; do printf '%3d%3d  4  0\n' "$atom" $((atom + 1)); done
        echo 'M  END'
    } >a.mol
    succeed lode convert a.mol -
    expect_jq '.[0] | [.vertices[119], .edges[118]]' '["Cl",[118,119,"aromatic"]]'
}

test_damage_in_sd_files() {
    damaged() {
        sed "$2" "$SAMPLES/molecules.sdf" >a.sdf
        refused "$1" lode info a.sdf
    }
    damaged 'a.sdf:9: expected bond 2 of the 2' 9d
    damaged "a.sdf:10: expected 'M  END'" 9p
    damaged 'a.sdf:9: the bond names an atom that is not' '9s/3/7/'
    damaged 'it is cut short' '25,99d'
    damaged "which must end each molecule" 14d
    damaged 'but its COUNTS are 2 and 1' 27d
}

test_smiles() {
    reads_as 'C C O O Na | 1-2:1 2-3:2 2-4:1; C C C N C | 1-2:aromatic 1-5:aromatic 2-3:aromatic 3-4:aromatic 4-5:aromatic; C N | 2-3:3' \
        "$SAMPLES/molecules.smi"
    expect_jq 'map(.id)' '["sodium acetate","pyrrole","2"]'
    text_reads_as 'F C C Cl Br | 1-2:1 2-3:2 3-4:1 3-5:1' a.smi 'F/C=C(\\Cl)Br\n'
    text_reads_as 'C C C | 1-2:1 1-3:2 2-3:1' a.smi 'C=%12[13C@@H2:4]C%12\n'
    succeed lode convert "$SAMPLES/molecules.csv" - input.classes=active
    expect_jq 'map(.id + " " + .class)' '["ethanol no","1,2-diol yes","benzene no"]'
}

test_only_ring_bonds_are_aromatic() {
    put a.smi 'c1ccccc1c1ccccc1 biphenyl\nc1ccc2ccccc2c1 naphthalene\nc1ccc2c(c1)Cc1ccccc12 fluorene\n'
    succeed lode convert a.smi -
    expect_jq 'map(.edges | map(select(.[2] == "aromatic")) | length)' '[12,11,12]'
    expect_no_message
    put a.smi 'C1=CC=CC=C1\n'
    succeed lode info a.smi
    expect_message 'written with single and double bonds'
}

test_added_hydrogens_give_the_formula() {
    put a.smi 'Cn1cnc2c1c(=O)n(C)c(=O)n2C caffeine\nc1ccsc1 thiophene\nCS(=O)(=O)O\n[NH4+]\n[H]O\n'
    succeed lode convert a.smi - input.hydrogens=add
    expect_jq "$HYDROGENS" '[10,4,4,4,2]'
}

test_damage_in_smiles() {
    for pair in 'C1CC:a ring is still open' 'C(C:a branch is still open' 'CC):no branch is open' \
        'C[Xx]:this is no element' 'C==C:an atom must come first' 'C=:an atom must follow' \
        'C=1CC#1:different types'; do
        text_refused "${pair#*:}" a.smi "CC\n${pair%%:*}\n"
        expect_message a.smi:2:
    done
}

run_tests
