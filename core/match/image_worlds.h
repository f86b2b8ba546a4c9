/* Counting in a block of worlds at once, one bit for each. An embedding lives where all its edges
 * do, and an image where any of its embeddings does. */
#ifndef CORE_MATCH_IMAGE_WORLDS_H
#define CORE_MATCH_IMAGE_WORLDS_H

#include "image.h"

enum { BLOCK_WORLDS = 512, SLICE_WORLDS = 32 };

typedef uint64_t lanes __attribute__((vector_size(BLOCK_WORLDS / 8)));

/* An input edge that some row holds. */
typedef struct world_edge {
    uint64_t seed;
    uint64_t chance; /* out of 2^64; UINT64_MAX if it is certain */
    uint32_t arc;    /* the lesser of its two */
} world_edge;

/* Where the search stands at one depth. */
typedef struct world_frame {
    uint32_t node, tie;
    uint32_t next, end; /* in `targets` */
} world_frame;

/* The live nodes' vertices, numbered in their order, and the edges between them that rows hold. */
typedef struct image_outline {
    lode_ids vertices;  /* the input's numbers; empty until it is needed */
    lode_ids vertex_of; /* by node */
    lode_ids arc_start, edge_of;
    LODE_ARRAY(lode_arc) arcs;
} image_outline;

typedef struct image_apart image_apart;

struct image_worlds {
    uint64_t sampled; /* worlds given out for this pattern */
    uint32_t supports[BLOCK_WORLDS];

    uint32_t *edge_of_arc; /* one more than the index in `edges`, or 0 */
    LODE_ARRAY(world_edge) edges;
    lode_ids edge_at; /* beside `targets` */
    LODE_ARRAY(world_frame) frames;
    LODE_ARRAY(uint64_t) weights; /* by orbit */

    /* Worlds soon part ways in a deep search, and then one at a time is faster. */
    double patience; /* steps that a block may take together, if its filters leave every node */
    image_apart *apart;

    image_outline outline;
    lode_ids peels;      /* by orbit: how often the pattern can shed its leaves and keep it */
    uint32_t most_peels; /* 0 where that filter is not worth its while */

    lanes *arena; /* holds all that follow */
    size_t arena_size;
    lanes *present;            /* by edge */
    lanes *possible, *found;   /* by node: where it may be an image, and where it is one */
    lanes *open, *won, *tried; /* by depth: the worlds still to serve, served, and handed down */
    lanes *blame;    /* by pair of depths: where failure at the first depends on the second */
    lanes *inner;    /* twice by vertex of the outline */
    lanes *at_least; /* for counting up to a link's `need` */
};

/* Counts one block with the widest vectors that this processor has. Gives false if its patience ran
 * out or the run stopped; `present`, `possible` and `found` hold what it had learnt. */
bool image_count_worlds(lode_image_counter *counter, lode_rng stream, uint32_t *supports);

/* Counts a slice of a block that was given up, from its world `first`. It needs the outline. */
lode_status image_count_apart(lode_image_counter *all, uint32_t first);
void image_apart_free(image_apart *apart);

#endif
