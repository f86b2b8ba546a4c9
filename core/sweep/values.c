/* Single values: holding each to its declaration, and finding what tells it from others. */
#include "sweep.h"

#include <ctype.h>
#include <inttypes.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <strings.h>
#include <sys/stat.h>

lode_status axis_new(sweep *it, axis_role role, const char *key, axis **made)
{
    LODE_TRY(LODE_RESERVE(it->axes, it->axes.count + 1));
    *made = calloc(1, sizeof **made);
    if (!*made)
        return LODE_NO_MEMORY;
    it->axes.at[it->axes.count++] = *made;
    **made = (axis){.role = role, .key = strdup(key)};
    for (char *c = (*made)->key; c && *c; c++)
        *c = (char)tolower((unsigned char)*c);
    return (*made)->key ? LODE_OK : LODE_NO_MEMORY;
}

lode_status axis_add(axis *to, const char *text, const char *file, uint64_t line)
{
    LODE_TRY(LODE_RESERVE(to->values, to->values.count + 1));
    value *made = calloc(1, sizeof *made);
    if (!made)
        return LODE_NO_MEMORY;
    to->values.at[to->values.count++] = made;
    return setting_make(&made->given, to->key, text, file, line);
}

void axes_free(sweep *it)
{
    for (size_t i = 0; i < it->axes.count; i++) {
        axis *each = it->axes.at[i];
        for (size_t v = 0; v < each->values.count; v++) {
            setting_free(&each->values.at[v]->given);
            free(each->values.at[v]->plain);
            free(each->values.at[v]->files.at);
            free(each->values.at[v]);
        }
        free(each->values.at);
        free(each->key);
        free(each);
    }
    free(it->axes.at);
    free(it->varied.at);
}

lode_status value_fail(lode_run *run, const value *at, const char *format, ...)
{
    char text[sizeof run->message];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    return lode_fail(run, LODE_BAD_INPUT, "%s: %s",
                     at->given.place ? at->given.place : "command line", text);
}

lode_status refuse_list(lode_run *run, const setting *given)
{
    const lode_param *param = param_find(run, given->key);
    bool may_be_number = is_numeric(param) && strchr(given->value, ',') &&
                         (param->type != LODE_INT || strstr(given->value, ",0"));
    return lode_fail(
        run, LODE_BAD_INPUT, "%s: %s takes one value, not '%s'; to vary it, %s%s=%s%s",
        given->place ? given->place : "command line", given->key, given->value,
        given->place ? "write in [sweep] " : "write sweep.", given->key, given->value,
        may_be_number ? "; in one number, write a decimal point and no thousands separator" : "");
}

static lode_status refuse_output(lode_run *run, const value *each)
{
    const char *key = each->given.key;
    if (strcmp(key, "output.path") == 0 || strcmp(key, "output.record") == 0)
        return value_fail(run, each,
                          "a sweep names its runs' files itself; leave %s out, and choose their "
                          "folder with sweep.folder",
                          key);
    if (strcmp(key, "output.format") == 0 && strcasecmp(each->given.value, "jsonl") != 0)
        return value_fail(run, each, "a sweep's results are JSON Lines; leave output.format out");
    return LODE_OK;
}

/* Refuses the name of a component that does not exist. */
static lode_status check_name(lode_run *run, value *each)
{
    static const char *const keys[] = {
        [LODE_READER] = "input.format", [LODE_ALGORITHM] = "run.algorithm"};
    for (lode_kind kind = 0; kind <= LODE_ALGORITHM; kind++) {
        const char *key = kind < PART_COUNT ? part_keys[kind] : keys[kind];
        const lode_component *found = NULL;
        if (strcmp(key, each->given.key) != 0)
            continue;
        if (strchr(each->given.value, ','))
            return refuse_list(run, &each->given);
        LODE_TRY(registry_choose(run, kind, key, &found));
        each->plain = strdup(found->name);
        return each->plain ? LODE_OK : LODE_NO_MEMORY;
    }
    return LODE_OK;
}

static char *plain_form(const lode_param *param, const char *text)
{
    parsed_value parsed;
    char *plain = NULL;
    if (!*text || !value_parse(param, text, &parsed) ||
        !(is_numeric(param) || param->type == LODE_BOOL))
        return strdup(text);
    if (param->type == LODE_BOOL)
        return strdup(parsed.integer ? "on" : "off");
    int length = param->type == LODE_INT || param->type == LODE_BYTES
                     ? asprintf(&plain, "%" PRIu64, parsed.integer)
                     : asprintf(&plain, "%.15g%s", parsed.number, parsed.percent ? "%" : "");
    return length < 0 ? NULL : plain;
}

/* Some keys take a word or a file. A file of that name by chance must not make one of a word. */
static bool names_file(const setting *given)
{
    struct stat info;
    return (strcmp(given->key, "input.vertex_labels") == 0 ? strcasecmp(given->value, "none") != 0
                                                           : strpbrk(given->value, "./") != NULL) &&
           stat(given->path, &info) == 0 && !S_ISDIR(info.st_mode);
}

static lode_status know_files(sweep *it, value *each, lode_type type)
{
    each->is_path =
        type == LODE_PATH || type == LODE_PATHS || (type == LODE_TEXT && names_file(&each->given));
    for (const char *rest = each->given.path; each->is_path && *rest;) {
        size_t length = type == LODE_PATHS ? strcspn(rest, ":") : strlen(rest);
        char *path = strndup(rest, length);
        lode_status status = !path ? LODE_NO_MEMORY : length ? file_know(it, each, path) : LODE_OK;
        free(path);
        LODE_TRY(status);
        rest += length + (rest[length] == ':');
    }
    return LODE_OK;
}

lode_status value_settle(sweep *it, value *each)
{
    lode_run *run = it->run;
    setting *given = &each->given;
    /* The run's refusals give the place of the setting that it holds. */
    LODE_TRY(settings_copy(run, given));
    LODE_TRY(setting_check(run, given));
    const lode_param *param = param_find(run, given->key);
    if (*given->value) {
        LODE_TRY(refuse_output(run, each));
        LODE_TRY(check_name(run, each));
        LODE_TRY(know_files(it, each, param->type));
    }
    if (!each->plain)
        each->plain = plain_form(param, given->value);
    return each->plain ? LODE_OK : LODE_NO_MEMORY;
}
