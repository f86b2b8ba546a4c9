#!/usr/bin/env bash
# An installed lode, as `make installcheck` presents it: on PATH, and known to pkg-config.
. "$(dirname "$0")/../cli/lib.sh"

unset LD_LIBRARY_PATH LODE_PLUGIN_PATH

test_it_finds_the_installed_plugins_and_no_others() {
    local folder file
    folder=$(realpath "$(pkg-config --variable=plugindir lode)")
    succeed command lode plugins
    expect_equal "$(grep -c '\.so$' "$OUT")" "$(find "$folder" -name '*.so' | wc -l)"
    for file in "$folder"/*.so "$folder"/extra/*.so; do
        expect_output "$file"
    done
}

test_a_bundled_experiment_runs_from_any_folder() {
    succeed lode run "$(pkg-config --variable=pkgdatadir lode)/conf/drugs.ini"
    expect_lines 10
}

test_a_program_runs_without_a_library_path() {
    local flags
    cat >version.c <<'END'
#include <lode/lode.h>
#include <stdio.h>
int main(void)
{
    lode_run *run = lode_run_new(NULL);
    printf("%s %s\n", lode_version(), lode_find(run, LODE_ALGORITHM, "exact")->name);
    lode_run_free(run);
}
END
    read -ra flags < <(pkg-config --cflags --libs lode)
    cc version.c "${flags[@]}" -o version
    succeed ./version
    expect_output "$(pkg-config --modversion lode) exact"
}

run_tests
