#include "terrain.h"
#include "subgraph.h"

#include <stdlib.h>

/* Breadth first, with the end of `starts` as the queue. */
static lode_status add_components(terrain *it, const lode_data *data, uint32_t seats, bool *seen,
                                  region *place)
{
    uint32_t first = data->graph_start[place->graph];
    uint32_t count = data->graph_start[place->graph + 1] - first;
    LODE_TRY(LODE_RESERVE(it->starts, it->starts.count + count + 1));
    memset(seen, 0, count * sizeof *seen);
    for (uint32_t root = 0; root < count; root++) {
        if (seen[root])
            continue;
        size_t end = it->starts.count;
        it->starts.at[end++] = root;
        seen[root] = true;
        for (size_t i = it->starts.count; i < end; i++) {
            uint32_t from = first + it->starts.at[i];
            for (uint32_t a = data->arc_start[from]; a < data->arc_start[from + 1]; a++) {
                uint32_t to = it->starts.at[end] = data->arcs[a].to - first;
                end += !seen[to];
                seen[to] = true;
            }
        }
        if (end - it->starts.count >= seats) {
            it->starts.count = end;
            place->components++;
        }
    }
    place->start_count = it->starts.count - place->starts;
    return LODE_OK;
}

static lode_status add_rows(terrain *it, const lode_data *data, region *place)
{
    uint32_t first = data->graph_start[place->graph];
    size_t count = data->graph_start[place->graph + 1] - first;
    if (count > (size_t)FAST_WORDS * 64)
        return LODE_OK;
    place->words = count <= 128 ? 2 : FAST_WORDS;
    place->rows = it->rows.count;
    LODE_TRY(LODE_RESERVE(it->rows, it->rows.count + count * place->words));
    it->rows.count += count * place->words;
    uint64_t *row = memset(it->rows.at + place->rows, 0, count * place->words * sizeof *row);
    for (uint32_t v = first; v < first + count; v++, row += place->words) {
        for (uint32_t a = data->arc_start[v]; a < data->arc_start[v + 1]; a++) {
            uint32_t to = data->arcs[a].to - first;
            row[to / 64] |= (uint64_t)1 << to % 64;
        }
    }
    return LODE_OK;
}

static lode_status add_graph(terrain *it, const lode_data *data, uint32_t seats, bool with_rows,
                             bool *seen, uint32_t graph)
{
    region place = {.graph = graph, .starts = it->starts.count};
    LODE_TRY(add_components(it, data, seats, seen, &place));
    if (!place.components)
        return LODE_OK;
    if (with_rows)
        LODE_TRY(add_rows(it, data, &place));
    return LODE_PUSH(it->regions, place);
}

lode_status terrain_build(terrain *it, const lode_data *data, uint32_t seats, bool with_rows)
{
    bool *seen = calloc(data->largest_graph + (size_t)1, sizeof *seen);
    if (!seen)
        return LODE_NO_MEMORY;
    lode_status status = LODE_OK;
    for (uint32_t graph = 0; graph < data->graph_count && status == LODE_OK; graph++)
        status = add_graph(it, data, seats, with_rows, seen, graph);
    free(seen);
    return status;
}

void terrain_free(terrain *it)
{
    free(it->regions.at);
    free(it->starts.at);
    free(it->rows.at);
}
