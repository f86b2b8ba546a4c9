/* The summary of a graph, and the bounds on support that it gives.
 *
 * Level 0 counts the vertices of each label, and the arcs of each type. Level 1 counts the vertices
 * with each star: a label and the multiset of the types of its arcs. */
#ifndef SEUS_SUMMARY_H
#define SEUS_SUMMARY_H

#include <lode/lode.h>

/* Arcs of one kind from one vertex label to another. As in the data, an edge is two arcs. */
typedef struct arc_type {
    uint32_t from, kind, to;
    uint32_t arcs;
    uint32_t most;         /* at one vertex */
    uint32_t first, stars; /* its part of `holders` */
} arc_type;

/* A star that has `arcs` arcs of some type. */
typedef struct holder {
    uint32_t star, arcs;
} holder;

/* Zero it to start. */
typedef struct summary {
    bool directed, simple; /* as in the data */
    /* A star is 32-bit words: its label, then kind, far label and count of each type, ascending. */
    lode_table stars;
    lode_ids star_vertices;

    /* Derived from the stars. */
    uint32_t label_count;
    uint32_t *label_vertices;
    uint32_t *type_start; /* label l has types type_start[l] .. type_start[l + 1] */
    LODE_ARRAY(arc_type) types;
    holder *holders; /* for each type, ascending by star */
} summary;

/* One pass over the data. */
lode_status summary_build(summary *self, const lode_data *data);

/* The same in two steps, for stars that were saved. */
lode_status summary_add_star(summary *self, const uint32_t *words, size_t count, uint32_t vertices);
lode_status summary_index(summary *self, uint32_t label_count);

void summary_free(summary *self);

static inline uint32_t star_word(const char *star, size_t index)
{
    uint32_t word = 0;
    memcpy(&word, star + index * sizeof word, sizeof word);
    return word;
}

/* The type, or NULL if the data has no such arc. */
const arc_type *summary_type(const summary *self, uint32_t from, uint32_t kind, uint32_t to);

typedef enum summary_level {
    LEVEL_0,
    LEVEL_1_OUT, /* outgoing arcs only, as in the paper */
    LEVEL_1
} summary_level;

/* One thread's scratch memory, and the stars that it has looked up. Set the first three fields. */
typedef struct estimator {
    const summary *summary;
    summary_level level;
    size_t budget; /* bytes */
    lode_ids star;
    lode_table known;
    lode_ids known_vertices;
} estimator;

/* An upper bound on the pattern's minimum-image support. */
lode_status estimate_support(estimator *self, const lode_pattern *pattern, uint32_t *bound);
void estimator_free(estimator *self);

#endif
