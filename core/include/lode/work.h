/* What a sampler uses: jobs that run on every core, and workers that move through the space. */
#ifndef LODE_WORK_H
#define LODE_WORK_H

#include <lode/plugin.h>

/* ---- Jobs ----
 * Tasks run in any order on any worker. Their draws reach the queue, and their replies reach
 * `merge`, in the order of the tasks. A task only reads `context` and only answers through draws
 * and its reply, so the results are the same however the tasks were spread. */

/* Only the library makes one, and it grows at the end. */
typedef struct lode_task {
    size_t index;
    const void *piece; /* what lode_split() gave away, aligned; NULL in an original task */
    size_t piece_size;
    lode_buffer *reply;
} lode_task;

typedef struct lode_job {
    size_t count;
    void *context;
    lode_status (*work)(const void *context, lode_worker *worker, const lode_task *task);
    /* Optional. One call at a time, while later tasks may be running. The reply is aligned. */
    lode_status (*merge)(void *context, size_t index, const void *reply, size_t size);
    bool splits; /* tasks may call lode_split() */
    uint64_t reserved[2];
} lode_job;

/* Not from inside a task. Gives LODE_DONE if the queue wants no more. On LODE_STOPPED, whatever
 * was drawn or replied until then has been merged. */
LODE_API lode_status lode_run_job(lode_run *run, const lode_job *job);

typedef enum lode_demand {
    LODE_KEEP_GOING,
    LODE_GIVE_SOME, /* a worker is idle */
    LODE_GIVE_ALL   /* this task is too far ahead of the output, and should end */
} lode_demand;

/* Cheap enough to ask at each step. */
LODE_API lode_demand lode_split_wanted(lode_worker *worker);

/* Gives away the last part of what this task has left, as a new task with the same index. */
LODE_API void lode_split(lode_worker *worker, const void *piece, size_t size);

LODE_API lode_run *lode_worker_run(const lode_worker *worker);

/* From 0 to lode_run_threads() - 1, to pick scratch memory with. Both count the workers of all
 * the processes under run.engine. */
LODE_API uint32_t lode_worker_index(const lode_worker *worker);

/* lode_phase() for one worker, whose time counts as its share of the threads'. Restore what this
 * returns before the task ends; NULL is the run's phase. */
LODE_API const char *lode_worker_phase(lode_worker *worker, const char *name);

/* Appends the pattern's key under the run's canon. */
LODE_API lode_status lode_canonical_key(lode_worker *worker, const lode_pattern *pattern,
                                        lode_buffer *key);

/* Appends its key under the normal numbering, to order patterns by whatever the canon. */
LODE_API lode_status lode_normal_key(lode_worker *worker, const lode_pattern *pattern,
                                     lode_buffer *key);

/* Applies the run's score to any state. */
LODE_API lode_status lode_evaluate(lode_worker *worker, lode_state *state);

/* ---- Loops ---- */

/* For what a part prepares, such as an index; a task may use it too. Calls `work` with each index
 * below `count`, in any order, on the threads of this process that are free. A status other than
 * LODE_OK ends the loop, and is given. An index should stand for some 50 microseconds of work or
 * more. */
LODE_API lode_status lode_share(const lode_run *run, size_t count,
                                lode_status (*work)(void *context, size_t index), void *context);

/* ---- Jobs in a command ----
 * A command that does not call lode_execute() runs jobs between these two calls, once for each
 * run. Its workers have no space, score or canon, so its tasks only reply, and poll lode_halted().
 *
 *     lode_status status = lode_open_workers(run);
 *     if (status == LODE_OK)
 *         status = lode_run_job(run, &job);
 *     return lode_close_workers(run, status);
 *
 * Under run.engine, several processes run the command. They must come to the same jobs with the
 * same contexts; each task runs in one of them, and each `merge` in all. Only the leader's notes
 * and sinks reach the user. A run that a task makes for itself must have run.engine=local. */

/* Checks the settings, joins run.engine, and settles run.threads and run.seed. Call it before
 * reading input or writing anything. */
LODE_API lode_status lode_open_workers(lode_run *run);

/* Follows every open, even a failed one. Gives the status for the command to return: in the leader
 * an error if any process failed, so give files their names only after this. */
