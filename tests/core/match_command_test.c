/* `lode match` against brute force, through its files. */
#include "../support/experiment.h"

#include <jansson.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

typedef struct trial {
    small_database data;
    LODE_ARRAY(small_graph) patterns;
    int copies; /* of the data, since only many graphs make lode look for sub-patterns */
    bool induced;
    char paths[4][64];
} trial;

enum { PATTERNS, DATA, RESULTS, MATRIX };

static void write_graphs(const char *path, const small_graph *graphs, size_t count, int copies)
{
    FILE *file = fopen(path, "w");
    REQUIRE(file);
    for (size_t g = 0; g < count * (size_t)copies; g++) {
        const small_graph *graph = &graphs[g % count];
        fprintf(file, "t # %zu\n", g);
        for (int v = 0; v < graph->vertex_count; v++)
            fprintf(file, "v %d %c\n", v, graph->labels[v]);
        for (int e = 0; e < graph->edge_count; e++)
            fprintf(file, "e %d %d %c\n", graph->edges[e].from, graph->edges[e].to,
                    graph->edges[e].label);
    }
    REQUIRE(fclose(file) == 0);
}

/* One in `rarity` of a database's patterns, so that some lack their parents. */
static void take_patterns(trial *it, const small_database *source, uint64_t rarity, lode_rng *rng)
{
    brute_census *census = brute_mine(source, false);
    for (int i = 0; i < census->count; i++)
        if (i == 0 || lode_rng_below(rng, rarity) == 0)
            REQUIRE_OK(LODE_PUSH(it->patterns, census->patterns[i].graph));
    free(census);
}

static trial open_trial(uint64_t seed)
{
    lode_rng rng = lode_rng_stream(seed, "match", 0);
    trial it = {.data = random_database(&rng), .induced = seed % 2};
    small_database stranger = random_database(&rng);
    while (stranger.directed != it.data.directed)
        stranger = random_database(&rng);
    it.copies = seed % 3 ? 100 / it.data.count + 1 : 1;
    take_patterns(&it, &it.data, 1 + seed % 5, &rng);
    take_patterns(&it, &stranger, 8, &rng);
    for (int i = PATTERNS; i <= MATRIX; i++) {
        strcpy(it.paths[i], "/tmp/lode-match-XXXXXX");
        REQUIRE(close(mkstemp(it.paths[i])) == 0);
    }
    write_graphs(it.paths[PATTERNS], it.patterns.at, it.patterns.count, 1);
    write_graphs(it.paths[DATA], it.data.graphs, (size_t)it.data.count, it.copies);
    return it;
}

static void close_trial(trial *it)
{
    for (int i = PATTERNS; i <= MATRIX; i++)
        unlink(it->paths[i]);
    free(it->patterns.at);
}

static void run_match(trial *it, const char *measure, const char *threads)
{
    const char *settings[][2] = {{"output.path", it->paths[RESULTS]},
                                 {"match.matrix", it->paths[MATRIX]},
                                 {"match.matrix_format", "csv"},
                                 {"match.values", "counts"},
                                 {"input.directed", it->data.directed ? "on" : "off"},
                                 {"mine.induced", it->induced ? "on" : "off"},
                                 {"mine.measure", measure},
                                 {"run.threads", threads}};
    lode_run *run = lode_run_new(NULL);
    REQUIRE(run);
    for (size_t i = 0; i < sizeof settings / sizeof *settings; i++)
        REQUIRE_OK(lode_set(run, settings[i][0], settings[i][1]));
    const lode_command *command = (const lode_command *)lode_find(run, LODE_COMMAND, "match");
    REQUIRE(command);
    REQUIRE_OK(command->main(run, 2, (char *[]){it->paths[PATTERNS], it->paths[DATA]}));
    lode_run_free(run);
}

static void expect_result(FILE *results, int support, int instances)
{
    json_t *line = json_loadf(results, JSON_DISABLE_EOF_CHECK, NULL);
    REQUIRE(line);
    REQUIRE(json_integer_value(json_object_get(line, "support")) == support);
    REQUIRE(instances < 0 || json_integer_value(json_object_get(line, "instances")) == instances);
    json_decref(line);
}

static const int *occurrences_of(const trial *it, const brute_census *census, size_t pattern)
{
    static const int none[BRUTE_GRAPHS];
    brute_code code = brute_code_of(&it->patterns.at[pattern], it->data.directed);
    int index = brute_find(census, &code);
    return index < 0 ? none : census->patterns[index].occurrences;
}

