# Fills in the man page's commands, components and keys from what `lode` says of itself.

function roff(text) {
    gsub(/\\/, "\\e", text)
    gsub(/-/, "\\-", text)
    gsub(/`/, "", text)
    return "\\&" text
}

function ask(arguments, lines,  count, command) {
    command = lode " " arguments
    while ((command | getline lines[count + 1]) > 0)
        count++
    if (close(command) || !count) {
        print "manual.awk: `" command "` failed" >"/dev/stderr"
        exit 1
    }
    return count
}

function entry(term, rest) {
    print ".TP\n\\fB" roff(term) "\\fR" (rest == "" ? "" : " " roff(rest))
}

function commands(  lines, count, i, words) {
    count = ask("--help", lines)
    for (i = 3; i <= count && lines[i] != ""; i++) {
        split(lines[i], words, " ")
        if (sub(/^  lode [^ ]+ */, "", lines[i]))
            entry("lode " words[2], lines[i])
        else
            print roff(substr(lines[i], 7))
    }
}

function components(  lines, count, i, words) {
    count = ask("plugins", lines)
    for (i = 1; i <= count && lines[i] != "commands"; i++) {
        split(lines[i], words, " ")
        if (sub(/^  [^ ]+ */, "", lines[i])) {
            entry(words[1])
            print roff(lines[i])
        } else if (lines[i] != "") {
            print ".SS " toupper(substr(lines[i], 1, 1)) substr(lines[i], 2)
        }
    }
}

function keys(  lines, count, i, cells) {
    count = ask("plugins --markdown", lines)
    for (i = 3; i <= count; i++) {
        split(lines[i], cells, / *\| */)
        entry(cells[2], "(" cells[3] (cells[4] == "" ? "" : "; default " cells[4]) ")")
        print roff(cells[5])
    }
}

$0 == "@commands@" { commands(); next }
$0 == "@components@" { components(); next }
$0 == "@keys@" { keys(); next }
{ print }
