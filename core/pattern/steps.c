/* The patterns one edge larger and one edge smaller, for spaces that name patterns by their keys.
 */
#include "normal.h"

#include <lode/data.h>

static bool leaves_no_place(const lode_draft *draft, lode_edge edge, bool simple)
{
    for (size_t e = 0; e < draft->edges.count; e++) {
        lode_edge old = draft->edges.at[e];
        bool along = old.from == edge.from && old.to == edge.to;
        bool against = old.from == edge.to && old.to == edge.from;
        if (simple ? along || against
                   : old.label == edge.label && (along || (against && !draft->directed)))
            return true;
    }
    return false;
}

lode_status lode_draft_extend(lode_draft *draft, uint32_t from, uint32_t kind, uint32_t label,
                              bool simple, uint32_t max_vertices, lode_pattern_visitor visit,
                              void *context)
{
    uint32_t count = (uint32_t)draft->labels.count;
    LODE_TRY(LODE_RESERVE(draft->labels, count + (size_t)1));
    LODE_TRY(LODE_RESERVE(draft->edges, draft->edges.count + 1));
    /* What is added lies past the draft's counts. */
    draft->labels.at[count] = label;
    lode_pattern larger = lode_draft_view(draft);
    larger.edge_count++;
    for (uint32_t to = from + 1; to < count + (count < max_vertices); to++) {
        lode_edge edge = {kind & 1 ? to : from, kind & 1 ? from : to, lode_kind_label(kind)};
        if (draft->labels.at[to] != label || leaves_no_place(draft, edge, simple))
            continue;
        draft->edges.at[draft->edges.count] = edge;
        larger.vertex_count = count + (to == count);
        LODE_TRY(visit(context, &larger));
    }
    return LODE_OK;
}

static bool is_leaf(const lode_pattern *pattern, uint32_t vertex)
{
    uint32_t degree = 0;
    for (uint32_t e = 0; e < pattern->edge_count; e++)
        degree += pattern->edges[e].from == vertex || pattern->edges[e].to == vertex;
    return degree == 1;
}

lode_status lode_normal_part(lode_labeller *labeller, const lode_pattern *pattern, uint32_t edge,
                             lode_buffer *key, lode_ids *within, bool *connected)
{
    LODE_TRY(lode_draft_without_edge(&labeller->part, pattern, edge, connected));
    if (!*connected)
        return LODE_OK;
    lode_pattern part = lode_draft_view(&labeller->part);
    LODE_TRY(LODE_RESERVE(*within, 2 * (size_t)pattern->vertex_count));
    uint32_t *place = within->at + pattern->vertex_count;
    LODE_TRY(lode_normal_order(labeller, &part, place));
    lode_edge gone = pattern->edges[edge];
    uint32_t lost = part.vertex_count == pattern->vertex_count ? LODE_NONE
                    : is_leaf(pattern, gone.from)              ? gone.from
                                                               : gone.to;
    within->count = part.vertex_count;
    for (uint32_t v = 0; v < part.vertex_count; v++)
        within->at[place[v]] = v + (v >= lost);
    return lode_pattern_pack(&part, place, key);
}
