/* Storing settings and reading them back. */
#include "../engine/run.h"

#include <ctype.h>
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <strings.h>

void setting_free(setting *entry)
{
    free(entry->key);
    free(entry->value);
    free(entry->path);
    free(entry->place);
}

void settings_free(settings *all)
{
    for (size_t i = 0; i < all->list.count; i++)
        setting_free(&all->list.at[i]);
    free(all->list.at);
    for (size_t i = 0; i < all->swept.count; i++) {
        free(all->swept.at[i].section);
        free(all->swept.at[i].key);
        free(all->swept.at[i].text);
        free(all->swept.at[i].file);
    }
    free(all->swept.at);
    free(all->recorded_checksum);
    free(all->recorded_algorithm);
    free(all->recorded_plugins);
}

static setting *find(const lode_run *run, const char *key)
{
    for (size_t i = 0; i < run->settings.list.count; i++)
        if (strcasecmp(run->settings.list.at[i].key, key) == 0)
            return &run->settings.list.at[i];
    return NULL;
}

const setting *settings_find(const lode_run *run, const char *key)
{
    const setting *entry = find(run, key);
    return entry && *entry->value ? entry : NULL;
}

void settings_demote(lode_run *run, const char *key)
{
    setting *entry = key ? find(run, key) : NULL;
    if (entry)
        entry->by_user = false;
}

bool settings_by_user(const lode_run *run, const char *key)
{
    const setting *entry = settings_find(run, key);
    return entry && entry->by_user;
}

static char *take_text(lode_buffer *text)
{
    lode_buffer_text(text);
    if (!text->failed)
        return text->at;
    free(text->at);
    return NULL;
}

/* A list has its folder put before each of its items. */
static char *relative_to(const char *file, const char *value, bool list)
{
    const char *slash = file ? strrchr(file, '/') : NULL;
    const char *home = getenv("HOME");
    lode_buffer path = {0};
    while (*value) {
        size_t length = list ? strcspn(value, ":") : strlen(value);
        size_t skipped = home && value[0] == '~' && value[1] == '/';
        if (skipped)
            lode_buffer_puts(&path, home);
        else if (slash && length && *value != '/' && strcmp(value, "-") != 0)
            lode_buffer_add(&path, file, (size_t)(slash - file) + 1);
        length += value[length] == ':';
        lode_buffer_add(&path, value + skipped, length - skipped);
        value += length;
    }
    return take_text(&path);
}

static char *name_place(const char *file, uint64_t line)
{
    lode_buffer place = {0};
    lode_buffer_puts(&place, file);
    if (line)
        lode_buffer_printf(&place, ":%" PRIu64, line);
    return take_text(&place);
}

lode_status setting_make(setting *entry, const char *key, const char *value, const char *file,
                         uint64_t line)
{
    *entry = (setting){.key = strdup(key),
                       .value = strdup(value),
                       .path = relative_to(file, value, strcasecmp(key, "run.plugins") == 0),
                       .place = file ? name_place(file, line) : NULL,
                       .by_user = true};
    if (!entry->key || !entry->value || !entry->path || (file && !entry->place))
        return LODE_NO_MEMORY;
    for (char *c = entry->key; *c; c++)
        *c = (char)tolower((unsigned char)*c);
    return LODE_OK;
}

/* Takes over the entry, which is whole if `status` is LODE_OK. */
static lode_status adopt(lode_run *run, setting entry, lode_status status)
{
    if (status == LODE_OK)
        status = LODE_RESERVE(run->settings.list, run->settings.list.count + 1);
    if (status != LODE_OK) {
        setting_free(&entry);
        return status;
    }
    setting *slot = find(run, entry.key);
    if (slot)
        setting_free(slot);
    else
        slot = &run->settings.list.at[run->settings.list.count++];
    *slot = entry;
    slot->source = run->settings.sources;
    return LODE_OK;
}

static lode_status store(lode_run *run, const char *key, const char *value, const char *file,
                         uint64_t line, bool by_user)
{
    setting entry;
    lode_status status = setting_make(&entry, key, value, file, line);
    entry.by_user = by_user;
    return adopt(run, entry, status);
}

lode_status settings_copy(lode_run *run, const setting *original)
{
    setting entry = {.key = strdup(original->key),
                     .value = strdup(original->value),
                     .path = strdup(original->path),
                     .place = original->place ? strdup(original->place) : NULL,
                     .by_user = true};
    bool whole = entry.key && entry.value && entry.path && (entry.place || !original->place);
    run->settings.checked = false;
    return adopt(run, entry, whole ? LODE_OK : LODE_NO_MEMORY);
}

