/* A short run spends a tenth of its time on the page faults of its first few megabytes. So those
 * come from huge pages, where the system gives them on request. */
#include "heap.h"

#include <malloc.h>
#include <stdint.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <unistd.h>

#ifdef __GLIBC__
enum { HUGE_PAGE = 2 << 20, EARLY_BYTES = 3 * HUGE_PAGE, USUAL_PAD = 128 << 10 };

void *heap_prepare(void)
{
    /* Blocks of whole huge pages get a mapping of their own, which the kernel aligns. */
    mallopt(M_MMAP_THRESHOLD, HUGE_PAGE / 2);
    mallopt(M_TRIM_THRESHOLD, 4 * EARLY_BYTES);
    mallopt(M_TOP_PAD, EARLY_BYTES + HUGE_PAGE - 4 * USUAL_PAD);
    char *gap = malloc(2 * (size_t)USUAL_PAD);
    mallopt(M_TOP_PAD, USUAL_PAD);
    size_t size = -(uintptr_t)gap % HUGE_PAGE;
    size_t room = (uintptr_t)sbrk(0) - (uintptr_t)gap;
    if (!gap || room > 2 * (size_t)EARLY_BYTES || room < size)
        return gap;
    (void)madvise(gap + size, room - size, MADV_HUGEPAGE);
    char *grown = realloc(gap, size + 1);
    return grown ? grown : gap;
}
#else
void *heap_prepare(void)
{
    return NULL;
}
#endif
