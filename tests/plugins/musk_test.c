#include "../../plugins/musk/weights.h"
#include "../support/experiment.h"

#include <math.h>
#include <stdlib.h>

/* ---- The paper's Fig. 3: the itemsets within abc and cd ---- */

enum { NODES = 10 };

static const unsigned figure_3[NODES] = {0, 1, 2, 4, 8, 1 | 2, 1 | 4, 2 | 4, 4 | 8, 1 | 2 | 4};

static bool is_above(int upper, int lower)
{
    return !(figure_3[lower] & ~figure_3[upper]) &&
           __builtin_popcount(figure_3[upper] ^ figure_3[lower]) == 1;
}

static surroundings surroundings_of(int node, int only_above)
{
    uint32_t level = (uint32_t)__builtin_popcount(figure_3[node]);
    surroundings here = {.level = level, .down = level};
    for (int other = 0; other < NODES; other++) {
        if (!is_above(other, node) || (only_above >= 0 && other != only_above))
            continue;
        here.plain_up += other < 8;
        here.inverse_degrees += other < 8 ? 0 : 1.0 / (level + 1);
    }
    return here;
}

/* One step of the walk with its direction, from the sampler's own weights and rule. */
static void take_step(const weights *it, double now[NODES][2], double next[NODES][2])
{
    for (int node = 0; node < NODES; node++) {
        surroundings here = surroundings_of(node, -1);
        double up = weight_up(it, &here);
        double down = weight_down(it, &here);
        double rising = now[node][0] * chance_to_go_on(up, down) +
                        now[node][1] * (1 - chance_to_go_on(down, up));
        double falling = now[node][0] + now[node][1] - rising;
        for (int other = 0; other < NODES; other++) {
            surroundings edge = surroundings_of(node, other);
            next[other][0] += is_above(other, node) ? rising * weight_up(it, &edge) / up : 0;
            next[other][1] += is_above(node, other) ? falling / here.down : 0;
        }
    }
}

static void find_stationary(const weights *it, double *shares)
{
    double now[NODES][2] = {{1, 0}};
    for (int round = 0; round < 3000; round++) {
        double next[NODES][2] = {{0}};
        take_step(it, now, next);
        for (int node = 0; node < NODES; node++) {
            now[node][0] = (now[node][0] + next[node][0]) / 2;
            now[node][1] = (now[node][1] + next[node][1]) / 2;
            shares[node] = now[node][0] + now[node][1];
        }
    }
}

TEST(musk, its_weights_give_the_distribution_of_figure_3)
{
    static const double paper[NODES] = {4, 3, 3, 4.5, 2.5, 3, 3, 3, 3, 3};
    double shares[NODES];
    find_stationary(&(weights){.c = 3, .level = {1, 1, 1}}, shares);
    for (int node = 0; node < NODES; node++)
        CU_ASSERT_DOUBLE_EQUAL(shares[node], paper[node] / 32, 1e-9);
    find_stationary(&(weights){.c = 0.7, .level = {5, 0.2, 9}}, shares);
    CU_ASSERT_DOUBLE_EQUAL(shares[8], shares[9], 1e-9);
    CU_ASSERT(fabs(shares[8] - 3.0 / 32) > 0.01);
}

/* ---- Graphs ---- */

TEST(musk, finds_just_the_maximal_patterns_and_then_ends)
{
    for (uint64_t i = 0; i < 12; i++) {
        lode_rng rng = lode_rng_stream(9, "maximal", i);
        small_database database = random_database(&rng);
        lode_data *data = data_of(&database);
        brute_census *census = brute_mine(&database, i % 2);
        brute_query query = random_query(&rng);
        query.keep = BRUTE_ALL;
        query.min_vertices = 0;
        query.min_edges = i % 2 ? 0 : query.min_edges % 2;
        outcome got = experiment(data, "run.algorithm=musk mine.k=9999 mine.induced=%d %s",
                                 (int)(i % 2), query_settings(&query));
        query.keep = BRUTE_MAXIMAL;
        expect_results(&got, census, &query, database.directed);
        outcome_free(&got);
        free(census);
        lode_data_free(data);
    }
}

