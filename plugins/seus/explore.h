/* `lode explore`: one input and one summary, and a short run for each thing that the user asks. */
#ifndef SEUS_EXPLORE_H
#define SEUS_EXPLORE_H

#include "files.h"
#include "seus.h"

enum { ROWS_SHOWN = 20 };

/* A low threshold must not keep the user waiting. */
#define MOST_CANDIDATES "100000"

/* A structure in the list. Its key and its digits lie in the session's `texts`. */
typedef struct row {
    size_t key, key_size, instances;
    double support, score;
    lode_certainty support_is, instances_is;
    bool show_score;
} row;

typedef struct session {
    lode_run *run;  /* the command's own; an error in it ends the session */
    lode_run *step; /* the run for the present command, which also takes its errors */
    bool interactive;
    summary summary;
    lode_data *labels;           /* stands in for the input, if there is only a saved summary */
    LODE_ARRAY(char *) settings; /* the command line, and then what was set at the prompt */
    lode_table dropped;
    lode_table told; /* notes */

    LODE_ARRAY(row) rows;
    lode_buffer texts;
    bool counted, cut_short;
    char *record; /* of the run that made the list */
    lode_draft draft;
    lode_buffer out;
} session;

/* ---- explore_list.c ---- */

/* Replaces `step` with a new run under the session's settings. One that `collects` fills `rows`. */
lode_status begin_step(session *self, bool collects, bool counts);
lode_status execute_step(session *self);

/* Makes the list anew, and shows its head. */
lode_status make_list(session *self, bool counts);
lode_status show_rows(session *self, size_t most);

/* Writes `out` to standard output, and empties it. */
lode_status say(session *self);

/* ---- explore_save.c ---- */

lode_status save_settings(session *self, const char *path);
lode_status save_results(session *self, const char *path);

#endif
