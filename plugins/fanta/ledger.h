/* The verdicts on patterns so far, shared by all workers. A verdict depends only on its key, so
 * what is remembered, and by whom, changes no result. */
#ifndef FANTA_LEDGER_H
#define FANTA_LEDGER_H

#include <lode/image.h>

typedef struct verdict {
    double support, low, high;
    lode_certainty support_is;
    bool frequent;
} verdict;

typedef struct ledger ledger;

ledger *ledger_new(size_t budget);
void ledger_free(ledger *book);

/* Gives whether the verdict is known. */
bool ledger_find(ledger *book, const lode_buffer *key, verdict *found);

/* Waits for whoever is working on the key. Sets either `found`, or `claimed`: then the caller must
 * call ledger_settle(), and claim nothing else before that. */
lode_status ledger_claim(ledger *book, const lode_buffer *key, verdict *found, bool *claimed);

/* Ends a claim, with NULL if the work failed. Keeps the counter's notes on a frequent pattern. */
void ledger_settle(ledger *book, const lode_buffer *key, const verdict *outcome,
                   const lode_image_counter *counter);

/* Gives the counter the notes on a sub-pattern, if they are still kept: see lode_image_recall(). */
void ledger_narrow(ledger *book, const lode_buffer *key, const uint32_t *within,
                   lode_image_counter *counter);

#endif
