/* Pajek. igraph gives a whole network one direction, so the scan shows it only arcs, and remembers
 * which of them were edges. */
#include "import.h"

#include <stdlib.h>
#include <strings.h>

/* A count alone makes vertices, so a short file could ask for any amount of memory. */
enum { FREE_VERTICES = 100 * 1000, VERTICES_PER_BYTE = 100 };

typedef enum section { NOTHING, VERTICES, PAIRS, LISTS, MATRIX } section;

typedef struct scanner {
    importer *self;
    section in;
    bool undirected;
    uint32_t vertex_count;
    lode_table described; /* the vertices that have had their line */
    uint64_t start_line;
} scanner;

#define FAIL(it, ...) lode_source_fail((it)->self->reading->source, __VA_ARGS__)

/* Follows each line that is added to the text. */
static lode_status place_line(scanner *it)
{
    return LODE_PUSH(it->self->lines, lode_source_line_number(it->self->reading->source));
}

static lode_status end_network(scanner *it)
{
    lode_buffer *text = &it->self->text;
    if (it->in == NOTHING)
        return LODE_OK;
    LODE_TRY(lode_buffer_status(text));
    if (it->vertex_count > FREE_VERTICES && it->vertex_count / VERTICES_PER_BYTE > text->count)
        return lode_source_fail_at(
            it->self->reading->source, it->start_line,
            "%u vertices are more than %d for each byte of the network, which is the limit",
            it->vertex_count, VERTICES_PER_BYTE);
    piece part = {igraph_read_graph_pajek, text->at,         text->count,
                  it->start_line,          .directed = true, .numbered = true};
    it->in = NOTHING;
    text->count = 0;
    lode_table_clear(&it->described);
    return import_piece(it->self, &part);
}

static lode_status start_network(scanner *it, char *at)
{
    LODE_TRY(end_network(it));
    const char *count = take_word(&at);
    it->vertex_count = count ? plain_number(count) : LODE_NONE;
    if (it->vertex_count == LODE_NONE)
        return FAIL(it, "*Vertices needs their number, of at most nine digits");
    it->in = VERTICES;
    it->start_line = lode_source_line_number(it->self->reading->source);
    lode_buffer_printf(&it->self->text, "*Vertices %s %s\n", count, at);
    return place_line(it);
}

static lode_status start_section(scanner *it, char *at)
{
    const char *word = take_word(&at);
    size_t size = strlen(word);
    if (is_one_of(word, size, "*network"))
        return end_network(it);
    if (is_one_of(word, size, "*vertices"))
        return start_network(it, at);
    if (!is_one_of(word, size, "*arcs *edges *arcslist *edgeslist *matrix"))
        return FAIL(it, "%.40s is not part of a network; save the network alone, as .net", word);
    if (it->in == NOTHING || it->in == MATRIX)
        return FAIL(it, "%s must follow the *Vertices of its network", word);
    if (strchr(at, ':'))
        return FAIL(it,
                    "numbered relations cannot be read; give each edge a label with l \"NAME\"");
    it->undirected = strncasecmp(word, "*edges", 6) == 0;
    it->in = is_one_of(word, size, "*matrix") ? MATRIX : (size > 6 ? LISTS : PAIRS);
    lode_buffer_puts(&it->self->text, it->in == MATRIX
                                          ? "*Matrix\n"
                                          : (it->in == LISTS ? "*Arcslist\n" : "*Arcs\n"));
    return place_line(it);
}

static lode_status check_vertex(const scanner *it, const char *word)
{
    if (word && plain_number(word) - 1 < it->vertex_count)
        return LODE_OK;
    if (!word)
        return FAIL(it, "an edge needs two vertices");
    return FAIL(it, "vertex %.40s is unknown; they run from 1 to %u", word, it->vertex_count);
}

static lode_status scan_entry(scanner *it, char *at)
{
    const char *word = take_word(&at);
    LODE_TRY(check_vertex(it, word));
    if (it->in == VERTICES) {
        uint32_t known = it->described.count;
        uint32_t number = 0;
        LODE_TRY(lode_table_add(&it->described, word, strlen(word), &number));
        return number == known ? LODE_OK : FAIL(it, "vertex %s has two lines", word);
    }
    do {
        word = take_word(&at);
        if (!word && it->in == LISTS)
            break;
        LODE_TRY(check_vertex(it, word));
        LODE_TRY(LODE_PUSH(it->self->undirected, it->undirected));
    } while (it->in == LISTS);
    return LODE_OK;
}

static lode_status scan_line(void *context, char *line)
{
    scanner *it = context;
    line = trim(line);
    if (!*line || *line == '%')
        return LODE_OK;
    if (*line == '*')
        return start_section(it, line);
    if (it->in == NOTHING)
        return FAIL(it, "a network starts with *Vertices; a comment starts with %%");
    lode_buffer_printf(&it->self->text, "%s\n", line);
    LODE_TRY(place_line(it));
    return it->in == MATRIX ? LODE_OK : scan_entry(it, line);
}

static lode_status read_pajek(void *self, lode_reading *reading)
{
    scanner it = {.self = self};
    it.self->reading = reading;
    lode_status status = each_line(reading->source, scan_line, &it);
    if (status == LODE_OK)
        status = end_network(&it);
    lode_table_free(&it.described);
    return status;
}

static lode_guess guess_pajek(const char *sample)
{
    sample_line line;
    if (next_sample_line(&sample, &line) &&
        is_one_of(line.at, strcspn(line.at, " \t\n"), "*network *vertices"))
        return LODE_SURELY;
    return LODE_NOT_MINE;
}

const lode_reader pajek_reader = {
    .base = {LODE_IS(lode_reader, LODE_READER), .name = "pajek",
             .help = "Pajek's networks, through igraph", .self_size = sizeof(importer),
             .close = import_close},
    .extensions = "net paj pajek",
    .guess = guess_pajek,
    .read = read_pajek,
    .finish = import_finish,
};
