/* A follower's side of a job. Its workers run the tasks that the leader sends, while the calling
 * thread repeats the leader's deliveries. */
#include "post.h"

#include <stdlib.h>

/* Beside a longer task, the delay of a letter costs little. */
#define QUICK_SECONDS 0.05
/* A task goes on while this many letters of its output are on their way. */
enum { MOST_UNGRANTED = 3 };

/* ---- Letters from the leader ---- */

static void give_up_reading(crew *it)
{
    it->is_over = true;
    tray_clear(&it->in_turn);
    run_stop(it->run, STOP_SATISFIED);
    pthread_cond_broadcast(&it->changed);
    pthread_cond_broadcast(&it->arrived);
}

static void heed(crew *it, const letter *news)
{
    if (news->kind == LETTER_GRANT) {
        it->slots[news->slot].ungranted--;
        it->slots[news->slot].ahead = news->flag;
    } else if (news->kind == LETTER_HUNGER && it->schedule) {
        it->schedule->hungry = 1;
    } else if (news->kind == LETTER_STOP && it->schedule && news->number == it->job) {
        run_stop(it->run, news->reason);
    } else if (news->kind == LETTER_LAST) {
        give_up_reading(it);
    } else if (news->kind == LETTER_BYE) {
        it->peers[0].gone = true;
    }
}

void follow_receive(crew *it, letter *news)
{
    bool is_in_turn = news->kind <= LETTER_END || (news->kind == LETTER_LAST && !news->flag);
    if (is_in_turn && !it->is_over) {
        tray_put(&it->in_turn, news);
        pthread_cond_broadcast(it->schedule ? &it->arrived : &it->changed);
        return;
    }
    pthread_cond_broadcast(&it->changed);
    if (news->kind == LETTER_TASK && !it->is_over) {
        it->slots[news->slot] = (slot){0};
        tray_put(&it->tasks, news);
        return;
    }
    heed(it, news);
    free(news);
}

void follow_leave(crew *it, lode_status status)
{
    const char *message = lode_is_error(status) ? lode_error_message(it->run, status) : "";
    post_send(it, 0, (letter){.kind = LETTER_GONE, .status = status, .first_size = strlen(message)},
              message, NULL);
    it->has_left = true;
    give_up_reading(it);
}

/* Only the leader stops the run, and only its clock counts. */
void follow_mind(crew *it)
{
    lode_run *run = it->run;
    stop_reason asked = atomic_exchange(&run->asked_stop, STOP_NONE);
    if (asked > STOP_TIME)
        post_send(it, 0,
                  (letter){.kind = LETTER_ASK, .reason = asked, .flag = run->watch.finishing}, NULL,
                  NULL);
    if (run->error != LODE_OK && !it->has_left)
        follow_leave(it, run->error);
}

void crew_pass_note(lode_run *run, const char *text)
{
    crew *it = run->crew;
    if (!it || pthread_equal(pthread_self(), it->main_thread))
        return;
    pthread_mutex_lock(&it->lock);
    post_send(it, 0, (letter){.kind = LETTER_NOTE, .first_size = strlen(text)}, text, NULL);
    pthread_mutex_unlock(&it->lock);
}

static void refuse_step(crew *it)
{
    follow_leave(it, lode_fail(it->run, LODE_FAILED,
                               "its jobs are not the leader's; a sampler, a queue or a command may "
                               "depend only on the settings, the input and what its jobs yield"));
}

letter *follow_expect(crew *it, letter_kind kind)
{
    while (!it->in_turn.first && !it->is_over)
        post_wait(it);
    letter *news = tray_take(&it->in_turn);
    if (news && news->kind == kind)
        return news;
    /* A leader that is stopping may have skipped ahead, but then it needs no more help. */
    if (news && news->kind != LETTER_LAST && !news->flag)
        refuse_step(it);
    give_up_reading(it);
    free(news);
    return NULL;
}

/* ---- Tasks ---- */

static void send_output(crew *it, lode_worker *worker, letter head)
{
    segment *task = worker->segment;
    head.slot = task->slot;
    head.number = task->out.text_count;
    head.steps =
        (step_totals){atomic_exchange(&worker->steps, 0), atomic_exchange(&worker->accepted, 0)};
    head.first_size = task->out.bytes.count;
    post_send(it, 0, head, task->out.bytes.at, task->reply.at);
    task->out.bytes.count = 0;
    task->out.text_count = 0;
}

void follow_flush(lode_worker *worker)
{
    crew *it = worker->run->crew;
    segment *task = worker->segment;
    slot *own = &it->slots[task->slot];
    pthread_mutex_lock(&it->lock);
    send_output(it, worker, (letter){.kind = LETTER_OUTPUT});
    own->ungranted++;
    post_fetch(it);
    while (own->ungranted >= MOST_UNGRANTED && !it->is_over)
        post_wait(it);
    task->ahead = own->ahead;
    pthread_mutex_unlock(&it->lock);
}

void follow_split(lode_worker *worker, const void *piece, size_t size)
{
    crew *it = worker->run->crew;
    const segment *giver = worker->segment;
    pthread_mutex_lock(&it->lock);
    if (!giver->ahead)
        it->schedule->hungry = 0;
    post_send(
        it, 0,
        (letter){
            .kind = LETTER_SPLIT, .slot = giver->slot, .flag = giver->ahead, .first_size = size},
        piece, NULL);
    pthread_mutex_unlock(&it->lock);
}

