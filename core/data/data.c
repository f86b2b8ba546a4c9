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

void lode_data_free(lode_data *data)
{
    data_store *store = (data_store *)data;
    if (!store)
        return;
    free(store->graph_start.at);
    free(store->graph_class.at);
    free(store->vertex_label.at);
    free(store->arc_start.at);
    free(store->arcs.at);
    free(store->probability.at);
    free(store->label_frequency);
    label_set_free(&store->vertex_labels);
    label_set_free(&store->edge_labels);
    label_set_free(&store->classes);
    id_list_free(&store->graph_ids);
    id_list_free(&store->vertex_ids);
    free(store);
}
