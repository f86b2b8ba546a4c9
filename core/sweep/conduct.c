/* The trials as the tasks of one job. A task replies with its outcome as JSON. */
#include "sweep.h"

#include <stdio.h>
#include <stdlib.h>

/* The tables are written between runs, but in no more than this share of the time. */
#define TABLE_SHARE 0.02
#define PROGRESS_SECONDS 0.2

typedef struct conductor {
    sweep *it;
    size_t first, count;

    bool *was_final; /* by task */
    double started, next_update;
    digest last_said;
    /* Under the run's message lock. */
    size_t wanted, made;
    double last_made, next_progress;
} conductor;

static void show_progress(const void *context)
{
    conductor *c = *(conductor *const *)context;
    lode_run *run = c->it->run;
    double now = seconds_now();
    pthread_mutex_lock(&run->message_lock);
    if (now >= c->next_progress) {
        char phase[64];
        snprintf(phase, sizeof phase, "%zu of %zu runs", c->count - c->wanted + c->made, c->count);
        lode_pace pace = {.phase = phase, .seconds = now - c->started, .seconds_left = -1};
        if (c->made)
            pace.seconds_left =
                (c->last_made - c->started) / (double)c->made * (double)c->wanted - pace.seconds;
        run->host.progress(run->host.context, &pace);
        c->next_progress = now + PROGRESS_SECONDS;
    }
    pthread_mutex_unlock(&run->message_lock);
}

static lode_status work(const void *context, lode_worker *worker, const lode_task *task)
{
    (void)worker;
    const conductor *c = context;
    const sweep *it = c->it;
    waiter wait = {it->run->host.progress && lode_leads(it->run) ? show_progress : NULL, &c};
    json_t *outcome = NULL;
    LODE_TRY(
        product_ensure(it, &it->trials.at[c->first + task->index], PRODUCT_RUN, wait, &outcome));
    lode_status status = json_print(outcome, task->reply);
    json_decref(outcome);
    return status;
}

static void tell(const sweep *it, size_t index, digest *last_said)
{
    const trial *one = &it->trials.at[index];
    const json_t *record = json_object_get(one->outcome, "record");
    const char *complaint = trial_complaint(one);
    lode_buffer line = {0};
    for (size_t i = 0; i < it->varied.count; i++)
        if (*trial_cell(one, it->varied.at[i]))
            lode_buffer_printf(&line, "%s=%s ", it->varied.at[i],
                               values_find(&one->values, it->varied.at[i])->given.value);
    lode_buffer_printf(&line, "run.seed=%s: %s", trial_cell(one, "run.seed"),
                       outcome_text(one->outcome, "status"));
    if (record)
        lode_buffer_printf(&line, ", %.0f patterns in %.3g s",
                           json_number_value(json_object_get(record, "patterns")),
                           json_number_value(json_object_get(record, "seconds")));
    lode_note(it->run, "[%zu/%zu] %s%s%s", index + 1, it->trials.count, lode_buffer_text(&line),
              *complaint ? "; " : "", complaint);
    line.count = 0;
    trial_notes(one, &line);
    /* Most runs of a sweep say the same. */
    digest said = digest_of(line.at, line.count);
    if (line.count && strcmp(said.at, last_said->at) != 0) {
        lode_note(it->run, "  run %zu says: %s", index + 1, lode_buffer_text(&line));
        *last_said = said;
    }
    free(line.at);
}

static lode_status merge(void *context, size_t index, const void *reply, size_t size)
{
    conductor *c = context;
    sweep *it = c->it;
    trial *one = &it->trials.at[c->first + index];
    if (!size || !lode_leads(it->run))
        return LODE_OK;
    json_decref(one->outcome);
    one->outcome = json_loadb(reply, size, 0, NULL);
    if (!one->outcome)
        return LODE_NO_MEMORY;
    if (c->was_final[index])
        return LODE_OK;
    tell(it, c->first + index, &c->last_said);
    double now = seconds_now();
    pthread_mutex_lock(&it->run->message_lock);
    c->made++;
    c->last_made = now;
    pthread_mutex_unlock(&it->run->message_lock);
    if (now < c->next_update || index + 1 == c->count)
        return LODE_OK;
    LODE_TRY(folder_update(it));
    c->next_update = now + (seconds_now() - now) / TABLE_SHARE;
    return LODE_OK;
}

lode_status conduct(sweep *it, size_t first, size_t count)
{
    lode_run *run = it->run;
    conductor c = {it, first, count, calloc(count, sizeof(bool)), .started = seconds_now()};
    if (!c.was_final)
        return LODE_NO_MEMORY;
    for (size_t i = 0; i < count; i++) {
        c.was_final[i] =
            outcome_is_final(it->trials.at[first + i].outcome, &it->trials.at[first + i]);
        c.wanted += !c.was_final[i];
    }
    c.next_progress = c.started + PROGRESS_SECONDS;
    if (c.wanted < count)
        lode_note(run, "%zu of %zu runs are finished already", count - c.wanted, count);
    lode_status status =
        lode_run_job(run, &(lode_job){.count = count, .context = &c, .work = work, .merge = merge});
    if (run->host.progress)
        run->host.progress(run->host.context, NULL);
    free(c.was_final);
    return status;
}
