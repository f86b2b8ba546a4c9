#include "steps.h"

#include <stdlib.h>

static const lode_data *data_of(const stepper *steps)
{
    return lode_run_data(lode_worker_run(steps->worker));
}

static const lode_goal *goal_of(const stepper *steps)
{
    return lode_run_goal(lode_worker_run(steps->worker));
}

lode_status stepper_open(stepper *steps, lode_worker *worker)
{
    steps->worker = worker;
    steps->types = lode_data_edge_types(data_of(steps));
    steps->labeller = lode_labeller_new();
    return steps->types && steps->labeller ? LODE_OK : LODE_NO_MEMORY;
}

void stepper_free(stepper *steps)
{
    lode_labeller_free(steps->labeller);
    free(steps->place.at);
    free(steps->within.at);
    lode_draft_free(&steps->grown);
    lode_table_free(&steps->met);
    free(steps->key.at);
}

/* ---- Names ---- */

lode_status steps_name(stepper *steps, const lode_pattern *pattern, lode_buffer *name)
{
    LODE_TRY(LODE_RESERVE(steps->place, pattern->vertex_count + 1));
    LODE_TRY(lode_normal_order(steps->labeller, pattern, steps->place.at));
    return lode_pattern_pack(pattern, steps->place.at, name);
}

lode_status steps_name_edge(stepper *steps, lode_edge_type edge, lode_buffer *name)
{
    const uint32_t labels[] = {edge.from_label, edge.to_label};
    const lode_pattern pattern = {2, 1, labels, &(lode_edge){0, 1, edge.label},
                                  data_of(steps)->directed};
    return steps_name(steps, &pattern, name);
}

/* Empties `key` into the table. */
static lode_status add_key(stepper *steps, lode_table *table)
{
    uint32_t id = 0;
    size_t size = steps->key.count;
    steps->key.count = 0;
    return lode_table_add(table, steps->key.at, size, &id);
}

/* With no vertex it is the empty pattern. */
static lode_status add_vertices(stepper *steps, uint32_t count, uint32_t label, lode_table *names)
{
    const lode_pattern pattern = {count, 0, &label, NULL, data_of(steps)->directed};
    LODE_TRY(steps_name(steps, &pattern, &steps->key));
    return add_key(steps, names);
}

/* ---- Up ---- */

/* An edge gives each end one image at most, and two where the ends can swap. */
lode_status steps_list_types(const stepper *steps, double threshold, lode_ids *types)
{
    types->count = 0;
    for (uint32_t t = 0; t < steps->types->count; t++) {
        const lode_edge_type *type = &steps->types->at[t];
        bool swaps = type->from_label == type->to_label && !data_of(steps)->directed;
        if ((swaps ? 2.0 : 1.0) * type->edge_count >= threshold)
            LODE_TRY(LODE_PUSH(*types, t));
    }
    return LODE_OK;
}

static lode_status add_candidate(void *context, const lode_pattern *pattern)
{
    stepper *steps = context;
    LODE_TRY(lode_canonical_key(steps->worker, pattern, &steps->key));
    LODE_TRY(add_key(steps, &steps->met));
    if (steps->met.count == steps->names->count)
        return LODE_OK;
    LODE_TRY(steps_name(steps, pattern, &steps->key));
    LODE_TRY(add_key(steps, steps->names));
    if (steps->met.count == steps->names->count)
        return LODE_OK;
    return lode_fail(lode_worker_run(steps->worker), LODE_FAILED,
                     "run.canon numbered one pattern in two ways, so it is not canonical");
}

static lode_status grow_by(stepper *steps, uint32_t from, uint32_t kind, uint32_t label)
{
    return lode_draft_extend(&steps->grown, from, kind, label, data_of(steps)->simple,
                             goal_of(steps)->max_vertices, add_candidate, steps);
}

static lode_status grow_at(stepper *steps, uint32_t from, const lode_ids *types)
{
    bool directed = steps->grown.directed;
    uint32_t label = steps->grown.labels.at[from];
    for (size_t i = 0; i < types->count; i++) {
        const lode_edge_type *type = &steps->types->at[types->at[i]];
        if (type->from_label == label)
            LODE_TRY(grow_by(steps, from, 2 * type->label, type->to_label));
        if (type->to_label == label && (directed || type->from_label != label))
            LODE_TRY(grow_by(steps, from, lode_kind_reverse(2 * type->label, directed),
                             type->from_label));
    }
    return LODE_OK;
}

static lode_status add_first_steps(stepper *steps, double threshold, const lode_ids *types)
{
    const lode_data *data = data_of(steps);
    const lode_goal *goal = goal_of(steps);
    for (uint32_t label = 0; !goal->min_edges && label < data->vertex_label_count; label++)
        if (data->label_frequency[label] >= threshold)
            LODE_TRY(add_vertices(steps, 1, label, steps->names));
    for (size_t i = 0; goal->min_edges && goal->max_vertices > 1 && i < types->count; i++) {
        LODE_TRY(steps_name_edge(steps, steps->types->at[types->at[i]], &steps->key));
        LODE_TRY(add_key(steps, steps->names));
    }
    return LODE_OK;
}

lode_status steps_up(stepper *steps, const lode_pattern *pattern, double threshold,
                     const lode_ids *types, lode_table *names)
{
    steps->names = names;
    if (!pattern->vertex_count)
        return add_first_steps(steps, threshold, types);
    if (pattern->edge_count >= goal_of(steps)->max_edges)
        return LODE_OK;
    lode_table_clear(&steps->met);
    LODE_TRY(lode_draft_copy(&steps->grown, pattern));
    for (uint32_t v = 0; v < pattern->vertex_count; v++)
        LODE_TRY(grow_at(steps, v, types));
    return LODE_OK;
}

/* ---- Down ---- */

lode_status steps_down(stepper *steps, const lode_pattern *pattern, uint32_t most,
                       lode_table *names)
{
    if (pattern->vertex_count == 1)
        return add_vertices(steps, 0, 0, names);
    if (pattern->edge_count == 1 && !goal_of(steps)->min_edges) {
        for (uint32_t v = 0; v < 2 && names->count < most; v++)
            LODE_TRY(add_vertices(steps, 1, pattern->labels[v], names));
        return LODE_OK;
    }
    for (uint32_t e = pattern->edge_count; e-- && names->count < most;) {
        bool connected = false;
        LODE_TRY(
            lode_normal_part(steps->labeller, pattern, e, &steps->key, &steps->within, &connected));
        if (connected)
            LODE_TRY(add_key(steps, names));
    }
    return LODE_OK;
}
