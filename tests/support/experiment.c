#include "experiment.h"
#include "shapes.h"

#include <jansson.h>
#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

static small_graph small_graph_of(const lode_data *data, const lode_pattern *pattern)
{
    small_graph graph = {0};
    if (pattern->vertex_count > BRUTE_VERTICES || pattern->edge_count > BRUTE_EDGES)
        return graph;
    for (; graph.vertex_count < (int)pattern->vertex_count; graph.vertex_count++)
        graph.labels[graph.vertex_count] =
            *data->vertex_label_text[pattern->labels[graph.vertex_count]];
    for (; graph.edge_count < (int)pattern->edge_count; graph.edge_count++) {
        lode_edge edge = pattern->edges[graph.edge_count];
        graph.edges[graph.edge_count].from = (int)edge.from;
        graph.edges[graph.edge_count].to = (int)edge.to;
        graph.edges[graph.edge_count].label = *data->edge_label_text[edge.label];
    }
    return graph;
}

static void check_embedding(const lode_data *data, const lode_pattern *pattern,
                            const lode_embedding *it)
{
    for (uint32_t v = 0; v < pattern->vertex_count; v++) {
        uint32_t vertex = it->vertices[v];
        REQUIRE(vertex >= data->graph_start[it->graph] &&
                vertex < data->graph_start[it->graph + 1]);
        REQUIRE(data->vertex_label[vertex] == pattern->labels[v]);
        for (uint32_t other = 0; other < v; other++)
            REQUIRE(it->vertices[other] != vertex);
    }
    for (const lode_edge *edge = pattern->edges; edge < pattern->edges + pattern->edge_count;
         edge++)
        REQUIRE(lode_arc_find(data, it->vertices[edge->from], it->vertices[edge->to],
                              edge->label * 2) != LODE_NONE);
}

typedef struct collector {
    outcome outcome;
    lode_labeller *labeller;
    lode_ids place;
    lode_buffer key;
} collector;

static uint64_t hash_of(collector *it, const lode_state *result, const uint32_t *place)
{
    it->key.count = 0;
    REQUIRE_OK(lode_pattern_pack(&result->pattern, place, &it->key));
    return lode_mix(lode_hash(it->key.at, it->key.count) + (uint64_t)result->support);
}

static lode_status collect(void *context, const lode_run *run, const lode_state *result)
{
    collector *it = context;
    const lode_data *data = lode_run_data(run);
    finding found = {small_graph_of(data, &result->pattern), result->support, result->score,
                     result->support_is, .draws = result->draws};
    for (uint32_t i = 0; result->graphs && i < result->graph_count; i++)
        found.graphs |= result->graphs[i] < 32 ? 1U << result->graphs[i] : 0;
    for (uint32_t i = 0; i < result->embedding_count; i++) {
        check_embedding(data, &result->pattern, &result->embeddings[i]);
        found.embeddings[result->embeddings[i].graph % BRUTE_GRAPHS]++;
    }
    LODE_TRY(LODE_RESERVE(it->place, result->pattern.vertex_count + 1));
    LODE_TRY(lode_normal_order(it->labeller, &result->pattern, it->place.at));
    it->outcome.contents += hash_of(it, result, it->place.at);
    it->outcome.digest = lode_mix(it->outcome.digest + result->draws) + hash_of(it, result, NULL);
    if (result->graphs)
        it->outcome.digest += lode_hash(result->graphs, result->graph_count * sizeof(uint32_t));
    return LODE_PUSH(it->outcome.found, found);
}

