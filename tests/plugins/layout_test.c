/* The report's drawings, by their geometry. */
#include "../../plugins/report/layout.h"
#include "../support/experiment.h"
#include "../support/shapes.h"

#include <math.h>
#include <stdlib.h>

/* Each word is a walk through vertices, which are letters from 'a'. The caller frees it. */
static sketch *draw(const char *walks, bool directed)
{
    lode_draft draft = {.directed = directed};
    for (const char *at = walks; *at; at++) {
        while (*at != ' ' && draft.labels.count <= (size_t)(*at - 'a'))
            REQUIRE_OK(LODE_PUSH(draft.labels, 0));
        if (at[0] != ' ' && at[1] > ' ')
            REQUIRE_OK(LODE_PUSH(draft.edges,
                                 (lode_edge){(uint32_t)at[0] - 'a', (uint32_t)at[1] - 'a', 0}));
    }
    lode_pattern pattern = lode_draft_view(&draft);
    sketch *drawing = malloc(sizeof *drawing);
    REQUIRE(drawing);
    REQUIRE_OK(layout_pattern(&pattern, drawing));
    lode_draft_free(&draft);
    return drawing;
}

static double apart(const sketch *drawing, char a, char b)
{
    return cabs(drawing->at[a - 'a'] - drawing->at[b - 'a']);
}

/* Every chord has the length that it has in a regular polygon with sides of 1. */
static void expect_regular(const sketch *drawing, const char *corners)
{
    int count = (int)strlen(corners);
    for (int i = 0; i < count; i++)
        for (int j = 0; j < i; j++)
            CU_ASSERT_DOUBLE_EQUAL(apart(drawing, corners[i], corners[j]),
                                   sin(M_PI * (i - j) / count) / sin(M_PI / count), 1e-5);
}

TEST(layout, rings_are_regular_polygons_whether_fused_spiro_or_linked)
{
    static const char *const cases[][6] = {
        {"abcdefa ag bh", "abcdef"},
        {"abcda defga bh ci fj fk gl", "abcd", "adefg"}, /* a penicillin's core */
        {"abcdefa eghijf iklmnj mopqn ar qs", "abcdef", "efjihg", "ijnmlk", "mnqpo"}, /* steroid */
        {"abcdefa aghijb bjklmc cmnopd", "abcdef", "abjihg", "bcmlkj", "cdponm"},     /* pyrene */
        {"abcdea afga cj hijklmnh", "abcde", "afg", "hijklmn"}};
    for (size_t c = 0; c < sizeof cases / sizeof *cases; c++) {
        sketch *drawing = draw(cases[c][0], false);
        for (const char *const *corners = &cases[c][1]; *corners; corners++)
            expect_regular(drawing, *corners);
        CU_ASSERT(flaws_of(drawing) == 0);
        free(drawing);
    }
}

TEST(layout, a_chain_zigzags_along_the_page)
{
    sketch *drawing = draw("dbfaceg", false);
    CU_ASSERT_DOUBLE_EQUAL(apart(drawing, 'd', 'f'), sqrt(3), 1e-6);
    CU_ASSERT_DOUBLE_EQUAL(fabs(creal(drawing->at[3] - drawing->at[6])), 3 * sqrt(3), 1e-6);
    free(drawing);
}

TEST(layout, a_directed_tree_has_layers)
{
    sketch *drawing = draw("bac bde df", true);
    CU_ASSERT(drawing->layered);
    for (uint32_t e = 0; e < drawing->edge_count; e++)
        CU_ASSERT(cimag(drawing->at[drawing->edges[e].to] - drawing->at[drawing->edges[e].from]) ==
                  1);
    free(drawing);
}

TEST(layout, no_two_vertices_of_any_graph_share_a_place)
{
    lode_rng rng = lode_rng_stream(1, "layout", 0);
    lode_draft draft = {0};
    sketch *drawing = malloc(sizeof *drawing);
    REQUIRE(drawing);
    for (uint32_t round = 0; round < 200; round++) {
        uint32_t vertices = round == 0 ? MOST_ATOMS + 1 : 2 + round % 14;
        shape_random(&draft,
                     (shape_recipe){vertices, round % 5 * (round % 7), 1, 2, round % 3 == 0,
                                    .connected = round % 4 > 0},
                     &rng);
        lode_pattern pattern = lode_draft_view(&draft);
        REQUIRE_OK(layout_pattern(&pattern, drawing));
        for (uint32_t v = 0; v < vertices; v++)
            for (uint32_t other = 0; other < v; other++)
                CU_ASSERT(cabs(drawing->at[v] - drawing->at[other]) > 0.1);
    }
    lode_draft_free(&draft);
    free(drawing);
}