lode_status settings_put_swept(lode_run *run, const char *section, const char *key,
                               const char *text, const char *file, uint64_t line)
{
    settings *all = &run->settings;
    all->checked = false;
    LODE_TRY(LODE_RESERVE(all->swept, all->swept.count + 1));
    sweep_line *it = &all->swept.at[all->swept.count++];
    *it = (sweep_line){strdup(section), strdup(key), strdup(text), file ? strdup(file) : NULL, line,
                       all->sources};
    return it->section && it->key && it->text && (it->file || !file) ? LODE_OK : LODE_NO_MEMORY;
}

static bool names_output(const char *key)
{
    return strcasecmp(key, "output.path") == 0 || strcasecmp(key, "output.format") == 0 ||
           strcasecmp(key, "output.record") == 0;
}

lode_status settings_put(lode_run *run, const char *key, const char *value, const char *file,
                         uint64_t line)
{
    if (strncasecmp(key, "sweep.", 6) == 0)
        return settings_put_swept(run, "", key + 6, value, file, line);
    if (run->settings.skips_output && names_output(key))
        return LODE_OK;
    run->settings.checked = false;
    return store(run, key, value, file, line, true);
}

lode_status lode_set(lode_run *run, const char *key, const char *value)
{
    return settings_put(run, key, value, NULL, 0);
}

lode_status lode_set_default(lode_run *run, const char *key, const char *value)
{
    return settings_by_user(run, key) ? LODE_OK : store(run, key, value, NULL, 0, false);
}

bool lode_is_setting(const char *argument)
{
    size_t length = 0;
    while (isalnum((unsigned char)argument[length]) ||
           (argument[length] && strchr("._-", argument[length])))
        length++;
    return length && argument[length] == '=';
}

lode_status lode_configure(lode_run *run, const char *argument)
{
    run->settings.sources++;
    if (!lode_is_setting(argument))
        return ini_read(run, argument);
    size_t length = strcspn(argument, "=");
    char *key = strndup(argument, length);
    lode_status status = key ? lode_set(run, key, argument + length + 1) : LODE_NO_MEMORY;
    free(key);
    return status;
}

const lode_param *param_table_at(const lode_run *run, size_t index)
{
    static const lode_param none[1];
    if (index < 2)
        return index ? lode_input_params : core_params;
    if (index - 2 >= run->registry.components.count)
        return NULL;
    const lode_param *table = run->registry.components.at[index - 2].vtable->params;
    return table ? table : none;
}

const lode_param *param_find(const lode_run *run, const char *key)
{
    const lode_param *param = NULL;
    for (size_t table = 0; (param = param_table_at(run, table)); table++)
        for (; param->name; param++)
            if (strcmp(param->name, key) == 0)
                return param;
    return NULL;
}

const char *lode_text(const lode_run *run, const char *key)
{
    const setting *entry = settings_find(run, key);
    const lode_param *param = param_find(run, key);
    if (!entry)
        return param ? param->initial : NULL;
    bool is_path = param && (param->type == LODE_PATH || param->type == LODE_PATHS);
    return is_path ? entry->path : entry->value;
}

const char *lode_path(const lode_run *run, const char *key)
{
    const setting *entry = settings_find(run, key);
    return entry ? entry->path : lode_text(run, key);
}

bool lode_has(const lode_run *run, const char *key)
{
    return lode_text(run, key) != NULL;
}

#define TYPE(type) (1U << (type))

/* `types` are those that have the kind of value that `reader` gives. */
static parsed_value parsed(const lode_run *run, const char *key, const char *reader, unsigned types)
{
    const lode_param *param = param_find(run, key);
    const char *text = lode_text(run, key);
    parsed_value value = {0};
    /* A misspelt key in a plugin would otherwise be 0 in silence. */
    if (!param)
        lode_fail((lode_run *)run, LODE_FAILED,
                  "a component reads the key '%s', which none declares; add it to its params", key);
    else if (!(types & TYPE(param->type)))
        lode_fail((lode_run *)run, LODE_FAILED,
                  "a component reads the key '%s' with %s(), which does not fit its declared type",
                  key, reader);
    return param && text && value_parse(param, text, &value) ? value : (parsed_value){0};
}

double lode_number(const lode_run *run, const char *key)
{
    return parsed(run, key, "lode_number",
                  TYPE(LODE_INT) | TYPE(LODE_NUMBER) | TYPE(LODE_DURATION) | TYPE(LODE_BYTES) |
                      TYPE(LODE_SHARE))
        .number;
}

uint64_t lode_int(const lode_run *run, const char *key)
{
    return parsed(run, key, "lode_int", TYPE(LODE_INT) | TYPE(LODE_BYTES)).integer;
}

bool lode_bool(const lode_run *run, const char *key)
{
    return parsed(run, key, "lode_bool", TYPE(LODE_BOOL)).integer != 0;
}
