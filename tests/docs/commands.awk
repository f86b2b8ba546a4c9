# Turns a Markdown page into a shell script of the commands that it shows. tests/cli/docs.sh says
# which blocks those are. A command that is not to run becomes a comment.

function quoted(text) {
    gsub(/'/, "'\\''", text)
    return "'" text "'"
}

function starts_command(line) {
    return line ~ /^(\$ |[A-Z_]+=|[.~]\/|\. )/ ||
        line ~ /^(build|scripts|bench|tests|packaging|\.ci)\/[^ ]+( [^ ]|  +#|$)/ ||
        line ~ /^(lode|cc|gcc|make|autoreconf|pkg-config|git|tar|sudo|apt|apt-get|dpkg[a-z-]*)( |$)/ ||
        line ~ /^(mpirun|mpiexec|srun|sbatch|python3?|jq|man|xdg-open|bash|export|source) / ||
        line ~ /^(cd|cp|mv|rm|mkdir|ls|cat|head|echo|printf) /
}

function shows_commands(  i) {
    if (language != "")
        return language ~ /^(sh|shell|bash|console)$/
    for (i = 1; i <= count; i++)
        if (starts_command(lines[i]))
            return 1
    return 0
}

function write_commands(  i, line, prompts, continued, passed_over) {
    prompts = lines[1] ~ /^\$ /
    print "shown_at " first_line " " (status == "" ? 0 : status) "; {"
    for (i = 1; i <= count; i++) {
        line = lines[i]
        if (!continued) {
            if (prompts && !sub(/^\$ /, "", line))
                continue
            passed_over = not_run && (only == "" || index(line, only) == 1)
        }
        continued = line ~ /[\\|]$/
        print (passed_over ? "# " : "") line
    }
    print (status == "" ? ":\n}" : "} && ended_with 0 || ended_with $?")
}

function end_block(  i, text) {
    while (count && lines[count] == "")
        count--
    if (!count)
        return
    if (file != "") {
        for (i = 1; i <= count; i++)
            text = text lines[i] "\n"
        print "printf %s " quoted(text) " >" quoted(file)
    } else if (shows_commands()) {
        write_commands()
    }
    count = not_run = 0
    language = file = status = only = ""
}

function add_line(line) {
    if (!count)
        first_line = FNR
    lines[++count] = line
}

function read_mark(mark) {
    gsub(/^ *<!-- *| *--> *$/, "", mark)
    if (mark == "synopsis" || mark ~ /^not run: +[^ ]/) {
        not_run = 1
    } else if (mark ~ /^not run `[^`]+`: +[^ ]/) {
        not_run = split(mark, parts, "`")
        only = parts[2]
    } else if (sub(/^file: +/, "", mark)) {
        file = mark
    } else if (mark ~ /^status: +[0-9]+$/) {
        status = substr(mark, 8) + 0
    } else if (mark ~ /^(not run|synopsis|status|file)/) {
        print "echo " quoted("line " FNR ": this mark is incomplete: " mark) "; exit 1"
    }
}

/^ *```/ {
    end_block()
    fenced = !fenced
    margin = index($0, "`")
    language = fenced ? substr($0, margin + 3) : ""
    next
}
fenced { add_line(substr($0, margin)); next }
/^    / && (count || after_gap) { if (!count) margin = match($0, /[^ ]/); add_line(substr($0, margin)); next }
/^ *$/ { if (count) add_line(""); after_gap = 1; next }
{ end_block(); after_gap = 0 }
/^ *<!--.*--> *$/ { read_mark($0); after_gap = 1; next }
{ not_run = 0; file = status = only = "" }
END { end_block() }
