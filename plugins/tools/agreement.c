/* A result against a reference: overlap, ranking, compression loss and uniformity. */
#include "compare.h"
#include "statistics.h"

#include <math.h>
#include <stdlib.h>

typedef struct pairing {
    comparison *all;
    const entry **in_reference; /* by `same`; NULL for a pattern that it lacks */
    point *points;              /* room for one for each pattern of either file */
    size_t k;
} pairing;

static const lode_figures *figures_of(const comparison *self, const entry *it)
{
    return &self->files.figures[it->graph];
}

static int compare_entries(const void *left, const void *right)
{
    const entry *a = left, *b = right;
    if (a->value != b->value)
        return a->value > b->value ? -1 : 1;
    return (a->graph > b->graph) - (a->graph < b->graph);
}

/* Ties keep the order of the file. Gives whether every pattern has the figure. */
static bool rank(const comparison *self, entries *list, const char *by)
{
    bool known = true;
    for (entry *it = list->at; list->count && it < list->at + list->count; it++) {
        const lode_figures *own = figures_of(self, it);
        if (strcmp(by, "draws") == 0) {
            it->value = it->draws;
        } else if (strcmp(by, "score") == 0) {
            it->value = own->score;
            known &= own->has_score;
        } else {
            it->value = own->support *
                        (strcmp(by, "support") == 0 ? 1 : size_of(self->files.patterns, it->graph));
            known &= own->support_is != LODE_UNKNOWN;
        }
    }
    if (list->count)
        qsort(list->at, list->count, sizeof *list->at, compare_entries);
    return known;
}

/* Gives whether both files have the figure. */
static bool rank_both(pairing *self, const char *by)
{
    comparison *all = self->all;
    bool known = rank(all, &all->result, by);
    known &= rank(all, &all->reference, by);
    for (size_t i = 0; i < all->reference.count; i++)
        self->in_reference[all->reference.at[i].same] = &all->reference.at[i];
    return known;
}

static double ratio(double part, double whole)
{
    return whole > 0 ? part / whole : NAN;
}

/* A pattern among the result's first k is a hit if its true value reaches the k-th. */
static double precision_at_k(const pairing *self)
{
    const entries *result = &self->all->result, *reference = &self->all->reference;
    double hits = 0;
    size_t doubtful = 0;
    for (size_t i = 0; i < self->k && i < result->count; i++) {
        const entry *truth = self->in_reference[result->at[i].same];
        double least = reference->at[self->k - 1].value;
        hits += truth && truth->value >= least;
        doubtful += !truth && reference->at[reference->count - 1].value == least &&
                    result->at[i].value == least;
    }
    if (doubtful)
        lode_note(self->all->run,
                  "%zu misses tie with the reference's last pattern; if that list is cut short, "
                  "precision_at_k is too low, so make it longer than k",
                  doubtful);
    return ratio(hits, (double)self->k);
}

static lode_status report_overlap(pairing *self)
{
    comparison *all = self->all;
    const char *by = lode_text(all->run, "compare.by");
    bool ranked = rank_both(self, by);
    size_t shared = 0, differing = 0;
    for (size_t i = 0; i < all->result.count; i++) {
        const entry *it = &all->result.at[i], *truth = self->in_reference[it->same];
        if (!truth)
            continue;
        const lode_figures *own = figures_of(all, it), *other = figures_of(all, truth);
        differing += own->support_is == LODE_EXACT && other->support_is == LODE_EXACT &&
                     own->support != other->support;
        self->points[shared++] = (point){it->value, truth->value};
    }
    double tau = NAN;
    if (ranked)
        LODE_TRY(kendall_tau(self->points, shared, &tau));
    else
        lode_note(all->run, "some patterns have no %s to be ranked by; see compare.by", by);
    report(all, "reference_patterns", (double)all->reference.count);
    report(all, "shared", (double)shared);
    report(all, "differing_supports", (double)differing);
    report(all, "precision", ratio((double)shared, (double)all->result.count));
    report(all, "recall", ratio((double)shared, (double)all->reference.count));
    report(all, "jaccard", ratio((double)shared, all->distinct));
    report(all, "k", (double)self->k);
    report(all, "precision_at_k", ranked ? precision_at_k(self) : NAN);
    report(all, "kendall_tau_b", tau);
    return LODE_OK;
}

/* The mean share by which the supports of shared patterns pass the reference's. */
static double support_excess(const pairing *self)
{
    const comparison *all = self->all;
    double sum = 0, count = 0;
    for (size_t i = 0; i < all->result.count; i++) {
        const entry *it = &all->result.at[i], *truth = self->in_reference[it->same];
        if (!truth)
            continue;
        const lode_figures *own = figures_of(all, it), *other = figures_of(all, truth);
        if (own->support_is == LODE_UNKNOWN || other->support_is == LODE_UNKNOWN)
            return NAN;
        sum += ratio(own->support - other->support, other->support);
        count++;
    }
    return ratio(sum, count);
}

