/* Renumbers labels, settles the vertices and publishes the data. */
#include "store.h"

#include <stdlib.h>

static int compare_items(const void *left, const void *right)
{
    uint32_t a = *(const uint32_t *)left;
    uint32_t b = *(const uint32_t *)right;
    return (a > b) - (a < b);
}

static void sort_items(uint32_t *items, uint32_t count)
{
    for (uint32_t i = 1; i < count; i++) {
        if (items[i - 1] > items[i]) {
            qsort(items, count, sizeof *items, compare_items);
            return;
        }
    }
}

static void settle_items(lode_builder *builder)
{
    data_store *store = builder->store;
    uint32_t *items = store->vertex_label.at;
    uint32_t *start = store->graph_start.at;
    uint32_t kept = 0;
    for (uint32_t g = 0; g < store->data.graph_count; g++) {
        uint32_t first = start[g];
        sort_items(items + first, start[g + 1] - first);
        start[g] = kept;
        for (uint32_t i = first; i < start[g + 1]; i++)
            if (i == first || items[i] != items[kept - 1])
                items[kept++] = items[i];
    }
    start[store->data.graph_count] = kept;
    builder->dropped.repeats += store->vertex_label.count - kept;
    store->vertex_label.count = kept;
    id_list_free(&store->vertex_ids);
    store->vertex_ids = (id_list){0};
}

static lode_status settle_vertices(lode_builder *builder)
{
    data_store *store = builder->store;
    LODE_TRY(LODE_RESERVE(store->vertex_label, 1));
    uint32_t *labels = store->vertex_label.at;
    for (size_t v = 0; v < store->vertex_label.count; v++)
        labels[v] = store->vertex_labels.number.at[labels[v]];
    if (store->data.itemsets)
        settle_items(builder);
    store->label_frequency = calloc(store->vertex_labels.count + 1, sizeof(uint32_t));
    if (!store->label_frequency)
        return LODE_NO_MEMORY;
    for (size_t v = 0; v < store->vertex_label.count; v++)
        store->label_frequency[labels[v]]++;
    return LODE_OK;
}

static void publish(data_store *store)
{
    lode_data *data = &store->data;
    for (uint32_t g = 0; g < data->graph_count; g++) {
        uint32_t size = data->graph_start[g + 1] - data->graph_start[g];
        if (size > data->largest_graph)
            data->largest_graph = size;
        if (store->graph_class.at[g] != LODE_NONE)
            store->graph_class.at[g] = store->classes.number.at[store->graph_class.at[g]];
    }
    data->vertex_count = (uint32_t)store->vertex_label.count;
    data->vertex_label_count = store->vertex_labels.count;
    data->edge_label_count = store->edge_labels.count;
    data->class_count = store->classes.count;
    data->vertex_label = store->vertex_label.at;
    data->arc_start = store->arc_start.at;
    data->arcs = store->arcs.at;
    data->probability = store->probability.at;
    data->graph_class = data->class_count ? store->graph_class.at : NULL;
    data->label_frequency = store->label_frequency;
    data->vertex_label_text = store->vertex_labels.text;
    data->edge_label_text = store->edge_labels.text;
    data->class_text = store->classes.text;
}

static lode_status finish(lode_builder *builder)
{
    data_store *store = builder->store;
    LODE_TRY(builder_close_graph(builder));
    if (store->data.itemsets && store->arcs.count)
        return builder_refuse(builder, "transactions have no edges");
    free(builder->edges.at);
    free(builder->probability.at);
    builder->edges.at = NULL;
    builder->probability.at = NULL;
    store->data.graph_count = (uint32_t)store->graph_start.count;
    LODE_TRY(LODE_PUSH(store->graph_start, builder->first_vertex));
    store->data.graph_start = store->graph_start.at;
    store->data.simple = true;
    LODE_TRY(label_set_order(&store->vertex_labels));
    LODE_TRY(label_set_order(&store->edge_labels));
    LODE_TRY(label_set_order(&store->classes));
    LODE_TRY(settle_vertices(builder));
    return builder_settle_arcs(builder);
}

lode_status lode_builder_finish(lode_builder *builder, lode_data **data)
{
    *data = NULL;
    LODE_TRY(builder->status);
    builder->status = finish(builder);
    LODE_TRY(builder->status);
    publish(builder->store);
    *data = &builder->store->data;
    builder->store = NULL;
    builder->status = LODE_FAILED;
    return LODE_OK;
}
