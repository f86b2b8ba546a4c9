/* Where a pattern's vertices go. igraph finds its rings and lays out trees and tangles; rings and
 * chains are then drawn as a chemist would. An edge is about 1 long. Not for threads. */
#ifndef REPORT_LAYOUT_H
#define REPORT_LAYOUT_H

#include <complex.h>
#include <lode/pattern.h>

enum { MOST_VERTICES = 300, MOST_EDGES = 1500 };

typedef double complex point;

/* A connected graph without direction or parallel edges, and its drawing. */
typedef struct sketch {
    uint32_t vertex_count, edge_count;
    struct {
        uint32_t from, to;
    } edges[MOST_EDGES + MOST_VERTICES];
    point at[MOST_VERTICES];
    bool layered; /* a directed tree, whose depth is the imaginary part */
} sketch;

/* For a pattern within the two limits. Gives LODE_FAILED, with no message, if igraph fails. */
lode_status layout_pattern(const lode_pattern *pattern, sketch *drawing);

/* ---- Its parts ---- */

/* Ring systems are drawn as such only in graphs of this size, with at most twice the edges. */
enum { MOST_ATOMS = 100 };

/* A ring system, or an edge that is in none, drawn by itself. */
typedef struct block {
    uint32_t count;
    uint32_t vertex[MOST_ATOMS];
    point at[MOST_ATOMS];
} block;

typedef struct ring {
    uint32_t count;
    uint32_t vertex[MOST_ATOMS]; /* in order round it */
} ring;

/* Draws a ring system, of which `rings` is a basis, as polygons that share their sides. */
void fuse_rings(sketch *system, const ring *rings, uint32_t count);

/* Draws a graph from its blocks, which it moves. */
void join_blocks(sketch *drawing, block *blocks, uint32_t count);

/* 0 if nothing crosses or crowds. For a drawing within MOST_ATOMS. */
double flaws_of(const sketch *drawing);

/* Only those between the vertices that are `marked` and the rest; it gives up at `enough`. */
double flaws_between(const sketch *drawing, const bool *marked, double enough);

/* How near `where` is to the vertices that are placed. */
double crowding(const sketch *drawing, const bool *placed, point where);

/* Turns the drawing to fill a wide frame, with the ring that has this side upright. */
void turn_to_fit(sketch *drawing, point side, bool is_square);

static inline point heading(double angle)
{
    return cexp(angle * (point)I);
}

#endif
