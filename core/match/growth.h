#ifndef CORE_GROWTH_H
#define CORE_GROWTH_H

#include <lode/growth.h>
#include <lode/match.h>

/* A step is written as words: the new vertex's label, then for each new edge the old vertex and
 * its arc's kind. An edge between old vertices is: LODE_NONE, from, kind, to; with from < to. */

typedef struct step_tally {
    uint32_t support, last_graph;
    uint32_t hit;   /* its last */
    uint32_t start; /* in `graphs` and `free_in`, after the end */
} step_tally;

typedef struct step_hit {
    uint32_t step, graph;
    uint64_t free_in; /* of the graph's first mappings, those where no other step is in its way */
} step_hit;

/* Remembers what an arc at a pattern vertex comes to, which saves hashing its words. */
typedef struct shortcut {
    uint32_t from, kind, target; /* a label, or the complement of a pattern vertex */
    uint32_t search, step;       /* LODE_NONE for an edge of the pattern, or a hopeless step */
} shortcut;

enum { SHORTCUT_BITS = 10 };

struct lode_growth {
    const lode_run *run;
    const lode_data *data;
    const lode_goal *goal;
    lode_matcher *matcher, *prober;
    lode_draft pattern, larger;
    lode_growth_query query;
    bool may_add_vertex;
    uint32_t edge_room;

    lode_table steps;
    LODE_ARRAY(step_tally) tallies;
    LODE_ARRAY(step_hit) hits;
    lode_ids frequent, graphs;
    LODE_ARRAY(uint64_t) free_in;
    uint32_t graph, graphs_begun, best, mappings;

    uint32_t *place; /* by vertex of the graph: the pattern vertex on it plus 1, or 0 */
    lode_ids degree; /* by pattern vertex */
    lode_ids words;
    lode_table arc_types;
    uint32_t search;
    shortcut shortcuts[1 << SHORTCUT_BITS];
};

/* Notes that the step in `words` can be taken in the current graph. LODE_DONE ends the search. */
lode_status growth_note(lode_growth *g, const uint32_t *words, size_t count);

/* Sets `draft` to the pattern after a step. */
lode_status growth_apply(const lode_growth *g, const void *words, size_t count, lode_draft *draft);

bool growth_has_edge(const lode_growth *g, uint32_t from, uint32_t to, uint32_t kind);

/* Finds the current graph's steps by testing each that might be, where mappings are too many. */
lode_status growth_probe(lode_growth *g);

#endif
