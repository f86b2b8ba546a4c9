/* States grown at random: where chains start, and how they jump between the components of a graph.
 *
 * A state grows along a random edge of its frontier each time. The chance of a state is a sum over
 * all the orders in which it could grow, so a jump is made between pairs of a state and an order:
 * the present state draws its order by growing again within its own edges. */
#include "subgraph.h"

#include <math.h>

static lode_status widen_frontier(site *at, uint32_t vertex)
{
    const lode_data *data = at->data;
    uint32_t from = at->first_vertex + vertex;
    for (uint32_t a = data->arc_start[from]; a < data->arc_start[from + 1]; a++)
        LODE_TRY(LODE_PUSH(at->frontier, data->arcs[a].to - at->first_vertex));
    return LODE_OK;
}

lode_status subgraph_grow(site *at, subgraph *it, uint32_t vertex, lode_rng *rng)
{
    at->frontier.count = it->edges.count = 0;
    for (uint32_t seat = 0; seat < at->seats; seat++) {
        /* Edges that have come to lie inside are dropped as they are met. */
        while (at->seat_of[vertex]) {
            uint32_t *chosen = &at->frontier.at[lode_rng_below(rng, at->frontier.count)];
            vertex = *chosen;
            *chosen = at->frontier.at[--at->frontier.count];
        }
        size_t first = it->edges.count;
        LODE_TRY(subgraph_seat(at, it, seat, vertex));
        if (!at->induced)
            LODE_TRY(subgraph_keep_some(it, first, rng));
        LODE_TRY(widen_frontier(at, vertex));
    }
    return LODE_OK;
}

/* The end of edge `e` that is not reached, if just one is; else LODE_NONE. */
static uint32_t leads_to(const subgraph *it, size_t e, seat_set reached)
{
    lode_edge edge = it->edges.at[e];
    bool has_from = reached & seat_bit(edge.from);
    bool has_to = reached & seat_bit(edge.to);
    return has_from == has_to ? LODE_NONE : has_from ? edge.to : edge.from;
}

static bool is_kept(const site *at, const subgraph *it, size_t e)
{
    return at->induced || it->kept.at[e];
}

static uint32_t draw_next(const site *at, const subgraph *it, seat_set reached, lode_rng *rng)
{
    uint32_t next = 0;
    for (size_t e = 0, seen = 0; e < it->edges.count; e++)
        if (is_kept(at, it, e) && leads_to(it, e, reached) != LODE_NONE &&
            lode_rng_below(rng, ++seen) == 0)
            next = leads_to(it, e, reached);
    return next;
}

double subgraph_weight(const site *at, const subgraph *it, lode_rng *rng)
{
    uint32_t seat = rng ? (uint32_t)lode_rng_below(rng, at->seats) : 0;
    double frontier = 0;
    double weight = 1;
    for (seat_set reached = seat_bit(seat); reached != all_seats(at->seats);
         reached |= seat_bit(seat)) {
        frontier += lode_vertex_degree(at->data, at->first_vertex + it->vertices[seat]);
        seat = rng ? draw_next(at, it, reached, rng) : seat + 1;
        double links = 0;
        double kept_links = 0;
        double kept_frontier = 0;
        for (size_t e = 0; e < it->edges.count; e++) {
            uint32_t to = leads_to(it, e, reached);
            links += to == seat;
            kept_links += to == seat && is_kept(at, it, e);
            kept_frontier += to != LODE_NONE && is_kept(at, it, e);
        }
        weight *= (kept_links / kept_frontier) / (links / frontier);
        if (!at->induced)
            weight *= exp2(links) - 1;
        frontier -= 2 * links;
    }
    return weight;
}
