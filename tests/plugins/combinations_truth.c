#include "combinations_truth.h"
#include "../support/images.h"

#include <lode/builder.h>

#include <math.h>
#include <stdlib.h>

static lode_data *build(const truth *it)
{
    lode_builder *builder = lode_builder_new();
    REQUIRE(builder);
    lode_builder_set_directed(builder, it->recipe.directed);
    if (it->recipe.sort == TRANSACTIONS)
        lode_builder_set_itemsets(builder);
    for (int g = 0; g < it->database.count; g++) {
        const small_graph *graph = &it->database.graphs[g];
        lode_builder_graph(builder, NULL, g % 2 ? "odd" : "even");
        for (int v = 0; v < graph->vertex_count; v++)
            lode_builder_vertex(builder, (char[]){graph->labels[v], 0});
        for (int e = 0; e < graph->edge_count; e++) {
            uint32_t label = 0;
            lode_builder_edge_label(builder, &graph->edges[e].label, 1, &label);
            lode_builder_add_edge(builder, (uint32_t)graph->edges[e].from,
                                  (uint32_t)graph->edges[e].to, label,
                                  it->recipe.sort == UNCERTAIN_GRAPH && e % 2 ? 0.9 : 1);
        }
    }
    lode_data *data = NULL;
    REQUIRE_OK(lode_builder_finish(builder, &data));
    lode_builder_free(builder);
    return data;
}

static unsigned items_of(const small_graph *graph)
{
    unsigned set = 0;
    for (int v = 0; v < graph->vertex_count; v++)
        set |= 1U << (graph->labels[v] - 'a');
    return set;
}

static brute_census *list_itemsets(const small_database *database)
{
    enum { ITEMS = 6 };
    brute_census *census = calloc(1, sizeof *census);
    REQUIRE(census);
    census->count = (1 << ITEMS) - 1;
    for (unsigned set = 1; set < 1 << ITEMS; set++) {
        brute_pattern *it = &census->patterns[set - 1];
        for (int item = 0; item < ITEMS; item++)
            if (set >> item & 1)
                it->graph.labels[it->graph.vertex_count++] = (char)('a' + item);
        it->code = brute_code_of(&it->graph, false);
        for (int g = 0; g < database->count; g++)
            it->support += it->occurrences[g] = !(set & ~items_of(&database->graphs[g]));
        for (unsigned larger = set + 1; larger < 1 << ITEMS; larger++)
            it->within[larger - 1] = !(set & ~larger);
    }
    return census;
}

/* Labels run from 'a' without a gap, so a label's number is its distance from that. */
static void count_images(const truth *it, brute_pattern *each)
{
    const small_graph *graph = &each->graph;
    uint32_t labels[BRUTE_VERTICES];
    lode_edge edges[BRUTE_EDGES];
    for (int v = 0; v < graph->vertex_count; v++)
        labels[v] = (uint32_t)(graph->labels[v] - 'a');
    for (int e = 0; e < graph->edge_count; e++)
        edges[e] = (lode_edge){(uint32_t)graph->edges[e].from, (uint32_t)graph->edges[e].to,
                               (uint32_t)(graph->edges[e].label - 'a')};
    lode_pattern pattern = {(uint32_t)graph->vertex_count, (uint32_t)graph->edge_count, labels,
                            edges, it->recipe.directed};
    each->support = it->recipe.sort == ONE_GRAPH
                        ? (int)listed_support(it->data, &pattern)
                        : (int)lround(100 * listed_expectation(it->data, &pattern));
}

void truth_make(truth *it, input_recipe recipe)
{
    *it = (truth){recipe, .database = database_of(recipe.graphs, recipe.directed)};
    it->data = build(it);
    it->census = recipe.sort == TRANSACTIONS ? list_itemsets(&it->database)
                                             : brute_mine(&it->database, recipe.induced);
    for (int i = 0; recipe.sort >= ONE_GRAPH && i < it->census->count; i++)
        count_images(it, &it->census->patterns[i]);
}

void truth_free(truth *it)
{
    lode_data_free(it->data);
    free(it->census);
}

double true_support(const truth *it, int pattern)
{
    return it->census->patterns[pattern].support / (it->recipe.sort == UNCERTAIN_GRAPH ? 100.0 : 1);
}

/* A bit for each graph that has an edge like this one. */
static unsigned graphs_with_edge(const truth *it, const small_graph *graph, int e)
{
    char from = graph->labels[graph->edges[e].from];
    char to = graph->labels[graph->edges[e].to];
    unsigned found = 0;
    for (int g = 0; g < it->database.count; g++) {
        const small_graph *other = &it->database.graphs[g];
        for (int i = 0; i < other->edge_count; i++) {
            char a = other->labels[other->edges[i].from];
            char b = other->labels[other->edges[i].to];
            if (other->edges[i].label == graph->edges[e].label &&
                ((a == from && b == to) || (!it->recipe.directed && a == to && b == from)))
                found |= 1U << g;
        }
    }
    return found;
}

static double edge_score(const truth *it, const small_graph *graph, bool is_mean)
{
    unsigned common = ~0U;
    double sum = 0;
    for (int e = 0; e < graph->edge_count; e++) {
        common &= graphs_with_edge(it, graph, e);
        sum += __builtin_popcount(graphs_with_edge(it, graph, e));
    }
    return is_mean ? sum / graph->edge_count : __builtin_popcount(common);
}

/* From the four cells, as textbooks give it. */
static double chi_square(const truth *it, const brute_pattern *pattern)
{
    double cells[2][2] = {{0}};
    for (int g = 0; g < it->database.count; g++)
        cells[g % 2][pattern->occurrences[g] > 0]++;
    double sum = 0;
    for (int row = 0; row < 2; row++) {
        for (int column = 0; column < 2; column++) {
            double expected = (cells[row][0] + cells[row][1]) *
                              (cells[0][column] + cells[1][column]) / it->database.count;
            sum += expected > 0 ? pow(cells[row][column] - expected, 2) / expected : 0;
        }
    }
    return sum;
}

double true_score(const truth *it, int pattern, const char *score)
{
    const small_graph *graph = &it->census->patterns[pattern].graph;
    double support = true_support(it, pattern);
    if (strcmp(score, "uniform") == 0)
        return 1;
    if (strcmp(score, "s1") == 0 || strcmp(score, "s2") == 0)
        return edge_score(it, graph, score[1] == '1');
    if (strcmp(score, "size-support") == 0)
        return (graph->vertex_count + graph->edge_count) * support;
    if (strcmp(score, "my-score") == 0)
        return support * (1 + 2 * (graph->edge_count - graph->vertex_count + 1));
    if (strcmp(score, "contrast") == 0)
        return chi_square(it, &it->census->patterns[pattern]);
    REQUIRE(strcmp(score, "support") == 0 || strcmp(score, "expected-support") == 0 ||
            strncmp(score, "fanta-", strlen("fanta-")) == 0);
    return support;
}
