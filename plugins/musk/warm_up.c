#include "warm_up.h"

#include <math.h>

#define MAXIMAL_PER_TRIP 2
/* How much returns may add to the variance of a pattern's count. */
#define MOST_EXCESS 0.15

bool footprints_add(footprints *it, uint64_t hash)
{
    uint64_t *word = &it->bits[hash / 64 % (sizeof it->bits / sizeof *it->bits)];
    bool is_new = !(*word >> hash % 64 & 1);
    *word |= (uint64_t)1 << hash % 64;
    it->count += is_new;
    return is_new;
}

/* The walk favours heavy patterns, so each counts by the inverse of its weight. */
void census_add(census *it, const weights *now, const surroundings *here)
{
    double up = weight_up(now, here);
    double down = weight_down(now, here);
    level_census *row = &it->levels[here->level < LEVELS ? here->level : LEVELS - 1];
    double share = here->down ? level_weight(now, here->level - 1) / (up + down) : 1;
    row->down += share * (here->down ? here->down : 1);
    row->plain_up += share * here->plain_up;
    row->inverse_degrees += share * here->inverse_degrees;
    it->degrees += here->down + here->plain_up;
    it->steps++;
}

void census_add_maximal(census *it, uint32_t level)
{
    it->levels[level < LEVELS ? level : LEVELS - 1].maximal_met++;
}

void census_merge(census *it, const census *from)
{
    for (int level = 0; level < LEVELS; level++) {
        it->levels[level].down += from->levels[level].down;
        it->levels[level].plain_up += from->levels[level].plain_up;
        it->levels[level].inverse_degrees += from->levels[level].inverse_degrees;
        it->levels[level].maximal_met += from->levels[level].maximal_met;
    }
    it->degrees += from->degrees;
    it->steps += from->steps;
}

/* The edges above a level are to those below it as its mean degrees up and down. That needs only
 * local visits, so it is learnt long before the walk has mixed. */
double census_weigh(const census *it, weights *learnt)
{
    double edges[LEVELS];
    double met = 1;
    double below = 1;
    double total = 0;
    for (int level = 0; level < LEVELS; level++) {
        const level_census *row = &it->levels[level];
        if (row->down > 0) {
            total += below * row->inverse_degrees / row->down;
            /* Half a visit of prior belief keeps the ratio off 0 at the top. */
            below = fmax(1, below * (row->plain_up + 0.5) / (row->down + 0.5));
        }
        edges[level] = below;
        met += row->maximal_met;
    }
    /* Those met, since the estimate is a product of many ratios and far off at the top. */
    double beyond = met;
    double lightest = INFINITY;
    for (int level = 0; level < LEVELS; level++) {
        beyond -= it->levels[level].maximal_met;
        double flow = beyond / met;
        learnt->level[level] = flow / edges[level];
        lightest = fmin(lightest, learnt->level[level]);
    }
    for (int level = 0; level < LEVELS; level++)
        learnt->level[level] /= lightest;
    learnt->c = MAXIMAL_PER_TRIP / fmax(1, total) / lightest;
    return total;
}

static double share_equal(const uint32_t *a, const uint32_t *b, size_t count)
{
    uint32_t equal = 0;
    for (size_t i = 0; i < count; i++)
        equal += a[i] == b[i];
    return (double)equal / (double)count;
}

uint64_t thinning_for(const uint32_t *const *visits, size_t chains, size_t count)
{
    size_t lags = count / 2;
    double returns[VISITS_KEPT / 2 + 1] = {0};
    double chance = 0;
    for (size_t lag = 1; lag <= lags; lag++) {
        for (size_t c = 0; c < chains; c++) {
            returns[lag] += share_equal(visits[c], visits[c] + lag, count - lag) / (double)chains;
            if (chains > 1)
                chance += share_equal(visits[c], visits[(c + 1) % chains] + lag, count - lag);
        }
    }
    /* One chain has only its own distant past to stand in for another. */
    chance = chains > 1 ? chance / (double)(chains * lags) : returns[lags];
    for (size_t thin = 1; thin <= lags / 2; thin++) {
        double excess = 0;
        for (size_t lag = thin; lag <= lags && returns[lag] > chance; lag += thin)
            excess += 2 * (returns[lag] - chance);
        if (excess <= MOST_EXCESS)
            return thin;
    }
    return 1 + lags / 2;
}
