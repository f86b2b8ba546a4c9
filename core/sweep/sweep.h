/* A sweep as the core sees it.
 *
 *     settings -> axes -> trials -> one task for each -> outcomes -> tables
 *
 * A trial is one row of the table. What it needs is made by processes of their own, each in a
 * folder that is named for all that its product depends on. So a folder that is finished never has
 * to be made again, and never holds the result of other settings. */
#ifndef CORE_SWEEP_H
#define CORE_SWEEP_H

#include "../base/child.h"
#include "../engine/run.h"
#include "../output/record.h"

#include <limits.h>

#define SWEEP_FORMAT "lode-sweep"
enum { SWEEP_VERSION = 1, MOST_RUNS = 100000 };

typedef struct digest {
    char at[33];
} digest;

/* A file or folder that runs read. */
typedef struct known_file {
    char *path;
    digest stamp;    /* of its size and time of change */
    digest checksum; /* of its contents */
    uint64_t bytes;
} known_file;

/* One value of one key. */
typedef struct value {
    setting given;
    char *plain;  /* the same for every way to write it: "0.5" for 500ms */
    bool is_path; /* then `files` stand for it */
    bool skipped; /* a case that was not chosen */
    LODE_ARRAY(const known_file *) files;
    bool can_work; /* some trial that has it can start */
} value;

typedef LODE_ARRAY(value *) values;

typedef enum axis_role {
    AXIS_FIXED,     /* a setting outside [sweep] */
    AXIS_LIST,      /* a line of [sweep], or of a case */
    AXIS_GROUP,     /* its values are the names of cases */
    AXIS_REFERENCE, /* a line of [sweep reference] */
    AXIS_PRESET     /* what a value of run.algorithm implies */
} axis_role;

typedef struct axis {
    axis_role role;
    char *key;
    values values;
    size_t source;
    const value *only_with;   /* the case or the algorithm that it belongs to, or NULL */
    const struct axis *group; /* of that case */
    bool is_tied;             /* sweep.together names it */
    bool dropped;             /* a later setting has replaced it, or its case is skipped */
} axis;

typedef enum product { PRODUCT_DATA, PRODUCT_REFERENCE, PRODUCT_RUN, PRODUCT_COUNT } product;

typedef struct trial {
    values values;             /* one for each key */
    digest ids[PRODUCT_COUNT]; /* "" for what it does not need */
    digest comparison;         /* of all that its figures depend on; "" unless the sweep compares */
    json_t *outcome;           /* with the run's "record"; NULL while it is pending */
} trial;

typedef struct sweep {
    lode_run *run;
    char *name, *folder;
    uint64_t jobs;
    bool makes_references;
    LODE_ARRAY(axis *) axes;
    LODE_ARRAY(const char *) varied;
    LODE_ARRAY(known_file *) files;
    LODE_ARRAY(trial) trials;
    json_t *manifest; /* as it was found */
    double began;     /* by wall_clock() */
} sweep;

/* ---- list.c: the text of one line ---- */

typedef LODE_ARRAY(char *) texts;

lode_status texts_add(texts *list, const char *format, ...) LODE_PRINTF(2, 3);
void texts_free(texts *list);
lode_status line_fail(lode_run *run, const sweep_line *line, const char *format, ...)
    LODE_PRINTF(3, 4);
/* Takes off quotes and the comment, and splits at the separators. */
lode_status list_split(lode_run *run, const sweep_line *line, const char *separators, texts *items);
/* The same at commas, with ranges written out. `param` may be NULL. */
lode_status list_read(lode_run *run, const sweep_line *line, const lode_param *param, texts *items);
bool is_numeric(const lode_param *param);

/* ---- axes.c and values.c ---- */

/* Takes the settings of the sweep's run, and leaves it those that are for the sweep itself. */
lode_status axes_read(sweep *it);
void axes_free(sweep *it);
lode_status axis_new(sweep *it, axis_role role, const char *key, axis **made);
lode_status axis_add(axis *to, const char *text, const char *file, uint64_t line);
/* Refuses a value that no run would take, and sets its plain form and its files. */
lode_status value_settle(sweep *it, value *each);
/* Refuses what looks like a list, where a key takes one value. */
lode_status refuse_list(lode_run *run, const setting *given);
lode_status value_fail(lode_run *run, const value *at, const char *format, ...) LODE_PRINTF(3, 4);

/* ---- files.c ---- */

