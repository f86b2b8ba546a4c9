/* Collects graphs. Each becomes arcs when the next starts, while it is still in the cache. */
#include "store.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

lode_builder *lode_builder_new(void)
{
    lode_builder *builder = calloc(1, sizeof *builder);
    if (!builder)
        return NULL;
    builder->store = calloc(1, sizeof *builder->store);
    if (builder->store)
        return builder;
    free(builder);
    return NULL;
}

void lode_builder_free(lode_builder *builder)
{
    if (!builder)
        return;
    lode_data_free((lode_data *)builder->store);
    free(builder->edges.at);
    free(builder->probability.at);
    free(builder);
}

void lode_builder_set_directed(lode_builder *builder, bool directed)
{
    builder->store->data.directed = directed;
}

void lode_builder_set_itemsets(lode_builder *builder)
{
    builder->store->data.itemsets = true;
}

const lode_dropped *lode_builder_dropped(const lode_builder *builder)
{
    return &builder->dropped;
}

const char *lode_builder_problem(const lode_builder *builder)
{
    return builder->problem[0] ? builder->problem : NULL;
}

static lode_status remember(lode_builder *builder, lode_status status)
{
    if (status != LODE_OK && builder->status == LODE_OK)
        builder->status = status;
    return status;
}

lode_status builder_refuse(lode_builder *builder, const char *format, ...)
{
    if (builder->status == LODE_OK) {
        va_list arguments;
        va_start(arguments, format);
        (void)vsnprintf(builder->problem, sizeof builder->problem, format, arguments);
        va_end(arguments);
    }
    return remember(builder, LODE_BAD_INPUT);
}

static lode_status refuse_count(lode_builder *builder, const char *things)
{
    return builder_refuse(builder, "more than %u %s, which is the limit", LODE_MAX_COUNT, things);
}

/* Edges that came before the first uncertain one are certain. */
static inline lode_status pad_with_ones(probability_list *list, size_t count)
{
    LODE_TRY(LODE_RESERVE(*list, count + 1));
    while (list->count < count)
        list->at[list->count++] = 1;
    return LODE_OK;
}

/* In a large graph, each edge touches memory that is not in the cache; so ask for it early. */
enum { AHEAD = 16 };

static inline __attribute__((always_inline)) void prefetch_ends(const uint32_t *by_vertex,
                                                                lode_edge edge)
{
    __builtin_prefetch(by_vertex + edge.from, 1);
    __builtin_prefetch(by_vertex + edge.to, 1);
}

/* Sets end[v] to where the arcs of vertex v of the open graph will end. */
static lode_status count_arcs(lode_builder *builder, uint32_t *end, size_t vertex_count)
{
    memset(end, 0, vertex_count * sizeof *end);
    for (size_t e = 0; e < builder->edges.count; e++) {
        lode_edge edge = builder->edges.at[e];
        if (edge.from >= vertex_count || edge.to >= vertex_count)
            return builder_refuse(builder, "an edge joins vertices %u and %u of a graph with %zu",
                                  edge.from, edge.to, vertex_count);
        if (e + AHEAD < builder->edges.count)
            prefetch_ends(end, builder->edges.at[e + AHEAD]);
        end[edge.from]++;
        end[edge.to]++;
    }
    uint32_t sum = (uint32_t)builder->store->arcs.count;
    for (size_t v = 0; v < vertex_count; v++) {
        sum += end[v];
        end[v] = sum;
    }
    return LODE_OK;
}

