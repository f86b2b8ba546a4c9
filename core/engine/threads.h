/* The threads that a run keeps for its jobs. */
#ifndef CORE_THREADS_H
#define CORE_THREADS_H

#include <lode/base.h>

typedef struct thread_pool thread_pool;

/* Starts threads until there are `count`, and gives how many of those there are. `*it` may be NULL
 * at first. */
uint32_t threads_fill(thread_pool **it, uint32_t count);

typedef void thread_body(void *context, uint32_t number);

/* Has each of the first `count` threads, which are at rest, call `body` with its number. */
void threads_give(thread_pool *it, uint32_t count, thread_body *body, void *context);

/* lode_share(), with those threads that are at rest. `it` may be NULL. */
lode_status threads_share(thread_pool *it, size_t count,
                          lode_status (*work)(void *context, size_t index), void *context);

/* These take NULL too. They wait until every body has returned; until no thread is still starting,
 * and so may hold the allocator's lock; and until all have ended. */
void threads_await(thread_pool *it);
void threads_await_start(thread_pool *it);
void threads_free(thread_pool *it);

/* Lets them end while the caller goes on. Only threads_free() may follow. */
void threads_dismiss(thread_pool *it);

#endif
