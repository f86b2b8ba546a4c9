#include "../support/experiment.h"

#include <stdio.h>
#include <stdlib.h>

typedef struct trial {
    small_database database;
    lode_data *data;
    brute_census *census;
    bool induced;
    lode_rng rng;
} trial;

static void for_each_trial(const char *name, int count, void (*check)(trial *))
{
    for (int i = 0; i < count; i++) {
        trial it = {.rng = lode_rng_stream(7, name, (uint64_t)i), .induced = i % 2};
        it.database = random_database(&it.rng);
        it.data = data_of(&it.database);
        it.census = brute_mine(&it.database, it.induced);
        check(&it);
        free(it.census);
        lode_data_free(it.data);
    }
}

static void check_every_mode(trial *it)
{
    static const char *const ways[] = {"", "lattice.kernel=plain", "lattice.kernel=probe",
                                       "run.sampler=best-first"};
    for (int round = 0; round < 2; round++) {
        brute_query query = random_query(&it->rng);
        for (size_t way = 0; way < sizeof ways / sizeof *ways; way++) {
            outcome got = experiment(it->data, "run.algorithm=exact mine.induced=%d %s %s",
                                     it->induced, query_settings(&query), ways[way]);
            expect_results(&got, it->census, &query, it->database.directed);
            outcome_free(&got);
        }
    }
}

TEST(exact, every_mode_equals_brute_force)
{
    for_each_trial("modes", 120, check_every_mode);
}

static void check_walk(trial *it)
{
    brute_query query = random_query(&it->rng);
    outcome got = experiment(
        it->data, "run.algorithm=exact run.sampler=survey run.plugins=%s mine.induced=%d %s",
        fixture_path("survey"), it->induced, query_settings(&query));
    expect_results(&got, it->census, &query, it->database.directed);
    outcome_free(&got);
}

TEST(exact, the_lattice_is_symmetric_and_equals_brute_force)
{
    for_each_trial("walk", 120, check_walk);
}

static void check_top_k(trial *it)
{
    brute_query query = random_query(&it->rng);
    query.min_support = 1;
    int k = 1 + (int)lode_rng_below(&it->rng, 20);
    outcome got = experiment(
        it->data,
        "run.algorithm=exact mine.induced=%d %s mine.min_support= mine.k=%d run.sampler=%s",
        it->induced, query_settings(&query), k, k % 2 ? "exhaustive" : "best-first");
    bool taken[BRUTE_PATTERNS] = {0};
    double least = BRUTE_GRAPHS;
    for (const finding *each = got.found.at; each < got.found.at + got.found.count; each++) {
        int index = census_index(it->census, each, it->database.directed);
        REQUIRE(!taken[index] && brute_is_result(it->census, index, &query));
        REQUIRE(each->support == it->census->patterns[index].support && each->support <= least);
        taken[index] = true;
        least = each->support;
    }
    REQUIRE(got.found.count <= (size_t)k);
    for (int i = 0; i < it->census->count; i++)
        if (!taken[i] && brute_is_result(it->census, i, &query))
            REQUIRE(got.found.count == (size_t)k && it->census->patterns[i].support <= least);
    outcome_free(&got);
}

TEST(exact, the_top_k_needs_no_threshold)
{
    for_each_trial("top", 100, check_top_k);
}

static void add_component(lode_builder *builder, uint32_t first, const char *label,
                          const char *edges)
{
    for (int v = 0; v < 4; v++)
        lode_builder_vertex(builder, label);
    for (; *edges; edges += 2)
        lode_builder_edge(builder, first + (uint32_t)(edges[0] - '0'),
                          first + (uint32_t)(edges[1] - '0'), "a");
}

/* The clique is in 19 graphs and a path in 17. The clique less an edge, which leads to it in the
 * tree, is induced in only 16. */
