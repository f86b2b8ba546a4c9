/* Reads a folder: one format that spreads over it, or a database with a graph in each file. */
#include "../output/guard.h"
#include "../text/source.h"
#include "reading.h"

#include <dirent.h>
#include <errno.h>
#include <stdlib.h>
#include <strings.h>
#include <sys/stat.h>

typedef struct listing {
    const char *folder;
    struct dirent **entries;
    size_t count;
    lode_buffer path, id, skipped;
    size_t skipped_count;
} listing;

static int is_visible(const struct dirent *entry)
{
    return entry->d_name[0] != '.';
}

static const char *path_of(listing *files, const char *name)
{
    bool slash = files->folder[strlen(files->folder) - 1] == '/';
    files->path.count = 0;
    lode_buffer_printf(&files->path, "%s%s%s", files->folder, slash ? "" : "/", name);
    return lode_buffer_text(&files->path);
}

/* The readers that may serve: the one that was named, else all in turn. */
static const lode_reader *candidate(const reading_state *state, size_t index)
{
    lode_run *run = state->shown.run;
    if (state->format)
        return index ? NULL : (const lode_reader *)lode_find(run, LODE_READER, state->format);
    return (const lode_reader *)lode_component_at(run, LODE_READER, index);
}

static bool is_member(const reading_state *state, const char *name, const char *path)
{
    struct stat status;
    if (strncasecmp(name, "README", 6) == 0 || strncasecmp(name, "LICEN", 5) == 0 ||
        (stat(path, &status) == 0 && !S_ISREG(status.st_mode)))
        return false;
    const lode_reader *reader = NULL;
    for (size_t i = 0; (reader = candidate(state, i)); i++)
        if (has_extension(reader, name))
            return true;
    return false;
}

static lode_status read_marked(reading_state *state, listing *files, const lode_reader *reader)
{
    const char *mark = NULL;
    for (size_t i = 0; reader->marks_folder && i < files->count; i++) {
        const char *name = files->entries[i]->d_name;
        if (!reader->marks_folder(name))
            continue;
        if (mark)
            return lode_fail(state->shown.run, LODE_BAD_INPUT,
                             "%s: %s and %s belong to two data sets; give each its own folder",
                             files->folder, mark, name);
        mark = name;
    }
    if (!mark)
        return LODE_OK;
    LODE_TRY(use_reader(state, reader));
    state->shown.path = path_of(files, mark);
    LODE_TRY(lode_buffer_status(&files->path));
    LODE_TRY(reader->read_folder(state->self, &state->shown));
    return LODE_DONE;
}

static lode_status read_member(reading_state *state, listing *files, const char *name)
{
    const char *path = path_of(files, name);
    LODE_TRY(lode_buffer_status(&files->path));
    if (!is_member(state, name, path)) {
        if (files->skipped_count++ < 3) {
            lode_buffer_puts(&files->skipped, files->skipped.count ? ", " : "");
            lode_buffer_visible(&files->skipped, name);
        }
        return LODE_OK;
    }
    if (!is_utf8(name))
        return lode_fail(state->shown.run, LODE_BAD_INPUT,
                         "%s: the name is not UTF-8, so it cannot be a graph's id; rename the file",
                         path);
    files->id.count = 0;
    lode_buffer_printf(&files->id, "%.*s", (int)extension_of(name).stem_end, name);
    state->shown.graph_id = lode_buffer_text(&files->id);
    LODE_TRY(lode_buffer_status(&files->id));
    return read_file(state, path);
}

static lode_status read_listing(reading_state *state, listing *files)
{
    const lode_reader *reader = NULL;
    if (state->format)
        LODE_TRY(named_reader(state, &reader));
    for (size_t i = 0; (reader = candidate(state, i)); i++)
        LODE_TRY(read_marked(state, files, reader));
    LODE_TRY(guard_reading(state->shown.run, files->folder));
    for (size_t i = 0; i < files->count; i++)
        LODE_TRY(read_member(state, files, files->entries[i]->d_name));
    const char *skipped = lode_buffer_text(&files->skipped);
    const char *more = files->skipped_count > 3 ? ", ..." : "";
    if (files->skipped_count == files->count)
        return lode_fail(state->shown.run, LODE_BAD_INPUT,
                         "%s: no file in this folder has the extension of %s%s%s%s", files->folder,
                         state->format ? state->format : "a known format",
                         files->count ? "; it holds " : "", skipped, more);
    if (files->skipped_count)
        lode_note(state->shown.run, "%s: %zu of %zu entries are not graph files: %s%s",
                  files->folder, files->skipped_count, files->count, skipped, more);
    return LODE_OK;
}

lode_status read_folder(reading_state *state, const char *folder)
{
    listing files = {.folder = folder};
    int count = scandir(folder, &files.entries, is_visible, versionsort);
    if (count < 0 && errno == ENOMEM)
        return LODE_NO_MEMORY;
    if (count < 0)
        return lode_fail(state->shown.run, LODE_BAD_INPUT, "%s: %s", folder, strerror(errno));
    files.count = (size_t)count;
    lode_status status = read_listing(state, &files);
    state->shown.graph_id = NULL;
    state->shown.path = folder;
    for (size_t i = 0; i < files.count; i++)
        free(files.entries[i]);
    free(files.entries);
    free(files.path.at);
    free(files.id.at);
    free(files.skipped.at);
    return status == LODE_DONE ? LODE_OK : status;
}
