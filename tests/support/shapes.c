#include "shapes.h"

#include "test.h"

#include <lode/builder.h>
#include <stdio.h>
#include <stdlib.h>

static void begin(lode_draft *draft, uint32_t vertices, bool directed)
{
    draft->labels.count = draft->edges.count = 0;
    draft->directed = directed;
    for (uint32_t v = 0; v < vertices; v++)
        REQUIRE_OK(LODE_PUSH(draft->labels, 0));
}

static void join(lode_draft *draft, uint32_t from, uint32_t to)
{
    REQUIRE_OK(LODE_PUSH(draft->edges, (lode_edge){from, to, 0}));
}

void shape_random(lode_draft *draft, shape_recipe recipe, lode_rng *rng)
{
    REQUIRE_OK(make_random(draft, recipe, rng));
}

void shape_shuffle(lode_draft *draft, const lode_pattern *pattern, lode_rng *rng)
{
    REQUIRE_OK(make_shuffled(draft, pattern, rng));
}

void shape_regular(lode_draft *draft, uint32_t vertices, uint32_t cycles, bool directed,
                   lode_rng *rng)
{
    REQUIRE_OK(make_regular(draft, vertices, cycles, directed, rng));
}

void shape_spider(lode_draft *draft, uint32_t legs, uint32_t length)
{
    begin(draft, legs * length + 1, false);
    for (uint32_t v = 0; v < legs * length; v++)
        join(draft, v % length ? v : 0, v + 1);
}

void shape_clique(lode_draft *draft, uint32_t vertices)
{
    begin(draft, vertices, false);
    for (uint32_t v = 0; v < vertices; v++)
        for (uint32_t u = 0; u < v; u++)
            join(draft, u, v);
}

void shape_cube(lode_draft *draft, uint32_t dimensions)
{
    begin(draft, 1U << dimensions, false);
    for (uint32_t v = 0; v < 1U << dimensions; v++)
        for (uint32_t bit = 1; bit <= v; bit *= 2)
            if (v & bit)
                join(draft, v ^ bit, v);
}

static void begin_with_hub(lode_draft *draft, uint32_t others)
{
    begin(draft, others + 1, false);
    for (uint32_t v = 0; v < others; v++)
        join(draft, others, v);
}

void shape_rings(lode_draft *draft, uint32_t of_each)
{
    begin_with_hub(draft, 7 * of_each);
    for (uint32_t ring = 0, start = 0; ring < 2 * of_each; ring++) {
        uint32_t size = 3 + ring % 2;
        for (uint32_t i = 0; i < size; i++)
            join(draft, start + i, start + (i + 1) % size);
        start += size;
    }
}

void shape_tori(lode_draft *draft, uint32_t rooks, uint32_t shrikhandes)
{
    begin_with_hub(draft, 16 * (rooks + shrikhandes));
    for (uint32_t v = 0; v < 16 * (rooks + shrikhandes); v++) {
        for (uint32_t u = v & ~15U; u < v; u++) {
            uint32_t across = (v - u) % 4;
            uint32_t down = (v / 4 - u / 4) % 4;
            bool in_line = !across || !down;
            bool beside = (in_line && (across + down) % 2) || (across == down && down % 2);
            if (v / 16 < rooks ? in_line : beside)
                join(draft, u, v);
        }
    }
}

lode_data *shape_as_data(const lode_draft *draft, const double *chances)
{
    lode_builder *builder = lode_builder_new();
    REQUIRE(builder);
    lode_builder_set_directed(builder, draft->directed);
    char text[16];
    for (size_t v = 0; v < draft->labels.count; v++) {
        (void)snprintf(text, sizeof text, "%u", draft->labels.at[v]);
        REQUIRE_OK(lode_builder_vertex(builder, text));
    }
    for (size_t e = 0; e < draft->edges.count; e++) {
        lode_edge edge = draft->edges.at[e];
        size_t size = (size_t)snprintf(text, sizeof text, "%u", edge.label);
        REQUIRE_OK(lode_builder_edge_label(builder, text, size, &edge.label));
        REQUIRE_OK(lode_builder_add_edge(builder, edge.from, edge.to, edge.label,
                                         chances ? chances[e] : 1));
    }
    lode_data *data = NULL;
    REQUIRE_OK(lode_builder_finish(builder, &data));
    lode_builder_free(builder);
    return data;
}
