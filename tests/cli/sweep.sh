#!/usr/bin/env bash
# lode sweep
. "$(dirname "$0")/lib.sh"

WAYWARD=$(dirname "$LODE")/tests/fixtures/.libs/wayward.so

# write_sweep LINE...: s.ini, in which the lines follow [sweep] from line 9 on.
write_sweep() {
    cp "$ROOT/examples/drugs.txt" .
    printf '%s\n' '[input]' 'path = drugs.txt' '[run]' 'algorithm = exact' '[mine]' \
        'min_support = 50%' 'max_edges = 3' '[sweep]' "$@" >s.ini
}

# column NAME [FILE]: its cells, for a table with no comma inside the cells before it.
column() {
    awk -F , -v name="$1" 'NR == 1 { for (i = 1; i <= NF; i++) if ($i == name) at = i; next }
        { printf "%s%s", (NR > 2 ? " " : ""), (at ? $at : "?") }' "${2:-s.sweep/results.csv}"
}

expect_column() {
    expect_equal "$(column "$1" "${3-}")" "$2"
}

expect_made() {
    expect_equal "$(grep -c '^lode: \[' "$ERR" || true)" "$1"
}

# lists KEY TEXT WANTED
lists() {
    write_sweep "$1 = $2"
    succeed lode sweep s.ini --list
    expect_column "$1" "$3" "$OUT"
}

# wait_until COMMAND...
wait_until() {
    for _ in $(seq 1500); do
        if "$@" >/dev/null 2>&1; then return; fi
        sleep 0.02
    done
    fail "never true: $*"
}

test_each_row_is_what_lode_run_gives() {
    write_sweep 'mine.min_support = 25%, 30' 'mine.max_edges = 2..3'
    succeed lode sweep s.ini
    expect_column mine.min_support "25% 25% 30 30"
    expect_column min_support "10 10 30 30"
    local ids support edges counts=()
    read -ra ids <<<"$(column id)"
    for support in 25% 30; do
        for edges in 2 3; do
            lode run run.algorithm=exact input.path=drugs.txt mine.min_support=$support mine.max_edges=$edges >own
            expect_same own "s.sweep/runs/${ids[${#counts[@]}]}/result.jsonl"
            counts+=("$(wc -l <own)")
        done
    done
    expect_column patterns "${counts[*]}"
    expect_jq '.[0] | [.format, .format_version, .varied, .runs[3].values["mine.min_support"]]' \
        '["lode-sweep",1,["mine.min_support","mine.max_edges"],"30"]' s.sweep/sweep.json
    succeed lode run "s.sweep/runs/${ids[3]}/result.jsonl.record.json"
    expect_same own "$OUT"
}

test_lists_and_ranges() {
    lists mine.max_edges '1,2,5..7 ; a comment' "1 2 5 6 7"
    lists mine.min_support '30% .. 10% step 10%, 7' "30% 20% 10% 7"
    lists fs3.agreement '0.3..0 step 0.1' "0.3 0.2 0.1 0"
    lists fs3.capacity '1e3..1e6 times 10' "1000 10000 100000 1000000"
    lists mine.k '1..4 times 1.3, ""' "1 2 3 4 "
    lists run.time_limit '250ms..1s times 2, 2m' "0.25 0.5 1 120"
    lists run.memory_limit '1G..512M times 0.5' "1073741824 536870912"
    lists output.graphs 'No, TRUE' "off on"
}

test_seeds_cases_and_keys_that_vary_together() {
    write_sweep 'repeats = 2' 'mine.max_edges = 2, 3' 'mine.min_support = 20, 30' \
        'together = mine.max_edges, mine.min_support' \
        '[sweep way = All]' '[sweep way=top]' 'mine.k = 1, 2'
    succeed lode sweep s.ini --count
    expect_equal "$(cat "$OUT")" 12
    succeed lode sweep s.ini --list run.seed=7 sweep.way=top
    expect_column seed "7 7 7 7 8 8 8 8" "$OUT"
    succeed lode sweep s.ini --list sweep.repeats=1
    expect_column sweep.way "All top top All top top" "$OUT"
    expect_column mine.k " 1 2  1 2" "$OUT"
    expect_column mine.min_support "20 20 20 30 30 30" "$OUT"
    succeed lode sweep s.ini --list sweep.repeats= sweep.run.seed=3,9 mine.k=4 sweep.way=top mine.max_edges=1
    expect_column seed "3 3 9 9" "$OUT"
    [ ! -e s.sweep ] || fail "a list made the folder"
}

