/* Saves what a session has arrived at, so that `lode run` gives it again. */
#include "explore.h"

/* ---- The dropped structures, in a file beside the one that is saved ---- */

static json_t *structure_object(const lode_data *data, const lode_draft *draft)
{
    json_t *vertices = json_array(), *edges = json_array();
    for (size_t v = 0; v < draft->labels.count; v++)
        vertices = json_with(vertices, json_string(data->vertex_label_text[draft->labels.at[v]]));
    for (size_t e = 0; e < draft->edges.count; e++) {
        lode_edge edge = draft->edges.at[e];
        edges = json_with(edges, json_pack("[iis]", (int)edge.from, (int)edge.to,
                                           data->edge_label_text[edge.label]));
    }
    return json_pack("{so so sb}", "vertices", vertices, "edges", edges, "directed",
                     data->directed);
}

static lode_status save_dropped(session *self, const char *beside, lode_buffer *path)
{
    if (!self->dropped.count)
        return LODE_OK;
    self->out.count = 0;
    for (uint32_t id = 0; id < self->dropped.count; id++) {
        LODE_TRY(lode_pattern_unpack(lode_table_key(&self->dropped, id), &self->draft));
        json_t *object = structure_object(lode_run_data(self->run), &self->draft);
        lode_status status = json_print(object, &self->out);
        json_decref(object);
        LODE_TRY(status);
    }
    lode_buffer_printf(path, "%s.dropped.jsonl", beside);
    LODE_TRY(lode_buffer_status(path));
    lode_status status = write_file(self->step, lode_buffer_text(path), &self->out);
    self->out.count = 0;
    return status;
}

/* ---- Settings ---- */

static bool is_worth_saving(const char *key, const char *value, const lode_run *preset)
{
    static const char *const incidental[] = {"run.seed",  "output.record",     "seus.count",
                                             "seus.drop", "seus.save_summary", "seus.load_summary"};
    for (size_t i = 0; i < sizeof incidental / sizeof *incidental; i++)
        if (strcmp(key, incidental[i]) == 0)
            return false;
    const char *usual = lode_text(preset, key);
    if (strcmp(key, "run.max_patterns") == 0)
        usual = MOST_CANDIDATES;
    /* A preset that lists several parts settles on one of them by itself. */
    return strcmp(key, "run.algorithm") == 0 || !usual ||
           !(strcmp(usual, value) == 0 || (strchr(usual, ' ') && strstr(usual, value)));
}

static lode_status add_setting(session *self, const char *key, const char *value, const char **last)
{
    int section = (int)strcspn(key, ".");
    if (!*last || strncmp(*last, key, (size_t)section + 1) != 0)
        lode_buffer_printf(&self->out, "\n[%.*s]\n", section, key);
    *last = key;
    const char *quote = !strpbrk(value, "#;\"' \t") ? "" : strchr(value, '"') ? "'" : "\"";
    if (strpbrk(value, "\r\n") || (*quote && strchr(value, *quote)))
        return lode_fail(self->step, LODE_BAD_INPUT,
                         "an INI file cannot hold the value of %s, which has a line break or both "
                         "kinds of quote",
                         key);
    lode_buffer_printf(&self->out, "%s = %s%s%s\n", key + section + 1, quote, value, quote);
    return LODE_OK;
}

static lode_status add_settings(session *self, json_t *config, lode_run *preset,
                                const char *dropped)
{
    const char *key = NULL, *last = NULL;
    json_t *value = NULL;
    LODE_TRY(lode_set(preset, "run.algorithm", lode_text(self->step, "run.algorithm")));
    LODE_TRY(lode_check_settings(preset));
    lode_buffer_puts(&self->out,
                     "# From `lode explore`. `lode run` on this file counts the structures.\n");
    json_object_foreach(config, key, value)
    {
        if (is_worth_saving(key, json_string_value(value), preset))
            LODE_TRY(add_setting(self, key, json_string_value(value), &last));
    }
    const char *slash = strrchr(dropped, '/');
    return *dropped ? add_setting(self, "seus.drop", slash ? slash + 1 : dropped, &last) : LODE_OK;
}

/* The record has every setting resolved, and its paths hold from any folder. */
lode_status save_settings(session *self, const char *path)
{
    lode_buffer dropped = {0};
    json_t *record = json_loads(self->record, 0, NULL);
    lode_run *preset = lode_run_new(NULL);
    lode_status status = record && preset ? save_dropped(self, path, &dropped) : LODE_NO_MEMORY;
    if (status == LODE_OK)
        status = add_settings(self, json_object_get(record, "config"), preset,
                              lode_buffer_text(&dropped));
    if (status == LODE_OK)
        status = write_file(self->step, path, &self->out);
    self->out.count = 0;
    lode_run_free(preset);
    json_decref(record);
    free(dropped.at);
    return status;
}

/* ---- Results: by a run of their own, which brings every format and the record ---- */

static lode_status run_to_file(session *self, const char *path, lode_buffer *dropped)
{
    LODE_TRY(begin_step(self, false, self->counted));
    LODE_TRY(save_dropped(self, path, dropped));
    LODE_TRY(lode_set(self->step, "seus.drop", lode_buffer_text(dropped)));
    LODE_TRY(lode_set(self->step, "output.path", path));
    return execute_step(self);
}

lode_status save_results(session *self, const char *path)
{
    lode_buffer dropped = {0};
    lode_status status = run_to_file(self, path, &dropped);
    free(dropped.at);
    return status;
}
