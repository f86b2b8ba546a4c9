#!/usr/bin/env bash
# The installed man page and completion.
. "$(dirname "$0")/../cli/lib.sh"

SHARE=$(dirname "$LODE")/../share

show_page() {
    command -v groff >/dev/null || skip "groff is not installed"
    zcat -f "$SHARE"/man/man1/lode.1* >page.1
    succeed groff -man -ww -Tascii -P -cbou -rLL=1000n page.1
    expect_equal "$(cat "$ERR")" ""
    cp "$OUT" page.txt
}

# offers LINE: the completions at its end.
offers() {
    local COMP_LINE=$1 COMP_POINT=${#1} COMP_WORDBREAKS=$' \t\n"\'><=;|&(:' COMPREPLY
    trap - ERR
    set +e
    # shellcheck source=packaging/completion.bash
    . "$SHARE/bash-completion/completions/lode"
    _lode lode
    printf '%s\n' "${COMPREPLY[@]}" | sort | xargs
}

commands() {
    lode --help | sed -nE '/^For example/q; s/^  lode ([^ ]+).*/\1/p'
}

keys() {
    lode plugins keys | sed -nE 's/^  ([^ ]+):.*/\1/p'
}

test_the_page_has_every_command_and_key() {
    local name
    show_page
    for name in $(commands); do
        expect_output "$(lode "$name" --help | sed -n '1s/^ *//p')"
    done
    for name in $(keys); do
        expect_output " $name ("
    done
    expect_output "mine.keep (all, closed or maximal; default all)"
    expect_output "the pattern's support"
    ! grep '@[a-z]*@' page.txt || fail "a placeholder is left"
}

test_the_examples_of_the_page_run() {
    show_page
    sed -n '/^EXAMPLES/,/^SEE/s/^ *lode /lode /p' page.txt >examples.sh
    expect_equal "$(wc -l <examples.sh)" 2
    succeed bash -e examples.sh
}

test_commands_complete() {
    expect_equal "$(offers 'lode ')" "$({ commands && printf '%s\n' --help --version; } | sort | xargs)"
    expect_equal "$(offers 'lode gen')" generate
    expect_equal "$(offers 'lode generate ne')" network
    expect_equal "$(offers 'lode plugins --m')" --markdown
    expect_equal "$(offers 'lode plugins metro')" metropolis
}

test_keys_complete_where_the_command_takes_them() {
    expect_equal "$(offers 'lode run a.ini mine.')" "$(keys | sed -n '/^mine\./s/$/=/p' | sort | xargs)"
    expect_equal "$(offers 'lode info input.dir')" input.directed=
    expect_equal "$(offers 'lode info mine.')" ""
    touch mice.ini
    expect_equal "$(offers 'lode run mi')" "mice.ini mine."
}

test_values_complete() {
    expect_equal "$(offers 'lode run mine.keep=')" "all closed maximal"
    expect_equal "$(offers 'lode run mine.k=3 mine.induced=o')" "off on"
    expect_equal "$(offers 'lode run run.algorithm=f')" "fanta fs3"
    expect_equal "$(offers 'lode run run.canon=n')" nauty
    expect_equal "$(offers 'lode run input.format=sm') $(offers 'lode run output.format=sm')" "smiles smarts"
    expect_equal "$(offers 'lode run input.path=')$(offers 'lode run input.classes=')" ""
}

run_tests
