/* Runs lode on data in memory, and collects what it finds. */
#ifndef TESTS_EXPERIMENT_H
#define TESTS_EXPERIMENT_H

#include "brute.h"
#include "test.h"

typedef struct finding {
    small_graph graph; /* empty if the pattern is too large for one */
    double support, score;
    lode_certainty support_is;
    uint64_t draws;
    unsigned graphs; /* a bit for each of the first 32 */
    int embeddings[BRUTE_GRAPHS];
} finding;

typedef struct outcome {
    LODE_ARRAY(finding) found;
    uint64_t digest;   /* of the results as they came */
    uint64_t contents; /* of the patterns and supports, whatever their order and numbering */
    char *record;
} outcome;

/* The settings are separated by spaces. The run must succeed. Every embedding is checked against
 * the data. */
outcome experiment(const lode_data *data, const char *format, ...) LODE_PRINTF(2, 3);
void outcome_free(outcome *it);

/* A figure from the record's `stats`, or NaN. */
double outcome_stat(const outcome *it, const char *name);

/* The path of a plugin in tests/fixtures. */
const char *fixture_path(const char *name);

/* Directed or not, often disconnected, with few labels and at times with parallel edges. */
small_database random_database(lode_rng *rng);
lode_data *data_of(const small_database *database);

/* Graphs are separated by spaces; each is its labels, then ",FROM TO LABEL" for each edge, as in
 * "aab,01a,12b". */
small_database database_of(const char *text, bool directed);

/* Graphs of any size, from shape_random(). */
lode_data *random_data(uint32_t graphs, uint32_t vertices, uint32_t extra_edges, uint32_t labels,
                       bool directed, uint64_t seed);

/* The index of a finding in the census; it must be there. */
int census_index(const brute_census *census, const finding *it, bool directed);

/* The results are exactly the census's under the query, with their exact supports. */
void expect_results(const outcome *got, const brute_census *census, const brute_query *query,
                    bool directed);

/* The query as settings; valid until the next call. */
const char *query_settings(const brute_query *query);
brute_query random_query(lode_rng *rng);

/* Half the summed difference between the shares of the draws and `weights`, which are by census
 * index and need not sum to 1. */
double distance_of_draws(const outcome *got, const brute_census *census, const double *weights,
                         bool directed);

#endif
