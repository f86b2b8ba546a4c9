/* A matcher places the pattern's vertices one step at a time, in an order planned once. */
#ifndef CORE_MATCHER_H
#define CORE_MATCHER_H

#include "signature.h"

#include <lode/match.h>

typedef struct match_step {
    uint64_t signature;
    uint32_t vertex, label, degree;
    uint32_t anchor, kind;        /* an earlier vertex, or LODE_NONE, and its arc to this one */
    uint32_t links, links_end;    /* this vertex's other arcs to earlier ones */
    uint32_t induced_arcs;        /* to earlier induced vertices; LODE_NONE if it is not induced */
    uint32_t twin, twins_to_come; /* twins can swap places, so they are placed in rising order */
} match_step;

/* Mappings that a search may leave out. */
enum {
    SKIP_PATTERN_TWINS = 1, /* those that cover the same subgraph by swapping twins */
    SKIP_INPUT_TWINS = 2    /* those that take a vertex while a twin before it is free */
};

struct lode_matcher {
    const lode_data *data;
    const lode_run *run;
    lode_draft pattern;
    lode_ids arc_start;
    LODE_ARRAY(lode_arc) arcs, links; /* `to` is a pattern vertex */
    LODE_ARRAY(match_step) steps;
    lode_ids image;             /* by pattern vertex */
    lode_ids placed;            /* by pattern vertex: its step */
    LODE_ARRAY(uint64_t) ranks; /* by pattern vertex: the highest is placed next; 0 once it is */

    /* By vertex, worked out when its graph is first searched, as `is_signed` tells by graph. */
    uint64_t *signatures;
    uint32_t *twin_gap; /* back to a vertex that it can swap places with, or 0 */
    bool *is_signed;
    LODE_ARRAY(uint64_t) wanted; /* by pattern vertex */

    uint8_t *marks; /* by vertex of the graph being searched */
    uint32_t first_vertex, end_vertex;
    uint32_t ticks;
    unsigned skips;
    lode_match_visitor visit;
    void *context;
};

/* Visits the mappings into one graph. A NULL `visit` gives LODE_DONE at the first. */
lode_status matcher_search(lode_matcher *matcher, uint32_t graph, unsigned skips,
                           lode_match_visitor visit, void *context);

#endif