LODE_API lode_status lode_close_workers(lode_run *run, lode_status status);

/* Whether this is the process that writes the results. */
LODE_API bool lode_leads(const lode_run *run);

/* Between jobs: replaces the bytes with the leader's, for what only it can know. */
LODE_API lode_status lode_agree(lode_run *run, lode_buffer *bytes);

/* ---- Moving ----
 * A worker stands on one state. These calls give no status: after an error or a stop the worker
 * halts, they do nothing and give 0, and the job ends with the cause. Loop until lode_halted(). */

LODE_API bool lode_halted(const lode_worker *worker);

LODE_API void lode_start(lode_worker *worker, uint32_t part, lode_rng *rng);
LODE_API void lode_save(lode_worker *worker, lode_buffer *name);
LODE_API void lode_load(lode_worker *worker, const void *name, size_t size);

/* The state with its score; valid until the next move. */
LODE_API const lode_state *lode_look(lode_worker *worker);

/* Its score alone, and in a lattice its distance from the empty pattern: cheaper than a look. */
LODE_API double lode_score_here(lode_worker *worker);
LODE_API uint32_t lode_level(lode_worker *worker);

/* No state below this one in the tree scores more; INFINITY if the score cannot tell. */
LODE_API double lode_bound(lode_worker *worker);

/* How many states lie that way, and a move to one of them. */
LODE_API uint32_t lode_degree(lode_worker *worker, lode_way way);
LODE_API void lode_move(lode_worker *worker, lode_way way, uint32_t index);

/* Moves from x to a random y and gives q(y, x) / q(x, y), or stays and gives 0. */
LODE_API double lode_propose(lode_worker *worker, lode_rng *rng);

/* Undoes the last move. Only in a tree can it be repeated; after a proposal that stayed, it does
 * nothing. */
LODE_API void lode_back(lode_worker *worker);

LODE_API bool lode_is_maximal(lode_worker *worker);

/* In a lattice: a hash of the state's name, and 16 bytes in which to remember something about it.
 * They are zero at first and whenever memory has run short, and last until the next call. */
LODE_API uint64_t lode_hash_here(lode_worker *worker);
LODE_API void *lode_notes_here(lode_worker *worker);

/* Sends the state to the queue, if it meets [mine] and the queue's floor. Gives whether
 * it did. */
LODE_API bool lode_draw_here(lode_worker *worker);

/* The queue has no use for lower scores. */
LODE_API double lode_floor(const lode_worker *worker);

/* Counts proposals, and those of them that were accepted. */
LODE_API void lode_count_steps(lode_worker *worker, uint64_t steps, uint64_t accepted);

/* ---- Chains ----
 * A Markov chain sampler only writes its step. The core starts the chains, gives each a random
 * stream, runs them in rounds on all workers, keeps to the limits and measures their mixing. */

typedef struct lode_chain {
    lode_rng rng;
    uint64_t steps; /* taken before this one */
    void *memory;   /* the sampler's own, without pointers; zeroed at first */
    uint64_t reserved[2];
} lode_chain;

typedef struct lode_walk {
    uint32_t chains;    /* for each part of the space; 0 for the core's choice */
    size_t memory_size; /* for each chain */
    void *context;
    /* The worker stands where the chain stopped. Gives whether a proposal was accepted. */
    bool (*step)(const void *context, lode_worker *worker, lode_chain *chain);
    /* Optional. Between rounds it may change the context and the chains' memory. */
    lode_status (*review)(void *context, lode_chain *chains, size_t count);
    uint64_t longest_round; /* optional: steps of one chain between reviews */
    uint64_t reserved[2];
} lode_walk;

/* Runs until the queue or `review` gives LODE_DONE, or the run stops. */
LODE_API lode_status lode_run_chains(lode_run *run, const lode_walk *walk);

/* ---- Between jobs ---- */

/* Steps left under run.max_steps, or UINT64_MAX. At 0 the run is stopped. */
LODE_API uint64_t lode_steps_left(lode_run *run);

/* The queue's floor as it stands. */
LODE_API double lode_queue_floor(const lode_run *run);

/* Sets lode_threshold() for the next lode_start(); never below mine.min_support. */
LODE_API void lode_set_threshold(lode_run *run, double support);

#endif
