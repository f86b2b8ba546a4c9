#include "store.h"

#include <stdlib.h>

uint32_t graph_of_vertex(const uint32_t *graph_start, uint32_t graph_count, uint32_t vertex)
{
    uint32_t low = 0;
    for (uint32_t high = graph_count; high - low > 1;) {
        uint32_t middle = low + (high - low) / 2;
        if (graph_start[middle] <= vertex)
            low = middle;
        else
            high = middle;
    }
    return low;
}

const char *lode_graph_id(const lode_data *data, uint32_t graph, lode_id_text *room)
{
    return id_list_text(&((const data_store *)data)->graph_ids, graph, graph, room);
}

const char *lode_vertex_id(const lode_data *data, uint32_t vertex, lode_id_text *room)
{
    uint32_t graph = graph_of_vertex(data->graph_start, data->graph_count, vertex);
    return id_list_text(&((const data_store *)data)->vertex_ids, vertex,
                        vertex - data->graph_start[graph], room);
}

const lode_figures *lode_graph_figures(const lode_data *data, uint32_t graph)
{
    static const lode_figures none;
    const data_store *store = (const data_store *)data;
    return graph < store->figures.count ? &store->figures.at[graph] : &none;
}

lode_status lode_draft_of_graph(lode_draft *draft, const lode_data *data, uint32_t graph)
{
    uint32_t first = data->graph_start[graph];
    draft->labels.count = draft->edges.count = 0;
    draft->directed = data->directed;
    for (uint32_t v = first; v < data->graph_start[graph + 1]; v++) {
        LODE_TRY(LODE_PUSH(draft->labels, data->vertex_label[v]));
        for (uint32_t a = data->arc_start[v]; a < data->arc_start[v + 1]; a++) {
            lode_arc arc = data->arcs[a];
            lode_edge edge = {v - first, arc.to - first, lode_kind_label(arc.kind)};
            if (lode_arc_leads(data, v, arc))
                LODE_TRY(LODE_PUSH(draft->edges, edge));
        }
    }
    return LODE_OK;
}

void lode_data_free(lode_data *data)
{
    data_store *store = (data_store *)data;
    if (!store)
        return;
    sieve_free(store->sieve);
    type_index_free(store->edge_types);
    free(store->graph_start.at);
    free(store->graph_class.at);
    free(store->vertex_label.at);
    free(store->arc_start.at);
    free(store->arcs.at);
    free(store->probability.at);
    free(store->label_frequency);
    free(store->figures.at);
    label_set_free(&store->vertex_labels);
    label_set_free(&store->edge_labels);
    label_set_free(&store->classes);
    id_list_free(&store->graph_ids);
    id_list_free(&store->vertex_ids);
    free(store);
}
