#include "index.h"

#include <lode/work.h>

#include <stdlib.h>

static int rarest_first(const void *left, const void *right)
{
    const lode_edge_type *a = *(const lode_edge_type *const *)left;
    const lode_edge_type *b = *(const lode_edge_type *const *)right;
    if (a->edge_count != b->edge_count)
        return a->edge_count < b->edge_count ? -1 : 1;
    return (a > b) - (a < b);
}

/* Sets the first arc type of each edge type, or LODE_NONE where it is not frequent. */
static lode_status rank_types(graph_index *index, uint32_t min_support, uint32_t *first_type)
{
    const lode_edge_types *edges = index->edges;
    bool directed = index->data->directed;
    const lode_edge_type **ranked = calloc(edges->count + (size_t)1, sizeof(lode_edge_type *));
    index->types = calloc(2 * (size_t)edges->count + 1, sizeof *index->types);
    index->types_by_label = calloc(2 * (size_t)edges->count + 1, sizeof(uint32_t));
    if (!ranked || !index->types || !index->types_by_label) {
        free(ranked);
        return LODE_NO_MEMORY;
    }
    uint32_t count = 0;
    for (uint32_t t = 0; t < edges->count; t++) {
        first_type[t] = LODE_NONE;
        if (edges->at[t].support >= min_support)
            ranked[count++] = &edges->at[t];
    }
    qsort(ranked, count, sizeof(lode_edge_type *), rarest_first);
    for (uint32_t rank = 0; rank < count; rank++) {
        const lode_edge_type *edge = ranked[rank];
        uint32_t type = first_type[edge - edges->at] = 2 * rank;
        bool is_symmetric = !directed && edge->from_label == edge->to_label;
        index->types[type] = (arc_type){edge->from_label, edge->to_label, edge->label * 2,
                                        type + !is_symmetric, .edge = edge};
        index->types[type + 1] =
            (arc_type){is_symmetric ? LODE_NONE : edge->to_label, edge->from_label,
                       edge->label * 2 + directed, type, .edge = edge};
    }
    index->type_count = 2 * count;
    free(ranked);
    return LODE_OK;
}

/* The database is indexed in slices of whole graphs, which threads share. */
typedef struct slicing {
    graph_index *index;
    size_t count;
    const uint32_t *first_type;
} slicing;

static slicing slices_of(graph_index *index, const lode_run *run)
{
    enum { LEAST_VERTICES = 2048, FOR_EACH_THREAD = 8 };
    size_t count = index->data->vertex_count / LEAST_VERTICES + 1;
    size_t most = (size_t)FOR_EACH_THREAD * lode_run_threads(run);
    return (slicing){index, .count = count < most ? count : most};
}

static uint32_t slice_start(const slicing *it, size_t slice)
{
    const lode_data *data = it->index->data;
    return data->graph_start[data->graph_count * slice / it->count];
}

typedef struct sighting {
    uint32_t vertex, doubled_in, leaf, leaf_on; /* where an arc type was last seen, plus 1 */
    uint32_t double_support;
} sighting;

/* Copies a vertex's arcs, but for those to a leaf that it chains behind a twin. */
static inline void copy_arcs_of(graph_index *index, uint32_t v, const uint32_t *first_type,
                                sighting *sightings)
{
    const lode_data *data = index->data;
    const uint32_t *start = data->arc_start;
    const uint32_t *of_arc = index->edges->of_arc;
    uint32_t label = data->vertex_label[v];
    uint32_t graph = index->graph_of[v] + 1;
    step *out = index->arcs + start[v];
    for (uint32_t a = start[v], end = start[v + 1]; a < end; a++) {
        lode_arc arc = data->arcs[a];
        uint32_t number = first_type[of_arc[a]];
        if (number == LODE_NONE)
            continue;
        number += (arc.kind & 1) | (index->types[number].from_label != label);
        const arc_type *type = &index->types[number];
        sighting *last = &sightings[number];
        bool doubles = (last->doubled_in != graph) & (last->vertex == v + 1);
        last->double_support += doubles;
        last->doubled_in = doubles ? graph : last->doubled_in;
        last->vertex = v + 1;
        uint32_t if_leaf = -(uint32_t)(start[arc.to + 1] - start[arc.to] == 1);
        *out++ = (step){(uint16_t)type->slot, (uint16_t)arc.to};
        if ((last->leaf_on & if_leaf) == v + 1) {
            index->next_twin[last->leaf - 1] = arc.to;
            out--;
        }
        last->leaf ^= (last->leaf ^ (arc.to + 1)) & if_leaf;
        last->leaf_on ^= (last->leaf_on ^ (v + 1)) & if_leaf;
    }
    index->degree[v] = (uint32_t)(out - index->arcs) - start[v];
}

