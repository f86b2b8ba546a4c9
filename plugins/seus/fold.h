/* The graph that counting runs on. Without the edges that are too rare for any candidate, a
 * document falls into many small components, most of them copies. One of each is enough. */
#ifndef SEUS_FOLD_H
#define SEUS_FOLD_H

#include "summary.h"

/* Zero it to start. */
typedef struct folded {
    const lode_data *data; /* with the input's label numbers; the input itself if it did not fold */
    uint32_t *copies;      /* by vertex: the input vertices that it stands for; NULL for 1 each */
    lode_data *owned;

    /* Label l has the vertices by_label[label_start[l] .. label_start[l + 1]]. */
    uint32_t *label_start, *by_label;
    uint32_t *rank; /* by vertex: its place among those with its label */
} folded;

/* Keeps every instance of the patterns whose estimate reaches `threshold`, but single vertices. */
lode_status fold_data(folded *self, const lode_data *data, estimator *bounds, double threshold);
void folded_free(folded *self);

typedef struct label_texts {
    const char *const *vertices, *const *edges;
    uint32_t vertex_count, edge_count;
    bool directed;
} label_texts;

/* Starts an empty builder with a vertex for each vertex label, and two for each edge label. Data
 * keeps the label numbers of other data only if it uses all of its labels. */
lode_status use_every_label(lode_builder *builder, const label_texts *texts);

#endif
