/* From settings as they were given to axes. Of two axes for one key, the later sets a trial's. */
#include "sweep.h"

#include <ctype.h>
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <strings.h>

typedef struct reading {
    sweep *it;
    lode_run *run;
    settings given;
    axis *seeds;
} reading;

/* These are for the sweep as a whole. */
static bool is_control(const char *name)
{
    return strcasecmp(name, "folder") == 0 || strcasecmp(name, "repeats") == 0 ||
           strcasecmp(name, "jobs") == 0 || strcasecmp(name, "together") == 0;
}

/* Within [sweep] a key may be written in full. */
static const char *key_of(const sweep_line *line)
{
    return line->key + (strncasecmp(line->key, "sweep.", 6) == 0 ? 6 : 0);
}

static axis *find_axis(const sweep *it, axis_role role, const char *key, const value *only_with)
{
    for (size_t i = 0; i < it->axes.count; i++) {
        axis *each = it->axes.at[i];
        if (each->role == role && each->only_with == only_with && !each->dropped &&
            strcasecmp(each->key, key) == 0)
            return each;
    }
    return NULL;
}

static value *find_case(const axis *group, const char *name)
{
    for (size_t i = 0; i < group->values.count; i++)
        if (strcasecmp(group->values.at[i]->given.value, name) == 0)
            return group->values.at[i];
    return NULL;
}

/* ---- The sweep's own settings ---- */

static lode_status put_control(reading *r, const sweep_line *line)
{
    char key[32];
    texts items = {0};
    setting made = {0};
    snprintf(key, sizeof key, "sweep.%s", key_of(line));
    lode_status status = list_split(r->run, line, "", &items);
    if (status == LODE_OK)
        status = setting_make(&made, key, items.at[0], line->file, line->line);
    if (status == LODE_OK)
        status = settings_copy(r->run, &made);
    if (status == LODE_OK)
        status = setting_check(r->run, &made);
    setting_free(&made);
    texts_free(&items);
    return status;
}

static lode_status load_plugins_of(reading *r, const sweep_line *line)
{
    texts items = {0};
    lode_status status = list_split(r->run, line, ",", &items);
    for (size_t i = 0; i < items.count && status == LODE_OK; i++) {
        status = settings_put(r->run, "run.plugins", items.at[i], line->file, line->line);
        if (status == LODE_OK)
            status = registry_load(r->run);
    }
    texts_free(&items);
    return status;
}

/* Any run's plugins may declare keys. */
static lode_status read_controls(reading *r)
{
    for (size_t i = 0; i < r->given.list.count; i++)
        if (strcmp(r->given.list.at[i].key, "run.plugins") == 0)
            LODE_TRY(settings_copy(r->run, &r->given.list.at[i]));
    LODE_TRY(registry_load(r->run));
    for (size_t i = 0; i < r->given.swept.count; i++) {
        sweep_line *line = &r->given.swept.at[i];
        if (strcasecmp(line->key, "run.plugins") == 0)
            LODE_TRY(load_plugins_of(r, line));
        else if (is_control(key_of(line)) && *line->section)
            return line_fail(r->run, line, "%s is for the whole sweep; put it in [sweep]",
                             line->key);
        else if (is_control(key_of(line)))
            LODE_TRY(put_control(r, line));
    }
    const char *folder = lode_text(r->run, "sweep.folder");
    if (asprintf(&r->it->folder, "%s%s", folder ? folder : r->it->name, folder ? "" : ".sweep") >=
        0)
        return folder_read(r->it);
    r->it->folder = NULL;
    return LODE_NO_MEMORY;
}

/* ---- Settings outside [sweep] ---- */

static lode_status read_fixed(reading *r, setting *entry)
{
    const lode_param *param = param_find(r->run, entry->key);
    parsed_value parsed;
    if (param && (strchr(entry->value, ',') || strstr(entry->value, "..")) &&
        !value_parse(param, entry->value, &parsed))
        return refuse_list(r->run, entry);
    LODE_TRY(setting_check(r->run, entry));
    if (!entry->by_user || !param_find(r->run, entry->key) || strcmp(entry->key, "run.engine") == 0)
        return LODE_OK;
    axis *made = NULL;
    LODE_TRY(axis_new(r->it, AXIS_FIXED, entry->key, &made));
    LODE_TRY(axis_add(made, "", NULL, 0));
    setting *given = &made->values.at[0]->given;
    setting spare = *given;
    made->source = entry->source;
    *given = *entry;
    *entry = spare;
    return LODE_OK;
}

