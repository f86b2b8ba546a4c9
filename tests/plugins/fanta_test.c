/* Holds the space and the scores to a listing of every subgraph, mapping and world. */
#include "../support/images.h"
#include "../support/shapes.h"
#include "../support/test.h"

#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

typedef struct figures {
    double truth;
    double above; /* the best truth of a pattern one edge larger */
    uint32_t vertices, edges;
    int reported;
    lode_state state; /* without its pointers */
} figures;

/* Every connected pattern that occurs in a small graph. */
typedef struct census {
    lode_data *data;
    lode_labeller *labeller;
    lode_buffer key;
    lode_table names;
    LODE_ARRAY(figures) list;
} census;

static uint32_t number_of(census *c, const lode_pattern *pattern)
{
    uint32_t place[64];
    uint32_t id = 0;
    c->key.count = 0;
    REQUIRE_OK(lode_normal_order(c->labeller, pattern, place));
    REQUIRE_OK(lode_pattern_pack(pattern, place, &c->key));
    REQUIRE_OK(lode_table_add(&c->names, c->key.at, c->key.count, &id));
    return id;
}

/* Taking edges away from a connected graph leads to all its connected subgraphs. */
static void add_subgraphs(census *c, const lode_pattern *pattern, double above, uint32_t cap)
{
    uint32_t id = number_of(c, pattern);
    if (id < c->list.count) {
        c->list.at[id].above = fmax(c->list.at[id].above, above);
        return;
    }
    double truth = pattern->vertex_count <= cap ? listed_expectation(c->data, pattern) : 0;
    REQUIRE_OK(LODE_PUSH(c->list, (figures){.truth = truth,
                                            .above = above,
                                            .vertices = pattern->vertex_count,
                                            .edges = pattern->edge_count}));
    lode_draft smaller = {0};
    for (uint32_t e = 0; pattern->edge_count > 1 && e < pattern->edge_count; e++) {
        bool connected = false;
        REQUIRE_OK(lode_draft_without_edge(&smaller, pattern, e, &connected));
        lode_pattern view = lode_draft_view(&smaller);
        if (connected)
            add_subgraphs(c, &view, truth, cap);
    }
    for (uint32_t v = 0; pattern->edge_count == 1 && v < 2; v++)
        add_subgraphs(c, &(lode_pattern){1, 0, pattern->labels + v, NULL, pattern->directed}, truth,
                      cap);
    lode_draft_free(&smaller);
}

static void take_census(census *c, const lode_draft *graph, const double *chances, uint32_t cap)
{
    *c = (census){.data = shape_as_data(graph, chances), .labeller = lode_labeller_new()};
    REQUIRE(c->labeller);
    lode_pattern whole = lode_draft_view(graph);
    add_subgraphs(c, &whole, 0, cap);
}

static void free_census(census *c)
{
    lode_data_free(c->data);
    lode_labeller_free(c->labeller);
    free(c->key.at);
    lode_table_free(&c->names);
    free(c->list.at);
}

static lode_status take_result(void *context, const lode_run *run, const lode_state *result)
{
    (void)run;
    census *c = context;
    uint32_t id = number_of(c, &result->pattern);
    REQUIRE(id < c->list.count);
    c->list.at[id].reported++;
    c->list.at[id].state = *result;
    return LODE_OK;
}

static void mine(census *c, const char *format, ...) LODE_PRINTF(2, 3);

static void mine(census *c, const char *format, ...)
{
    char settings[256];
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(settings, sizeof settings, format, arguments);
    va_end(arguments);
    for (size_t id = 0; id < c->list.count; id++)
        c->list.at[id].reported = 0;
    lode_run *run = lode_run_new(&(lode_host){.context = c, .result = take_result});
    REQUIRE(run);
    REQUIRE_OK(lode_set(run, "run.threads", "1"));
    char *rest = settings;
    for (const char *word; (word = strtok_r(rest, " ", &rest));)
        REQUIRE_OK(lode_configure(run, word));
    lode_use_data(run, c->data, NULL);
    REQUIRE_OK(lode_execute(run));
    lode_run_free(run);
}

/* Label 0 is sure to occur, so that the data numbers labels as the draft does. */
static void random_graph(lode_draft *graph, shape_recipe recipe, lode_rng *rng)
{
    shape_random(graph, recipe, rng);
    graph->labels.at[0] = graph->edges.at[0].label = 0;
    for (size_t e = graph->edges.count; --e;)
        if (graph->edges.at[e].from + graph->edges.at[e].to == 1)
            graph->edges.at[e] = graph->edges.at[--graph->edges.count];
}