test_mistakes_are_refused_with_their_line_before_any_run() {
    local line message
    while IFS='|' read -r line message; do
        write_sweep 'output.graphs = on, off' "$line"
        refused "s.ini:10: " lode sweep s.ini
        expect_message "$message"
    done <<'END'
mine.szie = 4, 5|did you mean 'mine.size'
repeat = 4|did you mean 'sweep.repeats'
mine.k = 4, five|not 'five'
mine.k = 4 5 6|write a list as
mine.k = 1,000|part of a number
fs3.agreement = 0,5, 1|part of a number
mine.k = 4,|an empty value
mine.k = 10, 1e1|twice
mine.k = 1..1e9|more than 100000
mine.k = 1..8 times 0.5|never reaches
mine.min_support = 5..20%|mixes shares and counts
mine.min_support = 10%, 0.2|write 20%
run.time_limit = 1s..5s|needs a step
run.sampler = exhaustive, best-frist|did you mean 'best-first'
input.path = drugs.txt, drug.txt|cannot read drug.txt
input.path = -|must be a file
input.path = "drugs.txt|opening quote
output.path = x.jsonl|sweep.folder
together = mine.k output.graphs|does not list
[sweep.fast]|is not a section
jobs = 0|from 1 to 1024
input.encoding = CP1251, PC1251|no run can start with input.encoding=PC1251
END
    write_sweep '[sweep way=a]' 'mine.k = 1'
    refused "no case 'b'; choose from a" lode sweep s.ini sweep.way=b
    refused "from 1 to 1, not '0'" lode sweep s.ini --index 0
    refused "run it with \`lode sweep s.ini\`" lode run s.ini
    refused "nothing to sweep" lode sweep "$ROOT/conf/drugs.ini"
    refused "not a sweep's folder" lode sweep s.ini sweep.folder=.
    expect_equal "$(ls)" "$(printf 'drugs.txt\ns.ini')"
}

test_paths_follow_the_file_and_text_stays_text() {
    mkdir "my work"
    cp "$ROOT/examples/drugs.txt" "my work/a, b #1.txt"
    lode generate database generate.graphs=9 output.path="my work/é.txt"
    printf '%s\n' "run.plugins = $WAYWARD" 'run.algorithm = exact' 'mine.k = 1' '[sweep]' 'folder = out, here' \
        'input.path = "a, b #1.txt", é.txt # two' "wayward.motto = =1+1, 'say \"hi\"'" \
        'together = input.path wayward.motto' >"my work/s.ini"
    succeed lode sweep "my work/s.ini"
    grep -qF ",\"a, b #1.txt\",'=1+1,1,done," "my work/out, here/results.csv"
    mv "my work" moved
    succeed lode sweep moved/s.ini
    expect_made 0
    /usr/bin/python3 -c 'import pandas' 2>/dev/null || return 0
    succeed /usr/bin/python3 -c '
import pandas
t = pandas.read_csv("moved/out, here/results.csv")
print(list(t["run"]), list(t["input.path"]), t["wayward.motto"][1], t["seconds"].dtype)'
    expect_output "[1, 2] ['a, b #1.txt', 'é.txt'] say \"hi\" float64"
}

test_an_edit_redoes_only_what_it_changes() {
    write_sweep 'mine.k = 1, 2' 'run.time_limit = 2m'
    succeed lode sweep s.ini
    # Folders of this release are found again by these names.
    expect_column id "rf2418ec59d7e7cc rd9425fe306ce413"
    write_sweep 'run.time_limit = 120s' 'mine.k = 3, 2, 1'
    succeed lode sweep s.ini
    expect_made 1
    expect_column patterns "3 2 1"
    : >"s.sweep/runs/$(column id | cut -d ' ' -f 2)/result.jsonl"
    succeed lode sweep s.ini
    expect_made 1
    printf 't # new\nv 0 X\n' >>drugs.txt
    succeed lode sweep s.ini --table
    expect_message "holds 3 runs of other settings"
    expect_column status "pending pending pending"
    sed -i 's/"format_version": 1/"format_version": 2/' s.sweep/sweep.json
    refused "upgrade lode" lode sweep s.ini
}

