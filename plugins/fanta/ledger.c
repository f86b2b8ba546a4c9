#include "ledger.h"

#include <pthread.h>
#include <stdlib.h>

#define NO_SETS SIZE_MAX

typedef enum progress { UNCLAIMED, CLAIMED, SETTLED } progress;

typedef struct entry {
    verdict outcome;
    progress stage;
    size_t sets; /* where its candidate sets start, vertex after vertex */
} entry;

/* The verdicts and the sets each have half of the budget, and are forgotten when they pass it. */
struct ledger {
    const lode_data *data;
    size_t budget;
    pthread_mutex_t lock;
    pthread_cond_t settled;
    lode_table keys;
    LODE_ARRAY(entry) entries;
    LODE_ARRAY(uint64_t) sets;
};

ledger *ledger_new(const lode_data *data, size_t budget)
{
    ledger *book = calloc(1, sizeof *book);
    if (!book)
        return NULL;
    book->data = data;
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
    free(book->sets.at);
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
        book->sets.count = 0;
    }
    uint32_t id = 0;
    LODE_TRY(LODE_RESERVE(book->entries, book->keys.count + 1));
    LODE_TRY(lode_table_add(&book->keys, key->at, key->count, &id));
    book->entries.at[id] = (entry){.stage = CLAIMED, .sets = NO_SETS};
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

/* The sets only save time, so a lack of memory for them is no error. */
static size_t keep_sets(ledger *book, const lode_pattern *pattern,
                        const lode_image_counter *counter)
{
    if (book->sets.count * sizeof *book->sets.at > book->budget / 2) {
        for (uint32_t id = 0; id < book->keys.count; id++)
            book->entries.at[id].sets = NO_SETS;
        book->sets.count = 0;
    }
    size_t start = book->sets.count;
    for (uint32_t v = 0; v < pattern->vertex_count; v++) {
        size_t words = lode_image_set_words(book->data, pattern->labels[v]);
        if (LODE_RESERVE(book->sets, book->sets.count + words) != LODE_OK)
            return NO_SETS;
        memcpy(book->sets.at + book->sets.count, lode_image_candidates(counter, v),
               words * sizeof *book->sets.at);
        book->sets.count += words;
    }
    return start;
}

void ledger_settle(ledger *book, const lode_buffer *key, const verdict *outcome,
                   const lode_pattern *pattern, const lode_image_counter *counter)
{
    pthread_mutex_lock(&book->lock);
    entry *it = entry_of(book, key);
    if (it && outcome)
        *it = (entry){*outcome, SETTLED,
                      outcome->frequent ? keep_sets(book, pattern, counter) : NO_SETS};
    else if (it)
        it->stage = UNCLAIMED;
    pthread_cond_broadcast(&book->settled);
    pthread_mutex_unlock(&book->lock);
}

void ledger_narrow(ledger *book, const lode_buffer *key, const lode_ids *whole,
                   const uint32_t *labels, lode_image_counter *counter)
{
    pthread_mutex_lock(&book->lock);
    const entry *it = entry_of(book, key);
    if (it && it->sets != NO_SETS) {
        const uint64_t *set = book->sets.at + it->sets;
        for (size_t v = 0; v < whole->count; v++) {
            lode_image_narrow(counter, whole->at[v], set);
            set += lode_image_set_words(book->data, labels[whole->at[v]]);
        }
    }
    pthread_mutex_unlock(&book->lock);
}
