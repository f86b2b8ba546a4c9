/* Stopping: the limits, interrupts, and the thread that watches for them and reports progress. */
#include "../base/pages.h"
#include "../crew/crew.h"

#include <fcntl.h>
#include <math.h>
#include <stdlib.h>
#include <time.h>
#include <unistd.h>

#define QUIET_SECONDS 0.5
#define PROGRESS_SECONDS 0.2
#define GRACE_SECONDS 1.0
/* The rest covers growth between two looks, the eighth that tasks may still hold for the queue, and
 * sorting the results. */
#define MEMORY_SHARE 0.75

void run_stop(lode_run *run, stop_reason reason)
{
    stop_reason seen = atomic_load(&run->reason);
    while ((seen <= STOP_SATISFIED || reason >= STOP_PATTERNS) && seen < reason &&
           !atomic_compare_exchange_weak(&run->reason, &seen, reason)) {
    }
    atomic_store(&run->stopping, true);
}

void run_ask_stop(lode_run *run, stop_reason reason)
{
    if (!run->defers_stops) {
        run_stop(run, reason);
        return;
    }
    stop_reason seen = atomic_load(&run->asked_stop);
    while (seen < reason && !atomic_compare_exchange_weak(&run->asked_stop, &seen, reason)) {
    }
}

void run_heed_stop(lode_run *run)
{
    stop_reason asked = atomic_exchange(&run->asked_stop, STOP_NONE);
    if (asked != STOP_NONE)
        run_stop(run, asked);
}

bool lode_stopping(const lode_run *run)
{
    return atomic_load_explicit(&run->stopping, memory_order_relaxed);
}

void lode_interrupt(lode_run *run)
{
    if (!atomic_exchange(&run->interrupted, true))
        run_ask_stop(run, STOP_INTERRUPT);
}

bool lode_interrupted(const lode_run *run)
{
    return run->interrupted;
}

bool lode_is_limited(const lode_run *run)
{
    return lode_has(run, "run.max_steps") || lode_has(run, "run.time_limit");
}

uint64_t lode_steps_left(lode_run *run)
{
    uint64_t limit = run->watch.step_limit;
    uint64_t steps = workers_total(run).steps;
    if (!limit)
        return UINT64_MAX;
    if (steps >= limit)
        run_stop(run, STOP_STEPS);
    return steps < limit ? limit - steps : 0;
}

size_t lode_cache_budget(const lode_run *run, size_t usual)
{
    /* A worker has a few caches, and a growing array is for a moment held twice. */
    size_t share = (size_t)(run->watch.memory_limit / 8 / run->threads);
    return share && share < usual ? share : usual;
}

void lode_reserve_time(lode_run *run, double share)
{
    run->watch.reserved_share = fmin(0.9, fmax(run->watch.reserved_share, share));
}

void lode_progress(lode_run *run, double share)
{
    run->watch.share_done = share;
}

/* 0 where there is no /proc. */
static uint64_t memory_figure(const char *name)
{
    char text[4096];
    int file = open("/proc/self/status", O_RDONLY | O_CLOEXEC);
    if (file < 0)
        return 0;
    ssize_t size = read(file, text, sizeof text - 1);
    close(file);
    text[size > 0 ? size : 0] = '\0';
    const char *line = strstr(text, name);
    return line ? strtoull(line + strlen(name), NULL, 10) * 1024 : 0;
}

uint64_t peak_memory(void)
{
    return memory_figure("VmHWM:");
}

static void show_progress(lode_run *run, double seconds)
{
    const watch *w = &run->watch;
    lode_pace pace = {run->phase, seconds, INFINITY, workers_total(run).steps, run->result_count};
    double share = w->share_done;
    if (w->step_limit)
        share = fmax(share, (double)pace.steps / (double)w->step_limit);
    if (share > 0 && share < 1)
        pace.seconds_left = seconds * (1 - share) / share;
    if (w->time_limit > 0)
        pace.seconds_left = fmin(pace.seconds_left, fmax(0, w->time_limit - seconds));
    if (isinf(pace.seconds_left))
        pace.seconds_left = -1;
    pthread_mutex_lock(&run->message_lock);
    run->host.progress(run->host.context, &pace);
    pthread_mutex_unlock(&run->message_lock);
}

void condition_init(pthread_cond_t *condition)
{
    pthread_condattr_t monotonic;
    pthread_condattr_init(&monotonic);
    pthread_condattr_setclock(&monotonic, CLOCK_MONOTONIC);
    pthread_cond_init(condition, &monotonic);
    pthread_condattr_destroy(&monotonic);
}

