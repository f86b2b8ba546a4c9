/* Makes one product under its folder's lock. The outcome is written last, and vouches for the rest.
 */
#include "sweep.h"

#include <inttypes.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

enum { EXIT_CUT_SHORT = 3 };

typedef struct task {
    const sweep *it;
    const trial *one;
    product what;
    waiter wait;
    lode_run *errors; /* under run.engine, the files of the sweep's own run may go nowhere */
    values recipe;
    texts words;
    json_t *outcome;
} task;

/* ---- Outcomes ---- */

const char *outcome_text(const json_t *outcome, const char *field)
{
    const char *text = json_string_value(json_object_get(outcome, field));
    return text ? text : "";
}

bool outcome_is(const json_t *outcome, const char *status)
{
    return strcmp(outcome_text(outcome, "status"), status) == 0;
}

bool outcome_is_finished(const json_t *outcome)
{
    return outcome_is(outcome, "done") || outcome_is(outcome, "stopped");
}

bool outcome_is_final(const json_t *outcome, const trial *one)
{
    return outcome_is_finished(outcome) &&
           (!*one->comparison.at || json_object_get(outcome, "comparison"));
}

static json_int_t size_of(const char *path)
{
    struct stat info;
    return stat(path, &info) == 0 ? info.st_size : -1;
}

/* Rows that differ only in how they are judged share a run, whose stored outcome has a verdict for
 * each. The row's own becomes part of the outcome. */
static bool take_verdict(json_t *outcome, const trial *one, product what)
{
    json_t *own = json_object_get(json_object_get(outcome, "verdicts"), one->comparison.at);
    return what != PRODUCT_RUN || !own || json_object_update(outcome, own) == 0;
}

json_t *outcome_load(const sweep *it, const trial *one, product what)
{
    json_t *outcome = json_load_file(product_path(it, one, what, "outcome.json").at, 0, NULL);
    if (!outcome_is_finished(outcome))
        return outcome;
    path_text record = product_path(it, one, what, "result.jsonl.record.json");
    if (json_integer_value(json_object_get(outcome, "bytes")) ==
            size_of(product_path(it, one, what, NULL).at) &&
        take_verdict(outcome, one, what) &&
        (what == PRODUCT_DATA ||
         !json_object_set_new(outcome, "record", json_load_file(record.at, 0, NULL))))
        return outcome;
    json_decref(outcome);
    return NULL;
}

static lode_status set_message(task *t, const char *before, const char *message)
{
    char text[sizeof t->errors->message];
    snprintf(text, sizeof text, "%s%s", before, message);
    return json_object_set_new(t->outcome, "message", text_value(text)) ? LODE_NO_MEMORY : LODE_OK;
}

static lode_status store(task *t)
{
    json_t *brief = json_copy(t->outcome);
    json_object_del(brief, "record");
    json_object_del(brief, "comparison");
    json_object_del(brief, "notes");
    if (outcome_is_finished(brief))
        json_object_del(brief, "message");
    lode_status status =
        json_store(t->errors, product_path(t->it, t->one, t->what, "outcome.json").at, brief);
    json_decref(brief);
    return status;
}

double wall_clock(void)
{
    struct timespec now;
    clock_gettime(CLOCK_REALTIME, &now);
    return floor((double)now.tv_sec * 1e3 + (double)now.tv_nsec / 1e6);
}

static lode_status conclude(task *t, const char *status, const char *before, const char *message)
{
    json_decref(t->outcome);
    t->outcome = json_pack("{ss sI}", "status", status, "ended_ms", (json_int_t)wall_clock());
    LODE_TRY(set_message(t, before, message));
    if (!outcome_is_finished(t->outcome))
        folder_clear(product_path(t->it, t->one, t->what, "").at);
    else if (json_object_set_new(
                 t->outcome, "bytes",
                 json_integer(size_of(product_path(t->it, t->one, t->what, NULL).at))))
        return LODE_NO_MEMORY;
    LODE_TRY(store(t));
    json_decref(t->outcome);
    t->outcome = outcome_load(t->it, t->one, t->what);
    return t->outcome ? LODE_OK
                      : lode_fail(t->errors, LODE_FAILED, "the result in %s is gone or damaged",
                                  product_path(t->it, t->one, t->what, "").at);
}

/* The last that a failed process said is its error. */
static lode_status conclude_from_log(task *t, int ending)
{
    char text[sizeof t->errors->message];
    snprintf(text, sizeof text, "exit status %d", WEXITSTATUS(ending));
    FILE *log = fopen(product_path(t->it, t->one, t->what, "log.txt").at, "re");
    char line[sizeof text];
    while (log && fgets(line, sizeof line, log))
        if (strncmp(line, "lode: ", 6) == 0)
            snprintf(text, sizeof text, "%.*s", (int)strcspn(line + 6, "\n"), line + 6);
    if (log)
        fclose(log);
    return conclude(t, "failed", "", text);
}

