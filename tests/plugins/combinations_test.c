/* Every space with every score, sampler and queue, the templates and examples among them. Those
 * that the manual's table admits are held to brute force, and the rest must be refused with the
 * reason. Each meets one scene of its space, or with COMBINATIONS=all in the environment each. */
#include "combinations_truth.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

enum { K = 4, MOST_SCENES = 8 };

#define GRAPHS                                                                        \
    "aab,01a,12a,02b aabc,01a,12a,02b,23a aaabc,01a,12a,23a,30b,34a abc,01a,12a,02b " \
    "aaab,01a,12a,20a,23a,03b aaab,01a,12a,20a,13a"
#define ARCS "aab,01a,10a,12a,02b aab,01a,10a,12a,12b abb,01a,01b,20a aabb,01a,12a,12b,30a,02b"
#define BASKETS "abc abd abce bcd ae ade"
/* Two graphs that count as one, so that they can be in two classes. */
#define NETWORK "aabca,01a,12a,02b,23a,14a aabcc,01a,12a,02b,23a,04b,34a"
#define ARC_NETWORK "aabcaab,01a,12a,20b,23a,41a,56b,54a aabcb,01a,12a,20b,23a,04b"

typedef struct scene {
    const char *spaces;
    input_recipe input;
    brute_query query;
} scene;

static const scene scenes[] = {
    {"lattice my-space", {DATABASE, .graphs = GRAPHS}, {2, 1, 9, 1, 4, BRUTE_ALL}},
    {"lattice my-space", {DATABASE, .graphs = GRAPHS}, {2, 1, 4, 1, 9, BRUTE_MAXIMAL}},
    {"lattice my-space", {DATABASE, ARCS, .directed = true}, {2, 1, 9, 1, 3, BRUTE_CLOSED}},
    {"lattice my-space", {DATABASE, GRAPHS, .induced = true}, {1, 2, 4, 1, 9, BRUTE_ALL}},
    {"occurrences", {DATABASE, .graphs = GRAPHS}, {2, 3, 3, 1, 9, BRUTE_ALL}},
    {"occurrences", {DATABASE, ARCS, true, true}, {1, 3, 3, 1, 9, BRUTE_ALL}},
    {"itemsets", {TRANSACTIONS, .graphs = BASKETS}, {2, 1, 9, 0, 0, BRUTE_ALL}},
    {"itemsets", {TRANSACTIONS, .graphs = BASKETS}, {2, 2, 9, 0, 0, BRUTE_CLOSED}},
    {"network summary", {ONE_GRAPH, .graphs = NETWORK}, {2, 1, 9, 1, 3, BRUTE_ALL}},
    {"network summary", {ONE_GRAPH, ARC_NETWORK, .directed = true}, {2, 1, 9, 1, 3, BRUTE_MAXIMAL}},
    {"network summary", {ONE_GRAPH, .graphs = NETWORK}, {2, 1, 9, 1, 2, BRUTE_CLOSED}},
    {"network", {UNCERTAIN_GRAPH, .graphs = NETWORK}, {150, 1, 9, 1, 2, BRUTE_ALL}}};
enum { SCENES = sizeof scenes / sizeof *scenes };

/* With this epsilon, no expected support may lie from 1.1 to 1.6. */
#define EPSILON 0.25

typedef struct trial {
    const lode_component *parts[LODE_QUEUE + 1];
    const scene *scene;
    const truth *truth;
    bool wanted[BRUTE_PATTERNS];
    size_t wanted_count;
    outcome got;
    int times[BRUTE_PATTERNS];
    char settings[2000];
} trial;

typedef struct survey {
    lode_run *run;
    char plugins[1500];
    lode_buffer table;
    truth truths[SCENES], tree_truths[SCENES];
    unsigned valid, refused, wrong;
} survey;

static bool is(const trial *it, lode_kind kind, const char *name)
{
    return strcmp(it->parts[kind]->name, name) == 0;
}

/* ---- Whether a result is valid. Each gives a complaint, or NULL. ---- */

