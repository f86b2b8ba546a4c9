/* Swaps in a graph of any size. A vertex can take a seat if it lies beside every piece that the
 * other seats fall into. Swaps are numbered by seat, then by vertex. */
#include "subgraph.h"

#include <stdlib.h>

static lode_status list_outsiders(site *at, const subgraph *it)
{
    const lode_data *data = at->data;
    size_t most = 1;
    for (uint32_t seat = 0; seat < at->seats; seat++)
        most += lode_vertex_degree(data, at->first_vertex + it->vertices[seat]);
    LODE_TRY(LODE_RESERVE(at->outsiders, most));
    at->outsiders.count = 0;
    for (uint32_t seat = 0; seat < at->seats; seat++) {
        uint32_t from = at->first_vertex + it->vertices[seat];
        for (uint32_t a = data->arc_start[from]; a < data->arc_start[from + 1]; a++) {
            uint32_t vertex = data->arcs[a].to - at->first_vertex;
            if (at->seat_of[vertex])
                continue;
            if (!at->outsider_of[vertex]) {
                at->outsiders.at[at->outsiders.count++] = (outsider){vertex, 0};
                at->outsider_of[vertex] = (uint32_t)at->outsiders.count;
            }
            at->outsiders.at[at->outsider_of[vertex] - 1].near |= seat_bit(seat);
        }
    }
    for (size_t i = 0; i < at->outsiders.count; i++)
        at->outsider_of[at->outsiders.at[i].vertex] = 0;
    return LODE_OK;
}

/* Moves those who can take the seat to the front, and counts them. */
static size_t gather_entrants(site *at, const subgraph *it, uint32_t seat)
{
    size_t count = at->outsiders.count;
    outsider *list = at->outsiders.at;
    for (seat_set rest = all_seats(at->seats) ^ seat_bit(seat); rest && count;) {
        seat_set piece = first_component(it->near, rest);
        rest ^= piece;
        size_t kept = 0;
        for (size_t i = 0; i < count; i++) {
            outsider each = list[i];
            list[i] = list[kept];
            list[kept] = each;
            kept += (each.near & piece) != 0;
        }
        count = kept;
    }
    return count;
}

lode_status swaps_count_plain(site *at, subgraph *it)
{
    LODE_TRY(list_outsiders(at, it));
    it->swaps_before[0] = 0;
    for (uint32_t seat = 0; seat < at->seats; seat++)
        it->swaps_before[seat + 1] = it->swaps_before[seat] + gather_entrants(at, it, seat);
    return LODE_OK;
}

lode_status swaps_pick_plain(site *at, const subgraph *it, uint32_t seat, uint64_t rank, swap *move)
{
    LODE_TRY(list_outsiders(at, it));
    outsider *list = at->outsiders.at;
    /* Quickselect. */
    for (size_t count = gather_entrants(at, it, seat);;) {
        uint32_t pivot = list[count / 2].vertex;
        size_t lower = 0;
        list[count / 2] = list[count - 1];
        count--;
        for (size_t i = 0; i < count; i++) {
            outsider each = list[i];
            list[i] = list[lower];
            list[lower] = each;
            lower += each.vertex < pivot;
        }
        if (lower == rank) {
            *move = (swap){seat, pivot};
            return LODE_OK;
        }
        if (lower < rank) {
            list += lower;
            count -= lower;
            rank -= lower + 1;
        } else {
            count = lower;
        }
    }
}
