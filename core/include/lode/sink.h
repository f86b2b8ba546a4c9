/* A file that appears whole or not at all: written under another name, then renamed. */
#ifndef LODE_SINK_H
#define LODE_SINK_H

#include <lode/run.h>

typedef struct lode_sink lode_sink;

/* `path` NULL or "-" is standard output. A pipe or device is written in place. */
LODE_API lode_status lode_sink_open(lode_run *run, const char *path, lode_sink **sink);

/* Whether writing to one path would replace the file at the other. Either may be NULL. */
LODE_API bool lode_is_same_file(const char *a, const char *b);

/* Unbuffered, so write large blocks. Gives LODE_DONE once a pipe's reader has gone. */
LODE_API lode_status lode_sink_write(lode_sink *sink, const void *bytes, size_t size);

LODE_API bool lode_sink_is_terminal(const lode_sink *sink);

/* Frees the sink, which may be NULL. The file takes its name only if `status` is LODE_OK or
 * LODE_DONE. Returns `status`, or the error that closing met. */
LODE_API lode_status lode_sink_close(lode_sink *sink, lode_status status);

#endif