TEST(exact, the_induced_top_k_is_not_pruned_by_rarer_parts)
{
    lode_builder *builder = lode_builder_new();
    lode_data *data = NULL;
    REQUIRE(builder);
    for (int g = 0; g < 20; g++) {
        lode_builder_graph(builder, NULL, NULL);
        add_component(builder, 0, "a", g < 19 ? "010203121323" : "");
        add_component(builder, 4, "a", g < 16 ? "0102031213" : "");
        add_component(builder, 8, "b", g < 17 ? "011223" : "");
    }
    REQUIRE_OK(lode_builder_finish(builder, &data));
    lode_builder_free(builder);
    for (int i = 0; i < 2; i++) {
        outcome top = experiment(
            data, "run.algorithm=exact mine.induced=on mine.size=4 mine.k=1 run.sampler=%s",
            i ? "exhaustive" : "best-first");
        CU_ASSERT(top.found.count == 1 && top.found.at[0].support == 19);
        outcome_free(&top);
    }
    lode_data_free(data);
}

static void check_occurrences(trial *it)
{
    outcome got =
        experiment(it->data,
                   "run.algorithm=exact mine.min_support=1 mine.min_edges=0 mine.induced=%d "
                   "output.graphs=on output.embeddings=9999",
                   it->induced);
    REQUIRE(got.found.count == (size_t)it->census->count);
    for (const finding *each = got.found.at; each < got.found.at + got.found.count; each++) {
        const int *wanted =
            it->census->patterns[census_index(it->census, each, it->database.directed)].occurrences;
        for (int g = 0; g < BRUTE_GRAPHS; g++)
            REQUIRE(each->embeddings[g] == wanted[g] && (each->graphs >> g & 1) == (wanted[g] > 0));
    }
    outcome_free(&got);
}

TEST(exact, graphs_and_embeddings_equal_brute_force)
{
    for_each_trial("occurrences", 40, check_occurrences);
}

/* The matcher alone is the reference here, and has been held to brute force above. */
static void expect_ways_agree(lode_data *data, const char *settings, bool walk_too)
{
    for (int induced = 0; induced < 2; induced++) {
        const char *common = "run.algorithm=exact mine.measure=graphs";
        outcome probed = experiment(data, "%s mine.induced=%d %s lattice.kernel=probe", common,
                                    induced, settings);
        REQUIRE(probed.found.count > 3);
        for (int plain = 0; plain < 2; plain++) {
            outcome listed = experiment(data, "%s mine.induced=%d %s lattice.kernel=%s", common,
                                        induced, settings, plain ? "plain" : "best");
            REQUIRE(listed.digest == probed.digest);
            outcome_free(&listed);
        }
        if (walk_too) {
            outcome walked =
                experiment(data, "%s mine.induced=%d %s run.sampler=survey run.plugins=%s", common,
                           induced, settings, fixture_path("survey"));
            REQUIRE(walked.contents == probed.contents);
            outcome_free(&walked);
        }
        outcome_free(&probed);
    }
    lode_data_free(data);
}

TEST(exact, graphs_past_the_limits_of_the_kernels)
{
    expect_ways_agree(random_data(3, 700, 250, 5, false, 1), "mine.min_support=3 mine.max_edges=4",
                      false);
    expect_ways_agree(random_data(4, 250, 60, 3, true, 2), "mine.min_support=4 mine.max_edges=4",
                      false);
    static const uint32_t at_set_widths[] = {64, 65, 128, 129};
    for (int i = 0; i < 4; i++)
        expect_ways_agree(random_data(5, at_set_widths[i], 20, 3, false, 7),
                          "mine.min_support=4 mine.max_edges=5", false);
    expect_ways_agree(random_data(4, 24, 90, 3, false, 3), "mine.min_support=4 mine.max_edges=3",
                      true);
}

/* A band whose 300 edges all have labels of their own, with three like leaves on its first vertex:
 * the first of them near it, and the others far from both. */
