/* Small tools that the readers share. */
#ifndef FORMATS_SCAN_H
#define FORMATS_SCAN_H

#include "formats.h"

static inline bool is_blank(char c)
{
    return c == ' ' || c == '\t';
}

static inline bool is_digit(char c)
{
    return c >= '0' && c <= '9';
}

/* The value of up to nine digits with no zero in front, which is all of `text`; else LODE_NONE. */
static inline uint32_t plain_number(const char *text)
{
    uint32_t value = 0;
    size_t size = 0;
    for (; size < 9 && is_digit(text[size]); size++)
        value = value * 10 + (uint32_t)(text[size] - '0');
    return size && !text[size] && (text[0] != '0' || size == 1) ? value : LODE_NONE;
}

/* Cuts off the blanks at both ends, in place. */
char *trim(char *text);

/* Ends the next word in place, and steps over it; NULL if there is none. */
char *take_word(char **at);

/* Whether `word` is one of `words`, which are separated by spaces, in any letter case. */
bool is_one_of(const char *word, size_t size, const char *words);

/* A line of a sample, from its first character that is not blank. */
typedef struct sample_line {
    const char *at, *end;
} sample_line;

/* Steps to the next line of a sample that is neither blank nor a comment. */
bool next_sample_line(const char **sample, sample_line *line);

bool has_tve_lines(const char *sample);

/* Whether a sample has keywords, or is markup or binary, which formats without keywords must leave
 * alone. */
bool is_foreign(const char *sample);

/* Calls `take` for each remaining line of the source. */
lode_status each_line(lode_source *source, lode_status (*take)(void *self, char *line), void *self);

lode_status add_vertex(lode_builder *builder, const char *label, const char *id);

/* Numbers the vertex ids of one graph in order of arrival. Zero it to start. While the ids count
 * up, as most files have them, it needs no table. */
typedef struct id_map {
    uint32_t count, base;
    lode_table table;
} id_map;

/* The number of this id, or LODE_NONE. */
static inline uint32_t id_map_find(const id_map *map, const char *id)
{
    if (map->table.count)
        return lode_table_find(&map->table, id, strlen(id));
    uint32_t number = plain_number(id) - map->base;
    return number < map->count ? number : LODE_NONE;
}

/* Gives the number of this id; a new one gets the former `count`. */
lode_status id_map_add(id_map *map, const char *id, uint32_t *number);
void id_map_clear(id_map *map);

#endif
