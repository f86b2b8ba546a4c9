/* Waiting for another thread, which has usually done sooner than a sleeper would wake. */
#ifndef CORE_WAIT_H
#define CORE_WAIT_H

#include <pthread.h>
#include <stdatomic.h>

/* pthread_cond_wait(), after a moment of watching `changes`. Whoever signals the condition must
 * first raise that count, with the lock held. */
void wait_briskly(pthread_cond_t *condition, pthread_mutex_t *lock, const atomic_uint *changes);

#endif