static lode_data *bands(void)
{
    enum { LENGTH = 152 };
    lode_builder *builder = lode_builder_new();
    for (int g = 0; g < 2; g++) {
        lode_builder_graph(builder, NULL, NULL);
        for (uint32_t v = 0; v < LENGTH + 3; v++)
            lode_builder_vertex(builder, v && v <= LENGTH ? "a" : "leaf");
        for (uint32_t e = 0; e < 2 * (LENGTH - 2); e++) {
            char label[16];
            (void)snprintf(label, sizeof label, "%u", e);
            lode_builder_edge(builder, 1 + e / 2, 2 + e / 2 + e % 2, label);
        }
        for (uint32_t leaf = 0; leaf < 3; leaf++)
            lode_builder_edge(builder, 1, leaf ? LENGTH + leaf : 0, "");
    }
    lode_data *data = NULL;
    REQUIRE_OK(lode_builder_finish(builder, &data));
    lode_builder_free(builder);
    return data;
}

TEST(exact, slots_and_distances_past_a_byte)
{
    expect_ways_agree(bands(), "mine.min_support=2 mine.max_edges=3", false);
}

/* Each graph is a square with a tail, and then vertices without edges. */
static lode_data *padded_squares(uint32_t graphs, uint32_t vertices)
{
    lode_builder *builder = lode_builder_new();
    for (uint32_t g = 0; g < graphs; g++) {
        lode_builder_graph(builder, NULL, NULL);
        for (uint32_t v = 0; v < vertices; v++)
            lode_builder_vertex(builder, v > 4 ? "x" : v % 2 ? "a" : "b");
        for (uint32_t v = 0; v < 5; v++)
            lode_builder_edge(builder, v, v == 4 ? 1 : v + 1, "");
    }
    lode_data *data = NULL;
    REQUIRE_OK(lode_builder_finish(builder, &data));
    lode_builder_free(builder);
    return data;
}

/* A step holds 16 bits of its vertex's number. */
TEST(exact, vertex_numbers_past_the_width_of_a_step)
{
    expect_ways_agree(padded_squares(9363, 7), "mine.min_support=9363 mine.max_edges=3", false);
    expect_ways_agree(padded_squares(2, 70000), "mine.min_support=2", false);
}

TEST(exact, one_label_gives_too_many_mappings_to_list)
{
    expect_ways_agree(random_data(2, 30, 70, 1, false, 4), "mine.min_support=2 mine.max_vertices=5",
                      true);
    expect_ways_agree(random_data(2, 30, 130, 1, true, 5), "mine.min_support=2 mine.max_edges=4",
                      true);
}

TEST(exact, best_first_gives_falling_supports)
{
    lode_data *data = random_data(30, 12, 3, 3, false, 6);
    outcome got = experiment(data, "run.algorithm=exact run.sampler=best-first mine.min_support=3");
    REQUIRE(got.found.count > 100);
    for (size_t i = 1; i < got.found.count; i++)
        REQUIRE(got.found.at[i].support <= got.found.at[i - 1].support);
    outcome_free(&got);
    lode_data_free(data);
}

TEST(exact, a_reservoir_of_maximal_patterns_is_uniform)
{
    small_database database =
        database_of("ab,01a abc,01b,12b cd,01a bcd,01c,12c,02c ad,01b", false);
    lode_data *data = data_of(&database);
    brute_census *census = brute_mine(&database, false);
    int times[BRUTE_PATTERNS] = {0};
    for (int seed = 0; seed < 300; seed++) {
        outcome got = experiment(data,
                                 "run.algorithm=exact mine.min_support=1 mine.keep=maximal "
                                 "run.queue=reservoir mine.k=2 run.seed=%d",
                                 seed);
        REQUIRE(got.found.count == 2);
        for (int i = 0; i < 2; i++)
            times[census_index(census, &got.found.at[i], false)]++;
        outcome_free(&got);
    }
    /* Each of five is in 120 samples, give or take 8.5. */
    brute_query maximal = {1, 0, 99, 1, 99, BRUTE_MAXIMAL};
    for (int i = 0; i < census->count; i++)
        REQUIRE(brute_is_result(census, i, &maximal) ? abs(times[i] - 120) < 32 : times[i] == 0);
    free(census);
    lode_data_free(data);
}