test_failures_crashes_and_limits_leave_the_other_runs() {
    write_sweep "run.plugins = $WAYWARD" '[sweep way=bad]' 'run.queue = wayward' 'wayward.mood = fail, crash' \
        '[sweep way=cut]' 'run.max_steps = 2' '[sweep way=good]'
    run lode sweep s.ini
    expect_status 1
    expect_column status "failed crashed stopped done"
    grep -qF 'run.max_steps stopped the run' s.sweep/results.csv
    grep -qF '"the queue says ""no"", and means it"' s.sweep/results.csv
    run lode sweep s.ini --table
    expect_status 1
    expect_message "2 of the runs failed"
    touch cured
    run lode sweep s.ini
    expect_status 3
    expect_made 2
    expect_column status "done done stopped done"
    write_sweep 'mine.min_edges = 1, 3' 'mine.max_edges = 2, 3'
    run lode sweep s.ini
    expect_column status "done done failed done"
}

has_started() {
    [ "$(find s.sweep/runs -name '*.part' | wc -l)" -ge 2 ] && [ "$(column status)" = "done pending pending" ]
}

test_it_goes_on_after_a_kill_or_an_interrupt() {
    write_sweep "run.plugins = $WAYWARD" 'run.queue = wayward' 'wayward.mood = calm, hang, fail'
    local signal
    for signal in TERM KILL; do
        "$LODE" sweep s.ini 2>"$ERR" &
        wait_until has_started
        kill -s $signal $!
        status=0
        wait $! || status=$?
        expect_status "$([ $signal = TERM ] && echo 130 || echo 137)"
    done
    touch cured
    succeed lode sweep s.ini
    expect_made 2
    expect_column status "done done done"
    expect_equal "$(find s.sweep -name '*.part')" ""
}

test_a_file_that_changes_midway_fails_its_run() {
    write_sweep "run.plugins = $WAYWARD" 'run.queue = wayward' 'wayward.mood = calm, hang, fail'
    "$LODE" sweep s.ini 2>"$ERR" &
    wait_until has_started
    echo '# edited' >>drugs.txt
    touch cured
    wait $! || true
    expect_column status "done failed failed"
    expect_message "has changed since the sweep began: drugs.txt"
}

test_many_processes_or_threads_share_a_folder() {
    write_sweep 'mine.k = 1..4' '[sweep reference]' 'run.algorithm = exact' 'mine.k = 8'
    local index pids=()
    for index in 1 2 3 4 4 1; do
        "$LODE" sweep s.ini --index $index 2>>log &
        pids+=($!)
    done
    for index in "${pids[@]}"; do wait "$index"; done
    expect_column recall "0.125 0.25 0.375 0.5"
    succeed lode sweep s.ini sweep.jobs=3 sweep.folder=other
    expect_column recall "0.125 0.25 0.375 0.5" other/results.csv
    expect_column id "$(column id)" other/results.csv
}