/* ---- Making ---- */

/* Sets `obstacle` to the outcome of a product that is needed, unless that is done. */
static lode_status provide(task *t, product needed, json_t **obstacle)
{
    if (!*t->one->ids[needed].at || *obstacle)
        return LODE_OK;
    LODE_TRY(product_ensure(t->it, t->one, needed, t->wait, obstacle));
    if (outcome_is(*obstacle, "done")) {
        json_decref(*obstacle);
        *obstacle = NULL;
    }
    return LODE_OK;
}

static lode_status add_extras(task *t)
{
    const sweep *it = t->it;
    texts *words = &t->words;
    LODE_TRY(texts_add(words, "output.path=%s", product_path(it, t->one, t->what, NULL).at));
    if (t->what == PRODUCT_DATA)
        return LODE_OK;
    if (*t->one->ids[PRODUCT_DATA].at)
        LODE_TRY(
            texts_add(words, "input.path=%s", product_path(it, t->one, PRODUCT_DATA, NULL).at));
    if (t->what == PRODUCT_RUN && *t->one->ids[PRODUCT_REFERENCE].at && !*t->one->comparison.at)
        LODE_TRY(texts_add(words, "compare.reference=%s",
                           product_path(it, t->one, PRODUCT_REFERENCE, NULL).at));
    if (!values_find(&t->recipe, "run.seed"))
        LODE_TRY(texts_add(words, "run.seed=1"));
    uint64_t share = it->run->cores / it->jobs;
    if (lode_has(it->run, "run.engine"))
        LODE_TRY(texts_add(words, "run.engine=local"));
    if ((it->jobs > 1 || it->run->is_launched) && !values_find(&t->recipe, "run.threads"))
        LODE_TRY(texts_add(words, "run.threads=%" PRIu64, share ? share : 1));
    return LODE_OK;
}

static lode_status inherit_limit(task *t, const char *key)
{
    const value *limit = t->what == PRODUCT_REFERENCE ? reference_limit(t->it, t->one, key) : NULL;
    return limit ? LODE_PUSH(t->recipe, (value *)limit) : LODE_OK;
}

static lode_status compose(task *t)
{
    LODE_TRY(inherit_limit(t, "run.threads"));
    LODE_TRY(inherit_limit(t, "run.memory_limit"));
    const value *kind = values_find(&t->recipe, "sweep.generate");
    LODE_TRY(texts_add(&t->words, "lode"));
    LODE_TRY(texts_add(&t->words, kind ? "generate" : "run"));
    if (kind)
        LODE_TRY(texts_add(&t->words, "%s", kind->plain));
    for (size_t i = 0; i < t->recipe.count; i++) {
        const value *each = t->recipe.at[i];
        if (each != kind)
            LODE_TRY(texts_add(&t->words, "%s=%s", each->given.key,
                               each->is_path ? each->given.path : each->given.value));
    }
    return add_extras(t);
}

static const known_file *changed_file(const values *list)
{
    for (size_t i = 0; i < list->count; i++)
        for (size_t f = 0; f < list->at[i]->files.count; f++)
            if (file_has_changed(list->at[i]->files.at[f]))
                return list->at[i]->files.at[f];
    return NULL;
}

#define HAS_CHANGED "this file has changed since the sweep began: "

static lode_status run_process(task *t)
{
    int ending = 0;
    const known_file *changed = changed_file(&t->recipe);
    if (!changed) {
        LODE_TRY(compose(t));
        lode_status status =
            process_run(t->it, t->errors, &t->words,
                        product_path(t->it, t->one, t->what, "log.txt").at, t->wait, &ending);
        if (status == LODE_STOPPED)
            folder_clear(product_path(t->it, t->one, t->what, "").at);
        LODE_TRY(status);
        changed = changed_file(&t->recipe);
    }
    if (changed)
        return conclude(t, "failed", HAS_CHANGED, changed->path);
    if (WIFSIGNALED(ending))
        return conclude(t, "crashed", "ended by a signal: ", strsignal(WTERMSIG(ending)));
    int code = WEXITSTATUS(ending);
    if ((code && code != EXIT_CUT_SHORT) ||
        size_of(product_path(t->it, t->one, t->what, NULL).at) < 0)
        return conclude_from_log(t, ending);
    return conclude(t, code ? "stopped" : "done", "", "");
}

static const char *why_not(const json_t *obstacle)
{
    return outcome_is(obstacle, "stopped") ? "a limit cut it short"
                                           : outcome_text(obstacle, "message");
}

