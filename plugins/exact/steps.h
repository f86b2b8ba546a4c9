/* Listing the steps of a level's embeddings.
 *
 * Steps are counted by slot. With T arc types at the new vertex's label, and n legs at the level
 * above from this level's own on, the slots are:
 *
 *     t            an arc of the new vertex, by its type's slot
 *     T + i        leg i of those, as it was; also, for i = 0, the new vertex's twin
 *     T + n + i    the same leg where it meets the new vertex, and so closes a cycle
 *
 * Once a level's legs are known, a step of its leg i gets slot i + 1, and any other gets 0. */
#ifndef EXACT_STEPS_H
#define EXACT_STEPS_H

#include "tree.h"

/* The kernel may write this many steps for each embedding without asking. */
enum { KERNEL_STEPS = 2 * PACK_ARCS };

typedef struct listing {
    bool marks;                    /* the sets are filled in on the way */
    bool scans;                    /* the new vertex's arcs are steps */
    bool inherits;                 /* some of the parent's steps may be */
    bool grows;                    /* steps to a further vertex are wanted */
    uint32_t types, legs;          /* T and n */
    uint32_t least_arc;            /* the least slot that the code allows */
    uint32_t own, least_inherited; /* slots of the level above */
    uint32_t closing;              /* what a slot gains where it meets the new vertex */
    size_t count, room;            /* steps so far, and how many fit */
} listing;

listing listing_of_level(const tree *t, bool forward_legs);

/* Lists the steps of the embeddings from `c` to `end`, or gives LODE_DONE past the budget. */
lode_status list_steps(tree *t, listing *it, uint32_t c, uint32_t end);

/* The same with vectors. Gives where it stopped: at `end`, or at an embedding that it cannot take.
 */
uint32_t list_with_kernel(tree *t, listing *it, uint32_t c, uint32_t end);

#endif
