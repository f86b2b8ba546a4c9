/* The tidy tables. A row is a JSON object, and the columns are the fields of all rows. */
#include "../text/cell.h"
#include "sweep.h"

#include <stdio.h>
#include <stdlib.h>

typedef struct table {
    json_t *rows;
    json_t *columns; /* as the keys of an object, which keeps their order */
    int failed;
} table;

const char *trial_cell(const trial *one, const char *key)
{
    const value *found = values_find(&one->values, key);
    return found ? found->plain : "";
}

/* Takes over the cell. */
static void put(table *all, size_t row, const char *prefix, const char *name, json_t *cell)
{
    char column[256];
    snprintf(column, sizeof column, "%s%s", prefix, name);
    all->failed |= json_object_set_new_nocheck(all->columns, column, json_null());
    all->failed |= json_object_set_new_nocheck(json_array_get(all->rows, row), column, cell);
}

/* A field that the row has already is left as it is. */
static void put_fields(table *all, size_t row, const char *prefix, json_t *object)
{
    for (void *at = json_object_iter(object); at; at = json_object_iter_next(object, at))
        if (*prefix || !json_object_get(json_array_get(all->rows, row), json_object_iter_key(at)))
            put(all, row, prefix, json_object_iter_key(at),
                json_incref(json_object_iter_value(at)));
}

static size_t begin_row(table *all, const sweep *it, size_t index)
{
    const trial *one = &it->trials.at[index];
    size_t row = json_array_size(all->rows);
    all->failed |= json_array_append_new(all->rows, json_object());
    put(all, row, "", "run", json_integer((json_int_t)index + 1));
    put(all, row, "", "id", json_string(one->ids[PRODUCT_RUN].at));
    for (size_t i = 0; i < it->varied.count; i++)
        put(all, row, "", it->varied.at[i], text_value(trial_cell(one, it->varied.at[i])));
    put(all, row, "", "seed", json_string(trial_cell(one, "run.seed")));
    return row;
}

static void print_cell(const json_t *cell, lode_buffer *out)
{
    if (json_is_string(cell))
        cell_add_text(out, json_string_value(cell));
    else if (json_is_integer(cell))
        lode_buffer_printf(out, "%lld", (long long)json_integer_value(cell));
    else if (json_is_real(cell))
        lode_buffer_printf(out, "%.9g", json_real_value(cell));
}

/* With a NULL row, the header. */
static void print_row(const table *all, const json_t *row, lode_buffer *out)
{
    for (void *at = json_object_iter(all->columns); at;) {
        const char *column = json_object_iter_key(at);
        if (row)
            print_cell(json_object_get(row, column), out);
        else
            cell_add_text(out, column);
        at = json_object_iter_next(all->columns, at);
        lode_buffer_puts(out, at ? "," : "\n");
    }
}

/* Without the mark, Excel reads UTF-8 in the system's code page. */
static void mark_unless_ascii(lode_buffer *out)
{
    static const char mark[3] = "\xef\xbb\xbf";
    size_t i = 0;
    while (i < out->count && !(out->at[i] & 0x80))
        i++;
    if (i == out->count || !lode_buffer_room(out, sizeof mark))
        return;
    memmove(out->at + sizeof mark, out->at, out->count);
    memcpy(out->at, mark, sizeof mark);
    out->count += sizeof mark;
}

static lode_status print_and_free(table *all, bool is_stored, lode_buffer *out)
{
    if (json_array_size(all->rows))
        print_row(all, NULL, out);
    for (size_t i = 0; i < json_array_size(all->rows); i++)
        print_row(all, json_array_get(all->rows, i), out);
    if (is_stored)
        mark_unless_ascii(out);
    json_decref(all->rows);
    json_decref(all->columns);
    return all->failed ? LODE_NO_MEMORY : lode_buffer_status(out);
}

static json_t *from_record(const trial *one, const char *field)
{
    return json_object_get(json_object_get(one->outcome, "record"), field);
}