digest digest_of(const void *bytes, size_t size);
/* Adds the file to those of the value, or refuses it. */
lode_status file_know(sweep *it, value *of, const char *path);
bool file_has_changed(const known_file *file);
/* The checksums that are worth keeping in the manifest. */
json_t *files_remembered(const sweep *it);
void files_free(sweep *it);

/* ---- trials.c ---- */

lode_status trials_list(sweep *it);
void trials_free(sweep *it);
/* NULL if the key is not set, or is set back to its default. */
const value *values_find(const values *list, const char *key);
/* Whether the key says what is read or what is sought, so that a reference inherits it. */
bool states_question(const sweep *it, const char *key);
/* The settings of the process that makes a product. */
lode_status recipe_of(const sweep *it, const trial *one, product what, values *recipe);
/* The limit on threads or memory that a trial's reference inherits, or NULL. It is no part of the
 * recipe, since the reference is the same under any. */
const value *reference_limit(const sweep *it, const trial *one, const char *key);
/* The same for two recipes if they read the same data. */
lode_status recipe_input(const sweep *it, const trial *one, const values *recipe, digest *id);

/* ---- oddities.c ---- */

lode_status note_odd_settings(const sweep *it);

/* ---- rehearse.c ---- */

/* Refuses a value with which no run can start. It reads the input of unfinished trials. */
lode_status rehearse(sweep *it, bool may_write);

/* ---- folder.c ---- */

/* Reads the manifest, if there is one, and refuses a folder that is something else. */
lode_status folder_read(sweep *it);
lode_status folder_create(sweep *it);
/* Gives the trials the outcomes that are stored. */
void folder_look(sweep *it);
/* Writes the manifest and the tables, with all that any process has finished. */
lode_status folder_update(sweep *it);
/* How many finished runs it holds that are not of these trials. */
size_t folder_strays(const sweep *it);

typedef struct path_text {
    char at[PATH_MAX];
} path_text;

/* `name` may be "" for the product's folder, or NULL for its main file. */
path_text product_path(const sweep *it, const trial *one, product what, const char *name);
/* Removes what an attempt at a product left, but for its log. */
void folder_clear(const char *folder);
/* Waits for the lock of a folder, which it creates; until `it` is stopped, unless that is NULL.
 * Closing `file` frees the lock. */
lode_status folder_lock(const sweep *it, lode_run *errors, const char *folder, int *file);
lode_status file_store(lode_run *errors, const char *path, const lode_buffer *text);
lode_status json_store(lode_run *errors, const char *path, const json_t *object);

/* ---- task.c ---- */

/* Milliseconds since 1970, which unlike seconds_now() mean the same in other processes. */
double wall_clock(void);
/* What is stored of a product, with its record; NULL if there is nothing whole. */
json_t *outcome_load(const sweep *it, const trial *one, product what);
const char *outcome_text(const json_t *outcome, const char *field);
bool outcome_is(const json_t *outcome, const char *status);
bool outcome_is_finished(const json_t *outcome);
/* Whether the outcome is finished, and has the figures that the trial asks for. */
bool outcome_is_final(const json_t *outcome, const trial *one);

/* compare_files() under the trial's settings, with its reference. */
json_t *trial_compare(const sweep *it, const trial *one, const char *result);

/* Makes the product unless it is there. A failure is an outcome, and only an interrupt, or a folder
 * that cannot be written, is not. The caller owns the outcome. */
lode_status product_ensure(const sweep *it, const trial *one, product what, waiter wait,
                           json_t **outcome);

/* ---- process.c ---- */

/* Runs this program with these words, and its output in `log`. `ending` is as from waitpid(). */
lode_status process_run(const sweep *it, lode_run *errors, texts *words, const char *log,
                        waiter wait, int *ending);

/* ---- table.c ---- */

/* Without figures it is the list of runs. */
lode_status table_of_runs(const sweep *it, bool with_figures, lode_buffer *out);
/* Leaves `out` empty if no run has a trace. */
lode_status table_of_traces(const sweep *it, lode_buffer *out);
/* A trial's cell in one of the varied columns. */
const char *trial_cell(const trial *one, const char *key);
/* Appends what the run and its comparison had to say. */
void trial_notes(const trial *one, lode_buffer *out);
/* What went wrong, or "". */
const char *trial_complaint(const trial *one);

/* ---- conduct.c ---- */

/* Runs `count` trials from `first` on, as the tasks of one job. */
lode_status conduct(sweep *it, size_t first, size_t count);

#endif
