/* A page fault costs more than filling the page, most of all in a virtual machine. So large blocks,
 * and the first few megabytes of each thread's heap, ask for huge pages. */
#include "pages.h"

#include <lode/lode.h>

#include <malloc.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <unistd.h>

#ifndef MADV_COLLAPSE
#define MADV_COLLAPSE 25 /* from Linux 6.1 on; earlier ones refuse it */
#endif

/* malloc gives a large block a mapping of its own if it is larger than any gap in the heap. When it
 * grows, the kernel keeps that aligned if, with malloc's header, it fills whole huge pages. */
enum {
    HUGE_PAGE = 2 << 20,
    LARGE = HUGE_PAGE / 2,
    EARLY_HEAP = 3 * HUGE_PAGE,
    LEAST_MAPPING = EARLY_HEAP + HUGE_PAGE,
    HEADER = 128
};

static atomic_bool is_thrifty, is_tuned;

void pages_forgo(void)
{
    is_thrifty = true;
}

/* It starts on a huge page, since malloc's header begins the one before with a small one. */
static void *allocate_large(size_t size)
{
    void *block = NULL;
    if (posix_memalign(&block, HUGE_PAGE, size) != 0)
        return NULL;
    /* A mapping whose parts are advised differently could grow only by a copy. */
    size_t mapped = size + HEADER + HUGE_PAGE;
    uintptr_t start = (uintptr_t)block + malloc_usable_size(block) - mapped;
    start += -start % (size_t)sysconf(_SC_PAGESIZE);
    (void)madvise((void *)start, mapped, MADV_HUGEPAGE);
    return block;
}

void *pages_resize(void *old, size_t old_size, size_t *size)
{
    if (*size < LARGE || is_thrifty)
        return realloc(old, *size);
    size_t mapped = *size + HEADER < LEAST_MAPPING ? LEAST_MAPPING : *size + HEADER;
    *size = mapped + -mapped % HUGE_PAGE - HEADER;
    if (old_size >= LARGE)
        return realloc(old, *size);
    void *block = allocate_large(*size);
    if (block && old) {
        memcpy(block, old, old_size);
        free(old);
    }
    return block;
}

#ifdef __GLIBC__
enum { USUAL_PAD = 128 << 10 };

/* It fills the heap up to its first huge page. */
static char *volatile gap;

void lode_tune_malloc(void)
{
    if (atomic_exchange(&is_tuned, true))
        return;
    mallopt(M_MMAP_THRESHOLD, LARGE);
    mallopt(M_TRIM_THRESHOLD, 4 * EARLY_HEAP);
    mallopt(M_TOP_PAD, LEAST_MAPPING - 4 * USUAL_PAD);
    gap = malloc(2 * (size_t)USUAL_PAD);
    /* A thread's heap starts at this size. */
    mallopt(M_TOP_PAD, EARLY_HEAP);
    size_t size = -(uintptr_t)gap % HUGE_PAGE;
    size_t room = (uintptr_t)sbrk(0) - (uintptr_t)gap;
    if (!gap || room > 2 * (size_t)EARLY_HEAP || room < size)
        return;
    (void)madvise(gap + size, room - size, MADV_HUGEPAGE);
    char *grown = realloc(gap, size + 1);
    gap = grown ? grown : gap;
}

void pages_begin_thread(void)
{
    if (!is_tuned || is_thrifty)
        return;
    char *first = malloc(1);
    size_t offset = (uintptr_t)first % HUGE_PAGE;
    if (first && offset < (size_t)sysconf(_SC_PAGESIZE)) {
        (void)madvise(first - offset, EARLY_HEAP, MADV_HUGEPAGE);
        (void)madvise(first - offset, HUGE_PAGE, MADV_COLLAPSE);
    }
    free(first);
}
#else
void lode_tune_malloc(void)
{
}

void pages_begin_thread(void)
{
}
#endif
