/* The structures of a small graph, by listing its sets of edges and every numbering of each. */
#ifndef TESTS_SEUS_ORACLE_H
#define TESTS_SEUS_ORACLE_H

#include <lode/lode.h>

enum { ORACLE_EDGES = 4, ORACLE_VERTICES = ORACLE_EDGES + 1, ORACLE_GRAPH_EDGES = 14 };

typedef struct known_structure {
    uint32_t size; /* vertices and edges */
    uint32_t images[ORACLE_VERTICES], support, instances;
    bool reached, open;        /* by expansion, and for it */
    bool grows, grows_equally; /* by one edge, into a frequent structure, or one as frequent */
} known_structure;

typedef struct oracle {
    lode_table names;
    LODE_ARRAY(known_structure) structures;
} oracle;

/* How expansion goes, which decides `reached`. */
typedef struct oracle_rules {
    uint32_t threshold;
    bool as_in_paper;
    double scm; /* 0 for none */
} oracle_rules;

void oracle_make(oracle *self, const lode_pattern *graph, oracle_rules rules);
void oracle_free(oracle *self);

/* The number of this structure, or LODE_NONE if the graph lacks it. */
uint32_t oracle_find(const oracle *self, const lode_pattern *pattern);

#endif
