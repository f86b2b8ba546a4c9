/* What is legal in a sweep, but perhaps not what was meant. */
#include "sweep.h"

#include <stdlib.h>

static void note_twins(const sweep *it)
{
    json_t *seen = json_object();
    for (size_t i = 0; i < it->trials.count; i++) {
        const trial *one = &it->trials.at[i];
        json_t *twin = json_object_get(seen, one->ids[PRODUCT_RUN].at);
        if (twin && strcmp(json_string_value(twin), one->comparison.at) == 0) {
            lode_note(
                it->run,
                "run %zu has the settings and input of an earlier one; such runs share one result",
                i + 1);
            break;
        }
        json_object_set_new(seen, one->ids[PRODUCT_RUN].at, json_string(one->comparison.at));
    }
    json_decref(seen);
}

static void note_idle_generator(const sweep *it)
{
    const trial *first = it->trials.at;
    for (size_t i = 0; i < it->trials.count; i++)
        if (*it->trials.at[i].ids[PRODUCT_DATA].at)
            return;
    const value *path = values_find(&first->values, "input.path");
    if (path && values_find(&first->values, "sweep.generate"))
        lode_note(it->run,
                  "nothing is generated: every run reads its input.path, such as %s, so "
                  "sweep.generate and the generate keys have no effect; add `input.path=` to mine "
                  "generated data",
                  path->given.value);
}

/* Whether the user varies the preset's key, or an earlier preset has it too. */
static bool is_covered(const sweep *it, size_t preset)
{
    const char *key = it->axes.at[preset]->key;
    bool covered = false;
    for (size_t i = 0; i < it->varied.count; i++)
        covered |= strcmp(it->varied.at[i], key) == 0;
    for (size_t i = 0; i < preset; i++)
        covered |= it->axes.at[i]->role == AXIS_PRESET && strcmp(it->axes.at[i]->key, key) == 0;
    return covered;
}

static lode_status note_if_references_differ(const sweep *it, const char *key, values *recipe)
{
    const char *initial = param_find(it->run, key)->initial;
    const char *first = NULL;
    size_t first_run = 0;
    for (size_t i = 0; i < it->trials.count; i++) {
        if (!*it->trials.at[i].ids[PRODUCT_REFERENCE].at)
            continue;
        LODE_TRY(recipe_of(it, &it->trials.at[i], PRODUCT_REFERENCE, recipe));
        const value *found = values_find(recipe, key);
        const char *text = found ? found->plain : initial ? initial : "";
        if (!first) {
            first = text;
            first_run = i + 1;
        } else if (strcmp(first, text) != 0) {
            lode_note(it->run,
                      "runs %zu and %zu solve different problems: their references have %s=%s and "
                      "%s=%s, which an algorithm implies; set %s to judge them alike",
                      first_run, i + 1, key, first, key, text, key);
            break;
        }
    }
    return LODE_OK;
}

lode_status note_odd_settings(const sweep *it)
{
    note_idle_generator(it);
    note_twins(it);
    values recipe = {0};
    lode_status status = LODE_OK;
    for (size_t i = 0; i < it->axes.count && status == LODE_OK; i++)
        if (it->axes.at[i]->role == AXIS_PRESET && !is_covered(it, i))
            status = note_if_references_differ(it, it->axes.at[i]->key, &recipe);
    free(recipe.at);
    return status;
}
