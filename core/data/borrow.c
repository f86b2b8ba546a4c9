/* Lets one data name the labels of another, so that patterns from elsewhere can be written. */
#include "store.h"

#include <stdlib.h>

static lode_status borrow(label_set *set, const label_set *other, lode_ids *numbers)
{
    size_t capacity = set->count;
    uint32_t own = set->count;
    LODE_TRY(lode_grow(&set->text, &capacity, (size_t)own + other->count + 1, sizeof *set->text));
    numbers->count = 0;
    for (uint32_t label = 0; label < other->count; label++) {
        const char *text = other->text[label];
        uint32_t arrival = lode_table_find(&set->table, text, strlen(text));
        uint32_t number = arrival == LODE_NONE ? own : set->number.at[arrival];
        /* A label that arrived but was never used has no number of its own. */
        if (number >= own || strcmp(set->text[number], text) != 0)
            set->text[number = set->count++] = text;
        LODE_TRY(LODE_PUSH(*numbers, number));
    }
    return LODE_OK;
}

lode_status data_borrow_labels(lode_data *data, const lode_data *other, lode_ids *vertex_labels,
                               lode_ids *edge_labels)
{
    data_store *store = (data_store *)data;
    const data_store *lender = (const data_store *)other;
    lode_status status = borrow(&store->vertex_labels, &lender->vertex_labels, vertex_labels);
    if (status == LODE_OK)
        status = borrow(&store->edge_labels, &lender->edge_labels, edge_labels);
    data->vertex_label_text = store->vertex_labels.text;
    data->edge_label_text = store->edge_labels.text;
    LODE_TRY(status);
    uint32_t *frequency = calloc(store->vertex_labels.count + (size_t)1, sizeof *frequency);
    if (!frequency)
        return LODE_NO_MEMORY;
    memcpy(frequency, store->label_frequency, data->vertex_label_count * sizeof *frequency);
    free(store->label_frequency);
    data->label_frequency = store->label_frequency = frequency;
    data->vertex_label_count = store->vertex_labels.count;
    data->edge_label_count = store->edge_labels.count;
    return LODE_OK;
}