static void list_wanted(trial *it)
{
    const brute_census *census = it->truth->census;
    brute_query maximal = it->scene->query;
    maximal.keep = BRUTE_MAXIMAL;
    bool only_maximal = is(it, LODE_SAMPLER, "musk") || is(it, LODE_SAMPLER, "walk") ||
                        is(it, LODE_SAMPLER, "climb");
    it->wanted_count = 0;
    for (int i = 0; i < census->count; i++) {
        it->wanted[i] = brute_is_result(census, i, only_maximal ? &maximal : &it->scene->query);
        it->wanted_count += it->wanted[i];
        it->times[i] = 0;
    }
}

static double tolerance(const trial *it, double value)
{
    return (it->scene->input.sort == UNCERTAIN_GRAPH ? EPSILON : 1e-9) * value + 1e-9;
}

static const char *judge_finding(trial *it, const finding *found)
{
    brute_code code = brute_code_of(&found->graph, it->scene->input.directed);
    int index = brute_find(it->truth->census, &code);
    if (index < 0 || !it->wanted[index])
        return "a pattern does not meet the settings";
    it->times[index]++;
    double support = true_support(it->truth, index);
    double score = true_score(it->truth, index, it->parts[LODE_SCORE]->name);
    bool is_uncertain = it->scene->input.sort == UNCERTAIN_GRAPH;
    if (found->support_is != (is_uncertain ? LODE_ESTIMATE : LODE_EXACT) ||
        fabs(found->support - support) > tolerance(it, support))
        return "a support is wrong";
    return fabs(found->score - score) > tolerance(it, score) ? "a score is wrong" : NULL;
}

/* Whether a pattern that is left out beats one that is kept and has as many vertices, or any. */
static bool misses_better(const trial *it, const char *score, bool by_size)
{
    const brute_census *census = it->truth->census;
    for (int out = 0; out < census->count; out++) {
        bool has_rival = false;
        for (int in = 0; in < census->count && it->wanted[out] && !it->times[out]; in++) {
            if (!it->times[in] || (by_size && census->patterns[in].graph.vertex_count !=
                                                  census->patterns[out].graph.vertex_count))
                continue;
            double kept = true_score(it->truth, in, score);
            if (true_score(it->truth, out, score) > kept + tolerance(it, kept))
                return true;
            has_rival = true;
        }
        if (it->wanted[out] && !it->times[out] && !has_rival)
            return true;
    }
    return false;
}

static const char *judge_selection(const trial *it)
{
    size_t count = it->got.found.count;
    size_t different = 0;
    uint64_t draws = 0;
    for (int i = 0; i < it->truth->census->count; i++)
        different += it->times[i] > 0;
    for (size_t i = 0; i < count; i++)
        draws += it->got.found.at[i].draws;
    bool complete = it->parts[LODE_SAMPLER]->offers & LODE_ENUMERATES;
    bool is_all = is(it, LODE_QUEUE, "all");
    bool by_size = is(it, LODE_QUEUE, "my-queue");
    bool by_support = is(it, LODE_QUEUE, "fs3");
    size_t full = is_all || it->wanted_count < K ? it->wanted_count : K;
    if (!count)
        return "there are no results";
    if (different < count && (complete || !(is_all || is(it, LODE_QUEUE, "reservoir"))))
        return "a pattern is there twice";
    if (!by_size && (complete || by_support ? count != full : !is_all && count > K))
        return "the number of results is wrong";
    if (is(it, LODE_QUEUE, "tally") && draws != (complete ? full : K))
        return "the number of draws is wrong";
    if ((by_support || (complete && (by_size || is(it, LODE_QUEUE, "top-k")))) &&
        misses_better(it, by_support ? "support" : it->parts[LODE_SCORE]->name, by_size))
        return "a better pattern is left out";
    return NULL;
}

