/* Plans each run on its input before any is started. A value with which no run can start is a
 * mistake, and is refused. One that fails only in some combinations gives failed runs. */
#include "sweep.h"

#include <stdio.h>
#include <stdlib.h>

/* One recipe to plan. */
typedef struct act {
    trial *one;
    product what;
    digest input;
    uint32_t verdict; /* one for each different recipe */
} act;

typedef struct rehearsal {
    sweep *it;
    bool may_write;
    LODE_ARRAY(act) acts;
    lode_table recipes, references;
    LODE_ARRAY(char *) faults; /* by verdict; NULL for a recipe that can start */
    values recipe;
    lode_run *reader; /* it holds the input of the current acts */
    lode_status reading;
} rehearsal;

static lode_status enlist(rehearsal *r, trial *one, product what)
{
    act added = {.one = one, .what = what};
    LODE_TRY(recipe_of(r->it, one, what, &r->recipe));
    LODE_TRY(recipe_input(r->it, one, &r->recipe, &added.input));
    lode_buffer name = {0};
    lode_buffer_puts(&name, added.input.at);
    for (size_t i = 0; i < r->recipe.count; i++)
        if (strcmp(r->recipe.at[i]->given.key, "run.seed") != 0)
            lode_buffer_add(&name, &r->recipe.at[i], sizeof r->recipe.at[i]);
    lode_status status = name.failed
                             ? LODE_NO_MEMORY
                             : lode_table_add(&r->recipes, name.at, name.count, &added.verdict);
    free(name.at);
    LODE_TRY(status);
    if (added.verdict == r->faults.count)
        LODE_TRY(LODE_PUSH(r->faults, NULL));
    return LODE_PUSH(r->acts, added);
}

static int by_input(const void *left, const void *right)
{
    const act *a = left;
    const act *b = right;
    int order = strcmp(a->input.at, b->input.at);
    return order ? order : (a->verdict > b->verdict) - (a->verdict < b->verdict);
}

static lode_status configure(rehearsal *r, const act *now, lode_run *run)
{
    LODE_TRY(recipe_of(r->it, now->one, now->what, &r->recipe));
    for (size_t i = 0; i < r->recipe.count; i++)
        LODE_TRY(settings_copy(run, &r->recipe.at[i]->given));
    if (*now->one->ids[PRODUCT_DATA].at)
        LODE_TRY(lode_set(run, "input.path", product_path(r->it, now->one, PRODUCT_DATA, NULL).at));
    return lode_check_settings(run);
}

/* Gives LODE_DONE if the data are still to be made, and that is not allowed. */
static lode_status provide_data(rehearsal *r, const act *now)
{
    const sweep *it = r->it;
    if (!*now->one->ids[PRODUCT_DATA].at)
        return LODE_OK;
    json_t *outcome = outcome_load(it, now->one, PRODUCT_DATA);
    if (!outcome_is_finished(outcome) && r->may_write) {
        json_decref(outcome);
        LODE_TRY(folder_create(r->it));
        LODE_TRY(product_ensure(it, now->one, PRODUCT_DATA, (waiter){0}, &outcome));
    }
    lode_status status = outcome_is_finished(outcome) ? LODE_OK : LODE_DONE;
    if (status == LODE_DONE && r->may_write)
        status = value_fail(r->reader, values_find(&now->one->values, "sweep.generate"), "%s",
                            outcome_text(outcome, "message"));
    json_decref(outcome);
    return status;
}

static lode_status read_input(rehearsal *r, const act *now)
{
    lode_run_free(r->reader);
    r->reader = lode_run_new(NULL);
    if (!r->reader)
        return LODE_NO_MEMORY;
    r->reading = provide_data(r, now);
    if (r->reading == LODE_OK)
        r->reading = configure(r, now, r->reader);
    if (r->reading == LODE_OK)
        r->reading = lode_load_input(r->reader);
    return r->it->run->error;
}

static lode_status judge(rehearsal *r, const act *now, const lode_run *run, lode_status status)
{
    if (status != LODE_BAD_INPUT)
        return LODE_OK;
    const char *message = lode_error_message(run, status);
    char **fault = &r->faults.at[now->verdict];
    if (now->what != PRODUCT_REFERENCE || run == r->reader)
        *fault = strdup(message);
    else if (asprintf(fault, "%s (for [sweep reference])", message) < 0)
        *fault = NULL;
    return *fault ? LODE_OK : LODE_NO_MEMORY;
}

