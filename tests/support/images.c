#include "images.h"

#include "test.h"

#include <stdlib.h>

enum { MOST = 64 };

typedef struct listing {
    const lode_data *data;
    const lode_pattern *pattern;
    bool *absent; /* by arc */
    uint32_t at[MOST];
    uint64_t images[MOST];
} listing;

static bool fits(const listing *l, uint32_t v)
{
    for (uint32_t e = 0; e < l->pattern->edge_count; e++) {
        lode_edge edge = l->pattern->edges[e];
        if ((edge.from > edge.to ? edge.from : edge.to) != v)
            continue;
        uint32_t arc = lode_arc_find(l->data, l->at[edge.from], l->at[edge.to], 2 * edge.label);
        if (arc == LODE_NONE || l->absent[arc])
            return false;
    }
    return l->data->vertex_label[l->at[v]] == l->pattern->labels[v];
}

static void list_from(listing *l, uint32_t v, uint64_t used)
{
    if (v == l->pattern->vertex_count) {
        for (uint32_t u = 0; u < v; u++)
            l->images[u] |= (uint64_t)1 << l->at[u];
        return;
    }
    for (uint32_t x = 0; x < l->data->vertex_count; x++) {
        l->at[v] = x;
        if (!(used >> x & 1) && fits(l, v))
            list_from(l, v + 1, used | (uint64_t)1 << x);
    }
}

static uint32_t support_here(listing *l)
{
    memset(l->images, 0, sizeof l->images);
    list_from(l, 0, 0);
    uint32_t least = MOST;
    for (uint32_t v = 0; v < l->pattern->vertex_count; v++) {
        uint32_t count = (uint32_t)__builtin_popcountll(l->images[v]);
        least = count < least ? count : least;
    }
    return least;
}

/* Branches on each uncertain edge, at the arc of its lesser end. */
static double expectation_from(listing *l, uint32_t from, uint32_t arc)
{
    const lode_data *data = l->data;
    if (arc == 2 * data->edge_count)
        return support_here(l);
    while (arc >= data->arc_start[from + 1])
        from++;
    lode_arc own = data->arcs[arc];
    double with = expectation_from(l, from, arc + 1);
    if (own.to < from || !data->probability || data->probability[arc] == 1 || with == 0)
        return with;
    uint32_t back = lode_arc_find(data, own.to, from, lode_kind_reverse(own.kind, data->directed));
    l->absent[arc] = l->absent[back] = true;
    double without = expectation_from(l, from, arc + 1);
    l->absent[arc] = l->absent[back] = false;
    return data->probability[arc] * with + (1 - data->probability[arc]) * without;
}

static double list(const lode_data *data, const lode_pattern *pattern, bool every_world)
{
    listing l = {data, pattern, calloc(2 * (size_t)data->edge_count + 1, sizeof(bool)), {0}, {0}};
    REQUIRE(l.absent && data->vertex_count <= MOST && pattern->vertex_count <= MOST);
    double answer = every_world ? expectation_from(&l, 0, 0) : support_here(&l);
    free(l.absent);
    return answer;
}

uint32_t listed_support(const lode_data *data, const lode_pattern *pattern)
{
    return (uint32_t)list(data, pattern, false);
}

double listed_expectation(const lode_data *data, const lode_pattern *pattern)
{
    return list(data, pattern, true);
}
