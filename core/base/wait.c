#include "wait.h"
#include "../engine/run.h"

#include <sched.h>

#define WATCHFUL_SECONDS 0.0005

void wait_briskly(pthread_cond_t *condition, pthread_mutex_t *lock, const atomic_uint *changes)
{
    unsigned seen = *changes;
    pthread_mutex_unlock(lock);
    for (double until = seconds_now() + WATCHFUL_SECONDS;
         *changes == seen && seconds_now() < until;)
        sched_yield();
    pthread_mutex_lock(lock);
    if (*changes == seen)
        pthread_cond_wait(condition, lock);
}
