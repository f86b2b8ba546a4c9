/* What the two halves of the normal form share: refinement, and the search above it.
 *
 * A colouring gives each vertex the number of vertices in earlier cells, so a colouring with no
 * ties is a numbering. Hashes only ever split cells: a collision leaves a tie for the search, which
 * compares whole keys. */
#ifndef CORE_PATTERN_NORMAL_H
#define CORE_PATTERN_NORMAL_H

#include <lode/pattern.h>

/* Up to this many vertices, refinement needs no memory but the stack. */
enum { FEW_VERTICES = 32 };

/* A node on the way from the root of the search. */
typedef struct normal_level {
    uint64_t trace;      /* does not depend on the numbering; odd at a leaf */
    uint32_t cell;       /* the colour that its children split */
    uint32_t chosen;     /* the vertex singled out in the child being searched */
    uint64_t best_trace; /* the same two, on the way to the best leaf */
    uint32_t best_chosen;
    size_t symmetries_absorbed; /* how much of `symmetries` its orbits reflect */
} normal_level;

struct lode_labeller {
    const lode_pattern *pattern;
    uint32_t *place;  /* the best leaf */
    uint32_t *orbits; /* if not NULL, a union-find forest that takes every symmetry met */

    lode_ids scratch;            /* one for each vertex */
    LODE_ARRAY(uint16_t) hashes; /* two for each vertex */
    LODE_ARRAY(uint64_t) codes;  /* one for each vertex and two for each edge */

    LODE_ARRAY(normal_level) levels;
    lode_ids layers;     /* for each level a colouring, then its orbits as a union-find forest */
    lode_ids symmetries; /* each a count, then that many pairs of a vertex and its image */
    lode_buffer key, best_key;
    bool has_best;
    uint32_t resume; /* the search unwinds to this depth; else LODE_NONE */

    lode_draft part; /* for lode_normal_part() */
};

/* Both split cells until none splits, and give whether no ties are left. The first starts from the
 * labels. Past FEW_VERTICES they need room in `scratch`, `hashes` and `codes`. */
bool normal_first_colours(lode_labeller *labeller, uint32_t *colours);
bool normal_refine(lode_labeller *labeller, uint32_t *colours, uint64_t *hash);

/* Sets orbits[v] to the least vertex that the symmetries found on the way to the normal numbering
 * map v to. `orbits` needs room for twice the vertices. */
lode_status normal_orbits(lode_labeller *labeller, const lode_pattern *pattern, uint32_t *orbits);

#endif
