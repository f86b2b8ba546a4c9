/* A point of a trace is taken by a copy of the process. The copy ends the run as a limit would, and
 * judges what that writes, while the run itself stands still, and so does its clock. So no sampler
 * or queue knows of traces, and none can be changed by one. */
#include "../base/child.h"
#include "../engine/schedule.h"
#include "../output/record.h"

#include <errno.h>
#include <fcntl.h>
#include <math.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <sys/sendfile.h>
#include <sys/stat.h>
#include <unistd.h>

/* ---- In the copy ---- */

/* Further results go to a copy of those that are written already. */
static lode_status divert_results(lode_run *run)
{
    int file = sink_file(run->results->sink);
    int written = open(name_of_file(file).at, O_RDONLY);
    int copy = memfd_create("results", 0);
    ssize_t size = written < 0 || copy < 0 ? -1 : 1;
    while (size > 0)
        size = sendfile(copy, written, NULL, 1 << 30);
    return size == 0 && dup2(copy, file) >= 0
               ? LODE_OK
               : lode_fail(run, LODE_FAILED, "cannot copy the results: %s", strerror(errno));
}

static lode_status finish_early(lode_run *run, segment *pending, double seconds)
{
    watch *w = &run->watch;
    LODE_TRY(divert_results(run));
    w->started = seconds_now() - seconds;
    lode_status status = LODE_OK;
    for (; pending && status == LODE_OK; pending = pending->next) {
        for (batch *full = pending->shelf; full && status == LODE_OK; full = full->next)
            status = batch_deliver(run, full);
        if (status == LODE_OK)
            status = batch_deliver(run, &pending->out);
    }
    if (lode_is_error(status))
        return status;
    LODE_TRY(watch_start(run));
    pthread_mutex_lock(&w->lock);
    /* The limit under which the search would have ended now. */
    w->time_limit = w->time_limit > 0 ? fmin(w->time_limit, seconds / (1 - w->reserved_share)) : 0;
    pthread_mutex_unlock(&w->lock);
    status = results_finish(run);
    watch_end(run);
    return run->error != LODE_OK ? run->error : status;
}

static _Noreturn void answer(lode_run *run, segment *pending, double seconds, int out)
{
    const char *reference = lode_text(run, "compare.reference");
    run->host = (lode_host){0};
    run->pool = NULL;
    pthread_mutex_unlock(&run->watch.lock);
    lode_status status = pending ? finish_early(run, pending, seconds) : LODE_OK;
    double in_all = pending ? seconds_now() - run->watch.started : seconds;
    double cpu = run->tracer.cpu_so_far + (pending ? cpu_seconds_now() : 0);
    json_t *reply = NULL;
    if (lode_is_error(status))
        reply = json_pack("{so}", "error", text_value(lode_error_message(run, status)));
    else if (reference)
        reply = compare_files(run, name_of_file(sink_file(run->results->sink)).at, reference);
    else
        reply = json_pack("{s{}}", "figures");
    _exit(json_object_set_new(reply, "seconds", json_real(in_all)) ||
          json_object_set_new(reply, "cpu_seconds", json_real(cpu)) ||
          json_object_set_new(reply, "patterns", json_integer((json_int_t)run->result_count)) ||
          json_dumpfd(reply, out, JSON_COMPACT));
}

/* ---- In the run ---- */

/* With the watch's lock held, so that the copy finds no lock taken by a thread that it lacks.
 * Without `pending` the results are judged as they stand. */
static json_t *ask_copy(lode_run *run, segment *pending, double seconds)
{
    int out = memfd_create("point", MFD_CLOEXEC);
    if (out < 0)
        return NULL;
    run_await_threads(run);
    run->tracer.cpu_so_far = cpu_seconds_now() - run->watch.cpu_started;
    pid_t child = child_start();
    if (child == 0)
        answer(run, pending, seconds, out);
    int ending = 0;
    json_t *reply = NULL;
    if (child > 0 && child_await(run, child, (waiter){0}, &ending) == LODE_OK)
        reply = json_load_file(name_of_file(out).at, 0, NULL);
    close(out);
    run->watch.cpu_started = cpu_seconds_now() - run->tracer.cpu_so_far;
    return reply;
}

static void complain(lode_run *run, const json_t *reply, double seconds)
{
    const char *error = json_string_value(json_object_get(reply, "error"));
    if (!run->tracer.has_complained && !lode_interrupted(run))
        lode_note(run, "the results at %.3g s could not be judged: %s", seconds,
                  error ? error : "the process for it did not start, or died");
    run->tracer.has_complained = true;
}

