/* Backtracking along a planned order. */
#include "matcher.h"

#include <stdlib.h>

enum { USED = 1, INDUCED = 2, TICKS_BETWEEN_POLLS = 4096 };

static inline bool links_hold(const lode_matcher *m, const match_step *step, uint32_t vertex)
{
    const lode_data *data = m->data;
    for (uint32_t i = step->links; i < step->links_end; i++) {
        lode_arc link = m->links.at[i];
        if (lode_arc_find(data, vertex, m->image.at[link.to], link.kind) == LODE_NONE)
            return false;
    }
    if (step->induced_arcs == LODE_NONE)
        return true;
    uint32_t arcs = 0;
    for (uint32_t a = data->arc_start[vertex]; a < data->arc_start[vertex + 1]; a++)
        arcs += m->marks[data->arcs[a].to - m->first_vertex] >> 1;
    return arcs == step->induced_arcs;
}

static inline bool is_candidate(const lode_matcher *m, const match_step *step, uint32_t vertex)
{
    return (m->data->vertex_label[vertex] == step->label) & !m->marks[vertex - m->first_vertex] &
           !(step->signature & ~m->signatures[vertex]);
}

static lode_status place_from(lode_matcher *m, const match_step *step);

static inline lode_status try_vertex(lode_matcher *m, const match_step *step, uint32_t vertex)
{
    uint32_t gap = m->twin_gap[vertex];
    if (gap && m->skips & SKIP_INPUT_TWINS && !m->marks[vertex - gap - m->first_vertex])
        return LODE_OK;
    if (lode_vertex_degree(m->data, vertex) < step->degree || !links_hold(m, step, vertex))
        return LODE_OK;
    uint8_t *mark = &m->marks[vertex - m->first_vertex];
    *mark = step->induced_arcs == LODE_NONE ? USED : USED | INDUCED;
    m->image.at[step->vertex] = vertex;
    lode_status status = place_from(m, step + 1);
    *mark = 0;
    return status;
}

static uint32_t lowest_allowed(const lode_matcher *m, const match_step *step)
{
    return m->skips & SKIP_PATTERN_TWINS && step->twin != LODE_NONE ? m->image.at[step->twin] + 1
                                                                    : m->first_vertex;
}

static lode_status place_anywhere(lode_matcher *m, const match_step *step)
{
    for (uint32_t vertex = lowest_allowed(m, step); vertex < m->end_vertex; vertex++)
        if (!(step->signature & ~m->signatures[vertex]) && is_candidate(m, step, vertex))
            LODE_TRY(try_vertex(m, step, vertex));
    return LODE_OK;
}

/* Twins that are still to come need candidates beyond this one's. Without this, a star that is
 * one leaf too large would try every subset of the leaves. */
static const lode_arc *leave_room(const lode_matcher *m, const match_step *step,
                                  const lode_arc *arc, const lode_arc *end)
{
    for (uint32_t room = 0; room < step->twins_to_come && end > arc;) {
        end--;
        room += end->kind == step->kind && is_candidate(m, step, end->to);
    }
    return end;
}

static lode_status place_from(lode_matcher *m, const match_step *step)
{
    if (++m->ticks % TICKS_BETWEEN_POLLS == 0 && m->run && lode_stopping(m->run))
        return LODE_STOPPED;
    if (step == m->steps.at + m->steps.count)
        return m->visit ? m->visit(m->context, m->image.at) : LODE_DONE;
    if (step->anchor == LODE_NONE)
        return place_anywhere(m, step);

    const lode_data *data = m->data;
    uint32_t anchor = m->image.at[step->anchor];
    const lode_arc *arc = data->arcs + data->arc_start[anchor];
    const lode_arc *end = data->arcs + data->arc_start[anchor + 1];
    if (m->skips & SKIP_PATTERN_TWINS && step->twin != LODE_NONE)
        arc = data->arcs + lode_arc_seek(data, anchor, lowest_allowed(m, step));
    if (m->skips & SKIP_PATTERN_TWINS && step->twins_to_come)
        end = leave_room(m, step, arc, end);
    for (; arc < end; arc++)
        if ((arc->kind == step->kind) & is_candidate(m, step, arc->to))
            LODE_TRY(try_vertex(m, step, arc->to));
    return LODE_OK;
}

