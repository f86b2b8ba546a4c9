/* The structures that seus.drop leaves out. Their file has its own label numbers. */
#include "seus.h"

#include <stdlib.h>

typedef struct translator {
    lode_results file;
    lode_table vertex_labels, edge_labels; /* the input's */
    lode_labeller *labeller;
    lode_draft draft;
    lode_ids place;
    lode_buffer key;
} translator;

static lode_status number_texts(lode_table *table, const char *const *texts, uint32_t count)
{
    for (uint32_t i = 0, same = 0; i < count; i++)
        LODE_TRY(lode_table_add(table, texts[i], strlen(texts[i]), &same));
    return LODE_OK;
}

static bool translate(const lode_table *table, const char *const *texts, uint32_t *label)
{
    *label = lode_table_find(table, texts[*label], strlen(texts[*label]));
    return *label != LODE_NONE;
}

/* A structure with a label that the input lacks cannot come up, and needs no key. */
static lode_status add_key(translator *self, uint32_t index, lode_table *keys)
{
    const lode_data *patterns = self->file.patterns;
    lode_draft *draft = &self->draft;
    LODE_TRY(lode_draft_of_graph(draft, patterns, index));
    for (size_t v = 0; v < draft->labels.count; v++)
        if (!translate(&self->vertex_labels, patterns->vertex_label_text, &draft->labels.at[v]))
            return LODE_OK;
    for (size_t e = 0; e < draft->edges.count; e++)
        if (!translate(&self->edge_labels, patterns->edge_label_text, &draft->edges.at[e].label))
            return LODE_OK;
    lode_pattern pattern = lode_draft_view(draft);
    uint32_t id = 0;
    self->key.count = 0;
    LODE_TRY(LODE_RESERVE(self->place, pattern.vertex_count + 1));
    LODE_TRY(lode_normal_order(self->labeller, &pattern, self->place.at));
    LODE_TRY(lode_pattern_pack(&pattern, self->place.at, &self->key));
    return lode_table_add(keys, self->key.at, self->key.count, &id);
}

static lode_status add_keys(translator *self, lode_run *run, const char *path, lode_table *keys)
{
    const lode_data *data = lode_run_data(run);
    LODE_TRY(lode_read_results(run, &path, 1, &self->file));
    if (self->file.patterns->edge_count && self->file.patterns->directed != data->directed)
        return lode_refuse(run, "seus.drop",
                           "the structures in %s are %sdirected, and the input is not", path,
                           data->directed ? "un" : "");
    LODE_TRY(number_texts(&self->vertex_labels, data->vertex_label_text, data->vertex_label_count));
    LODE_TRY(number_texts(&self->edge_labels, data->edge_label_text, data->edge_label_count));
    for (uint32_t index = 0; index < self->file.patterns->graph_count; index++)
        LODE_TRY(add_key(self, index, keys));
    return LODE_OK;
}

lode_status read_dropped(lode_run *run, lode_table *keys)
{
    const char *path = lode_text(run, "seus.drop");
    if (!path)
        return LODE_OK;
    translator work = {.labeller = lode_labeller_new()};
    lode_status status = work.labeller ? add_keys(&work, run, path, keys) : LODE_NO_MEMORY;
    lode_results_free(&work.file);
    lode_table_free(&work.vertex_labels);
    lode_table_free(&work.edge_labels);
    lode_labeller_free(work.labeller);
    lode_draft_free(&work.draft);
    free(work.place.at);
    free(work.key.at);
    return status;
}