/* The share of the best k patterns' size times support that the result's k do not reach. It takes
 * true supports: the reference's, or else the result's own where they are exact. */
static double compression_loss(pairing *self)
{
    const comparison *all = self->all;
    double best = 0, found = 0;
    if (!rank_both(self, "size-support"))
        return NAN;
    for (size_t i = 0; i < self->k; i++)
        best += all->reference.at[i].value;
    for (size_t i = 0; i < self->k && i < all->result.count; i++) {
        const entry *it = &all->result.at[i], *truth = self->in_reference[it->same];
        if (!truth && figures_of(all, it)->support_is != LODE_EXACT)
            return NAN;
        found += truth ? truth->value : it->value;
    }
    return ratio(best - found, best);
}

static int compare_x(const void *left, const void *right)
{
    const point *a = left, *b = right;
    return (a->x > b->x) - (a->x < b->x);
}

static double median_x(point *points, size_t count)
{
    qsort(points, count, sizeof *points, compare_x);
    return count ? (points[(count - 1) / 2].x + points[count / 2].x) / 2 : NAN;
}

/* Of draws that should fall evenly on the reference's patterns. */
static void report_uniformity(const pairing *self)
{
    comparison *all = self->all;
    double inside = 0, outside = 0, cells = (double)all->reference.count;
    bool has_draws = false;
    memset(self->points, 0, all->reference.count * sizeof *self->points);
    for (size_t i = 0; i < all->result.count; i++) {
        const entry *it = &all->result.at[i], *truth = self->in_reference[it->same];
        has_draws |= it->draws > 1 || figures_of(all, it)->draws;
        *(truth ? &inside : &outside) += it->draws;
        if (truth)
            self->points[truth - all->reference.at].x = it->draws;
    }
    if (!has_draws)
        return;
    double mean = ratio(inside, cells), squares = 0, gaps = 0;
    for (size_t i = 0; i < all->reference.count; i++) {
        squares += (self->points[i].x - mean) * (self->points[i].x - mean);
        gaps += fabs(self->points[i].x - mean);
    }
    report(all, "draws", inside + outside);
    report(all, "draws_outside", outside);
    report(all, "draws_mean", mean);
    report(all, "draws_median", median_x(self->points, all->reference.count));
    report(all, "draws_deviation", sqrt(ratio(squares, cells)));
    report(all, "draws_ideal_deviation", sqrt(mean * (1 - ratio(1, cells))));
    report(all, "total_variation", ratio(gaps / 2, inside));
    report(all, "chi_square", ratio(squares, mean));
    report(all, "chi_square_p",
           inside > 0 ? chi_square_tail(squares / mean, all->reference.count - 1) : NAN);
}

static lode_status settle_k(pairing *self)
{
    const comparison *all = self->all;
    self->k = all->result.count < all->reference.count ? all->result.count : all->reference.count;
    if (self->k) {
        const lode_figures *own = figures_of(all, all->result.at),
                           *other = figures_of(all, all->reference.at);
        if (own->has_measure && other->has_measure && own->measure != other->measure)
            lode_note(all->run, "the result measures support by %s, and the reference by %s",
                      lode_measure_name(own->measure), lode_measure_name(other->measure));
    }
    /* A run that found fewer patterns than it was asked for is not judged by those alone. */
    uint64_t asked = lode_has(all->run, "mine.k") ? lode_int(all->run, "mine.k") : all->of_result.k;
    if (asked)
        self->k = asked < all->reference.count ? asked : all->reference.count;
    if (lode_has(all->run, "compare.k"))
        self->k = lode_int(all->run, "compare.k");
    if (self->k && self->k == all->reference.count && self->k == all->of_reference.k)
        lode_note(all->run,
                  "the reference is a top list of just k = %zu patterns, so it lacks any that tie "
                  "with its last; mine it with a larger mine.k",
                  self->k);
    if (self->k <= all->reference.count)
        return LODE_OK;
    return lode_refuse(all->run, "compare.k",
                       "the reference has only %zu patterns; lower compare.k",
                       all->reference.count);
}

lode_status report_agreement(comparison *all)
{
    const entry **in_reference = calloc((size_t)all->distinct + 1, sizeof *in_reference);
    point *points = calloc((size_t)all->distinct + 1, sizeof *points);
    pairing self = {all, in_reference, points, 0};
    lode_status status = in_reference && points ? settle_k(&self) : LODE_NO_MEMORY;
    if (status == LODE_OK)
        status = report_overlap(&self);
    if (status == LODE_OK) {
        report(all, "support_excess", support_excess(&self));
        report(all, "compression_loss", compression_loss(&self));
        report_uniformity(&self);
    }
    free(in_reference);
    free(points);
    return status;
}
