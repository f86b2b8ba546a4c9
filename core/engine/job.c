/* Runs a job on threads. Each task has a segment in a list, in output order. The first segment
 * is delivered by whichever worker finds it ready, while the others go on with later ones. */
#include "schedule.h"

#include <stdlib.h>
#include <time.h>

/* Finished segments may hold this much for each thread before workers wait for the first. */
#define HELD_BYTES ((size_t)4 << 20)

typedef struct schedule {
    lode_run *run;
    const lode_job *job;
    pthread_mutex_t lock;
    pthread_cond_t changed;
    segment *first, *last, *spare;
    size_t next_index;
    size_t held, most_held;
    bool delivering;
    bool closed; /* nothing more is delivered */
    lode_status status;
    atomic_int hungry; /* idle workers that have not been given a piece */
    int idle;
    int flushing, paused; /* running tasks that are at rest */
    size_t points;        /* that the trace has taken */
    double paused_since;  /* summed over the latter */
} schedule;

/* The functions up to work() are called with the lock held. */

static void note_status(schedule *s, lode_status status)
{
    if (status == LODE_OK)
        return;
    if (s->status == LODE_OK || (lode_is_error(status) && !lode_is_error(s->status)) ||
        (status == LODE_DONE && s->status == LODE_STOPPED))
        s->status = status;
    s->closed |= status != LODE_STOPPED;
    if (status != LODE_STOPPED)
        run_stop(s->run, status == LODE_DONE ? STOP_SATISFIED : STOP_ERROR);
}

/* Inserts a segment after `before`, or as the only one. */
static segment *add_segment(schedule *s, segment *before, size_t index)
{
    segment *it = s->spare ? s->spare : calloc(1, sizeof *it);
    if (!it) {
        note_status(s, LODE_NO_MEMORY);
        return NULL;
    }
    s->spare = it->next;
    *it = (segment){.index = index, .piece = it->piece, .reply = it->reply, .out = it->out};
    it->piece.count = it->reply.count = it->out.count = 0;
    it->next = before ? before->next : NULL;
    *(before ? &before->next : &s->first) = it;
    if (!it->next)
        s->last = it;
    return it;
}

static void retire_first(schedule *s)
{
    segment *it = s->first;
    s->first = it->next;
    if (!s->first)
        s->last = NULL;
    /* One spare buffer saves most allocations, and more would only hold memory. */
    if (s->spare || it->out.capacity > (size_t)2 * SEGMENT_BYTES) {
        free(it->out.at);
        it->out = (lode_buffer){0};
    }
    it->next = s->spare;
    s->spare = it;
}

static void deliver_first(schedule *s, bool with_reply)
{
    if (s->closed) {
        s->first->out.count = 0;
        return;
    }
    segment *it = s->first;
    s->delivering = true;
    pthread_mutex_unlock(&s->lock);
    lode_status status = segment_deliver(s->run, it);
    bool refused = status != LODE_OK;
    if (with_reply && s->job->merge && !lode_is_error(status)) {
        lode_status merged =
            s->job->merge(s->job->context, it->index, it->reply.at, it->reply.count);
        status = merged != LODE_OK ? merged : status;
    }
    pthread_mutex_lock(&s->lock);
    s->delivering = false;
    s->closed |= refused;
    note_status(s, status);
}

static size_t held_by(const segment *it)
{
    return it->out.count + it->reply.count + sizeof *it;
}

static bool advance_first(schedule *s)
{
    segment *it = s->first;
    if (!it || s->delivering || it->stage == SEGMENT_RUNNING)
        return false;
    if (it->stage == SEGMENT_FINISHED) {
        size_t size = held_by(it);
        deliver_first(s, true);
        s->held -= size;
    } else if (lode_stopping(s->run)) {
        note_status(s, LODE_STOPPED);
    } else {
        return false;
    }
    retire_first(s);
    pthread_cond_broadcast(&s->changed);
    return true;
}

static segment *next_segment(schedule *s)
{
    if (lode_stopping(s->run))
        return NULL;
    bool has_room = s->held < s->most_held;
    bool is_next = true; /* all before it are finished */
    for (segment *it = s->first; it; it = it->next) {
        if (it->stage < SEGMENT_RUNNING &&
            (it == s->first || (has_room && (is_next || it->stage == SEGMENT_READY))))
            return it;
        is_next &= it->stage == SEGMENT_FINISHED;
    }
    if (s->next_index < s->job->count && (has_room || !s->first))
        return add_segment(s, s->last, s->next_index++);
    return NULL;
}

static void run_segment(schedule *s, lode_worker *worker, segment *it)
{
    it->stage = SEGMENT_RUNNING;
    it->flush_at = SEGMENT_BYTES;
    pthread_mutex_unlock(&s->lock);
    worker->segment = it;
    worker->status = LODE_OK;
    worker->drawn_stamp = 0;
    if (s->run->pause_wanted)
        schedule_pause(worker);
    lode_task task = {it->index, it->piece.count ? it->piece.at : NULL, it->piece.count,
                      &it->reply};
    worker_check(worker, s->job->work(s->job->context, worker, &task));
    if (it->reply.failed)
        worker->status = LODE_NO_MEMORY;
    /* A task that saw the stop may have left early without saying so. */
    worker_check(worker, lode_stopping(s->run) ? LODE_STOPPED : LODE_OK);
    pthread_mutex_lock(&s->lock);
    it->stage = SEGMENT_FINISHED;
    s->held += held_by(it);
    note_status(s, worker->status);
    pthread_cond_broadcast(&s->changed);
}

