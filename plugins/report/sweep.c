/* A sweep's folder: its manifest, its two tables, and each finished run. */
#include "report.h"

#include <stdlib.h>
#include <sys/stat.h>

/* Reading every pattern of a sweep of exact runs would take as long as mining them. */
#define LARGEST_RESULT ((off_t)16 << 20)

static const char *join(lode_buffer *path, const char *folder, const char *name)
{
    path->count = 0;
    lode_buffer_printf(path, "%s/%s", folder, name);
    return lode_buffer_text(path);
}

static bool has_cell(const lode_row *row, const char *text)
{
    for (size_t i = 0; i < row->field.count; i++)
        if (strcmp(row->field.at[i], text) == 0)
            return true;
    return false;
}

/* The first row is the header. A table that a spreadsheet has saved in its own way is refused. */
static lode_status read_rows(lode_source *source, lode_row *row, json_t *rows)
{
    lode_status status = LODE_OK;
    while ((status = lode_source_row(source, row)) == LODE_OK) {
        size_t columns = json_array_size(json_array_get(rows, 0));
        if (!columns && !(has_cell(row, "run") && has_cell(row, "id")))
            break;
        if (columns && row->field.count != columns)
            return lode_source_fail(source, "this row has %zu cells, and the header has %zu",
                                    row->field.count, columns);
        json_t *cells = json_array();
        LODE_TRY(push(rows, cells));
        for (size_t i = 0; i < row->field.count; i++) {
            const char *cell = row->field.at[i];
            bool guarded = cell[0] == '\'' && cell[1] && strchr("=+-@\t\r", cell[1]);
            LODE_TRY(push(cells, json_string(cell + guarded)));
        }
    }
    if (status != LODE_OK && status != LODE_DONE)
        return status;
    return json_array_size(rows)
               ? LODE_OK
               : lode_source_fail(source, "the header is not that of a sweep's table; `lode sweep "
                                          "FILE.ini --table` writes it anew");
}

static lode_status put_table(report *self, const char *name, const char *path)
{
    json_t *rows = json_array();
    lode_source *source = NULL;
    LODE_TRY(put(self->page, name, rows));
    LODE_TRY(check_spared(self, path));
    LODE_TRY(lode_source_open(self->run, path, &source));
    lode_row row = {.separator = ','};
    lode_status status = read_rows(source, &row, rows);
    lode_row_free(&row);
    lode_source_close(source);
    return status;
}

static lode_status add_run(report *self, const char *folder, const char *id, size_t most,
                           lode_buffer paths[2])
{
    struct stat info;
    paths[0].count = paths[1].count = 0;
    lode_buffer_printf(&paths[0], "%s/runs/%s/result.jsonl", folder, id);
    lode_buffer_printf(&paths[1], "%s.record.json", lode_buffer_text(&paths[0]));
    const char *record = lode_buffer_text(&paths[1]);
    if (paths[0].failed || paths[1].failed)
        return LODE_NO_MEMORY;
    if (stat(record, &info) != 0)
        return LODE_OK;
    bool readable = stat(paths[0].at, &info) == 0 && info.st_size <= LARGEST_RESULT;
    json_t *entry = NULL;
    LODE_TRY(add_result(self, paths[0].at, record, readable ? most : 0, &entry));
    /* traces.csv has it. */
    json_object_del(json_object_get(entry, "record"), "trace");
    return put(entry, "id", json_string(id));
}

static lode_status gather(report *self, const char *folder, lode_buffer paths[2])
{
    struct stat info;
    json_t *manifest = NULL;
    LODE_TRY(read_stored(self, join(paths, folder, "sweep.json"), "lode-sweep", &manifest));
    LODE_TRY(put(self->page, "sweep", manifest));
    if (stat(join(paths, folder, "results.csv"), &info) != 0)
        return lode_fail(self->run, LODE_BAD_INPUT,
                         "%s has no results.csv yet; `lode sweep FILE.ini --table` writes it",
                         folder);
    LODE_TRY(put_table(self, "runs", paths->at));
    if (stat(join(paths, folder, "traces.csv"), &info) == 0)
        LODE_TRY(put_table(self, "traces", paths->at));
    const json_t *runs = json_object_get(manifest, "runs");
    size_t most = lode_int(self->run, "report.max_patterns");
    for (size_t i = 0; i < json_array_size(runs); i++) {
        const char *id = json_string_value(json_object_get(json_array_get(runs, i), "id"));
        if (!id || strchr(id, '/'))
            return lode_fail(self->run, LODE_BAD_INPUT, "%s/sweep.json: run %zu has no valid id",
                             folder, i + 1);
        LODE_TRY(add_run(self, folder, id, most / json_array_size(runs), paths));
    }
    return json_object_del(manifest, "runs")
               ? lode_fail(self->run, LODE_BAD_INPUT, "%s/sweep.json lists no runs", folder)
               : LODE_OK;
}

lode_status add_sweep(report *self, const char *folder)
{
    lode_buffer paths[2] = {{0}};
    lode_status status = gather(self, folder, paths);
    free(paths[0].at);
    free(paths[1].at);
    return status;
}
