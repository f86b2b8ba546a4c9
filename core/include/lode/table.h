/* A set of byte strings, numbered from 0 in order of arrival. Keep values in arrays beside it. */
#ifndef LODE_TABLE_H
#define LODE_TABLE_H

#include <lode/base.h>

/* Zero it to start. Of its fields, read only `count`. */
typedef struct lode_table {
    uint32_t count;
    uint32_t mask;
    uint64_t *slots;
    LODE_ARRAY(size_t) ends;
    lode_buffer bytes;
    uint64_t reserved[2];
} lode_table;

/* Gives the number of `key`, adding a copy if it is new; a new key gets the former `count`. */
LODE_API lode_status lode_table_add(lode_table *table, const void *key, size_t size, uint32_t *id);

/* The number of `key`, or LODE_NONE. */
LODE_API uint32_t lode_table_find(const lode_table *table, const void *key, size_t size);

/* The key with this number, followed by a NUL and not aligned. Valid until the next add. */
static inline const char *lode_table_key(const lode_table *table, uint32_t id)
{
    return table->bytes.at + (id ? table->ends.at[id - 1] : 0);
}

static inline size_t lode_table_key_size(const lode_table *table, uint32_t id)
{
    return table->ends.at[id] - (id ? table->ends.at[id - 1] : 0) - 1;
}

/* Bytes held, for keeping a cache within its budget. */
LODE_API size_t lode_table_memory(const lode_table *table);

/* Forgets the keys and keeps the memory. */
LODE_API void lode_table_clear(lode_table *table);
LODE_API void lode_table_free(lode_table *table);

#endif
