/* The score `expected-support`: blocks of worlds, counted bit-parallel and shared by all patterns,
 * until an empirical Bernstein interval decides. */
#include "estimate.h"

#include <math.h>

/* Of supports that lie between 0 and `range`. */
typedef struct moments {
    double count, sum, squares, range;
} moments;

/* How far the true mean m can lie from the sample's, on one side, at all sample sizes at once.
 *
 * With y = ±(m - x) / range and 0 < s < 1, the product of 1 + s y over the sample is a martingale,
 * so the chance that it ever passes 1 / risk is at most `risk` (Ville). And log(1 + s y) is at
 * least s y - c y², with c = -log(1 - s) - s (Fan). That leaves a quadratic in the distance. */
static double reach_at_stake(const moments *sample, double stake, double risk)
{
    double mean = sample->sum / sample->count;
    double variance = fmax(sample->squares / sample->count - mean * mean, 0);
    double curve = -log1p(-stake) - stake;
    double constant =
        curve * variance / (sample->range * sample->range) - log(risk) / sample->count;
    double discriminant = stake * stake - 4 * curve * constant;
    return sample->range * (discriminant < 0 ? 1 : 2 * constant / (stake + sqrt(discriminant)));
}

/* A high stake suits a small variance. The k-th stake has 1 / (k (k + 1)) of each side's risk. */
static estimate bound(const moments *sample, double delta)
{
    enum { STAKES = 12 };
    double reach = sample->range;
    double stake = 0.9;
    for (int k = 1; k <= STAKES; k++) {
        reach = fmin(reach, reach_at_stake(sample, stake, delta / 2 / (k * (k + 1))));
        stake /= 3;
    }
    double mean = sample->sum / sample->count;
    return (estimate){mean, mean - reach, mean + reach};
}

static lode_status evaluate(void *self, lode_state *state)
{
    const accuracy *wanted = self;
    if (!needs_estimate(wanted, state))
        return LODE_OK;
    const fanta_detail *detail = state->detail;
    moments sample = {.range = state->support};
    for (uint64_t block = 0;; block++) {
        uint32_t supports[LODE_WORLDS];
        LODE_TRY(lode_image_sample(detail->counter, lode_run_seed(wanted->run), block, supports));
        for (int world = 0; world < LODE_WORLDS; world++) {
            sample.sum += supports[world];
            sample.squares += (double)supports[world] * supports[world];
        }
        sample.count += LODE_WORLDS;
        estimate found = bound(&sample, wanted->delta);
        if (is_conclusive(wanted, detail, found)) {
            conclude(wanted, found, state);
            return LODE_OK;
        }
    }
}

const lode_score expected_support_score = {
    .base = {ESTIMATING_SCORE("expected-support"),
             .help = "the mean support over the worlds of an uncertain graph, with its interval"},
    .evaluate = evaluate,
};
