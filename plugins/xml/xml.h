/* Reads XML as a directed graph: an element is a vertex, with arcs to its children and to the
 * elements that it refers to. */
#ifndef XML_XML_H
#define XML_XML_H

#include <lode/lode.h>

#define XML_DTD /* expat declares its limits on expansion only with this */
#include <expat.h>

/* Expat joins a namespace, a local name and a prefix with this, which XML text cannot hold. */
#define NAME_SEPARATOR '\x01'

typedef enum naming { BY_PREFIX, BY_LOCAL_NAME, BY_URI, NO_NAMESPACES } naming;
typedef enum role { PLAIN, IDENTIFIES, REFERS } role;
enum { CHILD_ARC, IDREF_ARC, ATTRIBUTE_ARC, TEXT_ARC, ARC_KINDS };

/* What an element's or attribute's name, as expat gives it, stands for. */
typedef struct name_use {
    uint32_t label;
    uint32_t written; /* the name as a DTD sees it, in `written` */
    role role;        /* of an attribute, by the settings */
} name_use;

typedef struct name_set {
    lode_table raw;
    LODE_ARRAY(name_use) uses;
    lode_table expanded, shown; /* side by side: a name in its namespace, and its label */
} name_set;

/* A repeated oddity, to be mentioned once. */
typedef struct oddity {
    uint64_t count;
    lode_buffer first; /* its place and name */
} oddity;

typedef struct reference {
    uint32_t from, id;
    uint64_t line;
} reference;

typedef struct xml_reader {
    lode_run *run;
    naming naming;
    bool with_attributes, with_text;
    uint64_t max_depth;
    const char *id_names, *idref_names;
    bool met[REFERS + 1]; /* whether an attribute that the settings give this role has occurred */

    name_set elements, attributes;
    lode_table written;
    uint32_t arc_label[ARC_KINDS];
    oddity dangling, repeated_ids, unknown_entities, unread_dtds;
    lode_buffer scratch;

    /* Of the document being read. */
    lode_reading *reading;
    XML_Parser parser;   /* the innermost */
    lode_source *source; /* what it reads */
    lode_status status;  /* why a handler stopped it */
    uint32_t vertices;
    lode_ids open; /* elements */
    lode_buffer text;
    lode_table ids;
    lode_ids id_vertex;
    LODE_ARRAY(reference) references;
    lode_table declared; /* pairs of written names: an element and an attribute */
    lode_ids declared_role;
    uint32_t nested_dtds, nested_entities;
    uint64_t default_bytes;
} xml_reader;

/* ---- parse.c ---- */

/* Feeds all of `source` to a new parser in any encoding. `parent` is NULL for the document. */
lode_status parse_source(xml_reader *self, lode_source *source, XML_Parser parent);

/* Ends the parse from within a handler, unless `status` is LODE_OK. */
void stop_unless_ok(xml_reader *self, lode_status status);

/* LODE_BAD_INPUT, with the file, line and column. */
lode_status refuse_here(xml_reader *self, const char *format, ...) LODE_PRINTF(2, 3);

void count_oddity(xml_reader *self, oddity *kind, uint64_t line, const char *name);

/* ---- names.c ---- */

lode_status use_name(xml_reader *self, name_set *names, const char *raw, name_use *use);
void name_set_free(name_set *names);

/* ---- dtd.c ---- */

void handle_dtd(XML_Parser parser);
role role_of(const xml_reader *self, name_use element, name_use attribute);

/* ---- elements.c ---- */

void handle_elements(xml_reader *self, XML_Parser parser);

/* After the document, since a reference may come before its target. */
lode_status link_references(xml_reader *self);

#endif
