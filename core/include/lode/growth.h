/* Every pattern one step larger than a given one, with the graphs that hold it, from one pass over
 * the given pattern's mappings. A step is an edge, or under mine.induced a vertex with its edges.
 */
#ifndef LODE_GROWTH_H
#define LODE_GROWTH_H

#include <lode/run.h>

/* Scratch memory for one thread. It keeps to the run's mine.induced and size caps. */
typedef struct lode_growth lode_growth;

LODE_API lode_growth *lode_growth_new(const lode_run *run);
LODE_API void lode_growth_free(lode_growth *growth);

typedef struct lode_growth_query {
    const lode_pattern *pattern; /* connected, and not empty */
    const uint32_t *graphs;      /* to look in, ascending; NULL for all */
    uint32_t graph_count;
    uint32_t min_support;
    bool first_only; /* stop at the first extension with that support; its graphs are not kept */
    uint64_t reserved[2];
} lode_growth_query;

/* Gives how many extensions have the support. Those that a symmetry of the pattern makes
 * isomorphic are all listed, each with all its graphs. */
LODE_API lode_status lode_growth_search(lode_growth *growth, const lode_growth_query *query,
                                        uint32_t *count);

/* One of them: the given pattern, then the step. `graphs` lasts until the next search. */
LODE_API lode_status lode_growth_get(const lode_growth *growth, uint32_t index, lode_draft *pattern,
                                     const uint32_t **graphs, uint32_t *graph_count);

/* True only if the extension has, in turn, one with the support. The search has mostly seen two
 * steps that fit together, so this spares most searches for that. False says nothing. */
LODE_API bool lode_growth_goes_on(const lode_growth *growth, uint32_t index);

/* For a caller that has every mapping at hand: begin, add them graph by graph until one gives
 * LODE_DONE, and end. Only the number of the query's graphs is read. */
LODE_API lode_status lode_growth_begin(lode_growth *growth, const lode_growth_query *query);
LODE_API lode_status lode_growth_add(lode_growth *growth, uint32_t graph, const uint32_t *vertices);
LODE_API lode_status lode_growth_end(lode_growth *growth, uint32_t *count);

#endif
