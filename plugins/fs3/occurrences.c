/* The `occurrences` space: the connected subgraphs with p vertices, a part for each graph.
 *
 * A proposal is a uniform swap. Without mine.induced the new vertex keeps a random subset of its
 * edges, and some proposals only turn one edge on or off. In a graph with several components, some
 * are jumps. Which kind is tried never depends on the state, so each is reversible by itself. */
#include "fs3.h"
#include "subgraph.h"
#include "terrain.h"

#include <math.h>
#include <stdlib.h>

enum { JUMP_ONE_IN = 16, TOGGLE_ONE_IN = 4 };

typedef struct occurrences {
    const lode_run *run;
    terrain terrain;
    bool may_use_avx2;
} occurrences;

typedef struct cursor {
    const terrain *terrain;
    const region *region; /* NULL before the first state */
    site site;
    subgraph *here, *other; /* `other` is the state before the last proposal */
    subgraph both[2];
    LODE_ARRAY(lode_edge) shown;
} cursor;

static lode_status open_space(void *self, lode_run *run)
{
    occurrences *it = self;
    const lode_goal *goal = lode_run_goal(run);
    const char *kernel = lode_text(run, "occurrences.kernel");
    if (goal->min_vertices != goal->max_vertices || goal->max_vertices < 2 ||
        goal->max_vertices > MOST_SEATS)
        return lode_refuse(run, lode_has(run, "mine.size") ? "mine.size" : "run.algorithm",
                           "the space 'occurrences' holds patterns of one size; set mine.size to "
                           "their number of vertices, from 2 to %d",
                           MOST_SEATS);
    if (lode_run_data(run)->graph_count == 1)
        lode_note(run, "support is counted in graphs, and the input has only one");
    it->run = run;
#ifdef __x86_64__
    it->may_use_avx2 = strcmp(kernel, "best") == 0 && __builtin_cpu_supports("avx2") &&
                       __builtin_cpu_supports("bmi2");
#endif
    return terrain_build(&it->terrain, lode_run_data(run), goal->max_vertices,
                         goal->max_vertices <= FAST_SEATS && strcmp(kernel, "plain") != 0);
}

static void close_space(void *self)
{
    terrain_free(&((occurrences *)self)->terrain);
}

static uint32_t parts(const void *self)
{
    return (uint32_t)((const occurrences *)self)->terrain.regions.count;
}

static lode_status open_cursor(void *local, const void *self, lode_worker *worker)
{
    (void)worker;
    const occurrences *space = self;
    const lode_data *data = lode_run_data(space->run);
    cursor *it = local;
    it->terrain = &space->terrain;
    it->here = &it->both[0];
    it->other = &it->both[1];
    it->site = (site){.data = data,
                      .seats = lode_run_goal(space->run)->max_vertices,
                      .induced = lode_run_goal(space->run)->induced,
                      .has_avx2 = space->may_use_avx2,
                      .seat_of = calloc(data->largest_graph + (size_t)1, sizeof(uint8_t)),
                      .outsider_of = calloc(data->largest_graph + (size_t)1, sizeof(uint32_t))};
    return it->site.seat_of && it->site.outsider_of ? LODE_OK : LODE_NO_MEMORY;
}

static void close_cursor(void *local)
{
    cursor *it = local;
    for (int i = 0; i < 2; i++) {
        free(it->both[i].edges.at);
        free(it->both[i].kept.at);
    }
    free(it->shown.at);
    free(it->site.seat_of);
    free(it->site.outsider_of);
    free(it->site.outsiders.at);
    free(it->site.frontier.at);
}

static void enter_region(cursor *it, uint32_t part)
{
    site *at = &it->site;
    subgraph_mark(at, it->here, false);
    it->region = &it->terrain->regions.at[part];
    at->graph = it->region->graph;
    at->first_vertex = at->data->graph_start[at->graph];
    at->words = it->region->words;
    at->rows = at->words ? it->terrain->rows.at + it->region->rows : NULL;
}

static lode_status count_swaps(cursor *it)
{
    if (!it->site.rows)
        return swaps_count_plain(&it->site, it->here);
    swaps_count_fast(&it->site, it->here);
    return LODE_OK;
}

