/* The threads that a run keeps for its jobs. */
#ifndef CORE_POOL_H
#define CORE_POOL_H

#include <lode/base.h>

typedef struct pool pool;

/* Starts threads until there are `count`, and gives how many of those there are. `*it` may be NULL
 * at first. */
uint32_t pool_fill(pool **it, uint32_t count);

/* Has thread `number`, which is at rest, call `body`. */
void pool_give(pool *it, uint32_t number, void (*body)(void *argument), void *argument);

/* lode_share(), with those threads that are at rest. `it` may be NULL. */
lode_status pool_share(pool *it, size_t count, lode_status (*work)(void *context, size_t index),
                       void *context);

/* These take NULL too. They wait until every body has returned; until no thread is still starting,
 * and so may hold the allocator's lock; and until all have ended. */
void pool_await(pool *it);
void pool_await_start(pool *it);
void pool_free(pool *it);

#endif
