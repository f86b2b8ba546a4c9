/* GML. The scan ends a piece after each graph, lowers keywords, and decodes numbered entities. */
#include "import.h"

#include <ctype.h>
#include <stdlib.h>
#include <strings.h>

enum { MOST_DEPTH = 30 };

typedef struct scanner {
    importer *self;
    char *at;
    lode_buffer piece;
    uint64_t line, start_line;
    unsigned depth;
    bool in_graph, directed;
} scanner;

static void copy(scanner *it, size_t size)
{
    lode_buffer_add(&it->piece, it->at, size);
    for (; size; size--)
        it->line += *it->at++ == '\n';
}

/* NetworkX writes all but ASCII as "&#233;", which igraph leaves as it is. */
static bool decode_entity(scanner *it)
{
    if (strncmp(it->at, "&#", 2) != 0 || !isalnum((unsigned char)it->at[2]))
        return false;
    char *end = NULL;
    bool hex = it->at[2] == 'x';
    unsigned long code = strtoul(it->at + 2 + hex, &end, hex ? 16 : 10);
    if (*end != ';' || !code || code > 0x10ffff || (code >= 0xd800 && code < 0xe000))
        return false;
    it->at = end + 1;
    if (code == '"' || code == '&') {
        lode_buffer_puts(&it->piece, code == '&' ? "&amp;" : "&quot;");
        return true;
    }
    int more = (code >= 0x80) + (code >= 0x800) + (code >= 0x10000);
    char bytes[5] = {(char)(more ? 0xff80U >> more | code >> 6 * more : code)};
    for (int i = 1; i <= more; i++)
        bytes[i] = (char)(0x80 | (code >> 6 * (more - i) & 0x3f));
    lode_buffer_puts(&it->piece, bytes);
    return true;
}

static lode_status scan_string(scanner *it)
{
    uint64_t opened = it->line;
    for (copy(it, 1); *it->at != '"';) {
        if (!*it->at)
            return lode_source_fail_at(it->self->reading->source, opened,
                                       "a quote opens here and never closes");
        if (!decode_entity(it))
            copy(it, 1);
    }
    copy(it, 1);
    return LODE_OK;
}

static void scan_word(scanner *it)
{
    size_t size = strcspn(it->at, " \t\n[]\"");
    if (is_one_of(it->at, size, "graph node edge id source target directed"))
        for (size_t i = 0; i < size; i++)
            it->at[i] |= 0x20;
    if (!it->depth)
        it->in_graph = is_one_of(it->at, size, "graph");
    if (it->depth == 1 && is_one_of(it->at, size, "directed"))
        it->directed = it->at[size + strspn(it->at + size, " \t\n")] == '1';
    copy(it, size);
}

static lode_status scan_bracket(scanner *it)
{
    lode_source *source = it->self->reading->source;
    if (*it->at == ']' && !it->depth)
        return lode_source_fail_at(source, it->line, "this ] closes nothing");
    if (*it->at == '[' && it->depth == MOST_DEPTH)
        return lode_source_fail_at(source, it->line,
                                   "lists nest more than %d deep, which is the limit", MOST_DEPTH);
    it->depth = *it->at == '[' ? it->depth + 1 : it->depth - 1;
    copy(it, 1);
    if (it->depth || !it->in_graph)
        return LODE_OK;
    LODE_TRY(lode_buffer_status(&it->piece));
    piece part = {igraph_read_graph_gml, it->piece.at, it->piece.count, it->start_line,
                  .directed = it->directed};
    it->piece.count = 0;
    it->start_line = it->line;
    it->in_graph = it->directed = false;
    return import_piece(it->self, &part);
}

static lode_status scan(scanner *it)
{
    while (*it->at) {
        if (*it->at == '#')
            it->at += strcspn(it->at, "\n");
        else if (*it->at == '"')
            LODE_TRY(scan_string(it));
        else if (*it->at == '[' || *it->at == ']')
            LODE_TRY(scan_bracket(it));
        else if (strchr(" \t\n", *it->at))
            copy(it, 1);
        else
            scan_word(it);
    }
    if (it->depth || it->in_graph)
        return lode_source_fail(it->self->reading->source,
                                "the file ends before its last ]; it is cut short");
    return LODE_OK;
}

static lode_status read_gml(void *self, lode_reading *reading)
{
    LODE_TRY(import_text(self, reading));
    scanner it = {self, ((importer *)self)->text.at, .line = 1};
    lode_status status = scan(&it);
    free(it.piece.at);
    return status;
}

static lode_guess guess_gml(const char *sample)
{
    for (sample_line line; next_sample_line(&sample, &line);)
        if (strncasecmp(line.at, "graph", 5) == 0 &&
            line.at[5 + strspn(line.at + 5, " \t\n")] == '[')
            return LODE_SURELY;
    return LODE_NOT_MINE;
}

const lode_reader gml_reader = {
    .base = {LODE_IS(lode_reader, LODE_READER), .name = "gml", .help = "GML, through igraph",
             .self_size = sizeof(importer), .close = import_close},
    .extensions = "gml",
    .guess = guess_gml,
    .read = read_gml,
    .finish = import_finish,
};
