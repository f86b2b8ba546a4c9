#include "../../core/match/image.h"
#include "../support/images.h"
#include "../support/shapes.h"
#include "../support/test.h"

#include <math.h>
#include <stdlib.h>

enum { WORLDS = 512 };

typedef struct trial {
    lode_draft graph, shape;
    lode_data *data;
    lode_image_counter *counter;
} trial;

static void use_graph(trial *t, const double *chances)
{
    lode_image_counter_free(t->counter);
    lode_data_free(t->data);
    t->data = shape_as_data(&t->graph, chances);
    t->counter = lode_image_counter_new(t->data, NULL);
    REQUIRE(t->counter);
}

static void end_trial(trial *t)
{
    lode_image_counter_free(t->counter);
    lode_data_free(t->data);
    lode_draft_free(&t->graph);
    lode_draft_free(&t->shape);
}

static uint32_t count_with(trial *t, uint32_t most_few, uint32_t needed, bool enough)
{
    lode_pattern pattern = lode_draft_view(&t->shape);
    uint32_t support = LODE_NONE;
    t->counter->most_few = most_few;
    REQUIRE_OK(lode_image_begin(t->counter, &pattern));
    REQUIRE_OK(lode_image_count(t->counter, needed, enough ? LODE_AT_LEAST : LODE_EXACT, &support));
    return support;
}

/* Holds the search on sets to that on rows, wherever the answer is more than a bound. */
static uint32_t count(trial *t, uint32_t needed, bool enough)
{
    uint32_t on_rows = count_with(t, 0, needed, enough);
    uint32_t support = count_with(t, IMAGE_FEW_VERTICES, needed, enough);
    REQUIRE(support == on_rows || (support < needed && on_rows < needed));
    return support;
}

static lode_pattern random_pattern(trial *t, uint32_t most_vertices, lode_rng *rng)
{
    const lode_data *data = t->data;
    uint32_t vertices = 1 + (uint32_t)lode_rng_below(rng, most_vertices);
    shape_recipe recipe = {vertices,
                           (uint32_t)lode_rng_below(rng, 4),
                           data->vertex_label_count,
                           data->edge_label_count,
                           data->directed,
                           true};
    shape_random(&t->shape, recipe, rng);
    return lode_draft_view(&t->shape);
}

static void random_graph(trial *t, uint32_t i, uint32_t vertices, uint32_t edges, lode_rng *rng)
{
    shape_recipe recipe = {vertices, edges, 1 + (i % 3 == 0), 1 + (i % 4 == 0), i % 5 < 2, true};
    shape_random(&t->graph, recipe, rng);
}

TEST(image, agrees_with_listing_every_mapping)
{
    trial t = {0};
    lode_rng rng = lode_rng_stream(1, "image", 0);
    uint32_t present = 0;
    for (uint32_t i = 0; i < 200; i++) {
        random_graph(&t, i, 8 + i % 7, 2 + i % 17, &rng);
        use_graph(&t, NULL);
        for (int j = 0; j < 20; j++) {
            lode_pattern pattern = random_pattern(&t, 8, &rng);
            uint32_t support = listed_support(t.data, &pattern);
            REQUIRE(count(&t, 0, false) == support);
            REQUIRE(count(&t, support, false) == support);
            REQUIRE(count(&t, support, true) == support);
            REQUIRE(count(&t, support + 1, j % 2) == support);
            uint32_t bound = count(&t, support + 3, j % 2);
            REQUIRE(bound >= support && bound < support + 3);
            present += support > 0;
        }
    }
    CU_ASSERT(present > 1500);
    end_trial(&t);
}

/* Notes never change a support, so only those on what is no sub-pattern can show that they work. */
TEST(image, passes_notes_to_another_pattern)
{
    trial t = {0};
    lode_buffer notes = {0};
    lode_buffer_puts(&notes, "odd");
    shape_spider(&t.graph, 70, 2);
    use_graph(&t, NULL);
    shape_spider(&t.shape, 3, 1);
    REQUIRE(count(&t, 1, false) == 1);
    REQUIRE_OK(lode_image_save(t.counter, &notes));

    shape_spider(&t.shape, 2, 1);
    CU_ASSERT_EQUAL(count(&t, 1, false), 71);
    lode_pattern pattern = lode_draft_view(&t.shape);
    uint32_t support = 0;
    REQUIRE_OK(lode_image_begin(t.counter, &pattern));
    lode_image_recall(t.counter, notes.at + 3, (const uint32_t[]){0, 1, 2, 1});
    REQUIRE_OK(lode_image_count(t.counter, 1, LODE_EXACT, &support));
    CU_ASSERT_EQUAL(support, 1);
    free(notes.at);
    end_trial(&t);
}

