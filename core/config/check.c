/* Applies the preset, and holds every setting to its declaration. */
#include "../engine/run.h"

#include <ctype.h>
#include <stdlib.h>
#include <strings.h>

static void lower(char *text)
{
    for (; *text; text++)
        *text = (char)tolower((unsigned char)*text);
}

/* Whether some key starts with `section`, which ends with a dot. */
static bool section_exists(const lode_run *run, const char *section, size_t length)
{
    const lode_param *param = NULL;
    for (size_t table = 0; (param = param_table_at(run, table)); table++)
        for (; param->name; param++)
            if (strncmp(param->name, section, length) == 0)
                return true;
    return false;
}

static bool is_header(const setting *entry)
{
    const char *dot = strchr(entry->key, '.');
    return dot && !dot[1] && entry->place;
}

static bool is_known(const lode_run *run, const setting *entry)
{
    return is_header(entry) ? section_exists(run, entry->key, strlen(entry->key))
                            : param_find(run, entry->key) != NULL;
}

static lode_status refuse_unknown(lode_run *run, const setting *entry)
{
    bool header = is_header(entry);
    suggestion hint = {.typed = entry->key};
    const lode_param *param = NULL;
    for (size_t table = 0; (param = param_table_at(run, table)); table++)
        for (; param->name; param++)
            suggestion_offer(&hint, param->name,
                             header ? strcspn(param->name, ".") + 1 : strlen(param->name));
    const char *what = header ? "section" : "key";
    int length = (int)strlen(entry->key) - header;
    const char *place = entry->place ? entry->place : "command line";
    if (hint.best)
        return lode_fail(run, LODE_BAD_INPUT, "%s: unknown %s '%.*s'; did you mean '%.*s'?", place,
                         what, length, entry->key, (int)hint.best_length - header, hint.best);
    return lode_fail(run, LODE_BAD_INPUT, "%s: unknown %s '%.*s'; `lode plugins keys` lists them",
                     place, what, length, entry->key);
}

static lode_status refuse_value(lode_run *run, const setting *entry, const lode_param *param)
{
    lode_buffer takes = {0};
    value_describe(param, &takes);
    bool has_comma = isdigit((unsigned char)*entry->value) && strchr(entry->value, ',');
    lode_status status = lode_refuse(
        run, entry->key, "%s takes %s, not '%s'%s", entry->key, lode_buffer_text(&takes),
        entry->value, has_comma ? "; write a decimal point, and no thousands separator" : "");
    free(takes.at);
    return status;
}

lode_status setting_check(lode_run *run, setting *entry)
{
    while (!is_known(run, entry)) {
        if (!registry_load_more(run)) {
            LODE_TRY(run->registry.status);
            return refuse_unknown(run, entry);
        }
    }
    const lode_param *param = param_find(run, entry->key);
    if (!param || !*entry->value)
        return LODE_OK;
    parsed_value value;
    if (!value_parse(param, entry->value, &value))
        return refuse_value(run, entry, param);
    if (param->type == LODE_CHOICE)
        lower(entry->value);
    return LODE_OK;
}

/* A record's defaults came with its algorithm, and must not outlive a change of it. */
static void drop_recorded_defaults(lode_run *run)
{
    const char *recorded = run->settings.recorded_algorithm;
    const char *chosen = lode_text(run, "run.algorithm");
    if (!recorded || (chosen && strcasecmp(chosen, recorded) == 0))
        return;
    for (size_t i = 0; i < run->settings.list.count; i++)
        if (!run->settings.list.at[i].by_user)
            *run->settings.list.at[i].value = '\0';
}

static lode_status apply_preset(lode_run *run)
{
    drop_recorded_defaults(run);
    const lode_component *found = NULL;
    LODE_TRY(registry_choose(run, LODE_ALGORITHM, "run.algorithm", &found));
    const char *const *line = found ? ((const lode_algorithm *)found)->settings : NULL;
    for (; line && *line; line++) {
        size_t length = strcspn(*line, "=");
        char *key = strndup(*line, length);
        const char *value = *line + length + ((*line)[length] == '=');
        lode_status status = key ? lode_set_default(run, key, value) : LODE_NO_MEMORY;
        free(key);
        LODE_TRY(status);
    }
    return LODE_OK;
}

static lode_status refuse_sweep(lode_run *run, const sweep_line *first)
{
    if (!first->file)
        return lode_fail(run, LODE_BAD_INPUT, "sweep.%s is for `lode sweep`, not for a single run",
                         first->key);
    return lode_fail(run, LODE_BAD_INPUT,
                     "%s:%llu: this file describes a sweep; run it with `lode sweep %s`, and add "
                     "--list to see its runs or --index N for one of them",
                     first->file, (unsigned long long)first->line, first->file);
}

lode_status lode_check_settings(lode_run *run)
{
    if (run->settings.checked)
        return LODE_OK;
    if (run->settings.swept.count)
        return refuse_sweep(run, run->settings.swept.at);
    LODE_TRY(registry_load(run));
    LODE_TRY(apply_preset(run));
    for (size_t i = 0; i < run->settings.list.count; i++)
        LODE_TRY(setting_check(run, &run->settings.list.at[i]));
    /* A misspelt part should not wait for a large input to be read. */
    const lode_component *found = NULL;
    for (lode_kind kind = 0; kind < PART_COUNT; kind++)
        if (settings_by_user(run, part_keys[kind]))
            LODE_TRY(registry_choose(run, kind, part_keys[kind], &found));
    LODE_TRY(registry_choose(run, LODE_ENGINE, "run.engine", &found));
    run->settings.checked = true;
    return LODE_OK;
}
