/* Lays out what counting in worlds needs, and counts the hard blocks one world at a time. */
#include "image_worlds.h"

#include <stdlib.h>

/* Per node and arc. That many steps together take about as long as laying out each world alone. */
enum { PATIENCE = 32, FEW_WORLDS = 32 };

void image_worlds_free(image_worlds *worlds)
{
    if (!worlds)
        return;
    free(worlds->edge_of_arc);
    free(worlds->edges.at);
    free(worlds->edge_at.at);
    free(worlds->frames.at);
    free(worlds->weights.at);
    free(worlds->orbits.at);
    free(worlds->nodes.at);
    free(worlds->rows.at);
    free(worlds->targets.at);
    free(worlds->arena);
    free(worlds);
}

static uint32_t number_edge(const lode_data *data, image_worlds *worlds, uint32_t from, uint32_t to,
                            uint32_t kind)
{
    uint32_t arc = from < to
                       ? lode_arc_find(data, from, to, kind)
                       : lode_arc_find(data, to, from, lode_kind_reverse(kind, data->directed));
    if (!worlds->edge_of_arc[arc]) {
        double probability = data->probability ? data->probability[arc] : 1;
        uint64_t chance = probability < 1 ? (uint64_t)(probability * 0x1p64) : UINT64_MAX;
        worlds->edges.at[worlds->edges.count++] = (world_edge){lode_mix(arc + 1), chance, arc};
        worlds->edge_of_arc[arc] = (uint32_t)worlds->edges.count;
    }
    return worlds->edge_of_arc[arc] - 1;
}

/* Gives the number of arcs between live nodes. */
static uint64_t number_edges(lode_image_counter *counter)
{
    uint64_t arcs = 0;
    image_worlds *worlds = counter->worlds;
    const image_node *nodes = counter->nodes.at;
    worlds->edges.count = 0;
    for (uint32_t link = 0; link < counter->links.count; link++) {
        const image_orbit *orbit = &counter->orbits.at[counter->links.at[link].from];
        for (uint32_t node = orbit->first_node; node < orbit->end_node; node++) {
            const image_row *row = image_row_at(counter, link, node);
            for (uint32_t i = row->start; i < row->end && nodes[node].verdict != IMAGE_DEAD;
                 i++, arcs++)
                worlds->edge_at.at[i] =
                    number_edge(counter->data, worlds, nodes[node].vertex,
                                nodes[counter->targets.at[i]].vertex, counter->links.at[link].kind);
        }
    }
    for (size_t e = 0; e < worlds->edges.count; e++)
        worlds->edge_of_arc[worlds->edges.at[e].arc] = 0;
    return arcs;
}

static lode_status share_out_arena(image_worlds *worlds, size_t nodes, size_t size)
{
    size_t wanted = worlds->edges.count + 2 * nodes + (size + 4) * size;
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
    worlds->open = worlds->found + nodes;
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
    worlds->sampled = 0;
    for (uint32_t orbit = 0; orbit < counter->orbits.count; orbit++)
        LODE_TRY(image_plan(counter, orbit));
    image_tidy_rows(counter);
    worlds->patience = PATIENCE * number_edges(counter);
    LODE_TRY(share_out_arena(worlds, counter->nodes.count, counter->size));
    counter->worlds_ready = true;
    return LODE_OK;
}

static inline bool holds(const lanes *worlds, uint32_t world)
{
    return (*worlds)[world / 64] >> world % 64 & 1;
}

static void copy_nodes(const lode_image_counter *all, lode_image_counter *one, uint32_t world)
{
    for (size_t o = 0; o < all->orbits.count; o++) {
        image_orbit orbit = all->orbits.at[o];
        orbit.alive = orbit.found = 0;
        for (uint32_t node = orbit.first_node; node < orbit.end_node; node++) {
            bool possible = holds(&all->worlds->possible[node], world);
            bool found = holds(&all->worlds->found[node], world);
            one->nodes.at[node] = all->nodes.at[node];
            one->nodes.at[node].verdict = found ? IMAGE_FOUND : possible ? IMAGE_OPEN : IMAGE_DEAD;
            orbit.alive += possible;
            orbit.found += found;
        }
        one->orbits.at[o] = orbit;
        one->bound = orbit.alive < one->bound ? orbit.alive : one->bound;
    }
}

static void copy_rows(const lode_image_counter *all, lode_image_counter *one, uint32_t world)
{
    const image_worlds *worlds = all->worlds;
    const image_node *nodes = one->nodes.at;
    uint32_t end = 0;
    for (const image_link *link = all->links.at; link < all->links.at + all->links.count; link++) {
        const image_orbit *orbit = &all->orbits.at[link->from];
        for (uint32_t node = orbit->first_node; node < orbit->end_node; node++) {
            image_row row = all->rows.at[link->rows + node];
            uint32_t start = end;
            for (uint32_t i = row.start; nodes[node].verdict != IMAGE_DEAD && i < row.end; i++) {
                uint32_t target = one->targets.at[end] = all->targets.at[i];
                end += (nodes[target].verdict != IMAGE_DEAD) &
                       holds(&worlds->present[worlds->edge_at.at[i]], world);
            }
            one->rows.at[link->rows + node] = (image_row){start, end, end - start};
        }
    }
}

static lode_status count_apart(lode_image_counter *all, uint32_t first)
{
    image_worlds *worlds = all->worlds;
    LODE_TRY(LODE_RESERVE(worlds->orbits, all->orbits.count));
    LODE_TRY(LODE_RESERVE(worlds->nodes, all->nodes.count));
    LODE_TRY(LODE_RESERVE(worlds->rows, all->rows.count));
    LODE_TRY(LODE_RESERVE(worlds->targets, all->targets.count + 1));
    for (uint32_t world = first; world < first + FEW_WORLDS && !image_stopping(all); world++) {
        /* All plans have been made, so the search reallocates only the outlook. */
        lode_image_counter one = *all;
        one.orbits.at = worlds->orbits.at;
        one.nodes.at = worlds->nodes.at;
        one.rows.at = worlds->rows.at;
        one.targets.at = worlds->targets.at;
        copy_nodes(all, &one, world);
        copy_rows(all, &one, world);
        image_kill_short(&one);
        lode_status status = image_settle(&one, 1, false, LODE_NONE);
        all->outlook = one.outlook;
        LODE_TRY(status);
        worlds->supports[world] = one.bound;
    }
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
        *count = FEW_WORLDS;
        LODE_TRY(count_apart(counter, first));
    }
    *supports = worlds->supports + first;
    worlds->sampled += *count;
    return image_stopping(counter) ? LODE_STOPPED : LODE_OK;
}
