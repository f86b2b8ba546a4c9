#include "../support/shapes.h"
#include "../support/test.h"
#include "seus_oracle.h"

#include <stdio.h>
#include <stdlib.h>

typedef struct finding {
    double support, score;
    uint64_t instances;
    lode_certainty support_is, instances_is;
} finding;

/* A run's results, by the key of their pattern as it came. */
typedef struct findings {
    lode_table keys;
    LODE_ARRAY(finding) all;
    lode_buffer key;
} findings;

static lode_status keep(void *context, const lode_run *run, const lode_state *result)
{
    (void)run;
    findings *self = context;
    uint32_t id = 0;
    self->key.count = 0;
    LODE_TRY(lode_pattern_pack(&result->pattern, NULL, &self->key));
    LODE_TRY(lode_table_add(&self->keys, self->key.at, self->key.count, &id));
    uint64_t instances = result->instances ? strtoull(result->instances, NULL, 10) : 0;
    return LODE_PUSH(self->all, (finding){result->support, result->score, instances,
                                          result->support_is, result->instances_is});
}

/* `settings` are separated by spaces. */
static findings mine(const lode_data *data, uint32_t threshold, const char *settings)
{
    findings found = {0};
    char words[256], *rest = NULL;
    snprintf(words, sizeof words,
             "run.algorithm=seus run.threads=1 mine.max_edges=%d mine.min_support=%u %s",
             ORACLE_EDGES, threshold, settings);
    lode_run *run = lode_run_new(&(lode_host){.context = &found, .result = keep});
    REQUIRE(run);
    for (char *word = strtok_r(words, " ", &rest); word; word = strtok_r(NULL, " ", &rest))
        REQUIRE_OK(lode_configure(run, word));
    lode_use_data(run, data, NULL);
    REQUIRE_OK(lode_execute(run));
    lode_run_free(run);
    REQUIRE(found.keys.count == found.all.count);
    return found;
}

static void findings_free(findings *self)
{
    lode_table_free(&self->keys);
    free(self->all.at);
    free(self->key.at);
}

/* A random graph, with parallel and opposite edges, and an input of one or many copies of it. */
typedef struct trial {
    lode_draft graph, scratch;
    lode_data *data;
    uint32_t copies, threshold;
    oracle truth;
} trial;

static trial make_trial(uint32_t seed, oracle_rules rules)
{
    lode_rng rng = lode_rng_stream(seed, "seus", 0);
    trial self = {.copies = seed % 3 ? 1 : 9};
    shape_recipe recipe = {.directed = seed % 4 != 3};
    recipe.vertices = 5 + (uint32_t)lode_rng_below(&rng, 5);
    recipe.edges = 8 + (uint32_t)lode_rng_below(&rng, ORACLE_GRAPH_EDGES - 7);
    recipe.vertex_labels = 1 + (uint32_t)lode_rng_below(&rng, 3);
    recipe.edge_labels = 1 + (uint32_t)lode_rng_below(&rng, 2);
    rules.threshold = 1 + (uint32_t)lode_rng_below(&rng, 3);
    self.threshold = rules.threshold * self.copies;
    shape_random(&self.graph, recipe, &rng);
    lode_draft *all = &self.scratch;
    all->directed = recipe.directed;
    for (uint32_t copy = 0, first = 0; copy < self.copies; copy++, first += recipe.vertices) {
        for (uint32_t v = 0; v < recipe.vertices; v++)
            REQUIRE_OK(LODE_PUSH(all->labels, self.graph.labels.at[v]));
        for (size_t e = 0; e < self.graph.edges.count; e++) {
            lode_edge edge = self.graph.edges.at[e];
            REQUIRE_OK(
                LODE_PUSH(all->edges, (lode_edge){first + edge.from, first + edge.to, edge.label}));
        }
    }
    self.data = shape_as_data(all, NULL);
    /* The first copy, under the input's label numbers. */
    REQUIRE_OK(lode_draft_of_graph(all, self.data, 0));
    lode_pattern graph = lode_draft_view(all);
    graph.vertex_count /= self.copies;
    graph.edge_count /= self.copies;
    oracle_make(&self.truth, &graph, rules);
    return self;
}