/* ---- The lines of [sweep ...] ---- */

/* Finds or makes the case that the header "sweep GROUP=NAME" stands for. */
static lode_status enter_case(reading *r, const sweep_line *line, axis **group, value **chosen)
{
    char text[64];
    char key[80];
    snprintf(text, sizeof text, "%s", line->section);
    char *name = strchr(text, '=');
    if (name)
        *name = '\0';
    name = name ? trim_blanks(name + 1) : NULL;
    const char *word = trim_blanks(text);
    snprintf(key, sizeof key, "sweep.%s", word);
    size_t length = 0;
    while (isalnum((unsigned char)word[length]) || word[length] == '_' || word[length] == '-')
        length++;
    if (!name || !*name || !length || word[length])
        return line_fail(r->run, line,
                         "[sweep%s] is not a section; write [sweep], [sweep reference], or a case "
                         "such as [sweep method=fast]",
                         line->section);
    if (is_control(word) || strcasecmp(word, "generate") == 0)
        return line_fail(r->run, line, "%s is a key; give this group another name", key);
    *group = find_axis(r->it, AXIS_GROUP, key, NULL);
    if (!*group)
        LODE_TRY(axis_new(r->it, AXIS_GROUP, key, group));
    if (!find_case(*group, name))
        LODE_TRY(axis_add(*group, name, line->file, line->line));
    *chosen = find_case(*group, name);
    if (!(*chosen)->plain)
        (*chosen)->plain = strdup(name);
    return (*chosen)->plain ? LODE_OK : LODE_NO_MEMORY;
}

static lode_status read_list(reading *r, const sweep_line *line, axis *to)
{
    if (strcmp(to->key, "run.engine") == 0)
        return line_fail(r->run, line, "run.engine is for the whole sweep; put it in [run]");
    if (!param_find(r->run, to->key))
        LODE_TRY(registry_load_all(r->run));
    texts items = {0};
    lode_status status = list_read(r->run, line, param_find(r->run, to->key), &items);
    for (size_t i = 0; i < items.count && status == LODE_OK; i++)
        status = axis_add(to, items.at[i], line->file, line->line);
    if (status == LODE_OK && to->role == AXIS_REFERENCE && items.count > 1)
        status = line_fail(r->run, line, "in [sweep reference], %s takes one value", to->key);
    texts_free(&items);
    return status;
}

/* A key with no section that is not the sweep's own chooses among the cases of a group. */
static bool is_selection(const sweep_line *line)
{
    const char *key = key_of(line);
    return !*line->section && *key && !strchr(key, '.') && !is_control(key) &&
           strcasecmp(key, "generate") != 0;
}

static lode_status read_line(reading *r, const sweep_line *line)
{
    axis *group = NULL;
    value *chosen = NULL;
    bool is_reference = strcasecmp(line->section + strspn(line->section, " \t"), "reference") == 0;
    r->it->makes_references |= is_reference;
    if (*line->section && !is_reference)
        LODE_TRY(enter_case(r, line, &group, &chosen));
    const char *key = key_of(line);
    if (!*key || is_control(key) || is_selection(line))
        return LODE_OK;
    if (strcasecmp(key, "generate") == 0)
        key = "sweep.generate";
    axis_role role = is_reference ? AXIS_REFERENCE : AXIS_LIST;
    axis *made = find_axis(r->it, role, key, chosen);
    if (made)
        made->dropped = true;
    LODE_TRY(axis_new(r->it, role, key, &made));
    made->source = line->source;
    made->group = group;
    made->only_with = chosen;
    return read_list(r, line, made);
}

static lode_status refuse_case(reading *r, const sweep_line *line, const axis *group,
                               const char *name)
{
    lode_buffer names = {0};
    for (size_t i = 0; i < group->values.count; i++)
        lode_buffer_printf(&names, "%s%s", i ? ", " : "", group->values.at[i]->plain);
    lode_status status = line_fail(r->run, line, "%s has no case '%s'; choose from %s", group->key,
                                   name, lode_buffer_text(&names));
    free(names.at);
    return status;
}

static lode_status refuse_selection(reading *r, const sweep_line *line, const char *key)
{
    setting unknown;
    lode_status status = setting_make(&unknown, key, "", line->file, line->line);
    if (status == LODE_OK)
        status = setting_check(r->run, &unknown);
    setting_free(&unknown);
    return status;
}

