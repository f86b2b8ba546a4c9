/* A running job: its tasks in output order, and what they have produced ahead of their turn. */
#ifndef CORE_SCHEDULE_H
#define CORE_SCHEDULE_H

#include "worker.h"

/* A task offers its output for delivery whenever it has this much more. */
enum { SEGMENT_BYTES = 256 << 10 };

typedef enum segment_stage {
    SEGMENT_READY,
    SEGMENT_PARKED, /* too far ahead: it waits until it is first */
    SEGMENT_RUNNING,
    SEGMENT_FINISHED
} segment_stage;

typedef struct segment {
    struct segment *next;
    size_t index;
    segment_stage stage;
    lode_buffer piece, reply;
    lode_buffer out;     /* draws, or finished text if results are written directly */
    uint64_t text_count; /* results in that text */
    size_t flush_at;
    bool ahead; /* its output was full, and it was not first */
    uint16_t chain;
} segment;

/* Delivers the running task's output if it is that task's turn. */
void segment_flush(lode_worker *worker);

/* Holds a running task until all have come to rest, and the trace has taken its point. */
void schedule_pause(const lode_worker *worker);

/* Passes a segment's output on to the queue or the writer, and empties it. */
lode_status segment_deliver(lode_run *run, segment *it);

/* Publishes the queue's floor to the workers. */
void floor_refresh(lode_run *run);

#endif
