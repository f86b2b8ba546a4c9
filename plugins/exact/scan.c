/* The legs that leave a level's new vertex. */
#include "tree.h"

#include <stdlib.h>

/* Aligned, since the kernel moves a whole set at once. */
static lode_status reserve_sets(tree *t)
{
    const level *here = tree_level(t);
    if (here->sets + here->count <= t->set_capacity)
        return LODE_OK;
    size_t capacity = 2 * (here->sets + here->count);
    uint64_t *sets = aligned_alloc(set_bytes(t, 1), set_bytes(t, capacity));
    if (!sets)
        return LODE_NO_MEMORY;
    memset(sets, 0, set_bytes(t, 1));
    if (t->sets)
        memcpy(sets, t->sets, set_bytes(t, here->sets));
    free(t->sets);
    t->sets = sets;
    t->set_capacity = capacity;
    return LODE_OK;
}

static inline void mark(const tree *t, const level *here, uint32_t c)
{
    uint32_t vertex = here->embeddings[c].vertex;
    uint32_t words = t->index->set_words;
    uint64_t *set = set_of(t, here, c);
    const uint64_t *above = set_of(t, here - 1, here->embeddings[c].parent);
    memcpy(set, above, 2 * sizeof *set);
    memcpy(set + words - 2, above + words - 2, 2 * sizeof *set);
    set[vertex / 64 & (words - 1)] |= (uint64_t)1 << vertex % 64;
}

lode_status mark_embeddings(tree *t)
{
    level *here = tree_level(t);
    LODE_TRY(reserve_sets(t));
    for (uint32_t c = 0; c < here->count; c++)
        mark(t, here, c);
    return LODE_OK;
}

bool embedding_covers(const tree *t, uint32_t c, uint32_t vertex)
{
    if (!set_may_have(t->index, set_of(t, tree_level(t), c), vertex))
        return false;
    for (const level *it = tree_level(t); it > t->levels.at; it--) {
        if (it->embeddings[c].vertex == vertex)
            return true;
        c = it->embeddings[c].parent;
    }
    return false;
}

static lode_status make_room(tree *t, size_t more)
{
    size_t wanted = t->found.count + more;
    if (wanted * 3 * sizeof(uint32_t) > t->budget)
        return LODE_DONE;
    LODE_TRY(LODE_RESERVE(t->found.parents, wanted));
    LODE_TRY(LODE_RESERVE(t->found.vertices, wanted));
    return LODE_RESERVE(t->found.types, wanted);
}

static lode_status scan_plainly(tree *t, uint32_t c)
{
    const graph_index *index = t->index;
    level *here = tree_level(t);
    uint32_t vertex = here->embeddings[c].vertex;
    uint32_t least = least_type(t);
    bool is_exact = sets_are_exact(index, vertex);
    /* A new vertex has a leaf that is taken only if the pattern began on that leaf. */
    uint32_t root =
        t->depth == 2 ? here[-1].embeddings[here->embeddings[c].parent].vertex : LODE_NONE;
    LODE_TRY(make_room(t, index->arc_start[vertex + 1] - index->arc_start[vertex] + (size_t)1));
    mark(t, here, c);
    size_t count = t->found.count;
    for (uint32_t a = index->arc_start[vertex]; a < index->arc_start[vertex + 1]; a++) {
        index_arc arc = index->arcs[a];
        if (arc.to == root && index->next_twin[root])
            arc.to = index->next_twin[root];
        bool is_taken = is_exact ? set_may_have(index, set_of(t, here, c), arc.to)
                                 : embedding_covers(t, c, arc.to);
        t->found.parents.at[count] = c;
        t->found.vertices.at[count] = arc.to;
        t->found.types.at[count] = arc.type;
        count += !is_taken & (arc.type >= least);
    }
    t->found.count = count;
    return LODE_OK;
}

/* Marks the embeddings, and lists the arcs that lead out of them. */
static lode_status find_arcs(tree *t)
{
    enum { BLOCK = 512 };
    level *here = tree_level(t);
    const arc_type *types = t->index->types;
    bool uses_kernel =
        t->index->packs && (t->depth != 2 || !types[types[least_type(t)].reverse].has_twins);
    LODE_TRY(reserve_sets(t));
    t->found.count = 0;
    for (uint32_t c = 0; c < here->count;) {
        uint32_t end = here->count - c < BLOCK ? here->count : c + BLOCK;
        if (uses_kernel) {
            LODE_TRY(make_room(t, (size_t)PACK_ARCS * BLOCK));
            c = scan_with_kernel(t, c, end);
        }
        if (c < end)
            LODE_TRY(scan_plainly(t, c++));
    }
    return LODE_OK;
}

static void tally_types(tree *t)
{
    const uint32_t *graph_of = t->index->graph_of;
    const uint32_t *types = t->found.types.at;
    const uint32_t *vertices = t->found.vertices.at;
    type_tally *tallies = t->tallies;
    uint32_t *touched = t->touched.at;
    for (size_t i = 0, count = t->found.count; i < count; i++) {
        type_tally *tally = &tallies[types[i]];
        uint32_t graph = graph_of[vertices[i]] + 1;
        if (__builtin_expect(tally->count++ == 0, 0))
            *touched++ = types[i];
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
        LODE_TRY(LODE_PUSH(
            here->legs,
            (leg){last, last + 1, t->touched.at[i], tally->support, tally->next, tally->count,
                  t->index->types[t->touched.at[i]].double_support >= t->threshold}));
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
    const scanned found = t->found;
    type_tally *tallies = t->tallies;
    for (size_t i = 0; i < found.count; i++)
        out[tallies[found.types.at[i]].next++] =
            (occurrence){found.parents.at[i], found.vertices.at[i]};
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
