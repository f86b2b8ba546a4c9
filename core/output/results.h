/* From a result to its text, and from there to the output. */
#ifndef CORE_RESULTS_H
#define CORE_RESULTS_H

#include <lode/lode.h>
#include <lode/sink.h>

#include <stdatomic.h>

/* Adds to results what the settings ask for, and formats them; for one thread at a time. */
typedef struct presenter {
    lode_run *run;
    void *writer;
    lode_matcher *matcher;
    bool show_graphs, show_score;
    uint32_t most_embeddings;
    lode_ids graphs, vertices;
    LODE_ARRAY(lode_embedding) embeddings;
} presenter;

typedef struct results {
    lode_sink *sink, *record_sink;
    bool direct;        /* workers format their own results, which need no queue */
    bool closed;        /* by run.max_patterns, or by the reader */
    atomic_bool is_cut; /* a limit has ended a list of embeddings */
    uint64_t limit;
    uint64_t dropped; /* sampled, but not shown to reach mine.min_support */
    presenter presenter;
    lode_labeller *labeller;
    lode_draft draft;
    lode_ids place;
    lode_buffer key, text;
} results;

lode_status presenter_open(presenter *it, lode_worker *worker);
void presenter_close(presenter *it);
/* Formats one result into `out`, or hands it to the host. */
lode_status presenter_write(presenter *it, const lode_state *result, uint64_t index,
                            lode_buffer *out);

/* Sets the state's graphs by matching, and its support if that is unknown. `graphs` holds them. */
lode_status state_find_graphs(const lode_run *run, lode_matcher *matcher, lode_state *state,
                              lode_ids *graphs);

/* All of a draw but its pattern. Pointers lead into the draw. */
void draw_unpack(const lode_draw *draw, lode_state *state);

/* The descriptor that it writes to. */
int sink_file(const lode_sink *sink);

/* Closes both, either of which may be NULL. A new result never lies beside an earlier record. */
lode_status sink_close_with_record(lode_sink *sink, lode_sink *record, lode_status status);

/* Opens the files, before any work is spent. */
lode_status results_open(lode_run *run);
/* Opens the writer, once the parts and the workers are there. */
lode_status results_begin(lode_run *run);
lode_status results_write_text(lode_run *run, const char *text, size_t size, uint64_t count);
/* Has the queue write what it kept, and ends the output. */
lode_status results_finish(lode_run *run);
lode_status results_end(lode_run *run);
/* With LODE_OK, writes the record and gives both files their names; else discards them. */
lode_status results_close(lode_run *run, lode_status status);

#endif