/* Maximal patterns of very different sizes and degrees. */
#define UNEVEN \
    "abcdef,01a,12a,23a,34a,45a,05a,03a ab,01b abc,01a,12c gh,01a aaaa,01a,12a,23a abc,01a,12a"

static double distance_from(const char *settings, bool maximal, bool by_support)
{
    small_database database = database_of(UNEVEN, false);
    lode_data *data = data_of(&database);
    brute_census *census = brute_mine(&database, false);
    brute_query query = {1, 0, 99, 1, 99, maximal ? BRUTE_MAXIMAL : BRUTE_ALL};
    double target[BRUTE_PATTERNS] = {0};
    for (int i = 0; i < census->count; i++)
        target[i] =
            brute_is_result(census, i, &query) * (by_support ? census->patterns[i].support : 1);
    outcome got =
        experiment(data, "run.algorithm=musk mine.min_support=1 run.queue=tally %s", settings);
    double distance = distance_of_draws(&got, census, target, false);
    outcome_free(&got);
    free(census);
    lode_data_free(data);
    return distance;
}

TEST(musk, is_uniform_where_walk_and_climb_are_not)
{
    CU_ASSERT(distance_from("mine.k=20000", true, false) < 0.015);
    CU_ASSERT(distance_from("mine.k=20000 musk.levels=off", true, false) < 0.015);
    CU_ASSERT(distance_from("mine.k=20000 musk.levels=off musk.c=3 musk.thin=20", true, false) <
              0.015);
    CU_ASSERT(distance_from("mine.k=20000 run.sampler=walk", true, false) > 0.1);
    CU_ASSERT(distance_from("mine.k=20000 run.sampler=climb", true, false) > 0.1);
}

TEST(musk, a_chains_first_draw_is_uniform_too)
{
    small_database database = database_of(UNEVEN, false);
    lode_data *data = data_of(&database);
    brute_census *census = brute_mine(&database, false);
    double target[BRUTE_PATTERNS] = {0};
    for (int i = 0; i < census->count; i++)
        target[i] = brute_is_result(census, i, &(brute_query){1, 0, 99, 1, 99, BRUTE_MAXIMAL});
    outcome got = experiment(data, "run.algorithm=musk mine.min_support=1 run.queue=tally "
                                   "mine.k=1024 musk.chains=1024 musk.thin=1 run.max_steps=3e6");
    CU_ASSERT(distance_of_draws(&got, census, target, false) < 0.06);
    outcome_free(&got);
    free(census);
    lode_data_free(data);
}

TEST(musk, metropolis_on_the_lattice_follows_the_score)
{
    CU_ASSERT(distance_from("mine.k=60000 run.sampler=metropolis run.score=uniform", false, false) <
              0.03);
    CU_ASSERT(distance_from("mine.k=60000 run.sampler=metropolis run.score=support", false, true) <
              0.03);
    CU_ASSERT(distance_from("mine.k=60000 run.sampler=metropolis run.score=support", false, false) >
              0.03);
}

TEST(musk, the_record_tells_chains_that_have_not_mixed)
{
    small_database database = database_of(UNEVEN, false);
    lode_data *data = data_of(&database);
    const char *settings = "run.algorithm=musk mine.min_support=1 run.queue=tally mine.k=4000";
    outcome mixed = experiment(data, "%s", settings);
    CU_ASSERT(outcome_stat(&mixed, "mixing.r_hat") < 1.02);
    CU_ASSERT(outcome_stat(&mixed, "mixing.effective_sample_size") > 1500);
    CU_ASSERT(strstr(mixed.record, "not mixed") == NULL);
    /* With so large a c, a chain hardly leaves the first maximal pattern that it meets. */
    outcome stuck =
        experiment(data, "%s musk.c=1e7 musk.levels=off musk.thin=1 musk.chains=8", settings);
    CU_ASSERT(outcome_stat(&stuck, "mixing.effective_sample_size") < 100);
    CU_ASSERT(strstr(stuck.record, "not mixed") != NULL);
    outcome_free(&mixed);
    outcome_free(&stuck);
    lode_data_free(data);
}

