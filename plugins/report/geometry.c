/* Judges and turns drawings. */
#include "layout.h"

#include <math.h>

/* The room that a vertex wants from another, and from an edge. */
#define VERTEX_GAP 0.72
#define EDGE_GAP 0.42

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

/* Of an edge with the vertices and the edges that are listed. */
static double edge_flaws(const sketch *drawing, uint32_t e, const uint32_t *vertices,
                         uint32_t vertex_count, const uint32_t *edges, uint32_t edge_count)
{
    const point *at = drawing->at;
    uint32_t from = drawing->edges[e].from;
    uint32_t to = drawing->edges[e].to;
    point middle = (at[from] + at[to]) / 2;
    double reach = sqrt(dot(at[to] - middle, at[to] - middle)) + EDGE_GAP;
    double flaws = 0;
    for (const uint32_t *v = vertices; v < vertices + vertex_count; v++)
        if (dot(at[*v] - middle, at[*v] - middle) < reach * reach && *v != from && *v != to)
            flaws += 4 * shortfall(gap_to_edge(at[*v], at[from], at[to]), EDGE_GAP);
    for (const uint32_t *other = edges; other < edges + edge_count; other++) {
        point a = at[drawing->edges[*other].from];
        point b = at[drawing->edges[*other].to];
        flaws += separates(at[from], at[to], a, b) && separates(a, b, at[from], at[to]);
    }
    return flaws;
}

static double vertex_flaws(const sketch *drawing, uint32_t v, const uint32_t *others,
                           uint32_t count)
{
    double flaws = 0;
    for (uint32_t i = 0; i < count; i++)
        flaws += 6 * shortfall(drawing->at[v] - drawing->at[others[i]], VERTEX_GAP);
    return flaws;
}

double flaws_of(const sketch *drawing)
{
    uint32_t all[2 * MOST_ATOMS] = {0};
    for (uint32_t i = 0; i < 2 * MOST_ATOMS; i++)
        all[i] = i;
    double flaws = 0;
    for (uint32_t v = 0; v < drawing->vertex_count; v++)
        flaws += vertex_flaws(drawing, v, all, v);
    for (uint32_t e = 0; e < drawing->edge_count; e++)
        flaws += edge_flaws(drawing, e, all, drawing->vertex_count, all, e);
    return flaws;
}

double flaws_between(const sketch *drawing, const bool *marked, double enough)
{
    uint32_t vertices[2][MOST_ATOMS] = {{0}}, edges[2][2 * MOST_ATOMS] = {{0}};
    uint32_t vertex_count[2] = {0}, edge_count[2] = {0};
    for (uint32_t v = 0; v < drawing->vertex_count; v++)
        vertices[marked[v]][vertex_count[marked[v]]++] = v;
    for (uint32_t e = 0; e < drawing->edge_count; e++) {
        bool side = marked[drawing->edges[e].from] || marked[drawing->edges[e].to];
        edges[side][edge_count[side]++] = e;
    }
    double flaws = 0;
    for (uint32_t i = 0; i < vertex_count[1] && flaws < enough; i++)
        flaws += vertex_flaws(drawing, vertices[1][i], vertices[0], vertex_count[0]);
    for (int side = 0; side < 2; side++)
        for (uint32_t i = 0; i < edge_count[side] && flaws < enough; i++)
            flaws += edge_flaws(drawing, edges[side][i], vertices[!side], vertex_count[!side],
                                edges[0], side ? edge_count[0] : 0);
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
