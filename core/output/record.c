/* The run record: enough to tell what was done, and to do it again. */
#include "record.h"
#include "../engine/worker.h"

#include <errno.h>
#include <jansson.h>
#include <math.h>
#include <stdlib.h>
#include <unistd.h>

json_t *text_value(const char *text)
{
    json_t *value = json_string(text);
    char *plain = value ? NULL : strdup(text);
    if (!plain)
        return value;
    for (char *c = plain; *c; c++)
        if (*c & 0x80)
            *c = '?';
    value = json_string(plain);
    free(plain);
    return value;
}

static json_t *figure_value(double figure)
{
    if (!isfinite(figure))
        return json_null();
    bool whole = figure == floor(figure) && fabs(figure) < 0x1p53;
    return whole ? json_integer((json_int_t)figure) : json_real(figure);
}

/* Absolute, so that the record can be repeated from any folder. */
static json_t *path_value(const char *path, bool list)
{
    char *folder = getcwd(NULL, 0);
    if (!folder && errno == ENOMEM)
        return NULL;
    lode_buffer whole = {0};
    while (*path) {
        size_t length = list ? strcspn(path, ":") : strlen(path);
        if (folder && length && *path != '/' && strcmp(path, "-") != 0)
            lode_buffer_printf(&whole, "%s/", folder);
        length += path[length] == ':';
        lode_buffer_add(&whole, path, length);
        path += length;
    }
    const char *text = lode_buffer_text(&whole);
    json_t *value = whole.failed ? NULL : text_value(text);
    free(whole.at);
    free(folder);
    return value;
}

/* These follow from the machine or from the output's name, and a repeat should find them anew. */
static bool is_incidental(const lode_run *run, const char *key)
{
    return strcmp(key, "output.format") == 0 && !settings_by_user(run, key);
}

static json_t *setting_value(const lode_run *run, const lode_param *param)
{
    const char *key = param->name;
    const char *text = lode_text(run, key);
    if (strcmp(key, "output.record") == 0 && strcmp(settings_find(run, key)->value, "none") == 0)
        return json_string("none");
    /* This one names a file only if there is such a file. */
    if (strcmp(key, "input.vertex_labels") == 0 && access(lode_path(run, key), F_OK) == 0)
        return path_value(lode_path(run, key), false);
    if (param->type == LODE_PATH || param->type == LODE_PATHS)
        return path_value(text, param->type == LODE_PATHS);
    return text_value(text);
}

/* The defaults of the core and of the chosen parts, and all that was set. */
static json_t *config_object(const lode_run *run)
{
    json_t *config = json_object();
    const lode_param *param = NULL;
    int failed = 0;
    for (size_t table = 0; (param = param_table_at(run, table)); table++) {
        bool in_use = table < 2;
        for (lode_kind kind = 0; kind < PART_COUNT; kind++)
            in_use |= run->parts[kind] && run->parts[kind]->params == param;
        for (; param->name; param++)
            if (lode_has(run, param->name) && (in_use || settings_by_user(run, param->name)) &&
                !is_incidental(run, param->name))
                failed |= json_object_set_new(config, param->name, setting_value(run, param));
    }
    if (!failed)
        return config;
    json_decref(config);
    return NULL;
}

/* The keys of `config` that the user did not give. A drawn seed counts as given. */
static json_t *defaults_array(const lode_run *run, json_t *config, int *failed)
{
    json_t *keys = json_array();
    for (void *at = json_object_iter(config); at; at = json_object_iter_next(config, at)) {
        const char *key = json_object_iter_key(at);
        if (!settings_by_user(run, key) && strcmp(key, "run.seed") != 0)
            *failed |= json_array_append_new(keys, json_string(key));
    }
    return keys;
}

static json_t *versions_object(const lode_run *run, int *failed)
{
    json_t *plugins = json_object();
    for (lode_kind kind = 0; kind < PART_COUNT; kind++) {
        if (!run->parts[kind])
            continue;
        const lode_plugin *plugin = registry_owner(run, run->parts[kind])->descriptor;
        *failed |= json_object_set_new(plugins, plugin->name, text_value(plugin->version));
    }
    return json_pack("{ss si so ss*}", "lode", lode_version(), "plugin_abi", LODE_ABI_VERSION,
                     "plugins", plugins, "plugins_checksum",
                     *run->registry.checksum ? run->registry.checksum : NULL);
}

