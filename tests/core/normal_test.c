#include "../support/shapes.h"
#include "../support/test.h"

#include <stdlib.h>

typedef struct bench {
    lode_labeller *labeller;
    lode_draft shape, shuffled;
    lode_ids place;
    lode_buffer key;
    lode_table keys;
    lode_rng rng;
} bench;

static bench open_bench(void)
{
    bench b = {.labeller = lode_labeller_new(), .rng = lode_rng_stream(1, "normal", 0)};
    REQUIRE(b.labeller);
    return b;
}

static void close_bench(bench *b)
{
    lode_labeller_free(b->labeller);
    lode_draft_free(&b->shape);
    lode_draft_free(&b->shuffled);
    free(b->place.at);
    free(b->key.at);
    lode_table_free(&b->keys);
}

/* The number of the draft's normal key among those seen. */
static uint32_t class_of(bench *b, const lode_draft *draft)
{
    lode_pattern pattern = lode_draft_view(draft);
    uint32_t count = pattern.vertex_count;
    REQUIRE_OK(LODE_RESERVE(b->place, 2 * count + 1));
    REQUIRE_OK(lode_normal_order(b->labeller, &pattern, b->place.at));
    uint32_t *taken = memset(b->place.at + count, 0, count * sizeof *taken);
    for (uint32_t v = 0; v < count; v++)
        REQUIRE(b->place.at[v] < count && !taken[b->place.at[v]]++);
    uint32_t id = 0;
    b->key.count = 0;
    REQUIRE_OK(lode_pattern_pack(&pattern, b->place.at, &b->key));
    REQUIRE_OK(lode_table_add(&b->keys, b->key.at, b->key.count, &id));
    return id;
}

static void require_stable(bench *b, int shuffles)
{
    lode_pattern pattern = lode_draft_view(&b->shape);
    uint32_t id = class_of(b, &b->shape);
    for (int i = 0; i < shuffles; i++) {
        shape_shuffle(&b->shuffled, &pattern, &b->rng);
        REQUIRE(class_of(b, &b->shuffled) == id);
    }
}

static uint32_t count_classes(uint32_t vertices, bool directed)
{
    bench b = open_bench();
    lode_draft full = {0};
    shape_clique(&full, vertices);
    for (size_t e = 0, count = full.edges.count; directed && e < count; e++)
        REQUIRE_OK(
            LODE_PUSH(full.edges, (lode_edge){full.edges.at[e].to, full.edges.at[e].from, 0}));
    shape_clique(&b.shape, vertices);
    b.shape.directed = directed;
    for (uint32_t subset = 0; subset < 1U << full.edges.count; subset++) {
        b.shape.edges.count = 0;
        for (size_t e = 0; e < full.edges.count; e++)
            if (subset >> e & 1)
                REQUIRE_OK(LODE_PUSH(b.shape.edges, full.edges.at[e]));
        class_of(&b, &b.shape);
    }
    uint32_t classes = b.keys.count;
    lode_draft_free(&full);
    close_bench(&b);
    return classes;
}

/* OEIS A000088 and A000273. */
TEST(normal, counts_the_graphs_of_each_size)
{
    const uint32_t graphs[] = {1, 1, 2, 4, 11, 34, 156};
    const uint32_t digraphs[] = {1, 1, 3, 16, 218};
    for (uint32_t n = 0; n <= 6; n++)
        CU_ASSERT_EQUAL(count_classes(n, false), graphs[n]);
    for (uint32_t n = 0; n <= 4; n++)
        CU_ASSERT_EQUAL(count_classes(n, true), digraphs[n]);
}

TEST(normal, ignores_the_numbering_of_random_patterns)
{
    bench b = open_bench();
    for (uint32_t i = 0; i < 6000; i++) {
        uint32_t vertices = 1 + (uint32_t)lode_rng_below(&b.rng, i % 8 ? 12 : 70);
        uint32_t edges = (uint32_t)lode_rng_below(&b.rng, i % 7 ? vertices : 6 * vertices);
        shape_recipe recipe = {vertices, edges, 1 + i % 3, 1 + i / 3 % 2, i / 6 % 2, i / 12 % 2};
        shape_random(&b.shape, recipe, &b.rng);
        for (uint32_t v = 0; i % 5 == 0 && v < vertices; v++)
            b.shape.labels.at[v] += 4000000000U;
        require_stable(&b, 3);
    }
    close_bench(&b);
}

TEST(normal, copes_with_large_symmetric_patterns)
{
    bench b = open_bench();
    const uint32_t spiders[][2] = {{500, 1}, {60, 2}, {12, 9}, {2, 150}, {7, 2}};
    for (size_t i = 0; i < sizeof spiders / sizeof *spiders; i++) {
        shape_spider(&b.shape, spiders[i][0], spiders[i][1]);
        require_stable(&b, 2);
    }
    shape_clique(&b.shape, 120);
    require_stable(&b, 2);
    shape_cube(&b.shape, 7);
    require_stable(&b, 2);
    shape_rings(&b.shape, 20);
    require_stable(&b, 2);
    for (uint32_t rooks = 0; rooks <= 4; rooks++) {
        shape_tori(&b.shape, rooks, 4 - rooks);
        require_stable(&b, 2);
    }
    for (uint32_t i = 0; i < 200; i++) {
        shape_regular(&b.shape, i < 198 ? 7 + i % 9 : 200, 2, i % 2, &b.rng);
        require_stable(&b, 2);
    }
    close_bench(&b);
}

/* Labels past the range that the first round sorts by are told apart only by their hashes, and
 * among this many some collide. */
TEST(normal, survives_colliding_hashes)
{
    bench b = open_bench();
    shape_spider(&b.shape, 31, 1);
    for (int i = 0; i < 20000; i++) {
        for (uint32_t v = 1; v < 32; v++)
            b.shape.labels.at[v] = (uint32_t)lode_rng_next(&b.rng);
        require_stable(&b, 1);
    }
    close_bench(&b);
}
