/* The `lattice` space: the frequent patterns of a database, as a tree. */
#include "exact.h"
#include "tree.h"

#include <math.h>

typedef struct lattice {
    const lode_run *run;
    graph_index index;
} lattice;

typedef struct cursor {
    bool with_graphs;
    tree tree;
} cursor;

static uint32_t whole(double support)
{
    return (uint32_t)fmin(ceil(support), UINT32_MAX);
}

static lode_status open_lattice(void *self, lode_run *run)
{
    lattice *it = self;
    it->run = run;
    return index_build(&it->index, lode_run_data(run), whole(lode_threshold(run)));
}

static void close_lattice(void *self)
{
    index_free(&((lattice *)self)->index);
}

static lode_status open_cursor(void *local, const void *self, lode_worker *worker)
{
    (void)worker;
    const lattice *space = self;
    cursor *it = local;
    it->with_graphs = lode_needs(space->run, LODE_GRAPH_LIST);
    return tree_open(&it->tree, &space->index, space->run);
}

static void close_cursor(void *local)
{
    tree_close(&((cursor *)local)->tree);
}

static lode_status start(void *local, uint32_t part, lode_rng *rng)
{
    (void)part, (void)rng;
    return tree_start(&((cursor *)local)->tree);
}

static lode_status look(void *local, lode_state *state)
{
    cursor *it = local;
    return tree_look(&it->tree, it->with_graphs, state);
}

static lode_status children(void *local, uint32_t *count)
{
    return tree_children(&((cursor *)local)->tree, count);
}

static lode_status descend(void *local, uint32_t child)
{
    return tree_descend(&((cursor *)local)->tree, child);
}

static void back(void *local)
{
    tree_back(&((cursor *)local)->tree);
}

static lode_status can_grow(void *local, double support, bool *answer)
{
    return tree_can_grow(&((cursor *)local)->tree, whole(support), answer);
}

const lode_space lattice_space = {
    .base = {LODE_IS(lode_space, LODE_SPACE), .name = "lattice",
             .help = "the frequent patterns of a database of graphs",
             .needs = LODE_GRAPHS | LODE_BY_GRAPHS | LODE_HAS_THRESHOLD, .offers = LODE_TREE,
             .self_size = sizeof(lattice), .local_size = sizeof(cursor), .open = open_lattice,
             .close = close_lattice, .open_local = open_cursor, .close_local = close_cursor},
    .start = start,
    .look = look,
    .back = back,
    .children = children,
    .descend = descend,
    .can_grow = can_grow};
