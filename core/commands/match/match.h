/* `lode match`: given patterns are read, related to their sub-patterns, counted and written. */
#ifndef CORE_COMMAND_MATCH_H
#define CORE_COMMAND_MATCH_H

#include "graph_set.h"

#include <lode/lode.h>
#include <lode/sink.h>

/* What was found of one pattern. Its blocks follow it, and then with `match.values=counts` the
 * number of instances in each of its graphs. */
typedef struct finding {
    uint64_t support, instances;
    uint32_t graph_count, block_count;
    lode_certainty support_is, instances_is;
} finding;

static inline graph_set finding_graphs(const finding *found)
{
    return (graph_set){(const graph_block *)(found + 1), found->block_count};
}

static inline const uint32_t *finding_counts(const finding *found)
{
    return (const uint32_t *)(finding_graphs(found).at + found->block_count);
}

/* One of the given patterns up to isomorphism, or a pattern one step below such. */
typedef struct shape {
    uint32_t given; /* the first given pattern of this shape, or LODE_NONE */
    uint32_t size;  /* in steps of growth: edges, or vertices if matches are induced */
    uint32_t children;
    bool counted;                /* it is given, or it saves time for several that are counted */
    size_t parents, parents_end; /* in `matching.parents` */
    size_t found;                /* where its finding lies in `matching.findings` */
} shape;

typedef struct matching {
    lode_run *run;
    const char *path; /* of the patterns */
    lode_data *data;
    lode_measure measure;
    bool induced, counts_instances, keeps_counts;

    lode_results given;
    lode_ids vertex_labels, edge_labels; /* by the patterns' label: the data's number for it */

    lode_table keys; /* numbers the shapes */
    LODE_ARRAY(shape) shapes;
    lode_ids shape_of; /* by given pattern */
    lode_ids parents;
    uint32_t largest; /* of the shapes' sizes */

    lode_buffer findings;
} matching;

static inline const finding *finding_of(const matching *self, uint32_t pattern)
{
    return (const finding *)(self->findings.at + self->shapes.at[self->shape_of.at[pattern]].found);
}

/* Holds the patterns, once read, to the data, and gives the data those of their labels that it
 * lacks. */
lode_status patterns_fit(matching *self);

/* Replaces `draft` with a given pattern, under the data's label numbers. */
lode_status patterns_get(const matching *self, uint32_t pattern, lode_draft *draft);

/* Makes the shapes, and links them to their parents where that saves time. */
lode_status shapes_make(matching *self);

/* Replaces `list` with the counted shapes of one size. */
lode_status shapes_of_size(const matching *self, uint32_t size, lode_ids *list);

/* Makes a finding for each counted shape. */
lode_status shapes_count(matching *self);

/* Writes the graphs-by-patterns matrix. */
lode_status matrix_write(const matching *self, bool svmlight, lode_sink *sink);

#endif
