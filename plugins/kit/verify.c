/* The checks that several kinds share: that a state is true, and that two runs agree. */
#include "check.h"

#include <lode/image.h>

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>

static bool has_item(const lode_data *data, uint32_t graph, uint32_t item)
{
    for (uint32_t v = data->graph_start[graph]; v < data->graph_start[graph + 1]; v++)
        if (data->vertex_label[v] == item)
            return true;
    return false;
}

static lode_status find_transactions(const lode_data *data, const lode_pattern *items,
                                     lode_ids *found)
{
    for (uint32_t graph = 0; graph < data->graph_count; graph++) {
        uint32_t held = 0;
        while (held < items->vertex_count && has_item(data, graph, items->labels[held]))
            held++;
        if (held == items->vertex_count)
            LODE_TRY(LODE_PUSH(*found, graph));
    }
    return LODE_OK;
}

static lode_status find_graphs(const lode_run *run, const lode_pattern *pattern, lode_ids *found)
{
    if (lode_run_data(run)->itemsets)
        return find_transactions(lode_run_data(run), pattern, found);
    lode_matcher *matcher = lode_matcher_new(lode_run_data(run), NULL);
    uint32_t induced = lode_run_goal(run)->induced ? LODE_NONE : 0;
    lode_status status = matcher ? lode_matcher_set(matcher, pattern, induced) : LODE_NO_MEMORY;
    if (status == LODE_OK)
        status = lode_match_graphs(matcher, NULL, 0, 0, found);
    lode_matcher_free(matcher);
    return status;
}

static lode_status count_images(const lode_run *run, const lode_pattern *pattern, uint32_t *count)
{
    lode_image_counter *counter = lode_image_counter_new(lode_run_data(run), NULL);
    lode_status status = counter ? lode_image_begin(counter, pattern) : LODE_NO_MEMORY;
    if (status == LODE_OK)
        status = lode_image_count(counter, 1, LODE_EXACT, count);
    lode_image_counter_free(counter);
    return status;
}

static bool is_borne_out(const lode_state *state, uint32_t support)
{
    switch (state->support_is) {
    case LODE_EXACT:
        return state->support == support;
    case LODE_AT_LEAST:
        return state->support <= support;
    case LODE_AT_MOST:
        return state->support >= support;
    default:
        return true;
    }
}

static lode_status verify_counts(exam *it, const lode_run *run, const lode_state *state,
                                 lode_ids *graphs)
{
    const lode_goal *goal = lode_run_goal(run);
    const lode_pattern *pattern = &state->pattern;
    LODE_TRY(find_graphs(run, pattern, graphs));
    if (state->graphs && (state->graph_count != graphs->count ||
                          (graphs->count && memcmp(state->graphs, graphs->at,
                                                   graphs->count * sizeof(uint32_t)) != 0)))
        return fault(it, "the %u graphs listed for %s are not, in order, the %zu that contain it",
                     state->graph_count, show(it, pattern).text, graphs->count);
    /* Neither instances nor an estimate can be counted here. */
    if (goal->measure == LODE_MEASURE_INSTANCES || state->support_is == LODE_ESTIMATE ||
        lode_offered(run, LODE_ESTIMATES))
        return LODE_OK;
    uint32_t support = (uint32_t)graphs->count;
    if (goal->measure == LODE_MEASURE_MNI)
        LODE_TRY(count_images(run, pattern, &support));
    if (!is_borne_out(state, support))
        return fault(it, "%s is given the support %.15g (%s), and has %u", show(it, pattern).text,
                     state->support, lode_certainty_name(state->support_is), support);
    if (support < goal->min_support && state->support_is != LODE_AT_MOST &&
        state->found_in == LODE_NONE)
        return fault(it, "%s has the support %u, which is below the threshold of %.15g",
                     show(it, pattern).text, support, goal->min_support);
    return LODE_OK;
}

lode_status verify_state(exam *it, const lode_run *run, const lode_state *state)
{
    const lode_goal *goal = lode_run_goal(run);
    const lode_pattern *pattern = &state->pattern;
    if (!pattern->vertex_count || state->hidden)
        return LODE_OK;
    if (pattern->vertex_count > goal->max_vertices ||
        (pattern->edge_count > goal->max_edges && state->found_in == LODE_NONE))
        return fault(it, "%s is larger than mine.max_vertices or mine.max_edges allows",
                     show(it, pattern).text);
    lode_ids graphs = {0};
    lode_status status = verify_counts(it, run, state, &graphs);
    free(graphs.at);
    return status;
}

typedef struct result_text {
    char text[PATTERN_TEXT + 100];
} result_text;

static result_text show_result(const exam *it, const harvest *crop, size_t index)
{
    result_text shown = {"missing"};
    if (index >= crop->results.count)
        return shown;
    const result *each = &crop->results.at[index];
    int used = snprintf(shown.text, sizeof shown.text, "%s with the score %.17g",
                        show_key(it, &crop->keys, each->key).text, each->score);
    if (each->draws)
        snprintf(shown.text + used, sizeof shown.text - (size_t)used, " and %" PRIu64 " draws",
                 each->draws);
    return shown;
}

static bool is_same_result(const harvest *one, const harvest *other, size_t index)
{
    if (index >= one->results.count || index >= other->results.count)
        return false;
    const result *a = &one->results.at[index];
    const result *b = &other->results.at[index];
    return a->score == b->score && a->support == b->support && a->draws == b->draws &&
           b->key == lode_table_find(&other->keys, lode_table_key(&one->keys, a->key),
                                     lode_table_key_size(&one->keys, a->key));
}

lode_status expect_same(exam *it, const experiment *first, const experiment *second,
                        const char *how)
{
    harvest crops[2] = {0};
    lode_status status = LODE_OK;
    for (int i = 0; i < 2 && status == LODE_OK; i++) {
        experiment plan = i ? *second : *first;
        plan.harvest = &crops[i];
        status = experiment_run(it, &plan);
    }
    for (size_t i = 0;
         status == LODE_OK && (i < crops[0].results.count || i < crops[1].results.count); i++)
        if (!is_same_result(&crops[0], &crops[1], i))
            status =
                fault(it, "result %zu is %s, but %s it is %s", i + 1,
                      show_result(it, &crops[0], i).text, how, show_result(it, &crops[1], i).text);
    if (status == LODE_OK)
        it->finding->cases += crops[0].results.count;
    harvest_free(&crops[0]);
    harvest_free(&crops[1]);
    return status;
}

static lode_status repeat_style(exam *it, const char *style)
{
    const experiment once = {.settings = style};
    LODE_TRY(expect_same(it, &once, &once, "in a second run"));
    return expect_same(it, &once, &(experiment){.settings = style, .threads = 3},
                       "on three threads");
}

lode_status check_seed(exam *it)
{
    if (it->subject->kind != LODE_SAMPLER)
        return in_both_styles(it, repeat_style);
    return repeat_style(it, it->subject->offers & LODE_ENUMERATES
                                ? ""
                                : "run.queue=tally mine.k=100 run.max_steps=200000");
}
