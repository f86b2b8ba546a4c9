#!/usr/bin/env bash
# names.sh LODE: what INI files and scripts can say to this lode, a name on each line.
set -euo pipefail
export LODE_PLUGIN_PATH=

"$1" plugins | awk '$0 == "plugins" { done = 1 } /^[^ ]/ { kind = substr($0, 1, length - 1) }
    /^ / && !done { print kind, $1 }'
"$1" --help | awk '/^  lode / { for (i = 3; i <= NF; i++) if (match($i, /^\[?--?[a-z][a-z-]*/))
    print "option", $2, substr($i, 1 + ($i ~ /^\[/), RLENGTH - ($i ~ /^\[/)) }'
"$1" plugins --markdown | awk -F ' *[|] *' 'NR > 2 {
    gsub(/`/, "", $2)
    print "key", $2
    if ($4 != "")
        print "default", $2, $4
    if ($3 ~ /^([^ ,]+, )*[^ ,]+ or [^ ,]+$/)
        for (i = split($3, choices, /, | or /); i; i--)
            print "choice", $2, choices[i]
}'
