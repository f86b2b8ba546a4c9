/* With the interval [low, high], high < σ rejects, and low >= (1 - ε)σ with high >= σ accepts.
 * Intervals are widened to reach at least εσ / 2 each way. Then every score, however early it
 * stops, accepts exactly when its mean reaches (1 - ε / 2)σ. */
#include "estimate.h"

#include <math.h>

/* Without mine.min_support the threshold can sink towards 0, and the error need not follow it. */
#define SMALLEST_SCALE 0.1

const lode_param accuracy_params[] = {
    {"fanta.epsilon", LODE_NUMBER, "0.1", .min = 1e-4, .max = 1,
     .help = "a result's expected support is at least (1 - epsilon) times mine.min_support"},
    {"fanta.delta", LODE_NUMBER, "0.1", .min = 1e-100, .max = 1,
     .help = "the chance that one pattern's interval misses its expected support"},
    {0},
};

lode_status accuracy_open(void *self, lode_run *run)
{
    *(accuracy *)self =
        (accuracy){run, lode_number(run, "fanta.epsilon"), lode_number(run, "fanta.delta")};
    if (strcmp(lode_text(run, "run.space"), network_space.base.name) != 0)
        return lode_refuse(run, "run.space", "the score '%s' works only with run.space=network",
                           lode_text(run, "run.score"));
    if (!lode_run_data(run)->probability &&
        strcmp(lode_text(run, "input.edge_value"), "label") == 0)
        lode_note(run,
                  "the values on edges are read as labels, so every edge is certain; if they are "
                  "probabilities, set input.edge_value=probability");
    return LODE_OK;
}

bool needs_estimate(const accuracy *wanted, lode_state *state)
{
    state->score = state->support;
    return state->detail && lode_run_data(wanted->run)->probability;
}

double accuracy_margin(const accuracy *wanted, double threshold)
{
    bool given = lode_run_goal(wanted->run)->min_support > 0;
    return wanted->epsilon * (given ? threshold : fmax(threshold, SMALLEST_SCALE)) / 2;
}

static estimate widen(const accuracy *wanted, double threshold, estimate found)
{
    double margin = accuracy_margin(wanted, threshold);
    return (estimate){found.mean, fmin(found.low, found.mean - margin),
                      fmax(found.high, found.mean + margin)};
}

bool is_conclusive(const accuracy *wanted, const fanta_detail *detail, estimate found)
{
    double reach = fmax(found.mean - found.low, found.high - found.mean);
    if (reach <= accuracy_margin(wanted, detail->threshold))
        return true;
    found = widen(wanted, detail->threshold, found);
    if (found.high < detail->threshold)
        return true;
    bool precise = detail->enough || reach <= wanted->epsilon * found.mean / 2;
    return precise && found.low >= (1 - wanted->epsilon) * detail->threshold;
}

/* Rounds an end of the interval outwards, to five figures or so. */
static double round_end(double value, double (*outwards)(double))
{
    double scale = 1;
    while (value > 0 && value * scale < 1e4)
        scale *= 10;
    return outwards(value * scale) / scale;
}

void conclude(const accuracy *wanted, estimate found, lode_state *state)
{
    const fanta_detail *detail = state->detail;
    found = widen(wanted, detail->threshold, found);
    state->low = round_end(fmax(found.low, 0), floor);
    state->high = fmin(found.high, state->support);
    /* Rounding must not turn a rejection into a result. */
    if (state->high >= detail->threshold)
        state->high = round_end(state->high, ceil);
    state->score = state->support = found.mean;
    state->support_is = LODE_ESTIMATE;
}
