/* MUSK's measure of diversity: the mean over pairs of 1 - |common subgraph| / |larger pattern|. */
#include "common.h"
#include "compare.h"

#include <math.h>

typedef struct distances {
    common_search search;
    uint64_t steps;
    double pairs, unsettled;
    double low, high, squares; /* sums */
} distances;

static lode_status add_pair(distances *sum, const comparison *self, size_t first, size_t second)
{
    const lode_data *data = self->files.patterns;
    uint32_t one = self->result.at[first].graph, other = self->result.at[second].graph;
    bool swap = edges_in(data, one) > edges_in(data, other);
    common_size common =
        common_find(&sum->search, swap ? other : one, swap ? one : other, sum->steps);
    double larger = data->itemsets ? fmax(vertices_in(data, one), vertices_in(data, other))
                                   : fmax(edges_in(data, one), edges_in(data, other));
    double distance = 1 - common.low / fmax(larger, 1);
    sum->pairs++;
    sum->unsettled += common.low != common.high;
    sum->low += 1 - common.high / fmax(larger, 1);
    sum->high += distance;
    sum->squares += distance * distance;
    return lode_interrupted(self->run) ? LODE_STOPPED : LODE_OK;
}

static lode_status add_pairs(distances *sum, const comparison *self, uint64_t sample)
{
    size_t count = self->result.count;
    lode_rng rng = lode_rng_stream(lode_int(self->run, "run.seed"), "compare.pairs", 0);
    for (uint64_t i = 0; i < sample; i++) {
        size_t first = lode_rng_below(&rng, count);
        LODE_TRY(add_pair(sum, self, first, (first + 1 + lode_rng_below(&rng, count - 1)) % count));
    }
    for (size_t first = 0; !sample && first < count; first++)
        for (size_t second = 0; second < first; second++)
            LODE_TRY(add_pair(sum, self, first, second));
    return LODE_OK;
}

lode_status report_diversity(comparison *self)
{
    uint64_t count = self->result.count, pairs = count ? count * (count - 1) / 2 : 0;
    uint64_t budget = lode_int(self->run, "compare.pairs");
    distances sum = {.steps = lode_int(self->run, "compare.steps")};
    lode_status status = common_open(&sum.search, self->files.patterns);
    if (status == LODE_OK)
        status = add_pairs(&sum, self, pairs > budget ? budget : 0);
    common_close(&sum.search);
    double measured = pairs ? sum.pairs : NAN, mean = sum.high / measured;
    double variance = fmax(0, sum.squares / measured - mean * mean);
    report(self, "pairs", (double)pairs);
    report(self, "pairs_measured", sum.pairs);
    report(self, "steps_per_pair", (double)sum.steps);
    report(self, "pairs_unsettled", sum.unsettled);
    report(self, "mean_distance", mean);
    report(self, "mean_distance_low", sum.low / measured);
    report(self, "standard_error", pairs > budget ? sqrt(variance / (measured - 1)) : 0);
    if (status == LODE_OK && sum.unsettled > 0)
        lode_note(
            self->run,
            "%.0f pairs were not settled, so mean_distance is an upper bound; raise compare.steps",
            sum.unsettled);
    return status;
}