static lode_status make(task *t)
{
    folder_clear(product_path(t->it, t->one, t->what, "").at);
    json_t *obstacle = NULL;
    const char *lack = "there are no data: ";
    if (t->what != PRODUCT_DATA)
        LODE_TRY(provide(t, PRODUCT_DATA, &obstacle));
    if (t->what == PRODUCT_RUN && !*t->one->comparison.at && !obstacle) {
        lack = "there is no reference: ";
        LODE_TRY(provide(t, PRODUCT_REFERENCE, &obstacle));
    }
    lode_status status = recipe_of(t->it, t->one, t->what, &t->recipe);
    if (status == LODE_OK)
        status = obstacle ? conclude(t, "failed", lack, why_not(obstacle)) : run_process(t);
    json_decref(obstacle);
    return status;
}

json_t *trial_compare(const sweep *it, const trial *one, const char *result)
{
    const value *named = values_find(&one->values, "compare.reference");
    path_text made = product_path(it, one, PRODUCT_REFERENCE, NULL);
    lode_run *holder = lode_run_new(NULL);
    lode_status status = holder ? LODE_OK : LODE_NO_MEMORY;
    for (size_t i = 0; i < one->values.count && status == LODE_OK; i++)
        status = settings_copy(holder, &one->values.at[i]->given);
    json_t *verdict = status == LODE_OK
                          ? compare_files(holder, result, named ? named->given.path : made.at)
                          : NULL;
    lode_run_free(holder);
    return verdict;
}

static lode_status take_figures(task *t)
{
    json_t *verdict =
        trial_compare(t->it, t->one, product_path(t->it, t->one, PRODUCT_RUN, NULL).at);
    json_t *found = json_object_get(verdict, "figures");
    lode_status status =
        set_message(t, found ? "" : "cannot compare: ", outcome_text(verdict, "error"));
    if (json_object_set(t->outcome, "notes", json_object_get(verdict, "notes")) ||
        (found && json_object_set(t->outcome, "comparison", found)))
        status = LODE_NO_MEMORY;
    json_decref(verdict);
    return status;
}

static lode_status compare(task *t)
{
    json_t *obstacle = NULL;
    LODE_TRY(provide(t, PRODUCT_REFERENCE, &obstacle));
    json_object_del(t->outcome, "comparison");
    const value *named = values_find(&t->one->values, "compare.reference");
    lode_status status = obstacle ? set_message(t, "there is no reference: ", why_not(obstacle))
                         : named && file_has_changed(named->files.at[0])
                             ? set_message(t, HAS_CHANGED, named->given.path)
                             : take_figures(t);
    json_decref(obstacle);
    LODE_TRY(status);
    if (!json_object_get(t->outcome, "verdicts") &&
        json_object_set_new(t->outcome, "verdicts", json_object()))
        return LODE_NO_MEMORY;
    json_t *own = json_pack(
        "{sO* sO* sO*}", "comparison", json_object_get(t->outcome, "comparison"), "notes",
        json_object_get(t->outcome, "notes"), "message", json_object_get(t->outcome, "message"));
    if (json_object_set_new(json_object_get(t->outcome, "verdicts"), t->one->comparison.at, own))
        return LODE_NO_MEMORY;
    return store(t);
}

/* What many runs need is tried once in each sweep, not once for each of them. */
static bool is_settled(const task *t)
{
    if (t->what == PRODUCT_RUN)
        return outcome_is_final(t->outcome, t->one);
    /* A reference's id does not cover the memory limit that it inherits, which may be higher now.
     */
    const char *reason = outcome_text(json_object_get(t->outcome, "record"), "stop_reason");
    return (outcome_is_finished(t->outcome) && strcmp(reason, "memory_limit") != 0) ||
           json_number_value(json_object_get(t->outcome, "ended_ms")) >= t->it->began;
}

static lode_status work_locked(task *t)
{
    json_decref(t->outcome);
    t->outcome = outcome_load(t->it, t->one, t->what);
    if (is_settled(t))
        return LODE_OK;
    if (t->what != PRODUCT_RUN)
        return make(t);
    if (!outcome_is_finished(t->outcome))
        LODE_TRY(make(t));
    return outcome_is_finished(t->outcome) && !is_settled(t) ? compare(t) : LODE_OK;
}

lode_status product_ensure(const sweep *it, const trial *one, product what, waiter wait,
                           json_t **outcome)
{
    task t = {it, one, what, wait, .outcome = outcome_load(it, one, what)};
    lode_status status = LODE_OK;
    if (!is_settled(&t)) {
        int lock = -1;
        t.errors = lode_run_new(NULL);
        status = t.errors ? folder_lock(it, t.errors, product_path(it, one, what, "").at, &lock)
                          : LODE_NO_MEMORY;
        if (status == LODE_OK) {
            status = work_locked(&t);
            close(lock);
        }
    }
    if (t.errors && lode_is_error(status))
        lode_fail(it->run, status, "%s", lode_error_message(t.errors, status));
    lode_run_free(t.errors);
    free(t.recipe.at);
    texts_free(&t.words);
    if (status != LODE_OK)
        json_decref(t.outcome);
    *outcome = status == LODE_OK ? t.outcome : NULL;
    return status;
}
