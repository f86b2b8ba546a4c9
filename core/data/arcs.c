/* Gives the arcs their final kinds, sorts them and merges repeats, all in place. */
#include "../engine/run.h"
#include "store.h"

#include <stdatomic.h>
#include <stdlib.h>

enum { FEW = 4, COUNTED_LIST = 16, SHORT_LIST = 24, SLICE = 2048 /* vertices */ };

typedef struct keyed_arc {
    uint64_t key;
    double probability;
} keyed_arc;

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

typedef int32_t quad __attribute__((vector_size(16)));

/* An arc's place is the number of those that lead to lower vertices, which takes no branch to find.
 * It gives false, and moves nothing, if two lead to one vertex. */
static bool sort_by_counting(lode_arc *arcs, double *probability, uint32_t count)
{
    enum { QUADS = COUNTED_LIST / 4 };
    int32_t ends[COUNTED_LIST] = {0};
    lode_arc old[COUNTED_LIST];
    double old_probability[COUNTED_LIST];
    for (uint32_t i = 0; i < count; i++) {
        old[i] = arcs[i];
        old_probability[i] = probability ? probability[i] : 1;
        ends[i] = (int32_t)arcs[i].to;
    }
    quad all[QUADS];
    quad below[QUADS] = {0};
    memcpy(all, ends, sizeof all);
    for (uint32_t i = 0; i < count; i++)
#pragma GCC unroll 4
        for (int q = 0; q < QUADS; q++)
            below[q] -= all[q] > ends[i];
    uint32_t place[COUNTED_LIST];
    uint32_t sum = 0;
    memcpy(place, below, sizeof place);
    for (int i = 0; i < COUNTED_LIST; i++)
        sum += place[i];
    if (sum != count * (count - 1) / 2)
        return false;
    for (uint32_t i = 0; i < count; i++) {
        arcs[place[i]] = old[i];
        if (probability)
            probability[place[i]] = old_probability[i];
    }
    return true;
}

static lode_status sort_long_list(lode_arc *arcs, double *probability, uint32_t count)
{
    keyed_arc *keyed = malloc(count * sizeof *keyed);
    if (!keyed)
        return LODE_NO_MEMORY;
    for (uint32_t i = 0; i < count; i++)
        keyed[i] = (keyed_arc){key_of(arcs[i]), probability ? probability[i] : 1};
    qsort(keyed, count, sizeof *keyed, compare_keys);
    for (uint32_t i = 0; i < count; i++) {
        arcs[i] = (lode_arc){(uint32_t)(keyed[i].key >> 32), (uint32_t)keyed[i].key};
        if (probability)
            probability[i] = keyed[i].probability;
    }
    free(keyed);
    return LODE_OK;
}

typedef struct sorting {
    data_store *store;
    atomic_bool has_parallels; /* two arcs of one vertex lead to the same other */
} sorting;

static lode_status sort_arcs(sorting *it, uint32_t first, uint32_t count)
{
    lode_arc *arcs = it->store->arcs.at + first;
    double *probability = it->store->probability.at ? it->store->probability.at + first : NULL;
    if (count > FEW && count <= COUNTED_LIST && sort_by_counting(arcs, probability, count))
        return LODE_OK;
    if (count <= SHORT_LIST)
        sort_by_insertion(arcs, probability, count);
    else
        LODE_TRY(sort_long_list(arcs, probability, count));
    for (uint32_t i = 1; i < count && !it->has_parallels; i++)
        if (arcs[i].to == arcs[i - 1].to)
            it->has_parallels = true;
    return LODE_OK;
}

/* Sets falls[a] to how often the ends have failed to rise before arc a. That tells which vertices
 * need a sort without a loop for each, whose end cannot be predicted. */
static void relabel_arcs(const data_store *store, lode_arc *arcs, uint32_t count, uint32_t *falls)
{
    const uint32_t *number = store->edge_labels.number.at;
    uint32_t head = store->data.directed;
    falls[0] = 0;
    for (uint32_t a = 0, last = 0, sum = 0; a < count; last = arcs[a++].to) {
        arcs[a].kind = 2 * number[lode_kind_label(arcs[a].kind)] + (arcs[a].kind & head);
        falls[a + 1] = sum += arcs[a].to <= last;
    }
    falls[count + 1] = 0;
}

static lode_status sort_slice(void *context, size_t slice)
{
    sorting *it = context;
    const uint32_t *start = it->store->arc_start.at + slice * SLICE;
    size_t vertices = it->store->vertex_label.count - slice * SLICE;
    vertices = vertices < SLICE ? vertices : SLICE;
    uint32_t count = start[vertices] - start[0];
    uint32_t *falls = malloc((count + (size_t)2) * sizeof *falls);
    if (!falls)
        return LODE_NO_MEMORY;
    relabel_arcs(it->store, it->store->arcs.at + start[0], count, falls);
    lode_status status = LODE_OK;
    for (size_t v = 0; v < vertices && status == LODE_OK; v++) {
        uint32_t first = start[v] - start[0];
        uint32_t degree = start[v + 1] - start[v];
        if ((degree > 1) & (falls[first + 1] != falls[first + degree]))
            status = sort_arcs(it, start[v], degree);
    }
    free(falls);
    return status;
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

lode_status builder_settle_arcs(lode_builder *builder)
{
    data_store *store = builder->store;
    uint32_t *start = store->arc_start.at;
    uint32_t vertex_count = (uint32_t)store->vertex_label.count;
    start[vertex_count] = (uint32_t)store->arcs.count;
    sorting all = {.store = store};
    LODE_TRY(threads_share(builder->run ? builder->run->pool : NULL,
                           (vertex_count + (size_t)SLICE - 1) / SLICE, sort_slice, &all));
    if (all.has_parallels) {
        uint32_t kept = 0;
        for (uint32_t v = 0; v < vertex_count; v++) {
            uint32_t first = start[v];
            start[v] = kept;
            LODE_TRY(keep_arcs(builder, v, first, start[v + 1], &kept));
        }
        start[vertex_count] = kept;
    }
    store->data.edge_count = start[vertex_count] / 2;
    return LODE_OK;
}