static lode_status select_cases(reading *r, const sweep_line *line)
{
    char key[128];
    snprintf(key, sizeof key, "sweep.%s", key_of(line));
    axis *group = find_axis(r->it, AXIS_GROUP, key, NULL);
    if (!group)
        return refuse_selection(r, line, key);
    texts names = {0};
    lode_status status = list_split(r->run, line, ",", &names);
    bool takes_all = status != LODE_OK || (names.count == 1 && !*names.at[0]);
    for (size_t i = 0; i < group->values.count; i++)
        group->values.at[i]->skipped = !takes_all;
    for (size_t i = 0; i < names.count && !takes_all && status == LODE_OK; i++) {
        value *chosen = find_case(group, names.at[i]);
        if (chosen)
            chosen->skipped = false;
        else
            status = refuse_case(r, line, group, names.at[i]);
    }
    texts_free(&names);
    return status;
}

/* ---- What the lines mean together ---- */

/* A later file or word replaces a list. Within one file, [sweep] wins over the other sections. */
static lode_status settle_rivals(reading *r)
{
    const sweep *it = r->it;
    for (size_t i = 0; i < it->axes.count; i++) {
        axis *each = it->axes.at[i];
        for (size_t k = 0; k < it->axes.count && !each->dropped; k++) {
            const axis *rival = it->axes.at[k];
            if (k == i || rival->dropped || each->role > AXIS_LIST || rival->role > AXIS_LIST ||
                strcmp(each->key, rival->key) != 0)
                continue;
            if (!rival->group && (rival->source > each->source ||
                                  (rival->source == each->source && each->role == AXIS_FIXED)))
                each->dropped = true;
            else if (each->role == AXIS_LIST && rival->role == AXIS_LIST &&
                     rival->source == each->source && rival->group != each->group)
                return value_fail(r->run, rival->values.at[0],
                                  "%s is swept at %s too; keep one of the two", each->key,
                                  each->values.at[0]->given.place);
        }
        each->dropped |= each->only_with && each->only_with->skipped;
    }
    return LODE_OK;
}

static lode_status tie_together(reading *r, const char *key, size_t *length)
{
    axis *each = find_axis(r->it, AXIS_LIST, key, NULL);
    if (!each && !find_axis(r->it, AXIS_FIXED, key, NULL))
        return lode_refuse(r->run, "sweep.together",
                           "together names %s, which [sweep] does not list", key);
    if (!each || each->values.count == 1)
        return LODE_OK;
    if (*length && *length != each->values.count)
        return value_fail(r->run, each->values.at[0],
                          "%s has %zu values, and varies together with a key that has %zu", key,
                          each->values.count, *length);
    *length = each->values.count;
    each->is_tied = true;
    return LODE_OK;
}

static lode_status read_together(reading *r)
{
    size_t length = 0;
    const char *rest = lode_text(r->run, "sweep.together");
    while (rest && *(rest += strspn(rest, ", \t"))) {
        char key[128];
        snprintf(key, sizeof key, "%.*s", (int)strcspn(rest, ", \t"), rest);
        LODE_TRY(tie_together(r, key, &length));
        rest += strlen(key);
    }
    return LODE_OK;
}

/* Seeds vary slowest, so that a sweep that is cut short has every setting at least once. */
static lode_status read_seeds(reading *r)
{
    const sweep *it = r->it;
    uint64_t repeats = lode_int(r->run, "sweep.repeats");
    parsed_value first = {.integer = 1};
    for (size_t i = 0; i < it->axes.count; i++) {
        axis *each = it->axes.at[i];
        if (each == r->seeds || each->dropped || each->role > AXIS_LIST ||
            strcmp(each->key, "run.seed") != 0)
            continue;
        if (each->role == AXIS_LIST && repeats > 1)
            return lode_refuse(r->run, "sweep.repeats",
                               "the sweep lists run.seed too; give either the seeds or repeats");
        each->dropped = each->role == AXIS_FIXED;
        if (each->dropped && *each->values.at[0]->given.value)
            value_parse(param_find(r->run, "run.seed"), each->values.at[0]->given.value, &first);
    }
    for (uint64_t i = 0; i < repeats; i++) {
        char text[24];
        snprintf(text, sizeof text, "%" PRIu64, first.integer + i);
        LODE_TRY(axis_add(r->seeds, text, NULL, 0));
    }
    return LODE_OK;
}

