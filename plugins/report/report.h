/* `lode report` gathers one JSON object, which the scripts in page/ show. */
#ifndef REPORT_REPORT_H
#define REPORT_REPORT_H

#include "layout.h"

#include <jansson.h>
#include <lode/lode.h>

typedef struct report {
    lode_run *run;
    const char *output; /* the page's path, or NULL */
    json_t *page;
    json_t *results; /* belongs to `page` */
    lode_table vertex_labels, edge_labels;

    /* Patterns that differ only in their labels share a drawing. */
    lode_table outlines;
    json_t *drawings; /* by outline; belongs to `page` */
    sketch *scratch;
    lode_draft draft;
    lode_buffer key;
} report;

/* Each takes the value, which is NULL if there was no memory to make it. */
static inline lode_status put(json_t *object, const char *name, json_t *value)
{
    return json_object_set_new(object, name, value) ? LODE_NO_MEMORY : LODE_OK;
}

static inline lode_status push(json_t *list, json_t *value)
{
    return json_array_append_new(list, value) ? LODE_NO_MEMORY : LODE_OK;
}

/* Refuses a file that the page would replace. */
lode_status check_spared(const report *self, const char *path);

/* Reads a JSON file whose `format` is this one, in a version that we know. The caller owns it. */
lode_status read_stored(const report *self, const char *path, const char *format, json_t **stored);

/* Adds a result file with up to `most` of its patterns, and with the record at `record_path` if
 * that is not NULL. The entry belongs to the page. */
lode_status add_result(report *self, const char *path, const char *record_path, size_t most,
                       json_t **entry);

lode_status add_sweep(report *self, const char *folder);

/* The files of page/, which the build embeds. */
extern const unsigned char page_markup[], page_style[], page_script[];

#endif
