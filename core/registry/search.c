/* Where plugins are looked for: run.plugins, LODE_PLUGIN_PATH, then beside the library. */
#include "../engine/run.h"

#include <dirent.h>
#include <dlfcn.h>
#include <errno.h>
#include <limits.h>
#include <stdlib.h>

static int is_library(const struct dirent *entry)
{
    size_t length = strlen(entry->d_name);
    return entry->d_name[0] != '.' && length > 3 && strcmp(entry->d_name + length - 3, ".so") == 0;
}

static int by_name(const struct dirent **a, const struct dirent **b)
{
    return strcmp((*a)->d_name, (*b)->d_name);
}

static lode_status add_file(registry *all, lode_buffer *path)
{
    LODE_TRY(LODE_RESERVE(all->files, all->files.count + 1));
    const char *text = lode_buffer_text(path);
    char *copy = path->failed ? NULL : strdup(text);
    if (!copy)
        return LODE_NO_MEMORY;
    all->files.at[all->files.count++] = copy;
    return LODE_OK;
}

/* The folder is `length` bytes of `base`, then `below`. One that does not exist is empty. */
static lode_status list_folder(lode_run *run, const char *base, size_t length, const char *below)
{
    lode_buffer path = {0};
    lode_buffer_printf(&path, "%.*s%s/", (int)length, base, below);
    size_t folder_length = path.count;
    struct dirent **entries = NULL;
    int count = scandir(lode_buffer_text(&path), &entries, is_library, by_name);
    lode_status status = count < 0 && errno == ENOMEM ? LODE_NO_MEMORY : lode_buffer_status(&path);
    for (int i = 0; i < count; i++) {
        path.count = folder_length;
        lode_buffer_puts(&path, entries[i]->d_name);
        if (status == LODE_OK)
            status = add_file(&run->registry, &path);
        free(entries[i]);
    }
    free(entries);
    free(path.at);
    return status;
}

static lode_status list_beside_library(lode_run *run, bool extras)
{
    static const char build_tree[] = "/core/.libs";
    Dl_info self;
    char library[PATH_MAX];
    if (!dladdr(build_tree, &self) || !realpath(self.dli_fname, library))
        return lode_fail(run, LODE_FAILED, "cannot tell where liblode is, to find its plugins");
    size_t length = (size_t)(strrchr(library, '/') - library);
    size_t tail = strlen(build_tree);
    if (length >= tail && strncmp(library + length - tail, build_tree, tail) == 0)
        return list_folder(run, library, length - tail,
                           extras ? "/plugins/extra/.libs" : "/plugins/.libs");
    return list_folder(run, library, length, extras ? "/lode/extra" : "/lode");
}

/* Steps through a list separated by colons. Empty items, which elsewhere mean the current
 * directory, are passed over. */
static bool next_item(const char **rest, const char **item, size_t *length)
{
    if (!*rest)
        return false;
    *item = *rest + strspn(*rest, ":");
    *length = strcspn(*item, ":");
    *rest = *item + *length;
    return *length > 0;
}

static lode_status list_search_path(lode_run *run, bool extras)
{
    const char *rest = getenv("LODE_PLUGIN_PATH");
    const char *folder = NULL;
    for (size_t length = 0; next_item(&rest, &folder, &length);)
        LODE_TRY(list_folder(run, folder, length, extras ? "/extra" : ""));
    return LODE_OK;
}

static lode_status open_files(lode_run *run, size_t end)
{
    registry *all = &run->registry;
    while (all->opened < end)
        LODE_TRY(registry_open(run, all->files.at[all->opened++]));
    return LODE_OK;
}

/* Only if nothing but the core is loaded, and all files are ours: somebody else's plugin may read
 * any key of ours, or clash with any name. */
static bool may_wait(const registry *all)
{
    bool may = all->on_demand && all->plugins.count == 1;
    for (size_t i = 0; may && i < all->files.count; i++)
        may = is_among(OWN_PLUGINS, strrchr(all->files.at[i], '/') + 1);
    return may;
}

static lode_status search(lode_run *run, bool extras)
{
    registry *all = &run->registry;
    LODE_TRY(list_search_path(run, extras));
    LODE_TRY(open_files(run, all->files.count));
    LODE_TRY(list_beside_library(run, extras));
    return !extras && may_wait(all) ? LODE_OK : open_files(run, all->files.count);
}

lode_status registry_load(lode_run *run)
{
    const char *rest = lode_text(run, "run.plugins");
    const char *item = NULL;
    for (size_t length = 0; next_item(&rest, &item, &length);) {
        char *path = strndup(item, length);
        lode_status status = path ? registry_open(run, path) : LODE_NO_MEMORY;
        free(path);
        LODE_TRY(status);
    }
    registry *all = &run->registry;
    if (!all->searched)
        all->status = search(run, false);
    all->searched = true;
    return all->status;
}

bool registry_load_more(lode_run *run)
{
    registry *all = &run->registry;
    if (!all->searched)
        return registry_load(run) == LODE_OK;
    if (all->status != LODE_OK || all->searched_extras)
        return false;
    if (all->opened < all->files.count) {
        all->status = open_files(run, all->opened + 1);
    } else {
        all->searched_extras = true;
        all->status = search(run, true);
    }
    return all->status == LODE_OK;
}

lode_status registry_load_all(lode_run *run)
{
    LODE_TRY(registry_load(run));
    while (registry_load_more(run)) {
    }
    return run->registry.status;
}