TEST(exact, threads_change_nothing)
{
    static const char *const modes[] = {
        "mine.min_support=2", "mine.min_support=2 mine.keep=closed", "mine.k=300 mine.size=5",
        "mine.k=300 run.sampler=best-first", "mine.min_support=2 run.queue=reservoir mine.k=50"};
    lode_data *data = random_data(40, 14, 4, 2, false, 8);
    for (size_t mode = 0; mode < sizeof modes / sizeof *modes; mode++) {
        outcome one = experiment(data, "run.algorithm=exact %s", modes[mode]);
        outcome three = experiment(data, "run.algorithm=exact %s run.threads=3", modes[mode]);
        REQUIRE(one.found.count >= 50 && one.digest == three.digest);
        outcome_free(&one);
        outcome_free(&three);
    }
    lode_data_free(data);
}

/* Their first levels have thousands of embeddings, so workers borrow them from each other. */
TEST(exact, threads_that_lend_levels_change_nothing)
{
    static const char *const modes[] = {
        "mine.min_support=20", "mine.min_support=20 mine.keep=closed lattice.kernel=plain",
        "mine.min_support=20 mine.induced=on", "mine.k=100 mine.min_edges=4",
        "mine.k=100 run.sampler=best-first"};
    lode_data *data = random_data(300, 16, 3, 2, false, 9);
    for (size_t mode = 0; mode < sizeof modes / sizeof *modes; mode++) {
        const char *common = "run.algorithm=exact mine.max_edges=6";
        outcome one = experiment(data, "%s %s", common, modes[mode]);
        REQUIRE(one.found.count >= 50);
        for (int threads = 3; threads <= 7; threads += 4) {
            outcome many = experiment(data, "%s %s run.threads=%d", common, modes[mode], threads);
            CU_ASSERT_EQUAL(many.digest, one.digest);
            outcome_free(&many);
        }
        outcome_free(&one);
    }
    lode_data_free(data);
}

static void expect_same_on_script(const lode_data *data, const char *script, int mode, size_t least)
{
    outcome got[2];
    for (int i = 0; i < 2; i++)
        got[i] = experiment(data,
                            "run.algorithm=exact run.sampler=relay run.plugins=%s relay.script=%s "
                            "mine.min_support=10 output.graphs=on mine.induced=%d mine.keep=%s "
                            "run.threads=%d",
                            fixture_path("relay"), script, mode % 2, mode % 3 ? "all" : "closed",
                            i ? 4 : 1);
    CU_ASSERT(got[0].found.count > least && got[0].digest == got[1].digest);
    outcome_free(&got[0]);
    outcome_free(&got[1]);
}

/* The tasks wander in turns, mostly along the first branches. */
static void expect_same_in_turns(lode_data *data)
{
    for (int seed = 0; seed < 6; seed++) {
        lode_rng rng = lode_rng_stream((uint64_t)seed, "relay", 0);
        lode_buffer script = {0};
        for (int turn = 0; turn < 100; turn++) {
            int up = (int)(lode_rng_below(&rng, 2) * lode_rng_below(&rng, 6));
            lode_buffer_printf(&script, "%c%.*s", 'a' + turn % 4, up, "<<<<<");
            for (uint64_t down = 1 + lode_rng_below(&rng, 2); down; down--)
                lode_buffer_printf(&script, "%d",
                                   lode_rng_below(&rng, 3) ? 0 : (int)lode_rng_below(&rng, 10));
        }
        expect_same_on_script(data, lode_buffer_text(&script), seed, 50);
        free(script.at);
    }
    lode_data_free(data);
}

/* In the first, a stack is lent from before it must grow. In the second, deep levels are large too,
 * so that borrowers lend in turn. */
TEST(exact, threads_that_lend_in_turns_change_nothing)
{
    expect_same_in_turns(random_data(280, 15, 1, 2, false, 10));
    expect_same_in_turns(random_data(200, 15, 2, 1, false, 11));
}

/* b borrows a level from a, and lends the one below it to c, which made the upper one itself. Then
 * b leaves, and a writes over its level, before c looks again. */
TEST(exact, a_thread_keeps_what_it_borrowed_when_its_lenders_lender_leaves)
{
    lode_data *data = random_data(1500, 15, 2, 2, false, 11);
    expect_same_on_script(data, "a00c00a0b0000c0b<<<<a<<<10000c0<", 2, 10);
    lode_data_free(data);
}
