/* Lists the trials, and names what each of them needs. Folders are found again by these names, so
 * the way that they are made is part of the stored format. */
#include "sweep.h"

#include <stdlib.h>

enum { ID_LENGTH = 16 };

static bool is_in(const char *key, const char *section)
{
    return strncmp(key, section, strlen(section)) == 0;
}

static size_t place_of(const values *list, const char *key)
{
    size_t i = 0;
    while (i < list->count && strcmp(list->at[i]->given.key, key) != 0)
        i++;
    return i;
}

const value *values_find(const values *list, const char *key)
{
    size_t i = place_of(list, key);
    return i < list->count ? list->at[i] : NULL;
}

/* An empty value takes the key out. */
static lode_status values_set(values *list, value *one)
{
    size_t i = place_of(list, one->given.key);
    if (i < list->count)
        list->at[i] = list->at[--list->count];
    return *one->plain ? LODE_PUSH(*list, one) : LODE_OK;
}

static bool values_hold(const values *list, const value *one)
{
    for (size_t i = 0; i < list->count; i++)
        if (list->at[i] == one)
            return true;
    return false;
}

/* ---- Recipes ---- */

static bool steers_reading(const sweep *it, const char *key)
{
    const registry *all = &it->run->registry;
    for (size_t i = 0; i < all->components.count; i++) {
        const lode_component *each = all->components.at[i].vtable;
        for (const lode_param *param = each->params; param && param->name; param++)
            if (each->kind == LODE_READER && strcmp(param->name, key) == 0)
                return true;
    }
    return is_in(key, "input.");
}

bool states_question(const sweep *it, const char *key)
{
    if (is_in(key, "mine."))
        return strcmp(key, "mine.k") != 0 && strcmp(key, "mine.count") != 0;
    return !is_in(key, "run.") && steers_reading(it, key);
}

static bool is_traced(const trial *one)
{
    return values_find(&one->values, "trace.every") != NULL;
}

static bool belongs(const sweep *it, const trial *one, product what, const char *key)
{
    bool makes_data = is_in(key, "generate.") || strcmp(key, "sweep.generate") == 0;
    if (what == PRODUCT_DATA)
        return makes_data;
    if (what == PRODUCT_REFERENCE)
        return states_question(it, key);
    /* Without a trace the sweep compares afterwards, so a new reference needs no new run. */
    return !makes_data && !is_in(key, "sweep.") && (!is_in(key, "compare.") || is_traced(one));
}

/* Adds what the preset of `chooser` implies, where the recipe does not say otherwise. */
static lode_status add_implied(const sweep *it, const values *chooser, values *recipe)
{
    const value *algorithm = values_find(chooser, "run.algorithm");
    for (size_t i = 0; i < it->axes.count; i++) {
        const axis *each = it->axes.at[i];
        if (each->role == AXIS_PRESET && each->only_with == algorithm &&
            !values_find(recipe, each->key))
            LODE_TRY(values_set(recipe, each->values.at[0]));
    }
    return LODE_OK;
}

lode_status recipe_of(const sweep *it, const trial *one, product what, values *recipe)
{
    recipe->count = 0;
    for (size_t i = 0; i < one->values.count; i++)
        if (belongs(it, one, what, one->values.at[i]->given.key))
            LODE_TRY(LODE_PUSH(*recipe, one->values.at[i]));
    if (what != PRODUCT_REFERENCE)
        return LODE_OK;
    LODE_TRY(add_implied(it, &one->values, recipe));
    for (size_t i = 0; i < it->axes.count; i++)
        if (it->axes.at[i]->role == AXIS_REFERENCE && !it->axes.at[i]->dropped)
            LODE_TRY(values_set(recipe, it->axes.at[i]->values.at[0]));
    return LODE_OK;
}

const value *reference_limit(const sweep *it, const trial *one, const char *key)
{
    for (size_t i = 0; i < it->axes.count; i++)
        if (it->axes.at[i]->role == AXIS_REFERENCE && strcmp(it->axes.at[i]->key, key) == 0)
            return NULL;
    const value *widest = NULL;
    for (const trial *each = it->trials.at; each < it->trials.at + it->trials.count; each++) {
        if (strcmp(each->ids[PRODUCT_REFERENCE].at, one->ids[PRODUCT_REFERENCE].at) != 0)
            continue;
        const value *own = values_find(&each->values, key);
        if (!own)
            return NULL;
        if (!widest || strtoull(own->plain, NULL, 10) > strtoull(widest->plain, NULL, 10))
            widest = own;
    }
    return widest;
}

/* ---- Names ---- */

static int by_key(const void *left, const void *right)
{
    return strcmp((*(value *const *)left)->given.key, (*(value *const *)right)->given.key);
}

