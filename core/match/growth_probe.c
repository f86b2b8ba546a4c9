/* Steps in a graph that has too many mappings to list, as with one label or with hubs. */
#include "growth.h"

typedef struct arc_type {
    uint32_t from_label, kind, to_label;
} arc_type;

static lode_status list_arc_types(lode_growth *g)
{
    const lode_data *data = g->data;
    lode_table_clear(&g->arc_types);
    for (uint32_t v = data->graph_start[g->graph]; v < data->graph_start[g->graph + 1]; v++) {
        for (uint32_t a = data->arc_start[v]; a < data->arc_start[v + 1]; a++) {
            lode_arc arc = data->arcs[a];
            arc_type type = {data->vertex_label[v], arc.kind, data->vertex_label[arc.to]};
            uint32_t id = 0;
            LODE_TRY(lode_table_add(&g->arc_types, &type, sizeof type, &id));
        }
    }
    return LODE_OK;
}

static arc_type arc_type_at(const lode_growth *g, uint32_t id)
{
    arc_type type;
    memcpy(&type, lode_table_key(&g->arc_types, id), sizeof type);
    return type;
}

static lode_status occurs(lode_growth *g, const uint32_t *words, size_t count, uint32_t induced,
                          bool *found)
{
    LODE_TRY(growth_apply(g, words, count, &g->larger));
    lode_pattern larger = lode_draft_view(&g->larger);
    LODE_TRY(lode_matcher_set(g->prober, &larger, induced));
    return lode_match_exists(g->prober, g->graph, found);
}

static lode_status test(lode_growth *g, const uint32_t *words, size_t count)
{
    bool found = false;
    LODE_TRY(occurs(g, words, count, g->goal->induced ? LODE_NONE : 0, &found));
    return found ? growth_note(g, words, count) : LODE_OK;
}

/* The new vertex has at least the links in the first `count` words. Tries it with just those, and
 * with each later link added. */
static lode_status test_links(lode_growth *g, size_t count)
{
    uint32_t vertices = (uint32_t)g->pattern.labels.count;
    bool found = false;
    LODE_TRY(occurs(g, g->words.at, count, vertices, &found));
    if (!found)
        return LODE_OK;
    LODE_TRY(test(g, g->words.at, count));
    LODE_TRY(LODE_RESERVE(g->words, count + 2));
    uint32_t last = g->words.at[count - 2];
    for (uint32_t v = last; v < vertices && count / 2 < g->edge_room; v++) {
        for (uint32_t id = 0; id < g->arc_types.count; id++) {
            arc_type type = arc_type_at(g, id);
            if (type.from_label != g->pattern.labels.at[v] || type.to_label != g->words.at[0] ||
                (v == last && type.kind <= g->words.at[count - 1]))
                continue;
            g->words.at[count] = v;
            g->words.at[count + 1] = type.kind;
            LODE_TRY(test_links(g, count + 2));
        }
    }
    return LODE_OK;
}

static lode_status test_steps_from(lode_growth *g, uint32_t v, arc_type type)
{
    uint32_t words[] = {type.to_label, v, type.kind};
    if (g->goal->induced) {
        LODE_TRY(LODE_RESERVE(g->words, 3));
        memcpy(g->words.at, words, sizeof words);
        return test_links(g, 3);
    }
    if (g->may_add_vertex)
        LODE_TRY(test(g, words, 3));
    for (uint32_t to = v + 1; to < g->pattern.labels.count; to++)
        if (g->pattern.labels.at[to] == type.to_label && !growth_has_edge(g, v, to, type.kind))
            LODE_TRY(test(g, (uint32_t[]){LODE_NONE, v, type.kind, to}, 4));
    return LODE_OK;
}

lode_status growth_probe(lode_growth *g)
{
    LODE_TRY(list_arc_types(g));
    for (uint32_t v = 0; v < g->pattern.labels.count; v++)
        for (uint32_t id = 0; id < g->arc_types.count; id++)
            if (arc_type_at(g, id).from_label == g->pattern.labels.at[v])
                LODE_TRY(test_steps_from(g, v, arc_type_at(g, id)));
    return LODE_OK;
}