static json_t *kept_or_null(json_t *cell)
{
    return cell ? json_incref(cell) : json_null();
}

static json_t *comparison_of(const trial *one)
{
    if (!*one->comparison.at)
        return from_record(one, "comparison");
    return json_object_get(one->outcome, "comparison");
}

const char *trial_complaint(const trial *one)
{
    return outcome_text(one->outcome, "message");
}

void trial_notes(const trial *one, lode_buffer *out)
{
    bool is_compared = *one->comparison.at && comparison_of(one);
    const json_t *lists[] = {from_record(one, "notes"),
                             is_compared ? json_object_get(one->outcome, "notes") : NULL};
    for (size_t list = 0; list < 2; list++)
        for (size_t i = 0; i < json_array_size(lists[list]); i++)
            if (json_is_string(json_array_get(lists[list], i)))
                lode_buffer_printf(out, "%s%s", out->count ? ". " : "",
                                   json_string_value(json_array_get(lists[list], i)));
}

static void put_words(table *all, size_t row, const trial *one)
{
    lode_buffer notes = {0};
    trial_notes(one, &notes);
    put(all, row, "", "notes", text_value(lode_buffer_text(&notes)));
    put(all, row, "", "message", text_value(trial_complaint(one)));
    all->failed |= notes.failed;
    free(notes.at);
}

static void put_reference(table *all, size_t row, const trial *one)
{
    const value *named = values_find(&one->values, "compare.reference");
    const char *name = named ? named->plain : one->ids[PRODUCT_REFERENCE].at;
    if (*name)
        put(all, row, "", "reference", text_value(name));
}

static void put_figures(table *all, const sweep *it)
{
    static const char *const fields[] = {"patterns", "steps",       "accepted",
                                         "seconds",  "cpu_seconds", "peak_memory",
                                         "threads",  "min_support", "stop_reason"};
    const trial *trials = it->trials.at;
    for (size_t row = 0; row < it->trials.count; row++) {
        for (size_t i = 0; i < sizeof fields / sizeof *fields; i++)
            put(all, row, "", fields[i], kept_or_null(from_record(&trials[row], fields[i])));
        put(all, row, "", "lode_version",
            kept_or_null(json_object_get(from_record(&trials[row], "versions"), "lode")));
    }
    for (size_t row = 0; row < it->trials.count; row++)
        put_fields(all, row, "phase.", from_record(&trials[row], "phases"));
    for (size_t row = 0; row < it->trials.count; row++)
        put_fields(all, row, "stats.", from_record(&trials[row], "stats"));
    for (size_t row = 0; row < it->trials.count; row++)
        put_reference(all, row, &trials[row]);
    for (size_t row = 0; row < it->trials.count; row++)
        put_fields(all, row, "", comparison_of(&trials[row]));
    for (size_t row = 0; row < it->trials.count; row++)
        put_words(all, row, &trials[row]);
}

lode_status table_of_runs(const sweep *it, bool with_figures, lode_buffer *out)
{
    table all = {json_array(), json_object(), 0};
    for (size_t i = 0; i < it->trials.count; i++) {
        const char *status = outcome_text(it->trials.at[i].outcome, "status");
        put(&all, begin_row(&all, it, i), "", "status", json_string(*status ? status : "pending"));
    }
    if (with_figures)
        put_figures(&all, it);
    return print_and_free(&all, with_figures, out);
}

lode_status table_of_traces(const sweep *it, lode_buffer *out)
{
    table all = {json_array(), json_object(), 0};
    for (size_t i = 0; i < it->trials.count; i++) {
        const json_t *points = from_record(&it->trials.at[i], "trace");
        for (size_t p = 0; p < json_array_size(points); p++)
            put_fields(&all, begin_row(&all, it, i), "", json_array_get(points, p));
    }
    return print_and_free(&all, true, out);
}
