#ifndef CORE_RECORD_H
#define CORE_RECORD_H

#include <jansson.h>
#include <lode/run.h>

/* A new field needs no new version. A changed one does, with a migration in config/replay.c. */
#define RECORD_FORMAT "lode-run-record"
enum { RECORD_VERSION = 1, RESULT_VERSION = 1 };

/* Sets run->record. */
lode_status record_make(lode_run *run);

/* A JSON string of any text: paths need not be UTF-8, and JSON must be. */
json_t *text_value(const char *text);

json_t *notes_array(const lode_run *run, int *failed);

/* Appends the value as lode stores JSON. NULL stands for one that there was no memory for. */
lode_status json_print(const json_t *value, lode_buffer *out);

#endif
