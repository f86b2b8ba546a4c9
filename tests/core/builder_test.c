#include "../support/test.h"

#include <lode/builder.h>
#include <stdio.h>

static lode_data *finish(lode_builder *builder)
{
    lode_data *data = NULL;
    REQUIRE_OK(lode_builder_finish(builder, &data));
    return data;
}

TEST(builder, numbers_labels_in_natural_order)
{
    const char *const sorted[] = {"", "02", "2", "10", "C", "C2", "C10", "a long label"};
    lode_builder *builder = lode_builder_new();
    for (uint32_t i = 0; i < 8; i++)
        lode_builder_vertex(builder, sorted[i * 3 % 8]);
    lode_builder_edge(builder, 1, 1, "only on a loop");
    lode_data *data = finish(builder);
    REQUIRE(data->vertex_label_count == 8 && data->edge_label_count == 0);
    for (uint32_t i = 0; i < 8; i++) {
        CU_ASSERT_STRING_EQUAL(data->vertex_label_text[i], sorted[i]);
        CU_ASSERT_EQUAL(data->vertex_label[i], i * 3 % 8);
    }
    lode_data_free(data);
    lode_builder_free(builder);
}

enum { SIDE = 40, LABELS = 3 };

/* Two graphs of SIDE vertices, of which only the second is uncertain, against a matrix. */
static void check_against_matrix(bool directed, uint32_t edges)
{
    bool has[2 * SIDE][2 * SIDE][2 * LABELS] = {0};
    lode_dropped dropped = {0};
    uint32_t edge_count = 0;
    lode_builder *builder = lode_builder_new();
    for (uint32_t first = 0; first < 2 * SIDE; first += SIDE) {
        lode_builder_graph(builder, NULL, NULL);
        for (uint32_t i = 0; i < edges; i++) {
            uint64_t bits = lode_mix(i + 1000 * first + 1);
            uint32_t from = (uint32_t)(bits % SIDE);
            uint32_t to = (uint32_t)(bits >> 16) % SIDE;
            uint32_t label = (uint32_t)(bits >> 48) % LABELS;
            uint32_t number = 0;
            lode_builder_edge_label(builder, &"abc"[label], 1, &number);
            lode_builder_add_edge(builder, from, to, number, first ? 1.0 / (from + to + 1) : 1);
            bool *known = &has[first + from][first + to][2 * label];
            dropped.loops += from == to;
            dropped.repeats += *known;
            edge_count += from != to && !*known;
            *known = has[first + to][first + from][2 * label + directed] = from != to;
        }
        for (uint32_t v = 0; v < SIDE; v++)
            lode_builder_vertex(builder, "x");
    }
    lode_builder_set_directed(builder, directed);
    lode_data *data = finish(builder);
    REQUIRE(data->edge_count == edge_count && !data->simple && data->largest_graph == SIDE);
    REQUIRE(memcmp(&dropped, lode_builder_dropped(builder), sizeof dropped) == 0);
    uint32_t arc = 0;
    for (uint32_t from = 0; from < 2 * SIDE; from++) {
        for (uint32_t i = 0; i < 2 * SIDE * 2 * LABELS; i++) {
            uint32_t to = i / (2 * LABELS);
            if (!has[from][to][i % (2 * LABELS)])
                continue;
            REQUIRE(lode_arc_find(data, from, to, i % (2 * LABELS)) == arc);
            double expected = from < SIDE ? 1 : 1.0 / (from + to - 2 * SIDE + 1);
            REQUIRE(data->probability[arc++] == expected);
        }
    }
    lode_data_free(data);
    lode_builder_free(builder);
}

TEST(builder, agrees_with_a_matrix)
{
    for (int directed = 0; directed < 2; directed++) {
        check_against_matrix(directed, 100);
        check_against_matrix(directed, 250);
        check_against_matrix(directed, 900);
    }
}

