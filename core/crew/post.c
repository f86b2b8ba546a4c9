/* Sends and fetches letters. Engines cannot wake a thread, so they are polled: by a thread that is
 * idle anyway, by busy ones as they count their steps, and else by a courier that mostly sleeps. */
#include "post.h"

#include <math.h>
#include <sched.h>
#include <stdlib.h>

/* An answer often comes sooner than a sleeping thread can wake. */
#define AWAKE_SECONDS 500e-6
#define LONGEST_NAP 2e-3
#define COURIER_NAP 4e-3
#define GLANCE_SECONDS 100e-6
#define BEAT_SECONDS 10.0
#define PATIENCE_SECONDS 120.0
/* A launcher that has lost a process interrupts the others, and kills them a second later. */
#define PATIENCE_AFTER_INTERRUPT 0.6
/* A longer gap means that this process stood still too. */
#define LONGEST_TICK 0.05

void tray_put(tray *it, letter *added)
{
    added->next = NULL;
    *(it->first ? &it->last->next : &it->first) = added;
    it->last = added;
}

letter *tray_take(tray *it)
{
    letter *taken = it->first;
    if (taken)
        it->first = taken->next;
    return taken;
}

void tray_clear(tray *it)
{
    while (it->first)
        free(tray_take(it));
}

static void wake_all(crew *it)
{
    pthread_cond_broadcast(&it->changed);
    pthread_cond_broadcast(&it->arrived);
}

void post_break(crew *it, lode_status status)
{
    lode_fail(it->run, status, "%s", lode_error_message(it->run, status));
    it->broken = it->is_over = true;
    for (uint32_t i = 0; i < it->count; i++)
        lead_forget(it, &it->peers[i]);
    wake_all(it);
}

void post_send(crew *it, uint32_t to, letter head, const void *first, const void *second)
{
    if (it->broken || it->has_left)
        return;
    letter *whole = malloc(letter_size(&head));
    if (!whole) {
        post_break(it, LODE_NO_MEMORY);
        return;
    }
    *whole = head;
    if (head.first_size)
        memcpy(letter_first(whole), first, head.first_size);
    memset(letter_first(whole) + head.first_size, 0, -head.first_size % 16);
    if (head.second_size)
        memcpy(letter_second(whole), second, head.second_size);
    it->peers[to].unwritten = 0;
    it->last_letter = seconds_now();
    lode_status status = it->engine->send(it->self, to, whole, letter_size(&head));
    if (status != LODE_OK)
        post_break(it, status);
}

void post_to_followers(crew *it, letter head, const void *first, const void *second)
{
    for (uint32_t i = 1; i < it->count; i++)
        if (!it->peers[i].gone)
            post_send(it, i, head, first, second);
}

static void take_in(crew *it, uint32_t from, letter *news, size_t size)
{
    if (size < sizeof *news || size != letter_size(news)) {
        free(news);
        post_break(it, lode_fail(it->run, LODE_FAILED,
                                 "process %u cannot be understood; run the same lode everywhere",
                                 from));
        return;
    }
    it->peers[from].silent = it->peers[from].unanswered = 0;
    if (news->kind == LETTER_BEAT) {
        if (news->flag)
            post_send(it, from, (letter){.kind = LETTER_BEAT}, NULL, NULL);
        free(news);
    } else if (it->index) {
        follow_receive(it, news);
    } else {
        lead_receive(it, from, news);
    }
}

void post_fetch(crew *it)
{
    while (!it->broken) {
        uint32_t from = 0;
        void *news = NULL;
        size_t size = 0;
        lode_status status = it->engine->receive(it->self, &from, &news, &size);
        if (status == LODE_DONE)
            return;
        it->last_letter = seconds_now();
        if (status == LODE_OK)
            take_in(it, from, news, size);
        else
            post_break(it, status);
    }
}

void crew_glance(lode_worker *worker)
{
    crew *it = worker->run->crew;
    double now = seconds_now();
    if (now < worker->next_glance || pthread_mutex_trylock(&it->lock) != 0)
        return;
    worker->next_glance = now + GLANCE_SECONDS * worker->run->threads;
    post_fetch(it);
    pthread_mutex_unlock(&it->lock);
}

/* The longer nothing has come, the less a late answer matters. */
void post_wait(crew *it)
{
    if (it->is_polled) {
        pthread_cond_wait(&it->changed, &it->lock);
        return;
    }
    double silence = seconds_now() - it->last_letter;
    it->is_polled = true;
    if (silence < AWAKE_SECONDS) {
        pthread_mutex_unlock(&it->lock);
        sched_yield();
        pthread_mutex_lock(&it->lock);
    } else {
        doze(&it->changed, &it->lock, fmin(LONGEST_NAP, silence / 8));
    }
    it->is_polled = false;
    post_fetch(it);
}

/* After an interrupt the leader keeps asking for signs of life, and soon gives up without them. */
static void mind_peer(crew *it, uint32_t index, double seconds)
{
    peer *other = &it->peers[index];
    bool is_urgent = !it->index && it->run->interrupted && !other->gone;
    other->unwritten += seconds;
    other->silent += other->gone ? 0 : seconds;
    if (other->unwritten > BEAT_SECONDS)
        post_send(it, index, (letter){.kind = LETTER_BEAT}, NULL, NULL);
    if (is_urgent && other->unanswered == 0)
        post_send(it, index, (letter){.kind = LETTER_BEAT, .flag = true}, NULL, NULL);
    other->unanswered += is_urgent ? seconds : 0;
    if (other->silent > PATIENCE_SECONDS || other->unanswered > PATIENCE_AFTER_INTERRUPT)
        post_break(it, lode_fail(it->run, LODE_FAILED,
                                 "process %u no longer answers, so the run is given up", index));
}

static void *carry(void *context)
{
    crew *it = context;
    double then = seconds_now();
    pthread_mutex_lock(&it->lock);
    while (!it->quit && !it->broken) {
        double now = seconds_now();
        double seconds = fmin(now - then, LONGEST_TICK);
        then = now;
        post_fetch(it);
        if (it->index) {
            follow_mind(it);
            mind_peer(it, 0, seconds);
        } else {
            lead_mind(it, seconds);
            for (uint32_t i = 1; i < it->count; i++)
                mind_peer(it, i, seconds);
        }
        doze(&it->tick, &it->lock, COURIER_NAP);
    }
    pthread_mutex_unlock(&it->lock);
    return NULL;
}

lode_status post_start(crew *it)
{
    it->has_courier = pthread_create(&it->courier, NULL, carry, it) == 0;
    return it->has_courier ? LODE_OK : lode_fail(it->run, LODE_FAILED, "cannot start a thread");
}

void post_stop(crew *it)
{
    if (!it->has_courier)
        return;
    pthread_mutex_lock(&it->lock);
    it->quit = true;
    pthread_cond_signal(&it->tick);
    pthread_mutex_unlock(&it->lock);
    pthread_join(it->courier, NULL);
}
