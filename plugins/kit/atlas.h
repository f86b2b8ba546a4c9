/* Every state of a small space, and the steps between them. */
#ifndef KIT_ATLAS_H
#define KIT_ATLAS_H

#include "check.h"

typedef struct spot {
    uint32_t key;     /* of its pattern */
    bool is_hidden;   /* only a step on the way */
    bool is_drawn;    /* it meets [mine] */
    double low, high; /* its score, or the ends of an estimate */
    double value;     /* for the visitor to set */
} spot;

typedef struct atlas_link {
    uint32_t from, to;
    lode_way way; /* LODE_CHILD in a tree and for a proposal */
    double flow;  /* proposals that a uniform Metropolis chain would accept */
} atlas_link;

/* Set the first three fields, and zero the rest. States come in the order of their distance from
 * the first, or in a tree depth first. Links are in the order of `from`, except in a tree. */
typedef struct atlas {
    lode_traits way;    /* 0 for the first that the space offers of lattice, proposals and tree */
    uint32_t proposals; /* from each state; 0 for enough to find the neighbours */
    /* Optional. The worker stands on the state, and may be left anywhere unless in a tree. */
    lode_status (*visit)(exam *it, lode_worker *worker, const void *sampler_self, spot *here);

    uint32_t parts;
    lode_table keys; /* of patterns, in the normal numbering */
    LODE_ARRAY(spot) spots;
    LODE_ARRAY(atlas_link) links;
    lode_table ends; /* numbers the links by `from`, `to` and `way` */
} atlas;

lode_status atlas_make(exam *it, atlas *map);
void atlas_free(atlas *map);

/* Makes the atlas, passes it to `judge`, which may be NULL, counts its states and frees it. */
lode_status atlas_judge(exam *it, atlas map, lode_status (*judge)(exam *it, const atlas *map));

/* NULL if there is none. */
const atlas_link *atlas_find_link(const atlas *map, uint32_t from, uint32_t to, lode_way way);

pattern_text show_spot(const exam *it, const atlas *map, uint32_t index);

#endif
