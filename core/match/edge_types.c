#include "../data/store.h"

#include <stdatomic.h>
#include <stdlib.h>

enum { SPREAD = 4, LEAST_RECENT = 256, MOST_RECENT = 1 << 16 };

struct type_index {
    lode_edge_types view; /* first, so that it leads to the rest */
    lode_edge_type *at;
    uint32_t count;
    size_t capacity;
    uint32_t *of_arc, *graph_lists;
    bool directed;
    uint32_t mask, *slots;
    uint32_t vertex_labels, edge_labels, *by_labels;
};

static inline lode_edge_type make_type(uint32_t from, uint32_t to, uint32_t label, bool swap)
{
    uint32_t change = (from ^ to) & -(uint32_t)swap;
    return (lode_edge_type){.from_label = from ^ change, .to_label = to ^ change, .label = label};
}

/* The slot that holds the type's number, or LODE_NONE where it belongs. */
static inline uint32_t *probe(const type_index *types, lode_edge_type wanted)
{
    uint64_t hash = wanted.from_label * 0x9e3779b97f4a7c15U +
                    wanted.to_label * 0xc2b2ae3d27d4eb4fU + wanted.label * 0x165667b19e3779f9U;
    for (uint32_t i = (uint32_t)((hash ^ hash >> 29) * 0xbf58476d1ce4e5b9U >> 32);; i++) {
        uint32_t *slot = &types->slots[i & types->mask];
        if (*slot == LODE_NONE)
            return slot;
        const lode_edge_type *type = &types->at[*slot];
        if (((type->from_label ^ wanted.from_label) | (type->to_label ^ wanted.to_label) |
             (type->label ^ wanted.label)) == 0)
            return slot;
    }
}

/* The table is kept sparse while it is small, so that a lookup rarely takes a second probe. */
static lode_status index_types(type_index *types, size_t capacity)
{
    size_t slots = 64;
    while (slots < 2 * capacity || (slots < 16 * capacity && slots < 16384))
        slots *= 2;
    free(types->slots);
    types->slots = slots <= UINT32_MAX ? malloc(slots * sizeof *types->slots) : NULL;
    if (!types->slots)
        return LODE_NO_MEMORY;
    memset(types->slots, 0xff, slots * sizeof *types->slots);
    types->mask = (uint32_t)slots - 1;
    for (uint32_t t = 0; t < types->count; t++)
        *probe(types, types->at[t]) = t;
    return LODE_OK;
}

static lode_status make_room(type_index *types)
{
    LODE_TRY(lode_grow(&types->at, &types->capacity, types->count + 1, sizeof *types->at));
    return index_types(types, types->capacity);
}

static lode_status number_type(type_index *types, lode_edge_type type, uint32_t *number)
{
    if (types->count == types->capacity)
        LODE_TRY(make_room(types));
    uint32_t *slot = probe(types, type);
    if (*slot == LODE_NONE) {
        *slot = types->count++;
        types->at[*slot] = type;
        types->at[*slot].support = *slot; /* its first number, until they are sorted */
    }
    *number = *slot;
    return LODE_OK;
}

/* Sets each arc's entry to the label of the vertex that has it, so that a pass over the arcs needs
 * no loop for each vertex, whose end cannot be predicted. */
static void spread_labels(uint32_t *of_arc, const lode_data *data)
{
    const uint32_t *start = data->arc_start;
    for (uint32_t v = 0, count = data->vertex_count; v < count; v++) {
        uint32_t label = data->vertex_label[v];
        const uint32_t copies[SPREAD] = {label, label, label, label};
        size_t a = start[v];
        do
            memcpy(of_arc + a, copies, sizeof copies);
        while ((a += SPREAD) < start[v + 1]);
    }
}

/* An arc as one end sees it, and its type. */
typedef struct recent {
    uint64_t labels;
    uint32_t kind, number;
} recent;

/* Odd, so that multiplying by it loses no low bits. */
static size_t label_stride(const lode_data *data)
{
    return data->vertex_label_count | 1;
}

/* With room for every pair of labels and every kind, no two of them share a place. */
static size_t choose_cache_size(const lode_data *data)
{
    double stride = (double)label_stride(data);
    double cases = 2 * stride * stride * data->edge_label_count;
    size_t size = LEAST_RECENT;
    while (size < MOST_RECENT && (double)size < cases && size < data->edge_count / 4)
        size *= 2;
    return size;
}

static lode_status collect_types(type_index *types, const lode_data *data, recent *cache,
                                 size_t cache_size)
{
    uint32_t *of_arc = types->of_arc;
    const uint32_t *labels = data->vertex_label;
    const lode_arc *arcs = data->arcs;
    LODE_TRY(make_room(types));
    spread_labels(of_arc, data);
    memset(cache, 0xff, cache_size * sizeof *cache);
    size_t stride = label_stride(data);
    for (size_t a = 0, count = data->arc_start[data->vertex_count]; a < count; a++) {
        uint32_t from = of_arc[a];
        uint32_t to = labels[arcs[a].to];
        uint32_t kind = arcs[a].kind;
        uint64_t both = (uint64_t)from << 32 | to;
        recent *seen = &cache[((kind * stride + from) * stride + to) & (cache_size - 1)];
        if (seen->labels != both || seen->kind != kind) {
            *seen = (recent){both, kind, 0};
            bool swap = data->directed ? kind & 1 : from > to;
            LODE_TRY(number_type(types, make_type(from, to, lode_kind_label(kind), swap),
                                 &seen->number));
        }
        of_arc[a] = seen->number;
        types->at[seen->number].edge_count++;
    }
    return LODE_OK;
}

