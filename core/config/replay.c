/* A run record in place of an INI file. */
#include "../engine/run.h"
#include "../output/record.h"

#include <errno.h>
#include <jansson.h>
#include <stdlib.h>
#include <sys/stat.h>

/* A repeat may differ, and must replace neither the original's result nor its record. */
static bool is_inherited(lode_run *run, const char *key, const char *value)
{
    struct stat info;
    if (strcmp(key, "output.path") != 0)
        return strcmp(key, "output.record") != 0;
    run->settings.spared_output = stat(value, &info) == 0 && S_ISREG(info.st_mode);
    return !run->settings.spared_output;
}

static lode_status keep_text(char **kept, json_t *object, const char *key)
{
    const char *text = json_string_value(json_object_get(object, key));
    free(*kept);
    *kept = text ? strdup(text) : NULL;
    return text && !*kept ? LODE_NO_MEMORY : LODE_OK;
}

static lode_status take_settings(lode_run *run, const char *path, json_t *record)
{
    const char *format = json_string_value(json_object_get(record, "format"));
    json_int_t version = json_integer_value(json_object_get(record, "format_version"));
    json_t *config = json_object_get(record, "config");
    if (!format || strcmp(format, RECORD_FORMAT) != 0 || !json_is_object(config) || version < 1)
        return lode_fail(run, LODE_BAD_INPUT,
                         "%s: this JSON is not a run record; give a .record.json or an INI file",
                         path);
    if (version > RECORD_VERSION)
        return lode_fail(run, LODE_BAD_INPUT,
                         "%s: the record has format version %lld, and this lode reads up to %d; "
                         "upgrade lode",
                         path, (long long)version, RECORD_VERSION);
    const char *key = NULL;
    json_t *value = NULL;
    json_object_foreach(config, key, value)
    {
        if (!json_is_string(value))
            return lode_fail(run, LODE_BAD_INPUT, "%s: the value of %s must be in quotes", path,
                             key);
        if (is_inherited(run, key, json_string_value(value)))
            LODE_TRY(settings_put(run, key, json_string_value(value), path, 0));
    }
    json_t *defaults = json_object_get(record, "defaults");
    for (size_t i = 0; i < json_array_size(defaults); i++)
        settings_demote(run, json_string_value(json_array_get(defaults, i)));
    LODE_TRY(keep_text(&run->settings.recorded_algorithm, config, "run.algorithm"));
    LODE_TRY(keep_text(&run->settings.recorded_plugins, json_object_get(record, "versions"),
                       "plugins_checksum"));
    return keep_text(&run->settings.recorded_checksum, json_object_get(record, "input"),
                     "checksum");
}

static lode_status parse(lode_run *run, const char *path, const lode_buffer *text)
{
    LODE_TRY(lode_buffer_status(text));
    json_error_t error;
    errno = 0;
    json_t *record = json_loadb(text->at, text->count, 0, &error);
    if (errno == ENOMEM) {
        json_decref(record);
        return LODE_NO_MEMORY;
    }
    if (!record)
        return lode_fail(run, LODE_BAD_INPUT, "%s:%d: not a run record: %s", path, error.line,
                         error.text);
    lode_status status = take_settings(run, path, record);
    json_decref(record);
    return status;
}

lode_status record_read(lode_run *run, const char *path, lode_source *source, const char *first)
{
    lode_buffer text = {0};
    for (uint64_t skipped = 1; skipped < lode_source_line_number(source); skipped++)
        lode_buffer_puts(&text, "\n");
    lode_buffer_puts(&text, first);
    lode_status status = LODE_OK;
    char *line = NULL;
    for (size_t length = 0; (status = lode_source_line(source, &line, &length)) == LODE_OK;)
        lode_buffer_printf(&text, "\n%s", line);
    if (status == LODE_DONE)
        status = parse(run, path, &text);
    free(text.at);
    return status;
}
