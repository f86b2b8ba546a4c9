/* File formats: readers of input, and writers of results. */
#ifndef LODE_FORMAT_H
#define LODE_FORMAT_H

#include <lode/plugin.h>
#include <lode/text.h>

/* Each call appends text to `out`. The core checks `out` for failure and writes it. */
typedef struct lode_writer {
    lode_component base;

    const char *extensions; /* without the dot, separated by spaces */
    /* `index` counts results from 0. */
    lode_status (*write)(void *local, const lode_state *result, uint64_t index, lode_buffer *out);
    /* Optional; before the first result and after the last. */
    lode_status (*begin)(void *self, lode_buffer *out);
    lode_status (*end)(void *self, lode_buffer *out);
} lode_writer;

typedef struct lode_reader {
    lode_component base;

    const char *extensions;
} lode_reader;

/* Where the data came from. */
typedef struct lode_origin {
    const char *format; /* the reader's name */
    uint64_t bytes;
    char checksum[72]; /* "method:hex digits", of the input's bytes */
} lode_origin;

/* Reads `path` under the run's [input] settings. The caller owns the data. */
LODE_API lode_status lode_read_data(lode_run *run, const char *path, lode_data **data,
                                    lode_origin *origin);

LODE_API const lode_origin *lode_run_origin(const lode_run *run);

/* The word for `support_is`, and for `measure`. */
LODE_API const char *lode_certainty_name(lode_certainty certainty);
LODE_API const char *lode_measure_name(lode_measure measure);

#endif
