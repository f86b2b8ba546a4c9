#include "steps.h"

listing listing_of_level(const tree *t, bool forward_legs)
{
    const graph_index *index = t->index;
    const level *here = tree_level(t);
    uint32_t label = t->pattern.labels.at[t->pattern.labels.count - 1];
    listing it = {.marks = forward_legs && !t->goal->induced,
                  .scans = forward_legs && here->forward,
                  .grows = forward_legs,
                  .types = types_of_label(index, label)};
    const uint32_t *types = index->types_by_label + index->type_start[label];
    for (uint32_t least = least_type(t), span = it.types; span;) {
        uint32_t half = span / 2;
        bool is_before = types[it.least_arc + half] < least;
        it.least_arc += is_before ? half + 1 : 0;
        span = is_before ? span - half - 1 : half;
    }
    if (t->depth == 1)
        return it;
    bool recurs = here[-1].legs.at[here->leg].recurs && forward_legs;
    it.legs = (uint32_t)here[-1].legs.count - here->leg;
    it.inherits = recurs || it.legs > 1;
    it.own = here->leg + 1;
    it.least_inherited = it.own + !recurs;
    it.closing = here->forward ? it.legs : 0;
    return it;
}

static lode_status make_room(tree *t, listing *it, size_t more)
{
    if (it->count + more <= it->room)
        return LODE_OK;
    it->room = it->count + more;
    size_t end = tree_level(t)->steps + it->room * sizeof(step);
    if (end + it->room * sizeof(uint32_t) > tree_level(t)->limit || it->room > INT32_MAX)
        return LODE_DONE;
    LODE_TRY(stack_reach(t, end));
    return LODE_RESERVE(t->owners, it->room);
}

static void add_step(tree *t, listing *it, uint32_t c, uint32_t slot, uint32_t vertex,
                     bool is_wanted)
{
    steps_of(tree_level(t))[it->count] = (step){(uint16_t)slot, (uint16_t)vertex};
    t->owners.at[it->count] = c;
    it->count += is_wanted;
}

static lode_status inherit_plainly(tree *t, listing *it, uint32_t c)
{
    const level *here = tree_level(t);
    occurrence embedding = embeddings_of(here)[c];

    uint32_t first = rows_of(here - 1)[embedding.parent].start;
    uint32_t end = rows_of(here - 1)[embedding.parent + 1].start;
    LODE_TRY(make_room(t, it, end - first));
    for (uint32_t i = first; i < end; i++) {
        step old = steps_of(here - 1)[i];
        bool meets = old.low == (uint16_t)embedding.vertex;
        add_step(t, it, c, old.slot - it->own + it->types + (meets ? it->closing : 0), old.low,
                 old.slot >= it->least_inherited && (meets ? old.slot != it->own : it->grows));
    }
    return LODE_OK;
}

static lode_status scan_plainly(tree *t, listing *it, uint32_t c)
{
    const graph_index *index = t->index;
    const level *here = tree_level(t);
    occurrence embedding = embeddings_of(here)[c];
    uint32_t first = index->data->arc_start[embedding.vertex];
    uint32_t end = first + index->degree[embedding.vertex];
    bool is_exact = sets_are_exact(index, embedding.vertex);
    LODE_TRY(make_room(t, it, end - first + (size_t)1));
    uint32_t twin = index->next_twin[embedding.vertex];
    add_step(t, it, c, it->types, twin, twin && !embedding_covers(t, c, twin));
    for (uint32_t a = first; a < end; a++) {
        step arc = index->arcs[a];
        uint32_t to = step_vertex(arc, rows_of(here)[c].graph_end);
        bool is_taken =
            is_exact ? set_may_have(index, set_of(t, here, c), to) : embedding_covers(t, c, to);
        add_step(t, it, c, arc.slot, to, !is_taken & (arc.slot >= it->least_arc));
    }
    return LODE_OK;
}

static lode_status list_plainly(tree *t, listing *it, uint32_t c)
{
    const level *here = tree_level(t);
    const row *above = &rows_of(here - 1)[embeddings_of(here)[c].parent];
    rows_of(here)[c] = (row){(uint32_t)it->count, above->graph_end};
    if (it->marks)
        mark_embedding(t, c);
    if (it->inherits)
        LODE_TRY(inherit_plainly(t, it, c));
    return it->scans ? scan_plainly(t, it, c) : LODE_OK;
}

/* Packs beyond this size lie on more pages than the processor remembers. */
enum { FAR_PACKS = 16 << 20 };

lode_status list_steps(tree *t, listing *it, uint32_t c, uint32_t end)
{
    /* The kernel's own prefetches then wait for one page at a time, and these for several. */
    if (it->scans && t->index->pack_block.count > FAR_PACKS) {
        const occurrence *embeddings = embeddings_of(tree_level(t));
#pragma GCC unroll 4
        for (uint32_t i = c; i < end; i++)
            __builtin_prefetch(&t->index->packs[embeddings[i].vertex]);
    }
    while (c < end) {
        if (t->index->packs) {
            LODE_TRY(make_room(t, it, (size_t)KERNEL_STEPS * (end - c + 1)));
            c = list_with_kernel(t, it, c, end);
        }
        if (c < end)
            LODE_TRY(list_plainly(t, it, c++));
    }
    return LODE_OK;
}
