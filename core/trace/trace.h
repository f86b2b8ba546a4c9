/* Judging a run by a reference: at its end, and on the way. */
#ifndef CORE_TRACE_H
#define CORE_TRACE_H

#include <jansson.h>
#include <lode/lode.h>

struct segment;

typedef struct tracer {
    json_t *points;     /* NULL without trace.every */
    json_t *comparison; /* of the final result, or NULL */
    double search_ended;
    double cpu_so_far; /* for the copy, whose own count starts at 0 */
    bool in_queue;     /* the queue is running a job, and cannot be asked for its results */
    bool has_complained;
} tracer;

/* Refuses what cannot be traced or compared; once the results are open. */
lode_status trace_open(lode_run *run);

/* Adds a point. No other thread may be at work; `pending` is what they have drawn, and `idle` the
 * time that the run lost while they came to rest. */
void trace_point(lode_run *run, struct segment *pending, double idle);

/* Adds the last point, and the comparison; once all results are written. */
void trace_end(lode_run *run);

/* Has `lode compare` judge a file, under those settings of `run` that bear on it. Gives an object
 * with `figures` or else `error`, and with `notes`; NULL without memory. */
json_t *compare_files(const lode_run *run, const char *result, const char *reference);

typedef struct file_name {
    char at[32];
} file_name;

/* A path that leads to an open file. */
file_name name_of_file(int file);

#endif
