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

/* The value of up to nine digits with no zero in front; else LODE_NONE. */
static inline uint32_t leading_number(const char *text, const char **end)
{
    uint32_t value = 0;
    size_t size = 0;
    for (; is_digit(text[size]); size++)
        value = value * 10 + (uint32_t)(text[size] - '0');
    *end = text + size;
    return size == 1 || (size - 1 < 9 && text[0] != '0') ? value : LODE_NONE;
}

/* The same, if they are all of `text`. */
static inline uint32_t plain_number(const char *text)
{
    uint32_t value = leading_number(text, &text);
    return *text ? LODE_NONE : value;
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

/* Calls `take` for each remaining line of the source. */
lode_status each_line(lode_source *source, lode_status (*take)(void *self, char *line), void *self);

lode_status add_vertex(lode_builder *builder, const char *label, const char *id);

/* "" beyond the row's end. */
static inline const char *field_at(const lode_row *row, uint32_t column)
{
    return column < row->field.count ? row->field.at[column] : "";
}

/* The number of fields, without the empty ones at the end. */
size_t filled_width(const lode_row *row);

/* The column with the earliest of these names that the header has, judged by letters and digits
 * alone; else LODE_NONE. */
uint32_t column_among(const lode_row *header, const char *names);

/* The column that the user means by a name, or by a number from 1; else LODE_NONE. */
uint32_t column_chosen(const lode_row *header, const char *choice);

/* Says that `key` names no column, and lists those of the header. */
lode_status refuse_column(lode_source *source, const lode_row *header, const char *key,
                          const char *choice);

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
