/* What the run records beside a result and its reference say of how the two were mined. */
#include "compare.h"

#include <jansson.h>
#include <stdio.h>
#include <stdlib.h>

static const char *text_in(const json_t *object, const char *field)
{
    const char *text = json_string_value(json_object_get(object, field));
    return text ? text : "";
}

/* A record keeps each value as the user wrote it, so a run of its own parses them. */
static lode_status take_settings(const json_t *record, provenance *found)
{
    const json_t *config = json_object_get(record, "config");
    lode_run *holder = lode_run_new(NULL);
    lode_status status =
        holder ? lode_set(holder, "mine.k", text_in(config, "mine.k")) : LODE_NO_MEMORY;
    if (status == LODE_OK)
        status = lode_set(holder, "mine.induced", text_in(config, "mine.induced"));
    if (status == LODE_OK)
        *found = (provenance){.is_known = true,
                              .k = lode_int(holder, "mine.k"),
                              .induced = lode_bool(holder, "mine.induced"),
                              .is_cut = json_is_false(json_object_get(record, "complete"))};
    lode_run_free(holder);
    return status;
}

static lode_status read_record(const comparison *self, const char *path, size_t file,
                               provenance *found)
{
    char *beside = NULL;
    if (asprintf(&beside, "%s.record.json", path) < 0)
        return LODE_NO_MEMORY;
    json_t *record = json_load_file(beside, 0, NULL);
    uint32_t count = self->files.file_start[file + 1] - self->files.file_start[file];
    bool fits = strcmp(text_in(record, "format"), "lode-run-record") == 0 &&
                json_integer_value(json_object_get(record, "patterns")) == count;
    if (record && !fits)
        lode_note(self->run, "%s is not the record of these %u patterns, and is ignored", beside,
                  count);
    lode_status status = fits ? take_settings(record, found) : LODE_OK;
    json_decref(record);
    free(beside);
    return status;
}

lode_status read_records(comparison *self, const char *const *paths)
{
    const provenance *own = &self->of_result, *other = &self->of_reference;
    LODE_TRY(read_record(self, paths[0], 0, &self->of_result));
    LODE_TRY(read_record(self, paths[1], 1, &self->of_reference));
    if (other->is_cut)
        lode_note(self->run,
                  "a limit ended the reference's run, so it may lack patterns that then count as "
                  "misses");
    /* A run that is judged as it ends has no record yet. */
    bool induced = own->is_known ? own->induced : lode_bool(self->run, "mine.induced");
    if (other->is_known && (own->is_known || induced) && induced != other->induced)
        lode_note(self->run,
                  "the result was mined with mine.induced=%s and the reference with %s, so they "
                  "answer different questions",
                  induced ? "on" : "off", induced ? "off" : "on");
    return LODE_OK;
}
