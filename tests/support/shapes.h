/* Patterns for tests of identity: random ones, and families that are hard to tell apart. Each call
 * replaces the draft. */
#ifndef TESTS_SHAPES_H
#define TESTS_SHAPES_H

#include "../../plugins/kit/shapes.h"

#include <lode/data.h>

void shape_random(lode_draft *draft, shape_recipe recipe, lode_rng *rng);

/* The same pattern with its vertices and edges in another order. */
void shape_shuffle(lode_draft *draft, const lode_pattern *pattern, lode_rng *rng);

/* `cycles` random tours through all vertices, with no edge used twice. */
void shape_regular(lode_draft *draft, uint32_t vertices, uint32_t cycles, bool directed,
                   lode_rng *rng);

void shape_spider(lode_draft *draft, uint32_t legs, uint32_t length);
void shape_clique(lode_draft *draft, uint32_t vertices);
void shape_cube(lode_draft *draft, uint32_t dimensions);

/* A hub joined to every vertex of some rings: as many with three vertices as with four. */
void shape_rings(lode_draft *draft, uint32_t of_each);

/* A hub joined to copies of two strongly regular graphs that refinement cannot tell apart. */
void shape_tori(lode_draft *draft, uint32_t rooks, uint32_t shrikhandes);

/* The shape as an input of one graph. Its labels are numbered anew, without gaps. `chances` has one
 * probability for each edge, or is NULL. */
lode_data *shape_as_data(const lode_draft *draft, const double *chances);

#endif