static json_t *input_object(const lode_run *run)
{
    const lode_data *data = run->data;
    return json_pack("{ss? ss sI sI sI sI sb}", "format", run->origin.format, "checksum",
                     run->origin.checksum, "bytes", (json_int_t)run->origin.bytes, "graphs",
                     (json_int_t)data->graph_count, "vertices", (json_int_t)data->vertex_count,
                     "edges", (json_int_t)data->edge_count, "directed", data->directed);
}

static json_t *figures_object(const figures *list, int *failed)
{
    json_t *object = json_object();
    for (size_t i = 0; i < list->count; i++)
        *failed |= json_object_set_new(object, list->at[i].name, figure_value(list->at[i].value));
    return object;
}

json_t *notes_array(const lode_run *run, int *failed)
{
    json_t *notes = json_array();
    for (size_t i = 0; i < run->notes.count; i++)
        *failed |= json_array_append_new(notes, text_value(run->notes.at[i]));
    return notes;
}

static int add_outcome(const lode_run *run, json_t *record)
{
    static const char *const reasons[] = {"done",          "done",         "max_steps",
                                          "time_limit",    "memory_limit", "max_patterns",
                                          "output_closed", "interrupt",    "error"};
    const lode_component *writer = run->parts[LODE_WRITER];
    step_totals totals = workers_total(run);
    int failed = 0;
    const struct {
        const char *name;
        json_t *value;
    } fields[] = {{"output", json_pack("{ss? si}", "format", writer ? writer->name : NULL,
                                       "format_version", RESULT_VERSION)},
                  {"measure", json_string(lode_measure_name(run->goal.measure))},
                  {"min_support", figure_value(run->goal.min_support)},
                  {"patterns", json_integer((json_int_t)run->result_count)},
                  {"steps", json_integer((json_int_t)totals.steps)},
                  {"accepted", json_integer((json_int_t)totals.accepted)},
                  {"seconds", json_real(seconds_now() - run->watch.started)},
                  {"cpu_seconds", json_real(cpu_seconds_now() - run->watch.cpu_started)},
                  {"phases", figures_object(&run->phases, &failed)},
                  {"peak_memory", json_integer((json_int_t)peak_memory())},
                  {"complete", json_boolean(run->reason <= STOP_SATISFIED)},
                  {"stop_reason", json_string(reasons[run->reason])},
                  {"stats", figures_object(&run->stats, &failed)},
                  {"notes", notes_array(run, &failed)}};
    for (size_t i = 0; i < sizeof fields / sizeof *fields; i++)
        failed |= json_object_set_new(record, fields[i].name, fields[i].value);
    if (run->tracer.comparison)
        failed |= json_object_set(record, "comparison", run->tracer.comparison);
    if (run->tracer.points)
        failed |= json_object_set(record, "trace", run->tracer.points);
    return failed;
}

static int append(const char *text, size_t size, void *buffer)
{
    lode_buffer_add(buffer, text, size);
    return 0;
}

lode_status json_print(const json_t *value, lode_buffer *out)
{
    if (!value || json_dump_callback(value, append, out, JSON_INDENT(2) | JSON_REAL_PRECISION(9)))
        return LODE_NO_MEMORY;
    lode_buffer_puts(out, "\n");
    lode_buffer_text(out);
    return lode_buffer_status(out);
}

lode_status record_make(lode_run *run)
{
    int failed = run->figures_failed;
    json_t *versions = versions_object(run, &failed);
    json_t *config = config_object(run);
    json_t *defaults = defaults_array(run, config, &failed);
    json_t *record = json_pack("{ss si so so so sI si so}", "format", RECORD_FORMAT,
                               "format_version", RECORD_VERSION, "versions", versions, "config",
                               config, "defaults", defaults, "seed", (json_int_t)run->seed,
                               "threads", (int)run->threads, "input", input_object(run));
    failed |= add_outcome(run, record);
    lode_buffer text = {0};
    failed = failed || json_print(record, &text) != LODE_OK;
    json_decref(record);
    if (failed) {
        free(text.at);
        return LODE_NO_MEMORY;
    }
    run->record = text.at;
    return LODE_OK;
}