outcome experiment(const lode_data *data, const char *format, ...)
{
    char settings[2048];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(settings, sizeof settings, format, arguments);
    va_end(arguments);

    collector it = {.labeller = lode_labeller_new()};
    lode_run *run = lode_run_new(&(lode_host){.context = &it, .result = collect});
    REQUIRE(run && it.labeller);
    REQUIRE_OK(lode_set(run, "run.seed", "1"));
    REQUIRE_OK(lode_set(run, "run.threads", "1"));
    char *rest = settings;
    for (const char *word; (word = strsep(&rest, " "));)
        REQUIRE(!*word || lode_configure(run, word) == LODE_OK);
    lode_use_data(run, data, NULL);
    lode_status status = lode_execute(run);
    if (status != LODE_OK)
        printf("\n%s\n", lode_error_message(run, status));
    REQUIRE_OK(status);
    it.outcome.record = strdup(lode_run_record(run));
    lode_run_free(run);
    lode_labeller_free(it.labeller);
    free(it.place.at);
    free(it.key.at);
    return it.outcome;
}

void outcome_free(outcome *it)
{
    free(it->found.at);
    free(it->record);
}

double outcome_stat(const outcome *it, const char *name)
{
    json_t *record = json_loads(it->record, 0, NULL);
    json_t *figure = json_object_get(json_object_get(record, "stats"), name);
    double value = json_is_number(figure) ? json_number_value(figure) : NAN;
    json_decref(record);
    return value;
}

const char *fixture_path(const char *name)
{
    static char path[1024];
    char self[900] = {0};
    REQUIRE(readlink("/proc/self/exe", self, sizeof self - 1) > 0);
    snprintf(path, sizeof path, "%.*s/fixtures/.libs/%s.so", (int)(strrchr(self, '/') - self), self,
             name);
    return path;
}

static int below(lode_rng *rng, int bound)
{
    return (int)lode_rng_below(rng, (uint64_t)bound);
}

static void add_edge(small_graph *graph, int from, int to, char label, bool directed)
{
    for (int e = 0; e < graph->edge_count; e++)
        if (graph->edges[e].label == label &&
            ((graph->edges[e].from == from && graph->edges[e].to == to) ||
             (!directed && graph->edges[e].from == to && graph->edges[e].to == from)))
            return;
    graph->edges[graph->edge_count].from = from;
    graph->edges[graph->edge_count].to = to;
    graph->edges[graph->edge_count].label = label;
    graph->edge_count += from != to;
}

small_database random_database(lode_rng *rng)
{
    small_database database = {.directed = below(rng, 2), .count = 2 + below(rng, 4)};
    int vertex_labels = 1 + below(rng, 3);
    int edge_labels = 1 + below(rng, 2);
    bool has_hubs = below(rng, 3) == 0;
    for (small_graph *graph = database.graphs; graph < database.graphs + database.count; graph++) {
        int n = graph->vertex_count = 1 + (below(rng, 4) ? 3 + below(rng, 3) : below(rng, 3));
        for (int v = 0; v < n; v++)
            graph->labels[v] = (char)('a' + below(rng, vertex_labels));
        for (int tries = 4 + below(rng, 6); tries--;) {
            int from = has_hubs && below(rng, 4) ? 0 : below(rng, n);
            int to = below(rng, n);
            add_edge(graph, from, to, (char)('a' + below(rng, edge_labels)), database.directed);
        }
    }
    return database;
}

small_database database_of(const char *text, bool directed)
{
    small_database database = {.directed = directed};
    for (; *text; text += *text == ' ') {
        small_graph *graph = &database.graphs[database.count++];
        while (*text >= 'a')
            graph->labels[graph->vertex_count++] = *text++;
        for (; *text == ','; text += 4)
            add_edge(graph, text[1] - '0', text[2] - '0', text[3], directed);
    }
    return database;
}

static lode_data *finish(lode_builder *builder, bool directed)
{
    lode_data *data = NULL;
    lode_builder_set_directed(builder, directed);
    REQUIRE_OK(lode_builder_finish(builder, &data));
    lode_builder_free(builder);
    return data;
}

lode_data *data_of(const small_database *database)
{
    lode_builder *builder = lode_builder_new();
    REQUIRE(builder);
    for (const small_graph *graph = database->graphs; graph < database->graphs + database->count;
         graph++) {
        lode_builder_graph(builder, NULL, NULL);
        for (int v = 0; v < graph->vertex_count; v++)
            lode_builder_vertex(builder, (char[]){graph->labels[v], 0});
        for (int e = 0; e < graph->edge_count; e++)
            lode_builder_edge(builder, (uint32_t)graph->edges[e].from, (uint32_t)graph->edges[e].to,
                              (char[]){graph->edges[e].label, 0});
    }
    return finish(builder, database->directed);
}