/* As are_twins(), for the input's long and sorted lists. */
static bool are_input_twins(const lode_matcher *m, uint32_t u, uint32_t v)
{
    const lode_data *data = m->data;
    if (m->signatures[u] != m->signatures[v] || data->vertex_label[u] != data->vertex_label[v] ||
        lode_vertex_degree(data, u) != lode_vertex_degree(data, v))
        return false;
    for (uint32_t a = data->arc_start[u]; a < data->arc_start[u + 1]; a++) {
        lode_arc arc = data->arcs[a];
        if (lode_arc_find(data, v, arc.to == v ? u : arc.to, arc.kind) == LODE_NONE)
            return false;
    }
    return true;
}

/* A twin is the vertex's last neighbour, or next to that too. One that lies far back in a hub's
 * list goes unnoticed, which only costs time. */
static uint32_t gap_to_twin(const lode_matcher *m, uint32_t vertex)
{
    enum { MOST_BETWEEN = 32 };
    const lode_data *data = m->data;
    if (!lode_vertex_degree(data, vertex))
        return 0;
    uint32_t last = data->arcs[data->arc_start[vertex + 1] - 1].to;
    if (last < vertex && are_input_twins(m, last, vertex))
        return vertex - last;
    uint32_t own = lode_arc_seek(data, last, vertex);
    for (uint32_t a = own; own - a < MOST_BETWEEN && a-- > data->arc_start[last];)
        if (are_input_twins(m, data->arcs[a].to, vertex))
            return vertex - data->arcs[a].to;
    return 0;
}

static lode_status sign_graph(lode_matcher *m, uint32_t graph)
{
    /* Many matchers never search. */
    if (!m->signatures)
        m->signatures = calloc(m->data->vertex_count + (size_t)1, sizeof *m->signatures);
    if (!m->twin_gap)
        m->twin_gap = calloc(m->data->vertex_count + (size_t)1, sizeof *m->twin_gap);
    if (!m->signatures || !m->twin_gap)
        return LODE_NO_MEMORY;
    adjacency input = {m->data->vertex_label, m->data->arc_start, m->data->arcs};
    for (uint32_t vertex = m->first_vertex; vertex < m->end_vertex; vertex++) {
        m->signatures[vertex] = signature_of(&input, vertex, UINT64_MAX);
        m->twin_gap[vertex] = gap_to_twin(m, vertex);
    }
    m->is_signed[graph] = true;
    return LODE_OK;
}

lode_status matcher_search(lode_matcher *matcher, uint32_t graph, unsigned skips,
                           lode_match_visitor visit, void *context)
{
    const lode_data *data = matcher->data;
    matcher->first_vertex = data->graph_start[graph];
    matcher->end_vertex = data->graph_start[graph + 1];
    if (matcher->end_vertex - matcher->first_vertex < matcher->steps.count ||
        data->arc_start[matcher->end_vertex] - data->arc_start[matcher->first_vertex] <
            2 * matcher->pattern.edges.count)
        return LODE_OK;
    if (!matcher->is_signed[graph])
        LODE_TRY(sign_graph(matcher, graph));
    matcher->skips = skips;
    matcher->visit = visit;
    matcher->context = context;
    return place_from(matcher, matcher->steps.at);
}

lode_status lode_match_mappings(lode_matcher *matcher, uint32_t graph, lode_match_visitor visit,
                                void *context)
{
    return matcher_search(matcher, graph, 0, visit, context);
}

lode_status lode_match_exists(lode_matcher *matcher, uint32_t graph, bool *found)
{
    lode_status status =
        matcher_search(matcher, graph, SKIP_PATTERN_TWINS | SKIP_INPUT_TWINS, NULL, NULL);
    *found = status == LODE_DONE;
    return *found ? LODE_OK : status;
}

lode_status lode_match_graphs(lode_matcher *matcher, const uint32_t *graphs, uint32_t count,
                              uint32_t needed, lode_ids *found)
{
    if (!graphs)
        count = matcher->data->graph_count;
    found->count = 0;
    LODE_TRY(LODE_RESERVE(*found, count + (size_t)1));
    for (uint32_t i = 0; i < count && found->count + (count - i) >= needed; i++) {
        bool exists = false;
        found->at[found->count] = graphs ? graphs[i] : i;
        LODE_TRY(lode_match_exists(matcher, found->at[found->count], &exists));
        found->count += exists;
    }
    return LODE_OK;
}
