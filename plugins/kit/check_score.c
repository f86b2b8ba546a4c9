#include "atlas.h"
#include "shapes.h"

#include <math.h>
#include <stdlib.h>

enum { NUMBERINGS = 8 };

/* A sum taken in another order may differ by this share. */
#define ROUNDING 1e-9

static bool exceeds(double a, double b)
{
    return a > b + ROUNDING * fabs(b);
}

/* Any listing of the states fails on a score that is out of range. */
static lode_status verify_range(exam *it, lode_worker *worker, const void *self, spot *here)
{
    (void)self, (void)here;
    const lode_state *state = lode_look(worker);
    if (it->subject->offers & LODE_IS_SUPPORT && state->score != state->support)
        return fault(it,
                     "it offers LODE_IS_SUPPORT, but %s has the score %.15g and the support %.15g",
                     show(it, &state->pattern).text, state->score, state->support);
    return LODE_OK;
}

static lode_status check_range(exam *it)
{
    return atlas_judge(it, (atlas){.visit = verify_range}, NULL);
}

static lode_status try_numberings(exam *it, lode_worker *worker, lode_draft *draft)
{
    const lode_state *given = lode_look(worker);
    lode_rng rng = lode_rng_stream(it->seed, "numberings", 0);
    for (int i = 0; i < NUMBERINGS; i++) {
        lode_state other = *given;
        LODE_TRY(make_shuffled(draft, &given->pattern, &rng));
        other.pattern = lode_draft_view(draft);
        other.score = 0;
        LODE_TRY(lode_evaluate(worker, &other));
        if (exceeds(other.score, given->score) || exceeds(given->score, other.score))
            return fault(it, "%s scores %.15g, and the same pattern as %s scores %.15g",
                         show(it, &given->pattern).text, given->score,
                         show(it, &other.pattern).text, other.score);
    }
    return LODE_OK;
}

static lode_status verify_numbering(exam *it, lode_worker *worker, const void *self, spot *here)
{
    (void)self, (void)here;
    lode_draft draft = {0};
    lode_status status = try_numberings(it, worker, &draft);
    lode_draft_free(&draft);
    return status;
}

static lode_status check_numbering(exam *it)
{
    if (it->data->itemsets)
        return unsuited(it, "the items of an itemset always come in order");
    return atlas_judge(it, (atlas){.visit = verify_numbering}, NULL);
}

static const char *unless_it_reads_patterns(const lode_component *score)
{
    return score->offers & LODE_ESTIMATES
               ? "it estimates only for its space, which numbers each pattern in one way"
               : NULL;
}

static lode_status expect_unmoved(exam *it, lode_worker *worker, lode_state other,
                                  const char *field, const char *trait)
{
    double score = other.score;
    LODE_TRY(lode_evaluate(worker, &other));
    if (!exceeds(other.score, score) && !exceeds(score, other.score))
        return LODE_OK;
    return fault(it,
                 "the score of %s changes with `%s`, which only some spaces set; add %s to `needs`",
                 show(it, &other.pattern).text, field, trait);
}

static lode_status verify_needs(exam *it, lode_worker *worker, const void *self, spot *here)
{
    (void)self, (void)here;
    lode_traits needs = it->subject->needs;
    lode_state other = *lode_look(worker);
    other.support++;
    if (!(needs & (LODE_SUPPORT | LODE_GRAPH_LIST)))
        LODE_TRY(expect_unmoved(it, worker, other, "support", "LODE_SUPPORT"));
    other = *lode_look(worker);
    other.graph_count = !other.graph_count;
    other.graphs = &(uint32_t){0};
    if (!(needs & LODE_GRAPH_LIST))
        LODE_TRY(expect_unmoved(it, worker, other, "graphs", "LODE_GRAPH_LIST"));
    return LODE_OK;
}

static lode_status check_needs(exam *it)
{
    return atlas_judge(it, (atlas){.visit = verify_needs}, NULL);
}

