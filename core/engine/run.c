/* The life of a run object, and what components can ask of it. */
#include "worker.h"

#include <inttypes.h>
#include <math.h>
#include <stdlib.h>
#include <time.h>

const char *lode_version(void)
{
    return PACKAGE_VERSION;
}

static double read_clock(clockid_t which)
{
    struct timespec now;
    clock_gettime(which, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

double seconds_now(void)
{
    return read_clock(CLOCK_MONOTONIC);
}

double cpu_seconds_now(void)
{
    return read_clock(CLOCK_PROCESS_CPUTIME_ID);
}

lode_run *lode_run_new(const lode_host *host)
{
    lode_run *run = calloc(1, sizeof *run);
    if (!run)
        return NULL;
    if (host)
        run->host = *host;
    run->threads = run->all_threads = 1;
    pthread_mutex_init(&run->message_lock, NULL);
    pthread_mutex_init(&run->guard_lock, NULL);
    pthread_mutex_init(&run->watch.lock, NULL);
    if (registry_add_core(run) == LODE_OK)
        return run;
    lode_run_free(run);
    return NULL;
}

void lode_run_free(lode_run *run)
{
    if (!run)
        return;
    for (size_t i = 0; i < run->notes.count; i++)
        free(run->notes.at[i]);
    for (size_t i = 0; i < run->stats.count; i++)
        free((char *)run->stats.at[i].name);
    free(run->notes.at);
    free(run->stats.at);
    free(run->phases.at);
    free(run->record);
    json_decref(run->tracer.points);
    json_decref(run->tracer.comparison);
    if (run->own_data)
        lode_data_free(run->own_data);
    settings_free(&run->settings);
    registry_free(&run->registry);
    guard_free(&run->guard);
    pthread_mutex_destroy(&run->guard_lock);
    pthread_mutex_destroy(&run->message_lock);
    pthread_mutex_destroy(&run->watch.lock);
    free(run);
}

const lode_host *lode_run_host(const lode_run *run)
{
    return &run->host;
}

void lode_use_data(lode_run *run, const lode_data *data, const lode_origin *origin)
{
    run->data = data;
    run->origin = origin ? *origin : (lode_origin){0};
}

lode_status lode_load_input(lode_run *run)
{
    LODE_TRY(lode_check_settings(run));
    if (run->data)
        return LODE_OK;
    const char *path = lode_text(run, "input.path");
    if (!path)
        return lode_fail(run, LODE_BAD_INPUT, "there is no input; name it with input.path=FILE");
    LODE_TRY(lode_read_data(run, path, &run->own_data, &run->origin));
    run->data = run->own_data;
    const char *recorded = run->settings.recorded_checksum;
    if (recorded && strcmp(recorded, run->origin.checksum) != 0)
        lode_note(run, "%s is not the input that the record was made from: its checksum differs",
                  path);
    return LODE_OK;
}

const lode_data *lode_run_data(const lode_run *run)
{
    return run->data;
}

const lode_origin *lode_run_origin(const lode_run *run)
{
    return &run->origin;
}

const lode_goal *lode_run_goal(const lode_run *run)
{
    return &run->goal;
}

uint32_t lode_run_threads(const lode_run *run)
{
    return run->all_threads;
}

const char *lode_run_record(const lode_run *run)
{
    return run->record;
}

/* A drawn seed is told only if something uses it. */
uint64_t lode_run_seed(const lode_run *run)
{
    lode_run *shared = (lode_run *)run;
    if (shared->seed_untold && atomic_exchange(&shared->seed_untold, false))
        lode_note(shared, "run.seed=%" PRIu64 " repeats this run", run->seed);
    return run->seed;
}

double lode_threshold(const lode_run *run)
{
    return run->threshold;
}

double least_support(const lode_run *run)
{
    /* Counts are whole, but an expected support can be any fraction. */
    return fmax(run->offered & LODE_ESTIMATES ? 1e-9 : 1, run->goal.min_support);
}

void lode_set_threshold(lode_run *run, double support)
{
    run->threshold = fmax(support, least_support(run));
}

bool lode_needs(const lode_run *run, lode_traits traits)
{
    return run->needed & traits;
}

bool lode_offered(const lode_run *run, lode_traits traits)
{
    return run->offered & traits;
}

static void add_time(lode_run *run, const char *phase, double seconds)
{
    size_t i = 0;
    while (i < run->phases.count && strcmp(run->phases.at[i].name, phase) != 0)
        i++;
    if (i < run->phases.count)
        run->phases.at[i].value += seconds;
    else if (LODE_PUSH(run->phases, (named_figure){phase, seconds}) != LODE_OK)
        run->figures_failed = true;
}

const char *lode_phase(lode_run *run, const char *name)
{
    const char *before = atomic_exchange(&run->phase, name);
    double now = seconds_now();
    if (before)
        add_time(run, before, now - run->phase_started);
    run->phase_started = now;
    return before;
}

const char *lode_worker_phase(lode_worker *worker, const char *name)
{
    lode_run *run = worker->run;
    const char *before = worker->phase;
    double now = seconds_now();
    if (before) {
        double share = (now - worker->phase_started) / run->threads;
        pthread_mutex_lock(&run->message_lock);
        add_time(run, before, share);
        add_time(run, run->phase, -share);
        pthread_mutex_unlock(&run->message_lock);
    }
    worker->phase = name;
    worker->phase_started = now;
    return before;
}

void lode_report(lode_run *run, const char *name, double value)
{
    for (size_t i = 0; i < run->stats.count; i++) {
        if (strcmp(run->stats.at[i].name, name) == 0) {
            run->stats.at[i].value = value;
            return;
        }
    }
    char *copy = strdup(name);
    if (!copy || LODE_PUSH(run->stats, (named_figure){copy, value}) != LODE_OK) {
        free(copy);
        run->figures_failed = true;
    }
}
