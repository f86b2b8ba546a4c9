/* The one reader for text as people save it: gzip, byte-order marks, UTF-16, any line ends. */
#ifndef LODE_TEXT_H
#define LODE_TEXT_H

#include <lode/run.h>

typedef struct lode_source lode_source;

/* `path` "-" is standard input. Errors go to the run and name the file. */
LODE_API lode_status lode_source_open(lode_run *run, const char *path, lode_source **source);
LODE_API void lode_source_close(lode_source *source);

/* The next line as valid UTF-8, NUL-terminated and without its line end; LODE_DONE after the last.
 * The caller may change it, until the next call. */
LODE_API lode_status lode_source_line(lode_source *source, char **line, size_t *length);

/* Of the line last given, from 1. */
LODE_API uint64_t lode_source_line_number(const lode_source *source);

/* lode_fail() with LODE_BAD_INPUT, after "FILE:LINE: ". */
LODE_API lode_status lode_source_fail(lode_source *source, const char *format, ...)
    LODE_PRINTF(2, 3);

#endif