/* Two joined hubs whose `leaves` are their own, or all shared. */
static void two_hubs(lode_draft *draft, uint32_t leaves, bool shared)
{
    shape_spider(draft, leaves + 1, 1);
    for (uint32_t v = 2; v < leaves + 2; v++) {
        if (shared)
            REQUIRE_OK(LODE_PUSH(draft->edges, (lode_edge){1, v, 0}));
        else
            draft->edges.at[v - 1].from = v % 2;
    }
}

TEST(image, does_not_list_the_embeddings_at_hubs)
{
    trial t = {0};
    two_hubs(&t.graph, 99, true);
    use_graph(&t, NULL);
    shape_spider(&t.shape, 80, 1);
    CU_ASSERT_EQUAL(count(&t, 1, false), 2);
    two_hubs(&t.shape, 98, false);
    CU_ASSERT_EQUAL(count(&t, 1, false), 2);
    two_hubs(&t.shape, 100, false);
    CU_ASSERT_EQUAL(count(&t, 1, false), 0);
    two_hubs(&t.shape, 70, true);
    CU_ASSERT_EQUAL(count(&t, 1, false), 2);
    end_trial(&t);
}

TEST(image, searches_deeper_than_a_word_has_bits)
{
    trial t = {0};
    shape_spider(&t.graph, 3, 50);
    use_graph(&t, NULL);
    shape_spider(&t.shape, 1, 98);
    CU_ASSERT_EQUAL(count(&t, 1, false), 4);
    shape_spider(&t.shape, 1, 101);
    CU_ASSERT_EQUAL(count(&t, 1, false), 0);
    end_trial(&t);
}

/* A long path or cycle, with twin leaves, twins on a square, or a chord. */
static void long_pattern(trial *t, uint32_t length, lode_rng *rng)
{
    lode_draft *shape = &t->shape;
    shape_spider(shape, 1, length);
    shape->directed = t->graph.directed;
    if (lode_rng_below(rng, 2))
        REQUIRE_OK(LODE_PUSH(shape->edges, (lode_edge){length, 0, 0}));
    uint32_t from = (uint32_t)lode_rng_below(rng, length - 3);
    uint64_t extra = lode_rng_below(rng, 5);
    for (uint32_t added = 1; extra < 2 && added <= 2 - extra; added++) {
        REQUIRE_OK(LODE_PUSH(shape->labels, 0));
        REQUIRE_OK(LODE_PUSH(shape->edges, (lode_edge){from, length + added, 0}));
    }
    if (extra == 1 || extra == 2)
        REQUIRE_OK(
            LODE_PUSH(shape->edges, (lode_edge){extra == 1 ? length + 1 : from, from + 2, 0}));
}

/* Sparse islands, each little larger than the patterns, so that many searches run out of room. */
static void islands(lode_draft *graph, uint32_t count, bool directed, lode_rng *rng)
{
    lode_draft island = {0};
    graph->labels.count = graph->edges.count = 0;
    graph->directed = directed;
    for (uint32_t i = 0; i < count; i++) {
        uint32_t first = (uint32_t)graph->labels.count;
        shape_random(&island, (shape_recipe){20, directed ? 36 : 12, 1, 1, directed, true}, rng);
        for (size_t v = 0; v < island.labels.count; v++)
            REQUIRE_OK(LODE_PUSH(graph->labels, 0));
        for (const lode_edge *e = island.edges.at; e < island.edges.at + island.edges.count; e++)
            REQUIRE_OK(LODE_PUSH(graph->edges, (lode_edge){first + e->from, first + e->to, 0}));
    }
    lode_draft_free(&island);
}

TEST(image, finds_long_patterns_in_sets_of_any_length)
{
    static const uint32_t counts[] = {1, 1, 1, 1, 6, 12};
    trial t = {0};
    lode_rng rng = lode_rng_stream(6, "image", 0);
    int present = 0;
    for (uint32_t i = 0; i < 36; i++) {
        islands(&t.graph, counts[i % 6], i % 5 == 0, &rng);
        use_graph(&t, NULL);
        for (uint32_t length = 8; length < 16; length++) {
            long_pattern(&t, length, &rng);
            lode_pattern pattern = lode_draft_view(&t.shape);
            uint32_t support = count(&t, 0, false);
            REQUIRE(i % 6 || support == listed_support(t.data, &pattern));
            present += support > 0;
        }
    }
    CU_ASSERT(present > 120);
    end_trial(&t);
}

