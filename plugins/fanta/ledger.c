#include "ledger.h"

#include <pthread.h>
#include <stdlib.h>

#define NO_NOTES SIZE_MAX

typedef enum progress { UNCLAIMED, CLAIMED, SETTLED } progress;

typedef struct entry {
    verdict outcome;
    progress stage;
    size_t notes; /* where the counter's notes on it start */
} entry;

/* The verdicts and the notes each have half of the budget, and are forgotten when they pass it. */
struct ledger {
    size_t budget;
    pthread_mutex_t lock;
    pthread_cond_t settled;
    lode_table keys;
    LODE_ARRAY(entry) entries;
    lode_buffer notes;
};

ledger *ledger_new(size_t budget)
{
    ledger *book = calloc(1, sizeof *book);
    if (!book)
        return NULL;
    book->budget = budget;
    pthread_mutex_init(&book->lock, NULL);
    pthread_cond_init(&book->settled, NULL);
    return book;
}

void ledger_free(ledger *book)
{
    if (!book)
        return;
    pthread_mutex_destroy(&book->lock);
    pthread_cond_destroy(&book->settled);
    lode_table_free(&book->keys);
    free(book->entries.at);
    free(book->notes.at);
    free(book);
}

/* Valid while the lock is held. */
static entry *entry_of(const ledger *book, const lode_buffer *key)
{
    uint32_t id = lode_table_find(&book->keys, key->at, key->count);
    return id == LODE_NONE ? NULL : &book->entries.at[id];
}

bool ledger_find(ledger *book, const lode_buffer *key, verdict *found)
{
    pthread_mutex_lock(&book->lock);
    const entry *it = entry_of(book, key);
    bool known = it && it->stage == SETTLED;
    if (known)
        *found = it->outcome;
    pthread_mutex_unlock(&book->lock);
    return known;
}

static lode_status add_claim(ledger *book, const lode_buffer *key)
{
    if (lode_table_memory(&book->keys) + book->keys.count * sizeof(entry) > book->budget / 2) {
        lode_table_free(&book->keys);
        book->notes.count = 0;
    }
    uint32_t id = 0;
    LODE_TRY(LODE_RESERVE(book->entries, book->keys.count + 1));
    LODE_TRY(lode_table_add(&book->keys, key->at, key->count, &id));
    book->entries.at[id] = (entry){.stage = CLAIMED, .notes = NO_NOTES};
    return LODE_OK;
}

lode_status ledger_claim(ledger *book, const lode_buffer *key, verdict *found, bool *claimed)
{
    lode_status status = LODE_OK;
    pthread_mutex_lock(&book->lock);
    const entry *it = NULL;
    while ((it = entry_of(book, key)) && it->stage == CLAIMED)
        pthread_cond_wait(&book->settled, &book->lock);
    *claimed = !it || it->stage != SETTLED;
    if (*claimed)
        status = add_claim(book, key);
    else
        *found = it->outcome;
    pthread_mutex_unlock(&book->lock);
    return status;
}

/* Notes only save time, so a lack of memory for them is no error. */
static size_t keep_notes(ledger *book, const lode_image_counter *counter)
{
    if (book->notes.count > book->budget / 2 || book->notes.failed) {
        for (uint32_t id = 0; id < book->keys.count; id++)
            book->entries.at[id].notes = NO_NOTES;
        book->notes.count = 0;
        book->notes.failed = false;
    }
    size_t start = book->notes.count;
    return lode_image_save(counter, &book->notes) == LODE_OK ? start : NO_NOTES;
}

void ledger_settle(ledger *book, const lode_buffer *key, const verdict *outcome,
                   const lode_image_counter *counter)
{
    pthread_mutex_lock(&book->lock);
    entry *it = entry_of(book, key);
    if (it && outcome)
        *it = (entry){*outcome, SETTLED, outcome->frequent ? keep_notes(book, counter) : NO_NOTES};
    else if (it)
        it->stage = UNCLAIMED;
    pthread_cond_broadcast(&book->settled);
    pthread_mutex_unlock(&book->lock);
}

void ledger_narrow(ledger *book, const lode_buffer *key, const uint32_t *within,
                   lode_image_counter *counter)
{
    pthread_mutex_lock(&book->lock);
    const entry *it = entry_of(book, key);
    if (it && it->notes != NO_NOTES)
        lode_image_recall(counter, book->notes.at + it->notes, within);
    pthread_mutex_unlock(&book->lock);
}
