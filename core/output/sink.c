#include "../engine/run.h"
#include "results.h"

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <stdio.h>
#include <stdlib.h>
#include <strings.h>
#include <sys/stat.h>
#include <unistd.h>

struct lode_sink {
    lode_run *run;
    int file;
    bool is_guarded;
    char *path;            /* NULL for standard output */
    lode_buffer temporary; /* empty when writing in place */
};

static lode_status fail(const lode_sink *sink, lode_status status, const char *advice)
{
    return lode_fail(sink->run, status, "cannot write %s: %s%s",
                     sink->path ? sink->path : "to standard output", strerror(errno), advice);
}

static lode_status fail_midway(const lode_sink *sink)
{
    return fail(sink, LODE_FAILED,
                sink->temporary.count ? "; an earlier file of that name is unchanged" : "");
}

/* In the same folder, so that renaming is atomic. */
static int create_temporary(lode_sink *sink)
{
    const char *slash = strrchr(sink->path, '/');
    int folder = slash ? (int)(slash - sink->path) + 1 : 0;
    for (unsigned attempt = 0;; attempt++) {
        sink->temporary.count = 0;
        lode_buffer_printf(&sink->temporary, "%.*s.%.200s.%ld-%u.part", folder, sink->path,
                           sink->path + folder, (long)getpid(), attempt);
        const char *name = lode_buffer_text(&sink->temporary);
        int file = open(name, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
        if (file < 0)
            sink->temporary.count = 0;
        if (file >= 0 || errno != EEXIST)
            return file;
    }
}

static lode_status open_file(lode_sink *sink, const char *path)
{
    const char *dot = strrchr(path, '.');
    if (dot && strcasecmp(dot, ".gz") == 0)
        return lode_fail(sink->run, LODE_BAD_INPUT,
                         "%s: lode does not compress; pipe its output through gzip", path);
    struct stat info;
    bool exists = stat(path, &info) == 0;
    /* /dev/stdout may stand for a regular file that the shell has open. */
    bool in_place = (exists && !S_ISREG(info.st_mode)) || strncmp(path, "/dev/std", 8) == 0 ||
                    strncmp(path, "/dev/fd/", 8) == 0;
    /* Through a symbolic link, it is the target that is replaced. */
    sink->path = exists && !in_place ? realpath(path, NULL) : strdup(path);
    if (!sink->path)
        return LODE_NO_MEMORY;
    if (!in_place)
        LODE_TRY(guard_writing(sink->run, sink->path));
    sink->is_guarded = !in_place;
    if (in_place)
        sink->file = open(path, O_WRONLY | O_APPEND | O_CLOEXEC);
    else if (!exists || access(path, W_OK) == 0)
        sink->file = create_temporary(sink);
    LODE_TRY(lode_buffer_status(&sink->temporary));
    if (sink->file < 0)
        return fail(sink, errno == ENOSPC ? LODE_FAILED : LODE_BAD_INPUT,
                    "; name a file in a folder that exists and can be written");
    if (exists && !in_place)
        (void)fchmod(sink->file, info.st_mode & 0777);
    return LODE_OK;
}

lode_status lode_sink_open(lode_run *run, const char *path, lode_sink **sink)
{
    *sink = calloc(1, sizeof **sink);
    if (!*sink)
        return LODE_NO_MEMORY;
    bool is_named = lode_leads(run) && path && strcmp(path, "-") != 0;
    (*sink)->run = run;
    (*sink)->file = is_named ? -1 : STDOUT_FILENO;
    lode_status status = is_named ? open_file(*sink, path) : LODE_OK;
    if (status != LODE_OK) {
        lode_sink_close(*sink, status);
        *sink = NULL;
    }
    return status;
}

lode_status lode_sink_write(lode_sink *sink, const void *bytes, size_t size)
{
    for (const char *at = bytes; size && lode_leads(sink->run);) {
        ssize_t written = write(sink->file, at, size);
        if (written >= 0) {
            at += written;
            size -= (size_t)written;
        } else if (errno == EPIPE) {
            return LODE_DONE;
        } else if (errno == EAGAIN) {
            poll(&(struct pollfd){.fd = sink->file, .events = POLLOUT}, 1, -1);
        } else if (errno != EINTR) {
            return fail_midway(sink);
        }
    }
    return LODE_OK;
}

int sink_file(const lode_sink *sink)
{
    return sink->file;
}

bool lode_sink_is_terminal(const lode_sink *sink)
{
    /* A launcher gives each process a terminal, wherever its own output goes. */
    return !sink->run->is_launched && isatty(sink->file);
}

/* A network's disk may say only now that it is full. */
static lode_status seal(lode_sink *sink, lode_status status)
{
    if (!sink || !sink->path || sink->file < 0)
        return status;
    if (close(sink->file) != 0 && !lode_is_error(status))
        status = fail_midway(sink);
    sink->file = -1;
    return status;
}

lode_status sink_close_with_record(lode_sink *sink, lode_sink *record, lode_status status)
{
    status = seal(record, seal(sink, status));
    status = lode_sink_close(sink, status);
    if (record && record->temporary.count && !lode_is_error(status)) {
        if (rename(record->temporary.at, record->path) == 0) {
            record->temporary.count = 0;
        } else {
            status = fail(record, LODE_FAILED, "; the results are written, and have no record");
            unlink(record->path);
        }
    }
    return lode_sink_close(record, status);
}

lode_status lode_sink_close(lode_sink *sink, lode_status status)
{
    if (!sink)
        return status;
    status = seal(sink, status);
    if (sink->path && sink->temporary.count) {
        if (status <= LODE_DONE && rename(sink->temporary.at, sink->path) != 0)
            status = fail_midway(sink);
        if (status > LODE_DONE)
            unlink(sink->temporary.at);
    }
    if (sink->is_guarded)
        guard_written(sink->run, sink->path);
    free(sink->temporary.at);
    free(sink->path);
    free(sink);
    return status;
}
