/* The sweep's folder, which many processes may use at once. Files appear whole, by renaming, and
 * locks end with their holder, so a kill at any moment leaves nothing to clear up by hand. */
#include "sweep.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <fnmatch.h>
#include <lode/sink.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <time.h>
#include <unistd.h>

/* Leaves room for what lies below the folder. */
enum { LONGEST_FOLDER = PATH_MAX - 400 };

static path_text path_in(const char *folder, const char *name)
{
    path_text path;
    snprintf(path.at, sizeof path.at, "%.*s/%.255s", PATH_MAX - 300, folder, name);
    return path;
}

path_text product_path(const sweep *it, const trial *one, product what, const char *name)
{
    static const char *const shelves[] = {"data", "references", "runs"};
    path_text path;
    if (!name)
        name = what == PRODUCT_DATA ? "data" : "result.jsonl";
    snprintf(path.at, sizeof path.at, "%s/%s/%s%s%s", it->folder, shelves[what], one->ids[what].at,
             *name ? "/" : "", name);
    return path;
}

lode_status file_store(lode_run *errors, const char *path, const lode_buffer *text)
{
    lode_sink *sink = NULL;
    LODE_TRY(lode_buffer_status(text));
    LODE_TRY(lode_sink_open(errors, path, &sink));
    lode_status status = lode_sink_close(sink, lode_sink_write(sink, text->at, text->count));
    return status == LODE_DONE ? LODE_OK : status;
}

lode_status json_store(lode_run *errors, const char *path, const json_t *object)
{
    lode_buffer text = {0};
    lode_status status = json_print(object, &text);
    if (status == LODE_OK)
        status = file_store(errors, path, &text);
    free(text.at);
    return status;
}

static bool make_folders(const char *folder)
{
    path_text path = path_in(folder, "");
    for (char *slash = path.at; (slash = strchr(slash + 1, '/'));) {
        *slash = '\0';
        if (mkdir(path.at, 0777) != 0 && errno != EEXIST && access(path.at, F_OK) != 0)
            return false;
        *slash = '/';
    }
    return true;
}

lode_status folder_lock(const sweep *it, lode_run *errors, const char *folder, int *file)
{
    *file = make_folders(folder)
                ? open(path_in(folder, ".lock").at, O_RDWR | O_CREAT | O_CLOEXEC, 0666)
                : -1;
    if (*file < 0)
        return lode_fail(errors, errno == ENOSPC ? LODE_FAILED : LODE_BAD_INPUT,
                         "cannot write in %s: %s; sweep.folder names another folder", folder,
                         strerror(errno));
    /* This kind of lock also keeps threads apart. A file system may have none: then two
     * processes can fail each other's run, but no file is mixed. */
    struct flock whole = {.l_type = F_WRLCK};
    while (fcntl(*file, F_OFD_SETLK, &whole) != 0 && (errno == EAGAIN || errno == EACCES)) {
        if (it && lode_stopping(it->run)) {
            close(*file);
            return LODE_STOPPED;
        }
        nanosleep(&(struct timespec){.tv_nsec = 20000000}, NULL);
    }
    return LODE_OK;
}

/* ---- The manifest ---- */

static bool is_empty(const char *folder)
{
    DIR *listing = opendir(folder);
    if (!listing)
        return errno == ENOENT;
    const struct dirent *entry = NULL;
    while ((entry = readdir(listing)) && entry->d_name[0] == '.') {
    }
    closedir(listing);
    return !entry;
}

lode_status folder_read(sweep *it)
{
    if (strlen(it->folder) > LONGEST_FOLDER)
        return lode_refuse(it->run, "sweep.folder", "the path of the sweep's folder is too long");
    /* The manifest is the first file to appear, so one that is missing after this never was. */
    if (is_empty(it->folder))
        return LODE_OK;
    path_text path = path_in(it->folder, "sweep.json");
    if (access(path.at, F_OK) != 0)
        return lode_refuse(it->run, "sweep.folder",
                           "%s is not a sweep's folder, nor an empty one; choose another with "
                           "sweep.folder",
                           it->folder);
    json_error_t error;
    it->manifest = json_load_file(path.at, 0, &error);
    json_int_t version = json_integer_value(json_object_get(it->manifest, "format_version"));
    if (strcmp(outcome_text(it->manifest, "format"), SWEEP_FORMAT) != 0 || version < 1)
        return lode_fail(it->run, LODE_BAD_INPUT, "%s is not a sweep's manifest%s%s", path.at,
                         it->manifest ? "" : ": ", it->manifest ? "" : error.text);
    if (version > SWEEP_VERSION)
        return lode_fail(it->run, LODE_BAD_INPUT,
                         "%s: the sweep has format version %lld, and this lode reads up to %d; "
                         "upgrade lode",
                         path.at, (long long)version, SWEEP_VERSION);
    return LODE_OK;
}

