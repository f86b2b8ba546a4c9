#include "statistics.h"

#include <math.h>
#include <stdlib.h>

static int compare_points(const void *left, const void *right)
{
    const point *a = left, *b = right;
    if (a->x != b->x)
        return a->x < b->x ? -1 : 1;
    return (a->y > b->y) - (a->y < b->y);
}

/* Pairs within runs that agree in the chosen coordinates. */
static double count_ties(const point *points, size_t count, bool in_x, bool in_y)
{
    double ties = 0;
    for (size_t i = 1, run = 0; i < count; i++) {
        bool tied =
            (!in_x || points[i].x == points[i - 1].x) && (!in_y || points[i].y == points[i - 1].y);
        run = tied ? run + 1 : 0;
        ties += (double)run;
    }
    return ties;
}

/* A merge sort by y that gives the number of pairs that were out of order. */
static double sort_by_y(point *points, size_t count, point *spare)
{
    if (count < 2)
        return 0;
    size_t half = count / 2;
    double swaps = sort_by_y(points, half, spare) + sort_by_y(points + half, count - half, spare);
    memcpy(spare, points, half * sizeof *points);
    for (size_t left = 0, right = half, out = 0; left < half; out++) {
        bool passes = right < count && points[right].y < spare[left].y;
        swaps += passes ? (double)(half - left) : 0;
        points[out] = passes ? points[right++] : spare[left++];
    }
    return swaps;
}

/* Knight's method. */
lode_status kendall_tau(point *points, size_t count, double *tau)
{
    point *spare = malloc((count / 2 + 1) * sizeof *spare);
    if (!spare)
        return LODE_NO_MEMORY;
    qsort(points, count, sizeof *points, compare_points);
    double pairs = count_ties(points, count, false, false);
    double in_x = count_ties(points, count, true, false);
    double in_both = count_ties(points, count, true, true);
    double discordant = sort_by_y(points, count, spare);
    double in_y = count_ties(points, count, false, true);
    free(spare);
    double scale = sqrt((pairs - in_x) * (pairs - in_y));
    *tau = scale > 0 ? (pairs - in_x - in_y + in_both - 2 * discordant) / scale : NAN;
    return LODE_OK;
}

/* For whole degrees of freedom the tail is a finite sum. Its terms are kept as logarithms. */
double chi_square_tail(double value, size_t freedom)
{
    if (value <= 0)
        return 1;
    double half = value / 2, start = freedom % 2 ? 0.5 : 0;
    double tail = freedom % 2 ? erfc(sqrt(half)) : 0;
    double term = start * log(half) - half - log(tgamma(start + 1));
    for (size_t i = 1; i <= freedom / 2; i++) {
        tail += exp(term);
        term += log(half / (start + (double)i));
    }
    return fmin(tail, 1);
}
