/* The graphs that hold every edge of a pattern: all that could hold the pattern. */
#ifndef LODE_SIEVE_H
#define LODE_SIEVE_H

#include <lode/edge_types.h>

/* Read-only once made, so threads can share one. */
typedef struct lode_sieve lode_sieve;

/* `types` must outlive it. Gives NULL without memory. */
LODE_API lode_sieve *lode_sieve_new(const lode_edge_types *types, uint32_t graph_count);
LODE_API void lode_sieve_free(lode_sieve *sieve);

/* Counts the graphs that have all of these edge types, as lode_edge_types_of() gives them. */
LODE_API uint32_t lode_sieve_count(const lode_sieve *sieve, const uint32_t *types, size_t count);

/* Replaces `graphs` with those that have every edge of the pattern, ascending. */
LODE_API lode_status lode_sieve_graphs(const lode_sieve *sieve, const lode_pattern *pattern,
                                       lode_ids *graphs);

#endif