lode_data *random_data(uint32_t graphs, uint32_t vertices, uint32_t extra_edges, uint32_t labels,
                       bool directed, uint64_t seed)
{
    lode_rng rng = lode_rng_stream(seed, "data", 0);
    lode_builder *builder = lode_builder_new();
    lode_draft draft = {0};
    REQUIRE(builder);
    for (uint32_t g = 0; g < graphs; g++) {
        shape_random(
            &draft,
            (shape_recipe){vertices, extra_edges, labels, labels > 1 ? 2 : 1, directed, true},
            &rng);
        lode_builder_graph(builder, NULL, NULL);
        for (size_t v = 0; v < draft.labels.count; v++)
            lode_builder_vertex(builder, (char[]){(char)('a' + draft.labels.at[v]), 0});
        for (const lode_edge *edge = draft.edges.at; edge < draft.edges.at + draft.edges.count;
             edge++)
            lode_builder_edge(builder, edge->from, edge->to,
                              (char[]){(char)('a' + edge->label), 0});
    }
    lode_draft_free(&draft);
    return finish(builder, directed);
}

int census_index(const brute_census *census, const finding *it, bool directed)
{
    brute_code code = brute_code_of(&it->graph, directed);
    int index = brute_find(census, &code);
    REQUIRE(index >= 0);
    return index;
}

void expect_results(const outcome *got, const brute_census *census, const brute_query *query,
                    bool directed)
{
    int times[BRUTE_PATTERNS] = {0};
    for (const finding *it = got->found.at; it < got->found.at + got->found.count; it++) {
        int index = census_index(census, it, directed);
        REQUIRE(it->support == census->patterns[index].support && it->support_is == LODE_EXACT);
        times[index]++;
    }
    for (int i = 0; i < census->count; i++)
        REQUIRE(times[i] == brute_is_result(census, i, query));
}

const char *query_settings(const brute_query *query)
{
    static char text[256];
    snprintf(text, sizeof text,
             "mine.measure=graphs mine.min_support=%d mine.min_vertices=%d mine.max_vertices=%d "
             "mine.min_edges=%d mine.max_edges=%d mine.keep=%s",
             query->min_support, query->min_vertices, query->max_vertices, query->min_edges,
             query->max_edges, (const char *[]){"all", "closed", "maximal"}[query->keep]);
    return text;
}

brute_query random_query(lode_rng *rng)
{
    brute_query query = {.min_support = 1 + below(rng, 3)};
    query.max_vertices = below(rng, 2) ? 99 : 2 + below(rng, 4);
    query.min_vertices = below(rng, 4) ? 0 : 1 + below(rng, 2);
    query.max_edges = below(rng, 2) ? 99 : 2 + below(rng, 4);
    query.min_edges = below(rng, 3);
    query.keep = below(rng, 2) ? BRUTE_ALL : below(rng, 2) ? BRUTE_CLOSED : BRUTE_MAXIMAL;
    return query;
}

double distance_of_draws(const outcome *got, const brute_census *census, const double *weights,
                         bool directed)
{
    double draws[BRUTE_PATTERNS] = {0};
    double total_draws = 0;
    double total_weight = 0;
    double distance = 0;
    for (const finding *it = got->found.at; it < got->found.at + got->found.count; it++) {
        draws[census_index(census, it, directed)] += (double)it->draws;
        total_draws += (double)it->draws;
    }
    for (int i = 0; i < census->count; i++)
        total_weight += weights[i];
    REQUIRE(total_draws > 0 && total_weight > 0);
    for (int i = 0; i < census->count; i++)
        distance += fabs(draws[i] / total_draws - weights[i] / total_weight) / 2;
    return distance;
}
