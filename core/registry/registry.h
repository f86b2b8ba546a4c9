/* The plugins that are loaded, and their components by kind and name. */
#ifndef CORE_REGISTRY_H
#define CORE_REGISTRY_H

#include <lode/lode.h>

typedef struct loaded_plugin {
    void *handle;
    const lode_plugin *descriptor;
    char *path;
} loaded_plugin;

typedef struct registered {
    lode_component *vtable; /* a copy at today's size */
    size_t plugin;
} registered;

typedef struct registry {
    LODE_ARRAY(loaded_plugin) plugins;
    LODE_ARRAY(registered) components;
    LODE_ARRAY(char *) files; /* that the searches have found */
    size_t opened;            /* of these */
    bool searched, searched_extras;
    bool on_demand;     /* lode's own plugins may wait until a name is missed */
    lode_status status; /* of the searches, which lookups cannot return */
    char checksum[24];  /* of the files in run.plugins, or "" */
} registry;

/* Loads run.plugins, and the plugins in the folders of the search path. */
lode_status registry_load(lode_run *run);

/* Loads what comes next: those, or one that was left waiting, or all in extra/ below the folders.
 * Gives false once nothing is left, or `status` has an error. */
bool registry_load_more(lode_run *run);
lode_status registry_load_all(lode_run *run);

/* Loads one file, unless it is loaded already. */
lode_status registry_open(lode_run *run, const char *path);

/* Registers the core's own components. */
lode_status registry_add_core(lode_run *run);

/* The component that `key` names, NULL if the key is not set, or an error that lists the names. */
lode_status registry_choose(lode_run *run, lode_kind kind, const char *key,
                            const lode_component **found);

/* Fills in `checksum`, and notes if a repeated record has another. */
void registry_take_checksum(lode_run *run);

const loaded_plugin *registry_owner(const lode_run *run, const lode_component *component);
void registry_free(registry *all);

#endif
