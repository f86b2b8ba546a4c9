/* GraphML. expat finds each graph, and the faults that igraph would pass over or not place. */
#include "import.h"

#include <expat.h>
#include <stdlib.h>

enum { MOST_DEPTH = 200, CHUNK = 1 << 20 };

typedef struct graph_span {
    size_t start, end;
    uint64_t line;
    size_t id; /* where it lies in `graph_ids`; an empty one is none */
    bool directed;
} graph_span;

typedef struct scanner {
    importer *self;
    XML_Parser parser;
    lode_status status;
    unsigned depth;
    LODE_ARRAY(graph_span) graphs;
    lode_buffer graph_ids, document;
    bool in_graph;
    lode_table vertices;
    LODE_ARRAY(uint64_t) used_on; /* by vertex: the line of its first edge, or 0 once declared */
} scanner;

#define FAIL(it, ...)                                                                        \
    lode_source_fail_at((it)->self->reading->source, XML_GetCurrentLineNumber((it)->parser), \
                        __VA_ARGS__)

static const char *attribute(const char **attributes, const char *name)
{
    for (; *attributes; attributes += 2)
        if (strcmp(attributes[0], name) == 0)
            return attributes[1];
    return NULL;
}

static lode_status mention(scanner *it, const char *id, bool declares)
{
    if (!id)
        return FAIL(it, declares ? "this node has no id" : "this edge lacks its source or target");
    uint32_t vertex = 0;
    LODE_TRY(lode_table_add(&it->vertices, id, strlen(id), &vertex));
    if (vertex == it->used_on.count)
        LODE_TRY(LODE_PUSH(it->used_on, XML_GetCurrentLineNumber(it->parser)));
    if (declares && !it->used_on.at[vertex])
        return FAIL(it, "node %.60s is declared twice", id);
    if (declares)
        it->used_on.at[vertex] = 0;
    return LODE_OK;
}

static lode_status start_graph(scanner *it, const char **attributes)
{
    const char *id = attribute(attributes, "id");
    const char *direction = attribute(attributes, "edgedefault");
    graph_span span = {(size_t)XML_GetCurrentByteIndex(it->parser), 0,
                       XML_GetCurrentLineNumber(it->parser), it->graph_ids.count,
                       direction && strcmp(direction, "directed") == 0};
    span.end = span.start + (size_t)XML_GetCurrentByteCount(it->parser);
    lode_buffer_add(&it->graph_ids, id ? id : "", (id ? strlen(id) : 0) + 1);
    LODE_TRY(lode_buffer_status(&it->graph_ids));
    LODE_TRY(LODE_PUSH(it->graphs, span));
    it->in_graph = true;
    return LODE_OK;
}

static lode_status end_graph(scanner *it)
{
    for (uint32_t v = 0; v < it->used_on.count; v++)
        if (it->used_on.at[v])
            return lode_source_fail_at(
                it->self->reading->source, it->used_on.at[v],
                "node %.60s is unknown in this graph; declare it with <node>",
                lode_table_key(&it->vertices, v));
    lode_table_clear(&it->vertices);
    it->used_on.count = 0;
    it->in_graph = false;
    size_t size = (size_t)XML_GetCurrentByteCount(it->parser);
    if (size)
        it->graphs.at[it->graphs.count - 1].end =
            (size_t)XML_GetCurrentByteIndex(it->parser) + size;
    return LODE_OK;
}

static lode_status start_edge(scanner *it, const char **attributes)
{
    const char *directed = attribute(attributes, "directed");
    if (directed && is_one_of(directed, strlen(directed), "true 1") !=
                        it->graphs.at[it->graphs.count - 1].directed)
        return FAIL(it, "this edge's direction differs from the graph's edgedefault; make them "
                        "agree, with two arcs for an undirected edge");
    LODE_TRY(mention(it, attribute(attributes, "source"), false));
    return mention(it, attribute(attributes, "target"), false);
}

static lode_status start_element(scanner *it, const char *name, const char **attributes)
{
    if (++it->depth > MOST_DEPTH)
        return FAIL(it, "elements nest more than %d deep, which is the limit", MOST_DEPTH);
    if (it->depth == 1 && strcmp(name, "graphml") != 0)
        return FAIL(it, "the root element is <%.40s>, not <graphml>", name);
    if (strcmp(name, "graph") == 0)
        return it->depth == 2 ? start_graph(it, attributes)
                              : FAIL(it, "a graph inside a node cannot be read; ungroup its nodes");
    if (strcmp(name, "hyperedge") == 0)
        return FAIL(it, "hyperedges cannot be read; make each a node with edges to its ends");
    bool is_node = strcmp(name, "node") == 0;
    if (!is_node && strcmp(name, "edge") != 0)
        return LODE_OK;
    if (it->depth != 3 || !it->in_graph)
        return FAIL(it, "<%s> must lie directly inside a <graph>", name);
    return is_node ? mention(it, attribute(attributes, "id"), true) : start_edge(it, attributes);
}

static void settle(scanner *it, lode_status status)
{
    if (status != LODE_OK) {
        it->status = status;
        XML_StopParser(it->parser, XML_FALSE);
    }
}

static void on_start(void *context, const char *name, const char **attributes)
{
    settle(context, start_element(context, name, attributes));
}