lode_status builder_close_graph(lode_builder *builder)
{
    data_store *store = builder->store;
    uint32_t first = builder->first_vertex;
    size_t arc_count = store->arcs.count + 2 * builder->edges.count;
    LODE_TRY(LODE_RESERVE(store->arc_start, store->vertex_label.count + 1));
    LODE_TRY(LODE_RESERVE(store->arcs, arc_count + 1));
    if (builder->uncertain)
        LODE_TRY(pad_with_ones(&store->probability, arc_count));
    uint32_t *start = store->arc_start.at + first;
    LODE_TRY(count_arcs(builder, start, store->vertex_label.count - first));
    /* Filling backwards leaves each start in place, and the arcs in the order of the input. */
    for (size_t e = builder->edges.count; e--;) {
        lode_edge edge = builder->edges.at[e];
        if (e >= 2 * (size_t)AHEAD) {
            lode_edge soon = builder->edges.at[e - AHEAD];
            prefetch_ends(start, builder->edges.at[e - 2 * (size_t)AHEAD]);
            __builtin_prefetch(store->arcs.at + start[soon.from] - 1, 1);
            __builtin_prefetch(store->arcs.at + start[soon.to] - 1, 1);
        }
        uint32_t tail = --start[edge.from];
        uint32_t head = --start[edge.to];
        store->arcs.at[tail] = (lode_arc){first + edge.to, 2 * edge.label};
        store->arcs.at[head] = (lode_arc){first + edge.from, 2 * edge.label + 1};
        if (builder->uncertain)
            store->probability.at[tail] = store->probability.at[head] = builder->probability.at[e];
    }
    store->arcs.count = arc_count;
    builder->edges.count = builder->probability.count = 0;
    builder->first_vertex = (uint32_t)store->vertex_label.count;
    return LODE_OK;
}

/* Writes out the ids that were implicit. Positions start again at each of `starts`. */
static lode_status list_ids(id_list *list, size_t count, const lode_ids *starts)
{
    LODE_TRY(LODE_RESERVE(list->codes, count + 1));
    uint32_t first = 0;
    size_t next = 0;
    for (uint32_t owner = 0; owner < count; owner++) {
        while (next < starts->count && starts->at[next] <= owner)
            first = starts->at[next++];
        list->codes.at[owner] = list->base + owner - first;
    }
    list->codes.count = count;
    list->listed = true;
    return LODE_OK;
}

static inline lode_status add_id(id_list *list, uint32_t code, size_t owner, uint32_t position,
                                 const lode_ids *starts)
{
    if (!list->listed) {
        if (!owner)
            list->base = code;
        if (code == list->base + position && !(code & ID_IS_TEXT))
            return LODE_OK;
        LODE_TRY(list_ids(list, owner, starts));
    }
    return LODE_PUSH(list->codes, code);
}

static lode_status add_graph(lode_builder *builder, const char *id, const char *class_name)
{
    data_store *store = builder->store;
    size_t graph = store->graph_start.count;
    if (graph == LODE_MAX_COUNT)
        return refuse_count(builder, "graphs");
    if (graph)
        LODE_TRY(builder_close_graph(builder));
    uint32_t class_number = LODE_NONE;
    if (class_name) {
        LODE_TRY(label_set_add(&store->classes, class_name, strlen(class_name), &class_number));
        store->classes.number.at[class_number] = 1;
    }
    LODE_TRY(LODE_PUSH(store->graph_class, class_number));
    uint32_t code = 0;
    LODE_TRY(id_list_encode(&store->graph_ids, id, (uint32_t)graph, &code));
    LODE_TRY(add_id(&store->graph_ids, code, graph, (uint32_t)graph, &(lode_ids){0}));
    return LODE_PUSH(store->graph_start, builder->first_vertex);
}

lode_status lode_builder_graph(lode_builder *builder, const char *id, const char *class_name)
{
    LODE_TRY(builder->status);
    return remember(builder, add_graph(builder, id, class_name));
}

lode_status lode_builder_vertex_label(lode_builder *builder, const char *text, size_t size,
                                      uint32_t *label)
{
    LODE_TRY(builder->status);
    return remember(builder, label_set_add(&builder->store->vertex_labels, text, size, label));
}

lode_status lode_builder_edge_label(lode_builder *builder, const char *text, size_t size,
                                    uint32_t *label)
{
    LODE_TRY(builder->status);
    return remember(builder, label_set_add(&builder->store->edge_labels, text, size, label));
}

/* In the open graph. */
static uint32_t next_position(const lode_builder *builder)
{
    return (uint32_t)builder->store->vertex_label.count - builder->first_vertex;
}

