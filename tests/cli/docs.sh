#!/usr/bin/env bash
# Runs the commands that README.md and docs/*.md show, and checks their links, paths and keys.
#
# A page's commands run in order in one shell, at the root of a scratch copy of a built checkout,
# with lode on PATH and known to pkg-config. Each must succeed. A code block holds commands if it is
# fenced as sh, or if it has no language and one of its lines starts as a command does. If its first
# line starts with "$ ", lines without that are output. A comment above a block says otherwise:
#
#     <!-- synopsis -->                    it has placeholders
#     <!-- not run: REASON -->
#     <!-- not run `COMMAND`: REASON -->   only the lines that start so are passed over
#     <!-- status: 2 -->                   its last command ends with this status
#     <!-- file: dense.c -->               it is saved under this name, for later commands
#
# TEST_ONLY=page_fs3 runs one page.
. "$(dirname "$0")/lib.sh"

BUILD=$(cd "$(dirname "$LODE")" && pwd)
PAGES=("$ROOT/README.md" "$ROOT"/docs/*.md)

# A page's mpirun starts its processes on this machine, however few cores it has.
export OMPI_ALLOW_RUN_AS_ROOT=1 OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1 OMPI_MCA_rmaps_base_oversubscribe=1
export OMPI_MCA_pml=ob1 OMPI_MCA_btl=self,vader OMPI_MCA_oob_tcp_if_include=lo

commands_of() {
    awk -f "$ROOT/tests/docs/commands.awk" "$1"
}

# Commands may write into conf/ and examples/, so those are copies.
copy_checkout() {
    local entry
    for entry in "$ROOT"/* "$ROOT/.ci"; do
        case ${entry##*/} in
        build) ;;
        conf | examples) cp -r --no-preserve=mode "$entry" . ;;
        *) ln -s "$entry" . ;;
        esac
    done
    ln -s "$BUILD" build
}

# run_page FILE: whatever it installs goes below its own HOME.
run_page() {
    {
        echo 'set -eo pipefail; trap '\''echo "in the block at line $block: $BASH_COMMAND" >&2'\'' ERR'
        echo 'shown_at() { block=$1 wanted=$2; }; ended_with() { [ "$1" = "$wanted" ] ||'
        echo '    { echo "in the block at line $block: status $1" >&2; exit 1; }; }'
        commands_of "$1"
    } >.page.sh
    mkdir -p .home
    HOME=$PWD/.home MAKEFLAGS=prefix=$PWD/.home/.local PATH=$BUILD:$PATH PKG_CONFIG_PATH=$BUILD \
        timeout 300 bash .page.sh
}

check_page() {
    ! grep -qaE '__[at]san_init' "$BUILD/core/.libs/liblode.so" ||
        skip "what the pages build cannot load a library with sanitizers"
    if commands_of "$1" | grep -qE '^[^#]*\bmpi(run|exec) '; then
        [ -f "$BUILD/plugins/extra/.libs/mpi.so" ] || skip "lode was built without MPI"
    fi
    copy_checkout
    run run_page "$1"
    [ "$status" = 0 ] || { tail -n 15 "$ERR" && exit 1; }
}

for page in "${PAGES[@]}"; do
    name=$(basename "$page" .md)
    eval "test_page_${name//[^a-zA-Z0-9]/_}() { check_page ${page@Q}; }"
done

prose_of() {
    awk '/^ *```/ { fenced = !fenced; next } !fenced && !/^    /' "$1"
}

# As GitHub makes them from headings.
anchors_of() {
    prose_of "$1" | sed -nE '/^#+ /{ s/^#+ //; s/[^[:alnum:] _-]//g; s/ /-/g; s/.*/\L&/p }'
}

links_of() {
    prose_of "$1" | sed 's/`[^`]*`//g' | grep -oE '\]\([^)]+\)' | sed -E 's/^..|.$//g; /^[a-z]+:/d'
}

broken_links() {
    local page link target
    for page; do
        while read -r link; do
            target=$(dirname "$page")/${link%%#*}
            [[ $link != \#* ]] || target=$page
            [ -e "$target" ] && { [[ $link != *\#* ]] || anchors_of "$target" | grep -qxF -- "${link#*#}"; } ||
                echo "${page##*/}: $link"
        done < <(links_of "$page")
    done
}

missing_paths() {
    local path
    grep -ohE '`(core|plugins|tests|conf|examples|scripts|bench|docs|packaging|debian)/[a-z0-9_./-]*`' "$@" |
        tr -d '`' | sort -u | while read -r path; do
        [ -e "$ROOT/$path" ] || echo "$path"
    done
}

# Also in the commands that are not run. A section that lode lacks is that of a plugin on the page.
unknown_keys() {
    lode plugins --markdown | sed -nE 's/^\| `([^`]+)`.*/\1/p' >declared
    # A sweep's file declares its own groups of cases.
    sed -nE 's/^\[sweep ([a-z_]+)=.*/sweep.\1/p' "$@" "$ROOT"/conf/papers/*.ini >>declared
    grep -ohE "(^|[ \`])($(cut -d . -f 1 declared | sort -u | paste -sd '|'))\.[a-z_]+=" "$@" |
        tr -d ' `=' | grep -v '\.key$' | sort -u | grep -vxFf declared || true
}

unknown_commands() {
    local page name
    for page; do
        commands_of "$page"
        grep -oE '`lode [a-z-]+' "$page" | tr -d '`' || true
    done | sed -nE 's/^(# )?(build\/)?lode ([a-z][a-z-]*).*/\3/p' | sort -u | while read -r name; do
        lode "$name" --help >/dev/null 2>&1 || echo "$name"
    done
}

test_links_lead_somewhere() {
    expect_equal "$(broken_links "${PAGES[@]}")" ""
}

test_the_readme_links_every_page() {
    local page
    for page in "${PAGES[@]:1}"; do
        grep -qF "(docs/${page##*/}" "$ROOT/README.md" || fail "README.md has no link to ${page##*/}"
    done
}

test_named_paths_keys_and_commands_exist() {
    expect_equal "$(missing_paths "${PAGES[@]}")" ""
    expect_equal "$(unknown_keys "${PAGES[@]}")" ""
    expect_equal "$(unknown_commands "${PAGES[@]}")" ""
}

test_faults_in_a_page_are_found() {
    printf '%s\n' '# A `b`, c' '[a](#a-b-c) [b](#d) [c](gone.md) `conf/gone.ini` `mine.gone=1`' \
        '<!-- synopsis -->' '' '    lode gone FILE' >page.md
    expect_equal "$(broken_links page.md | xargs)" "page.md: #d page.md: gone.md"
    expect_equal "$(missing_paths page.md) $(unknown_keys page.md) $(unknown_commands page.md)" \
        "conf/gone.ini mine.gone gone"
    succeed run_page page.md
    printf '%s\n' text '' '    lode run gone.ini' '    lode --version' >>page.md
    run run_page page.md
    expect_message "at line 8: lode run gone.ini"
    printf '%s\n' '<!-- status: 2 -->' '```sh' 'lode --version' '```' >page.md
    run run_page page.md
    expect_message "at line 3: status 0"
    printf '%s\n' '<!-- not run -->' '' '    lode --version' >page.md
    run run_page page.md
    expect_output "this mark is incomplete"
}

run_tests
