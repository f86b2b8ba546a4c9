/* Random patterns. Each call replaces the draft. */
#ifndef KIT_SHAPES_H
#define KIT_SHAPES_H

#include <lode/pattern.h>
#include <lode/rng.h>

typedef struct shape_recipe {
    uint32_t vertices, edges; /* edges that would repeat are left out */
    uint32_t vertex_labels, edge_labels;
    bool directed;
    bool connected; /* a spanning tree comes first, besides `edges` */
} shape_recipe;

lode_status make_random(lode_draft *draft, shape_recipe recipe, lode_rng *rng);

/* `tours` random tours through all vertices, with no edge used twice. There must be room. */
lode_status make_regular(lode_draft *draft, uint32_t vertices, uint32_t tours, bool directed,
                         lode_rng *rng);

/* The same pattern with its vertices and edges in another order. */
lode_status make_shuffled(lode_draft *draft, const lode_pattern *pattern, lode_rng *rng);

#endif
