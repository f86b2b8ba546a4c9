#include "../support/experiment.h"

#include <math.h>
#include <stdlib.h>

/* The graphs that hold one of a pattern's edges, a bit each. */
static unsigned graphs_of_edge(const small_database *database, const small_graph *pattern, int e)
{
    char from = pattern->labels[pattern->edges[e].from];
    char to = pattern->labels[pattern->edges[e].to];
    unsigned graphs = 0;
    for (int g = 0; g < database->count; g++) {
        const small_graph *graph = &database->graphs[g];
        for (int i = 0; i < graph->edge_count; i++) {
            char a = graph->labels[graph->edges[i].from];
            char b = graph->labels[graph->edges[i].to];
            if (graph->edges[i].label == pattern->edges[e].label &&
                ((a == from && b == to) || (!database->directed && a == to && b == from)))
                graphs |= 1U << g;
        }
    }
    return graphs;
}

static double score_of(const small_database *database, const brute_pattern *it, const char *name)
{
    unsigned all = ~0U;
    double sum = 0;
    for (int e = 0; e < it->graph.edge_count; e++) {
        all &= graphs_of_edge(database, &it->graph, e);
        sum += __builtin_popcount(graphs_of_edge(database, &it->graph, e));
    }
    if (strcmp(name, "support") == 0)
        return it->support;
    if (strcmp(name, "uniform") == 0)
        return 1;
    return strcmp(name, "s1") == 0 ? sum / it->graph.edge_count : __builtin_popcount(all);
}

/* Each graph gets an equal share, and spreads it over its occurrences by their scores. */
static void target_of(const small_database *database, const brute_census *census, int size,
                      const char *score, double *weights)
{
    for (int g = 0; g < database->count; g++) {
        double own[BRUTE_PATTERNS] = {0};
        double total = 0;
        for (int i = 0; i < census->count; i++)
            if (census->patterns[i].graph.vertex_count == size)
                total += own[i] = census->patterns[i].occurrences[g] *
                                  score_of(database, &census->patterns[i], score);
        for (int i = 0; total > 0 && i < census->count; i++)
            weights[i] += own[i] / total;
    }
}

static void expect_draws_follow(const char *text, bool directed, int size, const char *score)
{
    small_database database = database_of(text, directed);
    lode_data *data = data_of(&database);
    for (int induced = 0; induced < 2; induced++) {
        brute_census *census = brute_mine(&database, induced);
        double weights[BRUTE_PATTERNS] = {0};
        target_of(&database, census, size, score, weights);
        outcome got =
            experiment(data,
                       "run.algorithm=fs3 run.queue=tally mine.k=100000 metropolis.thin=3 "
                       "mine.size=%d mine.induced=%d run.score=%s",
                       size, induced, score);
        uint64_t draws = 0;
        for (const finding *it = got.found.at; it < got.found.at + got.found.count; it++) {
            const brute_pattern *known = &census->patterns[census_index(census, it, directed)];
            REQUIRE(fabs(it->score - score_of(&database, known, score)) < 1e-9);
            REQUIRE(it->support == known->support && it->support_is == LODE_EXACT);
            draws += it->draws;
        }
        REQUIRE(draws == 100000);
        CU_ASSERT(distance_of_draws(&got, census, weights, directed) < 0.02);
        outcome_free(&got);
        free(census);
    }
    lode_data_free(data);
}

#define TWO_SMALL_GRAPHS " abc,01a,12a abcd,01a,12a,23a"

TEST(fs3, draws_follow_each_score)
{
    static const char *const scores[] = {"uniform", "s1", "s2", "support"};
    for (int i = 0; i < 4; i++)
        expect_draws_follow("abcdeab,01a,12a,23a,34a,04a,02a,25a,56a" TWO_SMALL_GRAPHS, false, 3,
                            scores[i]);
}

/* In a ring, removing a middle vertex is a move only because the new one joins the rest again. */
TEST(fs3, draws_follow_the_score_through_cut_vertices)
{
    expect_draws_follow("abcdefg,01a,12a,23a,34a,04a,15a,56a,36a" TWO_SMALL_GRAPHS, false, 4, "s1");
}

TEST(fs3, draws_follow_the_score_with_opposite_and_parallel_arcs)
{
    expect_draws_follow("abcab,01a,10a,01b,12a,32a,24b,40a abc,01a,12a", true, 3, "s2");
}

/* One component has exactly three vertices and so no neighbour, and one graph is too small. */
TEST(fs3, draws_follow_the_score_across_components)
{
    expect_draws_follow("abcdefgh,01a,12a,02a,34a,45a,56a,67a,35a,47b ab,01a abcde,01a,12a,34a",
                        false, 3, "s2");
}

TEST(fs3, verified_results_are_the_true_top_k)
{
    for (uint64_t i = 0; i < 24; i++) {
        lode_rng rng = lode_rng_stream(3, "verify", i);
        small_database database = random_database(&rng);
        lode_data *data = data_of(&database);
        int size = 2 + (int)(i / 2 % 4);
        brute_census *census = brute_mine(&database, i % 2);
        brute_query query = {1, size, size, 1, 99, BRUTE_ALL};
        outcome got = experiment(
            data, "run.algorithm=fs3 mine.k=2000 mine.size=%d mine.induced=%d run.max_steps=20000",
            size, (int)(i % 2));
        expect_results(&got, census, &query, database.directed);
        for (size_t n = 1; n < got.found.count; n++)
            REQUIRE(got.found.at[n].support <= got.found.at[n - 1].support);
        outcome_free(&got);

        got = experiment(
            data, "run.algorithm=fs3 fs3.verify=off mine.size=%d mine.induced=%d run.max_steps=40",
            size, (int)(i % 2));
        for (const finding *it = got.found.at; it < got.found.at + got.found.count; it++) {
            int support = census->patterns[census_index(census, it, database.directed)].support;
            REQUIRE(it->support_is == LODE_AT_LEAST && it->support >= 1 && it->support <= support);
        }
        outcome_free(&got);
        free(census);
        lode_data_free(data);
    }
}

