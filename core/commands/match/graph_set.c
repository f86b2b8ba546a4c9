#include "graph_set.h"

lode_status blocks_add(graph_blocks *blocks, uint32_t graph)
{
    if (!blocks->count || blocks->at[blocks->count - 1].index != graph / BLOCK_GRAPHS)
        LODE_TRY(LODE_PUSH(*blocks, (graph_block){.index = graph / BLOCK_GRAPHS}));
    blocks->at[blocks->count - 1].bits |= 1U << graph % BLOCK_GRAPHS;
    return LODE_OK;
}

lode_status blocks_copy(graph_blocks *blocks, graph_set set)
{
    LODE_TRY(LODE_RESERVE(*blocks, set.count));
    if (set.count)
        memcpy(blocks->at, set.at, set.count * sizeof *set.at);
    blocks->count = set.count;
    return LODE_OK;
}

void blocks_intersect(graph_blocks *blocks, graph_set other)
{
    size_t kept = 0;
    for (size_t i = 0, j = 0; i < blocks->count && j < other.count;) {
        graph_block own = blocks->at[i];
        graph_block theirs = other.at[j];
        if (own.index == theirs.index && own.bits & theirs.bits)
            blocks->at[kept++] = (graph_block){own.index, own.bits & theirs.bits};
        i += own.index <= theirs.index;
        j += theirs.index <= own.index;
    }
    blocks->count = kept;
}

lode_status graph_set_list(graph_set set, lode_ids *graphs)
{
    graphs->count = 0;
    LODE_TRY(LODE_RESERVE(*graphs, set.count * BLOCK_GRAPHS + 1));
    for (size_t i = 0; i < set.count; i++)
        for (uint32_t bits = set.at[i].bits; bits; bits &= bits - 1)
            graphs->at[graphs->count++] =
                set.at[i].index * BLOCK_GRAPHS + (uint32_t)__builtin_ctz(bits);
    return LODE_OK;
}
