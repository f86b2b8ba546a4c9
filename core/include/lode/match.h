/* Subgraph matching: where does a connected pattern lie in the input? */
#ifndef LODE_MATCH_H
#define LODE_MATCH_H

#include <lode/run.h>

/* Scratch memory and one prepared pattern, for one thread. */
typedef struct lode_matcher lode_matcher;

/* `run` may be NULL; otherwise long searches give LODE_STOPPED when it stops. */
LODE_API lode_matcher *lode_matcher_new(const lode_data *data, const lode_run *run);
LODE_API void lode_matcher_free(lode_matcher *matcher);

/* Prepares a pattern, and keeps no pointer to it. Among its first `induced` vertices the input may
 * have no edge that the pattern lacks: 0 for plain matching, LODE_NONE for induced. */
LODE_API lode_status lode_matcher_set(lode_matcher *matcher, const lode_pattern *pattern,
                                      uint32_t induced);

LODE_API lode_status lode_match_exists(lode_matcher *matcher, uint32_t graph, bool *found);

/* Replaces `found` with those of `graphs` (NULL: all) that contain the pattern. It gives up, with
 * a shorter list, once fewer than `needed` can be reached. */
LODE_API lode_status lode_match_graphs(lode_matcher *matcher, const uint32_t *graphs,
                                       uint32_t count, uint32_t needed, lode_ids *found);

/* vertices[v] is the input vertex under pattern vertex v. Anything but LODE_OK ends the search
 * and is returned. */
typedef lode_status (*lode_match_visitor)(void *context, const uint32_t *vertices);

/* Visits every mapping into a graph, symmetric ones too. */
LODE_API lode_status lode_match_mappings(lode_matcher *matcher, uint32_t graph,
                                         lode_match_visitor visit, void *context);

/* Visits one mapping for each distinct subgraph. Memory grows with their number. */
LODE_API lode_status lode_match_occurrences(lode_matcher *matcher, uint32_t graph,
                                            lode_match_visitor visit, void *context);

#endif
