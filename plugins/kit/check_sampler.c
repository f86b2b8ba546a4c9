#include "atlas.h"

#include <inttypes.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

enum { FIRST_DRAWS = 10000, MOST_DRAWS = 640000, MOST_RUNS = 200, MOST_STEPS_PER_DRAW = 2000 };

/* The share of the draws that may lie where the declared distribution does not put them. */
#define TOLERANCE 0.02

/* By pattern, as the atlas numbers them. */
typedef struct shares {
    double *declared, *drawn, *drawn_before;
    uint32_t count;
    uint64_t draws, runs;
} shares;

static lode_status note_weight(exam *it, lode_worker *worker, const void *self, spot *here)
{
    if (!here->is_drawn)
        return LODE_OK;
    pattern_text shown = show(it, &lode_look(worker)->pattern);
    here->value = ((const lode_sampler *)it->subject)->weight(self, worker);
    if (here->value >= 0 && isfinite(here->value))
        return LODE_OK;
    return fault(it, "`weight` gives %g for %s", here->value, shown.text);
}

static double normalise(double *amounts, uint32_t count)
{
    double sum = 0;
    for (uint32_t i = 0; i < count; i++)
        sum += amounts[i];
    for (uint32_t i = 0; i < count && sum > 0; i++)
        amounts[i] /= sum;
    return sum;
}

/* In total variation. */
static double distance(const double *a, const double *b, uint32_t count)
{
    double sum = 0;
    for (uint32_t i = 0; i < count; i++)
        sum += fabs(a[i] - b[i]) / 2;
    return sum;
}

/* Adds one run's draws to the amounts. */
static lode_status count_draws(exam *it, const atlas *map, experiment plan, double *amounts,
                               uint64_t *total)
{
    harvest crop = {0};
    plan.harvest = &crop;
    lode_status status = experiment_run(it, &plan);
    for (size_t i = 0; i < crop.results.count && status == LODE_OK; i++) {
        const result *each = &crop.results.at[i];
        uint32_t key = lode_table_find(&map->keys, lode_table_key(&crop.keys, each->key),
                                       lode_table_key_size(&crop.keys, each->key));
        uint64_t draws = each->draws ? each->draws : 1;
        if (key == LODE_NONE)
            status = fault(it, "it drew %s, which a listing of the space does not find",
                           show_key(it, &crop.keys, each->key).text);
        else
            amounts[key] += (double)draws;
        *total += draws;
    }
    harvest_free(&crop);
    return status;
}

/* A sampler that ends by itself is run again, with other seeds. */
static lode_status sample(exam *it, const atlas *map, uint64_t wanted, shares *seen)
{
    char settings[100];
    snprintf(settings, sizeof settings, "run.queue=tally mine.k=%" PRIu64 " run.max_steps=%" PRIu64,
             wanted, wanted * MOST_STEPS_PER_DRAW);
    memcpy(seen->drawn_before, seen->drawn, seen->count * sizeof *seen->drawn);
    memset(seen->drawn, 0, seen->count * sizeof *seen->drawn);
    seen->draws = 0;
    for (int run = 0; run < MOST_RUNS && seen->draws < wanted; run++) {
        experiment plan = {.settings = settings, .repeat = seen->runs++};
        LODE_TRY(count_draws(it, map, plan, seen->drawn, &seen->draws));
        if (!seen->draws)
            return fault(it, "it drew nothing in up to %" PRIu64 " steps",
                         wanted * MOST_STEPS_PER_DRAW);
    }
    normalise(seen->drawn, seen->count);
    if (seen->draws >= wanted)
        return LODE_OK;
    return unsuited(it, "%d runs gave only %" PRIu64 " draws, too few to tell", MOST_RUNS,
                    seen->draws);
}

