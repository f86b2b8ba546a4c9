/* The patterns of a database as a lattice to walk on. A state's name is its canonical key. A step
 * is an edge, or under mine.induced a vertex. */
#ifndef EXACT_NEIGHBOURS_H
#define EXACT_NEIGHBOURS_H

#include "index.h"

#include <lode/growth.h>
#include <lode/lode.h>
#include <lode/sieve.h>

typedef struct span {
    size_t start;
    uint32_t count;
    bool grows; /* it is known not to be maximal */
} span;

typedef struct walker {
    lode_worker *worker;
    const lode_run *run;
    const graph_index *index;
    const lode_sieve *sieve;
    uint32_t threshold;
    bool has_vertices; /* single vertices are states, between the empty pattern and the edges */

    lode_buffer name;
    lode_draft pattern;
    lode_ids graphs; /* those that may hold it; exactly those once `is_counted` */
    bool is_listed, is_counted;

    /* The graphs of patterns met before. */
    lode_table known;
    LODE_ARRAY(span) spans;
    lode_ids lists;

    /* Neighbours, until they are put in an order that no canon changes. */
    lode_table found, normal;
    lode_ids order, matched;
    lode_draft other;
    lode_buffer key;
    lode_matcher *matcher;
    lode_growth *growth;
} walker;

lode_status walker_open(walker *it, const graph_index *index, lode_worker *worker);
void walker_close(walker *it);
lode_status walker_start(walker *it);
lode_status walker_load(walker *it, const void *name, size_t size);
lode_status walker_look(walker *it, bool with_graphs, lode_state *state);
lode_status walker_neighbours(walker *it, lode_way way, lode_table *names);
lode_status walker_can_grow(walker *it, uint32_t support, bool *answer);

#endif
