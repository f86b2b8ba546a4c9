/* The leader's side of a job. A task that a follower holds is a running segment like any other,
 * which letters fill in place of a worker. */
#include "post.h"

#include <stdlib.h>

/* The leader delivers no more while a follower has this much still to take in. */
#define MOST_UNRECEIPTED ((uint64_t)8 * RECEIPT_BYTES)
/* A sampler that starts no job for this long after a stop goes on without the followers. */
#define STOP_SECONDS 1.0

static uint32_t slot_count(const peer *follower)
{
    return follower->slots ? follower->threads * TASKS_PER_WORKER : 0;
}

/* ---- Handing out ---- */

/* The leader's workers may be deep in tasks of their own when a follower's output is due. */
static void *deliver(void *context)
{
    crew *it = context;
    pthread_mutex_lock(&it->lock);
    while (it->schedule)
        if (!schedule_advance(it->schedule))
            pthread_cond_wait(&it->arrived, &it->lock);
    pthread_mutex_unlock(&it->lock);
    return NULL;
}

static bool give_task(crew *it, uint32_t to)
{
    it->has_deliverer = it->has_deliverer || pthread_create(&it->deliverer, NULL, deliver, it) == 0;
    segment *task = it->has_deliverer ? schedule_next(it->schedule) : NULL;
    if (!task)
        return false;
    peer *follower = &it->peers[to];
    uint32_t free_slot = 0;
    while (follower->slots[free_slot].segment)
        free_slot++;
    follower->slots[free_slot] = (slot){.segment = task};
    follower->held++;
    it->tasks_sent++;
    task->stage = SEGMENT_RUNNING;
    task->is_away = true;
    post_send(it, to,
              (letter){.kind = LETTER_TASK,
                       .slot = free_slot,
                       .number = task->index,
                       .first_size = task->piece.count},
              task->piece.at, NULL);
    return true;
}

static uint32_t workers_of(const crew *it, const peer *follower)
{
    return !follower->gone && follower->ready_job == it->job ? follower->ready_workers : 0;
}

/* Short tasks are sent ahead to hide the delay, while there are enough left for everyone. */
static bool has_room(const crew *it, const peer *follower, uint32_t depth)
{
    const schedule *s = it->schedule;
    size_t left = s->job->splits ? 0 : s->job->count - s->next_index;
    return follower->held < workers_of(it, follower) * (depth + 1) &&
           (!depth || (follower->is_quick && left >= (size_t)it->run->all_threads * depth));
}

static void ask_for_pieces(crew *it)
{
    schedule *s = it->schedule;
    int idle = s->idle;
    for (uint32_t i = 1; i < it->count; i++)
        if (it->peers[i].held < workers_of(it, &it->peers[i]))
            idle += (int)(workers_of(it, &it->peers[i]) - it->peers[i].held);
    for (const segment *each = s->first; each && idle; each = each->next)
        idle -= each->stage == SEGMENT_READY;
    s->hungry = s->held < s->most_held ? idle : 0;
    for (uint32_t i = 1; s->hungry && i < it->count; i++) {
        if (it->peers[i].held && !it->peers[i].was_asked) {
            it->peers[i].was_asked = true;
            post_send(it, i, (letter){.kind = LETTER_HUNGER}, NULL, NULL);
        }
    }
}

/* As with a worker here, a task waits for its turn once it holds too much. */
static void grant_room(crew *it, uint32_t to)
{
    peer *follower = &it->peers[to];
    for (uint32_t i = 0; follower->held && i < slot_count(follower); i++) {
        slot *each = &follower->slots[i];
        while (each->segment && each->ungranted && output_size(each->segment) <= HELD_BYTES) {
            each->ungranted--;
            bool is_ahead = schedule_is_ahead(it->schedule, each->segment);
            post_send(it, to, (letter){.kind = LETTER_GRANT, .slot = i, .flag = is_ahead}, NULL,
                      NULL);
        }
    }
}