static lode_status grow_here(cursor *it, lode_rng *rng)
{
    size_t start = it->region->starts + lode_rng_below(rng, it->region->start_count);
    LODE_TRY(subgraph_grow(&it->site, it->here, it->terrain->starts.at[start], rng));
    return count_swaps(it);
}

static lode_status start(void *local, uint32_t part, lode_rng *rng)
{
    enter_region(local, part);
    return grow_here(local, rng);
}

static void exchange(cursor *it)
{
    subgraph *was_here = it->here;
    it->here = it->other;
    it->other = was_here;
}

static void back(void *local)
{
    cursor *it = local;
    subgraph_mark(&it->site, it->here, false);
    exchange(it);
    subgraph_mark(&it->site, it->here, true);
}

static lode_status propose_jump(cursor *it, lode_rng *rng, double *ratio)
{
    double weight = subgraph_weight(&it->site, it->here, rng);
    subgraph_mark(&it->site, it->here, false);
    exchange(it);
    LODE_TRY(grow_here(it, rng));
    *ratio = subgraph_weight(&it->site, it->here, NULL) / weight;
    return LODE_OK;
}

static lode_status propose_toggle(cursor *it, lode_rng *rng, double *ratio)
{
    LODE_TRY(subgraph_copy(&it->site, it->here, it->other));
    it->other->kept.at[lode_rng_below(rng, it->other->edges.count)] ^= true;
    *ratio = subgraph_holds_together(&it->site, it->other);
    if (*ratio > 0)
        exchange(it);
    return LODE_OK;
}

static lode_status pick_swap(cursor *it, uint64_t rank, swap *move)
{
    const subgraph *here = it->here;
    uint32_t seat = 0;
    for (uint32_t later = 1; later < it->site.seats; later++)
        seat += rank >= here->swaps_before[later];
    rank -= here->swaps_before[seat];
    if (!it->site.rows)
        return swaps_pick_plain(&it->site, here, seat, rank, move);
    *move = swaps_pick_fast(&it->site, here, seat, rank);
    return LODE_OK;
}

static lode_status propose_swap(cursor *it, lode_rng *rng, double *ratio)
{
    site *at = &it->site;
    uint64_t degree = it->here->swaps_before[at->seats];
    *ratio = 0;
    /* Staying is one more choice: two states that swap into each other would only alternate. */
    uint64_t rank = lode_rng_below(rng, degree + 1);
    if (rank == degree)
        return LODE_OK;
    swap move;
    size_t first_new = 0;
    LODE_TRY(pick_swap(it, rank, &move));
    LODE_TRY(subgraph_swap(at, it->here, move, it->other, &first_new));
    exchange(it);
    double subsets = 1;
    if (!at->induced) {
        LODE_TRY(subgraph_keep_some(it->here, first_new, rng));
        if (!subgraph_holds_together(at, it->here)) {
            back(it);
            return LODE_OK;
        }
        subsets = (exp2((double)(it->here->edges.count - first_new)) - 1) /
                  (exp2((double)(it->other->edges.count - first_new)) - 1);
    }
    LODE_TRY(count_swaps(it));
    *ratio = subsets * (double)(int64_t)(degree + 1) /
             (double)(int64_t)(it->here->swaps_before[at->seats] + 1);
    return LODE_OK;
}

static lode_status propose(void *local, lode_rng *rng, double *ratio)
{
    cursor *it = local;
    if (it->region->components > 1 && lode_rng_below(rng, JUMP_ONE_IN) == 0)
        return propose_jump(it, rng, ratio);
    if (!it->site.induced && lode_rng_below(rng, TOGGLE_ONE_IN) == 0)
        return propose_toggle(it, rng, ratio);
    return propose_swap(it, rng, ratio);
}

static lode_status look(void *local, lode_state *state)
{
    cursor *it = local;
    const subgraph *here = it->here;
    state->found_in = it->site.graph;
    state->pattern = (lode_pattern){it->site.seats, (uint32_t)here->edges.count, here->labels,
                                    here->edges.at, it->site.data->directed};
    if (it->site.induced)
        return LODE_OK;
    LODE_TRY(LODE_RESERVE(it->shown, here->edges.count + 1));
    state->pattern.edges = it->shown.at;
    state->pattern.edge_count = 0;
    for (size_t e = 0; e < here->edges.count; e++) {
        it->shown.at[state->pattern.edge_count] = here->edges.at[e];
        state->pattern.edge_count += here->kept.at[e];
    }
    return LODE_OK;
}