static void *work(void *context)
{
    lode_worker *worker = context;
    schedule *s = worker->schedule;
    pthread_mutex_lock(&s->lock);
    for (;;) {
        if (advance_first(s))
            continue;
        segment *it = next_segment(s);
        if (it) {
            run_segment(s, worker, it);
            continue;
        }
        if (!s->first)
            break;
        s->idle++;
        s->hungry = s->job->splits && s->held < s->most_held ? s->idle : 0;
        pthread_cond_wait(&s->changed, &s->lock);
        s->idle--;
        s->hungry = s->hungry < s->idle ? s->hungry : s->idle;
    }
    if (s->next_index < s->job->count)
        note_status(s, LODE_STOPPED);
    pthread_mutex_unlock(&s->lock);
    return NULL;
}

void segment_flush(lode_worker *worker)
{
    schedule *s = worker->schedule;
    segment *it = worker->segment;
    pthread_mutex_lock(&s->lock);
    s->flushing++;
    /* A task that cannot be parked waits for its turn once it holds too much. */
    while (it != s->first && it->out.count > HELD_BYTES)
        if (!advance_first(s))
            pthread_cond_wait(&s->changed, &s->lock);
    /* The first to run ahead get further, and the more that is held, the sooner a task is parked.
     */
    it->ahead = it != s->first && it->out.count + s->held / 2 > s->most_held / 8;
    if (it == s->first)
        deliver_first(s, false);
    it->flush_at = it->out.count + SEGMENT_BYTES;
    s->flushing--;
    pthread_mutex_unlock(&s->lock);
}

static bool is_at_rest(const schedule *s)
{
    int running = 0;
    for (const segment *it = s->first; it; it = it->next)
        running += it->stage == SEGMENT_RUNNING;
    return !s->delivering && running == s->flushing + s->paused;
}

void schedule_pause(const lode_worker *worker)
{
    schedule *s = worker->schedule;
    lode_run *run = worker->run;
    if (!s || run->tracer.in_queue)
        return;
    pthread_mutex_lock(&s->lock);
    s->paused++;
    s->paused_since += seconds_now();
    for (size_t point = s->points; point == s->points && !lode_stopping(run);) {
        if (is_at_rest(s)) {
            trace_point(run, s->first, seconds_now() - s->paused_since / s->paused);
            s->points++;
            s->paused = 0;
            s->paused_since = 0;
        } else {
            pthread_mutex_unlock(&s->lock);
            nanosleep(&(struct timespec){.tv_nsec = 50000}, NULL);
            pthread_mutex_lock(&s->lock);
        }
    }
    pthread_mutex_unlock(&s->lock);
}

lode_demand lode_split_wanted(lode_worker *worker)
{
    if (worker->segment->ahead)
        return LODE_GIVE_ALL;
    return atomic_load_explicit(&worker->schedule->hungry, memory_order_relaxed) ? LODE_GIVE_SOME
                                                                                 : LODE_KEEP_GOING;
}

void lode_split(lode_worker *worker, const void *piece, size_t size)
{
    schedule *s = worker->schedule;
    segment *giver = worker->segment;
    pthread_mutex_lock(&s->lock);
    segment *it = add_segment(s, giver, giver->index);
    if (it) {
        it->stage = giver->ahead ? SEGMENT_PARKED : SEGMENT_READY;
        lode_buffer_add(&it->piece, piece, size);
        note_status(s, lode_buffer_status(&it->piece));
    }
    if (!giver->ahead && s->hungry)
        s->hungry--;
    pthread_cond_broadcast(&s->changed);
    pthread_mutex_unlock(&s->lock);
}

static void free_segments(segment *it)
{
    while (it) {
        segment *next = it->next;
        free(it->piece.at);
        free(it->reply.at);
        free(it->out.at);
        free(it);
        it = next;
    }
}

lode_status lode_run_job(lode_run *run, const lode_job *job)
{
    if (!run->workers)
        return lode_fail(run, LODE_FAILED,
                         "a job was started in an `open`, or before lode_open_workers()");
    schedule s = {.run = run, .job = job};
    s.most_held = lode_cache_budget(run, HELD_BYTES) * run->threads;
    uint32_t wanted =
        job->splits || job->count > run->threads ? run->threads : (uint32_t)job->count;
    pthread_t *threads = calloc(run->threads, sizeof *threads);
    if (!threads)
        return LODE_NO_MEMORY;
    pthread_mutex_init(&s.lock, NULL);
    pthread_cond_init(&s.changed, NULL);
    floor_refresh(run);
    for (uint32_t i = 0; i < run->threads; i++)
        run->workers[i]->schedule = &s;

    /* Fewer threads give the same results, so one that fails to start is no error. */
    uint32_t started = 1;
    while (started < wanted &&
           pthread_create(&threads[started], NULL, work, run->workers[started]) == 0)
        started++;
    work(run->workers[0]);
    while (--started)
        pthread_join(threads[started], NULL);

    for (uint32_t i = 0; i < run->threads; i++)
        run->workers[i]->schedule = NULL;
    free(threads);
    free_segments(s.spare);
    pthread_cond_destroy(&s.changed);
    pthread_mutex_destroy(&s.lock);
    return s.status;
}
