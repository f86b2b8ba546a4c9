/* Runs a job on threads. Each task has a segment in a list, in output order. The first segment
 * is delivered by whichever worker finds it ready, while the others go on with later ones. */
#include "../base/wait.h"
#include "../crew/crew.h"

#include <stdlib.h>
#include <time.h>

/* The functions up to work() are called with the lock held. */

static void wake_waiters(schedule *s)
{
    s->changes++;
    pthread_cond_broadcast(s->changed);
}

void schedule_changed(schedule *s)
{
    wake_waiters(s);
    if (s->crew)
        lead_dispatch(s);
}

static void wait_for_change(schedule *s)
{
    if (s->crew)
        lead_wait(s);
    else
        wait_briskly(s->changed, s->lock, &s->changes);
}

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
    *it = (segment){.index = index, .piece = it->piece, .reply = it->reply};
    it->piece.count = it->reply.count = 0;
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
    output_end(s->run, &it->out);
    it->next = s->spare;
    s->spare = it;
}

/* `replying` is the task that ends with this batch, if one does. */
static void deliver(schedule *s, batch *due, const segment *replying)
{
    if (s->closed) {
        due->bytes.count = 0;
        return;
    }
    s->delivering = true;
    if (s->crew)
        lead_mirror(s, due, replying);
    pthread_mutex_unlock(s->lock);
    lode_status status = batch_deliver(s->run, due);
    bool refused = status != LODE_OK;
    if (replying && s->job->merge && !lode_is_error(status)) {
        lode_status merged = s->job->merge(s->job->context, replying->index, replying->reply.at,
                                           replying->reply.count);
        status = merged != LODE_OK ? merged : status;
    }
    pthread_mutex_lock(s->lock);
    s->delivering = false;
    s->closed |= refused;
    note_status(s, status);
}

static size_t held_by(const segment *it)
{
    return output_size(it) + it->reply.count + sizeof *it;
}

/* More may arrive meanwhile, so what has come is taken out first. */
static bool deliver_oldest(schedule *s, segment *it)
{
    batch due;
    if (!output_unshelve(it, &due)) {
        if (!it->is_away || it->stage != SEGMENT_RUNNING || !it->out.bytes.count)
            return false;
        due = it->out;
        it->out = (batch){0};
    }
    s->held -= it->stage == SEGMENT_FINISHED ? due.bytes.count : 0;
    deliver(s, &due, NULL);
    output_end(s->run, &due);
    schedule_changed(s);
    return true;
}

bool schedule_advance(schedule *s)
{
    segment *it = s->first;
    if (!it || s->delivering)
        return false;
    if (deliver_oldest(s, it))
        return true;
    if (it->stage == SEGMENT_FINISHED) {
        size_t size = held_by(it);
        deliver(s, &it->out, it);
        s->held -= size;
    } else if (it->stage != SEGMENT_RUNNING && lode_stopping(s->run)) {
        note_status(s, LODE_STOPPED);
    } else {
        return false;
    }
    retire_first(s);
    schedule_changed(s);
    return true;
}

segment *schedule_next(schedule *s)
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

void schedule_finish(schedule *s, segment *it, lode_status status)
{
    it->stage = SEGMENT_FINISHED;
    if (it != s->first)
        output_shrink(s->run, &it->out);
    s->held += held_by(it);
    note_status(s, status);
}

/* The first to run ahead get further, and the more that is held, the sooner a task is parked.
 * None is parked before a full batch, since taking it up again has a cost. */
bool schedule_is_ahead(const schedule *s, const segment *it)
{
    return it != s->first && output_size(it) >= BATCH_BYTES &&
           output_size(it) * s->run->all_threads + s->held > s->most_held / 2;
}

void schedule_split(schedule *s, segment *giver, bool parked, const void *piece, size_t size)
{
    segment *it = add_segment(s, giver, giver->index);
    if (it) {
        it->stage = parked ? SEGMENT_PARKED : SEGMENT_READY;
        lode_buffer_add(&it->piece, piece, size);
        note_status(s, lode_buffer_status(&it->piece));
    }
    if (!parked && s->hungry)
        s->hungry--;
}

static void take_turn(schedule *s, lode_worker *worker, segment *it)
{
    it->stage = SEGMENT_RUNNING;
    output_begin(s->run, &it->out);
    pthread_mutex_unlock(s->lock);
    lode_status status = segment_run(worker, it);
    pthread_mutex_lock(s->lock);
    schedule_finish(s, it, status);
    wake_waiters(s);
    if (s->crew)
        lead_fetch(s);
}

static void work(void *workers, uint32_t number)
{
    lode_worker *worker = ((lode_worker **)workers)[number];
    schedule *s = worker->schedule;
    pthread_mutex_lock(s->lock);
    for (;;) {
        if (schedule_advance(s))
            continue;
        segment *it = schedule_next(s);
        if (it) {
            take_turn(s, worker, it);
            continue;
        }
        if (!s->first)
            break;
        s->idle++;
        s->hungry = s->job->splits && s->held < s->most_held ? s->idle : 0;
        wait_for_change(s);
        s->idle--;
        if (!s->crew && s->hungry > s->idle)
            s->hungry = s->idle;
    }
    if (s->next_index < s->job->count)
        note_status(s, LODE_STOPPED);
    pthread_mutex_unlock(s->lock);
}

/* A slow search must soon meet run.max_patterns, or a reader that has had enough. So results that
 * stream go in batches that start small, and are no larger than what is still wanted. */