static lode_status copy_arcs(void *context, size_t slice)
{
    const slicing *it = context;
    graph_index *index = it->index;
    sighting *sightings = calloc(index->type_count + (size_t)1, sizeof *sightings);
    if (!sightings)
        return LODE_NO_MEMORY;
    for (uint32_t v = slice_start(it, slice), end = slice_start(it, slice + 1); v < end; v++)
        copy_arcs_of(index, v, it->first_type, sightings);
    for (uint32_t t = 0; t < index->type_count; t++)
        if (sightings[t].double_support)
            __atomic_fetch_add(&index->types[t].double_support, sightings[t].double_support,
                               __ATOMIC_RELAXED);
    free(sightings);
    return LODE_OK;
}

static void list_types(graph_index *index)
{
    uint32_t *start = index->type_start;
    for (uint32_t t = 0; t < index->type_count; t++)
        if (index->types[t].from_label != LODE_NONE)
            start[index->types[t].from_label + 2]++;
    for (uint32_t label = 0; label < index->data->vertex_label_count; label++)
        start[label + 2] += start[label + 1];
    for (uint32_t t = 0; t < index->type_count; t++)
        if (index->types[t].from_label != LODE_NONE)
            index->types_by_label[start[index->types[t].from_label + 1]++] = t;
    for (uint32_t label = 0; label < index->data->vertex_label_count; label++)
        for (uint32_t i = start[label]; i < start[label + 1]; i++)
            index->types[index->types_by_label[i]].slot = i - start[label];
}

static void list_vertices(graph_index *index)
{
    const lode_data *data = index->data;
    uint32_t *start = index->label_start;
    for (uint32_t label = 0; label < data->vertex_label_count; label++)
        start[label + 2] = start[label + 1] + data->label_frequency[label];
    for (uint32_t g = 0; g < data->graph_count; g++) {
        for (uint32_t v = data->graph_start[g]; v < data->graph_start[g + 1]; v++) {
            uint32_t label = data->vertex_label[v];
            uint32_t *next = &index->vertices_by_label[start[label + 1]++];
            index->label_support[label] +=
                !index->label_support[label] || next[-1] < data->graph_start[g];
            *next = v;
            index->graph_of[v] = g;
        }
    }
}

/* Sets are half of the search's memory, so a few large graphs do not make them all wide. Larger
 * graphs have more than their share of embeddings, so each counts as its size squared. */
static uint32_t choose_set_words(const lode_data *data)
{
    if (data->largest_graph <= 64)
        return 1;
    double all = 0;
    double gained = 0;
    for (uint32_t g = 0; g < data->graph_count; g++) {
        double size = data->graph_start[g + 1] - data->graph_start[g];
        all += size * size;
        gained += size > 128 ? size * size : 0;
    }
    return gained > all / 8 ? 4 : 2;
}

/* One block for all the arrays, which then comes in huge pages. */
static lode_status make_arrays(graph_index *index)
{
    const lode_data *data = index->data;
    size_t labels = data->vertex_label_count + (size_t)2;
    size_t vertices = data->vertex_count + (size_t)1;
    const struct {
        uint32_t **array;
        size_t count;
    } parts[] = {{&index->type_start, labels},         {&index->label_start, labels},
                 {&index->label_support, labels},      {&index->degree, vertices},
                 {&index->graph_of, vertices},         {&index->next_twin, vertices},
                 {&index->vertices_by_label, vertices}};
    size_t words = data->arc_start[data->vertex_count] + (size_t)PACK_ARCS;
    size_t arc_words = words;
    for (size_t i = 0; i < sizeof parts / sizeof *parts; i++)
        words += parts[i].count;
    LODE_TRY(LODE_RESERVE(index->block, words));
    index->arcs = memset(index->block.at, 0, words * sizeof(uint32_t));
    uint32_t *next = index->block.at + arc_words;
    for (size_t i = 0; i < sizeof parts / sizeof *parts; next += parts[i++].count)
        *parts[i].array = next;
    return LODE_OK;
}

typedef uint16_t four_steps __attribute__((vector_size(16), aligned(4), may_alias));
typedef uint8_t four_places __attribute__((vector_size(8), may_alias));

