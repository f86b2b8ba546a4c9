/* Lays out what counting in worlds needs, and hands out the worlds: a block at a time, or once a
 * block has proved too hard, a slice. */
#include "image_worlds.h"

#include <stdlib.h>

/* Steps that a block may take, for each arc between possible nodes in a world. That is about as
 * long as it takes to lay out each of its worlds alone. */
enum { PATIENCE = 64, LEAST_PATIENCE = 1024 };

void image_worlds_free(image_worlds *worlds)
{
    if (!worlds)
        return;
    free(worlds->edge_of_arc);
    free(worlds->edges.at);
    free(worlds->edge_at.at);
    free(worlds->frames.at);
    free(worlds->weights.at);
    free(worlds->outline.vertices.at);
    free(worlds->outline.vertex_of.at);
    free(worlds->outline.arc_start.at);
    free(worlds->outline.edge_of.at);
    free(worlds->outline.arcs.at);
    free(worlds->peels.at);
    image_apart_free(worlds->apart);
    free(worlds->arena);
    free(worlds);
}

static uint32_t lesser_arc(const lode_data *data, uint32_t from, uint32_t to, uint32_t kind)
{
    return from < to ? lode_arc_find(data, from, to, kind)
                     : lode_arc_find(data, to, from, lode_kind_reverse(kind, data->directed));
}

static uint32_t number_edge(const lode_data *data, image_worlds *worlds, uint32_t from, uint32_t to,
                            uint32_t kind)
{
    uint32_t arc = lesser_arc(data, from, to, kind);
    if (!worlds->edge_of_arc[arc]) {
        double probability = data->probability ? data->probability[arc] : 1;
        uint64_t chance = probability < 1 ? (uint64_t)(probability * 0x1p64) : UINT64_MAX;
        worlds->edges.at[worlds->edges.count++] = (world_edge){lode_mix(arc + 1), chance, arc};
        worlds->edge_of_arc[arc] = (uint32_t)worlds->edges.count;
    }
    return worlds->edge_of_arc[arc] - 1;
}

/* Gives how many arcs a world has between live nodes, on average. */
static double number_edges(lode_image_counter *counter)
{
    double arcs = 0;
    image_worlds *worlds = counter->worlds;
    const image_node *nodes = counter->nodes.at;
    for (size_t e = 0; e < worlds->edges.count; e++)
        worlds->edge_of_arc[worlds->edges.at[e].arc] = 0;
    worlds->edges.count = 0;
    for (uint32_t link = 0; link < counter->links.count; link++) {
        const image_orbit *orbit = &counter->orbits.at[counter->links.at[link].from];
        for (uint32_t node = orbit->first_node; node < orbit->end_node; node++) {
            const image_row *row = image_row_at(counter, link, node);
            for (uint32_t i = row->start; i < row->end && nodes[node].verdict != IMAGE_DEAD; i++) {
                uint32_t edge = worlds->edge_at.at[i] =
                    number_edge(counter->data, worlds, nodes[node].vertex,
                                nodes[counter->targets.at[i]].vertex, counter->links.at[link].kind);
                arcs += (double)(worlds->edges.at[edge].chance >> 32) * 0x1p-32;
            }
        }
    }
    return arcs;
}

static int by_number(const void *left, const void *right)
{
    uint32_t a = *(const uint32_t *)left;
    uint32_t b = *(const uint32_t *)right;
    return (a > b) - (a < b);
}

/* Leaves one more than each vertex's new number in its mark. */
static void number_vertices(lode_image_counter *counter, image_outline *outline)
{
    const image_node *nodes = counter->nodes.at;
    for (size_t node = 0; node < counter->nodes.count; node++)
        if (nodes[node].verdict != IMAGE_DEAD && !counter->marks[nodes[node].vertex]++)
            outline->vertices.at[outline->vertices.count++] = nodes[node].vertex;
    qsort(outline->vertices.at, outline->vertices.count, sizeof(uint32_t), by_number);
    for (uint32_t v = 0; v < outline->vertices.count; v++)
        counter->marks[outline->vertices.at[v]] = v + 1;
    for (size_t node = 0; node < counter->nodes.count; node++)
        outline->vertex_of.at[node] = counter->marks[nodes[node].vertex] - 1;
}

static void list_arcs(const lode_image_counter *counter, image_outline *outline)
{
    const lode_data *data = counter->data;
    uint32_t end = 0;
    for (uint32_t v = 0; v < outline->vertices.count; v++) {
        uint32_t from = outline->vertices.at[v];
        outline->arc_start.at[v] = end;
        for (uint32_t a = data->arc_start[from]; a < data->arc_start[from + 1]; a++) {
            lode_arc arc = data->arcs[a];
            uint32_t edge =
                counter->marks[arc.to]
                    ? counter->worlds->edge_of_arc[lesser_arc(data, from, arc.to, arc.kind)]
                    : 0;
            if (!edge)
                continue;
            outline->arcs.at[end] = (lode_arc){counter->marks[arc.to] - 1, arc.kind};
            outline->edge_of.at[end++] = edge - 1;
        }
    }
    outline->arcs.count = outline->arc_start.at[outline->vertices.count] = end;
}