static int by_labels(const void *left, const void *right)
{
    const lode_edge_type *a = left;
    const lode_edge_type *b = right;
    if (a->from_label != b->from_label)
        return a->from_label < b->from_label ? -1 : 1;
    if (a->to_label != b->to_label)
        return a->to_label < b->to_label ? -1 : 1;
    return (a->label > b->label) - (a->label < b->label);
}

/* Where a type's list of graphs is being written. */
typedef struct filling {
    uint32_t type, last_graph;
    uint32_t *next;
} filling;

/* Renumbers the arcs' types on the way. A list has one place to spare, for a graph that repeats. */
static void list_graphs(type_index *types, const lode_data *data, filling *lists)
{
    uint32_t *of_arc = types->of_arc;
    for (uint32_t g = 0, a = 0; g < data->graph_count; g++) {
        for (uint32_t end = data->arc_start[data->graph_start[g + 1]]; a < end; a++) {
            filling *list = &lists[of_arc[a]];
            of_arc[a] = list->type;
            /* NOLINTNEXTLINE(clang-analyzer-core.NullDereference): every type has a list */
            *list->next = g;
            list->next += list->last_graph != g;
            list->last_graph = g;
        }
    }
}

static uint32_t most_graphs(const lode_edge_type *type, const lode_data *data)
{
    return type->edge_count < data->graph_count ? type->edge_count : data->graph_count;
}

static lode_status sort_types(type_index *types, const lode_data *data)
{
    size_t places = 1;
    for (uint32_t t = 0; t < types->count; t++) {
        types->at[t].edge_count /= 2;
        places += most_graphs(&types->at[t], data) + 1;
    }
    uint32_t *next = types->graph_lists = calloc(places, sizeof *next);
    filling *lists = next ? calloc(types->count + (size_t)1, sizeof *lists) : NULL;
    if (!lists)
        return LODE_NO_MEMORY;
    qsort(types->at, types->count, sizeof *types->at, by_labels);
    for (uint32_t t = 0; t < types->count; t++) {
        lists[types->at[t].support] = (filling){t, LODE_NONE, next};
        types->at[t].graphs = next;
        next += most_graphs(&types->at[t], data) + 1;
    }
    list_graphs(types, data, lists);
    for (lode_edge_type *type = types->at; type < types->at + types->count; type++)
        type->support = (uint32_t)(lists[type->support].next - type->graphs);
    free(lists);
    return index_types(types, types->count);
}

/* With few labels, a lookup needs no hashing. */
static lode_status tabulate(type_index *types, const lode_data *data)
{
    enum { MOST_CELLS = 1 << 18 };
    size_t n = types->vertex_labels = data->vertex_label_count;
    size_t m = types->edge_labels = data->edge_label_count;
    if (n > MOST_CELLS || n * n * m > MOST_CELLS || m > MOST_CELLS)
        return LODE_OK;
    types->by_labels = malloc((n * n * m + 1) * sizeof(uint32_t));
    if (!types->by_labels)
        return LODE_NO_MEMORY;
    memset(types->by_labels, 0xff, n * n * m * sizeof(uint32_t));
    for (uint32_t t = 0; t < types->count; t++) {
        const lode_edge_type *type = &types->at[t];
        types->by_labels[(type->from_label * n + type->to_label) * m + type->label] = t;
        if (!types->directed)
            types->by_labels[(type->to_label * n + type->from_label) * m + type->label] = t;
    }
    return LODE_OK;
}

static lode_status build(type_index *types, const lode_data *data)
{
    size_t arc_count = data->arc_start[data->vertex_count];
    types->directed = data->directed;
    LODE_TRY(lode_grow(&types->of_arc, &(size_t){0}, arc_count + SPREAD, sizeof *types->of_arc));
    size_t cache_size = choose_cache_size(data);
    recent *cache = malloc(cache_size * sizeof *cache);
    lode_status status = cache ? collect_types(types, data, cache, cache_size) : LODE_NO_MEMORY;
    free(cache);
    LODE_TRY(status);
    LODE_TRY(sort_types(types, data));
    types->view = (lode_edge_types){types->at, types->count, types->of_arc};
    return tabulate(types, data);
}

void type_index_free(type_index *types)
{
    if (!types)
        return;
    free(types->at);
    free(types->of_arc);
    free(types->by_labels);
    free(types->slots);
    free(types->graph_lists);
    free(types);
}

const lode_edge_types *lode_data_edge_types(const lode_data *data)
{
    data_store *store = (data_store *)data;
    type_index *kept = store->edge_types;
    if (kept)
        return &kept->view;
    type_index *made = calloc(1, sizeof *made);
    if (made && build(made, data) == LODE_OK &&
        atomic_compare_exchange_strong(&store->edge_types, &kept, made))
        return &made->view;
    type_index_free(made);
    return kept ? &kept->view : NULL;
}

void lode_edge_types_of(const lode_edge_types *view, const lode_pattern *pattern,
                        uint32_t *restrict found)
{
    const type_index *types = (const type_index *)view;
    if (types->by_labels) {
        const uint32_t *labels = pattern->labels;
        for (const lode_edge *edge = pattern->edges, *end = edge + pattern->edge_count; edge < end;
             edge++)
            *found++ =
                types->by_labels[(labels[edge->from] * types->vertex_labels + labels[edge->to]) *
                                     types->edge_labels +
                                 edge->label];
        return;
    }
    for (uint32_t e = 0; e < pattern->edge_count; e++) {
        lode_edge edge = pattern->edges[e];
        uint32_t from = pattern->labels[edge.from];
        uint32_t to = pattern->labels[edge.to];
        found[e] = *probe(types, make_type(from, to, edge.label, !types->directed & (from > to)));
    }
}