static void plan_flush(lode_worker *worker, segment *it)
{
    const lode_run *run = worker->run;
    size_t step = BATCH_BYTES;
    if (run->results && run->offered & LODE_STREAMS) {
        uint64_t wanted = run->results->limit - run->result_count;
        step = worker->flush_step < step ? worker->flush_step : step;
        step = wanted < step / sizeof(lode_draw) ? (wanted + 1) * sizeof(lode_draw) : step;
    }
    worker->flush_step = step < sizeof(lode_draw) ? sizeof(lode_draw) : step;
    it->flush_at = it->out.bytes.count + worker->flush_step;
    if (it->out.bytes.count < BATCH_BYTES && it->flush_at > BATCH_BYTES)
        it->flush_at = BATCH_BYTES;
}

lode_status segment_run(lode_worker *worker, segment *it)
{
    const lode_job *job = worker->schedule->job;
    plan_flush(worker, it);
    worker->segment = it;
    worker->status = LODE_OK;
    worker->drawn_stamp = 0;
    if (worker->run->pause_wanted)
        schedule_pause(worker);
    lode_task task = {it->index, it->piece.count ? it->piece.at : NULL, it->piece.count,
                      &it->reply};
    worker_check(worker, job->work(job->context, worker, &task));
    if (it->reply.failed)
        worker->status = LODE_NO_MEMORY;
    /* A task that saw the stop may have left early without saying so. */
    worker_check(worker, lode_stopping(worker->run) ? LODE_STOPPED : LODE_OK);
    return worker->status;
}

static void flush_here(schedule *s, segment *it)
{
    pthread_mutex_lock(s->lock);
    s->flushing++;
    /* A task that cannot be parked waits for its turn once it holds too much. */
    while (it == s->first ? it->shelf || s->delivering : output_size(it) > HELD_BYTES)
        if (!schedule_advance(s))
            wait_for_change(s);
    it->ahead = schedule_is_ahead(s, it);
    if (it == s->first)
        deliver(s, &it->out, NULL);
    else
        output_shelve(s->run, it);
    s->flushing--;
    pthread_mutex_unlock(s->lock);
}

void segment_flush(lode_worker *worker)
{
    segment *it = worker->segment;
    if (worker->run->follows)
        follow_flush(worker);
    else
        flush_here(worker->schedule, it);
    worker->flush_step *= 2;
    plan_flush(worker, it);
}

/* The trace forks, so no thread may hold a lock. */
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
    pthread_mutex_lock(s->lock);
    s->paused++;
    s->paused_since += seconds_now();
    for (size_t point = s->points; point == s->points && !lode_stopping(run);) {
        if (is_at_rest(s)) {
            trace_point(run, s->first, seconds_now() - s->paused_since / s->paused);
            s->points++;
            s->paused = 0;
            s->paused_since = 0;
        } else {
            pthread_mutex_unlock(s->lock);
            nanosleep(&(struct timespec){.tv_nsec = 50000}, NULL);
            pthread_mutex_lock(s->lock);
        }
    }
    pthread_mutex_unlock(s->lock);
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
    if (s->run->follows) {
        follow_split(worker, piece, size);
        return;
    }
    pthread_mutex_lock(s->lock);
    schedule_split(s, worker->segment, worker->segment->ahead, piece, size);
    schedule_changed(s);
    pthread_mutex_unlock(s->lock);
}

uint32_t workers_start(schedule *s, thread_body *body, uint32_t first, uint32_t end)
{
    lode_worker **workers = s->run->workers;
    for (uint32_t i = 0; i < s->run->threads; i++)
        workers[i]->schedule = s;
    uint32_t count = end > first ? threads_fill(&s->run->pool, end - first) : 0;
    if (count)
        threads_give(s->run->pool, count, body, workers + first);
    return first + count;
}

void workers_join(lode_run *run)
{
    threads_await(run->pool);
    for (uint32_t i = 0; i < run->threads; i++)
        run->workers[i]->schedule = NULL;
}

static void free_segments(segment *it)
{
    while (it) {
        segment *next = it->next;
        free(it->piece.at);
        free(it->reply.at);
        free(it);
        it = next;
    }
}

static lode_status run_schedule(schedule *s)
{
    lode_run *run = s->run;
    const lode_job *job = s->job;
    size_t held_for_each = HELD_BYTES * run->all_threads / run->threads;
    s->most_held = lode_cache_budget(run, held_for_each) * run->threads;
    uint32_t wanted =
        job->splits || job->count > run->threads ? run->threads : (uint32_t)job->count;
    floor_refresh(run);
    if (crew_is_spread(run))
        lead_begin(s);
    /* Those who will find no task need not come and say so. */
    if (!s->crew && job->count < wanted)
        s->hungry = (int)(wanted - job->count);
    workers_start(s, work, 1, wanted);
    work(run->workers, 0);
    workers_join(run);
    if (s->crew)
        lead_end(s);
    free_segments(s->spare);
    if (run->watch.memory_limit)
        output_free_spares(run);
    return s->status;
}

lode_status lode_run_job(lode_run *run, const lode_job *job)
{
    if (!run->workers)
        return lode_fail(run, LODE_FAILED,
                         "a job was started in an `open`, or before lode_open_workers()");
    if (crew_is_spread(run))
        LODE_TRY(crew_confirm(run));
    if (run->follows)
        return follow_job(run, job);
    pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
    pthread_cond_t changed = PTHREAD_COND_INITIALIZER;
    lode_status status =
        run_schedule(&(schedule){.run = run, .job = job, .lock = &lock, .changed = &changed});
    pthread_cond_destroy(&changed);
    pthread_mutex_destroy(&lock);
    return status;
}
