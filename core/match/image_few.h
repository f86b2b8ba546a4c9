/* Searching where the live nodes lie on few vertices. These are numbered, so that a set of them is
 * a word or a few, and a step of the search is a handful of instructions.
 *
 * What takes `words` is inlined, so that the compiler knows it where it is 1 or 2. */
#ifndef CORE_MATCH_IMAGE_FEW_H
#define CORE_MATCH_IMAGE_FEW_H

#include "image.h"

enum { MOST_WORDS = IMAGE_FEW_VERTICES / 64 };

/* Only the first `words` count. */
typedef uint64_t few_set[MOST_WORDS];

/* All that the rest of a search depends on: its step, the vertices that it could use, and those of
 * the earlier steps that bear on it, in two bytes each. */
typedef struct few_situation {
    size_t size; /* in bytes; 0 if it was not worked out */
    uint64_t key[1 + MOST_WORDS + IMAGE_FEW_STEPS / 4];
} few_situation;

struct image_few {
    uint32_t words, count;
    lode_ids vertices;               /* by number */
    lode_ids number, node_at;        /* by live node; by orbit and number */
    lode_ids kinds, table_of;        /* the links' kinds; by link, where its kind's sets start */
    LODE_ARRAY(uint64_t) adjacent;   /* a set by number: for any kind, then for each */
    uint32_t alive[IMAGE_FEW_STEPS]; /* by orbit, when its sets were made */
    few_set live[IMAGE_FEW_STEPS], open[IMAGE_FEW_STEPS]; /* by orbit */
    few_set usable;                                       /* live in any orbit */

    uint32_t at[IMAGE_FEW_STEPS]; /* by depth: the number */
    few_set left[IMAGE_FEW_STEPS], blame[IMAGE_FEW_STEPS];
    few_situation situations[IMAGE_FEW_STEPS];
    lode_table failures; /* situations */
    uint64_t work;       /* vertices that the last look for room went through */
};

IMAGE_INLINE bool few_has(const uint64_t *set, uint32_t number)
{
    return set[number / 64] >> number % 64 & 1;
}

/* Without an index that varies, a short set can stay in registers. */
IMAGE_INLINE void few_flip(uint32_t words, uint64_t *set, uint32_t number)
{
    for (uint32_t w = 0; w < words; w++)
        set[w] ^= (uint64_t)(number / 64 == w) << number % 64;
}

IMAGE_INLINE bool few_any(uint32_t words, const uint64_t *set)
{
    uint64_t any = 0;
    for (uint32_t w = 0; w < words; w++)
        any |= set[w];
    return any;
}

/* True only if the vertices `at` the first `depth` steps, which are `used`, are part of no
 * embedding. Otherwise it has worked out the depth's situation. */
bool few_lacks_room(const lode_image_counter *counter, const image_step *steps, uint32_t depth,
                    const uint64_t *used);

/* The search has failed in the depth's situation. */
void few_remember(image_few *few, uint32_t depth);

#endif
