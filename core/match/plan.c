/* Plans the order of a search: the most constrained vertex next. */
#include "matcher.h"

#include <stdlib.h>

lode_matcher *lode_matcher_new(const lode_data *data, const lode_run *run)
{
    lode_matcher *matcher = calloc(1, sizeof *matcher);
    if (!matcher)
        return NULL;
    *matcher = (lode_matcher){.data = data,
                              .run = run,
                              .is_signed = calloc(data->graph_count + (size_t)1, sizeof(bool)),
                              .marks = calloc(data->largest_graph + (size_t)1, 1)};
    if (matcher->is_signed && matcher->marks)
        return matcher;
    lode_matcher_free(matcher);
    return NULL;
}

void lode_matcher_free(lode_matcher *matcher)
{
    if (!matcher)
        return;
    lode_draft_free(&matcher->pattern);
    free(matcher->arc_start.at);
    free(matcher->arcs.at);
    free(matcher->links.at);
    free(matcher->steps.at);
    free(matcher->image.at);
    free(matcher->placed.at);
    free(matcher->ranks.at);
    free(matcher->signatures);
    free(matcher->twin_gap);
    free(matcher->is_signed);
    free(matcher->wanted.at);
    free(matcher->marks);
    free(matcher);
}

static adjacency shape_of(const lode_matcher *m)
{
    return (adjacency){m->pattern.labels.at, m->arc_start.at, m->arcs.at};
}

static void find_twin(lode_matcher *m, match_step *step)
{
    adjacency graph = shape_of(m);
    for (match_step *other = step; other-- > m->steps.at;) {
        if ((other->induced_arcs == LODE_NONE) == (step->induced_arcs == LODE_NONE) &&
            are_twins(&graph, step->vertex, other->vertex)) {
            step->twin = other->vertex;
            break;
        }
    }
    for (uint32_t v = step->twin; v != LODE_NONE; v = m->steps.at[m->placed.at[v]].twin)
        m->steps.at[m->placed.at[v]].twins_to_come++;
}

/* A rank grows by this with each arc to a placed vertex. */
#define RANK_PER_ARC ((uint64_t)1 << 40)

static void rank_vertices(lode_matcher *m, const lode_pattern *pattern)
{
    const lode_data *data = m->data;
    adjacency graph = shape_of(m);
    for (uint32_t v = 0; v < pattern->vertex_count; v++) {
        uint32_t label = pattern->labels[v];
        uint32_t frequency = label < data->vertex_label_count ? data->label_frequency[label] : 0;
        m->wanted.at[v] = signature_of(&graph, v, 0);
        uint64_t detail = (uint64_t)__builtin_popcountll(m->wanted.at[v]) + degree_of(&graph, v);
        m->ranks.at[v] = (uint64_t)~frequency << 8 | (detail < 255 ? detail : 255);
    }
}

static uint32_t choose_next(const lode_matcher *m, const lode_pattern *pattern)
{
    uint32_t best = 0;
    uint64_t best_rank = 0;
    for (uint32_t v = 0; v < pattern->vertex_count; v++) {
        best = m->ranks.at[v] > best_rank ? v : best;
        best_rank = m->ranks.at[v] > best_rank ? m->ranks.at[v] : best_rank;
    }
    return best;
}

static void add_step(lode_matcher *m, const lode_pattern *pattern, uint32_t v, uint32_t induced)
{
    adjacency graph = shape_of(m);
    match_step *step = &m->steps.at[m->steps.count];
    *step = (match_step){.signature = m->wanted.at[v],
                         .vertex = v,
                         .label = pattern->labels[v],
                         .degree = degree_of(&graph, v),
                         .anchor = LODE_NONE,
                         .links = (uint32_t)m->links.count,
                         .twin = LODE_NONE};
    for (uint32_t a = m->arc_start.at[v]; a < m->arc_start.at[v + 1]; a++) {
        lode_arc arc = m->arcs.at[a];
        if (m->placed.at[arc.to] == LODE_NONE) {
            m->ranks.at[arc.to] += RANK_PER_ARC;
            continue;
        }
        step->induced_arcs += arc.to < induced;
        if (step->anchor == LODE_NONE) {
            step->anchor = arc.to;
            step->kind = lode_kind_reverse(arc.kind, m->data->directed);
        } else {
            m->links.at[m->links.count++] = arc;
        }
    }
    if (v >= induced)
        step->induced_arcs = LODE_NONE;
    step->links_end = (uint32_t)m->links.count;
    m->placed.at[v] = (uint32_t)m->steps.count++;
    m->ranks.at[v] = 0;
    find_twin(m, step);
}

lode_status lode_matcher_set(lode_matcher *matcher, const lode_pattern *pattern, uint32_t induced)
{
    size_t n = pattern->vertex_count;
    matcher->steps.count = matcher->links.count = 0;
    LODE_TRY(lode_draft_copy(&matcher->pattern, pattern));
    LODE_TRY(LODE_RESERVE(matcher->arc_start, n + 2));
    LODE_TRY(LODE_RESERVE(matcher->arcs, 2 * (size_t)pattern->edge_count + 1));
    LODE_TRY(LODE_RESERVE(matcher->links, pattern->edge_count + 1));
    LODE_TRY(LODE_RESERVE(matcher->steps, n + 1));
    LODE_TRY(LODE_RESERVE(matcher->image, n + 1));
    LODE_TRY(LODE_RESERVE(matcher->placed, n + 1));

    LODE_TRY(LODE_RESERVE(matcher->wanted, n + 1));
    LODE_TRY(LODE_RESERVE(matcher->ranks, n + 1));
    adjacency_fill(pattern, matcher->data->directed, matcher->arc_start.at, matcher->arcs.at);
    rank_vertices(matcher, pattern);
    memset(matcher->placed.at, 0xff, n * sizeof(uint32_t));

    while (matcher->steps.count < n)
        add_step(matcher, pattern, choose_next(matcher, pattern), induced);
    return LODE_OK;
}