TEST(network, finds_each_frequent_pattern_once)
{
    static const char *const keeps[] = {"all", "closed", "maximal"};
    lode_rng rng = lode_rng_stream(1, "network", 0);
    lode_draft graph = {0};
    int results = 0;
    for (uint32_t i = 0; i < 90; i++) {
        census c;
        uint32_t cap = i % 4 ? 8 : 4;
        uint32_t least = 1 + i / 3 % 3;
        uint32_t fewest_edges = i % 7 > 1;
        random_graph(&graph, (shape_recipe){7, 5, 1 + i % 2, 1 + (i % 11 < 3), i % 5 < 2, true},
                     &rng);
        take_census(&c, &graph, NULL, cap);
        mine(&c,
             "run.algorithm=exact mine.min_support=%u mine.keep=%s mine.max_vertices=%u "
             "mine.min_edges=%u",
             least, keeps[i % 3], cap, fewest_edges);
        for (const figures *it = c.list.at; it < c.list.at + c.list.count; it++) {
            double too_good[] = {INFINITY, it->truth, least};
            bool wanted =
                it->truth >= least && it->edges >= fewest_edges && it->above < too_good[i % 3];
            REQUIRE(it->reported == wanted);
            REQUIRE(!wanted ||
                    (it->state.support == it->truth && it->state.support_is == LODE_EXACT));
            results += wanted;
        }
        free_census(&c);
    }
    CU_ASSERT(results > 2000);
    lode_draft_free(&graph);
}

/* What many runs made of one pattern. */
typedef struct record {
    double reported, covered, sum, squares;
} record;

static void add_result(record *to, const lode_state *result, double truth)
{
    double error = result->support - truth;
    to->reported++;
    to->covered += result->low <= truth && truth <= result->high;
    to->sum += error;
    to->squares += error * error;
}

/* The mean error is within four standard errors of 0. */
static bool is_unbiased(record r)
{
    return fabs(r.sum) <= 4 * sqrt(r.squares - r.sum * r.sum / r.reported);
}

enum { SEEDS = 60 };
#define SIGMA 0.85
#define EPSILON 0.3
#define DELTA 0.2

static void sample_runs(census *c, const char *score, record *records)
{
    for (int seed = 0; seed < SEEDS; seed++) {
        mine(c,
             "run.algorithm=fanta run.score=%s run.seed=%d mine.min_support=%g "
             "mine.max_vertices=4 fanta.epsilon=%g fanta.delta=%g",
             score, seed, SIGMA, EPSILON, DELTA);
        for (size_t id = 0; id < c->list.count; id++) {
            const figures *it = &c->list.at[id];
            if (!it->reported)
                continue;
            REQUIRE(it->reported == 1 && it->state.support_is == LODE_ESTIMATE);
            REQUIRE(it->state.low <= it->state.support && it->state.support <= it->state.high);
            add_result(&records[id], &it->state, it->truth);
        }
    }
}

static void check_guarantee(const char *score)
{
    const uint32_t labels[] = {0, 0, 0, 1, 0, 1, 0};
    const lode_edge edges[] = {{0, 1, 0}, {1, 2, 0}, {0, 2, 0}, {2, 3, 0}, {3, 4, 0},
                               {4, 5, 0}, {5, 6, 0}, {4, 6, 0}, {1, 4, 0}};
    const double chances[] = {0.7, 0.45, 0.6, 0.9, 0.35, 1, 0.55, 0.2, 0.8};
    lode_draft graph = {0};
    REQUIRE_OK(lode_draft_copy(&graph, &(lode_pattern){7, 9, labels, edges, false}));
    census c;
    take_census(&c, &graph, chances, 4);
    record *records = calloc(c.list.count, sizeof *records);
    REQUIRE(records);
    sample_runs(&c, score, records);
    int frequent = 0;
    int near_misses = 0;
    for (size_t id = 0; id < c.list.count; id++) {
        record r = records[id];
        double truth = c.list.at[id].edges ? c.list.at[id].truth : 0;
        frequent += truth >= SIGMA;
        near_misses += truth < (1 - EPSILON) * SIGMA && truth > SIGMA / 2;
        CU_ASSERT(truth < SIGMA || r.reported >= (1 - DELTA) * SEEDS);
        CU_ASSERT(truth >= (1 - EPSILON) * SIGMA || r.reported <= DELTA * SEEDS);
        if (r.reported < SEEDS)
            continue;
        CU_ASSERT(r.covered >= (1 - DELTA) * SEEDS);
        CU_ASSERT(is_unbiased(r));
    }
    CU_ASSERT(frequent >= 5 && near_misses >= 1);
    free(records);
    free_census(&c);
    lode_draft_free(&graph);
}

