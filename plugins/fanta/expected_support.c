/* The score `expected-support`: worlds that all patterns share, until an interval decides. The
 * interval comes from betting on them, so it holds at all sample sizes at once. */
#include "estimate.h"

#include <math.h>

/* Of numbers that are never negative. */
typedef struct moments {
    double count, sum, squares, least;
} moments;

/* The supports, and by how much each falls short of the cap. */
typedef struct sample {
    moments supports, shortfalls;
    uint32_t cap;
    double loss; /* that the cap takes from the expected support, at most */
} sample;

static void add(moments *to, double value)
{
    to->count++;
    to->sum += value;
    to->squares += value * value;
    to->least = value < to->least ? value : to->least;
}

/* A bound from below on the true mean m, or 0.
 *
 * With y = x / m - 1 and 0 < s < 1, the product of 1 + s y over the sample is a martingale, so the
 * chance that it ever passes 1 / risk is at most `risk` (Ville). The product falls as m rises. If
 * no y is below -w, then log(1 + s y) is at least s y - c y², with c = -(log(1 - s w) + s w) / w²
 * (Fan). That leaves a quadratic in the mean of y. */
static double least_mean_at(const moments *of, double stake, double risk)
{
    double mean = of->sum / of->count;
    double spread = fmax(of->squares / of->count / (mean * mean) - 1, 0);
    double fall = fmax(1 - of->least / mean, 0.01);
    double curve = -(log1p(-stake * fall) + stake * fall) / (fall * fall);
    double slope = stake - 2 * curve * spread;
    double constant = curve * spread - log(risk) / of->count;
    double discriminant = slope * slope - 4 * curve * (1 + spread) * constant;
    if (slope <= 0 || discriminant < 0)
        return 0;
    return mean / (1 + 2 * constant / (slope + sqrt(discriminant)));
}

/* A high stake suits a small variance. The k-th stake has 1 / (k (k + 1)) of the risk. */
static double least_mean(const moments *of, double risk)
{
    enum { STAKES = 16 };
    double least = 0;
    double stake = 0.9;
    for (int k = 1; k <= STAKES && of->sum > 0; k++) {
        least = fmax(least, least_mean_at(of, stake, risk / (k * (k + 1))));
        stake /= 2;
    }
    return least;
}

static estimate bound(const sample *seen, double delta)
{
    return (estimate){seen->supports.sum / seen->supports.count,
                      least_mean(&seen->supports, delta / 2),
                      seen->cap + seen->loss - least_mean(&seen->shortfalls, delta / 2)};
}

static lode_status take_worlds(sample *seen, lode_image_counter *counter, uint64_t seed)
{
    const uint32_t *supports = NULL;
    uint32_t count = 0;
    LODE_TRY(lode_image_sample(counter, seed, &supports, &count));
    for (uint32_t world = 0; world < count; world++) {
        add(&seen->supports, supports[world]);
        add(&seen->shortfalls, supports[world] < seen->cap ? seen->cap - supports[world] : 0);
    }
    return LODE_OK;
}

/* The worlds that it takes to rule out rare high supports grow with the cap. That is far below the
 * backbone's support, for a small part of the margin. */
static lode_status evaluate(void *self, lode_state *state)
{
    const accuracy *wanted = self;
    if (!needs_estimate(wanted, state))
        return LODE_OK;
    const fanta_detail *detail = state->detail;
    double margin = accuracy_margin(wanted, detail->threshold);
    sample seen = {.supports.least = INFINITY, .shortfalls.least = INFINITY, .loss = margin / 32};
    seen.cap = lode_image_cap(detail->counter, seen.loss);
    if (seen.cap + seen.loss < detail->threshold - margin) {
        state->score = state->support = seen.cap + seen.loss;
        state->support_is = LODE_AT_MOST;
        return LODE_OK;
    }
    estimate found;
    do {
        LODE_TRY(take_worlds(&seen, detail->counter, lode_run_seed(wanted->run)));
        found = bound(&seen, wanted->delta);
    } while (!is_conclusive(wanted, detail, found));
    conclude(wanted, found, state);
    return LODE_OK;
}

const lode_score expected_support_score = {
    .base = {ESTIMATING_SCORE("expected-support"),
             .help = "the mean support over the worlds of an uncertain graph, with its interval"},
    .evaluate = evaluate,
};