static lode_status report_misfit(exam *it, const atlas *map, const shares *seen)
{
    uint32_t worst = 0;
    for (uint32_t i = 0; i < seen->count; i++)
        if (fabs(seen->drawn[i] - seen->declared[i]) >
            fabs(seen->drawn[worst] - seen->declared[worst]))
            worst = i;
    return fault(it,
                 "%s has %.1f%% of %" PRIu64
                 " draws, and `weight` declares %.1f%%; in all, %.1f%% of the draws are misplaced",
                 show_key(it, &map->keys, worst).text, 100 * seen->drawn[worst], seen->draws,
                 100 * seen->declared[worst],
                 100 * distance(seen->drawn, seen->declared, seen->count));
}

/* Draws from a chain depend on each other, so chance is not worked out but waited out: samples
 * grow until one fits, or until two are far closer to each other than to the declaration. */
static lode_status converge(exam *it, const atlas *map, shares *seen)
{
    for (size_t i = 0; i < map->spots.count; i++)
        seen->declared[map->spots.at[i].key] += map->spots.at[i].value;
    if (normalise(seen->declared, seen->count) == 0)
        return unsuited(it, "`weight` is 0 for every state");
    for (uint64_t wanted = FIRST_DRAWS; wanted <= MOST_DRAWS; wanted *= 4) {
        LODE_TRY(sample(it, map, wanted, seen));
        double misfit = distance(seen->drawn, seen->declared, seen->count);
        if (misfit <= TOLERANCE)
            return LODE_OK;
        if (wanted > FIRST_DRAWS &&
            misfit > 4 * distance(seen->drawn, seen->drawn_before, seen->count))
            break;
    }
    return report_misfit(it, map, seen);
}

static lode_status judge_distribution(exam *it, const atlas *map)
{
    uint32_t count = map->keys.count;
    if (map->parts != 1)
        return unsuited(it, "the space '%s' falls into %u parts here; give one graph",
                        it->space->name, map->parts);
    double *room = calloc(3 * (size_t)count + 1, sizeof *room);
    if (!room)
        return LODE_NO_MEMORY;
    lode_status status =
        converge(it, map, &(shares){room, room + count, room + 2 * count, .count = count});
    free(room);
    return status;
}

static lode_status check_distribution(exam *it)
{
    return atlas_judge(it, (atlas){.visit = note_weight}, judge_distribution);
}

static const char *unless_it_has_weight(const lode_component *sampler)
{
    return ((const lode_sampler *)sampler)->weight ? NULL : "it declares none: it has no `weight`";
}

static lode_status judge_coverage(exam *it, const atlas *map)
{
    double *draws = calloc(map->keys.count + (size_t)1, sizeof *draws);
    uint64_t total = 0;
    if (!draws)
        return LODE_NO_MEMORY;
    lode_status status =
        count_draws(it, map, (experiment){.settings = "run.queue=all"}, draws, &total);
    for (uint32_t i = 0; i < map->spots.count && status == LODE_OK; i++)
        if (map->spots.at[i].is_drawn && draws[map->spots.at[i].key] != 1)
            status = fault(it, "it drew %s %.0f times", show_spot(it, map, i).text,
                           draws[map->spots.at[i].key]);
    free(draws);
    return status;
}

static lode_status check_coverage(exam *it)
{
    return atlas_judge(it, (atlas){0}, judge_coverage);
}

static const char *unless_it_enumerates(const lode_component *sampler)
{
    return sampler->offers & LODE_ENUMERATES ? NULL : "it does not offer LODE_ENUMERATES";
}

static lode_status check_limit(exam *it)
{
    LODE_TRY(experiment_run(it, &(experiment){.settings = "run.max_steps=10"}));
    it->finding->cases++;
    return LODE_OK;
}

const check sampler_checks[] = {
    {"limit", "it ends under run.max_steps", "runs", .run = check_limit},
    {"distribution", "98% of the draws lie as `weight` declares", "states", check_distribution,
     .exemption = unless_it_has_weight, .is_costly = true},
    {"enumeration", "it draws every pattern exactly once", "states", check_coverage,
     .exemption = unless_it_enumerates},
    SEED_CHECK,
    {0}};
