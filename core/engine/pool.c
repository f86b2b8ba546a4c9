#include "pool.h"
#include "../base/pages.h"
#include "../base/wait.h"

#include <stdlib.h>

/* Each costs 2 MB, and many threads share out their page faults anyway. */
enum { MOST_HUGE_HEAPS = 8 };

typedef struct member {
    pool *pool;
    pthread_t thread;
    pthread_cond_t called;
    atomic_uint calls;
    bool has_huge_heap, has_begun /* its body */;
    void (*body)(void *argument); /* NULL at rest */
    void *argument;
} member;

struct pool {
    pthread_mutex_t lock;
    pthread_cond_t changed;
    atomic_uint changes;
    LODE_ARRAY(member *) members;
    uint32_t starting;
    bool ends;
};

static void call(member *it, void (*body)(void *argument), void *argument)
{
    it->body = body;
    it->argument = argument;
    it->calls++;
    pthread_cond_signal(&it->called);
}

static void *serve(void *context)
{
    member *self = context;
    pool *it = self->pool;
    if (self->has_huge_heap)
        pages_begin_thread();
    pthread_mutex_lock(&it->lock);
    it->starting--;
    for (;;) {
        it->changes++;
        pthread_cond_broadcast(&it->changed);
        while (!self->body && !it->ends)
            wait_briskly(&self->called, &it->lock, &self->calls);
        if (!self->body)
            break;
        self->has_begun = true;
        pthread_mutex_unlock(&it->lock);
        self->body(self->argument);
        pthread_mutex_lock(&it->lock);
        self->has_begun = false;
        self->body = NULL;
    }
    pthread_mutex_unlock(&it->lock);
    return NULL;
}

static bool add_member(pool *it)
{
    member *added = malloc(sizeof *added);
    if (added)
        *added = (member){it, .called = PTHREAD_COND_INITIALIZER,
                          .has_huge_heap = it->members.count < MOST_HUGE_HEAPS};
    if (!added || LODE_RESERVE(it->members, it->members.count + 1) != LODE_OK ||
        pthread_create(&added->thread, NULL, serve, added) != 0) {
        free(added);
        return false;
    }
    it->members.at[it->members.count++] = added;
    it->starting++;
    return true;
}

uint32_t pool_fill(pool **it, uint32_t count)
{
    if (!*it && count && (*it = malloc(sizeof **it)))
        **it = (pool){.lock = PTHREAD_MUTEX_INITIALIZER, .changed = PTHREAD_COND_INITIALIZER};
    if (!*it)
        return 0;
    pthread_mutex_lock(&(*it)->lock);
    while ((*it)->members.count < count && add_member(*it)) {
    }
    pthread_mutex_unlock(&(*it)->lock);
    return (*it)->members.count < count ? (uint32_t)(*it)->members.count : count;
}

void pool_give(pool *it, uint32_t number, void (*body)(void *argument), void *argument)
{
    pthread_mutex_lock(&it->lock);
    call(it->members.at[number], body, argument);
    pthread_mutex_unlock(&it->lock);
}

typedef struct loop {
    size_t count;
    lode_status (*work)(void *context, size_t index);
    void *context;
    atomic_size_t next;
    _Atomic lode_status status;
} loop;

static void take_turns(void *argument)
{
    loop *it = argument;
    for (size_t i = 0; it->status == LODE_OK && (i = it->next++) < it->count;) {
        lode_status status = it->work(it->context, i);
        if (status != LODE_OK)
            it->status = status;
    }
}

lode_status pool_share(pool *it, size_t count, lode_status (*work)(void *context, size_t index),
                       void *context)
{
    loop all = {.count = count, .work = work, .context = context};
    if (!it || count < 2) {
        take_turns(&all);
        return all.status;
    }
    pthread_mutex_lock(&it->lock);
    size_t helpers = it->members.count < count ? it->members.count : count - 1;
    for (size_t i = 0; i < helpers; i++)
        if (!it->members.at[i]->body)
            call(it->members.at[i], take_turns, &all);
    pthread_mutex_unlock(&it->lock);
    take_turns(&all);
    pthread_mutex_lock(&it->lock);
    for (member **each = it->members.at; each < it->members.at + helpers; each++)
        while ((*each)->body && (*each)->argument == &all)
            if ((*each)->has_begun)
                wait_briskly(&it->changed, &it->lock, &it->changes);
            else
                (*each)->body = NULL;
    pthread_mutex_unlock(&it->lock);
    return all.status;
}

void pool_await(pool *it)
{
    if (!it)
        return;
    pthread_mutex_lock(&it->lock);
    for (size_t i = 0; i < it->members.count; i++)
        while (it->members.at[i]->body)
            wait_briskly(&it->changed, &it->lock, &it->changes);
    pthread_mutex_unlock(&it->lock);
}

void pool_await_start(pool *it)
{
    if (!it)
        return;
    pthread_mutex_lock(&it->lock);
    while (it->starting)
        pthread_cond_wait(&it->changed, &it->lock);
    pthread_mutex_unlock(&it->lock);
}

void pool_free(pool *it)
{
    if (!it)
        return;
    pthread_mutex_lock(&it->lock);
    it->ends = true;
    for (size_t i = 0; i < it->members.count; i++)
        call(it->members.at[i], NULL, NULL);
    pthread_mutex_unlock(&it->lock);
    for (size_t i = 0; i < it->members.count; i++) {
        pthread_join(it->members.at[i]->thread, NULL);
        pthread_cond_destroy(&it->members.at[i]->called);
        free(it->members.at[i]);
    }
    pthread_cond_destroy(&it->changed);
    pthread_mutex_destroy(&it->lock);
    free(it->members.at);
    free(it);
}