test_references_are_made_once_and_changed_without_new_runs() {
    write_sweep 'run.algorithm = fs3' 'mine.size = 3, 4' 'repeats = 2' 'mine.k = 5' 'run.max_steps = 2000' \
        'mine.min_support = ""' 'mine.max_edges = ""'
    succeed lode sweep s.ini
    local seconds size
    seconds=$(column seconds)
    printf '%s\n' '[sweep reference]' 'run.algorithm = exact' 'mine.k = 20' >>s.ini
    succeed lode sweep s.ini
    expect_column precision_at_k "1 1 1 1"
    expect_jq 'map(.config | [.["mine.size"], .["mine.induced"]]) | sort' '[["3","on"],["4","on"]]' \
        <(cat s.sweep/references/*/*.record.json)
    for size in 3 4; do
        lode run run.algorithm=exact input.path=drugs.txt mine.size=$size mine.induced=on mine.k=$((size * 10 - 20)) >$size.jsonl
    done
    succeed lode sweep s.ini sweep.compare.reference=3.jsonl,4.jsonl 'sweep.together=mine.size compare.reference'
    expect_column recall "0.5 0.25 0.5 0.25"
    expect_column seconds "$seconds"
    refused "only 10 patterns" lode sweep s.ini compare.reference=3.jsonl sweep.compare.k=5,11
    run lode sweep s.ini compare.k=99
    expect_status 1
    expect_message "lower compare.k"
    expect_column recall "? ? ? ?"
    echo 'run.max_steps = 1' >>s.ini
    run lode sweep s.ini
    expect_message "there is no reference: a limit cut it short"
}

test_references_that_differ_unasked_are_named() {
    write_sweep 'run.algorithm = fs3, exact' 'mine.size = 3' 'mine.k = 2' 'run.max_steps = 2000' \
        'mine.min_support = ""' 'mine.max_edges = ""' '[sweep reference]' 'run.algorithm = exact' 'mine.k = 9'
    succeed lode sweep s.ini
    expect_message "their references have mine.induced=on and mine.induced=off"
    expect_column reference "$(jq -r '[.runs[].reference] | join(" ")' s.sweep/sweep.json)"
    expect_column min_support "0 0"
    succeed lode sweep s.ini --list mine.induced=on
    expect_equal "$(cat "$ERR")" ""
    refused "give the sweep's folder" lode compare s.sweep/results.csv
}

test_a_reference_inherits_the_limits_on_cores_and_memory() {
    write_sweep 'run.threads = 1, 3' '[sweep reference]' 'run.algorithm = exact'
    local records=s.sweep/references
    succeed lode sweep s.ini run.memory_limit=900G
    expect_jq 'map([.threads, .config["run.memory_limit"]])' '[[3,"900G"]]' <(cat $records/*/*.record.json)
    sed -i 's/"done"/"stopped"/; s/"ended_ms": [0-9]*/"ended_ms": 1/' $records/*/outcome.json
    sed -i 's/"done"/"memory_limit"/' $records/*/*.record.json
    succeed lode sweep s.ini run.memory_limit=901G
    expect_column recall "1 1"
    echo 'run.threads = 2' >>s.ini
    succeed lode sweep s.ini sweep.folder=own
    expect_jq 'map(.threads)' '[2]' <(cat own/references/*/*.record.json)
}

test_a_list_outside_the_sweep_is_pointed_there() {
    write_sweep 'mine.k = 1'
    local word
    for word in mine.size=4,5 run.seed=1..2 run.score=s1,s2 mine.induced=on,off; do
        refused "write sweep.$word" lode sweep s.ini $word
    done
    refused "decimal point" lode sweep s.ini fs3.agreement=0,5
}

test_rows_that_share_a_run_keep_their_own_figures() {
    write_sweep 'compare.k = 2, 3' '[sweep reference]' 'run.algorithm = exact'
    succeed lode sweep s.ini --index 1
    succeed lode sweep s.ini --index 2
    succeed lode sweep s.ini --table
    expect_column k "2 3"
}

test_an_ignored_signal_does_not_hide_how_a_run_ended() {
    write_sweep 'run.max_patterns = 2'
    run env --ignore-signal=CHLD "$LODE" sweep s.ini
    expect_status 3
}

test_input_can_be_generated() {
    write_sweep 'generate = transactions' 'generate.graphs = 50, 100' 'mine.min_support = 10%' 'mine.max_edges = ""'
    succeed lode sweep s.ini input.path=
    expect_column min_support "5 10"
    succeed lode sweep s.ini --list
    expect_message "nothing is generated: every run reads its input.path, such as drugs.txt"
    refused "say first what to generate" lode sweep s.ini input.path= sweep.generate=transaction
}

test_traces_are_gathered() {
    write_sweep "run.plugins = $WAYWARD" 'run.score = drowsy' 'trace.every = 5ms' 'trace.growth = 2' \
        'run.threads = 1' '[sweep reference]' 'run.algorithm = exact'
    succeed lode sweep s.ini
    expect_column recall 1
    [[ $(column recall s.sweep/traces.csv) == 0*\ 1 ]] || fail "$(cat s.sweep/traces.csv)"
}

test_the_papers_sweeps_run_as_they_are() {
    local file
    for file in "$ROOT"/conf/papers/*.ini; do
        succeed lode sweep "$file"
    done
    # What the papers found, where it does not hang on the clock.
    expect_equal "$(column draws_deviation musk.sweep/results.csv | awk '{ print $1 < $3 && $2 < $3 && $3 < $4 }')" 1
    expect_equal "$(column support_excess seus-level.sweep/results.csv | awk '{ print $2 < $1 && 0 <= $2 }')" 1
    expect_equal "$(column precision_at_k fs3-queue.sweep/results.csv | awk '{ print $1 < $3 }')" 1
    expect_equal "$(column precision fanta-accuracy.sweep/results.csv | awk '{ print $4 < $1 }')" 1
}

run_tests
