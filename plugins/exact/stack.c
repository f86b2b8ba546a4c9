/* The levels' arrays, on one stack so that the search holds only what its path needs; and the sets
 * of vertices that lie on it. */
#include "loans.h"

enum { ALIGNMENT = 32, SMALL_STACK = 128 << 10 };

lode_status stack_reach(tree *t, size_t end)
{
    if (end <= t->stack_size)
        return LODE_OK;
    /* Moving is dear, and what is never touched costs nothing. */
    if (end > SMALL_STACK && end < t->ample_stack && loans_grow_stack(t, t->ample_stack) == LODE_OK)
        return LODE_OK;
    return loans_grow_stack(t, end);
}

lode_status stack_take(tree *t, size_t size, size_t *start)
{
    level *here = tree_level(t);
    *start = here->end + (-((uintptr_t)t->stack + here->end) & (ALIGNMENT - 1));
    here->end = *start + size;
    return stack_reach(t, here->end);
}

lode_status reserve_sets(tree *t)
{
    level *here = tree_level(t);
    return stack_take(t, (size_t)here->count * t->index->set_words * sizeof(uint64_t), &here->sets);
}

void mark_embedding(tree *t, uint32_t c)
{
    const level *here = tree_level(t);
    occurrence it = embeddings_of(here)[c];
    uint32_t words = t->index->set_words;
    uint64_t *set = set_of(t, here, c);
    const uint64_t *above = set_of(t, here - 1, it.parent);
    set[0] = above[0];
    for (uint32_t w = 1; w < words; w++)
        set[w] = above[w];
    set_add(t->index, set, it.vertex);
}

void mark_embeddings(tree *t)
{
    level *here = tree_level(t);
    for (uint32_t c = here->marked, count = here->count; c < count; c++)
        mark_embedding(t, c);
    here->marked = here->count;
}

bool embedding_covers(const tree *t, uint32_t c, uint32_t vertex)
{
    if (!set_may_have(t->index, set_of(t, tree_level(t), c), vertex))
        return false;
    for (const level *it = tree_level(t); it > t->levels.at; it--) {
        if (embeddings_of(it)[c].vertex == vertex)
            return true;
        c = embeddings_of(it)[c].parent;
    }
    return false;
}