TEST(builder, keeps_ids_and_classes)
{
    const char *const ids[] = {"1", "2", "1", "2", "007", "12345678901", "x"};
    lode_builder *builder = lode_builder_new();
    uint32_t label = 0;
    lode_builder_vertex_label(builder, "A", 1, &label);
    for (uint32_t v = 0; v < 7; v++) {
        if (v == 0 || v == 2)
            lode_builder_graph(builder, v ? "second" : "5", v ? "active" : NULL);
        lode_builder_add_vertex(builder, label, ids[v]);
    }
    lode_data *data = finish(builder);
    lode_id_text room;
    for (uint32_t v = 0; v < 7; v++)
        CU_ASSERT_STRING_EQUAL(lode_vertex_id(data, v, &room), ids[v]);
    CU_ASSERT_STRING_EQUAL(lode_graph_id(data, 0, &room), "5");
    CU_ASSERT_STRING_EQUAL(lode_graph_id(data, 1, &room), "second");
    CU_ASSERT(data->graph_class[0] == LODE_NONE && data->graph_class[1] == 0);
    CU_ASSERT(data->simple && !data->probability && data->label_frequency[0] == 7);
    lode_data_free(data);
    lode_builder_free(builder);
}

TEST(builder, takes_many_vertices_at_once)
{
    lode_builder *builder = lode_builder_new();
    uint32_t labels[2] = {0};
    lode_builder_vertex_label(builder, "b", 1, &labels[0]);
    lode_builder_vertex_label(builder, "a", 1, &labels[1]);
    lode_builder_add_vertices(builder, labels, 2, 5);
    lode_builder_add_vertices(builder, labels, 2, 999999998);
    lode_data *data = finish(builder);
    const char *const ids[] = {"5", "6", "999999998", "999999999"};
    REQUIRE(data->vertex_count == 4);
    for (uint32_t v = 0; v < 4; v++) {
        lode_id_text room;
        CU_ASSERT_STRING_EQUAL(lode_vertex_id(data, v, &room), ids[v]);
        CU_ASSERT_STRING_EQUAL(data->vertex_label_text[data->vertex_label[v]], v % 2 ? "a" : "b");
    }
    lode_data_free(data);
    lode_builder_free(builder);
    builder = lode_builder_new();
    lode_builder_vertex_label(builder, "b", 1, &labels[0]);
    CU_ASSERT_EQUAL(lode_builder_add_vertices(builder, labels, 1, 1000000000), LODE_BAD_INPUT);
    lode_builder_free(builder);
}

TEST(builder, sorts_and_merges_items)
{
    lode_builder *builder = lode_builder_new();
    lode_builder_set_itemsets(builder);
    for (const char *item = "|bab||ca"; *item; item++) {
        if (*item == '|')
            lode_builder_graph(builder, NULL, NULL);
        else
            lode_builder_vertex(builder, (char[]){*item, 0});
    }
    lode_data *data = finish(builder);
    REQUIRE(data->graph_count == 3 && data->vertex_count == 4);
    CU_ASSERT(memcmp(data->graph_start, (uint32_t[]){0, 2, 2, 4}, 16) == 0);
    CU_ASSERT(memcmp(data->vertex_label, (uint32_t[]){0, 1, 0, 2}, 16) == 0);
    CU_ASSERT_EQUAL(lode_builder_dropped(builder)->repeats, 1);
    lode_data_free(data);
    lode_builder_free(builder);
}

TEST(builder, refuses_a_missing_end_and_two_probabilities)
{
    for (uint32_t to = 1; to <= 2; to++) {
        lode_builder *builder = lode_builder_new();
        lode_builder_vertex(builder, "A");
        lode_builder_vertex(builder, "B");
        lode_builder_edge(builder, 0, to, "");
        lode_builder_add_edge(builder, 1, 0, 0, 0.5);
        lode_data *data = NULL;
        REQUIRE(lode_builder_finish(builder, &data) == LODE_BAD_INPUT && !data);
        CU_ASSERT(strstr(lode_builder_problem(builder), to == 1 ? "two prob" : "0 and 2") != NULL);
        lode_builder_free(builder);
    }
}
