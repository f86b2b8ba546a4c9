/* A pattern as a core with trees hanging from it, and the count of its loose mappings.
 *
 * A mapping is loose if it keeps apart neighbours, the listed vertices of the core, the children of
 * one vertex, and each vertex from its grandparent. Others may fall together. That leaves the
 * branches independent, and likewise the core's last vertices, which are summed over. */
#ifndef SEUS_LAYOUT_H
#define SEUS_LAYOUT_H

#include "fold.h"

typedef struct layout_vertex {
    uint32_t label;
    uint32_t parent;          /* LODE_NONE in the core */
    uint32_t first_arc, arcs; /* sorted as in the data */
    bool summed;              /* in the core, after all of its neighbours there */
} layout_vertex;

/* The vertices are renumbered: the core comes first, and each later one has an earlier neighbour.
 * Zero it to start. */
typedef struct layout {
    uint32_t count, core, arc_count;
    layout_vertex *vertices;
    lode_arc *arcs;
} layout;

/* The core is what lies on and between cycles, or a tree's centre; with `whole` it is everything,
 * and loose mappings are the true ones. */
lode_status layout_make(layout *self, const lode_pattern *pattern, const folded *input, bool whole);
void layout_free(layout *self);

/* Whether every loose mapping keeps the two apart. `earlier` is below `later`. */
bool layout_separates(const layout *self, uint32_t earlier, uint32_t later);

/* Arcs that lie side by side in one vertex's list and lead to the same vertex. */
typedef struct bundle {
    const lode_arc *at;
    uint32_t count;
} bundle;

static inline bundle bundle_at(const lode_arc *first, const lode_arc *end)
{
    bundle found = {first, 1};
    while (first + found.count < end && first[found.count].to == first->to)
        found.count++;
    return found;
}

/* Empty if the two are not neighbours. */
bundle layout_bundle(const layout *self, uint32_t from, uint32_t to);

/* Counts the loose mappings modulo `prime`. Gives LODE_DONE if that takes more than `steps` beyond
 * the passes over the data, and LODE_STOPPED if the run stops. */
lode_status count_loose(const layout *shape, const folded *input, const lode_run *run,
                        uint64_t prime, uint64_t steps, uint64_t *count);

#endif
