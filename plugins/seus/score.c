/* L-SEuS's score: vertices plus edges, times support. It stands for how much would be saved by
 * writing each instance as one vertex. */
#include "seus.h"

#include <math.h>

typedef struct size_support {
    double largest;
    bool support_can_grow;
} size_support;

double largest_size(const lode_run *run)
{
    const lode_data *data = lode_run_data(run);
    double edges = edge_cap(run), vertices = lode_run_goal(run)->max_vertices;
    /* Uncounted candidates need not fit in the data, but they always have a cap. */
    if (edges == LODE_NONE && vertices == LODE_NONE) {
        vertices = data->largest_graph;
        edges = 0;
        for (const uint32_t *at = data->graph_start; at < data->graph_start + data->graph_count;
             at++)
            edges =
                fmax(edges,
                     data->itemsets ? 0 : (data->arc_start[at[1]] - data->arc_start[at[0]]) / 2.0);
    }
    if (data->itemsets)
        return vertices;
    double between_two = data->edge_label_count * (data->directed ? 2.0 : 1.0);
    vertices = fmin(vertices, edges + 1);
    return vertices + fmin(edges, vertices * (vertices - 1) / 2 * between_two);
}

static lode_status open_score(void *memory, lode_run *run)
{
    size_support *self = memory;
    const lode_goal *goal = lode_run_goal(run);
    self->largest = largest_size(run);

    self->support_can_grow = goal->measure == LODE_MEASURE_INSTANCES;
    return LODE_OK;
}

static lode_status evaluate(void *self, lode_state *state)
{
    (void)self;
    state->score = size_of(&state->pattern) * state->support;
    return LODE_OK;
}

static double bound(void *memory, const lode_state *state)
{
    const size_support *self = memory;
    return self->support_can_grow && (state->support > 0 || !state->hidden)
               ? INFINITY
               : self->largest * state->support;
}

const lode_score size_support_score = {
    .base = {LODE_IS(lode_score, LODE_SCORE), .name = "size-support",
             .help = "vertices plus edges, times support", .needs = LODE_SUPPORT,
             .self_size = sizeof(size_support), .open = open_score},
    .evaluate = evaluate,
    .bound = bound,
};
