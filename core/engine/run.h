/* The run as the core sees it. */
#ifndef CORE_RUN_H
#define CORE_RUN_H

#include "../config/settings.h"
#include "../output/guard.h"
#include "../registry/registry.h"
#include "../trace/trace.h"
#include "threads.h"

#include <pthread.h>
#include <stdatomic.h>

/* The kinds from space to writer are the parts of a run. */
#define PART_COUNT (LODE_WRITER + 1)

extern const char *const part_keys[PART_COUNT];

typedef enum stop_reason {
    STOP_NONE,
    STOP_SATISFIED, /* the queue wants no more */
    STOP_STEPS,
    STOP_TIME,
    STOP_MEMORY,
    STOP_PATTERNS,
    STOP_PIPE,
    STOP_INTERRUPT,
    STOP_ERROR
} stop_reason;

typedef struct named_figure {
    const char *name; /* owned by `stats`, not by `phases` */
    double value;
} named_figure;

typedef LODE_ARRAY(named_figure) figures;

/* The thread that minds the clock, the memory and the progress line, if there is any to mind. */
typedef struct watch {
    pthread_t thread;
    pthread_mutex_t lock;
    pthread_cond_t wake;
    bool running, has_begun, quit;
    double started, cpu_started, time_limit, reserved_share;
    double deadline;   /* since `started`; 0 for none */
    double next_point; /* of the trace, since `started`; 0 for none */
    atomic_bool finishing;
    uint64_t memory_limit, step_limit;
    _Atomic double share_done;
} watch;

struct lode_run {
    /* Read at every step by every thread, so it has a cache line to itself. */
    atomic_bool stopping, pause_wanted;
    char padding[62];
    _Atomic stop_reason reason;
    atomic_bool interrupted;
    /* While stops are deferred, one that is asked for waits until run_heed_stop(). */
    atomic_bool defers_stops;
    _Atomic stop_reason asked_stop;

    lode_host host;
    pthread_mutex_t message_lock;
    _Atomic lode_status error; /* set after its message */
    char message[2048];
    LODE_ARRAY(char *) notes;

    settings settings;
    registry registry;
    guard guard;
    pthread_mutex_t guard_lock;

    const lode_data *data;
    lode_data *own_data;
    lode_origin origin;
    lode_goal goal;
    double threshold;
    uint64_t seed;
    atomic_bool seed_untold;

    const lode_component *parts[PART_COUNT];
    void *selves[PART_COUNT];
    const lode_space *space;
    const lode_score *score;
    const lode_queue *queue;
    lode_traits needed, offered;

    struct crew *crew;
    bool is_launched; /* an engine has joined it to other processes, or looked for them */
    bool follows;     /* another process leads */
    _Atomic uint64_t files_read; /* a checksum of them all, while there are other processes */
    _Atomic uint64_t steps_elsewhere, accepted_elsewhere;

    uint32_t cores; /* this process's share of the machine */
    uint32_t threads;
    uint32_t all_threads, first_worker;    /* in all processes, and in those before this one */
    LODE_ARRAY(lode_buffer) spare_buffers; /* for the output of tasks */
    lode_worker **workers;                 /* `threads` of them, or NULL */
    thread_pool *pool;
    _Atomic double floor;
    struct results *results;
    _Atomic uint64_t result_count;

    watch watch;
    tracer tracer;
    _Atomic(const char *) phase;
    double phase_started;
    figures phases, stats;
    bool figures_failed;
    char *record;
};

/* Stops the run. The first reason is kept, unless the output ends or an interrupt or an error
 * follows. */
void run_stop(lode_run *run, stop_reason reason);

/* The same for a cause that can come at any moment, such as the clock. Safe in a signal handler. */
void run_ask_stop(lode_run *run, stop_reason reason);
void run_heed_stop(lode_run *run);

double seconds_now(void);
/* Of all threads of this process, without its children. */
double cpu_seconds_now(void);

/* A condition that doze() can wait on for some seconds at the most. */
void condition_init(pthread_cond_t *condition);
void doze(pthread_cond_t *condition, pthread_mutex_t *lock, double seconds);

/* The threshold as the user gave it, before any sampler has raised it; above 0. */
double least_support(const lode_run *run);

/* Chooses the parts and resolves the goal, or refuses the combination. */
lode_status plan_run(lode_run *run);
lode_status goal_resolve(lode_run *run);

/* The size of a part's `self`, its `open` and its `close`. */
lode_status part_open(lode_run *run, lode_kind kind);
void part_close(lode_run *run, lode_kind kind);

lode_status watch_start(lode_run *run);
/* Brings the deadline forward by the share of time that the parts have reserved. */
void watch_begin_search(lode_run *run);
/* Heeds a stop that is still waiting. */
void watch_end_search(lode_run *run);
/* Lets work go on after a stop: until the time limit, or for a moment after an interrupt. */
lode_status watch_begin_finish(lode_run *run);
void watch_end(lode_run *run);
/* With the watch's lock held, before a fork: a thread that is starting may hold the allocator's. */
void run_await_threads(lode_run *run);
uint64_t peak_memory(void);

/* Says why there are no results. */
void explain_empty_result(lode_run *run);

#endif