/* Their ids count up from the first one's. */
static inline lode_status add_vertices(lode_builder *builder, const uint32_t *labels, size_t count,
                                       uint32_t id_code)
{
    data_store *store = builder->store;
    size_t first = store->vertex_label.count;
    if (count > LODE_MAX_COUNT - first)
        return refuse_count(builder, "vertices");
    if (!store->graph_start.count)
        LODE_TRY(add_graph(builder, NULL, NULL));
    LODE_TRY(LODE_RESERVE(store->vertex_label, first + count));
    for (size_t i = 0; i < count; i++) {
        if (labels[i] >= store->vertex_labels.number.count)
            return builder_refuse(builder, "no vertex label has the number %u", labels[i]);
        store->vertex_labels.number.at[labels[i]] = 1;
        store->vertex_label.at[first + i] = labels[i];
    }
    /* If the first id needs no listing, nor do the others. */
    for (uint32_t i = 0; i < count && (!i || store->vertex_ids.listed); i++)
        LODE_TRY(add_id(&store->vertex_ids, id_code + i, first + i, next_position(builder) + i,
                        &store->graph_start));
    store->vertex_label.count += count;
    return LODE_OK;
}

lode_status lode_builder_add_vertex(lode_builder *builder, uint32_t label, const char *id)
{
    LODE_TRY(builder->status);
    uint32_t code = 0;
    id_list *ids = &builder->store->vertex_ids;
    LODE_TRY(remember(builder, id_list_encode(ids, id, next_position(builder), &code)));
    return remember(builder, add_vertices(builder, &label, 1, code));
}

lode_status lode_builder_add_vertices(lode_builder *builder, const uint32_t *labels, size_t count,
                                      uint32_t first_id)
{
    LODE_TRY(builder->status);
    if (first_id + (uint64_t)count > ID_NUMBERS)
        return builder_refuse(builder, "%zu ids from %u on pass %u", count, first_id,
                              ID_NUMBERS - 1);
    return count ? remember(builder, add_vertices(builder, labels, count, first_id)) : LODE_OK;
}

static inline lode_status add_edge(lode_builder *builder, lode_edge edge, double probability)
{
    data_store *store = builder->store;
    if (!(probability >= 0 && probability <= 1))
        return builder_refuse(builder, "the probability %g lies outside [0, 1]", probability);
    if (edge.label >= store->edge_labels.number.count)
        return builder_refuse(builder, "no edge label has the number %u", edge.label);
    if (edge.from == edge.to || probability == 0) {
        ++*(edge.from == edge.to ? &builder->dropped.loops : &builder->dropped.impossible);
        return LODE_OK;
    }
    if (store->arcs.count / 2 + builder->edges.count == LODE_MAX_COUNT)
        return refuse_count(builder, "edges");
    builder->uncertain |= probability < 1;
    if (builder->uncertain) {
        LODE_TRY(pad_with_ones(&builder->probability, builder->edges.count));
        builder->probability.at[builder->probability.count++] = probability;
    }
    store->edge_labels.number.at[edge.label] = 1;
    return LODE_PUSH(builder->edges, edge);
}

lode_status lode_builder_add_edge(lode_builder *builder, uint32_t from, uint32_t to, uint32_t label,
                                  double probability)
{
    LODE_TRY(builder->status);
    return remember(builder, add_edge(builder, (lode_edge){from, to, label}, probability));
}

lode_status builder_add_edges(lode_builder *builder, const lode_edge *edges, size_t count)
{
    LODE_TRY(builder->status);
    for (size_t i = 0; i < count; i++)
        LODE_TRY(remember(builder, add_edge(builder, edges[i], 1)));
    return LODE_OK;
}

lode_status lode_builder_vertex(lode_builder *builder, const char *label)
{
    uint32_t number = 0;
    LODE_TRY(lode_builder_vertex_label(builder, label, strlen(label), &number));
    return lode_builder_add_vertex(builder, number, NULL);
}

lode_status lode_builder_edge(lode_builder *builder, uint32_t from, uint32_t to, const char *label)
{
    uint32_t number = 0;
    LODE_TRY(lode_builder_edge_label(builder, label, strlen(label), &number));
    return lode_builder_add_edge(builder, from, to, number, 1);
}
