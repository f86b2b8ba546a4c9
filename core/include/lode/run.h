/* What a run offers its components: settings, input, messages, limits and the record. */
#ifndef LODE_RUN_H
#define LODE_RUN_H

#include <lode/data.h>
#include <lode/rng.h>
#include <lode/state.h>
#include <lode/table.h>

typedef struct lode_run lode_run;       /* one experiment */
typedef struct lode_worker lode_worker; /* one thread's share of it */

/* ---- Messages; safe in any thread ---- */

/* Records the error unless there is one already, stops the run, and returns `status`. Name the
 * place, the cause and what to do: "a.txt:12: vertex 7 is unknown; declare it with a v line". */
LODE_API lode_status lode_fail(lode_run *run, lode_status status, const char *format, ...)
    LODE_PRINTF(3, 4);

/* The same with LODE_BAD_INPUT, after the place where the user set `key`. */
LODE_API lode_status lode_refuse(lode_run *run, const char *key, const char *format, ...)
    LODE_PRINTF(3, 4);

/* Tells the user something, and keeps it in the record. */
LODE_API void lode_note(lode_run *run, const char *format, ...) LODE_PRINTF(2, 3);

/* ---- Settings. Keys must be declared; values have been validated. Read them in `open`. ---- */

/* Whether the key has a value, from the user, a preset or its declaration. */
LODE_API bool lode_has(const lode_run *run, const char *key);
/* NULL, 0 or false without a value. The text belongs to the run. */
LODE_API const char *lode_text(const lode_run *run, const char *key);
LODE_API double lode_number(const lode_run *run, const char *key);
LODE_API uint64_t lode_int(const lode_run *run, const char *key);
LODE_API bool lode_bool(const lode_run *run, const char *key);
/* The value as a path: relative to the file that set it. For keys that are only at times a path. */
LODE_API const char *lode_path(const lode_run *run, const char *key);

typedef enum lode_keep { LODE_KEEP_ALL, LODE_KEEP_CLOSED, LODE_KEEP_MAXIMAL } lode_keep;

typedef enum lode_measure {
    LODE_MEASURE_GRAPHS,
    LODE_MEASURE_MNI,
    LODE_MEASURE_INSTANCES
} lode_measure;

/* The [mine] section, resolved. A cap that is not given is LODE_NONE. Only the library makes one,
 * and it grows at the end. */
typedef struct lode_goal {
    double min_support; /* 0 if not given; a percentage has become a count */
    uint64_t k;         /* 0 if not given */
    uint32_t min_vertices, max_vertices, min_edges, max_edges;
    lode_keep keep;
    lode_measure measure;
    bool induced;
    bool enough; /* mine.count=enough */
} lode_goal;

LODE_API const lode_goal *lode_run_goal(const lode_run *run);
LODE_API const lode_data *lode_run_data(const lode_run *run);
LODE_API uint64_t lode_run_seed(const lode_run *run);
LODE_API uint32_t lode_run_threads(const lode_run *run);

/* The least support of a state: mine.min_support, or more while a sampler looks for the top k, and
 * above 0 in any case. */
LODE_API double lode_threshold(const lode_run *run);

/* The least count that reaches a support, or LODE_NONE. A rounding error above a whole number does
 * not count. */
LODE_API uint32_t lode_least_count(double support);

/* ---- Limits ---- */

/* True once a limit, an interrupt or an error has stopped the run. One memory read. */
LODE_API bool lode_stopping(const lode_run *run);

/* Whether the user gave a limit on steps or time. */
LODE_API bool lode_is_limited(const lode_run *run);

/* Bytes that one cache of one worker may take: `usual`, or less under run.memory_limit. Results
 * must not depend on it. */
LODE_API size_t lode_cache_budget(const lode_run *run, size_t usual);

/* Asks, in `open`, that this share of run.time_limit be kept for the queue's `finish`. */
LODE_API void lode_reserve_time(lode_run *run, double share);

/* ---- Results and the record; not for workers ---- */

/* Writes one result. If its support is unknown, it is counted. Anything but LODE_OK ends the
 * output, and should be returned. */
LODE_API lode_status lode_emit(lode_run *run, const lode_draw *draw);

/* From now on time goes to the phase with this name, a string literal. Returns the phase before. */
LODE_API const char *lode_phase(lode_run *run, const char *name);

/* Sets a figure in the record's `stats`, named "component.figure". */
LODE_API void lode_report(lode_run *run, const char *name, double value);

/* Tells the progress line which share of the work is done; safe in any thread. */
LODE_API void lode_progress(lode_run *run, double share);

#endif
