/* Judges and turns drawings. */
#include "layout.h"

#include <math.h>

static double dot(point a, point b)
{
    return creal(a) * creal(b) + cimag(a) * cimag(b);
}

static double cross(point a, point b)
{
    return creal(a) * cimag(b) - cimag(a) * creal(b);
}

static double shortfall(point gap, double wanted)
{
    double squared = dot(gap, gap);
    return squared < wanted * wanted ? 1 - sqrt(squared) / wanted : 0;
}

static point gap_to_edge(point where, point from, point to)
{
    point along = to - from;
    double share = dot(where - from, along) / (dot(along, along) + 1e-12);
    share = share < 0 ? 0 : share;
    return where - from - along * (share > 1 ? 1 : share);
}

static bool separates(point from, point to, point a, point b)
{
    return cross(to - from, a - from) * cross(to - from, b - from) < -1e-9;
}

double flaws_of(const sketch *drawing)
{
    const point *at = drawing->at;
    double flaws = 0;
    for (uint32_t v = 0; v < drawing->vertex_count; v++)
        for (uint32_t other = 0; other < v; other++)
            flaws += 6 * shortfall(at[v] - at[other], 0.72);
    for (uint32_t e = 0; e < drawing->edge_count; e++) {
        uint32_t from = drawing->edges[e].from;
        uint32_t to = drawing->edges[e].to;
        for (uint32_t v = 0; v < drawing->vertex_count; v++)
            if (v != from && v != to)
                flaws += 4 * shortfall(gap_to_edge(at[v], at[from], at[to]), 0.42);
        for (uint32_t other = 0; other < e; other++) {
            point a = at[drawing->edges[other].from];
            point b = at[drawing->edges[other].to];
            flaws += separates(at[from], at[to], a, b) && separates(a, b, at[from], at[to]);
        }
    }
    return flaws;
}

double crowding(const sketch *drawing, const bool *placed, point where)
{
    double sum = 0;
    for (uint32_t v = 0; v < drawing->vertex_count; v++)
        if (placed[v])
            sum += 1 / (0.05 + dot(where - drawing->at[v], where - drawing->at[v]));
    return sum;
}

/* The height of the least frame that holds the drawing once it is turned. */
static double frame_for(const sketch *drawing, point turn)
{
    double left = INFINITY, right = -INFINITY, top = INFINITY, bottom = -INFINITY;
    for (uint32_t v = 0; v < drawing->vertex_count; v++) {
        point at = drawing->at[v] * turn;
        left = fmin(left, creal(at));
        right = fmax(right, creal(at));
        top = fmin(top, cimag(at));
        bottom = fmax(bottom, cimag(at));
    }
    return fmax((right - left + 1) / 1.5, bottom - top + 1) + (bottom - top) / 5;
}

void turn_to_fit(sketch *drawing, point side, bool is_square)
{
    enum { TURNS = 6 };
    double least = INFINITY;
    point best = 1;
    for (int step = 0; step < TURNS; step += is_square ? TURNS / 2 : 1) {
        point turn = heading(step * M_PI / TURNS - carg(side));
        /* At odd steps a hexagon stands on a corner, and a chain zigzags along the page. */
        double frame = frame_for(drawing, turn) * (step % 2 && !is_square ? 0.92 : 1);
        if (frame < least - 1e-6) {
            least = frame;
            best = turn;
        }
    }
    for (uint32_t v = 0; v < drawing->vertex_count; v++)
        drawing->at[v] *= best;
}
