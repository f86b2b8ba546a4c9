#include "steps.h"

#include <stdlib.h>

/* ---- Edge types ---- */

static int compare_types(const void *left, const void *right)
{
    const edge_type *a = left;
    const edge_type *b = right;
    if (a->from != b->from)
        return a->from < b->from ? -1 : 1;
    if (a->kind != b->kind)
        return a->kind < b->kind ? -1 : 1;
    return (a->to > b->to) - (a->to < b->to);
}

static edge_type reverse_type(edge_type type, bool directed)
{
    return (edge_type){type.to, lode_kind_reverse(type.kind, directed), type.from, type.most};
}

/* Counts an edge under the lesser of its two types. It gives each end one image at most. */
static lode_status count_edge(edge_types *types, lode_table *seen, edge_type type, bool directed)
{
    edge_type back = reverse_type(type, directed);
    int order = compare_types(&type, &back);
    type = order <= 0 ? type : back;
    uint32_t id = 0;
    LODE_TRY(lode_table_add(seen, &type, sizeof type, &id));
    if (id == types->list.count)
        LODE_TRY(LODE_PUSH(types->list, type));
    types->list.at[id].most += order ? 1 : 2;
    return LODE_OK;
}

static lode_status count_edges(edge_types *types, lode_table *seen, const lode_data *data)
{
    for (uint32_t v = 0; v < data->vertex_count; v++) {
        for (uint32_t a = lode_arc_seek(data, v, v); a < data->arc_start[v + 1]; a++) {
            lode_arc arc = data->arcs[a];
            edge_type type = {data->vertex_label[v], arc.kind, data->vertex_label[arc.to], 0};
            LODE_TRY(count_edge(types, seen, type, data->directed));
        }
    }
    return LODE_OK;
}

lode_status edge_types_list(edge_types *types, const lode_data *data)
{
    lode_table seen = {0};
    lode_status status = count_edges(types, &seen, data);
    lode_table_free(&seen);
    LODE_TRY(status);
    LODE_TRY(LODE_RESERVE(types->list, 2 * types->list.count + 1));
    for (size_t i = 0, count = types->list.count; i < count; i++) {
        edge_type back = reverse_type(types->list.at[i], data->directed);
        if (compare_types(&types->list.at[i], &back))
            types->list.at[types->list.count++] = back;
    }
    qsort(types->list.at, types->list.count, sizeof *types->list.at, compare_types);
    uint32_t next = 0;
    for (uint32_t label = 0; label <= data->vertex_label_count; label++) {
        while (next < types->list.count && types->list.at[next].from < label)
            next++;
        LODE_TRY(LODE_PUSH(types->start, next));
    }
    return LODE_OK;
}

void edge_types_free(edge_types *types)
{
    free(types->list.at);
    free(types->start.at);
}

static lode_edge edge_of_kind(uint32_t from, uint32_t to, uint32_t kind)
{
    bool inward = kind & 1;
    return (lode_edge){inward ? to : from, inward ? from : to, lode_kind_label(kind)};
}

lode_status edge_type_pattern(lode_draft *draft, edge_type type, bool directed)
{
    const uint32_t labels[] = {type.from, type.to};
    lode_edge edge = edge_of_kind(0, 1, type.kind);
    return lode_draft_copy(draft, &(lode_pattern){2, 1, labels, &edge, directed});
}

/* ---- Names ---- */

void stepper_free(stepper *steps)
{
    lode_labeller_free(steps->labeller);
    free(steps->place.at);
    lode_draft_free(&steps->larger);
    lode_draft_free(&steps->smaller);
    free(steps->name.at);
}

lode_status steps_name(stepper *steps, const lode_pattern *pattern, lode_buffer *name)
{
    LODE_TRY(LODE_RESERVE(steps->place, pattern->vertex_count + 1));
    LODE_TRY(lode_normal_order(steps->labeller, pattern, steps->place.at));
    return lode_pattern_pack(pattern, steps->place.at, name);
}

static lode_status add_name(stepper *steps, lode_pattern pattern, lode_table *names)
{
    uint32_t id = 0;
    steps->name.count = 0;
    LODE_TRY(steps_name(steps, &pattern, &steps->name));
    return lode_table_add(names, steps->name.at, steps->name.count, &id);
}

static lode_status add_vertex_name(stepper *steps, uint32_t label, lode_table *names)
{
    bool directed = lode_run_data(steps->run)->directed;
    return add_name(steps, (lode_pattern){1, 0, &label, NULL, directed}, names);
}

