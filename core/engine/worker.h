/* A worker: one thread's cursor, scratch memory and counters. */
#ifndef CORE_WORKER_H
#define CORE_WORKER_H

#include "../output/results.h"
#include "memo.h"
#include "run.h"

typedef struct step_totals {
    uint64_t steps, accepted;
} step_totals;

struct lode_worker {
    lode_run *run;
    uint32_t index; /* among the workers of all processes */
    void *locals[LODE_CANON + 1];
    lode_status status; /* other than LODE_OK once it has halted */

    lode_state state;
    bool looked, can_undo;
    bool in_lattice; /* then `memo` holds the position, and the cursor follows when it must */
    memo memo;
    /* Each arrival at a state has its own stamp, which tells that a draw repeats the last. */
    uint64_t stamp, previous_stamp, last_stamp, drawn_stamp;
    size_t drawn_at; /* in the segment's output; SIZE_MAX if that draw was not wanted */
    uint64_t offer_count, draw_count; /* calls to draw, and those that were wanted */
    void (*observe)(void *observer, const lode_state *drawn);
    void *observer;

    lode_labeller *labeller;
    lode_ids place, graphs;
    lode_matcher *matcher;
    presenter presenter;

    const char *phase; /* NULL while it is in the run's */
    double phase_started;

    struct schedule *schedule;
    struct segment *segment;
    size_t flush_step;
    double next_glance;               /* at the letters of other processes */
    _Atomic uint64_t steps, accepted; /* written by its own thread only */
};

lode_status workers_open(lode_run *run);
void workers_close(lode_run *run);
step_totals workers_total(const lode_run *run);

/* Allocates and opens a part's `local`, or shares its `self`. */
lode_status local_open(lode_worker *worker, lode_kind kind, void **local);
void local_close(const lode_run *run, lode_kind kind, void *local);

/* Halts the worker unless `status` is LODE_OK. Gives whether it may go on. */
static inline bool worker_check(lode_worker *worker, lode_status status)
{
    if (status != LODE_OK && worker->status == LODE_OK)
        worker->status = status;
    return worker->status == LODE_OK;
}

/* Sets worker->place to the pattern's numbering under the run's canon. */
lode_status worker_order(lode_worker *worker, const lode_pattern *pattern);

/* Whether a pattern one step larger has this support. */
bool worker_can_grow(lode_worker *worker, double support);

#endif