static lode_status draw_outline(lode_image_counter *counter)
{
    image_worlds *worlds = counter->worlds;
    image_outline *outline = &worlds->outline;
    if (outline->vertices.count)
        return LODE_OK;
    LODE_TRY(LODE_RESERVE(outline->vertices, counter->nodes.count));
    LODE_TRY(LODE_RESERVE(outline->vertex_of, counter->nodes.count));
    LODE_TRY(LODE_RESERVE(outline->arc_start, counter->nodes.count + 1));
    LODE_TRY(LODE_RESERVE(outline->edge_of, 2 * worlds->edges.count));
    LODE_TRY(LODE_RESERVE(outline->arcs, 2 * worlds->edges.count));
    number_vertices(counter, outline);
    list_arcs(counter, outline);
    for (size_t v = 0; v < outline->vertices.count; v++)
        counter->marks[outline->vertices.at[v]] = 0;
    return LODE_OK;
}

/* A vertex survives a peel if it has two edges to those that survived the one before. One on a
 * cycle survives all, of which as many as the pattern has vertices are counted. */
static void count_peels(const lode_image_counter *counter)
{
    image_worlds *worlds = counter->worlds;
    uint32_t *peels = memset(counter->scratch.at, 0, counter->size * sizeof *peels);
    uint32_t most = 0;
    for (bool goes_on = true; goes_on && most < counter->size; most += goes_on) {
        goes_on = false;
        for (uint32_t v = 0; v < counter->size; v++) {
            uint32_t edges = 0;
            for (uint32_t a = counter->arc_start.at[v]; a < counter->arc_start.at[v + 1]; a++)
                edges += peels[counter->arcs.at[a].to] >= most;
            peels[v] += edges > 1;
            goes_on |= edges > 1;
        }
    }
    for (size_t o = 0; o < counter->orbits.count; o++)
        worlds->peels.at[o] = peels[counter->orbits.at[o].vertex];
    worlds->most_peels = most > 1 ? most : 0;
}

static lode_status share_out_arena(image_worlds *worlds, size_t nodes, size_t size)
{
    size_t wanted =
        worlds->edges.count + 2 * (nodes + worlds->outline.vertices.count) + (size + 4) * size;
    if (wanted > worlds->arena_size) {
        free(worlds->arena);
        worlds->arena = aligned_alloc(sizeof(lanes), 2 * wanted * sizeof(lanes));
        worlds->arena_size = worlds->arena ? 2 * wanted : 0;
        if (!worlds->arena)
            return LODE_NO_MEMORY;
    }
    worlds->present = worlds->arena;
    worlds->possible = worlds->present + worlds->edges.count;
    worlds->found = worlds->possible + nodes;
    worlds->inner = worlds->found + nodes;
    worlds->open = worlds->inner + 2 * worlds->outline.vertices.count;
    worlds->won = worlds->open + size;
    worlds->tried = worlds->won + size;
    worlds->at_least = worlds->tried + size;
    worlds->blame = worlds->at_least + size;
    return LODE_OK;
}

static lode_status prepare(lode_image_counter *counter)
{
    if (!counter->worlds)
        counter->worlds = calloc(1, sizeof *counter->worlds);
    image_worlds *worlds = counter->worlds;
    if (worlds && !worlds->edge_of_arc)
        worlds->edge_of_arc = calloc(2 * (size_t)counter->data->edge_count + 1, sizeof(uint32_t));
    if (!worlds || !worlds->edge_of_arc)
        return LODE_NO_MEMORY;
    LODE_TRY(LODE_RESERVE(worlds->edges, counter->targets.count));
    LODE_TRY(LODE_RESERVE(worlds->edge_at, counter->targets.count));
    LODE_TRY(LODE_RESERVE(worlds->frames, counter->size));
    LODE_TRY(LODE_RESERVE(worlds->weights, counter->size));
    LODE_TRY(LODE_RESERVE(worlds->peels, counter->size));
    worlds->sampled = worlds->outline.vertices.count = 0;
    for (uint32_t orbit = 0; orbit < counter->orbits.count; orbit++)
        LODE_TRY(image_plan(counter, orbit));
    image_tidy_rows(counter);
    worlds->patience = LEAST_PATIENCE + PATIENCE * number_edges(counter);
    count_peels(counter);
    if (worlds->most_peels)
        LODE_TRY(draw_outline(counter));
    LODE_TRY(share_out_arena(worlds, counter->nodes.count, counter->size));
    counter->worlds_ready = true;
    return LODE_OK;
}

lode_status lode_image_sample(lode_image_counter *counter, uint64_t seed, const uint32_t **supports,
                              uint32_t *count)
{
    static const uint32_t none[BLOCK_WORLDS] = {0};
    *supports = none;
    *count = BLOCK_WORLDS;
    if (!counter->bound)
        return LODE_OK;
    if (!counter->worlds_ready)
        LODE_TRY(prepare(counter));
    image_worlds *worlds = counter->worlds;
    uint32_t first = worlds->sampled % BLOCK_WORLDS;
    lode_rng stream = lode_rng_stream(seed, "worlds", worlds->sampled / BLOCK_WORLDS);
    if (first || !image_count_worlds(counter, stream, worlds->supports)) {
        worlds->patience = 0;
        *count = SLICE_WORLDS;
        LODE_TRY(draw_outline(counter));
        LODE_TRY(image_count_apart(counter, first));
    }
    *supports = worlds->supports + first;
    worlds->sampled += *count;
    return image_stopping(counter) ? LODE_STOPPED : LODE_OK;
}
