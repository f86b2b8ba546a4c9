/* Minimum-image support. A pattern vertex's images are the input vertices that some embedding puts
 * it on; the support is the least number of images of any vertex. A database counts as one graph.
 * Embeddings are never listed: one is sought for each candidate, and only while it can matter. */
#ifndef LODE_IMAGE_H
#define LODE_IMAGE_H

#include <lode/run.h>

/* Scratch memory and one pattern, for one thread: two words for each input vertex, and more in
 * proportion to the pattern's candidates and the edges between them. */
typedef struct lode_image_counter lode_image_counter;

/* `run` may be NULL; otherwise long searches give LODE_STOPPED when it stops. Gives NULL without
 * memory. */
LODE_API lode_image_counter *lode_image_counter_new(const lode_data *data, const lode_run *run);
LODE_API void lode_image_counter_free(lode_image_counter *counter);

/* From now on input vertex v counts as weights[v] images; NULL is 1 for each. With this, one copy
 * of a repeated component can stand for all. The weights sum to less than 2^32, must last, and do
 * not go with the calls for uncertain graphs. */
LODE_API void lode_image_weigh(lode_image_counter *counter, const uint32_t *weights);

/* Takes a connected pattern with at least one vertex, and keeps no pointer to it. */
LODE_API lode_status lode_image_begin(lode_image_counter *counter, const lode_pattern *pattern);

/* Counts, once after each lode_image_begin(). An answer below `needed` is only an upper bound.
 * Otherwise it is the `wanted` one of these:
 *   LODE_EXACT     the support;
 *   LODE_AT_LEAST  `needed`, which the support reaches;
 *   LODE_AT_MOST   an upper bound, from the easy searches alone. It is usually the support. */
LODE_API lode_status lode_image_count(lode_image_counter *counter, uint32_t needed,
                                      lode_certainty wanted, uint32_t *support);

/* ---- Passing on what a count has learnt. It saves time and changes no support. ---- */

/* After a count: appends notes, which hold no pointers and mean nothing outside this process. */
LODE_API lode_status lode_image_save(const lode_image_counter *counter, lode_buffer *notes);

/* Before a count: takes in the notes on a sub-pattern, from any counter of the same data. Its
 * vertex v is vertex within[v] of the pattern in hand. */
LODE_API void lode_image_recall(lode_image_counter *counter, const void *notes,
                                const uint32_t *within);

/* ---- Uncertain graphs, after a count that reached `needed` ----
 * A world keeps each edge with its probability. */

/* The supports in the next few worlds, valid until the next call. Each pattern starts from the
 * first world of `seed`, and meets the same worlds in the same order. */
LODE_API lode_status lode_image_sample(lode_image_counter *counter, uint64_t seed,
                                       const uint32_t **supports, uint32_t *count);

/* Without sampling: cutting each world's support down to this takes no more than `loss`, which is
 * above 0, from the expected support. */
LODE_API uint32_t lode_image_cap(lode_image_counter *counter, double loss);

#endif
