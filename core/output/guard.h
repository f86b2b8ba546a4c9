/* Keeps a run from writing over what it reads. Whichever of the two comes second is refused. */
#ifndef CORE_OUTPUT_GUARD_H
#define CORE_OUTPUT_GUARD_H

#include <lode/run.h>

typedef LODE_ARRAY(char *) path_list;

typedef struct guard {
    path_list read, written;
} guard;

/* A folder stands for all that is in it, or that would be. */
lode_status guard_reading(lode_run *run, const char *path);

lode_status guard_writing(lode_run *run, const char *path);
/* The file that guard_writing() was given is closed. */
void guard_written(lode_run *run, const char *path);

void guard_free(guard *it);

#endif
