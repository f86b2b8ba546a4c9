/* The second phase: expanding a structure by the edges that the summary offers. */
#include "seus.h"

#include <math.h>
#include <stdlib.h>

/* Whether adding this edge is a step that expansion takes. The paper's adds a vertex only at the
 * head of an edge, and only if the tail has no such edge to a vertex with that label. */
static bool is_step(const search *self, const lode_pattern *child, uint32_t added)
{
    if (!self->paper_expansion || child->edge_count == 1)
        return true;
    lode_edge edge = child->edges[added];
    bool from_is_new = true, to_is_new = true;
    for (uint32_t e = 0; e < child->edge_count; e++) {
        from_is_new &=
            e == added || (child->edges[e].from != edge.from && child->edges[e].to != edge.from);
        to_is_new &=
            e == added || (child->edges[e].from != edge.to && child->edges[e].to != edge.to);
    }
    if (from_is_new == to_is_new || (from_is_new && child->directed))
        return !from_is_new;
    uint32_t tail = to_is_new ? edge.from : edge.to, head = to_is_new ? edge.to : edge.from;
    for (uint32_t e = 0; e < child->edge_count; e++) {
        lode_edge other = child->edges[e];
        uint32_t far = other.from == tail                     ? other.to
                       : other.to == tail && !child->directed ? other.from
                                                              : head;
        if (far != head && other.label == edge.label && child->labels[far] == child->labels[head])
            return false;
    }
    return true;
}

typedef struct expansion {
    miner *tools;
    uint32_t needed;
    lode_draft child;
    lode_buffer key;
    lode_table *children;
} expansion;

static lode_status offer(void *context, const lode_pattern *child)
{
    expansion *self = context;
    uint32_t bound = 0, id = 0;
    if (child->edge_count && !is_step(self->tools->search, child, child->edge_count - 1))
        return LODE_OK;
    LODE_TRY(estimate_support(&self->tools->bounds, child, &bound));
    if (bound < self->needed)
        return LODE_OK;
    self->key.count = 0;
    LODE_TRY(lode_normal_key(self->tools->worker, child, &self->key));
    return lode_table_add(self->children, self->key.at, self->key.count, &id);
}

static lode_status expand_at(expansion *self, uint32_t near)
{
    const search *all = self->tools->search;
    const uint32_t *start = all->summary->type_start + self->child.labels.at[near];
    for (uint32_t t = start[0]; t < start[1]; t++) {
        const arc_type *type = &all->summary->types.at[t];
        if (type->arcs >= self->needed)
            LODE_TRY(lode_draft_extend(&self->child, near, type->kind, type->to,
                                       all->summary->simple, all->goal->max_vertices, offer, self));
    }
    return LODE_OK;
}

static lode_status expand(expansion *self, const lode_pattern *parent)
{
    const search *all = self->tools->search;
    bool has_room = parent->edge_count < all->max_edges;
    LODE_TRY(lode_draft_copy(&self->child, parent));
    for (uint32_t v = 0; v < parent->vertex_count && has_room; v++)
        LODE_TRY(expand_at(self, v));
    for (uint32_t label = 0; label < all->summary->label_count && !parent->vertex_count; label++) {
        self->child.labels.count = 0;
        LODE_TRY(LODE_PUSH(self->child.labels, label));
        lode_pattern vertex = lode_draft_view(&self->child);
        if (!all->goal->min_edges)
            LODE_TRY(offer(self, &vertex));
        if (has_room)
            LODE_TRY(expand_at(self, 0));
    }
    return LODE_OK;
}

lode_status list_children(miner *self, const lode_pattern *parent, uint32_t needed,
                          lode_table *children)
{
    expansion work = {.tools = self, .needed = needed, .children = children};
    lode_status status = expand(&work, parent);
    lode_draft_free(&work.child);
    free(work.key.at);
    return status;
}

/* L-SEuS's test. Rounding must not break a tie, which passes. */
static bool passes(const search *self, double parent_score, double score)
{
    return !self->local_test || score * self->scm * (1 + 1e-12) >= parent_score;
}

static lode_status find_source(miner *self, const structure *child, uint32_t support, bool tested,
                               structure *source, bool *found)
{
    lode_pattern whole = lode_draft_view(&child->draft);
    *found = false;
    for (uint32_t e = whole.edge_count; e-- && !*found;) {
        bool connected = false;
        if (is_step(self->search, &whole, e))
            LODE_TRY(structure_without(source, self, child, e, &connected));
        if (!connected)
            continue;
        lode_pattern part = lode_draft_view(&source->draft);
        uint32_t own = 0;
        if (self->search->local_test)
            LODE_TRY(find_support(self, source, support, &own));
        if (!tested || passes(self->search, own * size_of(&part), support * size_of(&whole)))
            LODE_TRY(is_open(self, source, own, found));
    }
    return LODE_OK;
}

lode_status is_open(miner *self, const structure *it, uint32_t support, bool *open)
{
    *open = true;
    if (it->draft.edges.count <= 1 || !(self->search->local_test || self->search->paper_expansion))
        return LODE_OK;
    fact known = recall(self->search->known, &it->key);
    *open = known.open;
    if (known.traced)
        return LODE_OK;
    structure source = {0};
    lode_status status = find_source(self, it, support, true, &source, open);
    structure_free(&source);
    LODE_TRY(status);
    return learn(self->search->known, &it->key,
                 (fact){.support = LODE_NONE, .traced = true, .open = *open});
}

lode_status find_parent(miner *self, const structure *child, uint32_t support, structure *parent,
                        bool *found)
{
    return find_source(self, child, support, false, parent, found);
}
