#include "../../plugins/tools/common.h"
#include "../../plugins/tools/statistics.h"
#include "../support/shapes.h"
#include "../support/test.h"

#include <math.h>

enum { MOST_VERTICES = 6 };

static void add_graph(lode_builder *builder, const lode_draft *draft)
{
    static const char *const texts[] = {"a", "b", "c"};
    lode_builder_graph(builder, NULL, NULL);
    for (size_t v = 0; v < draft->labels.count; v++)
        lode_builder_vertex(builder, texts[draft->labels.at[v]]);
    for (const lode_edge *edge = draft->edges.at; edge < draft->edges.at + draft->edges.count;
         edge++)
        lode_builder_edge(builder, edge->from, edge->to, texts[edge->label]);
}

/* The most edges in one connected piece of what a partial mapping preserves. */
static uint32_t largest_piece(const lode_data *data, const uint32_t *image)
{
    uint32_t count = data->graph_start[1], piece[MOST_VERTICES], edges[MOST_VERTICES] = {0},
             most = 0;
    for (uint32_t v = 0; v < MOST_VERTICES; v++)
        piece[v] = v;
    for (uint32_t v = 0; v < count; v++) {
        for (uint32_t a = data->arc_start[v]; a < data->arc_start[v + 1]; a++) {
            lode_arc arc = data->arcs[a];
            if (arc.to < v || image[v] == LODE_NONE ||
                lode_arc_find(data, image[v], image[arc.to], arc.kind) == LODE_NONE)
                continue;
            uint32_t kept = piece[v], joined = piece[arc.to];
            edges[kept] += 1 + (kept == joined ? 0 : edges[joined]);
            most = edges[kept] > most ? edges[kept] : most;
            for (uint32_t u = 0; u < count; u++)
                piece[u] = piece[u] == joined ? kept : piece[u];
        }
    }
    return most;
}

static uint32_t try_all_mappings(const lode_data *data, uint32_t *image, uint32_t vertex,
                                 uint32_t used)
{
    if (vertex == data->graph_start[1])
        return largest_piece(data, image);
    image[vertex] = LODE_NONE;
    uint32_t most = try_all_mappings(data, image, vertex + 1, used);
    for (uint32_t target = data->graph_start[1]; target < data->vertex_count; target++) {
        if (used >> target & 1 || data->vertex_label[target] != data->vertex_label[vertex])
            continue;
        image[vertex] = target;
        uint32_t size = try_all_mappings(data, image, vertex + 1, used | 1U << target);
        most = size > most ? size : most;
    }
    return most;
}

TEST(compare, common_subgraphs_equal_brute_force)
{
    lode_draft draft = {0};
    for (uint32_t seed = 0; seed < 400; seed++) {
        lode_rng rng = lode_rng_stream(seed, "common", 0);
        lode_builder *builder = lode_builder_new();
        REQUIRE(builder);
        lode_builder_set_directed(builder, seed % 2);
        for (int graph = 0; graph < 2; graph++) {
            uint32_t vertices = 3 + (uint32_t)lode_rng_below(&rng, MOST_VERTICES - 2);
            shape_random(
                &draft,
                (shape_recipe){vertices, seed % 7, 1 + seed % 3, 1 + seed % 5 / 3, seed % 2, true},
                &rng);
            add_graph(builder, &draft);
        }
        lode_data *data = NULL;
        REQUIRE_OK(lode_builder_finish(builder, &data));
        common_search search = {0};
        REQUIRE_OK(common_open(&search, data));
        uint32_t image[MOST_VERTICES] = {0}, truth = try_all_mappings(data, image, 0, 0);
        common_size hasty = common_find(&search, 0, 1, 3);
        CU_ASSERT(hasty.low <= truth && truth <= hasty.high);
        for (uint32_t first = 0; first < 2; first++) {
            common_size found = common_find(&search, first, !first, UINT64_MAX);
            CU_ASSERT(found.low == truth && found.high == truth);
        }
        common_close(&search);
        lode_data_free(data);
        lode_builder_free(builder);
    }
    lode_draft_free(&draft);
}

static double sign(double value)
{
    return (value > 0) - (value < 0);
}

TEST(compare, tau_b_equals_its_definition)
{
    for (uint32_t seed = 0; seed < 50; seed++) {
        lode_rng rng = lode_rng_stream(seed, "tau", 0);
        point points[100];
        size_t count = 20 + seed;
        double agreement = 0, apart_in_x = 0, apart_in_y = 0, tau = 0;
        for (size_t i = 0; i < count; i++) {
            points[i].x = (double)lode_rng_below(&rng, 2 + seed);
            points[i].y = floor(points[i].x / 3) + (double)lode_rng_below(&rng, 5);
            for (size_t j = 0; j < i; j++) {
                agreement += sign(points[i].x - points[j].x) * sign(points[i].y - points[j].y);
                apart_in_x += points[i].x != points[j].x;
                apart_in_y += points[i].y != points[j].y;
            }
        }
        REQUIRE_OK(kendall_tau(points, count, &tau));
        CU_ASSERT_DOUBLE_EQUAL(tau, agreement / sqrt(apart_in_x * apart_in_y), 1e-12);
    }
}

TEST(compare, chi_square_tails_match_the_tables)
{
    CU_ASSERT_DOUBLE_EQUAL(chi_square_tail(3.841, 1), 0.05, 1e-4);
    CU_ASSERT_DOUBLE_EQUAL(chi_square_tail(15.086, 5), 0.01, 1e-4);
    CU_ASSERT_DOUBLE_EQUAL(chi_square_tail(124.342, 100), 0.05, 1e-4);
    CU_ASSERT_DOUBLE_EQUAL(chi_square_tail(20000 - 2.0 / 3, 20000), 0.5, 1e-4);
}
