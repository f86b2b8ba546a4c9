/* A vertex's signature has a bit for each path of one or two edges that leaves it. A pattern's
 * vertex can lie only where the input's has all of its bits, which one instruction tells. */
#ifndef CORE_SIGNATURE_H
#define CORE_SIGNATURE_H

#include "adjacency.h"

/* A path takes the first free bit from its hash up. The bits taken do not depend on the order, and
 * more paths only add bits, so repeats count. */
static inline uint64_t signature_add(uint64_t bits, uint64_t hash)
{
    return bits | (bits + ((uint64_t)1 << (hash >> 58)));
}

static inline uint64_t path_hash(uint64_t before, const adjacency *graph, lode_arc arc)
{
    uint64_t hash =
        (before + graph->labels[arc.to] + ((uint64_t)arc.kind << 24) + 1) * 0x9e3779b97f4a7c15U;
    return (hash ^ hash >> 32) * 0xbf58476d1ce4e5b9U;
}

/* Where the paths are too many to tell anything, it is `if_crowded`: all bits for the input, and
 * none for a pattern. */
static inline uint64_t signature_of(const adjacency *graph, uint32_t vertex, uint64_t if_crowded)
{
    enum { MOST_PATHS = 256 };
    const uint32_t *start = graph->arc_start;
    uint64_t bits = 0;
    size_t paths = 0;
    for (uint32_t a = start[vertex]; a < start[vertex + 1]; a++) {
        uint32_t middle = graph->arcs[a].to;
        paths += start[middle + 1] - start[middle];
        if (paths > MOST_PATHS)
            return if_crowded;
        uint64_t hash = path_hash(0, graph, graph->arcs[a]);
        bits = signature_add(bits, hash);
        for (uint32_t b = start[middle]; b < start[middle + 1]; b++)
            if (graph->arcs[b].to != vertex)
                bits = signature_add(bits, path_hash(hash, graph, graph->arcs[b]));
    }
    return bits;
}

#endif
