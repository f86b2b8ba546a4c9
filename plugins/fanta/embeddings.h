/* The paper's way to sample: list a pattern's embeddings in the backbone, and see which of them
 * each world keeps. */
#ifndef FANTA_EMBEDDINGS_H
#define FANTA_EMBEDDINGS_H

#include <lode/match.h>

/* Zero it to start. An image is a pattern vertex on an input vertex. Only the images and the edges
 * that some embedding has are numbered. */
typedef struct embeddings {
    uint32_t vertex_count, edge_count; /* of the pattern */
    size_t count;
    lode_ids images, edges;         /* a row for each embedding */
    LODE_ARRAY(double) probability; /* by edge */
    lode_table image_numbers, edge_numbers;

    /* The samplers' scratch memory. */
    lode_ids by_vertex, by_image, by_embedding, postings, posting_start, trail, at_root;
    LODE_ARRAY(bool) present;
    LODE_ARRAY(uint64_t) forks;
} embeddings;

lode_status embeddings_list(embeddings *list, lode_run *run, lode_matcher *matcher,
                            const lode_pattern *pattern);
void embeddings_free(embeddings *list);

/* Draws `count` worlds, and adds 1 to histogram[support] for each. */
typedef lode_status (*world_sampler)(embeddings *list, const lode_run *run, lode_rng *rng,
                                     uint64_t count, uint64_t *histogram);

/* Algorithm 1: each world from scratch. */
lode_status sample_each(embeddings *list, const lode_run *run, lode_rng *rng, uint64_t count,
                        uint64_t *histogram);

/* Algorithm 2: through the sharing tree. */
lode_status sample_sharing(embeddings *list, const lode_run *run, lode_rng *rng, uint64_t count,
                           uint64_t *histogram);

/* Makes an array `count` zeros long. */
lode_status zero_ids(lode_ids *ids, size_t count);

/* The least of `by_vertex`, which counts each vertex's images. */
uint32_t fewest_images(const embeddings *list);

#endif