static const char *judge_results(trial *it)
{
    const char *complaint = NULL;
    list_wanted(it);
    it->got = experiment(it->truth->data, "%s", it->settings);
    for (size_t i = 0; i < it->got.found.count && !complaint; i++)
        complaint = judge_finding(it, &it->got.found.at[i]);
    complaint = complaint ? complaint : judge_selection(it);
    outcome_free(&it->got);
    return complaint;
}

/* ---- The table, and refusals ---- */

static void read_table(survey *it)
{
    const lode_command *command = (const lode_command *)lode_find(it->run, LODE_COMMAND, "plugins");
    FILE *file = tmpfile();
    fflush(stdout);
    int kept = dup(STDOUT_FILENO);
    REQUIRE(command && file && kept >= 0 && dup2(fileno(file), STDOUT_FILENO) >= 0);
    lode_status status = command->main(it->run, 1, (char *[]){(char[]){"--combinations"}, NULL});
    REQUIRE(dup2(kept, STDOUT_FILENO) >= 0 && close(kept) == 0 && status == LODE_OK);
    rewind(file);
    for (int c; (c = getc(file)) != EOF;)
        lode_buffer_add(&it->table, &(char){(char)c}, 1);
    fclose(file);
}

static bool table_admits(survey *all, const lode_component *space, const lode_component *part)
{
    char words[100];
    const char *header = lode_buffer_text(&all->table);
    snprintf(words, sizeof words, "\n| `%s` |", part->name);
    const char *cell = strstr(header, words);
    snprintf(words, sizeof words, "| `%s` |", space->name);
    const char *column = strstr(header, words);
    REQUIRE(cell && column);
    for (const char *c = header; c <= column; c++)
        cell = *c == '|' ? strchr(cell + 1, '|') : cell;
    return strncmp(cell, "| yes |", 7) == 0;
}

static lode_status forbid(void *context, const lode_run *run, const lode_state *result)
{
    (void)context, (void)run, (void)result;
    return LODE_FAILED;
}

static const char *judge_refusal(survey *all, trial *it)
{
    lode_run *run = lode_run_new(&(lode_host){.result = forbid});
    char *copy = strdup(it->settings);
    REQUIRE(run && copy);
    for (char *rest = copy, *word; (word = strsep(&rest, " "));)
        REQUIRE(!*word || lode_configure(run, word) == LODE_OK);
    lode_use_data(run, it->truth->data, NULL);
    lode_status status = lode_execute(run);
    const char *complaint = "it is not refused for a part that the table rules out";
    for (lode_kind kind = LODE_SCORE; kind <= LODE_QUEUE && status == LODE_BAD_INPUT; kind++) {
        char words[100];
        snprintf(words, sizeof words, "the %s '%s' needs ", lode_kind_name(kind),
                 it->parts[kind]->name);
        const char *reason = strstr(lode_error_message(run, status), words);
        if (reason && strstr(reason, "run.space") &&
            !table_admits(all, it->parts[LODE_SPACE], it->parts[kind]))
            complaint = NULL;
    }
    if (complaint)
        printf("\n%s", lode_error_message(run, status));
    free(copy);
    lode_run_free(run);
    return complaint;
}

/* ---- Every combination ---- */

static void write_settings(const survey *all, trial *it)
{
    const scene *at = it->scene;
    bool is_walk = !(it->parts[LODE_SAMPLER]->offers & LODE_ENUMERATES);
    snprintf(it->settings, sizeof it->settings,
             "run.space=%s run.score=%s run.sampler=%s run.queue=%s %s %s %s %s mine.induced=%d "
             "mine.k=%d %s fanta.epsilon=%g metropolis.burn_in=0 metropolis.thin=3 "
             "my-sampler.burn_in=0 my-sampler.thin=3 musk.thin=1 musk.chains=1 run.plugins=%s",
             it->parts[0]->name, it->parts[1]->name, it->parts[2]->name, it->parts[3]->name,
             query_settings(&at->query), at->input.sort == TRANSACTIONS ? "mine.max_edges=" : "",
             at->input.sort >= ONE_GRAPH ? "mine.measure=mni" : "",
             at->input.sort == UNCERTAIN_GRAPH ? "mine.min_support=1.5" : "", at->input.induced, K,
             is_walk ? "run.max_steps=600" : "", EPSILON, all->plugins);
}

