#include "check.h"

#include <stdio.h>
#include <stdlib.h>

typedef struct settings_text {
    char text[200];
} settings_text;

static settings_text with_k(const char *style, unsigned k)
{
    settings_text joined;
    snprintf(joined.text, sizeof joined.text, "%s mine.k=%u", style, k);
    return joined;
}

/* Keys are numbered as they come, so one below its index has come before. */
static lode_status expect_no_repeat(exam *it, const harvest *crop)
{
    for (size_t i = 0; i < crop->results.count; i++)
        if (crop->results.at[i].key != i)
            return fault(it, "%s is among the results twice",
                         show_key(it, &crop->keys, crop->results.at[i].key).text);
    return LODE_OK;
}

static lode_status verify_results(exam *it, const char *style)
{
    harvest crop = {0};
    lode_status status =
        experiment_run(it, &(experiment){.settings = style, .harvest = &crop, .verifies = true});
    if (status == LODE_OK && (style == by_search || it->subject->offers & LODE_RANKS))
        status = expect_no_repeat(it, &crop);
    it->finding->cases += crop.results.count;
    harvest_free(&crop);
    return status;
}

static lode_status check_results(exam *it)
{
    return in_both_styles(it, verify_results);
}

static lode_status count_results(exam *it, const char *style, unsigned k, size_t *count)
{
    harvest crop = {0};
    lode_status status =
        experiment_run(it, &(experiment){.settings = with_k(style, k).text, .harvest = &crop});
    *count = crop.results.count;
    harvest_free(&crop);
    return status;
}

/* A queue need not ask for mine.k to heed it, but then its results grow with it. */
static lode_status verify_size(exam *it, const char *style)
{
    static const unsigned sizes[] = {1, 3, 8};
    size_t counts[3];
    for (int i = 0; i < 3; i++)
        LODE_TRY(count_results(it, style, sizes[i], &counts[i]));
    if (!(it->subject->needs & LODE_HAS_K) && counts[0] == counts[2])
        return unsuited(it, "it neither needs mine.k nor heeds it");
    for (int i = 0; i < 3; i++)
        if (counts[i] > sizes[i])
            return fault(it, "with mine.k=%u it gave %zu results", sizes[i], counts[i]);
    it->finding->cases += 3;
    return LODE_OK;
}

static lode_status check_size(exam *it)
{
    return in_both_styles(it, verify_size);
}

static lode_status compare_ranks(exam *it, const harvest *all, const harvest *kept, unsigned k)
{
    const result *worst = kept->results.at;
    for (size_t i = 0; i < kept->results.count; i++)
        worst = kept->results.at[i].score < worst->score ? &kept->results.at[i] : worst;
    for (size_t i = 0; i < all->results.count; i++) {
        const result *each = &all->results.at[i];
        if (lode_table_find(&kept->keys, lode_table_key(&all->keys, each->key),
                            lode_table_key_size(&all->keys, each->key)) != LODE_NONE)
            continue;
        if (!worst || (it->subject->needs & LODE_HAS_K && kept->results.count < k))
            return fault(it, "with mine.k=%u it kept %zu of %zu patterns", k, kept->results.count,
                         all->results.count);
        if (each->score > worst->score)
            return fault(it,
                         "with mine.k=%u it kept %s, which scores %.15g, and not %s, with %.15g", k,
                         show_key(it, &kept->keys, worst->key).text, worst->score,
                         show_key(it, &all->keys, each->key).text, each->score);
    }
    it->finding->cases++;
    return LODE_OK;
}

static lode_status check_ranks(exam *it)
{
    static const lode_queue everything = {
        .base = {LODE_IS(lode_queue, LODE_QUEUE), .name = "check-plugin", .offers = LODE_STREAMS}};
    if (it->trial->uncertain)
        return unsuited(it, "estimates change with the threshold");
    /* Under the support, the search itself would bring the best first. */
    static const char *const style = "run.sampler=exhaustive run.score=size-support";
    harvest all = {0};
    lode_status status = experiment_run(
        it, &(experiment){.settings = style, .stand_in = &everything.base, .harvest = &all});
    for (unsigned k = 1; k <= 13 && status == LODE_OK; k += 3) {
        harvest kept = {0};
        status =
            experiment_run(it, &(experiment){.settings = with_k(style, k).text, .harvest = &kept});
        if (status == LODE_OK)
            status = compare_ranks(it, &all, &kept, k);
        harvest_free(&kept);
    }
    harvest_free(&all);
    return status;
}

static const char *unless_it_ranks(const lode_component *queue)
{
    return queue->offers & LODE_RANKS ? NULL : "it does not offer LODE_RANKS";
}

static lode_status verify_floor(exam *it, const char *style)
{
    lode_queue floorless = *(const lode_queue *)it->subject;
    floorless.base.size = sizeof floorless;
    floorless.base.name = "check-plugin";
    floorless.floor = NULL;
    /* Under the support, a search would lower its threshold until there was a floor. */
    char settings[200];
    snprintf(settings, sizeof settings, "%s run.score=size-support", style);
    return expect_same(it, &(experiment){.settings = settings},
                       &(experiment){.settings = settings, .stand_in = &floorless.base},
                       "when it is sent the draws below its floor too,");
}

static lode_status check_floor(exam *it)
{
    return in_both_styles(it, verify_floor);
}

static const char *unless_it_has_floor(const lode_component *queue)
{
    return ((const lode_queue *)queue)->floor ? NULL : "it has no `floor`";
}

static lode_status check_end(exam *it)
{
    LODE_TRY(experiment_run(it, &(experiment){.settings = "run.sampler=metropolis"}));
    it->finding->cases++;
    return LODE_OK;
}

static const char *unless_it_ends(const lode_component *queue)
{
    return queue->offers & LODE_ENDS ? NULL : "it does not offer LODE_ENDS";
}

const check queue_checks[] = {
    {"results", "they have their supports, and no draw is doubled", "results",
     .run = check_results},
    {"size", "it keeps at most mine.k", "runs", .run = check_size},
    {"ranks", "it keeps the best scores", "runs", check_ranks, .exemption = unless_it_ranks},
    {"floor", "draws below the floor make no difference", "results", check_floor,
     .exemption = unless_it_has_floor},
    {"end", "it ends a run that has no limit", "runs", check_end, .exemption = unless_it_ends,
     .is_costly = true},
    SEED_CHECK,
    {0}};
