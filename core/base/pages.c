/* A page fault costs more than filling the page, most of all in a virtual machine. So large blocks,
 * and the first few megabytes of each thread's heap, ask for huge pages. */
#include "pages.h"

#include <lode/lode.h>

#include <malloc.h>
#include <math.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <sys/resource.h>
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

size_t address_space(void)
{
    struct rlimit limit;
    return getrlimit(RLIMIT_AS, &limit) == 0 && limit.rlim_cur < SIZE_MAX ? limit.rlim_cur
                                                                          : SIZE_MAX;
}

static void ask_for_huge_pages(char *start, size_t size)
{
    size_t before = (uintptr_t)start % (size_t)sysconf(_SC_PAGESIZE);
    (void)madvise(start - before, size, MADV_HUGEPAGE);
}

/* It starts on a huge page, since malloc's header begins the one before with a small one. */
static void *allocate_large(size_t size)
{
    void *block = NULL;
    if (posix_memalign(&block, HUGE_PAGE, size) != 0)
        return NULL;
    /* A mapping whose parts are advised differently could grow only by a copy. */
    size_t mapped = size + HEADER + HUGE_PAGE;
    ask_for_huge_pages((char *)block + malloc_usable_size(block) + HEADER - mapped, mapped);
    return block;
}

void *pages_resize(void *old, size_t old_size, size_t *size)
{
    if (*size < LARGE || is_thrifty)
        return realloc(old, *size);
    size_t mapped = *size + HEADER < LEAST_MAPPING ? LEAST_MAPPING : *size + HEADER;
    *size = mapped + -mapped % HUGE_PAGE - HEADER;
    if (old_size >= LARGE) {
        char *grown = realloc(old, *size);
        if (grown)
            ask_for_huge_pages(grown, *size + HEADER);
        return grown;
    }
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
    /* Each heap of a thread takes 64 MB of address space, of which the data needs most. */
    if (address_space() < SIZE_MAX) {
        mallopt(M_ARENA_MAX, 1 + (int)fmin((double)address_space() / (8 * 64e6), 1024));
        return;
    }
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
    ask_for_huge_pages(gap + size, room - size);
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
        ask_for_huge_pages(first, EARLY_HEAP);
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
