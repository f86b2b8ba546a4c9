#include "brute.h"

#include <stdlib.h>
#include <string.h>

typedef struct numbering {
    const small_graph *graph;
    bool directed;
    int place[BRUTE_VERTICES];
    brute_code trial, best;
} numbering;

/* Tries every numbering whose labels ascend. */
static void number_from(numbering *it, int next, unsigned taken)
{
    const small_graph *graph = it->graph;
    if (next == graph->vertex_count) {
        memset(it->trial.between, 0, sizeof it->trial.between);
        for (int e = 0; e < graph->edge_count; e++) {
            int from = it->place[graph->edges[e].from];
            int to = it->place[graph->edges[e].to];
            unsigned char bit = (unsigned char)(1U << (graph->edges[e].label - 'a'));
            it->trial.between[from][to] |= bit;
            if (!it->directed)
                it->trial.between[to][from] |= bit;
        }
        if (memcmp(&it->trial, &it->best, sizeof it->best) > 0)
            it->best = it->trial;
    }
    for (int v = 0; v < graph->vertex_count; v++) {
        if (taken >> v & 1 || (next && graph->labels[v] < it->trial.labels[next - 1]))
            continue;
        it->place[v] = next;
        it->trial.labels[next] = graph->labels[v];
        number_from(it, next + 1, taken | 1U << v);
    }
}

brute_code brute_code_of(const small_graph *graph, bool directed)
{
    numbering it = {.graph = graph, .directed = directed};
    number_from(&it, 0, 0);
    return it.best;
}

int brute_find(const brute_census *census, const brute_code *code)
{
    for (int i = 0; i < census->count; i++)
        if (memcmp(&census->patterns[i].code, code, sizeof *code) == 0)
            return i;
    return -1;
}

typedef struct subset {
    unsigned vertices, edges;
    int pattern;
} subset;

static unsigned ends_of(const small_graph *graph, int e)
{
    return 1U << graph->edges[e].from | 1U << graph->edges[e].to;
}

static bool is_wanted(const small_graph *graph, subset it, bool induced)
{
    unsigned reached = it.vertices & -it.vertices;
    for (int round = 0; round < graph->vertex_count; round++)
        for (int e = 0; e < graph->edge_count; e++)
            if (it.edges >> e & 1 && ends_of(graph, e) & reached)
                reached |= ends_of(graph, e);
    for (int e = 0; induced && e < graph->edge_count; e++)
        if (!(it.edges >> e & 1) && !(ends_of(graph, e) & ~it.vertices))
            return false;
    return reached == it.vertices;
}

static small_graph cut_out(const small_graph *graph, subset it)
{
    small_graph part = {0};
    int place[BRUTE_VERTICES] = {0};
    for (int v = 0; v < graph->vertex_count; v++)
        if (it.vertices >> v & 1)
            part.labels[place[v] = part.vertex_count++] = graph->labels[v];
    for (int e = 0; e < graph->edge_count; e++) {
        if (!(it.edges >> e & 1))
            continue;
        part.edges[part.edge_count].from = place[graph->edges[e].from];
        part.edges[part.edge_count].to = place[graph->edges[e].to];
        part.edges[part.edge_count++].label = graph->edges[e].label;
    }
    return part;
}

static int record(brute_census *census, const small_database *database, int g, subset it)
{
    small_graph part = cut_out(&database->graphs[g], it);
    brute_code code = brute_code_of(&part, database->directed);
    int index = brute_find(census, &code);
    if (index < 0) {
        if (census->count == BRUTE_PATTERNS)
            abort();
        index = census->count++;
        census->patterns[index].code = code;
        census->patterns[index].graph = part;
    }
    census->patterns[index].support += census->patterns[index].occurrences[g]++ == 0;
    return index;
}

static void mine_graph(brute_census *census, const small_database *database, int g, bool induced)
{
    const small_graph *graph = &database->graphs[g];
    subset found[BRUTE_VERTICES + (1 << BRUTE_EDGES)];
    int count = 0;
    for (int v = 0; v < graph->vertex_count; v++)
        found[count++] = (subset){.vertices = 1U << v};
    for (unsigned edges = 1; edges < 1U << graph->edge_count; edges++) {
        found[count] = (subset){.edges = edges};
        for (int e = 0; e < graph->edge_count; e++)
            found[count].vertices |= edges >> e & 1 ? ends_of(graph, e) : 0;
        count += is_wanted(graph, found[count], induced);
    }
    for (int i = 0; i < count; i++)
        found[i].pattern = record(census, database, g, found[i]);
    for (int i = 0; i < count; i++)
        for (int j = 0; j < count; j++)
            if (i != j && !(found[i].vertices & ~found[j].vertices) &&
                !(found[i].edges & ~found[j].edges))
                census->patterns[found[i].pattern].within[found[j].pattern] = true;
}

brute_census *brute_mine(const small_database *database, bool induced)
{
    brute_census *census = calloc(1, sizeof *census);
    if (!census)
        abort();
    for (int g = 0; g < database->count; g++)
        mine_graph(census, database, g, induced);
    return census;
}

static bool is_within_caps(const brute_pattern *it, const brute_query *query)
{
    return it->support >= query->min_support && it->graph.vertex_count <= query->max_vertices &&
           it->graph.edge_count <= query->max_edges;
}

bool brute_is_result(const brute_census *census, int index, const brute_query *query)
{
    const brute_pattern *it = &census->patterns[index];
    for (int i = 0; query->keep != BRUTE_ALL && i < census->count; i++) {
        const brute_pattern *larger = &census->patterns[i];
        if (it->within[i] && is_within_caps(larger, query) &&
            (query->keep == BRUTE_MAXIMAL || larger->support == it->support))
            return false;
    }
    return is_within_caps(it, query) && it->graph.vertex_count >= query->min_vertices &&
           it->graph.edge_count >= query->min_edges;
}
