# shellcheck shell=bash
# Completion for lode. It asks the command itself, so it knows the user's plugins too.

# _lode_names LODE KINDS: the names under the headings of `lode plugins` that match.
_lode_names() {
    "$1" plugins 2>/dev/null |
        awk -v kinds="^($2)s\$" '/^[^ ]/ { listed = $0 ~ kinds; next } listed && NF { print $1 }'
}

# The words of a list such as "all, closed or maximal"; nothing for any other text.
_lode_choices() {
    sed -nE '/^([^ ,]+, )*([^ ,]+ or )?[^ ,]+$/ { /^text$/d; s/, | or /\n/g; p }'
}

# _lode_values LODE KEY
_lode_values() {
    case $2 in
    run.algorithm | run.space | run.score | run.sampler | run.queue | run.canon)
        _lode_names "$1" "${2#run.}"
        ;;
    input.format) _lode_names "$1" reader ;;
    output.format) _lode_names "$1" writer ;;
    *)
        "$1" plugins --markdown 2>/dev/null |
            awk -F ' *[|] *' -v key="\`$2\`" '$2 == key { print $3 }' | _lode_choices
        ;;
    esac
}

# _lode_keys LODE USAGE: those that the usage names, where "input.key" stands for a whole section.
_lode_keys() {
    local named
    named=$(grep -oE '[a-z0-9_]+\.[a-z0-9_]+=' <<<"$2" |
        sed 's/^section\.key=//; s/\.key=/./; s/\./\\./; s/^/^/' | paste -sd '|')
    [ -z "$named" ] || "$1" plugins --markdown 2>/dev/null |
        sed -nE 's/^\| `([^`]+)`.*/\1=/p' | grep -E "$named"
}

# _lode_words LODE COMMAND HELP POSITION: options and other literal words of the usage. A KIND is
# one of the list that ends the command's help.
_lode_words() {
    local usage=${3%%$'\n'*}
    usage=${usage#*"lode $2"}
    [[ $4 == 2 || $usage != ' '[[:alpha:]]* ]] || usage=${usage# * }
    tr -s '[]| ' '\n' <<<"$usage" | grep -xE -e '-*[a-z][a-z-]*'
    [ "$2" != plugins ] || _lode_names "$1" '[a-z]+'
    [[ $usage != ' KIND'* || $4 != 2 ]] || _lode_choices <<<"${3##*: }"
}

# _lode_offer START: takes the lines of the input that begin so. They are never expanded.
_lode_offer() {
    local line
    while IFS= read -r line; do
        [[ -z $line || $line != "$1"* ]] || COMPREPLY+=("$line")
    done
}

_lode_argument() {
    local lode=$1 word=$2 command=$3 position=$4 help keys
    help=$("$lode" "$command" --help 2>/dev/null)
    keys=$(_lode_keys "$lode" "${help%%$'\n'*}")
    [[ $word != *.* ]] || _lode_offer "$word" <<<"$keys"
    if [ ${#COMPREPLY[@]} = 0 ]; then
        _lode_offer "$word" < <(
            _lode_words "$lode" "$command" "$help" "$position"
            grep -oE '^[^.]+\.' <<<"$keys" | sort -u
        )
        # With nothing else on offer, the shell completes file names itself.
        if [ ${#COMPREPLY[@]} != 0 ]; then
            _lode_offer "" < <(compgen -f -- "$word")
            compopt -o filenames 2>/dev/null
        fi
    fi
    [[ ${COMPREPLY[0]-} != *[.=] ]] || compopt -o nospace 2>/dev/null
}

_lode() {
    local lode=${1/#\~/$HOME} typed=${COMP_LINE:0:COMP_POINT} word before
    # The shell's own words end at each "=".
    word=${typed##*[[:space:]]}
    read -ra before <<<"${typed%"$word"}"
    COMPREPLY=()
    if [ ${#before[@]} -le 1 ]; then
        _lode_offer "$word" < <(_lode_names "$lode" command && printf '%s\n' --help --version)
    elif [[ $word == *=* ]]; then
        _lode_offer "${word#*=}" < <(_lode_values "$lode" "${word%%=*}")
        [[ $COMP_WORDBREAKS == *=* ]] || COMPREPLY=("${COMPREPLY[@]/#/${word%%=*}=}")
    else
        _lode_argument "$lode" "$word" "${before[1]}" ${#before[@]}
    fi
    return 0
}

complete -o default -F _lode lode
