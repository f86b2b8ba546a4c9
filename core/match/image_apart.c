/* Counting the worlds of a block one at a time. Each becomes a small certain graph, with only what
 * the block's filters have left of it, and has a counter of its own. */
#include "image_worlds.h"

#include <stdlib.h>

/* A node in the worlds in hand, one bit for each. Side by side, these stay in the cache. */
typedef struct node_worlds {
    uint32_t vertex, possible, found;
} node_worlds;

struct image_apart {
    LODE_ARRAY(node_worlds) nodes; /* those that are possible in any */
    lode_ids orbit_end;            /* in `nodes` */
    lode_ids present;              /* by arc of the outline */

    lode_image_counter one; /* borrows the pattern and its plans */
    lode_data data;
    lode_ids arc_start, marks;
    LODE_ARRAY(lode_arc) arcs;
};

void image_apart_free(image_apart *apart)
{
    if (!apart)
        return;
    image_free_search(&apart->one);
    free(apart->arc_start.at);
    free(apart->marks.at);
    free(apart->nodes.at);
    free(apart->orbit_end.at);
    free(apart->present.at);
    free(apart->arcs.at);
    free(apart);
}

static uint32_t slice_of(const lanes *worlds, uint32_t first)
{
    return (uint32_t)((*worlds)[first / 64] >> first % 64);
}

static lode_status take_slice(const lode_image_counter *all, image_apart *apart, uint32_t first)
{
    const image_worlds *worlds = all->worlds;
    const image_outline *outline = &worlds->outline;
    LODE_TRY(LODE_RESERVE(apart->nodes, all->nodes.count));
    LODE_TRY(LODE_RESERVE(apart->orbit_end, all->orbits.count));
    LODE_TRY(LODE_RESERVE(apart->present, outline->arcs.count));
    uint32_t end = 0;
    for (size_t o = 0; o < all->orbits.count; o++) {
        for (uint32_t node = all->orbits.at[o].first_node; node < all->orbits.at[o].end_node;
             node++) {
            node_worlds own = {outline->vertex_of.at[node],
                               slice_of(&worlds->possible[node], first),
                               slice_of(&worlds->found[node], first)};
            apart->nodes.at[end] = own;
            end += own.possible != 0;
        }
        apart->orbit_end.at[o] = end;
    }
    for (size_t a = 0; a < outline->arcs.count; a++)
        apart->present.at[a] = slice_of(&worlds->present[outline->edge_of.at[a]], first);
    return LODE_OK;
}

static lode_status borrow_pattern(const lode_image_counter *all, image_apart *apart)
{
    const image_outline *outline = &all->worlds->outline;
    lode_image_counter *one = &apart->one;
    LODE_TRY(LODE_RESERVE(apart->arc_start, outline->vertices.count + 1));
    LODE_TRY(LODE_RESERVE(apart->marks, outline->vertices.count));
    LODE_TRY(LODE_RESERVE(apart->arcs, outline->arcs.count + 1));
    LODE_TRY(LODE_RESERVE(one->orbits, all->orbits.count));
    LODE_TRY(LODE_RESERVE(one->links, all->links.count));
    LODE_TRY(LODE_RESERVE(one->nodes, all->nodes.count + 1));
    LODE_TRY(LODE_RESERVE(one->dying, all->nodes.count));
    memcpy(one->links.at, all->links.at, all->links.count * sizeof *all->links.at);
    apart->data = (lode_data){.arc_start = apart->arc_start.at, .arcs = apart->arcs.at};
    one->data = &apart->data;
    one->run = all->run;
    one->most_few = all->most_few;
    one->marks = memset(apart->marks.at, 0, outline->vertices.count * sizeof *one->marks);
    one->size = all->size;
    one->orbits.count = all->orbits.count;
    one->links.count = all->links.count;
    one->steps.at = all->steps.at;
    one->ties.at = all->ties.at;
    one->ties.count = all->ties.count;
    one->scratch.at = all->scratch.at;
    return LODE_OK;
}

/* Marks the vertices that have a node. */
static void copy_nodes(const lode_image_counter *all, image_apart *apart, uint32_t world)
{
    lode_image_counter *one = &apart->one;
    image_node *nodes = one->nodes.at;
    const node_worlds *next = apart->nodes.at;
    uint32_t end = 0;
    one->bound = all->bound;
    for (uint32_t o = 0; o < all->orbits.count; o++) {
        image_orbit orbit = all->orbits.at[o];
        orbit.first_node = end;
        orbit.found = 0;
        for (const node_worlds *last = apart->nodes.at + apart->orbit_end.at[o]; next < last;
             next++) {
            bool found = next->found >> world & 1;
            nodes[end] =
                (image_node){next->vertex, found ? IMAGE_FOUND : IMAGE_OPEN, o & 0x3fffffff};
            end += next->possible >> world & 1;
            orbit.found += found;
        }
        orbit.end_node = end;
        orbit.alive = end - orbit.first_node;
        one->orbits.at[o] = orbit;
        one->bound = orbit.alive < one->bound ? orbit.alive : one->bound;
    }
    one->nodes.count = end;
    for (uint32_t node = 0; node < end; node++)
        one->marks[nodes[node].vertex] = 1;
}

/* Clears the marks. */
static void copy_arcs(const image_outline *outline, image_apart *apart, uint32_t world)
{
    uint32_t end = 0;
    for (uint32_t v = 0; v < outline->vertices.count; v++) {
        uint32_t last = apart->marks.at[v] ? outline->arc_start.at[v + 1] : 0;
        apart->marks.at[v] = 0;
        apart->arc_start.at[v] = end;
        for (uint32_t a = outline->arc_start.at[v]; a < last; a++) {
            apart->arcs.at[end] = outline->arcs.at[a];
            end += apart->present.at[a] >> world & 1;
        }
    }
    apart->arc_start.at[outline->vertices.count] = end;
}

lode_status image_count_apart(lode_image_counter *all, uint32_t first)
{
    image_worlds *worlds = all->worlds;
    if (!worlds->apart && !(worlds->apart = calloc(1, sizeof *worlds->apart)))
        return LODE_NO_MEMORY;
    image_apart *apart = worlds->apart;
    lode_image_counter *one = &apart->one;
    LODE_TRY(borrow_pattern(all, apart));
    LODE_TRY(take_slice(all, apart, first));
    for (uint32_t world = 0; world < SLICE_WORLDS; world++) {
        copy_nodes(all, apart, world);
        copy_arcs(&worlds->outline, apart, world);
        one->rows.count = one->targets.count = one->dying.count = 0;
        LODE_TRY(image_connect(one, 1));
        LODE_TRY(image_settle(one, 1, false, LODE_NONE));
        worlds->supports[first + world] = one->bound;
    }
    return LODE_OK;
}
