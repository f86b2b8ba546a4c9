#include "threads.h"
#include "../base/pages.h"
#include "../base/wait.h"

#include <sched.h>
#include <stdlib.h>

/* Each costs 2 MB, and many threads share out their page faults anyway. */
enum { MOST_HUGE_HEAPS = 8 };

typedef struct member {
    thread_pool *pool;
    uint32_t number;
    pthread_t thread;
    pthread_cond_t called;
    atomic_uint calls;
    thread_body *body; /* NULL at rest */
    void *context;
    bool has_begun;
} member;

struct thread_pool {
    pthread_mutex_t lock;
    pthread_cond_t changed;
    atomic_uint changes;
    LODE_ARRAY(member *) members;
    uint32_t starting;
    bool ends;
};

static void call(member *it, thread_body *body, void *context)
{
    it->body = body;
    it->context = context;
    it->calls++;
    pthread_cond_signal(&it->called);
}

static void *serve(void *context)
{
    member *self = context;
    thread_pool *it = self->pool;
    if (self->number < MOST_HUGE_HEAPS)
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
        self->body(self->context, self->number);
        pthread_mutex_lock(&it->lock);
        self->has_begun = false;
        self->body = NULL;
    }
    pthread_mutex_unlock(&it->lock);
    return NULL;
}

/* The kernel often puts a new thread behind its maker, where it waits for milliseconds while
 * another core is idle. So it starts elsewhere if it can, and is then left free. */
static bool start_elsewhere(member *it)
{
    cpu_set_t all;
    pthread_attr_t placing;
    int here = sched_getcpu();
    if (here < 0 || sched_getaffinity(0, sizeof all, &all) != 0 || CPU_COUNT(&all) < 2 ||
        pthread_attr_init(&placing) != 0)
        return false;
    cpu_set_t others = all;
    CPU_CLR((size_t)here, &others);
    bool has_started = pthread_attr_setaffinity_np(&placing, sizeof others, &others) == 0 &&
                       pthread_create(&it->thread, &placing, serve, it) == 0;
    pthread_attr_destroy(&placing);
    if (has_started)
        pthread_setaffinity_np(it->thread, sizeof all, &all);
    return has_started;
}

static bool add_member(thread_pool *it)
{
    member *added = malloc(sizeof *added);
    if (added)
        *added = (member){it, (uint32_t)it->members.count, .called = PTHREAD_COND_INITIALIZER};
    if (!added || LODE_RESERVE(it->members, it->members.count + 1) != LODE_OK ||
        (!start_elsewhere(added) && pthread_create(&added->thread, NULL, serve, added) != 0)) {
        free(added);
        return false;
    }
    it->members.at[it->members.count++] = added;
    it->starting++;
    return true;
}

uint32_t threads_fill(thread_pool **it, uint32_t count)
{
    /* Under a limit, their stacks of some 8 MB get an eighth of the address space. */
    size_t most = 1 + address_space() / ((size_t)64 << 20);
    count = count < most ? count : (uint32_t)most;
    if (!*it && count && (*it = malloc(sizeof **it)))
        **it =
            (thread_pool){.lock = PTHREAD_MUTEX_INITIALIZER, .changed = PTHREAD_COND_INITIALIZER};
    if (!*it)
        return 0;
    pthread_mutex_lock(&(*it)->lock);
    while ((*it)->members.count < count && add_member(*it)) {
    }
    pthread_mutex_unlock(&(*it)->lock);
    return (*it)->members.count < count ? (uint32_t)(*it)->members.count : count;
}

/* All at once, or the first might share out a loop to one that is about to be called. */
void threads_give(thread_pool *it, uint32_t count, thread_body *body, void *context)
{
    pthread_mutex_lock(&it->lock);
    for (uint32_t i = 0; i < count; i++)
        call(it->members.at[i], body, context);
    pthread_mutex_unlock(&it->lock);
}

typedef struct loop {
    size_t count;
    lode_status (*work)(void *context, size_t index);
    void *context;
    atomic_size_t next;
    _Atomic lode_status status;
} loop;

static void take_turns(void *context, uint32_t number)
{
    (void)number;
    loop *it = context;
    for (size_t i = 0; it->status == LODE_OK && (i = it->next++) < it->count;) {
        lode_status status = it->work(it->context, i);
        if (status != LODE_OK)
            it->status = status;
    }
}

lode_status threads_share(thread_pool *it, size_t count,
                          lode_status (*work)(void *context, size_t index), void *context)
{
    loop all = {.count = count, .work = work, .context = context};
    if (!it || count < 2) {
        take_turns(&all, 0);
        return all.status;
    }
    pthread_mutex_lock(&it->lock);
    size_t helpers = it->members.count < count ? it->members.count : count - 1;
    for (size_t i = 0; i < helpers; i++)
        if (!it->members.at[i]->body)
            call(it->members.at[i], take_turns, &all);
    pthread_mutex_unlock(&it->lock);
    take_turns(&all, 0);
    pthread_mutex_lock(&it->lock);
    for (size_t i = 0; i < helpers; i++) {
        member *each = it->members.at[i];
        while (each->body && each->context == &all)
            if (each->has_begun)
                wait_briskly(&it->changed, &it->lock, &it->changes);
            else
                each->body = NULL;
    }
    pthread_mutex_unlock(&it->lock);
    return all.status;
}

void threads_await(thread_pool *it)
{
    if (!it)
        return;
    pthread_mutex_lock(&it->lock);
    for (size_t i = 0; i < it->members.count; i++)
        while (it->members.at[i]->body)
            wait_briskly(&it->changed, &it->lock, &it->changes);
    pthread_mutex_unlock(&it->lock);
}

void threads_await_start(thread_pool *it)
{
    if (!it)
        return;
    pthread_mutex_lock(&it->lock);
    while (it->starting)
        pthread_cond_wait(&it->changed, &it->lock);
    pthread_mutex_unlock(&it->lock);
}

void threads_dismiss(thread_pool *it)
{
    if (!it)
        return;
    pthread_mutex_lock(&it->lock);
    it->ends = true;
    for (size_t i = 0; i < it->members.count; i++)
        call(it->members.at[i], NULL, NULL);
    pthread_mutex_unlock(&it->lock);
}

void threads_free(thread_pool *it)
{
    if (!it)
        return;
    threads_dismiss(it);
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