void lead_dispatch(schedule *s)
{
    crew *it = s->crew;
    if (lode_stopping(s->run) && !it->told_stop) {
        it->told_stop = true;
        post_to_followers(
            it, (letter){.kind = LETTER_STOP, .number = it->job, .reason = s->run->reason}, NULL,
            NULL);
    }
    bool has_tasks = true;
    for (uint32_t depth = 0; depth < TASKS_PER_WORKER; depth++)
        for (uint32_t i = 1; i < it->count; i++)
            while (has_tasks && has_room(it, &it->peers[i], depth))
                has_tasks = give_task(it, i);
    for (uint32_t i = 1; i < it->count; i++)
        grant_room(it, i);
    if (s->job->splits)
        ask_for_pieces(it);
    if (s->first && s->first->is_away && !s->delivering &&
        (s->first->stage == SEGMENT_FINISHED || output_size(s->first)))
        pthread_cond_signal(&it->arrived);
}

void lead_wait(schedule *s)
{
    lead_dispatch(s);
    post_wait(s->crew);
}

void lead_fetch(schedule *s)
{
    post_fetch(s->crew);
    lead_dispatch(s);
}

/* ---- Keeping the followers in step ---- */

static bool is_any_behind(const crew *it)
{
    for (uint32_t i = 1; i < it->count; i++)
        if (!it->peers[i].gone && it->peers[i].unreceipted > MOST_UNRECEIPTED)
            return true;
    return false;
}

void lead_mirror(schedule *s, const batch *due, const segment *replying)
{
    crew *it = s->crew;
    /* A queue that streams keeps nothing. */
    letter head = {.kind = LETTER_DELIVER,
                   .number = replying ? replying->index : 0,
                   .flag = replying && s->job->merge,
                   .first_size = s->run->offered & LODE_STREAMS ? 0 : due->bytes.count};
    const lode_buffer *reply = head.flag ? &replying->reply : &(lode_buffer){0};
    head.second_size = reply->count;
    if (!head.flag && !head.first_size)
        return;
    while (is_any_behind(it))
        post_wait(it);
    for (uint32_t i = 1; i < it->count; i++)
        it->peers[i].unreceipted += letter_size(&head);
    post_to_followers(it, head, due->bytes.at, reply->at);
}

uint64_t job_digest(const lode_run *run, const lode_job *job)
{
    double marks[] = {(double)job->count, job->splits, job->merge != NULL, run->threshold,
                      lode_queue_floor(run)};
    return lode_hash(marks, sizeof marks);
}

void lead_begin(schedule *s)
{
    lode_run *run = s->run;
    crew *it = s->crew = run->crew;
    s->lock = &it->lock;
    s->changed = &it->changed;
    uint64_t digest = job_digest(run, s->job);
    pthread_mutex_lock(&it->lock);
    it->job++;
    it->schedule = s;
    it->told_stop = false;
    for (uint32_t i = 1; i < it->count; i++)
        it->peers[i].was_asked = false;
    run_heed_stop(run);
    post_to_followers(it,
                      (letter){.kind = LETTER_BEGIN, .number = digest, .flag = lode_stopping(run)},
                      NULL, NULL);
    pthread_mutex_unlock(&it->lock);
}

void lead_end(schedule *s)
{
    crew *it = s->crew;
    pthread_mutex_lock(&it->lock);
    it->schedule = NULL;
    post_to_followers(it,
                      (letter){.kind = LETTER_END,
                               .steps = workers_total(s->run),
                               .status = s->status,
                               .reason = s->run->reason,
                               .flag = lode_stopping(s->run)},
                      NULL, NULL);
    bool had_deliverer = it->has_deliverer;
    it->has_deliverer = false;
    pthread_cond_signal(&it->arrived);
    pthread_mutex_unlock(&it->lock);
    if (had_deliverer)
        pthread_join(it->deliverer, NULL);
}

