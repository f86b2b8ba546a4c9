/* Whether chains that share a target have mixed, judged by a few numbers from each draw. */
#ifndef CORE_MIXING_H
#define CORE_MIXING_H

#include <lode/run.h>

enum { TRACE_SERIES = 4, TRACE_BATCHES = 16 };

/* One chain's draws as batch sums. When the batches are full, neighbours merge. */
typedef struct trace {
    uint64_t count;
    unsigned batch_shift;
    double squares[TRACE_SERIES];
    double sums[TRACE_SERIES][TRACE_BATCHES];
} trace;

void trace_add(void *it, const lode_state *drawn);

/* Puts the figures in the record, and warns if they are bad. */
void mixing_report(lode_run *run, const trace *traces, size_t count);

#endif