static void pack_vertex(graph_index *index, uint32_t v)
{
    const step *arcs = index->arcs + index->data->arc_start[v];
    uint32_t count = index->degree[v];
    step leaf[PACK_ARCS] = {arcs[0]};
    if (index->next_twin[v]) {
        leaf[count++] = (step){(uint16_t)types_of_label(index, index->data->vertex_label[v]),
                               (uint16_t)index->next_twin[v]};
        arcs = leaf;
    }
    const four_steps is_end = {0, 1, 0, 1, 0, 1, 0, 1};
    four_steps place = {0, 0, 1, 1, 2, 2, 3, 3};
    four_steps excess = {0};
    for (size_t half = 0; half < 2; half++, place += 4) {
        four_steps near = ((const four_steps *)arcs)[half] - is_end * (uint16_t)v;
        near = (near & (four_steps)(place < (uint16_t)count)) + is_end * PACK_BIAS;
        excess |= (near | (near + (1 - is_end))) >> 8;
        ((four_places *)&index->packs[v])[half] = __builtin_convertvector(near, four_places);
    }
    uint64_t words[2];
    memcpy(words, &excess, sizeof words);
    if (words[0] | words[1] || count > PACK_ARCS || !sets_are_exact(index, v))
        index->packs[v].arcs[0].slot = UNPACKED;
}

static lode_status pack_slice(void *context, size_t slice)
{
    const slicing *it = context;
    for (uint32_t v = slice_start(it, slice), end = slice_start(it, slice + 1); v < end; v++)
        pack_vertex(it->index, v);
    return LODE_OK;
}

static lode_status list_neighbours(graph_index *index)
{
    const lode_data *data = index->data;
    size_t words = index->set_words;
    index->neighbours = calloc((data->vertex_count + (size_t)1) * words, sizeof(uint64_t));
    if (!index->neighbours)
        return LODE_NO_MEMORY;
    for (uint32_t v = 0; v < data->vertex_count; v++) {
        uint64_t *set = index->neighbours + v * words;
        bool fits = sets_are_exact(index, v);
        for (uint32_t a = data->arc_start[v]; a < data->arc_start[v + 1]; a++) {
            fits &= !set_may_have(index, set, data->arcs[a].to);
            set_add(index, set, data->arcs[a].to);
        }
        if (!fits)
            set_add(index, set, v);
    }
    return LODE_OK;
}

static lode_status fill_packs(slicing *slices, const lode_run *run)
{
    graph_index *index = slices->index;
    LODE_TRY(lode_share(run, slices->count, pack_slice, slices));
    for (unsigned mask = 0; mask < 256; mask++)
        for (unsigned lane = PACK_ARCS; lane-- > 0;)
            if (mask >> lane & 1)
                index->packing[mask] = index->packing[mask] << 8 | lane;
    return lode_run_goal(run)->induced ? list_neighbours(index) : LODE_OK;
}

/* Its first page is touched now, since a thread that comes to it later would hold up the others. */
static lode_status make_packs(graph_index *index)
{
    size_t size = (index->data->vertex_count + (size_t)2) * sizeof(arc_pack);
    LODE_TRY(LODE_RESERVE(index->pack_block, size));
    index->pack_block.count = size;
    char *block = index->pack_block.at;
    index->packs = (arc_pack *)(block + -(uintptr_t)block % sizeof(arc_pack));
    index->packs[0] = (arc_pack){0};
    return LODE_OK;
}

/* Two halves that do not need each other. */
static lode_status lay_ground(void *context, size_t half)
{
    graph_index *index = context;
    if (half == 0) {
        index->edges = lode_data_edge_types(index->data);
        return index->edges ? LODE_OK : LODE_NO_MEMORY;
    }
    index->set_words = choose_set_words(index->data);
    LODE_TRY(make_arrays(index));
    list_vertices(index);
    return index->for_kernels ? make_packs(index) : LODE_OK;
}

lode_status index_build(graph_index *index, const lode_run *run, bool for_kernels)
{
    index->data = lode_run_data(run);
    index->for_kernels = for_kernels;
    slicing slices = slices_of(index, run);
    LODE_TRY(lode_share(run, 2, lay_ground, index));
    uint32_t *first_type = calloc(index->edges->count + (size_t)1, sizeof(uint32_t));
    uint32_t min_support = lode_least_count(lode_threshold(run));
    lode_status status = first_type ? rank_types(index, min_support, first_type) : LODE_NO_MEMORY;
    if (status == LODE_OK) {
        list_types(index);
        slices.first_type = first_type;
        status = lode_share(run, slices.count, copy_arcs, &slices);
    }
    free(first_type);
    return status == LODE_OK && for_kernels ? fill_packs(&slices, run) : status;
}

void index_free(graph_index *index)
{
    free(index->types);
    free(index->types_by_label);
    free(index->block.at);
    free(index->pack_block.at);
    free(index->neighbours);
}
