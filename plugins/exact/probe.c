/* Legs without embeddings: each that the code allows is tested with the matcher, graph by graph.
 * Memory then stays small whatever the symmetry, as with one label or with hubs. */
#include "tree.h"

static lode_status add_candidate(tree *t, uint32_t from, uint32_t to, uint32_t type)
{
    return LODE_PUSH(tree_level(t)->legs, (leg){from, to, .type = type});
}

static lode_status list_candidates(tree *t, bool forward_legs)
{
    const graph_index *index = t->index;
    level *here = tree_level(t);
    uint32_t last = (uint32_t)t->pattern.labels.count - 1;
    uint32_t label = t->pattern.labels.at[last];
    here->legs.count = here->children.count = 0;
    for (uint32_t i = index->type_start[label];
         forward_legs && here->forward && i < index->type_start[label + 1]; i++) {
        uint32_t type = index->types_by_label[i];
        if (type >= least_type(t) && index->types[type].edge->support >= t->threshold)
            LODE_TRY(add_candidate(t, last, last + 1, type));
    }
    for (size_t i = here->leg; t->depth > 1 && i < here[-1].legs.count; i++) {
        const leg *sibling = &here[-1].legs.at[i];
        const arc_type *type = &index->types[sibling->type];
        bool is_forward = sibling->to > sibling->from;
        if (is_forward ? forward_legs : i != here->leg)
            LODE_TRY(add_candidate(t, sibling->from, is_forward ? last + 1 : sibling->to,
                                   sibling->type));
        if (here->forward && i != here->leg && type->to_label == label)
            LODE_TRY(add_candidate(t, last, sibling->from, type->reverse));
    }
    legs_sort(here);
    return LODE_OK;
}

static lode_status count_leg(tree *t, leg *it)
{
    level *here = tree_level(t);
    LODE_TRY(pattern_extend(t, it));
    lode_pattern larger = lode_draft_view(&t->pattern);
    lode_status status =
        lode_matcher_set(t->matcher, &larger, t->goal->induced ? larger.vertex_count - 1 : 0);
    pattern_retract(t, it->to > it->from);
    LODE_TRY(status);
    LODE_TRY(lode_match_graphs(t->matcher, t->graphs.at, (uint32_t)t->graphs.count, t->threshold,
                               &t->matched));
    it->start = (here->end - here->lists) / sizeof(occurrence);
    it->support = it->count = (uint32_t)t->matched.count;
    if (it->support < t->threshold)
        return LODE_OK;
    here->end += it->count * sizeof(occurrence);
    LODE_TRY(stack_reach(t, here->end));
    for (size_t i = 0; i < it->count; i++)
        lists_of(here)[it->start + i] =
            (occurrence){0, t->index->data->graph_start[t->matched.at[i]]};
    return LODE_OK;
}

lode_status probe_legs(tree *t, bool forward_legs)
{
    level *here = tree_level(t);
    LODE_TRY(list_candidates(t, forward_legs));
    LODE_TRY(tree_graphs(t, false));
    here->lists = here->end;
    uint32_t kept = 0;
    for (size_t i = 0; i < here->legs.count; i++) {
        leg it = here->legs.at[i];
        bool minimal = false;
        LODE_TRY(leg_is_minimal(t, &it, &minimal));
        if (minimal)
            LODE_TRY(count_leg(t, &it));
        bool is_child = it.support >= t->threshold;
        if (is_child)
            LODE_TRY(LODE_PUSH(here->children, kept));
        /* Under mine.induced, a leg that fails now may succeed after a backward edge. */
        if (is_child || !minimal || t->goal->induced)
            here->legs.at[kept++] = it;
    }
    here->legs.count = kept;
    return LODE_OK;
}