static void expect_matrix(const trial *it, const int *const *columns)
{
    FILE *file = fopen(it->paths[MATRIX], "r");
    char *line = NULL;
    size_t size = 0;
    REQUIRE(file && getline(&line, &size, file) > 0);
    for (int g = 0; g < it->data.count * it->copies; g++) {
        REQUIRE(getline(&line, &size, file) > 0);
        char *at = line;
        bool right = strtol(at, &at, 10) == g;
        for (size_t p = 0; right && p < it->patterns.count; p++)
            right = *at == ',' && strtol(at + 1, &at, 10) == columns[p][g % it->data.count];
        REQUIRE(right && *at == '\n');
    }
    REQUIRE(getline(&line, &size, file) < 0);
    free(line);
    fclose(file);
}

static void check_counts(uint64_t seed, const char *threads)
{
    trial it = open_trial(seed);
    run_match(&it, "graphs", threads);
    brute_census *census = brute_mine(&it.data, it.induced);
    const int **columns = calloc(it.patterns.count + 1, sizeof *columns);
    FILE *results = fopen(it.paths[RESULTS], "r");
    REQUIRE(results && columns);
    for (size_t p = 0; p < it.patterns.count; p++) {
        int support = 0;
        int instances = 0;
        columns[p] = occurrences_of(&it, census, p);
        for (int g = 0; g < it.data.count; g++) {
            support += columns[p][g] > 0;
            instances += columns[p][g];
        }
        expect_result(results, support * it.copies, instances * it.copies);
    }
    expect_matrix(&it, columns);
    fclose(results);
    free(columns);
    free(census);
    close_trial(&it);
}

TEST(match_command, supports_instances_and_the_matrix_are_those_of_brute_force)
{
    for (uint64_t seed = 0; seed < 45; seed++)
        check_counts(seed, "1");
}

TEST(match_command, so_they_are_on_three_threads)
{
    for (uint64_t seed = 100; seed < 110; seed++)
        check_counts(seed, "3");
}

/* A bit for the label of each edge from one vertex to another. */
static unsigned between(const small_graph *graph, int from, int to, bool directed)
{
    unsigned labels = 0;
    for (int e = 0; e < graph->edge_count; e++)
        if ((graph->edges[e].from == from && graph->edges[e].to == to) ||
            (!directed && graph->edges[e].from == to && graph->edges[e].to == from))
            labels |= 1U << (graph->edges[e].label - 'a');
    return labels;
}

/* Tries every place for pattern vertex `v`, and marks those of whole mappings in `images`. */
static void map_from(const trial *it, const small_graph *pattern, const small_graph *graph, int v,
                     int *place, unsigned *images)
{
    for (int u = 0; v == pattern->vertex_count && u < v; u++)
        images[u] |= 1U << place[u];
    for (int to = 0; v < pattern->vertex_count && to < graph->vertex_count; to++) {
        bool fits = graph->labels[to] == pattern->labels[v];
        place[v] = to;
        for (int pair = 0; fits && pair < 2 * v; pair++) {
            int a = pair % 2 ? v : pair / 2;
            int b = pair % 2 ? pair / 2 : v;
            unsigned wanted = between(pattern, a, b, it->data.directed);
            unsigned there = between(graph, place[a], place[b], it->data.directed);
            fits = place[a] != place[b] && (it->induced ? there : there & wanted) == wanted;
        }
        if (fits)
            map_from(it, pattern, graph, v + 1, place, images);
    }
}

static int least_images(const trial *it, const small_graph *pattern)
{
    int totals[BRUTE_VERTICES] = {0};
    for (int g = 0; g < it->data.count; g++) {
        unsigned images[BRUTE_VERTICES] = {0};
        map_from(it, pattern, &it->data.graphs[g], 0, (int[BRUTE_VERTICES]){0}, images);
        for (int v = 0; v < pattern->vertex_count; v++)
            totals[v] += __builtin_popcount(images[v]);
    }
    for (int v = 1; v < pattern->vertex_count; v++)
        totals[0] = totals[v] < totals[0] ? totals[v] : totals[0];
    return totals[0];
}

TEST(match_command, minimum_images_are_those_of_brute_force)
{
    for (uint64_t seed = 200; seed < 230; seed++) {
        trial it = open_trial(seed);
        run_match(&it, "mni", "1");
        FILE *results = fopen(it.paths[RESULTS], "r");
        REQUIRE(results);
        for (size_t p = 0; p < it.patterns.count; p++)
            expect_result(results, least_images(&it, &it.patterns.at[p]) * it.copies, -1);
        fclose(results);
        close_trial(&it);
    }
}
