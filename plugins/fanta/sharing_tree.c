/* Section V-A. The worlds are the leaves of a binary tree that branches on one edge at each depth,
 * and only branches with a world are made. Going through it in order, the embeddings and images are
 * updated only for the edges that change, which an inverted index leads to.
 *
 * `by_embedding` counts missing edges, `by_image` live embeddings, and `by_vertex` live images. */
#include "embeddings.h"

static lode_status make_postings(embeddings *list)
{
    LODE_TRY(zero_ids(&list->posting_start, list->probability.count + 1));
    LODE_TRY(LODE_RESERVE(list->postings, list->edges.count));
    uint32_t *start = list->posting_start.at;
    for (size_t i = 0; i < list->edges.count; i++)
        start[list->edges.at[i]]++;
    for (size_t e = 0; e < list->probability.count; e++)
        start[e + 1] += start[e];
    for (size_t i = list->edges.count; i--;)
        list->postings.at[--start[list->edges.at[i]]] = (uint32_t)(i / list->edge_count);
    return LODE_OK;
}

static void count_embedding(embeddings *list, size_t embedding, bool alive)
{
    const uint32_t *images = list->images.at + embedding * list->vertex_count;
    for (uint32_t v = 0; v < list->vertex_count; v++) {
        if (alive)
            list->by_vertex.at[v] += !list->by_image.at[images[v]]++;
        else
            list->by_vertex.at[v] -= !--list->by_image.at[images[v]];
    }
}

static void flip(embeddings *list, uint32_t edge)
{
    bool present = list->present.at[edge] = !list->present.at[edge];
    uint32_t *missing = list->by_embedding.at;
    const uint32_t *end = list->postings.at + list->posting_start.at[edge + 1];
    for (const uint32_t *at = list->postings.at + list->posting_start.at[edge]; at < end; at++)
        if (present ? !--missing[*at] : !missing[*at]++)
            count_embedding(list, *at, present);
}

/* Copies the three counts to `at_root`, or back. */
static void copy_counts(embeddings *list, bool back)
{
    lode_ids *counts[] = {&list->by_embedding, &list->by_image, &list->by_vertex};
    uint32_t *kept = list->at_root.at;
    for (int i = 0; i < 3; i++) {
        uint32_t *live = counts[i]->at;
        memcpy(back ? live : kept, back ? kept : live, counts[i]->count * sizeof *kept);
        kept += counts[i]->count;
    }
}

/* The tree starts from the likeliest world, so that a path flips few edges. */
static lode_status start_at_root(embeddings *list)
{
    size_t edge_count = list->probability.count;
    if (!list->posting_start.count)
        LODE_TRY(make_postings(list));
    LODE_TRY(LODE_RESERVE(list->present, edge_count + 1));
    LODE_TRY(LODE_RESERVE(list->trail, edge_count));
    LODE_TRY(LODE_RESERVE(list->forks, 3 * edge_count));
    LODE_TRY(zero_ids(&list->by_embedding, list->count));
    LODE_TRY(zero_ids(&list->by_image, list->image_numbers.count));
    LODE_TRY(zero_ids(&list->by_vertex, list->vertex_count));
    list->trail.count = list->forks.count = 0;
    for (size_t i = 0; i < list->count; i++)
        list->by_embedding.at[i] = list->edge_count;
    for (uint32_t e = 0; e < edge_count; e++) {
        list->present.at[e] = false;
        if (list->probability.at[e] >= 0.5)
            flip(list, e);
    }
    LODE_TRY(LODE_RESERVE(list->at_root, list->count + list->by_image.count + list->vertex_count));
    copy_counts(list, false);
    return LODE_OK;
}

static void take_unlikely(embeddings *list, uint32_t edge)
{
    flip(list, edge);
    list->trail.at[list->trail.count++] = edge;
}

/* Follows `count` worlds down from an edge, and gives how many reach this leaf. A fork that is left
 * for later is its edge, its worlds and the length of the trail. */
static uint64_t reach_leaf(embeddings *list, lode_rng *rng, uint32_t edge, uint64_t count)
{
    for (; edge < list->probability.count; edge++) {
        double probability = list->probability.at[edge];
        double chance = probability < 0.5 ? probability : 1 - probability;
        uint64_t unlikely = 0;
        for (uint64_t world = 0; world < count; world++)
            unlikely += lode_rng_unit(rng) < chance;
        if (unlikely == count) {
            take_unlikely(list, edge);
        } else if (unlikely) {
            list->forks.at[list->forks.count++] = edge;
            list->forks.at[list->forks.count++] = unlikely;
            list->forks.at[list->forks.count++] = list->trail.count;
            count -= unlikely;
        }
    }
    return count;
}

/* Shortens the trail: by undoing its end, or from scratch if that is cheaper (lines 13 and 14). */
static void go_back(embeddings *list, size_t length)
{
    enum { COPIES_PER_FLIP = 32 };
    const uint32_t *trail = list->trail.at;
    if (list->trail.count - length <= length + list->probability.count / COPIES_PER_FLIP) {
        while (list->trail.count > length)
            flip(list, trail[--list->trail.count]);
        return;
    }
    for (size_t i = 0; i < list->trail.count; i++)
        list->present.at[trail[i]] = !list->present.at[trail[i]];
    copy_counts(list, true);
    for (list->trail.count = 0; list->trail.count < length; list->trail.count++)
        flip(list, trail[list->trail.count]);
}

static lode_status sample_tree(embeddings *list, const lode_run *run, lode_rng *rng, uint64_t count,
                               uint64_t *histogram)
{
    LODE_TRY(start_at_root(list));
    for (uint32_t edge = 0; !lode_stopping(run);) {
        uint64_t arrived = reach_leaf(list, rng, edge, count);
        histogram[fewest_images(list)] += arrived;
        if (!list->forks.count)
            return LODE_OK;
        list->forks.count -= 3;
        const uint64_t *fork = list->forks.at + list->forks.count;
        go_back(list, fork[2]);
        take_unlikely(list, (uint32_t)fork[0]);
        edge = (uint32_t)fork[0] + 1;
        count = fork[1];
    }
    return LODE_STOPPED;
}

lode_status sample_sharing(embeddings *list, const lode_run *run, lode_rng *rng, uint64_t count,
                           uint64_t *histogram)
{
    /* Splitting more worlds than this at the root would keep an interrupt waiting. */
    const uint64_t most = (uint64_t)1 << 22;
    for (uint64_t done = 0; done < count; done += most)
        LODE_TRY(sample_tree(list, run, rng, count - done < most ? count - done : most, histogram));
    return LODE_OK;
}
