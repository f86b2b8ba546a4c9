#!/usr/bin/env bash
# The XML reader.
. "$(dirname "$0")/lib.sh"

# arcs FILE [SETTING...]: leaves in $OUT the graph's arcs as "from kind to", sorted, on one line.
arcs() {
    succeed lode convert "$1" - output.format=jsonl "${@:2}"
    jq -rs '[.[] | .vertices as $v | .edges[] | "\($v[.[0]]) \(.[2]) \($v[.[1]])"] | sort | join(", ")' \
        "$OUT" >arcs
    cp arcs "$OUT"
}

# expect_arcs WANTED FILE [SETTING...]
expect_arcs() {
    arcs "${@:2}"
    expect_equal "$(cat "$OUT")" "$1"
}

LINKS='<!ATTLIST b id ID #IMPLIED> <!ATTLIST c id ID #IMPLIED> <!ATTLIST a to IDREFS #IMPLIED>'
LINKED='<a to=" y  x"><b id="x"/><c id="y"/></a>'
LINKED_ARCS='a child b, a child c, a idref b, a idref c'

test_references_come_from_the_dtd_or_the_settings() {
    echo "<!DOCTYPE a [$LINKS]>$LINKED" >inner.xml
    expect_arcs "$LINKED_ARCS" inner.xml
    mkdir "a folder"
    echo "$LINKS" >"a folder/links.dtd"
    echo "<!DOCTYPE a SYSTEM 'links.dtd'>$LINKED" >"a folder/outer.xml"
    expect_arcs "$LINKED_ARCS" "a folder/outer.xml"
    echo "$LINKED" >bare.xml
    expect_arcs "a child b, a child c" bare.xml
    expect_arcs "$LINKED_ARCS" bare.xml xml.id=key,id xml.idref=to
    echo '<a to="#x"><b xml:id="x"/></a>' >link.xml
    expect_arcs "a child b, a idref b" link.xml xml.idref=to
    arcs bare.xml xml.idref=ref
    expect_message "no element has an attribute that xml.idref names"
}

test_dangling_references_and_repeated_ids_are_counted() {
    printf '<!DOCTYPE a [%s]>\n<a to="p x q"><b id="x"/>\n<c id="x"/></a>' "$LINKS" >odd.xml
    expect_arcs "a child b, a child c, a idref b" odd.xml
    expect_message "2 dangling IDREFs, the first being 'p' at odd.xml:2"
    expect_message "1 repeated ID, 'x' at odd.xml:3"
}

test_attributes_text_and_entities() {
    echo '<!ENTITY uuml "&#252;"> <!ENTITY more "<c/>">' >words.dtd
    printf '<!DOCTYPE a SYSTEM "words.dtd"><a k="v"> M&uuml;l<![CDATA[ler]]>\n Jr &more; </a>' >a.xml
    expect_arcs "a child c" a.xml
    expect_arcs "a attribute @k, a child c" a.xml xml.attributes=on
    expect_arcs "@k text v, a attribute @k, a child c, a text Müller Jr" a.xml \
        xml.attributes=on xml.text=on
}

test_a_name_is_its_namespace_and_not_its_prefix() {
    echo '<r xmlns:p="u" xmlns:q="u"><p:a/><q:a/><p:a xmlns:p="w"/></r>' >n.xml
    expect_arcs "r child p:a, r child p:a, r child {w}a" n.xml
    expect_arcs "r child a, r child a, r child a" n.xml xml.namespaces=local
    expect_arcs "r child {u}a, r child {u}a, r child {w}a" n.xml xml.namespaces=uri
    echo '<r><p:a/></r>' >unbound.xml
    refused "xml.namespaces=off" lode info unbound.xml
    expect_arcs "r child p:a" unbound.xml xml.namespaces=off
}

