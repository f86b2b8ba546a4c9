#!/usr/bin/env bash
# Counts on which other miners agree, and the true top 500 lists.
. "$(dirname "$0")/../cli/lib.sh"

DATABASES=$SHARED/data/database

test_frequent_patterns() {
    local name support wanted
    while read -r name support wanted; do
        succeed lode run run.algorithm=exact "input.path=$DATABASES/$name.txt" "mine.min_support=$support"
        expect_equal "$(awk -F '"support":' '{ sum += $2 } END { print NR, sum }' "$OUT")" "$wanted"
    done <<'END'
chemical_340 7 136949 1178306
compound_422 25 293397 8303539
aids_cm_1083 54 10436 955541
nci1_3586 179 17402 5031003
proteins_90 70 63775 4562852
END
}

test_closed_and_maximal_patterns() {
    local file support keep wanted
    while read -r file support keep wanted; do
        succeed lode run run.algorithm=exact "input.path=$SHARED/data/$file" \
            "mine.min_support=$support" "mine.keep=$keep"
        expect_lines "$wanted"
    done <<'END'
database/chemical_340.txt 34 all 844
database/chemical_340.txt 34 closed 373
database/chemical_340.txt 34 maximal 47
database/compound_422.txt 84 all 932
database/compound_422.txt 84 closed 219
database/compound_422.txt 84 maximal 37
database/aids_cm_1083.txt 10% all 2038
database/aids_cm_1083.txt 10% closed 1803
database/aids_cm_1083.txt 10% maximal 301
itemsets/chess.dat 50% maximal 11463
itemsets/mushroom.dat 813 maximal 547
END
}

# FS3 has a budget of steps here, so that the check does not depend on the machine.
test_the_top_500_by_exact_and_by_fs3() {
    local truth name how
    for truth in "$SHARED"/truth/*.jsonl; do
        name=$(basename "$truth" .jsonl)
        for how in "run.algorithm=exact" "run.algorithm=fs3 run.max_steps=300000"; do
            # shellcheck disable=SC2086
            succeed lode run $how "input.path=$DATABASES/${name%-size*}.txt" mine.induced=on \
                "mine.size=${name#*-size}" mine.k=500 run.seed=1 output.path=top.jsonl
            expect_jq 'map(.support)' "$(jq -cs 'map(.support) | sort | reverse[:500]' "$truth")" top.jsonl
            succeed lode compare top.jsonl "$truth" compare.k=500
            expect_jq '.[0].precision_at_k' 1
        done
    done
}

test_a_short_induced_top_list() {
    succeed lode run run.algorithm=exact "input.path=$DATABASES/proteins_90.txt" mine.induced=on \
        mine.size=6 mine.k=10 run.threads=3
    expect_jq 'map(.support)' '[73,73,73,71,71,71,71,71,71,71]'
}

test_musk_finds_all_301_and_ends() {
    succeed lode run run.algorithm=musk "input.path=$DATABASES/aids_cm_1083.txt" \
        mine.min_support=10% mine.k=1000 run.seed=1
    expect_lines 301
    expect_message "found 301 patterns"
}

run_tests