static json_t *shared_settings(const sweep *it, int *failed)
{
    json_t *shared = json_object();
    const values *first = &it->trials.at[0].values;
    for (size_t v = 0; v < first->count; v++) {
        const setting *given = &first->at[v]->given;
        size_t t = 1;
        while (t < it->trials.count &&
               values_find(&it->trials.at[t].values, given->key) == first->at[v])
            t++;
        if (t == it->trials.count)
            *failed |= json_object_set_new(shared, given->key, text_value(given->value));
    }
    return shared;
}

static json_t *run_entry(const sweep *it, size_t index, int *failed)
{
    const trial *one = &it->trials.at[index];
    json_t *cells = json_object();
    for (size_t i = 0; i < it->varied.count; i++)
        *failed |= json_object_set_new(cells, it->varied.at[i],
                                       text_value(trial_cell(one, it->varied.at[i])));
    json_t *entry =
        json_pack("{sI ss sI so}", "run", (json_int_t)index + 1, "id", one->ids[PRODUCT_RUN].at,
                  "seed", strtoll(trial_cell(one, "run.seed"), NULL, 10), "values", cells);
    if (*one->ids[PRODUCT_REFERENCE].at)
        *failed |=
            json_object_set_new(entry, "reference", json_string(one->ids[PRODUCT_REFERENCE].at));
    if (*one->ids[PRODUCT_DATA].at)
        *failed |= json_object_set_new(entry, "data", json_string(one->ids[PRODUCT_DATA].at));
    return entry;
}

static lode_status write_manifest(const sweep *it)
{
    int failed = 0;
    json_t *varied = json_array();
    json_t *runs = json_array();
    for (size_t i = 0; i < it->varied.count; i++)
        failed |= json_array_append_new(varied, text_value(it->varied.at[i]));
    for (size_t i = 0; i < it->trials.count; i++)
        failed |= json_array_append_new(runs, run_entry(it, i, &failed));
    json_t *manifest =
        json_pack("{ss si so so so so so}", "format", SWEEP_FORMAT, "format_version", SWEEP_VERSION,
                  "name", text_value(it->name), "settings", shared_settings(it, &failed), "varied",
                  varied, "runs", runs, "checksums", files_remembered(it));
    lode_status status =
        json_store(it->run, path_in(it->folder, "sweep.json").at, failed ? NULL : manifest);
    json_decref(manifest);
    return status;
}

lode_status folder_create(sweep *it)
{
    int lock = -1;
    path_text path = path_in(it->folder, "sweep.json");
    if (access(path.at, F_OK) == 0)
        return LODE_OK;
    LODE_TRY(folder_lock(NULL, it->run, it->folder, &lock));
    lode_status status = access(path.at, F_OK) == 0 ? LODE_OK : write_manifest(it);
    close(lock);
    return status;
}

void folder_look(sweep *it)
{
    for (trial *one = it->trials.at; one < it->trials.at + it->trials.count; one++) {
        json_t *stored =
            outcome_is_final(one->outcome, one) ? NULL : outcome_load(it, one, PRODUCT_RUN);
        if (stored) {
            json_decref(one->outcome);
            one->outcome = stored;
        }
    }
}

static lode_status write_tables(sweep *it, lode_buffer *text)
{
    folder_look(it);
    LODE_TRY(write_manifest(it));
    LODE_TRY(table_of_runs(it, true, text));
    LODE_TRY(file_store(it->run, path_in(it->folder, "results.csv").at, text));
    text->count = 0;
    LODE_TRY(table_of_traces(it, text));
    if (text->count)
        return file_store(it->run, path_in(it->folder, "traces.csv").at, text);
    unlink(path_in(it->folder, "traces.csv").at);
    return LODE_OK;
}

lode_status folder_update(sweep *it)
{
    int lock = -1;
    lode_buffer text = {0};
    LODE_TRY(folder_lock(NULL, it->run, it->folder, &lock));
    lode_status status = write_tables(it, &text);
    free(text.at);
    close(lock);
    return status;
}

size_t folder_strays(const sweep *it)
{
    json_t *wanted = json_object();
    for (size_t i = 0; i < it->trials.count; i++)
        json_object_set_new(wanted, it->trials.at[i].ids[PRODUCT_RUN].at, json_null());
    size_t count = 0;
    path_text runs = path_in(it->folder, "runs");
    DIR *listing = opendir(runs.at);
    for (const struct dirent *entry = NULL; listing && (entry = readdir(listing));)
        count += entry->d_name[0] != '.' && !json_object_get(wanted, entry->d_name) &&
                 access(path_in(path_in(runs.at, entry->d_name).at, "result.jsonl").at, F_OK) == 0;
    if (listing)
        closedir(listing);
    json_decref(wanted);
    return count;
}

void folder_clear(const char *folder)
{
    static const char *const names[] = {"outcome.json", "result.jsonl", "result.jsonl.record.json",
                                        "data"};
    for (size_t i = 0; i < sizeof names / sizeof *names; i++)
        unlink(path_in(folder, names[i]).at);
    DIR *listing = opendir(folder);
    for (const struct dirent *entry = NULL; listing && (entry = readdir(listing));)
        if (fnmatch(".*.part", entry->d_name, 0) == 0)
            unlink(path_in(folder, entry->d_name).at);
    if (listing)
        closedir(listing);
}