void doze(pthread_cond_t *condition, pthread_mutex_t *lock, double seconds)
{
    double until = seconds_now() + seconds;
    struct timespec when = {(time_t)until, (long)((until - floor(until)) * 1e9)};
    pthread_cond_timedwait(condition, lock, &when);
}

static void *keep_watch(void *context)
{
    lode_run *run = context;
    watch *w = &run->watch;
    double next_progress = QUIET_SECONDS;
    pthread_mutex_lock(&w->lock);
    w->has_begun = true;
    pthread_cond_signal(&w->wake);
    while (!w->quit) {
        double seconds = seconds_now() - w->started;
        if (w->finishing && run->interrupted &&
            (w->deadline == 0 || w->deadline > seconds + GRACE_SECONDS))
            w->deadline = seconds + GRACE_SECONDS;
        if (w->deadline > 0 && seconds >= w->deadline)
            run_ask_stop(run, STOP_TIME);
        if (w->memory_limit && (double)memory_figure("VmRSS:") >
                                   (w->finishing ? 0.97 : MEMORY_SHARE) * (double)w->memory_limit)
            run_ask_stop(run, STOP_MEMORY);
        if (run->host.progress && !run->follows && seconds >= next_progress) {
            show_progress(run, seconds);
            next_progress = seconds + PROGRESS_SECONDS;
        }
        double nap = w->memory_limit ? 0.002 : w->deadline > 0 ? 0.005 : 0.05;
        if (w->next_point > seconds)
            nap = fmin(nap, w->next_point - seconds);
        else if (w->next_point > 0 && !w->finishing)
            run->pause_wanted = true;
        doze(&w->wake, &w->lock, nap);
    }
    pthread_mutex_unlock(&w->lock);
    return NULL;
}

static lode_status start_thread(lode_run *run)
{
    watch *w = &run->watch;
    condition_init(&w->wake);
    w->has_begun = false;
    w->running = pthread_create(&w->thread, NULL, keep_watch, run) == 0;
    return w->running ? LODE_OK : lode_fail(run, LODE_FAILED, "cannot start a thread");
}

lode_status watch_start(lode_run *run)
{
    watch *w = &run->watch;
    w->deadline = w->time_limit = lode_number(run, "run.time_limit");
    w->memory_limit = lode_int(run, "run.memory_limit");
    w->step_limit = lode_int(run, "run.max_steps");
    w->next_point = lode_number(run, "trace.every");
    if (w->memory_limit && !peak_memory())
        return lode_refuse(run, "run.memory_limit",
                           "run.memory_limit needs /proc/self/status; mount /proc or leave it out");
    if (w->memory_limit)
        pages_forgo();
    w->running = false;
    bool is_needed =
        w->time_limit > 0 || w->memory_limit || w->next_point > 0 || run->host.progress;
    return is_needed ? start_thread(run) : LODE_OK;
}

void run_await_threads(lode_run *run)
{
    watch *w = &run->watch;
    while (w->running && !w->has_begun)
        pthread_cond_wait(&w->wake, &w->lock);
    threads_await_start(run->pool);
}

void watch_begin_search(lode_run *run)
{
    watch *w = &run->watch;
    pthread_mutex_lock(&w->lock);
    if (w->time_limit > 0)
        w->deadline -= w->reserved_share * fmax(0, w->time_limit - (seconds_now() - w->started));
    run->defers_stops = crew_is_spread(run);
    pthread_mutex_unlock(&w->lock);
}

void watch_end_search(lode_run *run)
{
    if (run->follows)
        return;
    pthread_mutex_lock(&run->watch.lock);
    run->defers_stops = false;
    run_heed_stop(run);
    pthread_mutex_unlock(&run->watch.lock);
}

lode_status watch_begin_finish(lode_run *run)
{
    watch *w = &run->watch;
    pthread_mutex_lock(&w->lock);
    w->finishing = true;
    w->deadline = w->time_limit;
    run->stopping = false;
    stop_reason reason = run->reason;
    if (reason == STOP_PATTERNS || reason == STOP_PIPE || reason == STOP_ERROR)
        run->stopping = true;
    pthread_mutex_unlock(&w->lock);
    /* It ends the moment that a queue gets after an interrupt. */
    return !w->running && run->queue->finish ? start_thread(run) : LODE_OK;
}

void watch_end(lode_run *run)
{
    watch *w = &run->watch;
    if (!w->running)
        return;
    pthread_mutex_lock(&w->lock);
    w->quit = true;
    pthread_cond_signal(&w->wake);
    pthread_mutex_unlock(&w->lock);
    pthread_join(w->thread, NULL);
    pthread_cond_destroy(&w->wake);
    w->running = false;
    if (run->host.progress)
        run->host.progress(run->host.context, NULL);
}
