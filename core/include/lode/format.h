/* File formats: readers of input, and writers of results. */
#ifndef LODE_FORMAT_H
#define LODE_FORMAT_H

#include <lode/builder.h>
#include <lode/plugin.h>
#include <lode/text.h>

/* Each call appends text to `out`. The core checks `out` for failure and writes it. */
typedef struct lode_writer {
    lode_component base;

    const char *extensions; /* without the dot, separated by spaces */
    /* `index` counts results from 0. */
    lode_status (*write)(void *local, const lode_state *result, uint64_t index, lode_buffer *out);
    /* Optional; before the first result and after the last. */
    lode_status (*begin)(void *self, lode_buffer *out);
    lode_status (*end)(void *self, lode_buffer *out);
} lode_writer;

/* ---- Readers ---- */

typedef enum lode_edge_value {
    LODE_VALUE_LABEL,
    LODE_VALUE_PROBABILITY,
    LODE_VALUE_NONE
} lode_edge_value;

/* What a reader works with. Only the library makes one, and it grows at the end. The library itself
 * applies input.directed, a file of vertex labels, and `none` for either kind of label. */
typedef struct lode_reading {
    lode_run *run;
    lode_builder *builder;
    const char *path;     /* of the file, or of the folder that `read_folder` gets */
    lode_source *source;  /* the file, open and unread; NULL for `read_folder` */
    const char *graph_id; /* in a folder, the file's name without its extension; else NULL */
    lode_edge_value edge_value;
    bool directed; /* set it if the file says that edges are directed */
    /* input.vertex_labels if it is neither `none` nor a file. A reader that takes it sets it to
     * NULL in `finish`; otherwise the setting is refused. */
    const char *vertex_attribute;
    bool labelled_elsewhere; /* it is `none` or a file, so the input need not label vertices */
} lode_reading;

typedef enum lode_guess {
    LODE_NOT_MINE,
    LODE_PERHAPS, /* wins if the extension agrees, or if no other reader says as much */
    LODE_SURELY   /* ends the search, so be strict: GraphML is XML, too */
} lode_guess;

/* One `self` serves a whole input; `local` is not used. */
typedef struct lode_reader {
    lode_component base;

    const char *extensions; /* without the dot, separated by spaces; ".gz" is looked through */
    /* Optional. Judges the text of lode_source_sample(). */
    lode_guess (*guess)(const char *sample);
    /* Adds one file's graphs to the builder. For a folder it is called for each file that has one
     * of the extensions. The builder's LODE_BAD_INPUT may be returned as it is. */
    lode_status (*read)(void *self, lode_reading *reading);
    /* Optional; after the last file. */
    lode_status (*finish)(void *self, lode_reading *reading);

    /* Optional, for a format that spreads over several files. Does this name mark its folder? */
    bool (*marks_folder)(const char *file_name);
    /* `reading->path` is the marking file. Open it and the others with lode_reading_open(). */
    lode_status (*read_folder)(void *self, lode_reading *reading);
} lode_reader;

/* lode_source_open() under input.encoding, for a file whose bytes count in the checksum. */
LODE_API lode_status lode_reading_open(lode_reading *reading, const char *path,
                                       lode_source **source);

/* lode_builder_graph(), with the file's name before `id` in a folder. Either may be NULL. */
LODE_API lode_status lode_reading_graph(lode_reading *reading, const char *id,
                                        const char *class_name);

/* An edge as a file gives it. Either text may be NULL. */
typedef struct lode_edge_text {
    uint32_t from, to;
    const char *value; /* what input.edge_value interprets */
    const char *label; /* beside a probability, or in place of a value that must stay a label */
    bool undirected;   /* the file says so; in directed data it becomes two opposite arcs */
    uint64_t line;     /* for errors, if it is not the line last read */
    uint64_t reserved;
} lode_edge_text;

/* Adds the edge under input.edge_value and input.probability_scale. Errors are about
 * `reading->source`. */
LODE_API lode_status lode_reading_edge(lode_reading *reading, const lode_edge_text *edge);

/* Many at once, whose values are labels, numbered by lode_builder_edge_label(). Not for
 * LODE_VALUE_PROBABILITY. */
LODE_API lode_status lode_reading_edges(lode_reading *reading, const lode_edge *edges,
                                        size_t count);

/* What a result file says of a pattern. Zero means that it does not say. */
typedef struct lode_figures {
    double support, low, high, score;
    uint64_t draws;
    lode_certainty support_is;
    lode_measure measure;
    bool has_score, has_measure;
    lode_certainty instances_is;
    double instances; /* rounded past 2^53 */
    uint64_t reserved;
} lode_figures;

/* For a reader of result files: the figures of the graph last started. */
LODE_API lode_status lode_reading_figures(lode_reading *reading, const lode_figures *figures);

/* Never NULL; all zero unless the data came from a result file. */
LODE_API const lode_figures *lode_graph_figures(const lode_data *data, uint32_t graph);

/* ---- Reading input and results ---- */

/* Where the data came from. */
typedef struct lode_origin {
    const char *format; /* the reader's name */
    uint64_t bytes;
    char checksum[72]; /* "method:hex digits", of the input's bytes */
    uint64_t reserved[2];
} lode_origin;

/* Reads `path` under the run's [input] settings. The caller owns the data. */
LODE_API lode_status lode_read_data(lode_run *run, const char *path, lode_data **data,
                                    lode_origin *origin);

LODE_API const lode_origin *lode_run_origin(const lode_run *run);

/* Result files, read together so that their patterns share label numbers and can be compared. */
typedef struct lode_results {
    lode_data *patterns;         /* a graph for each; see lode_draft_of_graph() */
    const lode_figures *figures; /* by pattern */
    uint32_t *file_start;        /* file f has patterns file_start[f] .. file_start[f + 1] */
    uint64_t reserved[2];
} lode_results;

/* Reads JSON Lines, gSpan's or Gaston's results, or any graphs, as patterns. A file may be empty.
 * Of [input], only `directed` applies. Free the results even after an error. */
LODE_API lode_status lode_read_results(lode_run *run, const char *const *paths, size_t count,
                                       lode_results *results);
LODE_API void lode_results_free(lode_results *results);

/* Replaces `draft` with one graph of the data. Edges are sorted by `from`, `to` and label. */
LODE_API lode_status lode_draft_of_graph(lode_draft *draft, const lode_data *data, uint32_t graph);

/* The word for `support_is`, and for `measure`. */
LODE_API const char *lode_certainty_name(lode_certainty certainty);
LODE_API const char *lode_measure_name(lode_measure measure);

#endif
