/* The queue beside the paper's description, written out as a sorted list. */
#include "../../plugins/fs3/pool.h"
#include "../support/test.h"

#include <math.h>
#include <stdlib.h>

enum { CAPACITY = 37, PATTERNS = 120, GRAPHS = 40 };

typedef struct model_entry {
    uint32_t pattern;
    uint64_t graphs, time;
} model_entry;

static double score_of(uint32_t pattern)
{
    return pattern % 7;
}

static int first_to_last(const void *left, const void *right)
{
    const model_entry *a = left;
    const model_entry *b = right;
    int supports = __builtin_popcountll(b->graphs) - __builtin_popcountll(a->graphs);
    int scores = (int)(score_of(b->pattern) - score_of(a->pattern));
    return supports ? supports : scores ? scores : a->time > b->time ? -1 : 1;
}

static size_t model_add(model_entry *list, size_t count, model_entry drawn)
{
    size_t i = 0;
    while (i < count && list[i].pattern != drawn.pattern)
        i++;
    if (i == count) {
        count += count < CAPACITY;
        list[count - 1] = drawn;
    } else if (!(list[i].graphs & drawn.graphs)) {
        list[i] = (model_entry){drawn.pattern, list[i].graphs | drawn.graphs, drawn.time};
    }
    qsort(list, count, sizeof *list, first_to_last);
    return count;
}

static void expect_like_model(const pool *it, const model_entry *list, size_t count)
{
    lode_ids order = {0};
    lode_draft draft = {0};
    double sum = 0;
    size_t upper = CAPACITY / 2;
    REQUIRE(pool_rank(it, SIZE_MAX, &order) == LODE_OK && order.count == count);
    for (size_t i = 0; i < count; i++) {
        const entry *held = &it->entries.at[order.at[i]];
        REQUIRE_OK(lode_pattern_unpack(lode_draw_key(held->draw), &draft));
        REQUIRE(draft.labels.at[0] == list[i].pattern && pool_find(it, held->draw) == held);
        REQUIRE(held->support == (uint32_t)__builtin_popcountll(list[i].graphs));
        sum += i >= upper ? score_of(list[i].pattern) : 0;
    }
    double mean = 0;
    REQUIRE_OK(pool_lower_half_score(it, &mean));
    REQUIRE(fabs(mean - (count < CAPACITY ? 0 : sum / (double)(CAPACITY - upper))) < 1e-4);
    free(order.at);
    lode_draft_free(&draft);
}

TEST(fs3, the_pool_keeps_the_papers_order)
{
    lode_rng rng = lode_rng_stream(5, "pool", 0);
    model_entry list[CAPACITY];
    size_t count = 0;
    pool it = {0};
    lode_buffer draw = {0};
    REQUIRE_OK(pool_open(&it, CAPACITY));
    for (uint64_t time = 0; time < 3000; time++) {
        uint32_t pattern = (uint32_t)lode_rng_below(&rng, PATTERNS);
        lode_state state = {.pattern = {.vertex_count = 1, .labels = &pattern},
                            .score = score_of(pattern),
                            .found_in = (uint32_t)lode_rng_below(&rng, GRAPHS)};
        draw.count = 0;
        REQUIRE_OK(lode_draw_pack(&state, NULL, &draw));
        /* Few hashes, so that only the keys tell patterns apart. */
        ((lode_draw *)draw.at)->hash %= 5;
        REQUIRE_OK(pool_add(&it, (lode_draw *)draw.at));
        count = model_add(list, count, (model_entry){pattern, (uint64_t)1 << state.found_in, time});
        expect_like_model(&it, list, count);
    }
    pool_free(&it);
    free(draw.at);
}
