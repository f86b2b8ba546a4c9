/* A state as scores and writers see it, and a draw as queues see it. */
#ifndef LODE_STATE_H
#define LODE_STATE_H

#include <lode/pattern.h>

typedef enum lode_certainty {
    LODE_UNKNOWN,
    LODE_EXACT,
    LODE_AT_LEAST,
    LODE_AT_MOST,
    LODE_ESTIMATE /* between `low` and `high` */
} lode_certainty;

/* One occurrence: vertices[v] is the input vertex that pattern vertex v lies on. */
typedef struct lode_embedding {
    uint32_t graph;
    const uint32_t *vertices;
} lode_embedding;

/* Start from LODE_BLANK_STATE. */
typedef struct lode_state {
    lode_pattern pattern;
    double score;
    double support, low, high;
    /* Set it where a state below this one in the tree can have more support, as an induced pattern
     * can with another edge: none has more than this. */
    double support_below;
    lode_certainty support_is;
    uint32_t found_in; /* the graph that an occurrence lies in, else LODE_NONE */
    bool hidden;       /* only a step on the way: never a result, and `support` is a bound */

    const uint32_t *graphs; /* the graphs that contain it, ascending; NULL if not known */
    uint32_t graph_count;

    lode_certainty instances_is; /* LODE_UNKNOWN if they were not counted */
    const char *instances;       /* in decimal digits, since they can pass 2^64 */

    /* Set by the core for writers. */
    bool show_score;
    uint64_t draws;                   /* 0 if not to be shown */
    const lode_embedding *embeddings; /* NULL unless output.embeddings asks */
    uint32_t embedding_count;

    const void *detail; /* private to a space and a score of one plugin */
    uint64_t reserved[3];
} lode_state;

#define LODE_BLANK_STATE ((lode_state){.found_in = LODE_NONE})

/* A state packed into `size` bytes, a multiple of 8, with no pointers: memcpy() keeps it. This
 * head is followed by the key, and then by fields that are private to the core. Unless the sampler
 * enumerates, two draws have the same key exactly when their patterns are the same. */
typedef struct lode_draw {
    uint32_t size, key_size;
    uint64_t hash; /* of the key */
    double score, support;
    uint64_t draws;    /* how many times in a row; on emitting, 0 leaves the field out */
    uint32_t found_in; /* as in the state */
    uint16_t chain;    /* chains of one part differ in this, and are independent */
    uint8_t support_is;
    uint8_t extras; /* private */
} lode_draw;

static inline const void *lode_draw_key(const lode_draw *draw)
{
    return draw + 1;
}

/* The caller frees it. Gives NULL without memory. */
LODE_API lode_draw *lode_draw_copy(const lode_draw *draw);

/* Appends a draw of `state`, with its vertices renumbered as in lode_pattern_pack(). */
LODE_API lode_status lode_draw_pack(const lode_state *state, const uint32_t *place,
                                    lode_buffer *out);

#endif
