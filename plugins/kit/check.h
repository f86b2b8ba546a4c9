/* The conformance checks. Each runs in a process of its own, on each trial that suits its subject.
 */
#ifndef KIT_CHECK_H
#define KIT_CHECK_H

#include "kit.h"

typedef enum verdict { UNDECIDED, PASSED, FAILED, SKIPPED } verdict;

enum { PATTERN_TEXT = 400 };

/* Lies in memory that the two processes share, so it outlasts a crash. */
typedef struct finding {
    verdict verdict;
    bool hung;
    uint64_t cases;
    char text[2048];            /* what failed, or why nothing was checked */
    char input[200];            /* in use */
    char at[PATTERN_TEXT + 20]; /* as " on {a b; 0-1:x}", or empty */
} finding;

/* A small input, with settings under which its states can be listed. */
typedef struct trial {
    const char *title, *graphs, *space, *settings;
    lode_traits lacks;
    bool directed, uncertain;
    bool is_spare; /* a costly check uses it only if no other has suited */
} trial;

extern const trial trials[];

typedef struct exam {
    const char *plugins; /* as run.plugins */
    char **settings;     /* the user's; ends with NULL */
    uint64_t seed;
    const lode_data *own_data; /* the user's input, or NULL */
    const lode_component *subject, *space;
    const trial *trial;
    const lode_data *data;
    finding *finding;
} exam;

typedef struct check {
    const char *name;
    const char *claim; /* what it shows */
    const char *cases; /* what it counts */
    /* Adds to the finding's `cases`. Gives fault(), or unsuited() if this trial cannot tell. */
    lode_status (*run)(exam *it);
    /* Optional. Why it does not apply to this component, or NULL. */
    const char *(*exemption)(const lode_component *subject);
    bool is_costly;
} check;

/* Each ends with {0}. */
extern const check space_checks[], score_checks[], sampler_checks[], queue_checks[], canon_checks[];

/* ---- Findings ---- */

/* Each keeps its first text, and gives LODE_FAILED or LODE_BAD_INPUT. */
lode_status fault(exam *it, const char *format, ...) LODE_PRINTF(2, 3);
lode_status unsuited(exam *it, const char *format, ...) LODE_PRINTF(2, 3);

typedef struct pattern_text {
    char text[PATTERN_TEXT];
} pattern_text;

/* As "{a b c; 0-1:x 1-2:y}". */
pattern_text show(const exam *it, const lode_pattern *pattern);
pattern_text show_key(const exam *it, const lode_table *keys, uint32_t id);

/* Notes that the work is "on" or "after" this pattern, in case the plugin does not come back. */
void note_place(exam *it, const char *preposition, const lode_pattern *pattern);

/* Runs `work` in a child process, which fills in the finding. If the child dies or takes longer
 * than check.time_limit, that is the finding. Gives LODE_STOPPED after an interrupt. */
lode_status isolate(lode_run *run, exam *it, void (*work)(void *context), void *context);

/* ---- Experiments on the trial ---- */

/* The user's words and INI files, without the keys that would have a check write files. */
lode_status apply_settings(lode_run *run, char **words);

lode_status trial_build(const trial *recipe, lode_data **data);

typedef struct result {
    uint32_t key;
    double score, support;
    uint64_t draws;
} result;

/* Zero it to start. */
typedef struct harvest {
    lode_table keys; /* in the normal numbering */
    LODE_ARRAY(result) results;
} harvest;

void harvest_free(harvest *it);

typedef struct experiment {
    const char *settings;           /* separated by spaces; they override the user's */
    uint64_t repeat;                /* added to the seed */
    uint32_t threads;               /* 0 is 1 */
    const lode_component *stand_in; /* takes the subject's place */
    harvest *harvest;               /* results are added to it */
    bool verifies;                  /* each result, by verify_state() */

    /* In place of the sampler, this is called once with a worker that may move that way. A subject
     * that is a sampler is still opened, as `sampler_self`. */
    lode_status (*inspect)(exam *it, lode_worker *worker, const void *sampler_self, void *context);
    lode_traits way;
    void *context;
} experiment;

/* A refusal is unsuited(), and any other error a fault(). */
lode_status experiment_run(exam *it, const experiment *plan);

/* Settings for a complete search, and for a short walk. */
extern const char *const by_search, *const by_walk;

/* Runs `each` with both of those. It is enough that one suits. */
lode_status in_both_styles(exam *it, lode_status (*each)(exam *it, const char *style));

/* A fault() unless the two give the same results. `how` tells how the second differs. */
lode_status expect_same(exam *it, const experiment *first, const experiment *second,
                        const char *how);

/* A component that a check opens for itself. Zero it to start, and close it even after an error. */
typedef struct instance {
    const lode_component *component;
    void *self, *local;
} instance;

lode_status instance_open(instance *it, const lode_component *component, lode_worker *worker);
void instance_close(instance *it);

/* ---- Checks that several kinds share ---- */

/* Holds the state to the size caps and the threshold, and counts its support and graphs again. */
lode_status verify_state(exam *it, const lode_run *run, const lode_state *state);

lode_status check_seed(exam *it);
#define SEED_CHECK                                                                         \
    {                                                                                      \
        "seed", "the same seed gives the same results, on one thread or three", "results", \
            .run = check_seed                                                              \
    }

#endif
