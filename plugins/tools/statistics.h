/* The two tests that `lode compare` applies. */
#ifndef TOOLS_STATISTICS_H
#define TOOLS_STATISTICS_H

#include <lode/base.h>

typedef struct point {
    double x, y;
} point;

/* Kendall's tau-b in O(n log n), or NAN if either coordinate is constant. It reorders `points`. */
lode_status kendall_tau(point *points, size_t count, double *tau);

/* The chance that a chi-square variable reaches `value`. */
double chi_square_tail(double value, size_t freedom);

#endif
