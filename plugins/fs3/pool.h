/* The paper's bounded priority queue. Patterns are ordered by the number of graphs they were drawn
 * from, then by score, then by how lately that number rose. A new one evicts the last. */
#ifndef FS3_POOL_H
#define FS3_POOL_H

#include <lode/run.h>

enum { POOL_INDEX_BITS = 26, FEW_GRAPHS_INLINE = 4 };

/* Compares as the order does, and ends with the entry's index. */
typedef struct standing {
    uint64_t high, low;
} standing;

typedef struct entry {
    lode_draw *draw;
    uint64_t turn;
    uint32_t hash, room; /* bytes of `draw` */
    float score;
    uint32_t support;
    union {
        uint32_t few[FEW_GRAPHS_INLINE];
        uint32_t *many; /* a hash set of graph + 1, a quarter to half full */
    } graphs;
} entry;

typedef struct pool {
    uint32_t capacity, mask;
    LODE_ARRAY(entry) entries;
    uint64_t *slots;
    /* The last on top. An entry only ever rises, so it is moved only when it reaches the top. */
    standing *heap;
    uint64_t turns;
} pool;

lode_status pool_open(pool *it, uint32_t capacity);
void pool_free(pool *it);
lode_status pool_add(pool *it, const lode_draw *draw);
const entry *pool_find(const pool *it, const lode_draw *draw);

/* Makes the entry's draw a result, with its lower bound as its support. */
void entry_settle(const entry *it);

/* Sets `mean` to the mean score of the lower half, or to 0 while the pool has room. */
lode_status pool_lower_half_score(const pool *it, double *mean);

/* Replaces `order` with the indices of the first `most` entries, in order. */
lode_status pool_rank(const pool *it, size_t most, lode_ids *order);

/* Adds every entry of `from`, with its graphs. */
lode_status pool_absorb(pool *it, const pool *from);

#endif
