/* What the `occurrences` space works out once: where chains can go, and adjacency as bit sets. */
#ifndef FS3_TERRAIN_H
#define FS3_TERRAIN_H

#include <lode/run.h>

/* A graph that has a component of at least p vertices. */
typedef struct region {
    uint32_t graph;
    uint32_t components;        /* of that size */
    size_t starts, start_count; /* their vertices, in `starts` */
    size_t rows;
    uint32_t words; /* of each row; 0 if the graph is too large to have them */
} region;

typedef struct terrain {
    LODE_ARRAY(region) regions;
    lode_ids starts; /* numbered from their graph's first vertex */
    LODE_ARRAY(uint64_t) rows;
} terrain;

lode_status terrain_build(terrain *it, const lode_data *data, uint32_t seats, bool with_rows);
void terrain_free(terrain *it);

#endif
