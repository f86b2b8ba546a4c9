/* A matcher places the pattern's vertices one step at a time, in an order planned once. */
#ifndef CORE_MATCHER_H
#define CORE_MATCHER_H

#include <lode/match.h>

typedef struct match_step {
    uint32_t vertex, label, degree;
    uint32_t anchor, kind;        /* an earlier vertex, or LODE_NONE, and its arc to this one */
    uint32_t links, links_end;    /* this vertex's other arcs to earlier ones */
    uint32_t induced_arcs;        /* to earlier induced vertices; LODE_NONE if it is not induced */
    uint32_t twin, twins_to_come; /* twins can swap places, so they are placed in rising order */
} match_step;

struct lode_matcher {
    const lode_data *data;
    const lode_run *run;
    lode_draft pattern;
    lode_ids arc_start;
    LODE_ARRAY(lode_arc) arcs, links; /* `to` is a pattern vertex */
    LODE_ARRAY(match_step) steps;
    lode_ids image;         /* by pattern vertex */
    lode_ids placed, reach; /* while planning: its step, and its arcs to placed vertices */

    uint8_t *marks; /* by vertex of the graph being searched */
    uint32_t first_vertex, end_vertex;
    uint32_t ticks;
    bool break_symmetry;
    lode_match_visitor visit;
    void *context;
};

/* Visits the mappings into one graph; with `break_symmetry`, one of each set that differs only
 * by swapping twins. A NULL `visit` gives LODE_DONE at the first. */
lode_status matcher_search(lode_matcher *matcher, uint32_t graph, bool break_symmetry,
                           lode_match_visitor visit, void *context);

#endif
