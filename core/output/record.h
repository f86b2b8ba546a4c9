#ifndef CORE_RECORD_H
#define CORE_RECORD_H

#include <lode/run.h>

/* A new field needs no new version. A changed one does, with a migration in config/replay.c. */
#define RECORD_FORMAT "lode-run-record"
enum { RECORD_VERSION = 1, RESULT_VERSION = 1 };

/* Sets run->record. */
lode_status record_make(lode_run *run);

#endif
