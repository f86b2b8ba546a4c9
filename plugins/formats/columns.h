/* Finds out what the columns of an edge list are, from its first rows and the settings. */
#ifndef FORMATS_COLUMNS_H
#define FORMATS_COLUMNS_H

#include "scan.h"

enum { HELD_ROWS = 40 };

/* The first rows of a file, read ahead. */
typedef struct first_rows {
    lode_row row[HELD_ROWS];
    uint64_t line[HELD_ROWS];
    size_t count;
} first_rows;

/* A column that is not there is LODE_NONE. */
typedef struct columns {
    size_t first_data; /* among the first rows */
    size_t width;
    bool has_header;
    bool
        guarded; /* lode wrote the file, with an apostrophe before what spreadsheets would change */
    uint32_t ends[2], end_labels[2];
    uint32_t value, label; /* as in lode_edge_text */
    uint32_t graph, class_name, direction;
} columns;

static inline bool same_fields(const lode_row *a, const lode_row *b)
{
    return a->text.count == b->text.count && memcmp(a->text.at, b->text.at, a->text.count) == 0;
}

lode_status find_columns(lode_reading *reading, const first_rows *rows, columns *found);

#endif
