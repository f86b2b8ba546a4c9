/* Writing the small files of this plugin. */
#ifndef SEUS_FILES_H
#define SEUS_FILES_H

#include <jansson.h>
#include <lode/run.h>

/* Appends an item to an array, and takes both. Gives NULL after any failure. */
json_t *json_with(json_t *array, json_t *item);

/* Appends the value as one line. NULL stands for a value that could not be made. */
lode_status json_print(const json_t *value, lode_buffer *text);

/* Writes a whole file, or with `path` NULL to standard output, but never over the input. */
lode_status write_file(lode_run *run, const char *path, const lode_buffer *text);

#endif
