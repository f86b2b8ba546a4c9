/* Child processes that never outlive the thread that started them. */
#ifndef CORE_CHILD_H
#define CORE_CHILD_H

#include <lode/lode.h>

#include <sys/types.h>

/* Called now and then while a child runs; optional. */
typedef struct waiter {
    void (*tick)(const void *context);
    const void *context;
} waiter;

/* As fork(). */
pid_t child_start(void);

/* Sets `ending` as waitpid() does. After an interrupt or an error, it kills the child and gives
 * LODE_STOPPED. */
lode_status child_await(const lode_run *run, pid_t child, waiter wait, int *ending);

#endif