static const char *unless_it_is_told_supports(const lode_component *score)
{
    return score->offers & LODE_ESTIMATES ? "it sets the support itself" : NULL;
}

static bool leads_up(const atlas *map, atlas_link link)
{
    return link.way != LODE_DOWN && link.from != 0 && !map->spots.at[link.from].is_hidden &&
           !map->spots.at[link.to].is_hidden;
}

static lode_status judge_fall(exam *it, const atlas *map)
{
    for (size_t i = 0; i < map->links.count; i++) {
        atlas_link link = map->links.at[i];
        double smaller = map->spots.at[link.from].high;
        double larger = map->spots.at[link.to].low;
        if (leads_up(map, link) && exceeds(larger, smaller))
            return fault(it, "%s scores %.15g, and the larger %s scores %.15g",
                         show_spot(it, map, link.from).text, smaller,
                         show_spot(it, map, link.to).text, larger);
    }
    return LODE_OK;
}

static lode_status need_sizes(exam *it)
{
    if (it->space->offers & (LODE_LATTICE | LODE_TREE))
        return LODE_OK;
    return unsuited(it, "the space '%s' does not tell which patterns contain which",
                    it->space->name);
}

static lode_status check_fall(exam *it)
{
    LODE_TRY(need_sizes(it));
    return atlas_judge(it, (atlas){0}, judge_fall);
}

static const char *unless_it_falls(const lode_component *score)
{
    return score->offers & LODE_ANTI_MONOTONE ? NULL : "it does not offer LODE_ANTI_MONOTONE";
}

static lode_status note_bound(exam *it, lode_worker *worker, const void *self, spot *here)
{
    (void)it, (void)self;
    here->value = lode_look(worker)->pattern.vertex_count ? lode_bound(worker) : INFINITY;
    return LODE_OK;
}

/* best[i] becomes the state with the highest score among i and all above it. */
static void find_best_above(const atlas *map, uint32_t *best)
{
    for (uint32_t i = 0; i < map->spots.count; i++)
        best[i] = i;
    for (size_t i = map->links.count; i-- > 0;) {
        atlas_link link = map->links.at[i];
        if (leads_up(map, link) &&
            map->spots.at[best[link.to]].low > map->spots.at[best[link.from]].low)
            best[link.from] = best[link.to];
    }
}

static lode_status judge_bounds(exam *it, const atlas *map)
{
    uint32_t *best = calloc(map->spots.count + 1, sizeof *best);
    if (!best)
        return LODE_NO_MEMORY;
    find_best_above(map, best);
    lode_status status = LODE_OK;
    for (uint32_t i = 0; i < map->spots.count && status == LODE_OK; i++) {
        double bound = map->spots.at[i].value;
        double reached = map->spots.at[best[i]].low;
        if (isnan(bound) || exceeds(reached, bound))
            status =
                fault(it, "%s has the bound %.15g, and %s, which contains it, scores %.15g",
                      show_spot(it, map, i).text, bound, show_spot(it, map, best[i]).text, reached);
    }
    free(best);
    return status;
}

static lode_status check_bound(exam *it)
{
    LODE_TRY(need_sizes(it));
    return atlas_judge(it, (atlas){.visit = note_bound}, judge_bounds);
}

static const char *unless_it_has_bound(const lode_component *score)
{
    return ((const lode_score *)score)->bound ? NULL : "it has no `bound`";
}

const check score_checks[] = {
    {"range", "scores are finite, and 0 or more", "states", .run = check_range},
    {"numbering", "the order of vertices and edges makes no difference", "states", check_numbering,
     .exemption = unless_it_reads_patterns},
    {"needs", "it reads supports and graphs only if it asks for them", "states", check_needs,
     .exemption = unless_it_is_told_supports},
    {"anti-monotone", "no larger pattern scores more", "states", check_fall,
     .exemption = unless_it_falls},
    {"bound", "no larger pattern scores more than the bound", "states", check_bound,
     .exemption = unless_it_has_bound},
    SEED_CHECK,
    {0}};
