/* A space: the frequent trees of a database, that is, its patterns without rings. It says only what
 * lies one step up and down from a state. lode remembers the answers, and derives from them the
 * search tree and the random moves that samplers need. A state's name is its pattern's key. */
#include <lode/growth.h>
#include <lode/lode.h>

#include <stdlib.h>

/* One for each thread. It stands on one state. */
typedef struct cursor {
    lode_worker *worker;
    const lode_run *run;
    lode_growth *growth;
    lode_draft here, other;
    lode_buffer key;
} cursor;

static lode_status open_cursor(void *local, const void *self, lode_worker *worker)
{
    (void)self;
    cursor *it = local;
    it->worker = worker;
    it->run = lode_worker_run(worker);
    it->growth = lode_growth_new(it->run);
    return it->growth ? LODE_OK : LODE_NO_MEMORY;
}

static void close_cursor(void *local)
{
    cursor *it = local;
    lode_growth_free(it->growth);
    lode_draft_free(&it->here);
    lode_draft_free(&it->other);
    free(it->key.at);
}

static lode_status start(void *local, uint32_t part, lode_rng *rng)
{
    (void)part, (void)rng;
    cursor *it = local;
    const lode_pattern empty = {.directed = lode_run_data(it->run)->directed};
    return lode_draft_copy(&it->here, &empty);
}

/* The support is left out, so lode counts it when a score or a result needs it. */
static lode_status look(void *local, lode_state *state)
{
    state->pattern = lode_draft_view(&((cursor *)local)->here);
    return LODE_OK;
}

static lode_status save(void *local, lode_buffer *name)
{
    cursor *it = local;
    lode_pattern here = lode_draft_view(&it->here);
    return lode_normal_key(it->worker, &here, name);
}

static lode_status load(void *local, const void *name, size_t size)
{
    (void)size;
    return lode_pattern_unpack(name, &((cursor *)local)->here);
}

/* This decides what the space holds. It must hold for each connected part of a pattern too, or a
 * step down would leave the space. */
static bool belongs(const lode_pattern *pattern)
{
    return pattern->edge_count < pattern->vertex_count || pattern->vertex_count == 0;
}

/* Isomorphic patterns get one name, which the table holds once. */
static lode_status add_name(cursor *it, lode_pattern pattern, lode_table *names)
{
    uint32_t id = 0;
    if (!belongs(&pattern))
        return LODE_OK;
    it->key.count = 0;
    LODE_TRY(lode_normal_key(it->worker, &pattern, &it->key));
    return lode_table_add(names, it->key.at, it->key.count, &id);
}

static lode_status add_vertices(cursor *it, lode_table *names)
{
    const lode_data *data = lode_run_data(it->run);
    for (uint32_t label = 0; label < data->vertex_label_count; label++) {
        uint32_t graphs = 0;
        for (uint32_t g = 0; g < data->graph_count; g++) {
            uint32_t v = data->graph_start[g];
            while (v < data->graph_start[g + 1] && data->vertex_label[v] != label)
                v++;
            graphs += v < data->graph_start[g + 1];
        }
        if (graphs >= lode_least_count(lode_threshold(it->run)))
            LODE_TRY(add_name(it, (lode_pattern){1, 0, &label, NULL, data->directed}, names));
    }
    return LODE_OK;
}

static lode_status add_larger(cursor *it, const lode_pattern *here, lode_table *names)
{
    lode_growth_query query = {.pattern = here,
                               .min_support = lode_least_count(lode_threshold(it->run))};
    uint32_t count = 0;
    LODE_TRY(lode_growth_search(it->growth, &query, &count));
    for (uint32_t i = 0; i < count; i++) {
        const uint32_t *graphs = NULL;
        uint32_t graph_count = 0;
        LODE_TRY(lode_growth_get(it->growth, i, &it->other, &graphs, &graph_count));
        LODE_TRY(add_name(it, lode_draft_view(&it->other), names));
    }
    return LODE_OK;
}

/* A step up added a leaf, so a step down takes one away. Were there rings, it could take an edge.
 */
static lode_status add_smaller(cursor *it, const lode_pattern *here, lode_table *names)
{
    for (uint32_t v = 0; v < here->vertex_count; v++) {
        bool connected = false;
        LODE_TRY(lode_draft_without_vertex(&it->other, here, v, &connected));
        if (connected)
            LODE_TRY(add_name(it, lode_draft_view(&it->other), names));
    }
    return LODE_OK;
}

static lode_status neighbours(void *local, lode_way way, lode_table *names)
{
    cursor *it = local;
    lode_pattern here = lode_draft_view(&it->here);
    if (way == LODE_DOWN)
        return add_smaller(it, &here, names);
    return here.vertex_count ? add_larger(it, &here, names) : add_vertices(it, names);
}

static const lode_space space = {
    .base = {LODE_IS(lode_space, LODE_SPACE), .name = "my-space",
             .help = "the frequent trees of a database of graphs",
             .needs = LODE_GRAPHS | LODE_BY_GRAPHS | LODE_HAS_THRESHOLD, .offers = LODE_LATTICE,
             .local_size = sizeof(cursor), .open_local = open_cursor, .close_local = close_cursor},
    .start = start,
    .look = look,
    .save = save,
    .load = load,
    .neighbours = neighbours};

LODE_PLUGIN("my-space", "1.0", &space.base);
