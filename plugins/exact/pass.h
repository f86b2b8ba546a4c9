/* What the two tree searches share: a pass over the tree at one threshold.
 *
 * For the top k by support, a low threshold would spend its time deep among rare patterns before
 * the queue's floor could rise. So passes start at the highest support there can be and step down
 * until the queue is full. Each draws only what the passes before it could not reach. */
#ifndef EXACT_PASS_H
#define EXACT_PASS_H

#include <lode/lode.h>

/* Where a worker stands: the children it took from the root. */
typedef struct trail {
    lode_ids path;
    bool started;
    lode_buffer key;
    char padding[64]; /* from the next worker's */
} trail;

typedef struct tree_pass {
    lode_run *run;
    trail *trails;  /* by worker */
    double ceiling; /* the threshold of the pass before */
    /* An estimate changes with the threshold, so only its key tells that a pattern was drawn. */
    bool by_key;
    lode_table drawn, drawn_now;
} tree_pass;

/* Calls `search` for each pass. */
lode_status pass_run_all(lode_run *run, lode_status (*search)(tree_pass *pass));

/* Moves the worker to the end of a path, keeping the part that it shares with its trail. */
lode_status pass_go_to(const tree_pass *pass, lode_worker *worker, const uint32_t *path,
                       size_t length);

/* Counts a step and draws the state, unless an earlier pass has. Notes that in `reply`. */
lode_status pass_visit(const tree_pass *pass, lode_worker *worker, lode_buffer *reply);

/* Takes in such notes. */
lode_status pass_merge(tree_pass *pass, const void *notes, size_t size);

#endif