static void add_point(lode_run *run, const json_t *reply, double search_seconds)
{
    json_t *found = json_object_get(reply, "figures");
    if (!found)
        complain(run, reply, search_seconds);
    if (!found || !run->tracer.points)
        return;
    json_t *point = json_pack(
        "{sO sO sf sI sO}", "seconds", json_object_get(reply, "seconds"), "cpu_seconds",
        json_object_get(reply, "cpu_seconds"), "search_seconds", search_seconds, "steps",
        (json_int_t)workers_total(run).steps, "patterns", json_object_get(reply, "patterns"));
    int failed = json_object_update_missing(point, found);
    if (json_array_append_new(run->tracer.points, point) || failed)
        run->figures_failed = true;
}

static void stop_clock_since(lode_run *run, double moment)
{
    double lost = seconds_now() - moment;
    run->watch.started += lost;
    run->phase_started += lost;
    for (uint32_t i = 0; run->workers && i < run->threads; i++)
        run->workers[i]->phase_started += lost;
}

void trace_point(lode_run *run, segment *pending, double idle)
{
    watch *w = &run->watch;
    pthread_mutex_lock(&w->lock);
    double moment = seconds_now() - idle;
    double seconds = moment - w->started;
    run->pause_wanted = false;
    json_t *reply = ask_copy(run, pending, seconds);
    add_point(run, reply, seconds);
    json_decref(reply);
    double every = lode_number(run, "trace.every");
    double growth = lode_number(run, "trace.growth");
    while (w->next_point <= seconds)
        w->next_point = fmax(w->next_point + every, w->next_point * growth);
    stop_clock_since(run, moment);
    pthread_cond_signal(&w->wake);
    pthread_mutex_unlock(&w->lock);
}

void trace_end(lode_run *run)
{
    bool has_reference = lode_has(run, "compare.reference");
    if (!lode_leads(run) || !(has_reference || run->tracer.points))
        return;
    pthread_mutex_lock(&run->watch.lock);
    double moment = seconds_now();
    json_t *reply = ask_copy(run, NULL, moment - run->watch.started);
    add_point(run, reply, run->tracer.search_ended);
    const json_t *notes = json_object_get(reply, "notes");
    for (size_t i = 0; i < json_array_size(notes); i++)
        lode_note(run, "%s", json_string_value(json_array_get(notes, i)));
    if (has_reference)
        run->tracer.comparison = json_incref(json_object_get(reply, "figures"));
    json_decref(reply);
    stop_clock_since(run, moment);
    pthread_mutex_unlock(&run->watch.lock);
}

/* A fault in the reference should not wait for the end of a long run. */
static lode_status try_reference(lode_run *run, const char *reference)
{
    struct stat info;
    if (stat(reference, &info) != 0)
        return lode_refuse(run, "compare.reference", "cannot read %s: %s", reference,
                           strerror(errno));
    if (!S_ISREG(info.st_mode) && !S_ISDIR(info.st_mode))
        return lode_refuse(run, "compare.reference",
                           "the reference is read several times, so it must be a file");
    if (lode_is_same_file(reference, lode_text(run, "output.path")))
        return lode_refuse(run, "output.path", "%s would be lost; choose another name", reference);
    pthread_mutex_lock(&run->watch.lock);
    double moment = seconds_now();
    json_t *reply = ask_copy(run, NULL, 0);
    stop_clock_since(run, moment);
    pthread_mutex_unlock(&run->watch.lock);
    const char *error = json_string_value(json_object_get(reply, "error"));
    lode_status status = error ? lode_fail(run, LODE_BAD_INPUT, "%s", error) : LODE_OK;
    json_decref(reply);
    return status;
}

static bool writes_json_file(const lode_run *run)
{
    const results *out = run->results;
    struct stat info;
    return out->sink && out->record_sink && lode_has(run, "output.path") &&
           fstat(sink_file(out->sink), &info) == 0 && S_ISREG(info.st_mode) &&
           strcmp(run->parts[LODE_WRITER]->name, "jsonl") == 0;
}

lode_status trace_open(lode_run *run)
{
    const char *reference = lode_text(run, "compare.reference");
    bool is_traced = lode_has(run, "trace.every");
    const char *key = is_traced ? "trace.every" : "compare.reference";
    if (is_traced && run->is_launched)
        return lode_refuse(run, key,
                           "a trace needs run.engine=local; `lode sweep` can spread traced runs");
    if (!(reference || is_traced) || !lode_leads(run))
        return LODE_OK;
    if (!writes_json_file(run))
        return lode_refuse(
            run, key,
            "%s needs a result file in JSON Lines, and puts its figures in that file's "
            "record; set output.path=NAME.jsonl",
            key);
    run->tracer.points = is_traced ? json_array() : NULL;
    if (is_traced && !run->tracer.points)
        return LODE_NO_MEMORY;
    return reference ? try_reference(run, reference) : LODE_OK;
}
