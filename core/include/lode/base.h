/* Status codes, growable memory and hashing: what every other header builds on. */
#ifndef LODE_BASE_H
#define LODE_BASE_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <string.h>

#define LODE_API __attribute__((visibility("default")))
#define LODE_PRINTF(format_at, first_at) __attribute__((format(printf, format_at, first_at)))

/* No graph, vertex, label or entry. */
#define LODE_NONE UINT32_MAX

typedef enum lode_status {
    LODE_OK = 0,
    LODE_DONE,      /* no error: there is nothing more to read, or nothing more is wanted */
    LODE_STOPPED,   /* no error: a limit or an interrupt cut this call short */
    LODE_NO_MEMORY, /* needs no message */
    LODE_FAILED,    /* the run failed, as lode_fail() has recorded */
    LODE_BAD_INPUT  /* bad usage, configuration or input, as lode_fail() has recorded */
} lode_status;

/* Returns from the calling function unless `call` gives LODE_OK. */
#define LODE_TRY(call)                   \
    do {                                 \
        lode_status lode_tried = (call); \
        if (lode_tried != LODE_OK)       \
            return lode_tried;           \
    } while (0)

static inline bool lode_is_error(lode_status status)
{
    return status >= LODE_NO_MEMORY;
}

/* A growable array. Zero it to start, and free() its `at` at the end. */
#define LODE_ARRAY(type)        \
    struct {                    \
        type *at;               \
        size_t count, capacity; \
    }

/* Makes room for `wanted` elements in all, keeping the contents. Gives a status. */
#define LODE_RESERVE(array, wanted)       \
    ((size_t)(wanted) <= (array).capacity \
         ? LODE_OK                        \
         : lode_grow(&(array).at, &(array).capacity, (wanted), sizeof *(array).at))

/* Appends one element. Gives a status. */
#define LODE_PUSH(array, ...)                                     \
    (LODE_RESERVE(array, (array).count + 1) == LODE_OK            \
         ? ((array).at[(array).count++] = (__VA_ARGS__), LODE_OK) \
         : LODE_NO_MEMORY)

/* Enlarges the block whose pointer is stored at `block`. On failure it stays as it was. */
LODE_API lode_status lode_grow(void *block, size_t *capacity, size_t wanted, size_t element_size);

typedef LODE_ARRAY(uint32_t) lode_ids;

/* Growable bytes. A failed append sets `failed`, so one check can follow many appends. */
typedef struct lode_buffer {
    char *at;
    size_t count, capacity;
    bool failed;
} lode_buffer;

/* Room for `size` more bytes, or NULL. The caller adds what it has used to `count`. */
static inline char *lode_buffer_room(lode_buffer *buffer, size_t size)
{
    if (LODE_RESERVE(*buffer, buffer->count + size + 1) == LODE_OK)
        return buffer->at + buffer->count;
    buffer->failed = true;
    return NULL;
}

static inline void lode_buffer_add(lode_buffer *buffer, const void *bytes, size_t size)
{
    char *room = lode_buffer_room(buffer, size);
    if (room && size) {
        memcpy(room, bytes, size);
        buffer->count += size;
    }
}

static inline void lode_buffer_puts(lode_buffer *buffer, const char *text)
{
    lode_buffer_add(buffer, text, strlen(text));
}

static inline lode_status lode_buffer_status(const lode_buffer *buffer)
{
    return buffer->failed ? LODE_NO_MEMORY : LODE_OK;
}

LODE_API void lode_buffer_printf(lode_buffer *buffer, const char *format, ...) LODE_PRINTF(2, 3);

/* The contents as a C string, valid until the next append; "" after a failed append. */
LODE_API const char *lode_buffer_text(lode_buffer *buffer);

/* Scrambles a word; a bijection. */
static inline uint64_t lode_mix(uint64_t x)
{
    x = (x ^ (x >> 30)) * 0xbf58476d1ce4e5b9U;
    x = (x ^ (x >> 27)) * 0x94d049bb133111ebU;
    return x ^ (x >> 31);
}

/* For tables and for ordering ties. It never decides identity. */
LODE_API uint64_t lode_hash(const void *bytes, size_t size);

#endif
