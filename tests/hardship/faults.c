/* The program's own definitions come first, for the C library's inner allocations too. */
#undef _FORTIFY_SOURCE

#include "faults.h"

#include <dlfcn.h>
#include <errno.h>
#include <execinfo.h>
#include <fcntl.h>
#include <pthread.h>
#include <stdarg.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

/* A sanitizer allocates before it is ready to check anything. */
#define BARE __attribute__((no_sanitize("address", "thread", "undefined")))
#define STAND_IN __attribute__((visibility("default"))) BARE

/* Declares `next`, the definition that this one hides. */
#define FIND_NEXT(name)            \
    static __typeof__(name) *next; \
    if (!next)                     \
    *(void **)&next = dlsym(RTLD_NEXT, #name)

enum { MOST_FRAMES = 12 };

static _Atomic fault_kind armed;
static atomic_long calls_left, blocks, files;
static void *frames[MOST_FRAMES];
static int frame_count;
static _Thread_local bool is_exempt;

void faults_arm(fault_kind kind, long passing)
{
    /* Its first call loads a library. */
    backtrace(frames, 1);
    frame_count = 0;
    calls_left = passing;
    armed = kind;
}

bool faults_disarm(void)
{
    armed = FAULT_NONE;
    return calls_left < 0;
}

/* A sanitizer's realpath() and the like go round malloc(), so its own count is taken. */
long faults_held(void)
{
#ifdef __SANITIZE_ADDRESS__
    extern size_t __sanitizer_get_current_allocated_bytes(void);
    return files + (long)__sanitizer_get_current_allocated_bytes();
#else
    return files + blocks;
#endif
}

void faults_tell(int file)
{
    backtrace_symbols_fd(frames, frame_count, file);
}

BARE static bool fails(int cause)
{
    fault_kind kind = armed;
    if (kind == FAULT_NONE || (kind == FAULT_DISK) != (cause == ENOSPC) || is_exempt)
        return false;
    long left = calls_left--;
    if (left == 0) {
        is_exempt = true;
        frame_count = backtrace(frames, MOST_FRAMES);
        is_exempt = false;
    }
    if (left > 0 || (left < 0 && kind == FAULT_MEMORY))
        return false;
    errno = cause;
    return true;
}

BARE static void *counted(void *block)
{
    blocks += block != NULL;
    return block;
}

/* NOLINTBEGIN(readability-inconsistent-declaration-parameter-name): the library's are reserved */

STAND_IN void *malloc(size_t size)
{
    /* After a search that failed, dlsym() calls free(), which must not need it then. */
    static void (*volatile const release)(void *) = free;
    FIND_NEXT(malloc);
    release(NULL);
    return fails(ENOMEM) ? NULL : counted(next(size));
}

STAND_IN void *calloc(size_t count, size_t size)
{
    FIND_NEXT(calloc);
    return fails(ENOMEM) ? NULL : counted(next(count, size));
}

STAND_IN void *aligned_alloc(size_t alignment, size_t size)
{
    FIND_NEXT(aligned_alloc);
    return fails(ENOMEM) ? NULL : counted(next(alignment, size));
}

STAND_IN void *realloc(void *block, size_t size)
{
    FIND_NEXT(realloc);
    if (fails(ENOMEM))
        return NULL;
    return block ? next(block, size) : counted(next(NULL, size));
}

/* A sanitizer has its own of these three, which would never fail. */
STAND_IN void *reallocarray(void *block, size_t count, size_t size)
{
    size_t total = 0;
    return __builtin_mul_overflow(count, size, &total) ? NULL : realloc(block, total);
}

STAND_IN char *strndup(const char *text, size_t most)
{
    size_t length = strnlen(text, most);
    char *copy = calloc(length + 1, 1);
    return copy ? memcpy(copy, text, length) : NULL;
}

STAND_IN char *strdup(const char *text)
{
    return strndup(text, strlen(text));
}

STAND_IN void free(void *block)
{
    FIND_NEXT(free);
    blocks -= block != NULL;
    next(block);
}

/* A sanitizer asks this for each new thread, and dies without an answer. */
STAND_IN int pthread_getattr_np(pthread_t thread, pthread_attr_t *attributes)
{
    FIND_NEXT(pthread_getattr_np);
    is_exempt = true;
    int result = next(thread, attributes);
    is_exempt = false;
    return result;
}

STAND_IN int open(const char *path, int flags, ...)
{
    FIND_NEXT(open);
    va_list rest;
    va_start(rest, flags);
    mode_t mode = flags & O_CREAT ? va_arg(rest, mode_t) : 0;
    va_end(rest);
    int file = flags & O_CREAT && fails(ENOSPC) ? -1 : next(path, flags, mode);
    files += file >= 0;
    return file;
}

/* The last write to succeed is a short one. */
STAND_IN ssize_t write(int file, const void *bytes, size_t size)
{
    FIND_NEXT(write);
    if (file <= STDERR_FILENO)
        return next(file, bytes, size);
    if (fails(ENOSPC))
        return -1;
    return next(file, bytes, armed == FAULT_DISK && calls_left == 0 ? (size + 1) / 2 : size);
}

/* A network's disk may tell only now. */
STAND_IN int close(int file)
{
    FIND_NEXT(close);
    bool was_written = (fcntl(file, F_GETFL) & O_ACCMODE) == O_WRONLY;
    int result = next(file);
    files -= result == 0;
    return was_written && fails(ENOSPC) ? -1 : result;
}

STAND_IN int rename(const char *from, const char *to)
{
    FIND_NEXT(rename);
    return fails(ENOSPC) ? -1 : next(from, to);
}

/* NOLINTEND(readability-inconsistent-declaration-parameter-name) */

/* The dynamic loader loses a block of its own. */
/* NOLINTBEGIN(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp): the sanitizer's name */
STAND_IN const char *__lsan_default_suppressions(void);
STAND_IN const char *__lsan_default_suppressions(void)
{
    return "leak:ld-linux\n";
}
/* NOLINTEND(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp) */
