/* Minimum-image support. A pattern vertex's images are the input vertices that some embedding puts
 * it on; the support is the least number of images of any vertex. A database counts as one graph.
 * Embeddings are never listed: one is sought for each candidate, and only while it can matter. */
#ifndef LODE_IMAGE_H
#define LODE_IMAGE_H

#include <lode/run.h>

/* Scratch memory and one pattern, for one thread: two words for each input vertex, and more in
 * proportion to the pattern's candidates and the edges between them. */
typedef struct lode_image_counter lode_image_counter;

/* `run` may be NULL; otherwise long searches give LODE_STOPPED when it stops. */
LODE_API lode_image_counter *lode_image_counter_new(const lode_data *data, const lode_run *run);
LODE_API void lode_image_counter_free(lode_image_counter *counter);

/* From now on input vertex v counts as weights[v] images; NULL is 1 for each. With this, one copy
 * of a repeated component can stand for all. The weights sum to less than 2^32, must last, and do
 * not go with lode_image_sample(). */
LODE_API void lode_image_weigh(lode_image_counter *counter, const uint32_t *weights);

/* Takes a connected pattern with at least one vertex, and keeps no pointer to it. */
LODE_API lode_status lode_image_begin(lode_image_counter *counter, const lode_pattern *pattern);

/* Counts, once after each lode_image_begin(). If the support is below `needed`, the answer is only
 * an upper bound below `needed`. Otherwise it is exact, or with `enough` it is `needed`. */
LODE_API lode_status lode_image_count(lode_image_counter *counter, uint32_t needed, bool enough,
                                      uint32_t *support);

/* In place of a count: an upper bound, from the easy searches alone. It is usually the support. */
LODE_API lode_status lode_image_bound(lode_image_counter *counter, uint32_t needed,
                                      uint32_t *bound);

/* ---- Passing on what a count has learnt ----
 * A vertex has no images that it lacks in a sub-pattern. A candidate set has one bit for each input
 * vertex with the pattern vertex's label, in their order. */

static inline size_t lode_image_set_words(const lode_data *data, uint32_t label)
{
    return ((size_t)data->label_frequency[label] + 63) / 64;
}

/* Before the count: all images of `vertex` lie in `set`. This saves time and changes no support. */
LODE_API void lode_image_narrow(lode_image_counter *counter, uint32_t vertex, const uint64_t *set);

/* After the count: a set that holds all images of `vertex`. Valid until lode_image_begin(). */
LODE_API const uint64_t *lode_image_candidates(const lode_image_counter *counter, uint32_t vertex);

/* ---- Uncertain graphs ---- */

enum { LODE_WORLDS = 512 };

/* After a count or a bound that reached `needed`: the support in each world of a block. A world
 * keeps each edge with its probability. It depends on `seed` and `block`, and not on the pattern.
 */
LODE_API lode_status lode_image_sample(lode_image_counter *counter, uint64_t seed, uint64_t block,
                                       uint32_t supports[LODE_WORLDS]);

/* Vector instructions are chosen at run time. This rules out those wider than `bits`. */
LODE_API void lode_image_limit_vectors(lode_image_counter *counter, uint32_t bits);

#endif
