/* Small inputs for the test of all combinations, and what brute force knows of each. */
#ifndef TESTS_COMBINATIONS_TRUTH_H
#define TESTS_COMBINATIONS_TRUTH_H

#include "../support/experiment.h"

typedef enum input_sort { DATABASE, TRANSACTIONS, ONE_GRAPH, UNCERTAIN_GRAPH } input_sort;

typedef struct input_recipe {
    input_sort sort;
    const char *graphs; /* as for database_of(); they are in two classes by turns */
    bool directed, induced;
} input_recipe;

typedef struct truth {
    input_recipe recipe;
    small_database database;
    lode_data *data;
    /* With minimum-image supports for one graph. For an uncertain one they are the expected
     * supports in hundredths. */
    brute_census *census;
} truth;

void truth_make(truth *it, input_recipe recipe);
void truth_free(truth *it);

double true_support(const truth *it, int pattern);

/* By the score's definition. Fails the test on a score that it does not know. */
double true_score(const truth *it, int pattern, const char *score);

#endif
