/* The graphs that hold every edge of a pattern: all that could hold the pattern. */
#ifndef LODE_SIEVE_H
#define LODE_SIEVE_H

#include <lode/edge_types.h>

typedef struct lode_sieve lode_sieve;

/* It belongs to the data, and threads can share it. The first call takes O(edges), and gives NULL
 * without memory. */
LODE_API const lode_sieve *lode_data_sieve(const lode_data *data);

/* Counts the graphs that have all of these edge types, as lode_edge_types_of() gives them. */
LODE_API uint32_t lode_sieve_count(const lode_sieve *sieve, const uint32_t *types, size_t count);

/* Replaces `graphs` with those that have every edge of the pattern, ascending. */
LODE_API lode_status lode_sieve_graphs(const lode_sieve *sieve, const lode_pattern *pattern,
                                       lode_ids *graphs);

#endif
