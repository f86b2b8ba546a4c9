#include "tve_bulk.h"

#include <endian.h>

enum { BATCH = 256 };

#define EACH_BYTE(byte) (0x0101010101010101U * (byte))

/* The text at hand, and the line that is being taken from it. */
typedef struct cursor {
    char *start, *end;
    char *line, *next_line;
    char *at, *line_end;
} cursor;

static cursor look_ahead(lode_source *source)
{
    size_t size = 0;
    char *text = lode_source_ahead(source, &size);
    return (cursor){text, text + size, .line = text};
}

static inline bool begin_line(cursor *it, char keyword)
{
    it->at = it->line + 2;
    return it->at < it->end && it->line[0] == keyword && it->line[1] == ' ';
}

static bool take_long_number(cursor *it, uint32_t *number)
{
    const char *end = NULL;
    *number = leading_number(it->at, &end);
    it->at += end - it->at + 1;
    return *number != LODE_NONE && *end == ' ';
}

/* Steps over what leading_number() takes, and over one space. It reads the digits as one word,
 * since their count cannot be predicted. */
static inline bool take_number(cursor *it, uint32_t *number)
{
    uint64_t word = 0;
    memcpy(&word, it->at, sizeof word);
    word = le64toh(word) ^ EACH_BYTE('0');
    uint64_t others = ((word + EACH_BYTE(0x80 - 10)) | word) & EACH_BYTE(0x80);
    if (!others)
        return take_long_number(it, number);
    unsigned size = (unsigned)__builtin_ctzll(others) / 8;
    if (!size || it->at[size] != ' ' || (size > 1) & (it->at[0] == '0'))
        return false;
    it->at += size + 1;
    word <<= 64 - 8 * size;
    word = (word * (10 << 8 | 1)) >> 8 & 0x00ff00ff00ff00ffU;
    word = (word * (100 << 16 | 1)) >> 16 & 0x0000ffff0000ffffU;
    *number = (uint32_t)((word * ((uint64_t)10000 << 32 | 1)) >> 32);
    return true;
}

/* The size of the rest of the line if it is one word that needs no second look; else 0. */
static inline size_t last_word(cursor *it)
{
    char *at = it->at;
    while (*at > '%' && *at <= '~')
        at++;
    it->line_end = at;
    at += *at == '\r';
    it->next_line = at + 1;
    return at < it->end && *at == '\n' ? (size_t)(it->line_end - it->at) : 0;
}

static lode_status take_vertices(lode_reading *reading, id_map *vertices, lode_ids *labels)
{
    cursor it = look_ahead(reading->source);
    uint32_t first_id = vertices->base + vertices->count;
    uint32_t count = 0;
    for (uint32_t id = 0, label = 0; begin_line(&it, 'v'); it.line = it.next_line, count++) {
        size_t size = take_number(&it, &id) && id == first_id + count ? last_word(&it) : 0;
        if (!size)
            break;
        LODE_TRY(lode_builder_vertex_label(reading->builder, it.at, size, &label));
        LODE_TRY(LODE_PUSH(*labels, label));
    }
    if (!count)
        return LODE_OK;
    vertices->count += count;
    lode_source_skip(reading->source, (size_t)(it.line - it.start), count);
    return lode_builder_add_vertices(reading->builder, labels->at + labels->count - count, count,
                                     first_id);
}

/* Gives the size of the edge's value, or 0. */
static inline size_t begin_edge(cursor *it, id_map vertices, lode_edge *edge)
{
    if (!begin_line(it, 'e') || !take_number(it, &edge->from) || !take_number(it, &edge->to))
        return 0;
    edge->from -= vertices.base;
    edge->to -= vertices.base;
    return edge->from < vertices.count && edge->to < vertices.count ? last_word(it) : 0;
}

static lode_status take_labelled_edges(lode_reading *reading, const id_map *vertices)
{
    lode_edge edges[BATCH];
    for (size_t count = BATCH, size = 0; count == BATCH;) {
        cursor it = look_ahead(reading->source);
        for (count = 0; count < BATCH && (size = begin_edge(&it, *vertices, &edges[count]));
             it.line = it.next_line)
            LODE_TRY(lode_builder_edge_label(reading->builder, it.at, size, &edges[count++].label));
        lode_source_skip(reading->source, (size_t)(it.line - it.start), count);
        LODE_TRY(lode_reading_edges(reading, edges, count));
    }
    return LODE_OK;
}

static lode_status take_uncertain_edges(lode_reading *reading, const id_map *vertices)
{
    cursor it = look_ahead(reading->source);
    uint64_t first_line = lode_source_line_number(reading->source) + 1;
    uint64_t count = 0;
    for (lode_edge edge; begin_edge(&it, *vertices, &edge); it.line = it.next_line, count++) {
        *it.line_end = '\0';
        LODE_TRY(lode_reading_edge(reading, &(lode_edge_text){edge.from, edge.to, .value = it.at,
                                                              .line = first_line + count}));
    }
    lode_source_skip(reading->source, (size_t)(it.line - it.start), count);
    return LODE_OK;
}

lode_status read_usual_lines(lode_reading *reading, id_map *vertices, lode_ids *labels)
{
    if (!vertices->count || vertices->table.count)
        return LODE_OK;
    LODE_TRY(take_vertices(reading, vertices, labels));
    return reading->edge_value == LODE_VALUE_PROBABILITY ? take_uncertain_edges(reading, vertices)
                                                         : take_labelled_edges(reading, vertices);
}
