/* Renumbers labels, sorts arcs and merges repeats, all in place. */
#include "store.h"

#include <stdlib.h>

enum { SHORT_LIST = 24 };

typedef struct keyed_arc {
    uint64_t key;
    double probability;
} keyed_arc;

typedef LODE_ARRAY(keyed_arc) keyed_arcs;

static uint64_t key_of(lode_arc arc)
{
    return (uint64_t)arc.to << 32 | arc.kind;
}

static int compare_keys(const void *left, const void *right)
{
    uint64_t a = ((const keyed_arc *)left)->key;
    uint64_t b = ((const keyed_arc *)right)->key;
    return (a > b) - (a < b);
}

static inline void sort_by_insertion(lode_arc *arcs, double *probability, uint32_t count)
{
    for (uint32_t i = 1; i < count; i++) {
        lode_arc arc = arcs[i];
        double own = probability ? probability[i] : 1;
        uint32_t j = i;
        for (; j && key_of(arcs[j - 1]) > key_of(arc); j--) {
            arcs[j] = arcs[j - 1];
            if (probability)
                probability[j] = probability[j - 1];
        }
        arcs[j] = arc;
        if (probability)
            probability[j] = own;
    }
}

static lode_status sort_arcs(data_store *store, uint32_t first, uint32_t count, keyed_arcs *scratch)
{
    lode_arc *arcs = store->arcs.at + first;
    double *probability = store->probability.at ? store->probability.at + first : NULL;
    if (count <= SHORT_LIST) {
        sort_by_insertion(arcs, probability, count);
        return LODE_OK;
    }
    LODE_TRY(LODE_RESERVE(*scratch, count));
    for (uint32_t i = 0; i < count; i++)
        scratch->at[i] = (keyed_arc){key_of(arcs[i]), probability ? probability[i] : 1};
    qsort(scratch->at, count, sizeof *scratch->at, compare_keys);
    for (uint32_t i = 0; i < count; i++) {
        arcs[i] = (lode_arc){(uint32_t)(scratch->at[i].key >> 32), (uint32_t)scratch->at[i].key};
        if (probability)
            probability[i] = scratch->at[i].probability;
    }
    return LODE_OK;
}

/* Gives the arcs their final kinds, and tells whether they lead to ever higher vertices. */
static bool relabel_arcs(data_store *store, uint32_t first, uint32_t end)
{
    const uint32_t *number = store->edge_labels.number.at;
    uint32_t head = store->data.directed;
    bool rising = true;
    int64_t last = -1;
    for (lode_arc *arc = store->arcs.at + first; arc < store->arcs.at + end; arc++) {
        arc->kind = 2 * number[lode_kind_label(arc->kind)] + (arc->kind & head);
        rising &= arc->to > last;
        last = arc->to;
    }
    return rising;
}

static lode_status refuse_probabilities(lode_builder *builder, uint32_t vertex, uint32_t arc,
                                        double other)
{
    const lode_data *data = &builder->store->data;
    lode_id_text rooms[3];
    uint32_t graph = graph_of_vertex(data->graph_start, data->graph_count, vertex);
    return builder_refuse(builder,
                          "the edge between %.40s and %.40s in graph %.40s has two probabilities, "
                          "%g and %g; keep one, or set input.directed=on if they are opposite arcs",
                          lode_vertex_id(data, vertex, &rooms[0]),
                          lode_vertex_id(data, builder->store->arcs.at[arc].to, &rooms[1]),
                          lode_graph_id(data, graph, &rooms[2]), other,
                          builder->store->probability.at[arc]);
}

/* Moves the sorted arcs of a vertex down to `*kept`, without their repeats. */
static lode_status keep_arcs(lode_builder *builder, uint32_t vertex, uint32_t first, uint32_t end,
                             uint32_t *kept)
{
    lode_arc *arcs = builder->store->arcs.at;
    double *probability = builder->store->probability.at;
    for (uint32_t a = first; a < end; a++) {
        if (a > first && arcs[*kept - 1].to == arcs[a].to) {
            if (arcs[*kept - 1].kind == arcs[a].kind) {
                if (probability && probability[*kept - 1] != probability[a])
                    return refuse_probabilities(builder, vertex, a, probability[*kept - 1]);
                builder->dropped.repeats += arcs[a].to > vertex;
                continue;
            }
            builder->store->data.simple = false;
        }
        if (probability)
            probability[*kept] = probability[a];
        arcs[(*kept)++] = arcs[a];
    }
    return LODE_OK;
}

static lode_status settle_arcs(lode_builder *builder, keyed_arcs *scratch)
{
    data_store *store = builder->store;
    uint32_t *start = store->arc_start.at;
    uint32_t vertex_count = (uint32_t)store->vertex_label.count;
    start[vertex_count] = (uint32_t)store->arcs.count;
    uint32_t kept = 0;
    for (uint32_t v = 0; v < vertex_count; v++) {
        uint32_t first = start[v];
        uint32_t end = start[v + 1];
        start[v] = kept;
        bool rising = relabel_arcs(store, first, end);
        if (!rising)
            LODE_TRY(sort_arcs(store, first, end - first, scratch));
        if (rising && kept == first)
            kept = end;
        else
            LODE_TRY(keep_arcs(builder, v, first, end, &kept));
    }
    start[vertex_count] = kept;
    store->data.edge_count = kept / 2;
    return LODE_OK;
}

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
    keyed_arcs scratch = {0};
    lode_status status = settle_arcs(builder, &scratch);
    free(scratch.at);
    return status;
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
