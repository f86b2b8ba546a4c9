/* One pass over an input, as the files that read it share it. */
#ifndef CORE_DATA_READING_H
#define CORE_DATA_READING_H

#include <lode/format.h>

#include <xxhash.h>

typedef struct reading_state {
    lode_reading shown; /* first, so that a lode_reading leads to its state */
    const lode_reader *reader;
    void *self;
    const char *format, *encoding; /* as the user named them, or NULL */
    bool results;                  /* the files hold patterns, and may be empty */
    uint64_t graphs_in_file;
    lode_buffer graph_id;

    XXH3_state_t *digest;
    uint64_t bytes;

    double probability_scale;
    uint64_t valued_edges, bare_edges;
    uint64_t bare_line;      /* of the last edge without a value */
    uint64_t mirrored_edges; /* undirected ones that were added both ways */
    bool mirror;             /* the data is directed, or may turn out to be */
} reading_state;

/* The extension of a path without its dot and without ".gz"; "" if there is none. */
typedef struct file_extension {
    char text[16];
    size_t stem_end; /* where in the path the name without extensions ends */
} file_extension;

file_extension extension_of(const char *path);
bool has_extension(const lode_reader *reader, const char *path);

/* The reader for the open source of `state`: the one named, else the one detected. */
lode_status choose_reader(reading_state *state, const lode_reader **reader);
lode_status named_reader(const reading_state *state, const lode_reader **reader);

/* Makes this the reader of the input, opening it unless it is open. */
lode_status use_reader(reading_state *state, const lode_reader *reader);

/* Each adds graphs to the builder. */
lode_status read_file(reading_state *state, const char *path);
lode_status read_folder(reading_state *state, const char *folder);

/* Replaces the data with a copy whose vertices have the labels in this file. */
lode_status apply_label_file(reading_state *state, const char *path, lode_data **data);

/* Tells the user what was legal but suspect in the text that has been read. */
void note_oddities(const lode_source *source);

/* Tells the user what became of the input's edges. */
void note_edges(const reading_state *state, const char *name, const lode_data *data);

#endif