/* A reference answers the same question as its run, of which the run's preset is a part. */
static lode_status add_preset(sweep *it, const value *algorithm)
{
    const lode_algorithm *found =
        (const lode_algorithm *)lode_find(it->run, LODE_ALGORITHM, algorithm->plain);
    for (const char *const *line = found->settings; line && *line; line++) {
        char key[128];
        axis *made = NULL;
        size_t length = strcspn(*line, "=");
        snprintf(key, sizeof key, "%.*s", (int)length, *line);
        if (!(*line)[length] || !states_question(it, key))
            continue;
        LODE_TRY(axis_new(it, AXIS_PRESET, key, &made));
        made->only_with = algorithm;
        LODE_TRY(axis_add(made, *line + length + 1, NULL, 0));
    }
    return LODE_OK;
}

static lode_status settle_axis(sweep *it, const axis *each)
{
    lode_table seen = {0};
    lode_status status = LODE_OK;
    for (size_t v = 0; v < each->values.count && status == LODE_OK; v++) {
        value *one = each->values.at[v];
        uint32_t id = 0;
        status = value_settle(it, one);
        if (status == LODE_OK)
            status = lode_table_add(&seen, one->plain, strlen(one->plain), &id);
        if (status == LODE_OK && id < v && !each->is_tied)
            status = value_fail(it->run, one, "%s lists '%s' twice; repeats=N repeats a run",
                                each->key, one->given.value);
        if (status == LODE_OK && *one->plain && strcmp(each->key, "run.algorithm") == 0)
            status = add_preset(it, one);
    }
    lode_table_free(&seen);
    return status;
}

static lode_status list_varied(sweep *it, const axis *each)
{
    bool is_column =
        each->role == AXIS_GROUP ||
        (each->role == AXIS_LIST && strcmp(each->key, "run.seed") != 0 &&
         (each->values.count > 1 || (!each->group && strcmp(each->key, "sweep.generate") != 0)));
    for (size_t i = 0; i < it->varied.count; i++)
        is_column &= strcmp(it->varied.at[i], each->key) != 0;
    return is_column ? LODE_PUSH(it->varied, each->key) : LODE_OK;
}

/* The first axis varies slowest. */
static void put_first(sweep *it, axis *chosen)
{
    size_t place = 0;
    while (it->axes.at[place] != chosen)
        place++;
    memmove(it->axes.at + 1, it->axes.at, place * sizeof *it->axes.at);
    it->axes.at[0] = chosen;
}

static lode_status read_all(reading *r)
{
    sweep *it = r->it;
    LODE_TRY(read_controls(r));
    for (size_t i = 0; i < r->given.list.count; i++)
        LODE_TRY(read_fixed(r, &r->given.list.at[i]));
    for (size_t i = 0; i < r->given.swept.count; i++)
        LODE_TRY(read_line(r, &r->given.swept.at[i]));
    for (size_t i = 0; i < r->given.swept.count; i++)
        if (is_selection(&r->given.swept.at[i]))
            LODE_TRY(select_cases(r, &r->given.swept.at[i]));
    LODE_TRY(settle_rivals(r));
    LODE_TRY(read_together(r));
    axis *listed_seeds = find_axis(it, AXIS_LIST, "run.seed", NULL);
    if (listed_seeds)
        put_first(it, listed_seeds);
    LODE_TRY(axis_new(it, AXIS_LIST, "run.seed", &r->seeds));
    LODE_TRY(read_seeds(r));
    put_first(it, r->seeds);
    for (size_t i = 0; i < it->axes.count; i++) {
        if (it->axes.at[i]->dropped)
            continue;
        if (it->axes.at[i]->role != AXIS_GROUP)
            LODE_TRY(settle_axis(it, it->axes.at[i]));
        LODE_TRY(list_varied(it, it->axes.at[i]));
    }
    it->jobs = lode_int(r->run, "sweep.jobs");
    return LODE_OK;
}

lode_status axes_read(sweep *it)
{
    reading r = {.it = it, .run = it->run, .given = it->run->settings};
    if (!r.given.swept.count)
        return lode_fail(it->run, LODE_BAD_INPUT,
                         "there is nothing to sweep; add a [sweep] section with lines such as "
                         "mine.size = 4, 5, 6, or use `lode run`");
    it->run->settings = (settings){0};
    lode_status status = read_all(&r);
    settings_free(&it->run->settings);
    it->run->settings = (settings){0};
    for (size_t i = 0; i < r.given.list.count && status == LODE_OK; i++)
        if (strcmp(r.given.list.at[i].key, "run.engine") == 0)
            status = settings_copy(it->run, &r.given.list.at[i]);
    settings_free(&r.given);
    return status;
}
