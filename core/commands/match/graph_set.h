/* A set of graphs as the words of a bit set that are not zero: small whether it is dense or not. */
#ifndef CORE_GRAPH_SET_H
#define CORE_GRAPH_SET_H

#include <lode/base.h>

enum { BLOCK_GRAPHS = 32 };

typedef struct graph_block {
    uint32_t index, bits;
} graph_block;

/* A view of blocks, by rising index. */
typedef struct graph_set {
    const graph_block *at;
    size_t count;
} graph_set;

typedef LODE_ARRAY(graph_block) graph_blocks;

/* Graphs come in rising order. */
lode_status blocks_add(graph_blocks *blocks, uint32_t graph);
lode_status blocks_copy(graph_blocks *blocks, graph_set set);
void blocks_intersect(graph_blocks *blocks, graph_set other);

/* Replaces `graphs` with the members. Its array is never NULL afterwards. */
lode_status graph_set_list(graph_set set, lode_ids *graphs);

#endif
