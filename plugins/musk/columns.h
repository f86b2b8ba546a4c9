/* Sets of transactions as the words of a bit set that are not zero: as quick as bit sets on dense
 * data, and no larger than lists on sparse data. */
#ifndef MUSK_COLUMNS_H
#define MUSK_COLUMNS_H

#include <lode/data.h>

typedef struct chunk {
    uint64_t bits;
    uint32_t word;
} chunk;

/* The transactions that hold an item, and perhaps other items too. */
typedef struct column {
    uint32_t item; /* its rank among the frequent items, the rarest first */
    uint32_t support;
    size_t start, count; /* of its chunks */
} column;

typedef struct columns {
    LODE_ARRAY(column) list;
    LODE_ARRAY(chunk) chunks;
} columns;

/* A column for each frequent item, and in `labels` the label of each. */
lode_status columns_of_items(columns *items, lode_ids *labels, const lode_data *data,
                             double min_support);
void columns_free(columns *it);

/* Writes a column into a bit set that is otherwise zero, or wipes it out again. */
void column_spread(const columns *in, const column *it, uint64_t *set, bool on);

/* Counts the column's transactions that are in `set`. With `out`, writes them there and sets
 * `written`; it needs room for all of the column's chunks, and one more. */
uint32_t column_meet(const columns *in, const column *it, const uint64_t *set, chunk *out,
                     size_t *written);

#endif