static void trial_free(trial *self)
{
    lode_draft_free(&self->graph);
    lode_draft_free(&self->scratch);
    lode_data_free(self->data);
    oracle_free(&self->truth);
}

static const known_structure *truth_of(trial *self, const findings *found, uint32_t index)
{
    REQUIRE_OK(lode_pattern_unpack(lode_table_key(&found->keys, index), &self->scratch));
    lode_pattern pattern = lode_draft_view(&self->scratch);
    uint32_t id = oracle_find(&self->truth, &pattern);
    return id == LODE_NONE ? NULL : &self->truth.structures.at[id];
}

static bool is_wanted(const trial *self, const known_structure *it, const char *settings)
{
    return it->reached && it->support * self->copies >= self->threshold &&
           !(strstr(settings, "maximal") && it->grows) &&
           !(strstr(settings, "closed") && it->grows_equally);
}

static size_t count_wanted(const trial *self, const char *settings)
{
    size_t count = 0;
    for (size_t id = 0; id < self->truth.structures.count; id++)
        count += is_wanted(self, &self->truth.structures.at[id], settings);
    return count;
}

static void hold_to_brute_force(uint32_t seeds, oracle_rules rules, const char *settings)
{
    size_t total = 0;
    for (uint32_t seed = 0; seed < seeds; seed++) {
        trial it = make_trial(seed, rules);
        findings found = mine(it.data, it.threshold, settings);
        CU_ASSERT_EQUAL(found.all.count, count_wanted(&it, settings));
        for (uint32_t i = 0; i < found.all.count; i++) {
            const known_structure *truth = truth_of(&it, &found, i);
            finding own = found.all.at[i];
            REQUIRE(truth && is_wanted(&it, truth, settings));
            CU_ASSERT(own.support == truth->support * it.copies && own.support_is == LODE_EXACT);
            CU_ASSERT(own.instances == truth->instances * it.copies &&
                      own.instances_is == LODE_EXACT);
        }
        total += found.all.count;
        findings_free(&found);
        trial_free(&it);
    }
    CU_ASSERT(total > 2 * seeds);
}

TEST(seus, results_equal_brute_force_at_both_levels)
{
    hold_to_brute_force(120, (oracle_rules){0}, "seus.level=1");
    hold_to_brute_force(60, (oracle_rules){0}, "seus.level=0");
}

TEST(seus, threads_and_best_first_find_the_same)
{
    hold_to_brute_force(12, (oracle_rules){0}, "run.threads=3");
    hold_to_brute_force(12, (oracle_rules){0}, "run.threads=3 run.sampler=best-first");
}

TEST(seus, closed_and_maximal_equal_brute_force)
{
    hold_to_brute_force(30, (oracle_rules){0}, "mine.keep=closed");
    hold_to_brute_force(30, (oracle_rules){0}, "mine.keep=maximal");
}

TEST(seus, the_papers_expansion_reaches_what_it_should)
{
    hold_to_brute_force(60, (oracle_rules){.as_in_paper = true}, "seus.expand=paper");
}

TEST(seus, the_local_test_reaches_what_it_should)
{
    hold_to_brute_force(60, (oracle_rules){.scm = 0.875}, "seus.scm=0.875");
    hold_to_brute_force(30, (oracle_rules){.scm = 1}, "seus.scm=1 mine.keep=maximal");
    hold_to_brute_force(30, (oracle_rules){.scm = 1, .as_in_paper = true},
                        "seus.scm=1 seus.expand=paper");
}

