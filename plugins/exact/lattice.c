/* The `lattice` space: the frequent patterns of a database, as a tree to search or a lattice to
 * walk on. */
#include "exact.h"
#include "loans.h"
#include "neighbours.h"

typedef struct lattice {
    const lode_run *run;
    graph_index index;
    market *market;
} lattice;

typedef struct cursor {
    bool with_graphs, walks;
    tree tree;
    walker walker;
} cursor;

static lode_status open_lattice(void *self, lode_run *run)
{
    lattice *it = self;
    it->run = run;
    if (lode_run_threads(run) > 1 && !(it->market = market_new()))
        return LODE_NO_MEMORY;
    bool uses_kernels = !lode_needs(run, LODE_LATTICE) && kernels_available() &&
                        strcmp(lode_text(run, "lattice.kernel"), "best") == 0;
    return index_build(&it->index, run, uses_kernels);
}

static void close_lattice(void *self)
{
    lattice *it = self;
    index_free(&it->index);
    market_free(it->market);
}

static lode_status open_cursor(void *local, const void *self, lode_worker *worker)
{
    const lattice *space = self;
    cursor *it = local;
    it->with_graphs = lode_needs(space->run, LODE_GRAPH_LIST);
    it->walks = lode_needs(space->run, LODE_LATTICE);
    return it->walks ? walker_open(&it->walker, &space->index, worker)
                     : tree_open(&it->tree, &space->index, space->market, space->run);
}

static void close_cursor(void *local)
{
    cursor *it = local;
    tree_close(&it->tree);
    walker_close(&it->walker);
}

static lode_status start(void *local, uint32_t part, lode_rng *rng)
{
    (void)part, (void)rng;
    cursor *it = local;
    return it->walks ? walker_start(&it->walker) : tree_start(&it->tree);
}

static lode_status look(void *local, lode_state *state)
{
    cursor *it = local;
    return it->walks ? walker_look(&it->walker, it->with_graphs, state)
                     : tree_look(&it->tree, it->with_graphs, state);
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
    cursor *it = local;
    return it->walks ? walker_can_grow(&it->walker, lode_least_count(support), answer)
                     : tree_can_grow(&it->tree, lode_least_count(support), answer);
}

static lode_status save(void *local, lode_buffer *name)
{
    const walker *it = &((cursor *)local)->walker;
    lode_buffer_add(name, it->name.at, it->name.count);
    return LODE_OK;
}

static lode_status load(void *local, const void *name, size_t size)
{
    return walker_load(&((cursor *)local)->walker, name, size);
}

static lode_status neighbours(void *local, lode_way way, lode_table *names)
{
    return walker_neighbours(&((cursor *)local)->walker, way, names);
}

static const lode_param params[] = {
    {"lattice.kernel", LODE_CHOICE, "best", .choices = "best plain probe",
     .help =
         "how the tree is grown: with vectors, without, or by matching; all give the same results"},
    {0}};

const lode_space lattice_space = {
    .base = {LODE_IS(lode_space, LODE_SPACE), .name = "lattice",
             .help = "the frequent patterns of a database of graphs", .params = params,
             .needs = LODE_GRAPHS | LODE_BY_GRAPHS | LODE_HAS_THRESHOLD,
             .offers = LODE_TREE | LODE_LATTICE, .self_size = sizeof(lattice),
             .local_size = sizeof(cursor), .open = open_lattice, .close = close_lattice,
             .open_local = open_cursor, .close_local = close_cursor},
    .start = start,
    .look = look,
    .back = back,
    .children = children,
    .descend = descend,
    .save = save,
    .load = load,
    .neighbours = neighbours,
    .can_grow = can_grow};
