/* The matcher's short cuts, on every directed graph of four vertices. */
#include "../support/test.h"

#include <lode/builder.h>
#include <lode/match.h>

enum { N = 4, SHAPES = 1 << N * (N - 1) };

/* A shape has a bit for each ordered pair of vertices. */
static bool has_arc(unsigned shape, uint32_t from, uint32_t to)
{
    return from != to && shape >> (from * (N - 1) + to - (to > from)) & 1;
}

static lode_data *every_shape(void)
{
    lode_builder *builder = lode_builder_new();
    lode_data *data = NULL;
    lode_builder_set_directed(builder, true);
    for (unsigned shape = 0; shape < SHAPES; shape++) {
        lode_builder_graph(builder, NULL, NULL);
        for (uint32_t v = 0; v < N; v++)
            lode_builder_vertex(builder, "");
        for (uint32_t pair = 0; pair < N * N; pair++)
            if (has_arc(shape, pair / N, pair % N))
                lode_builder_edge(builder, pair / N, pair % N, "");
    }
    REQUIRE_OK(lode_builder_finish(builder, &data));
    lode_builder_free(builder);
    return data;
}

/* Tries every place for the pattern's three vertices. */
static bool lies_in(unsigned pattern, unsigned shape, bool induced)
{
    for (uint32_t choice = 0; choice < N * N * N; choice++) {
        uint32_t at[] = {choice % N, choice / N % N, choice / N / N};
        bool fits = at[0] != at[1] && at[0] != at[2] && at[1] != at[2];
        for (uint32_t pair = 0; fits && pair < 9; pair++) {
            bool wanted = has_arc(pattern, pair / 3, pair % 3);
            bool is_there = has_arc(shape, at[pair / 3], at[pair % 3]);
            fits = wanted == is_there || (is_there && !induced);
        }
        if (fits)
            return true;
    }
    return false;
}

TEST(matcher, skipping_twins_loses_no_match)
{
    lode_data *data = every_shape();
    lode_matcher *matcher = lode_matcher_new(data, NULL);
    int patterns = 0;
    int wrong = 0;
    for (unsigned shape = 0; shape < SHAPES; shape++) {
        lode_edge edges[N * N];
        lode_pattern pattern = {3, 0, (uint32_t[3]){0}, edges, true};
        unsigned ends = 0;
        for (uint32_t pair = 0; pair < N * N; pair++) {
            if (has_arc(shape, pair / N, pair % N)) {
                edges[pattern.edge_count++] = (lode_edge){pair / N, pair % N, 0};
                ends |= 1U << pair / N | 1U << pair % N;
            }
        }
        patterns += ends == 7;
        for (int induced = 0; ends == 7 && induced < 2; induced++) {
            REQUIRE_OK(lode_matcher_set(matcher, &pattern, induced ? LODE_NONE : 0));
            for (uint32_t graph = 0; graph < SHAPES; graph++) {
                bool found = false;
                wrong += lode_match_exists(matcher, graph, &found) != LODE_OK ||
                         found != lies_in(shape, graph, induced);
            }
        }
    }
    CU_ASSERT_EQUAL(patterns, 54);
    CU_ASSERT_EQUAL(wrong, 0);
    lode_matcher_free(matcher);
    lode_data_free(data);
}