static void try_scene(survey *all, trial *it, int index, bool is_admitted)
{
    it->scene = &scenes[index];
    it->truth = is(it, LODE_SPACE, "my-space") ? &all->tree_truths[index] : &all->truths[index];
    write_settings(all, it);
    const char *complaint = is_admitted ? judge_results(it) : judge_refusal(all, it);
    if (complaint && all->wrong++ < 20)
        printf("\n%s, in scene %d: %.100s\n", complaint, index, it->settings);
}

static void try_combination(survey *all, trial *it)
{
    bool is_admitted = true;
    for (lode_kind kind = LODE_SCORE; kind <= LODE_QUEUE; kind++)
        is_admitted &= table_admits(all, it->parts[LODE_SPACE], it->parts[kind]);
    int suitable[MOST_SCENES];
    unsigned count = 0;
    for (int i = 0; i < SCENES; i++)
        if (strstr(scenes[i].spaces, it->parts[LODE_SPACE]->name) &&
            (scenes[i].input.sort != UNCERTAIN_GRAPH ||
             it->parts[LODE_SCORE]->offers & LODE_ESTIMATES))
            suitable[count++] = i;
    REQUIRE(count > 0);
    uint64_t chosen = lode_mix(all->valid + all->refused) % count;
    /* A false bound shows only where it happens to cut off one of the best. */
    bool prunes = it->parts[LODE_SAMPLER]->offers & LODE_ENUMERATES &&
                  it->parts[LODE_QUEUE]->offers & LODE_RANKS;
    for (unsigned i = 0; i < count; i++)
        if (i == chosen || (is_admitted && (prunes || getenv("COMBINATIONS"))))
            try_scene(all, it, suitable[i], is_admitted);
    ++*(is_admitted ? &all->valid : &all->refused);
}

static void choose_from(survey *all, trial *it, lode_kind kind)
{
    if (kind > LODE_QUEUE)
        try_combination(all, it);
    for (size_t i = 0;
         kind <= LODE_QUEUE && (it->parts[kind] = lode_component_at(all->run, kind, i)); i++)
        choose_from(all, it, kind + 1);
}

static void prepare_scene(survey *all, int index)
{
    truth *trees = &all->tree_truths[index];
    truth_make(&all->truths[index], scenes[index].input);
    truth_make(trees, scenes[index].input);
    for (int i = 0; i < trees->census->count; i++) {
        brute_pattern *each = &trees->census->patterns[i];
        REQUIRE(trees->recipe.sort != UNCERTAIN_GRAPH || each->graph.edge_count > 2 ||
                each->support < 110 || each->support > 160);
        if (each->graph.edge_count >= each->graph.vertex_count)
            each->support = 0;
    }
}

TEST(combinations, each_is_valid_or_refused)
{
    static const char *const guests[] = {"my-space", "my-score", "my-sampler",
                                         "my-queue", "anneal",   "contrast"};
    static survey all;
    static trial it;
    all.run = lode_run_new(NULL);
    for (size_t i = 0; i < sizeof guests / sizeof *guests; i++) {
        size_t used = strlen(all.plugins);
        snprintf(all.plugins + used, sizeof all.plugins - used, "%s:", fixture_path(guests[i]));
    }
    REQUIRE(all.run && lode_set(all.run, "run.plugins", all.plugins) == LODE_OK);
    read_table(&all);
    for (int i = 0; i < SCENES; i++)
        prepare_scene(&all, i);
    choose_from(&all, &it, LODE_SPACE);
    printf("# %u combinations ran, and %u were refused\n", all.valid, all.refused);
    for (int i = 0; i < SCENES; i++) {
        truth_free(&all.truths[i]);
        truth_free(&all.tree_truths[i]);
    }
    free(all.table.at);
    lode_run_free(all.run);
    REQUIRE(all.wrong == 0 && all.valid > 1000 && all.refused > 1000);
}