TEST(fanta, expected_support_keeps_the_guarantee)
{
    check_guarantee("expected-support");
}

TEST(fanta, the_baseline_keeps_the_guarantee)
{
    check_guarantee("fanta-baseline");
}

TEST(fanta, sharing_keeps_the_guarantee)
{
    check_guarantee("fanta-share");
}

TEST(fanta, pruning_keeps_the_guarantee)
{
    check_guarantee("fanta-prune");
}

TEST(fanta, all_scores_read_arcs_and_parallel_edges)
{
    static const char *const scores[] = {"expected-support", "fanta-baseline", "fanta-share",
                                         "fanta-prune"};
    lode_rng rng = lode_rng_stream(1, "fanta", 0);
    lode_draft graph = {0};
    int results = 0;
    for (uint32_t i = 0; i < 16; i++) {
        double chances[16];
        for (int e = 0; e < 16; e++)
            chances[e] = 0.4 + 0.6 * lode_rng_unit(&rng);
        random_graph(&graph, (shape_recipe){4, 7, 1, 2, i / 4 % 2, true}, &rng);
        census c;
        take_census(&c, &graph, chances, 3);
        mine(&c,
             "run.algorithm=fanta run.score=%s run.seed=1 mine.min_support=0.5 "
             "mine.max_vertices=3 fanta.epsilon=0.3 fanta.delta=0.001",
             scores[i % 4]);
        for (const figures *it = c.list.at; it < c.list.at + c.list.count; it++) {
            REQUIRE(it->reported || it->truth < 0.5 || !it->edges);
            REQUIRE(!it->reported || (it->state.low <= it->truth && it->truth <= it->state.high));
            results += it->reported;
        }
        free_census(&c);
    }
    CU_ASSERT(results > 150);
    lode_draft_free(&graph);
}

/* In a triangle the middle of a path has the fewest images in every world, so expected supports add
 * up over copies. They lie far below the backbone's, which is where the default caps them. */
TEST(fanta, intervals_hold_far_below_the_backbones_support)
{
    enum { COPIES = 100, RUNS = 200 };
    static const uint32_t labels[] = {0, 0, 0};
    static const lode_edge ring[] = {{0, 1, 0}, {1, 2, 0}, {0, 2, 0}};
    double chances[3 * COPIES] = {0.2, 0.3, 0.4};
    lode_draft graph = {0};
    REQUIRE_OK(lode_draft_copy(&graph, &(lode_pattern){3, 3, labels, ring, false}));
    census c;
    take_census(&c, &graph, chances, 3);
    for (uint32_t v = 3; v < 3 * COPIES; v++) {
        lode_edge edge = graph.edges.at[v - 3];
        REQUIRE_OK(LODE_PUSH(graph.labels, 0));
        REQUIRE_OK(LODE_PUSH(graph.edges, (lode_edge){edge.from + 3, edge.to + 3, 0}));
        chances[v] = chances[v - 3];
    }
    lode_data_free(c.data);
    c.data = shape_as_data(&graph, chances);
    record by_edges[4] = {{0}};
    for (int seed = 0; seed < RUNS; seed++) {
        mine(&c, "run.algorithm=fanta run.seed=%d mine.min_support=7.2 fanta.delta=0.3", seed);
        for (const figures *it = c.list.at; it < c.list.at + c.list.count; it++)
            if (it->reported)
                add_result(&by_edges[it->edges], &it->state, COPIES * it->truth);
    }
    for (int edges = 1; edges <= 3; edges++) {
        record r = by_edges[edges];
        CU_ASSERT(r.covered >= 0.7 * RUNS);
        CU_ASSERT(r.reported < RUNS || is_unbiased(r));
    }
    free_census(&c);
    lode_draft_free(&graph);
}