void lead_dismiss(crew *it, bool at_once)
{
    if (!it->is_over)
        post_to_followers(it, (letter){.kind = LETTER_LAST, .flag = at_once}, NULL, NULL);
    it->is_over = true;
}

void lead_mind(crew *it, double seconds)
{
    lode_run *run = it->run;
    it->stop_waited = run->asked_stop && !it->schedule ? it->stop_waited + seconds : 0;
    if (it->stop_waited > STOP_SECONDS)
        lead_dismiss(it, true);
    if (it->schedule || it->is_over || !run->defers_stops)
        run_heed_stop(run);
    if (it->schedule && lode_stopping(run) && !it->told_stop)
        schedule_changed(it->schedule);
}

/* ---- Letters from followers ---- */

static void end_task(crew *it, peer *follower, slot *held, lode_status status)
{
    schedule_finish(it->schedule, held->segment, status);
    *held = (slot){0};
    follower->held--;
}

void lead_forget(crew *it, peer *gone)
{
    gone->gone = true;
    for (uint32_t i = 0; i < slot_count(gone); i++)
        if (gone->slots[i].segment)
            end_task(it, gone, &gone->slots[i], LODE_FAILED);
}

static lode_status take_output(crew *it, segment *task, letter *news)
{
    it->run->steps_elsewhere += news->steps.steps;
    it->run->accepted_elsewhere += news->steps.accepted;
    output_shelve(it->run, task);
    output_begin(it->run, &task->out);
    task->out.text_count += news->number;
    lode_buffer_add(&task->out.bytes, letter_first(news), news->first_size);
    if (news->second_size)
        lode_buffer_add(&task->reply, letter_second(news), news->second_size);
    return task->out.bytes.failed || task->reply.failed ? LODE_NO_MEMORY : LODE_OK;
}

static void hear_of_task(crew *it, peer *follower, letter *news)
{
    slot *held = &follower->slots[news->slot];
    if (news->kind == LETTER_SPLIT) {
        follower->was_asked &= news->flag != 0;
        schedule_split(it->schedule, held->segment, news->flag, letter_first(news),
                       news->first_size);
        return;
    }
    lode_status status = take_output(it, held->segment, news);
    if (status != LODE_OK) {
        post_break(it, status);
    } else if (news->kind == LETTER_OUTPUT) {
        held->ungranted++;
    } else {
        follower->is_quick = news->flag;
        end_task(it, follower, held, news->status);
    }
}

static void hear_request(lode_run *run, const letter *news)
{
    if (news->reason == STOP_INTERRUPT)
        lode_interrupt(run);
    else if ((news->flag != 0) == run->watch.finishing)
        run_ask_stop(run, news->reason);
}

void lead_receive(crew *it, uint32_t from, letter *news)
{
    peer *follower = &it->peers[from];
    switch (news->kind) {
    case LETTER_HELLO:
        follower->hello = news;
        pthread_cond_broadcast(&it->changed);
        return;
    case LETTER_READY:
        follower->ready_job = news->number;
        follower->ready_workers = news->slot;
        break;
    case LETTER_RECEIPT:
        follower->unreceipted -= news->number;
        break;
    case LETTER_NOTE:
        lode_note(it->run, "%.*s", (int)news->first_size, letter_first(news));
        break;
    case LETTER_ASK:
        hear_request(it->run, news);
        break;
    case LETTER_GONE:
        if (lode_is_error(news->status))
            lode_fail(it->run, news->status, "process %u, on %s: %.*s", from, peer_host(follower),
                      (int)news->first_size, letter_first(news));
        lead_forget(it, follower);
        break;
    default:
        hear_of_task(it, follower, news);
    }
    free(news);
    if (it->schedule)
        schedule_changed(it->schedule);
    else
        pthread_cond_broadcast(&it->changed);
}
