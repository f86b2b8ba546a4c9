/* A result or a graph of the input, as the writers see it. */
#ifndef FORMATS_VIEW_H
#define FORMATS_VIEW_H

#include "figures.h"

/* Outside quotes it is read as a space. */
#define NO_BREAK_SPACE "\xc2\xa0"

typedef struct view {
    lode_run *run;
    const lode_data *data;
    lode_pattern pattern;
    lode_figures figures;
    uint64_t index;           /* of the result, or of the graph */
    const lode_state *result; /* NULL for a graph */
} view;

/* How results, and the graphs of `lode convert`, are written. `begin` and `end` are optional. */
typedef struct graph_format {
    const char *name, *extensions;
    bool graphs, itemsets; /* what it can hold */
    lode_status (*begin)(lode_run *run, lode_buffer *out);
    lode_status (*write)(const view *shown, lode_buffer *out);
    const char *end;
} graph_format;

extern const graph_format gspan_format, subdue_format, fimi_format, jsonl_format, dot_format,
    graphml_format, csv_format, csv_pattern_format, smarts_format;

/* Refuses data that the format cannot hold, and appends what comes before the first graph. */
lode_status format_begin(const graph_format *format, lode_run *run, lode_buffer *out);

/* The `self` of a lode_writer that writes results in a graph_format, and its slots. */
typedef struct writer_state {
    lode_run *run;
    const graph_format *format;
} writer_state;

lode_status writer_begin(void *self, lode_buffer *out);
lode_status writer_write(void *self, const lode_state *result, uint64_t index, lode_buffer *out);
lode_status writer_end(void *self, lode_buffer *out);

#define RESULT_WRITER(writer, its_format, its_name, its_extensions, its_help)               \
    static lode_status open_##writer(void *self, lode_run *run)                             \
    {                                                                                       \
        *(writer_state *)self = (writer_state){run, &(its_format)};                         \
        return LODE_OK;                                                                     \
    }                                                                                       \
    const lode_writer writer = {                                                            \
        .base = {LODE_IS(lode_writer, LODE_WRITER), .name = (its_name), .help = (its_help), \
                 .self_size = sizeof(writer_state), .open = open_##writer},                 \
        .extensions = (its_extensions),                                                     \
        .begin = writer_begin,                                                              \
        .write = writer_write,                                                              \
        .end = writer_end,                                                                  \
    }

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

/* Append the JSON lists of a pattern's labels, of its edges, and of a result's embeddings. */
void add_json_vertices(lode_buffer *out, const view *shown);
void add_json_edges(lode_buffer *out, const view *shown);
void add_json_embeddings(lode_buffer *out, const lode_data *data, const lode_state *result);

#endif