static bool vertices_are_states(const stepper *steps)
{
    return lode_run_goal(steps->run)->min_edges == 0;
}

/* ---- Up ---- */

static bool has_edge(const lode_pattern *pattern, lode_edge wanted)
{
    for (uint32_t e = 0; e < pattern->edge_count; e++) {
        lode_edge edge = pattern->edges[e];
        bool same = edge.from == wanted.from && edge.to == wanted.to;
        bool turned = edge.from == wanted.to && edge.to == wanted.from && !pattern->directed;
        if (edge.label == wanted.label && (same || turned))
            return true;
    }
    return false;
}

static bool are_joined(const lode_pattern *pattern, uint32_t u, uint32_t v)
{
    for (uint32_t e = 0; e < pattern->edge_count; e++) {
        lode_edge edge = pattern->edges[e];
        if ((edge.from == u && edge.to == v) || (edge.from == v && edge.to == u))
            return true;
    }
    return false;
}

/* A `to` past the last vertex is a new one. */
static lode_status add_larger(stepper *steps, const lode_pattern *pattern, uint32_t from,
                              uint32_t to, edge_type type, lode_table *names)
{
    lode_draft *larger = &steps->larger;
    LODE_TRY(lode_draft_copy(larger, pattern));
    if (to == pattern->vertex_count)
        LODE_TRY(LODE_PUSH(larger->labels, type.to));
    LODE_TRY(LODE_PUSH(larger->edges, edge_of_kind(from, to, type.kind)));
    return add_name(steps, lode_draft_view(larger), names);
}

static lode_status grow_by(stepper *steps, const lode_pattern *pattern, uint32_t from,
                           edge_type type, lode_table *names)
{
    bool simple = lode_run_data(steps->run)->simple;
    for (uint32_t to = from + 1; to < pattern->vertex_count; to++)
        if (pattern->labels[to] == type.to &&
            !(simple ? are_joined(pattern, from, to)
                     : has_edge(pattern, edge_of_kind(from, to, type.kind))))
            LODE_TRY(add_larger(steps, pattern, from, to, type, names));
    if (pattern->vertex_count >= lode_run_goal(steps->run)->max_vertices)
        return LODE_OK;
    return add_larger(steps, pattern, from, pattern->vertex_count, type, names);
}

static lode_status grow_at(stepper *steps, const lode_pattern *pattern, uint32_t from,
                           double threshold, const bool *usable, lode_table *names)
{
    const uint32_t *start = steps->types->start.at + pattern->labels[from];
    for (uint32_t t = start[0]; t < start[1]; t++)
        if (steps->types->list.at[t].most >= threshold && (!usable || usable[t]))
            LODE_TRY(grow_by(steps, pattern, from, steps->types->list.at[t], names));
    return LODE_OK;
}

lode_status steps_up(stepper *steps, const lode_pattern *pattern, double threshold,
                     const bool *usable, lode_table *names)
{
    const lode_data *data = lode_run_data(steps->run);
    if (pattern->vertex_count) {
        if (pattern->edge_count >= lode_run_goal(steps->run)->max_edges)
            return LODE_OK;
        for (uint32_t v = 0; v < pattern->vertex_count; v++)
            LODE_TRY(grow_at(steps, pattern, v, threshold, usable, names));
        return LODE_OK;
    }
    for (uint32_t label = 0; label < data->vertex_label_count; label++) {
        const lode_pattern vertex = {1, 0, &label, NULL, data->directed};
        if (data->label_frequency[label] >= threshold)
            LODE_TRY(vertices_are_states(steps)
                         ? add_name(steps, vertex, names)
                         : grow_at(steps, &vertex, 0, threshold, usable, names));
    }
    return LODE_OK;
}

/* ---- Down ---- */

lode_status steps_down(stepper *steps, const lode_pattern *pattern, uint32_t most,
                       lode_table *names)
{
    if (pattern->vertex_count == 1)
        return add_name(steps, (lode_pattern){.directed = pattern->directed}, names);
    if (pattern->edge_count == 1 && vertices_are_states(steps)) {
        for (uint32_t v = 0; v < 2 && names->count < most; v++)
            LODE_TRY(add_vertex_name(steps, pattern->labels[v], names));
        return LODE_OK;
    }
    for (uint32_t e = pattern->edge_count; e-- && names->count < most;) {
        bool connected = false;
        LODE_TRY(lode_draft_without_edge(&steps->smaller, pattern, e, &connected));
        if (connected)
            LODE_TRY(add_name(steps, lode_draft_view(&steps->smaller), names));
    }
    return LODE_OK;
}