static void run_task(crew *it, lode_worker *worker, segment *task, letter *order)
{
    task->index = order->number;
    task->slot = order->slot;
    task->piece = (lode_buffer){.at = letter_first(order), .count = order->first_size};
    task->reply.count = 0;
    task->ahead = false;
    pthread_mutex_unlock(&it->lock);
    double started = seconds_now();
    lode_status status = segment_run(worker, task);
    bool is_quick = seconds_now() - started < QUICK_SECONDS;
    pthread_mutex_lock(&it->lock);
    if (it->run->error != LODE_OK || lode_is_error(status))
        follow_leave(it, it->run->error != LODE_OK ? it->run->error : status);
    send_output(it, worker,
                (letter){.kind = LETTER_RESULT,
                         .status = status,
                         .flag = is_quick,
                         .second_size = task->reply.count});
    post_fetch(it);
}

static void work(void *workers, uint32_t number)
{
    lode_worker *worker = ((lode_worker **)workers)[number];
    crew *it = worker->run->crew;
    segment task = {0};
    pthread_mutex_lock(&it->lock);
    while (!worker->schedule->closed && !it->is_over) {
        letter *order = tray_take(&it->tasks);
        if (order)
            run_task(it, worker, &task, order);
        else
            post_wait(it);
        free(order);
    }
    pthread_mutex_unlock(&it->lock);
    free(task.out.bytes.at);
    free(task.reply.at);
}

/* ---- Deliveries ---- */

/* What the queue or `merge` makes of it comes back from the leader, with the job's end. */
static void repeat_delivery(crew *it, const lode_job *job, letter *news)
{
    it->unreceipted += letter_size(news);
    if (it->unreceipted >= RECEIPT_BYTES) {
        post_send(it, 0, (letter){.kind = LETTER_RECEIPT, .number = it->unreceipted}, NULL, NULL);
        it->unreceipted = 0;
    }
    pthread_mutex_unlock(&it->lock);
    batch draws = {.bytes = {.at = letter_first(news), .count = news->first_size}};
    lode_status status = batch_deliver(it->run, &draws);
    if (news->flag && !lode_is_error(status))
        status = job->merge(job->context, news->number, letter_second(news), news->second_size);
    pthread_mutex_lock(&it->lock);
    if (lode_is_error(status))
        follow_leave(it, status);
}

static lode_status take_end(crew *it, const letter *end)
{
    lode_run *run = it->run;
    run->steps_elsewhere = end->steps.steps;
    run->accepted_elsewhere = end->steps.accepted;
    if (end->flag)
        run_stop(run, STOP_SATISFIED);
    /* These stops last, and the leader hands out no more tasks. */
    if (end->reason == STOP_PATTERNS || end->reason == STOP_PIPE || end->reason == STOP_ERROR)
        give_up_reading(it);
    return lode_is_error(end->status) ? LODE_STOPPED : end->status;
}

static lode_status repeat_deliveries(crew *it, const lode_job *job)
{
    lode_status status = LODE_STOPPED;
    for (bool has_ended = false; !has_ended && !it->is_over;) {
        letter *news = tray_take(&it->in_turn);
        has_ended = news && news->kind != LETTER_DELIVER;
        if (!news)
            pthread_cond_wait(&it->arrived, &it->lock);
        else if (has_ended)
            status = take_end(it, news);
        else
            repeat_delivery(it, job, news);
        free(news);
    }
    return status;
}

static bool begins(crew *it, uint64_t digest)
{
    letter *begin = follow_expect(it, LETTER_BEGIN);
    if (begin && begin->number != digest && begin->flag)
        give_up_reading(it);
    else if (begin && begin->number != digest)
        refuse_step(it);
    free(begin);
    return !it->is_over;
}

static bool has_ended_already(const crew *it)
{
    for (const letter *each = it->in_turn.first; each; each = each->next)
        if (each->kind == LETTER_END)
            return true;
    return false;
}

lode_status follow_job(lode_run *run, const lode_job *job)
{
    crew *it = run->crew;
    schedule s = {.run = run, .job = job};
    uint64_t digest = job_digest(run, job);
    floor_refresh(run);
    pthread_mutex_lock(&it->lock);
    it->job++;
    post_fetch(it);
    if (begins(it, digest) && !has_ended_already(it)) {
        uint32_t started = workers_start(&s, work, 0, run->threads);
        post_send(it, 0, (letter){.kind = LETTER_READY, .slot = started, .number = it->job}, NULL,
                  NULL);
    }
    it->schedule = &s;
    lode_status status = repeat_deliveries(it, job);
    s.closed = true;
    pthread_cond_broadcast(&it->changed);
    pthread_mutex_unlock(&it->lock);
    workers_join(run);

    pthread_mutex_lock(&it->lock);
    it->schedule = NULL;
    if (it->is_over)
        give_up_reading(it);
    pthread_mutex_unlock(&it->lock);
    return run->error != LODE_OK ? run->error : status;
}
