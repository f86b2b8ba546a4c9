/* What one worker has learnt of a lattice. A walk over known states never calls the space. */
#ifndef CORE_MEMO_H
#define CORE_MEMO_H

#include <lode/plugin.h>

typedef enum memo_answer { MEMO_UNKNOWN, MEMO_NO, MEMO_YES } memo_answer;

typedef struct memo_node {
    uint32_t first[2], degree[2]; /* by way; `first` indexes `links`, or is LODE_NONE */
    double score;                 /* below 0 if not known */
    uint32_t level;
    memo_answer maximal;
    uint64_t notes[2];
} memo_node;

typedef struct memo {
    lode_table names;
    LODE_ARRAY(memo_node) nodes; /* by the number of the name */
    lode_ids links;
    uint32_t here, previous;
    uint32_t loaded;      /* where the space's cursor stands */
    uint64_t no_notes[2]; /* for a worker that has halted */
    double threshold;     /* under which all this was learnt */
    lode_table found;
    lode_buffer name;
} memo;

/* Forgets everything if the threshold has changed. A visit must follow. */
void memo_follow_threshold(memo *it, double threshold);

/* Stands on the state with this name. */
lode_status memo_visit(lode_worker *worker, const void *name, size_t size, uint32_t level);

/* Brings the space's cursor to where the worker stands. */
lode_status memo_load_cursor(lode_worker *worker);

/* Asks the space for the neighbours of the state where the worker stands. */
lode_status memo_expand(lode_worker *worker, lode_way way);

void memo_free(memo *it);

#endif
