/* The legs that leave a level's new vertex. */
#include "tree.h"

lode_status mark_embeddings(tree *t)
{
    level *here = tree_level(t);
    LODE_TRY(LODE_RESERVE(here->used, here->count));
    const uint64_t *above = t->depth > 1 ? here[-1].used.at : &(const uint64_t){0};
    const occurrence *embeddings = here->embeddings;
    uint64_t *used = here->used.at;
    for (uint32_t c = 0, count = here->count; c < count; c++)
        used[c] = above[embeddings[c].parent] | vertex_bit(embeddings[c].vertex);
    return LODE_OK;
}

bool embedding_covers(const tree *t, uint32_t c, uint32_t vertex)
{
    for (const level *it = tree_level(t); it > t->levels.at; it--) {
        if (it->embeddings[c].vertex == vertex)
            return true;
        c = it->embeddings[c].parent;
    }
    return false;
}

/* Lists the arcs that lead out of the embeddings. */
static lode_status find_arcs(tree *t)
{
    const graph_index *index = t->index;
    const level *here = tree_level(t);
    const occurrence *embeddings = here->embeddings;
    const uint32_t *arc_start = index->arc_start;
    size_t most = 1;
    for (uint32_t c = 0; c < here->count; c++)
        most += arc_start[embeddings[c].vertex + 1] - arc_start[embeddings[c].vertex];
    if (most * sizeof(scanned) > t->budget)
        return LODE_DONE;
    LODE_TRY(LODE_RESERVE(t->found, most));

    uint32_t least = least_type(t);
    scanned *out = t->found.at;
    for (uint32_t c = 0, count = here->count; c < count; c++) {
        uint32_t vertex = embeddings[c].vertex;
        uint64_t used = here->used.at[c];
        uint64_t unsure = used & index->shared_bits[index->graph_of[vertex]];
        const index_arc *arc = index->arcs + arc_start[vertex];
        for (const index_arc *end = index->arcs + arc_start[vertex + 1]; arc < end; arc++) {
            bool is_free = !(used & vertex_bit(arc->to));
            if (__builtin_expect((unsure & vertex_bit(arc->to)) != 0, 0))
                is_free = !embedding_covers(t, c, arc->to);
            *out = (scanned){{c, arc->to}, arc->type};
            out += is_free & (arc->type >= least);
        }
    }
    t->found.count = (size_t)(out - t->found.at);
    return LODE_OK;
}

static void tally_types(tree *t)
{
    const uint32_t *graph_of = t->index->graph_of;
    uint32_t *touched = t->touched.at;
    for (const scanned *each = t->found.at, *end = each + t->found.count; each < end; each++) {
        type_tally *tally = &t->tallies[each->type];
        uint32_t graph = graph_of[each->at.vertex] + 1;
        *touched = each->type;
        touched += tally->count++ == 0;
        tally->support += tally->last_graph != graph;
        tally->last_graph = graph;
    }
    t->touched.count = (size_t)(touched - t->touched.at);
}

static lode_status make_legs(tree *t)
{
    level *here = tree_level(t);
    uint32_t last = (uint32_t)t->pattern.labels.count - 1;
    LODE_TRY(reserve_occurrences(t, t->found.count + 1));
    size_t start = here->occurrences.count;
    for (size_t i = 0; i < t->touched.count; i++) {
        type_tally *tally = &t->tallies[t->touched.at[i]];
        if (tally->support < t->threshold)
            continue;
        tally->next = here->occurrences.count;
        LODE_TRY(LODE_PUSH(here->legs, (leg){last, last + 1, t->touched.at[i], tally->support,
                                             tally->next, tally->count}));
        here->occurrences.count += tally->count;
    }
    if (here->occurrences.count == start)
        return LODE_OK;
    /* Infrequent types fill the room after the rest, which spares the loop a branch. */
    size_t spare = here->occurrences.count;
    for (size_t i = 0; i < t->touched.count; i++) {
        type_tally *tally = &t->tallies[t->touched.at[i]];
        if (tally->support < t->threshold) {
            tally->next = spare;
            spare += tally->count;
        }
    }
    occurrence *out = here->occurrences.at;
    for (const scanned *each = t->found.at, *end = each + t->found.count; each < end; each++)
        out[t->tallies[each->type].next++] = each->at;
    return LODE_OK;
}

lode_status scan_last_vertex(tree *t)
{
    LODE_TRY(find_arcs(t));
    if (t->found.count < t->threshold)
        return LODE_OK;
    tally_types(t);
    lode_status status = make_legs(t);
    for (size_t i = 0; i < t->touched.count; i++)
        t->tallies[t->touched.at[i]] = (type_tally){0};
    return status;
}
