/* A miner that lists every subgraph of small graphs and tries every numbering of each. It shares no
 * code with lode, not even a header. */
#ifndef TESTS_BRUTE_H
#define TESTS_BRUTE_H

#include <stdbool.h>
#include <stddef.h>

enum { BRUTE_VERTICES = 8, BRUTE_EDGES = 10, BRUTE_GRAPHS = 6, BRUTE_PATTERNS = 2048 };

/* Labels are lower-case letters, and those of edges go up to 'h'. */
typedef struct small_graph {
    int vertex_count, edge_count;
    char labels[BRUTE_VERTICES];
    struct {
        int from, to;
        char label;
    } edges[BRUTE_EDGES];
} small_graph;

typedef struct small_database {
    bool directed;
    int count;
    small_graph graphs[BRUTE_GRAPHS];
} small_database;

/* Equal exactly for isomorphic graphs. */
typedef struct brute_code {
    char labels[BRUTE_VERTICES];
    unsigned char between[BRUTE_VERTICES][BRUTE_VERTICES];
} brute_code;

brute_code brute_code_of(const small_graph *graph, bool directed);

typedef struct brute_pattern {
    brute_code code;
    small_graph graph;
    int support;
    int occurrences[BRUTE_GRAPHS];
    bool within[BRUTE_PATTERNS]; /* it is a proper part of that pattern */
} brute_pattern;

/* Every connected pattern that occurs, single vertices too. Free it with free(). */
typedef struct brute_census {
    int count;
    brute_pattern patterns[BRUTE_PATTERNS];
} brute_census;

brute_census *brute_mine(const small_database *database, bool induced);

/* The pattern's index, or -1. */
int brute_find(const brute_census *census, const brute_code *code);

typedef struct brute_query {
    int min_support, min_vertices, max_vertices, min_edges, max_edges;
    enum { BRUTE_ALL, BRUTE_CLOSED, BRUTE_MAXIMAL } keep;
} brute_query;

bool brute_is_result(const brute_census *census, int index, const brute_query *query);

#endif
