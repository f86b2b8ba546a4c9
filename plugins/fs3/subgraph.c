#include "subgraph.h"

seat_set first_component(const seat_set *near, seat_set among)
{
    seat_set reached = among & -among;
    for (seat_set open = reached; open;) {
        seat_set fresh = near[__builtin_ctzll(open)] & among & ~reached;
        open = (open & (open - 1)) | fresh;
        reached |= fresh;
    }
    return reached;
}

void subgraph_mark(site *at, const subgraph *it, bool on)
{
    for (uint32_t seat = 0; seat < at->seats; seat++)
        at->seat_of[it->vertices[seat]] = on ? (uint8_t)(seat + 1) : 0;
}

lode_status subgraph_seat(const site *at, subgraph *it, uint32_t seat, uint32_t vertex)
{
    const lode_data *data = at->data;
    uint32_t first = at->first_vertex;
    const lode_arc *arc = data->arcs + data->arc_start[first + vertex];
    const lode_arc *end = data->arcs + data->arc_start[first + vertex + 1];
    LODE_TRY(LODE_RESERVE(it->edges, it->edges.count + (size_t)(end - arc) + 1));
    lode_edge *start = it->edges.at + it->edges.count;
    lode_edge *out = start;
    for (const uint8_t *seat_of = at->seat_of; arc < end; arc++) {
        uint32_t other = seat_of[arc->to - first];
        *out = (lode_edge){seat, other - 1, arc->kind};
        out += other != 0;
    }
    seat_set near = 0;
    for (lode_edge *edge = start; edge < out; edge++) {
        near |= seat_bit(edge->to);
        it->near[edge->to] |= seat_bit(seat);
        if (edge->label & 1)
            *edge = (lode_edge){edge->to, seat, edge->label};
        edge->label = lode_kind_label(edge->label);
    }
    it->edges.count = (size_t)(out - it->edges.at);
    it->near[seat] = near;
    it->vertices[seat] = vertex;
    it->labels[seat] = data->vertex_label[first + vertex];
    at->seat_of[vertex] = (uint8_t)(seat + 1);
    return LODE_OK;
}

static lode_status copy_without(const site *at, const subgraph *from, uint32_t seat, subgraph *to)
{
    LODE_TRY(LODE_RESERVE(to->edges, from->edges.count + 1));
    seat_set others = seat < MOST_SEATS ? ~seat_bit(seat) : UINT64_MAX;
    for (uint32_t i = 0; i < at->seats; i += 8) {
        memcpy(to->vertices + i, from->vertices + i, 8 * sizeof *to->vertices);
        memcpy(to->labels + i, from->labels + i, 8 * sizeof *to->labels);
        for (uint32_t j = 0; j < 8; j++)
            to->near[i + j] = from->near[i + j] & others;
    }
    lode_edge *out = to->edges.at;
    for (const lode_edge *edge = from->edges.at, *end = edge + from->edges.count; edge < end;
         edge++) {
        *out = *edge;
        out += (edge->from != seat) & (edge->to != seat);
    }
    to->edges.count = (size_t)(out - to->edges.at);
    if (at->induced)
        return LODE_OK;
    LODE_TRY(LODE_RESERVE(to->kept, from->edges.count + 1));
    for (size_t e = 0, count = 0; e < from->edges.count; e++) {
        to->kept.at[count] = from->kept.at[e];
        count += (from->edges.at[e].from != seat) & (from->edges.at[e].to != seat);
    }
    return LODE_OK;
}

lode_status subgraph_copy(const site *at, const subgraph *from, subgraph *to)
{
    memcpy(to->swaps_before, from->swaps_before, (at->seats + 1) * sizeof *to->swaps_before);
    memcpy(to->entrants, from->entrants, sizeof to->entrants);
    return copy_without(at, from, LODE_NONE, to);
}

lode_status subgraph_swap(site *at, const subgraph *from, swap move, subgraph *to,
                          size_t *first_new)
{
    LODE_TRY(copy_without(at, from, move.seat, to));
    *first_new = to->edges.count;
    at->seat_of[from->vertices[move.seat]] = 0;
    return subgraph_seat(at, to, move.seat, move.vertex);
}

lode_status subgraph_keep_some(subgraph *it, size_t first, lode_rng *rng)
{
    LODE_TRY(LODE_RESERVE(it->kept, it->edges.count + 1));
    for (bool any = first == it->edges.count; !any;)
        for (size_t e = first; e < it->edges.count; e++)
            any |= it->kept.at[e] = lode_rng_next(rng) >> 63;
    return LODE_OK;
}

bool subgraph_holds_together(const site *at, const subgraph *it)
{
    seat_set near[MOST_SEATS];
    memset(near, 0, at->seats * sizeof *near);
    for (size_t e = 0; e < it->edges.count; e++) {
        lode_edge edge = it->edges.at[e];
        near[edge.from] |= (seat_set)it->kept.at[e] << edge.to;
        near[edge.to] |= (seat_set)it->kept.at[e] << edge.from;
    }
    return first_component(near, all_seats(at->seats)) == all_seats(at->seats);
}