/* Counts afresh, and gives how many calls the first `wanted` worlds took. */
static uint32_t sample(trial *t, uint64_t seed, uint32_t *supports, uint32_t wanted)
{
    uint32_t calls = 0;
    count_with(t, t->counter->most_few, 0, false);
    for (uint32_t have = 0, more = 0; have < wanted; have += more, calls++) {
        const uint32_t *next = NULL;
        REQUIRE_OK(lode_image_sample(t->counter, seed, &next, &more));
        REQUIRE(more > 0);
        memcpy(supports + have, next, (more < wanted - have ? more : wanted - have) * sizeof *next);
    }
    return calls;
}

/* Also holds the instruction sets to each other. */
static void require_mean_near(trial *t, uint64_t seed, double expected)
{
    enum { COUNT = 8 * WORLDS };
    uint32_t supports[COUNT];
    uint32_t again[COUNT];
    double most = count(t, 0, false);
    double sum = 0;
    t->counter->widest = 512;
    sample(t, seed, supports, COUNT);
    t->counter->widest = seed % 2 ? 256 : 128;
    sample(t, seed, again, COUNT);
    REQUIRE(memcmp(supports, again, sizeof again) == 0);
    for (int world = 0; world < COUNT; world++)
        sum += supports[world];
    double greatest_variance = fmax(expected * (most - expected), 0);
    REQUIRE(fabs(sum / COUNT - expected) <=
            4.5 * sqrt(greatest_variance / COUNT) + 2 * most / COUNT);
}

TEST(image, samples_worlds_by_their_probability)
{
    trial t = {0};
    lode_rng rng = lode_rng_stream(2, "image", 0);
    for (uint32_t i = 0; i < 40; i++) {
        double chances[32];
        random_graph(&t, i, 7, 6, &rng);
        for (size_t e = 0; e < t.graph.edges.count; e++)
            chances[e] = e % 3 ? 0.05 + 0.95 * lode_rng_unit(&rng) : 1;
        use_graph(&t, chances);
        for (int j = 0; j < 6; j++) {
            lode_pattern pattern = random_pattern(&t, 6, &rng);
            require_mean_near(&t, i, listed_expectation(t.data, &pattern));
        }
    }
    end_trial(&t);
}

/* Gives the cap's share of the backbone's support. */
static double require_little_loss(trial *t, double loss)
{
    enum { COUNT = 4 * WORLDS };
    uint32_t supports[COUNT];
    uint32_t most = count(t, 0, false);
    uint32_t cap = lode_image_cap(t->counter, loss);
    sample(t, 1, supports, COUNT);
    double lost = 0;
    for (int world = 0; world < COUNT; world++)
        lost += supports[world] > cap ? supports[world] - cap : 0;
    REQUIRE(cap <= most && lost / COUNT <= loss);
    return most ? (double)cap / most : 1;
}

/* Sparse worlds of a regular graph: there most vertices with arcs enough are images. */
TEST(image, caps_supports_at_little_loss)
{
    enum { VERTICES = 300 };
    trial t = {0};
    lode_rng rng = lode_rng_stream(5, "image", 0);
    int halved = 0;
    for (uint32_t i = 0; i < 12; i++) {
        double chances[2 * VERTICES];
        shape_regular(&t.graph, VERTICES, 1 + i % 2, i % 3 == 0, &rng);
        for (size_t e = 0; e < t.graph.edges.count; e++)
            chances[e] = 0.01 + 0.05 * (i + 1) * lode_rng_unit(&rng);
        for (uint32_t v = 0; i % 4 == 3 && v < VERTICES; v++)
            t.graph.labels.at[v] = v % 2;
        use_graph(&t, chances);
        for (int j = 0; j < 8; j++) {
            random_pattern(&t, 4, &rng);
            halved += require_little_loss(&t, j % 2 ? 0.02 : 1) < 0.5;
        }
    }
    CU_ASSERT(halved > 20);
    end_trial(&t);
}

