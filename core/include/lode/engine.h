/* An engine carries messages between the processes of one run. The core does all the rest: it hands
 * out the tasks, keeps their order, and agrees on limits and errors. */
#ifndef LODE_ENGINE_H
#define LODE_ENGINE_H

#include <lode/plugin.h>

/* The calls come from several threads, one at a time. Messages from one process to another arrive
 * whole, once and in order. An engine without any of these slots keeps the run in one process. */
typedef struct lode_engine {
    lode_component base;

    /* Meets the other processes. They are numbered from 0, which leads. */
    lode_status (*join)(void *self, uint32_t *index, uint32_t *count);
    /* Never waits. Takes over `message`, from malloc(), even on failure. `close` sees it off. */
    lode_status (*send)(void *self, uint32_t to, void *message, size_t size);
    /* Never waits: gives LODE_DONE if nothing has come. The caller frees the message. */
    lode_status (*receive)(void *self, uint32_t *from, void **message, size_t *size);
    /* Optional. Some process can no longer be reached, so `close` must wait for none. */
    void (*abandon)(void *self);
} lode_engine;

#endif