/* It starts with a letter, so that no program takes it for a number. */
static lode_status name_recipe(values *recipe, char letter, const char *data, const char *reference,
                               digest *id)
{
    lode_buffer text = {0};
    if (recipe->count)
        qsort(recipe->at, recipe->count, sizeof *recipe->at, by_key);
    for (size_t i = 0; i < recipe->count; i++) {
        const value *each = recipe->at[i];
        lode_buffer_printf(&text, "%s=%s", each->given.key, each->is_path ? "" : each->plain);
        for (size_t f = 0; f < each->files.count; f++)
            lode_buffer_puts(&text, each->files.at[f]->checksum.at);
        lode_buffer_add(&text, "", 1);
    }
    lode_buffer_printf(&text, "%s/%s", data, reference);
    *id = digest_of(text.at, text.count);
    id->at[0] = letter;
    id->at[ID_LENGTH] = '\0';
    free(text.at);
    return lode_buffer_status(&text);
}

lode_status recipe_input(const sweep *it, const trial *one, const values *recipe, digest *id)
{
    values reading = {0};
    lode_status status = LODE_OK;
    for (size_t i = 0; i < recipe->count && status == LODE_OK; i++)
        status = LODE_PUSH(reading, recipe->at[i]);
    if (status == LODE_OK)
        status = add_implied(it, recipe, &reading);
    for (size_t i = reading.count; i-- > 0;) {
        const char *key = reading.at[i]->given.key;
        if (!steers_reading(it, key) && strcmp(key, "run.plugins") != 0)
            reading.at[i] = reading.at[--reading.count];
    }
    if (status == LODE_OK)
        status = name_recipe(&reading, 'i', one->ids[PRODUCT_DATA].at, "", id);
    free(reading.at);
    return status;
}

static lode_status name_trial(const sweep *it, trial *one, values *recipe)
{
    const char *data = one->ids[PRODUCT_DATA].at;
    const char *reference = one->ids[PRODUCT_REFERENCE].at;
    bool has_file = values_find(&one->values, "compare.reference") != NULL;
    if (values_find(&one->values, "sweep.generate") && !values_find(&one->values, "input.path")) {
        LODE_TRY(recipe_of(it, one, PRODUCT_DATA, recipe));
        LODE_TRY(name_recipe(recipe, 'd', "", "", &one->ids[PRODUCT_DATA]));
    }
    if (it->makes_references && !has_file) {
        LODE_TRY(recipe_of(it, one, PRODUCT_REFERENCE, recipe));
        LODE_TRY(name_recipe(recipe, 't', data, "", &one->ids[PRODUCT_REFERENCE]));
    }
    LODE_TRY(recipe_of(it, one, PRODUCT_RUN, recipe));
    LODE_TRY(
        name_recipe(recipe, 'r', data, is_traced(one) ? reference : "", &one->ids[PRODUCT_RUN]));
    if (is_traced(one) || !(has_file || it->makes_references))
        return LODE_OK;
    recipe->count = 0;
    for (size_t i = 0; i < one->values.count; i++)
        if (is_in(one->values.at[i]->given.key, "compare."))
            LODE_TRY(LODE_PUSH(*recipe, one->values.at[i]));
    return name_recipe(recipe, 'c', "", reference, &one->comparison);
}

/* ---- The list ---- */

typedef struct listing {
    sweep *it;
    values chosen, recipe;
} listing;

static lode_status add_trial(listing *list)
{
    sweep *it = list->it;
    if (it->trials.count == MOST_RUNS)
        return lode_fail(it->run, LODE_BAD_INPUT,
                         "the sweep has more than %d runs; shorten its lists, or split it",
                         MOST_RUNS);
    LODE_TRY(LODE_PUSH(it->trials, (trial){0}));
    trial *one = &it->trials.at[it->trials.count - 1];
    for (size_t i = 0; i < list->chosen.count; i++)
        LODE_TRY(values_set(&one->values, list->chosen.at[i]));
    /* The first axis has the seed that holds unless a later one sets it. */
    if (list->chosen.count && !values_find(&one->values, "run.seed"))
        LODE_TRY(values_set(&one->values, list->chosen.at[0]));
    return name_trial(it, one, &list->recipe);
}

/* `tied` is the position that the keys of sweep.together have taken, or SIZE_MAX. */
static lode_status list_from(listing *list, size_t next, size_t tied)
{
    if (next == list->it->axes.count)
        return add_trial(list);
    const axis *each = list->it->axes.at[next];
    if (each->dropped || each->role > AXIS_GROUP ||
        (each->only_with && !values_hold(&list->chosen, each->only_with)))
        return list_from(list, next + 1, tied);
    for (size_t v = 0; v < each->values.count; v++) {
        if (each->values.at[v]->skipped || (each->is_tied && tied != SIZE_MAX && v != tied))
            continue;
        LODE_TRY(LODE_PUSH(list->chosen, each->values.at[v]));
        LODE_TRY(list_from(list, next + 1, each->is_tied ? v : tied));
        list->chosen.count--;
    }
    return LODE_OK;
}

lode_status trials_list(sweep *it)
{
    listing list = {.it = it};
    lode_status status = list_from(&list, 0, SIZE_MAX);
    free(list.chosen.at);
    free(list.recipe.at);
    return status;
}

void trials_free(sweep *it)
{
    for (size_t i = 0; i < it->trials.count; i++) {
        free(it->trials.at[i].values.at);
        json_decref(it->trials.at[i].outcome);
    }
    free(it->trials.at);
}
