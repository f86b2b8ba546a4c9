/* A running job: its tasks in output order, and what they have produced ahead of their turn. */
#ifndef CORE_SCHEDULE_H
#define CORE_SCHEDULE_H

#include "worker.h"

/* A task offers its output for delivery whenever it has this much more. */
enum { BATCH_BYTES = 256 << 10 };

/* Finished segments may hold this much for each thread before workers wait for the first. */
#define HELD_BYTES ((size_t)4 << 20)

typedef enum segment_stage {
    SEGMENT_READY,
    SEGMENT_PARKED, /* too far ahead: it waits until it is first */
    SEGMENT_RUNNING,
    SEGMENT_FINISHED
} segment_stage;

typedef struct batch {
    struct batch *next;
    lode_buffer bytes;   /* draws, or finished text if results are written directly */
    uint64_t text_count; /* results in that text */
} batch;

typedef struct segment {
    struct segment *next;
    size_t index;
    segment_stage stage;
    lode_buffer piece, reply;
    batch *shelf, *shelf_end; /* full ones, which come before `out` */
    size_t shelved;           /* their bytes */
    batch out;
    size_t flush_at;
    bool ahead;   /* its output was full, and it was not first */
    bool is_away; /* it runs, or ran, in another process */
    uint16_t chain;
    uint32_t slot; /* in a follower: what the leader knows it by */
} segment;

typedef struct schedule {
    lode_run *run;
    const lode_job *job;
    struct crew *crew; /* in a leader that has followers */
    pthread_mutex_t *lock;
    pthread_cond_t *changed;
    atomic_uint changes;
    segment *first, *last, *spare;
    size_t next_index;
    size_t held, most_held;
    bool delivering;
    bool closed; /* nothing more is delivered */
    lode_status status;
    atomic_int hungry; /* idle workers that have not been given a piece */
    int idle;
    int flushing, paused; /* running tasks that are at rest */
    size_t points;        /* that the trace has taken */
    double paused_since;  /* summed over the latter */
} schedule;

/* ---- With the schedule's lock held ---- */

/* Give an empty batch a spare buffer if there is one, and take a batch's buffer back. */
void output_begin(lode_run *run, batch *it);
void output_end(lode_run *run, batch *it);
/* Takes a large buffer back from a batch that has little in it, and will get no more. */
void output_shrink(lode_run *run, batch *it);
/* Moves `out` to the shelf if it is full. */
void output_shelve(lode_run *run, segment *it);
bool output_unshelve(segment *it, batch *oldest);

static inline size_t output_size(const segment *it)
{
    return it->shelved + it->out.bytes.count;
}

/* The segment to run next, or NULL if none may run now. */
segment *schedule_next(schedule *s);
void schedule_finish(schedule *s, segment *it, lode_status status);
void schedule_split(schedule *s, segment *giver, bool parked, const void *piece, size_t size);
bool schedule_is_ahead(const schedule *s, const segment *it);
/* Delivers what is due, letting go of the lock meanwhile. Gives whether there was anything. */
bool schedule_advance(schedule *s);
/* Wakes those who wait, and gives followers what they can take. */
void schedule_changed(schedule *s);

/* ---- Without it ---- */

/* Between jobs. */
void output_free_spares(lode_run *run);

/* Sets the workers from `first` to before `end` going, with `body` on the array of them, and gives
 * how far it got. Fewer threads give the same results, so one that fails to start is no error. */
uint32_t workers_start(schedule *s, thread_body *body, uint32_t first, uint32_t end);
void workers_join(lode_run *run);

/* Runs the segment's task on this worker. */
lode_status segment_run(lode_worker *worker, segment *it);

/* Delivers the running task's output if it is that task's turn. */
void segment_flush(lode_worker *worker);

/* Holds a running task until all have come to rest, and the trace has taken its point. */
void schedule_pause(const lode_worker *worker);

/* Passes a batch on to the queue or the writer, and empties it. */
lode_status batch_deliver(lode_run *run, batch *it);

/* Publishes the queue's floor to the workers. */
void floor_refresh(lode_run *run);

#endif