static double total_support(const outcome *it)
{
    double total = 0;
    for (size_t i = 0; i < it->found.count; i++)
        total += it->found.at[i].support;
    return total;
}

/* So few steps see only a small part of the patterns; the search has to find the rest. */
TEST(fs3, the_search_finds_what_the_chains_missed)
{
    lode_data *data = random_data(60, 30, 12, 3, false, 11);
    for (int induced = 0; induced < 2; induced++) {
        const char *goal = "mine.size=5 mine.k=40 run.max_steps=300";
        outcome exact = experiment(data, "run.algorithm=exact %s run.max_steps= mine.induced=%d",
                                   goal, induced);
        outcome verified = experiment(data, "run.algorithm=fs3 %s mine.induced=%d", goal, induced);
        outcome sampled =
            experiment(data, "run.algorithm=fs3 %s mine.induced=%d fs3.verify=off", goal, induced);
        CU_ASSERT(total_support(&verified) == total_support(&exact));
        CU_ASSERT(total_support(&sampled) < total_support(&exact) / 2);
        outcome_free(&exact);
        outcome_free(&verified);
        outcome_free(&sampled);
    }
    lode_data_free(data);
}

TEST(fs3, without_a_limit_it_stops_when_chains_agree)
{
    lode_data *data = random_data(12, 14, 3, 2, false, 12);
    outcome exact = experiment(data, "run.algorithm=exact mine.size=4 mine.k=10 mine.induced=on");
    for (int verify = 0; verify < 2; verify++) {
        outcome got =
            experiment(data, "run.algorithm=fs3 mine.size=4 mine.k=10 fs3.verify=%d", verify);
        CU_ASSERT(outcome_stat(&got, "fs3.agreement") >= 0.99);
        CU_ASSERT(total_support(&got) == total_support(&exact));
        outcome_free(&got);
    }
    outcome_free(&exact);
    lode_data_free(data);
}

static void expect_same_results(const lode_data *data, const char *settings, const char *change)
{
    outcome before = experiment(data, "run.algorithm=fs3 %s", settings);
    outcome after = experiment(data, "run.algorithm=fs3 %s %s", settings, change);
    CU_ASSERT(before.found.count > 0 && before.digest == after.digest);
    outcome_free(&before);
    outcome_free(&after);
}

TEST(fs3, every_kernel_walks_the_same_way)
{
    static const int sizes[] = {2, 3, 5, 6, 7, 8, 9, 10, 13, 16};
    for (uint32_t vertices = 60; vertices <= 240; vertices += 180) {
        lode_data *data = random_data(3, vertices, vertices, 3, vertices > 60, 13);
        for (int i = 0; i < 10; i++) {
            lode_buffer settings = {0};
            lode_buffer_printf(
                &settings,
                "fs3.verify=off mine.k=5000 run.max_steps=1500 mine.size=%d mine.induced=%d",
                sizes[i], i % 2);
            expect_same_results(data, lode_buffer_text(&settings), "occurrences.kernel=plain");
            expect_same_results(data, lode_buffer_text(&settings), "occurrences.kernel=portable");
            free(settings.at);
        }
        lode_data_free(data);
    }
}

TEST(fs3, many_graphs_and_large_ones)
{
    lode_data *many = random_data(3000, 6, 1, 26, false, 14);
    outcome exact = experiment(many, "run.algorithm=exact mine.size=2 mine.k=20 mine.induced=on");
    outcome got = experiment(many, "run.algorithm=fs3 mine.size=2 mine.k=20 run.max_steps=30000");
    CU_ASSERT(total_support(&got) == total_support(&exact));
    for (const finding *it = got.found.at; it < got.found.at + got.found.count; it++)
        CU_ASSERT(it->score >= it->support);
    lode_data *large = random_data(2, 2000, 500, 4, false, 15);
    outcome long_ones = experiment(
        large, "run.algorithm=fs3 mine.size=40 mine.k=5 run.max_steps=50 fs3.verify=off");
    CU_ASSERT(long_ones.found.count == 5);
    outcome_free(&exact);
    outcome_free(&got);
    outcome_free(&long_ones);
    lode_data_free(many);
    lode_data_free(large);
}

TEST(fs3, no_canon_changes_the_results)
{
    lode_data *data = random_data(10, 16, 6, 2, true, 16);
    static const char *const canons[] = {"run.canon=dfscode", "run.canon=nauty", "run.canon=bliss"};
    for (int i = 0; i < 3; i++) {
        expect_same_results(data, "mine.size=5 mine.k=30 run.max_steps=3000", canons[i]);
        expect_same_results(
            data, "mine.size=5 mine.k=30 run.max_steps=3000 fs3.verify=off fs3.capacity=99",
            canons[i]);
    }
    lode_data_free(data);
}

TEST(fs3, threads_change_nothing)
{
    lode_data *data = random_data(20, 20, 8, 3, false, 17);
    expect_same_results(data,
                        "mine.size=5 mine.k=50 run.max_steps=60000 fs3.verify=off fs3.capacity=500",
                        "run.threads=3");
    expect_same_results(data, "mine.size=4 mine.k=50 mine.induced=off", "run.threads=3");
    expect_same_results(data, "mine.size=4 mine.k=20001 run.queue=tally", "run.threads=3");
    lode_data_free(data);
}
