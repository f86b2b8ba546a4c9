/* What the parts of `lode compare` share. */
#ifndef TOOLS_COMPARE_H
#define TOOLS_COMPARE_H

#include <lode/lode.h>

/* A distinct pattern of one file. */
typedef struct entry {
    uint32_t graph; /* its first occurrence in the results' `patterns` */
    uint32_t same;  /* equal exactly for isomorphic patterns, in either file */
    double value;   /* what it is ranked by */
    double draws;   /* a line without `draws` is one */
} entry;

typedef LODE_ARRAY(entry) entries;

/* Named figures, in the order in which they are shown. NAN is one that is not defined. */
typedef struct figure {
    const char *name;
    double value;
} figure;

/* What the record beside a file says; all zero if there is none. */
typedef struct provenance {
    bool is_known, induced;
    bool is_cut; /* a limit ended the run */
    uint64_t k;  /* 0 without mine.k */
} provenance;

typedef struct comparison {
    lode_run *run;
    lode_results files;
    entries result, reference;
    provenance of_result, of_reference;
    uint32_t distinct; /* in both together */
    LODE_ARRAY(figure) figures;
    bool failed;
} comparison;

void report(comparison *self, const char *name, double value);

static inline uint32_t vertices_in(const lode_data *data, uint32_t graph)
{
    return data->graph_start[graph + 1] - data->graph_start[graph];
}

static inline uint32_t edges_in(const lode_data *data, uint32_t graph)
{
    const uint32_t *start = data->graph_start + graph;
    return data->itemsets ? 0 : (data->arc_start[start[1]] - data->arc_start[start[0]]) / 2;
}

static inline double size_of(const lode_data *data, uint32_t graph)
{
    return (double)vertices_in(data, graph) + edges_in(data, graph);
}

/* Once both files are read. It notes what makes the reference unfit. */
lode_status read_records(comparison *self, const char *const *paths);
lode_status report_diversity(comparison *self);
lode_status report_agreement(comparison *all);

#endif