TEST(musk, threads_and_canons_change_nothing)
{
    static const char *const samplers[] = {"musk", "walk", "climb", "metropolis"};
    lode_data *data = random_data(12, 10, 2, 3, false, 21);
    for (int i = 0; i < 4; i++) {
        const char *settings = "run.algorithm=musk mine.min_support=3 mine.k=15";
        outcome one = experiment(data, "%s run.sampler=%s", settings, samplers[i]);
        outcome three = experiment(data, "%s run.sampler=%s run.threads=3 run.canon=dfscode",
                                   settings, samplers[i]);
        CU_ASSERT(one.found.count == 15 && one.digest == three.digest);
        outcome_free(&one);
        outcome_free(&three);
    }
    lode_data_free(data);
}

/* ---- Itemsets ---- */

enum { ITEMS = 7, TRANSACTIONS = 150 };

typedef struct basket_trial {
    lode_data *data;
    int support[1 << ITEMS];
} basket_trial;

static basket_trial random_baskets(lode_rng *rng)
{
    basket_trial it = {0};
    lode_builder *builder = lode_builder_new();
    REQUIRE(builder);
    lode_builder_set_itemsets(builder);
    for (uint64_t t = 5 + lode_rng_below(rng, TRANSACTIONS); t--;) {
        uint64_t bits = lode_rng_next(rng);
        unsigned basket = (unsigned)(bits & (bits >> 8 | bits >> 16)) % (1 << ITEMS);
        basket |= (basket & 1) << 1;
        lode_builder_graph(builder, NULL, NULL);
        for (int item = 0; item < ITEMS; item++)
            if (basket >> item & 1)
                lode_builder_vertex(builder, (char[]){(char)('a' + item), 0});
        for (unsigned set = 0; set < 1 << ITEMS; set++)
            it.support[set] += !(set & ~basket);
    }
    REQUIRE_OK(lode_builder_finish(builder, &it.data));
    lode_builder_free(builder);
    return it;
}

static void expect_itemsets(const basket_trial *it, const outcome *got, const brute_query *query)
{
    int times[1 << ITEMS] = {0};
    for (const finding *each = got->found.at; each < got->found.at + got->found.count; each++) {
        unsigned set = 0;
        for (int v = 0; v < each->graph.vertex_count; v++)
            set |= 1U << (each->graph.labels[v] - 'a');
        REQUIRE(each->support == it->support[set]);
        times[set]++;
    }
    for (unsigned set = 0; set < 1 << ITEMS; set++) {
        int size = __builtin_popcount(set);
        int needed = query->keep == BRUTE_CLOSED ? it->support[set] : query->min_support;
        bool wanted = set && it->support[set] >= query->min_support && size <= query->max_vertices;
        for (unsigned item = 1; query->keep != BRUTE_ALL && item < 1 << ITEMS; item *= 2)
            wanted &= set & item || size == query->max_vertices || it->support[set | item] < needed;
        REQUIRE(times[set] == wanted);
    }
}

TEST(itemsets, the_tree_and_the_lattice_equal_brute_force)
{
    for (uint64_t i = 0; i < 30; i++) {
        lode_rng rng = lode_rng_stream(2, "baskets", i);
        basket_trial it = random_baskets(&rng);
        brute_query query = random_query(&rng);
        query.min_vertices = query.min_edges = 0;
        for (int walks = 0; walks < 2; walks++) {
            outcome got = experiment(
                it.data, "run.algorithm=exact %s mine.max_edges= run.plugins=%s run.sampler=%s",
                query_settings(&query), fixture_path("survey"), walks ? "survey" : "exhaustive");
            expect_itemsets(&it, &got, &query);
            outcome_free(&got);
        }
        if (i < 3) {
            query.keep = BRUTE_MAXIMAL;
            outcome got =
                experiment(it.data, "run.algorithm=musk mine.k=999 %s mine.max_edges= mine.keep=",
                           query_settings(&query));
            expect_itemsets(&it, &got, &query);
            outcome_free(&got);
        }
        lode_data_free(it.data);
    }
}
