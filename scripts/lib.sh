# shellcheck shell=bash
# What the scripts share: installing packages, building, and running the tests.

ROOT=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
JOBS=${JOBS:-$(getconf _NPROCESSORS_ONLN)}

# packages_for JOB...
packages_for() {
    awk -v jobs=" build $* " 'NF && index(jobs, " " $1 " ") { print $2 }' "$ROOT/scripts/packages.txt"
}

is_debian() {
    [ -f /etc/debian_version ] && command -v apt-get >/dev/null
}

# install_packages JOB...: installs what is missing on Debian, and does nothing elsewhere.
install_packages() {
    local package missing=() as_root=()
    is_debian || return 0
    for package in $(packages_for "$@"); do
        dpkg-query -W -f '${db:Status-Status}\n' "$package" 2>/dev/null | grep -x installed >/dev/null ||
            missing+=("$package")
    done
    [ ${#missing[@]} -gt 0 ] || return 0
    if [ "$(id -u)" != 0 ]; then
        if ! command -v sudo >/dev/null; then
            echo "Packages are missing. As root, run: apt-get install ${missing[*]}" >&2
            return 1
        fi
        as_root=(sudo)
    fi
    echo "Installing ${missing[*]}" >&2
    "${as_root[@]}" apt-get update -qq >&2
    "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive \
        apt-get install -qq -y --no-install-recommends "${missing[@]}" >&2
    # Builds that were configured without these packages then configure again.
    touch -c "$ROOT/configure"
}

# name_packages JOB...: fails, and says what to install where we cannot install it.
name_packages() {
    is_debian || echo "Install your system's equivalents of these Debian packages, then try again:" \
        "$(packages_for "$@" | xargs)" >&2
    return 1
}

is_bootstrapped() {
    [ -x "$ROOT/configure" ] && [ -d "$ROOT/build-aux" ]
}

# configure_in FOLDER [ARGUMENT...]: once for each folder, since make keeps it up to date.
configure_in() {
    local folder=$ROOT/$1
    shift
    [ ! -f "$folder/Makefile" ] || ! is_bootstrapped || return 0
    echo "Configuring in $folder" >&2
    mkdir -p "$folder" "$ROOT/m4"
    if ! (cd "$folder" && { is_bootstrapped || autoreconf -i ..; } && ../configure -q "$@") \
        >"$folder/setup.log" 2>&1; then
        cat "$folder/setup.log" >&2
        name_packages build
    fi
}

# build_in FOLDER [CONFIGURE ARGUMENT...]
build_in() {
    configure_in "$@"
    echo "Building in $ROOT/$1" >&2
    make -s -C "$ROOT/$1" -j "$JOBS" V=0 >/dev/null
}

# check_in FOLDER TARGET: runs the tests, and ends with the line "N passed, N failed".
check_in() {
    local folder=$ROOT/$1 status=0
    mkdir -p "$folder/tests"
    find "$folder/tests" -name '*.trs' -delete
    VERBOSE=1 make -s -C "$folder" -j "$JOBS" "$2" || status=1
    # A failure outside any test, such as one that does not compile, counts too.
    find "$folder/tests" -name '*.trs' -exec cat {} + | awk -v status="$status" '
        /^:test-result: PASS/ { passed++ }
        /^:test-result: (FAIL|ERROR|XPASS)/ { failed++ }
        END {
            if (!failed && (status || !passed))
                failed = 1
            printf "%d passed, %d failed\n", passed, failed
            exit failed > 0
        }'
}