TEST(seus, estimates_bound_the_support_and_level_1_is_never_looser)
{
    size_t tighter = 0;
    for (uint32_t seed = 0; seed < 60; seed++) {
        trial it = make_trial(seed, (oracle_rules){0});
        findings loose = mine(it.data, it.threshold, "seus.count=off seus.level=0");
        findings tight = mine(it.data, it.threshold, "seus.count=off seus.level=1");
        size_t frequent = 0;
        for (uint32_t i = 0; i < tight.all.count; i++) {
            const known_structure *truth = truth_of(&it, &tight, i);
            uint32_t same = lode_table_find(&loose.keys, lode_table_key(&tight.keys, i),
                                            lode_table_key_size(&tight.keys, i));
            REQUIRE(same != LODE_NONE);
            CU_ASSERT(tight.all.at[i].support_is == LODE_AT_MOST);
            CU_ASSERT(tight.all.at[i].support <= loose.all.at[same].support);
            CU_ASSERT(!truth || tight.all.at[i].support >= truth->support * it.copies);
            tighter += tight.all.at[i].support < loose.all.at[same].support;
            frequent += truth && is_wanted(&it, truth, "");
        }
        CU_ASSERT_EQUAL(frequent, count_wanted(&it, ""));
        findings_free(&loose);
        findings_free(&tight);
        trial_free(&it);
    }
    CU_ASSERT(tighter > 0);
}

static void hold_to_best_scores(oracle_rules rules, const char *settings)
{
    for (uint32_t seed = 0; seed < 40; seed++) {
        trial it = make_trial(seed, rules);
        it.threshold = 1;
        findings found = mine(it.data, it.threshold, settings);
        CU_ASSERT(found.all.count == (count_wanted(&it, "") < 5 ? count_wanted(&it, "") : 5));
        for (uint32_t i = 0; i < found.all.count; i++) {
            const known_structure *truth = truth_of(&it, &found, i);
            REQUIRE(truth && truth->reached);
            CU_ASSERT(found.all.at[i].score == truth->size * truth->support * it.copies);
            size_t better = 0;
            for (size_t id = 0; id < it.truth.structures.count; id++) {
                const known_structure *other = &it.truth.structures.at[id];
                better +=
                    other->reached && other->size * other->support > truth->size * truth->support;
            }
            CU_ASSERT(better <= i);
        }
        findings_free(&found);
        trial_free(&it);
    }
}

TEST(seus, the_top_by_size_times_support_is_exact)
{
    hold_to_best_scores((oracle_rules){0}, "run.score=size-support mine.k=5");
    hold_to_best_scores((oracle_rules){.scm = 1}, "run.algorithm=lseus seus.scm=1");
}

TEST(seus, threads_can_retrace_a_path_that_the_floor_has_passed)
{
    hold_to_best_scores((oracle_rules){0}, "run.score=size-support mine.k=5 run.threads=4");
    hold_to_best_scores((oracle_rules){.scm = 1}, "run.algorithm=lseus seus.scm=1 run.threads=4");
}

static lode_status count_one(void *count, const uint32_t *vertices)
{
    (void)vertices;
    ++*(uint64_t *)count;
    return LODE_OK;
}

/* Larger structures have deep branches, which can fold back and meet in many ways. */
TEST(seus, instances_of_larger_structures_equal_the_matchers_list)
{
    lode_draft draft = {0};
    for (uint32_t seed = 0; seed < 6; seed++) {
        lode_rng rng = lode_rng_stream(seed, "instances", 0);
        shape_random(&draft, (shape_recipe){11, 8, 1 + seed / 4, 1, seed == 3, true}, &rng);
        lode_data *data = shape_as_data(&draft, NULL);
        findings found = mine(data, 3, "mine.max_edges=7");
        lode_matcher *matcher = lode_matcher_new(data, NULL);
        REQUIRE(matcher && found.all.count > 10);
        for (uint32_t i = 0; i < found.all.count; i++) {
            uint64_t listed = 0;
            REQUIRE_OK(lode_pattern_unpack(lode_table_key(&found.keys, i), &draft));
            lode_pattern pattern = lode_draft_view(&draft);
            REQUIRE_OK(lode_matcher_set(matcher, &pattern, 0));
            REQUIRE_OK(lode_match_occurrences(matcher, 0, count_one, &listed));
            CU_ASSERT_EQUAL(found.all.at[i].instances, listed);
        }
        lode_matcher_free(matcher);
        findings_free(&found);
        lode_data_free(data);
    }
    lode_draft_free(&draft);
}
