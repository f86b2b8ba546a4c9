/* Running experiments from C. It includes the headers that a plugin usually needs, too. */
#ifndef LODE_LODE_H
#define LODE_LODE_H

#include <lode/format.h>
#include <lode/match.h>
#include <lode/work.h>

LODE_API const char *lode_version(void);

/* Only the library makes one, and it grows at the end. */
typedef struct lode_pace {
    const char *phase;
    double seconds, seconds_left; /* the latter below 0 if unknown */
    uint64_t steps, results;
} lode_pace;

/* How the library reaches the user. Each is optional, and called by one thread at a time. */
typedef struct lode_host {
    void *context;
    void (*note)(void *context, const char *text);
    void (*progress)(void *context, const lode_pace *pace); /* NULL `pace` at the end */
    /* Takes the results in place of a writer. LODE_DONE ends the run. */
    lode_status (*result)(void *context, const lode_run *run, const lode_state *result);
    const void *reserved[4];
} lode_host;

/* Optional, at the start of a program, before it has threads. It sets up the process's malloc so
 * that short runs take fewer page faults. */
LODE_API void lode_tune_malloc(void);

/* `host` may be NULL. Gives NULL without memory. */
LODE_API lode_run *lode_run_new(const lode_host *host);
LODE_API void lode_run_free(lode_run *run);
LODE_API const lode_host *lode_run_host(const lode_run *run);

/* Settings are collected first, later ones winning, and checked together afterwards. */
LODE_API lode_status lode_set(lode_run *run, const char *key, const char *value);
/* A value that holds unless the user gives one. */
LODE_API lode_status lode_set_default(lode_run *run, const char *key, const char *value);
/* "section.key=value", or the path of an INI file or a run record. */
LODE_API lode_status lode_configure(lode_run *run, const char *argument);
/* Whether a command-line word has the form "section.key=value". */
LODE_API bool lode_is_setting(const char *argument);

/* For a command's words: applies the settings and the files *.ini, refuses options, and puts the
 * rest in `others`, up to `most` of them. `count` is how many there were. Of a file that describes
 * a run, the keys that name that run's output are left out. */
LODE_API lode_status lode_take_arguments(lode_run *run, int argc, char **argv, const char **others,
                                         size_t most, size_t *count);

/* Registers a program's own components, as `&lode_plugin_descriptor` after LODE_PLUGIN(). Call it
 * before the calls below. The plugin must outlive the run. */
LODE_API lode_status lode_add_plugin(lode_run *run, const lode_plugin *plugin);

/* Loads plugins, applies the preset and validates every setting. Implied by the calls below. */
LODE_API lode_status lode_check_settings(lode_run *run);

/* Reads input.path for lode_run_data(). Implied by lode_execute(). */
LODE_API lode_status lode_load_input(lode_run *run);

/* Uses this data in place of input.path. It must outlive the run; `origin` may be NULL. */
LODE_API void lode_use_data(lode_run *run, const lode_data *data, const lode_origin *origin);

/* Mines and writes the results and the record; once for each run. Gives LODE_STOPPED if it was
 * interrupted, or if a limit cut an enumeration short. */
LODE_API lode_status lode_execute(lode_run *run);

/* Ends the run early, keeping what it has found. Safe in a signal handler. */
LODE_API void lode_interrupt(lode_run *run);
LODE_API bool lode_interrupted(const lode_run *run);

/* The message for a status that a call on this run gave. */
LODE_API const char *lode_error_message(const lode_run *run, lode_status status);

/* The record of an executed run as JSON text, which belongs to the run; else NULL. */
LODE_API const char *lode_run_record(const lode_run *run);

#endif