static void on_end(void *context, const char *name)
{
    (void)name;
    scanner *it = context;
    if (it->depth-- == 2 && it->in_graph && it->status == LODE_OK)
        settle(it, end_graph(it));
}

static void on_doctype(void *context, const char *name, const char *system, const char *public,
                       int has_subset)
{
    (void)name, (void)system, (void)public;
    scanner *it = context;
    if (has_subset)
        settle(it,
               FAIL(it, "GraphML with its own entities or DTD is not read; remove the DOCTYPE"));
}

static lode_status scan(scanner *it)
{
    const lode_buffer *text = &it->self->text;
    XML_SetUserData(it->parser, it);
    XML_SetElementHandler(it->parser, on_start, on_end);
    XML_SetStartDoctypeDeclHandler(it->parser, on_doctype);
    for (size_t at = 0; at <= text->count; at += CHUNK) {
        bool last = text->count - at < CHUNK;
        if (XML_Parse(it->parser, text->at + at, last ? (int)(text->count - at) : CHUNK, last))
            continue;
        LODE_TRY(it->status);
        if (XML_GetErrorCode(it->parser) == XML_ERROR_NO_MEMORY)
            return LODE_NO_MEMORY;
        return FAIL(it, "column %lu: %s", XML_GetCurrentColumnNumber(it->parser) + 1,
                    XML_ErrorString(XML_GetErrorCode(it->parser)));
    }
    return LODE_OK;
}

static igraph_error_t parse_first(igraph_t *graph, FILE *file)
{
    return igraph_read_graph_graphml(graph, file, 0);
}

/* igraph gets the document once for each graph, without the others. */
static lode_status import_graphs(scanner *it)
{
    const lode_buffer *text = &it->self->text;
    for (size_t g = 0; g < it->graphs.count; g++) {
        graph_span span = it->graphs.at[g];
        size_t tail = it->graphs.at[it->graphs.count - 1].end;
        piece part = {parse_first, text->at, text->count, .directed = span.directed};
        if (it->graphs.count > 1) {
            it->document.count = 0;
            lode_buffer_add(&it->document, text->at, it->graphs.at[0].start);
            lode_buffer_add(&it->document, text->at + span.start, span.end - span.start);
            lode_buffer_add(&it->document, text->at + tail, text->count - tail);
            LODE_TRY(lode_buffer_status(&it->document));
            part.text = it->document.at;
            part.size = it->document.count;
            part.line = span.line;
        }
        /* Programs call every graph "G", so in a folder the file's name says more. */
        if (it->graph_ids.at[span.id] && (it->graphs.count > 1 || !it->self->reading->graph_id))
            part.id = it->graph_ids.at + span.id;
        LODE_TRY(import_piece(it->self, &part));
    }
    return LODE_OK;
}

/* The text is UTF-8 by now, whatever it declares. */
static void blank_declaration(char *text)
{
    text += strspn(text, " \t\n");
    const char *end = strncmp(text, "<?xml ", 6) == 0 ? strstr(text, "?>") : NULL;
    for (; end && text < end + 2; text++)
        if (*text != '\n')
            *text = ' ';
}

/* igraph keeps numbers as doubles, which would round a long and so merge different labels. */
static lode_status declare_longs_as_text(lode_buffer *text)
{
    enum { MOST_KEYS = 1000, BEFORE = sizeof "attr.type='" - 1 };
    size_t at = 0;
    for (int key = 0; key < MOST_KEYS; key++) {
        if (!lode_buffer_room(text, 2))
            return LODE_NO_MEMORY;
        char *type = strstr(text->at + at, "attr.type=");
        if (!type || !type[BEFORE - 1])
            break;
        type += BEFORE;
        at = (size_t)(type - text->at);
        if (strncmp(type, "long", 4) == 0) {
            memmove(type + 2, type, text->count - at + 1);
            memcpy(type, "string", 6);
            text->count += 2;
        }
    }
    return LODE_OK;
}

static lode_status read_graphml(void *self, lode_reading *reading)
{
    LODE_TRY(import_text(self, reading));
    LODE_TRY(declare_longs_as_text(&((importer *)self)->text));
    scanner it = {.self = self, .parser = XML_ParserCreate("UTF-8")};
    if (!it.parser)
        return LODE_NO_MEMORY;
    blank_declaration(it.self->text.at);
    lode_status status = scan(&it);
    if (status == LODE_OK)
        status = import_graphs(&it);
    XML_ParserFree(it.parser);
    lode_table_free(&it.vertices);
    free(it.graphs.at);
    free(it.graph_ids.at);
    free(it.document.at);
    free(it.used_on.at);
    return status;
}

static lode_guess guess_graphml(const char *sample)
{
    bool markup = sample[strspn(sample, " \t\n")] == '<';
    return markup && strstr(sample, "<graphml") ? LODE_SURELY : LODE_NOT_MINE;
}

const lode_reader graphml_reader = {
    .base = {LODE_IS(lode_reader, LODE_READER), .name = "graphml",
             .help = "GraphML, through igraph", .self_size = sizeof(importer),
             .close = import_close},
    .extensions = "graphml",
    .guess = guess_graphml,
    .read = read_graphml,
    .finish = import_finish,
};
