#include "buffer.h"

#include <lode/base.h>

#include <stdarg.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <unistd.h>

/* A page fault costs more than filling the page, most of all in a virtual machine. So a large block
 * asks for huge pages. malloc gives it a mapping of its own if it is larger than any gap in the
 * heap, and the kernel aligns that if, with malloc's header, it fills whole huge pages. */
enum { HUGE_PAGE = 2 << 20, LARGE = HUGE_PAGE / 2, LEAST_MAPPING = 4 * HUGE_PAGE, HEADER = 64 };

#ifndef MADV_COLLAPSE
#define MADV_COLLAPSE 25 /* from Linux 6.1 on; earlier ones refuse it */
#endif

static atomic_bool is_thrifty;

void forgo_huge_pages(void)
{
    is_thrifty = true;
}

static size_t fill_huge_pages(size_t size)
{
    size = size + HEADER < LEAST_MAPPING ? LEAST_MAPPING : size + HEADER;
    return size + -size % HUGE_PAGE - HEADER;
}

static void advise(char *block, size_t size, int advice)
{
    size_t before = (uintptr_t)block % (size_t)sysconf(_SC_PAGESIZE);
    (void)madvise(block - before, size, advice);
}

static void *resize_large(void *old, size_t old_size, size_t size)
{
    bool is_new = old_size < LARGE;
    char *block = is_new ? malloc(size) : realloc(old, size);
    if (!block)
        return NULL;
    advise(block, size + HEADER, MADV_HUGEPAGE);
    if (!is_new)
        return block;
    /* The header has begun the first huge page with a small one. */
    advise(block, HUGE_PAGE, MADV_COLLAPSE);
    if (old)
        memcpy(block, old, old_size);
    free(old);
    return block;
}

lode_status lode_grow(void *block, size_t *capacity, size_t wanted, size_t element_size)
{
    size_t grown = *capacity + *capacity / 2 + 8;
    size_t size = 0;
    if (__builtin_mul_overflow(grown < wanted ? wanted : grown, element_size, &size) ||
        size > PTRDIFF_MAX)
        return LODE_NO_MEMORY;
    /* The caller's pointer has some other type, so it is copied as bytes. */
    void *pointer = NULL;
    memcpy(&pointer, block, sizeof pointer);
    if (size < LARGE || is_thrifty) {
        pointer = realloc(pointer, size);
    } else {
        size = fill_huge_pages(size);
        pointer = resize_large(pointer, *capacity * element_size, size);
    }
    if (!pointer)
        return LODE_NO_MEMORY;
    memcpy(block, &pointer, sizeof pointer);
    *capacity = size / element_size;
    return LODE_OK;
}

void lode_buffer_printf(lode_buffer *buffer, const char *format, ...)
{
    size_t size = 64;
    for (char *room; (room = lode_buffer_room(buffer, size));) {
        va_list arguments;
        va_start(arguments, format);
        int length = vsnprintf(room, size + 1, format, arguments);
        va_end(arguments);
        if (length < 0) {
            buffer->failed = true;
            return;
        }
        if ((size_t)length <= size) {
            buffer->count += (size_t)length;
            return;
        }
        size = (size_t)length;
    }
}

const char *lode_buffer_text(lode_buffer *buffer)
{
    char *end = lode_buffer_room(buffer, 0);
    if (!end || buffer->failed)
        return "";
    *end = '\0';
    return buffer->at;
}