static lode_status plan(rehearsal *r, const act *now)
{
    if (r->reading != LODE_OK)
        return judge(r, now, r->reader, r->reading);
    lode_run *run = lode_run_new(NULL);
    if (!run)
        return LODE_NO_MEMORY;
    lode_use_data(run, lode_run_data(r->reader), NULL);
    lode_status status = configure(r, now, run);
    status = judge(r, now, run, status == LODE_OK ? plan_run(run) : status);
    lode_run_free(run);
    return status;
}

static lode_status blame(const sweep *it, const trial *one, const char *fault)
{
    for (size_t v = 0; v < one->values.count; v++) {
        const value *each = one->values.at[v];
        const char *place = each->given.place;
        if (each->can_work)
            continue;
        size_t length = place ? strlen(place) : 0;
        if (place && strncmp(fault, place, length) == 0 && strncmp(fault + length, ": ", 2) == 0)
            fault += length + 2;
        return value_fail(it->run, each, "no run can start with %s=%s: %s", each->given.key,
                          each->given.value, fault);
    }
    return LODE_OK;
}

static lode_status refuse_hopeless(rehearsal *r)
{
    const sweep *it = r->it;
    const char **faults = calloc(it->trials.count, sizeof *faults);
    if (!faults)
        return LODE_NO_MEMORY;
    for (size_t i = 0; i < r->acts.count; i++) {
        const act *each = &r->acts.at[i];
        if (r->faults.at[each->verdict] &&
            (each->what == PRODUCT_RUN || !faults[each->one - it->trials.at]))
            faults[each->one - it->trials.at] = r->faults.at[each->verdict];
    }
    bool some_work = false;
    for (size_t t = 0; t < it->trials.count; t++)
        for (size_t v = 0; !faults[t] && v < it->trials.at[t].values.count; v++)
            some_work = it->trials.at[t].values.at[v]->can_work = true;
    lode_status status = LODE_OK;
    for (size_t t = 0; t < it->trials.count && status == LODE_OK; t++)
        if (faults[t])
            status = some_work ? blame(it, &it->trials.at[t], faults[t])
                               : lode_fail(it->run, LODE_BAD_INPUT, "%s", faults[t]);
    free(faults);
    return status;
}

/* Judging an empty result shows what is wrong with a reference file, or with compare.k. */
static lode_status try_reference(rehearsal *r, const trial *one)
{
    lode_buffer name = {0};
    for (size_t i = 0; i < one->values.count; i++)
        if (strncmp(one->values.at[i]->given.key, "compare.", 8) == 0)
            lode_buffer_add(&name, &one->values.at[i], sizeof one->values.at[i]);
    uint32_t known = r->references.count;
    uint32_t id = 0;
    lode_status status =
        name.failed ? LODE_NO_MEMORY : lode_table_add(&r->references, name.at, name.count, &id);
    free(name.at);
    if (status != LODE_OK || id < known)
        return status;
    json_t *verdict = trial_compare(r->it, one, "/dev/null");
    if (json_object_get(verdict, "error"))
        status = lode_fail(r->it->run, LODE_BAD_INPUT, "%s", outcome_text(verdict, "error"));
    json_decref(verdict);
    return status;
}

static lode_status rehearse_all(rehearsal *r)
{
    const sweep *it = r->it;
    for (trial *one = it->trials.at; one < it->trials.at + it->trials.count; one++) {
        if (values_find(&one->values, "compare.reference") && !outcome_is_final(one->outcome, one))
            LODE_TRY(try_reference(r, one));
        if (!outcome_is_finished(one->outcome))
            LODE_TRY(enlist(r, one, PRODUCT_RUN));
        if (*one->ids[PRODUCT_REFERENCE].at && !outcome_is_final(one->outcome, one))
            LODE_TRY(enlist(r, one, PRODUCT_REFERENCE));
    }
    if (r->acts.count)
        qsort(r->acts.at, r->acts.count, sizeof *r->acts.at, by_input);
    for (size_t i = 0; i < r->acts.count; i++) {
        const act *now = &r->acts.at[i];
        if (!i || strcmp(now->input.at, now[-1].input.at) != 0)
            LODE_TRY(read_input(r, now));
        if (lode_stopping(it->run))
            return LODE_STOPPED;
        if (!i || now->verdict != now[-1].verdict)
            LODE_TRY(plan(r, now));
    }
    return refuse_hopeless(r);
}

lode_status rehearse(sweep *it, bool may_write)
{
    rehearsal r = {.it = it, .may_write = may_write};
    lode_status status = rehearse_all(&r);
    lode_run_free(r.reader);
    for (size_t i = 0; i < r.faults.count; i++)
        free(r.faults.at[i]);
    free(r.faults.at);
    free(r.acts.at);
    free(r.recipe.at);
    lode_table_free(&r.recipes);
    lode_table_free(&r.references);
    return status;
}