static int by_bytes(const void *a, const void *b)
{
    return memcmp(a, b, sizeof(lode_edge));
}

static lode_status save_kept(const cursor *it, const uint32_t *rank, lode_buffer *name)
{
    const subgraph *here = it->here;
    size_t start = name->count;
    for (size_t e = 0; e < here->edges.count; e++) {
        lode_edge edge = here->edges.at[e];
        bool turn = !it->site.data->directed && rank[edge.from] > rank[edge.to];
        edge = (lode_edge){rank[turn ? edge.to : edge.from], rank[turn ? edge.from : edge.to],
                           edge.label};
        lode_buffer_add(name, &edge, here->kept.at[e] ? sizeof edge : 0);
    }
    LODE_TRY(lode_buffer_status(name));
    qsort(name->at + start, (name->count - start) / sizeof(lode_edge), sizeof(lode_edge), by_bytes);
    return LODE_OK;
}

/* A name is the part, the vertices, and without mine.induced the edges that are kept. They are
 * sorted, since who sits where is no part of the state. */
static lode_status save(void *local, lode_buffer *name)
{
    cursor *it = local;
    const uint32_t *vertices = it->here->vertices;
    uint32_t seats = it->site.seats;
    uint32_t words[MOST_SEATS + 1] = {(uint32_t)(it->region - it->terrain->regions.at)};
    uint32_t rank[MOST_SEATS] = {0};
    for (uint32_t seat = 0; seat < seats; seat++) {
        for (uint32_t other = 0; other < seats; other++)
            rank[seat] += vertices[other] < vertices[seat];
        words[rank[seat] + 1] = vertices[seat];
    }
    lode_buffer_add(name, words, (seats + 1) * sizeof *words);
    return it->site.induced ? LODE_OK : save_kept(it, rank, name);
}

static bool is_listed(lode_edge edge, bool directed, const char *at, const char *end)
{
    lode_edge reversed = {edge.to, edge.from, edge.label};
    for (; at < end; at += sizeof edge)
        if (memcmp(at, &edge, sizeof edge) == 0 ||
            (!directed && memcmp(at, &reversed, sizeof edge) == 0))
            return true;
    return false;
}

static lode_status load(void *local, const void *name, size_t size)
{
    cursor *it = local;
    subgraph *here = it->here;
    uint32_t words[MOST_SEATS + 1];
    size_t head = (it->site.seats + 1) * sizeof *words;
    memcpy(words, name, head);
    enter_region(it, words[0]);
    here->edges.count = 0;
    for (uint32_t seat = 0; seat < it->site.seats; seat++)
        LODE_TRY(subgraph_seat(&it->site, here, seat, words[seat + 1]));
    LODE_TRY(LODE_RESERVE(here->kept, here->edges.count));
    for (size_t e = 0; e < here->edges.count; e++)
        here->kept.at[e] = is_listed(here->edges.at[e], it->site.data->directed,
                                     (const char *)name + head, (const char *)name + size);
    return count_swaps(it);
}

static const lode_param params[] = {
    {"occurrences.kernel", LODE_CHOICE, "best", .choices = "best portable plain",
     .help = "how neighbours are counted; all give the same results"},
    {0}};

const lode_space occurrences_space = {
    .base = {LODE_IS(lode_space, LODE_SPACE), .name = "occurrences",
             .help = "the connected subgraphs of one size in each graph", .params = params,
             .needs = LODE_GRAPHS | LODE_BY_GRAPHS, .offers = LODE_PROPOSALS | LODE_OCCURRENCES,
             .self_size = sizeof(occurrences), .local_size = sizeof(cursor), .open = open_space,
             .close = close_space, .open_local = open_cursor, .close_local = close_cursor},
    .start = start,
    .look = look,
    .back = back,
    .save = save,
    .load = load,
    .propose = propose,
    .parts = parts};
