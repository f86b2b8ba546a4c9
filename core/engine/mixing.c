#include "mixing.h"

#include <math.h>

/* Below this many draws in each chain, the figures are too noisy to judge by. */
enum { FEWEST_DRAWS = 8 };

#define WORST_R_HAT 1.1
#define WORST_SHARE_EFFECTIVE 0.05

static void add_signs(double *values, uint64_t feature)
{
    uint64_t bits = lode_mix(feature + 1);
    for (int s = 1; s < TRACE_SERIES; s++)
        values[s] += (double)(bits >> 8 * s & 255) - 127.5;
}

/* The size, and random projections of the counts of labels, which tell regions of one size apart.
 */
static void measure(const lode_pattern *pattern, double *values)
{
    values[0] = pattern->vertex_count + pattern->edge_count;
    for (uint32_t v = 0; v < pattern->vertex_count; v++)
        add_signs(values, pattern->labels[v]);
    for (uint32_t e = 0; e < pattern->edge_count; e++) {
        lode_edge edge = pattern->edges[e];
        add_signs(values, lode_mix(pattern->labels[edge.from] + 1) +
                              lode_mix(pattern->labels[edge.to] + 1) + edge.label);
    }
}

void trace_add(void *it, const lode_state *drawn)
{
    trace *t = it;
    if (t->count >> t->batch_shift == TRACE_BATCHES) {
        for (int s = 0; s < TRACE_SERIES; s++)
            for (size_t b = 0; b < TRACE_BATCHES; b++)
                t->sums[s][b] =
                    b < TRACE_BATCHES / 2 ? t->sums[s][2 * b] + t->sums[s][2 * b + 1] : 0;
        t->batch_shift++;
    }
    double values[TRACE_SERIES] = {0};
    measure(&drawn->pattern, values);
    for (int s = 0; s < TRACE_SERIES; s++) {
        t->sums[s][t->count >> t->batch_shift] += values[s];
        t->squares[s] += values[s] * values[s];
    }
    t->count++;
}

static double total_of(const trace *t, int series)
{
    double total = 0;
    for (int b = 0; b < TRACE_BATCHES; b++)
        total += t->sums[series][b];
    return total;
}

typedef struct diagnosis {
    double r_hat, share_effective;
} diagnosis;

/* R-hat sets all the variance against that within chains. The effective share sets it against that
 * of the batch means, taken about the common mean so that chains which disagree lower it too. */
static diagnosis diagnose(const trace *traces, size_t count, int series, double draws)
{
    double mean = 0;
    double squares = 0;
    double within = 0;
    double chains = 0;
    for (const trace *t = traces; t < traces + count; t++) {
        double total = total_of(t, series);
        mean += total / draws;
        squares += t->squares[series];
        within += t->count ? t->squares[series] - total * total / (double)t->count : 0;
        chains += t->count > 0;
    }
    double variance = (squares - draws * mean * mean) / (draws - 1);
    if (variance <= 1e-9 * (1 + mean * mean))
        return (diagnosis){1, 1};
    double spread = 0;
    double batches = 0;
    for (const trace *t = traces; t < traces + count; t++) {
        double size = (double)((uint64_t)1 << t->batch_shift);
        for (uint64_t b = 0; b < t->count >> t->batch_shift; b++) {
            spread += size * pow(t->sums[series][b] / size - mean, 2);
            batches++;
        }
    }
    double ratio = variance * (draws - chains) / fmax(within, 1e-6 * variance);
    double effective = variance * (batches - 1) / spread;
    /* Chains that plainly stay apart are each worth little more than one draw. */
    if (ratio > WORST_R_HAT)
        effective = fmin(effective, chains / draws / (1 - 1 / ratio));
    return (diagnosis){sqrt(ratio), fmin(1, effective)};
}

void mixing_report(lode_run *run, const trace *traces, size_t count)
{
    double draws = 0;
    for (size_t c = 0; c < count; c++)
        draws += (double)traces[c].count;
    lode_report(run, "mixing.chains", (double)count);
    lode_report(run, "mixing.draws", draws);
    if (draws < FEWEST_DRAWS * (double)count) {
        lode_report(run, "mixing.r_hat", NAN);
        lode_report(run, "mixing.effective_sample_size", NAN);
        return;
    }
    diagnosis worst = {1, 1};
    for (int series = 0; series < TRACE_SERIES; series++) {
        diagnosis each = diagnose(traces, count, series, draws);
        worst.r_hat = fmax(worst.r_hat, each.r_hat);
        worst.share_effective = fmin(worst.share_effective, each.share_effective);
    }
    double effective = floor(worst.share_effective * draws);
    lode_report(run, "mixing.r_hat", worst.r_hat);
    lode_report(run, "mixing.effective_sample_size", effective);
    /* Even perfect chains put R-hat squared above 1 by about chains / draws. */
    double chance = 1 + 2 * (double)count / draws;
    if (worst.r_hat > WORST_R_HAT * sqrt(chance) ||
        (worst.share_effective < WORST_SHARE_EFFECTIVE && effective < 400))
        lode_note(run,
                  "the chains have not mixed (R-hat %.2f; %.0f draws are worth about %.0f), so the "
                  "sample may be far from its target; give the sampler more burn-in and thinning",
                  worst.r_hat, draws, effective);
}
