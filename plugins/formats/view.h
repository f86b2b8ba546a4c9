/* A result or a graph of the input, as the writers see it. */
#ifndef FORMATS_VIEW_H
#define FORMATS_VIEW_H

#include "figures.h"

typedef struct view {
    lode_run *run;
    const lode_data *data;
    lode_pattern pattern;
    lode_figures figures;
    uint64_t index;           /* of the result, or of the graph */
    const lode_state *result; /* NULL for a graph */
} view;

/* How `lode convert` writes one format. `begin` and `end` are optional. */
typedef struct graph_format {
    const char *name, *extensions;
    bool graphs, itemsets; /* what it can hold */
    lode_status (*begin)(lode_run *run, lode_buffer *out);
    lode_status (*write)(const view *shown, lode_buffer *out);
    const char *end;
} graph_format;

extern const graph_format gspan_format, subdue_format, fimi_format, jsonl_format, dot_format,
    graphml_format, csv_format, smarts_format;

/* The `self` of every writer here. */
typedef struct writer_state {
    lode_run *run;
} writer_state;

lode_status writer_open(void *self, lode_run *run);

#define WRITER_BASE(its_name, its_help)                                                           \
    {                                                                                             \
        LODE_IS(lode_writer, LODE_WRITER), .name = (its_name), .help = (its_help),                \
                                           .self_size = sizeof(writer_state), .open = writer_open \
    }

view view_of_result(const void *self, const lode_state *result, uint64_t index);

static inline const char *view_vertex_label(const view *shown, uint32_t vertex)
{
    return shown->data->vertex_label_text[shown->pattern.labels[vertex]];
}

static inline const char *view_edge_label(const view *shown, uint32_t edge)
{
    return shown->data->edge_label_text[shown->pattern.edges[edge].label];
}

/* The input's own ids for a graph, and positions for a result. */
const char *view_id(const view *shown, lode_id_text *room);
const char *view_vertex_id(const view *shown, uint32_t vertex, lode_id_text *room);

/* Each gives NULL if there is none. */
const char *view_class(const view *shown);
const char *view_probability(const view *shown, uint32_t edge, number_text *room);

/* Appends "name=value" for each figure, with `before` in front of each. */
void view_add_figures(const view *shown, const char *before, lode_buffer *out);

/* Appends a word, in quotes and with escapes if it is empty or has a blank, a quote, a control
 * character or one of `special`. */
void add_word(lode_buffer *out, const char *text, const char *special);

/* Appends a field, in quotes if CSV needs them or if it has one of `special`. */
void add_csv_field(lode_buffer *out, const char *text, const char *special);

void add_json_string(lode_buffer *out, const char *text);

/* Append the JSON lists of a pattern's labels, and of its edges. */
void add_json_vertices(lode_buffer *out, const view *shown);
void add_json_edges(lode_buffer *out, const view *shown);

#endif