TEST(image, caps_a_pattern_with_more_links_than_vertices)
{
    enum { EDGES = 100 };
    trial t = {0};
    double chances[EDGES];
    shape_spider(&t.graph, 1, 1);
    t.graph.edges.count = 0;
    for (uint32_t e = 0; e < EDGES; e++) {
        chances[e] = 0.5;
        REQUIRE_OK(LODE_PUSH(t.graph.edges, (lode_edge){0, 1, e}));
    }
    use_graph(&t, chances);
    lode_pattern whole = lode_draft_view(&t.graph);
    REQUIRE_OK(lode_draft_copy(&t.shape, &whole));
    REQUIRE(count(&t, 0, false) == 2);
    CU_ASSERT_EQUAL(lode_image_cap(t.counter, 0.5), 0);
    end_trial(&t);
}

/* Worlds are shared between patterns. With a label of its own for each edge, the one-edge patterns
 * reveal them, and each world can then be counted by listing. */
static void reveal_edges(trial *t, uint32_t (*present)[WORLDS])
{
    for (uint32_t e = 0; e < t->graph.edges.count; e++) {
        shape_spider(&t->shape, 1, 1);
        t->shape.edges.at[0].label = e;
        t->shape.directed = t->graph.directed;
        sample(t, 7, present[e], WORLDS);
    }
}

static uint32_t support_in_world(trial *t, uint32_t (*present)[WORLDS], int world)
{
    double chances[64];
    for (size_t e = 0; e < t->graph.edges.count; e++)
        chances[e] = present[e][world] != 0;
    lode_data *data = shape_as_data(&t->graph, chances);
    lode_pattern pattern = lode_draft_view(&t->shape);
    uint32_t support = listed_support(data, &pattern);
    lode_data_free(data);
    return support;
}

/* Gives false if opposite arcs might lie in another order once their labels are gone. */
static bool use_known_worlds(trial *t, uint32_t (*present)[WORLDS], double least, lode_rng *rng)
{
    double chances[64];
    for (uint32_t e = 0; e < t->graph.edges.count; e++) {
        chances[e] = least + (0.9 - least) * lode_rng_unit(rng);
        t->graph.edges.at[e].label = e;
    }
    use_graph(t, chances);
    reveal_edges(t, present);
    for (uint32_t e = 0; e < t->graph.edges.count; e++)
        t->graph.edges.at[e].label = 0;
    use_graph(t, chances);
    return t->data->simple;
}

TEST(image, counts_each_world_exactly)
{
    trial t = {0};
    lode_rng rng = lode_rng_stream(3, "image", 0);
    uint32_t present[64][WORLDS] = {{0}};
    uint32_t supports[WORLDS];
    for (uint32_t i = 0; i < 24; i++) {
        do
            shape_regular(&t.graph, 12, 2, i % 3 == 0, &rng);
        while (!use_known_worlds(&t, present, 0.3, &rng));
        for (int j = 0; j < 10; j++) {
            random_pattern(&t, 8, &rng);
            sample(&t, 7, supports, WORLDS);
            for (int world = j; world < WORLDS; world += 37)
                REQUIRE(supports[world] == support_in_world(&t, present, world));
        }
    }
    end_trial(&t);
}

/* Long cycles and paths exhaust the patience of a block, and of a search, which then looks ahead.
 */
TEST(image, counts_hard_worlds_one_by_one)
{
    trial t = {0};
    lode_rng rng = lode_rng_stream(4, "image", 0);
    uint32_t present[64][WORLDS] = {{0}};
    uint32_t supports[WORLDS];
    uint32_t positive = 0;
    for (uint32_t i = 0; i < 6; i++) {
        shape_regular(&t.graph, 13, 2, false, &rng);
        REQUIRE(use_known_worlds(&t, present, 0.6, &rng));
        shape_spider(&t.shape, 1, 9 + i / 2);
        if (i % 2)
            REQUIRE_OK(LODE_PUSH(t.shape.edges, (lode_edge){0, 9 + i / 2, 0}));
        t.counter->most_few = i % 3 ? IMAGE_FEW_VERTICES : 0;
        REQUIRE(sample(&t, 7, supports, WORLDS) > 1);
        for (int world = 0; world < WORLDS; world += 16) {
            REQUIRE(supports[world] == support_in_world(&t, present, world));
            positive += supports[world] > 0;
        }
    }
    CU_ASSERT(positive > 50);
    end_trial(&t);
}