test_any_declared_encoding() {
    local encoding
    for encoding in UTF-8 UTF-16 UTF-16BE UTF-32 KOI8-R windows-1251 Shift_JIS GB18030; do
        # Long enough for characters to straddle blocks.
        {
            echo "<?xml version='1.0' encoding='$encoding'?><дом><!--"
            yes ждж | head -n 100000
            echo "--><окно/></дом>"
        } | iconv -t $encoding >e.xml
        expect_arcs "дом child окно" e.xml
    done
    echo "<?xml version='1.0' encoding='UTF-8'?><é><b/></é>" >text
    iconv -t UTF-16 text >converted.xml
    expect_arcs "é child b" converted.xml
    iconv -t CP1252 text >wrong.xml
    refused input.encoding lode info wrong.xml
    expect_arcs "é child b" wrong.xml input.encoding=CP1252
    echo "<?xml version='1.0' encoding='martian'?><a/>" >unknown.xml
    refused "the encoding martian is unknown" lode info unknown.xml
}

test_archives_standard_input_and_folders() {
    mkdir all
    echo "<!DOCTYPE a [$LINKS]>$LINKED" | gzip >all/one.xml.gz
    expect_arcs "$LINKED_ARCS" all/one.xml.gz
    expect_arcs "$LINKED_ARCS" - <all/one.xml.gz
    # IDs and declarations end with their document.
    echo '<a to="x"><b id="x"/></a>' >all/two.xml
    expect_arcs "a child b, $LINKED_ARCS" all
    succeed lode info all
    expect_output "graphs         2"
}

test_malformed_xml_gets_its_line_and_column() {
    printf '<a>\n  <b></c>\n</a>' >bad.xml
    refused "bad.xml:2:8: malformed XML: mismatched tag" lode info bad.xml
    printf '<a>\n<b/>' >cut.xml
    refused "ends too early" lode info cut.xml
    printf '\n<!ATTLIST>' >bad.dtd
    echo '<!DOCTYPE a SYSTEM "bad.dtd"><a/>' >good.xml
    refused "bad.dtd:2:" lode info good.xml
}

test_expansion_and_nesting_have_limits() {
    local i entities='<!ENTITY e0 "<b/>">'
    for i in {1..30}; do entities+="<!ENTITY e$i '&e$((i - 1));&e$((i - 1));'>"; done
    echo "<!DOCTYPE a [$entities]><a>&e30;</a>" >entities.xml
    refused "times longer, which is the limit" lode info entities.xml
    {
        printf '<!DOCTYPE a [<!ATTLIST b k CDATA "%0100000d">]><a>' 0
        printf '<b/>%.0s' {1..1000}
        echo '</a>'
    } >defaults.xml
    refused "default attributes make" lode info defaults.xml
    { printf '<a>%.0s' {0..10000} && printf '</a>%.0s' {0..10000}; } >deep.xml
    refused "nest more than 10000 deep" lode info deep.xml
    succeed lode info deep.xml xml.max_depth=10001
    echo '<!ENTITY % again SYSTEM "loop.dtd"> %again;' >loop.dtd
    echo '<!DOCTYPE a SYSTEM "loop.dtd"><a/>' >loop.xml
    refused loop.dtd lode info loop.xml
}

test_only_a_dtd_in_the_documents_folder_is_read() {
    local address
    mkdir inner
    echo '<!ENTITY e "<leak/>">' | tee outer.dtd inner/notes.txt >/dev/null
    ln -s ../outer.dtd inner/link.dtd
    for address in ../outer.dtd "$PWD/outer.dtd" "file://$PWD/outer.dtd" link.dtd notes.txt; do
        echo "<!DOCTYPE a SYSTEM '$address'><a><b/>&e;</a>" >inner/a.xml
        expect_arcs "a child b" inner/a.xml
        expect_message "1 unread DTD"
        expect_message "1 undeclared entity reference, 'e'"
    done
    echo "<!DOCTYPE a SYSTEM 'file:///elsewhere/outer.dtd'><a>&e;</a>" >a.xml
    expect_arcs "a child leak" a.xml
    echo '<leak/>' >part.xml
    echo '<!DOCTYPE a [<!ENTITY e SYSTEM "part.xml">]><a>&e;</a>' >whole.xml
    refused "the external entity 'part.xml' is not read" lode info whole.xml
}

run_tests
