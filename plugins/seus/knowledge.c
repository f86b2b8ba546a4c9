#include "knowledge.h"

#include <pthread.h>
#include <stdlib.h>

typedef struct record {
    fact fact;
    size_t sets; /* where the counter's notes on it start; SIZE_MAX for none */
} record;

struct knowledge {
    pthread_mutex_t lock;
    size_t budget;
    lode_table keys;
    LODE_ARRAY(record) records;
    lode_buffer sets;
};

knowledge *knowledge_new(size_t budget)
{
    knowledge *self = calloc(1, sizeof *self);
    if (self) {
        pthread_mutex_init(&self->lock, NULL);
        self->budget = budget;
    }
    return self;
}

void knowledge_free(knowledge *self)
{
    if (!self)
        return;
    pthread_mutex_destroy(&self->lock);
    lode_table_free(&self->keys);
    free(self->records.at);
    free(self->sets.at);
    free(self);
}

static record find(const knowledge *self, const lode_buffer *key)
{
    uint32_t id = lode_table_find(&self->keys, key->at, key->count);
    return id == LODE_NONE ? (record){NOTHING_KNOWN, SIZE_MAX} : self->records.at[id];
}

/* Sets take far more room than facts, and are forgotten first. */
static void keep_budget(knowledge *self)
{
    if (self->sets.count > self->budget / 2) {
        self->sets.count = 0;
        for (size_t id = 0; id < self->records.count; id++)
            self->records.at[id].sets = SIZE_MAX;
    }
    if (lode_table_memory(&self->keys) + self->records.count * sizeof(record) > self->budget / 2) {
        lode_table_free(&self->keys);
        self->keys = (lode_table){0};
        self->records.count = self->sets.count = 0;
    }
}

static lode_status find_or_add(knowledge *self, const lode_buffer *key, record **found)
{
    uint32_t id = 0;
    keep_budget(self);
    LODE_TRY(LODE_RESERVE(self->records, self->records.count + 1));
    LODE_TRY(lode_table_add(&self->keys, key->at, key->count, &id));
    if (id == self->records.count)
        LODE_TRY(LODE_PUSH(self->records, (record){NOTHING_KNOWN, SIZE_MAX}));
    *found = &self->records.at[id];
    return LODE_OK;
}

fact recall(knowledge *self, const lode_buffer *key)
{
    pthread_mutex_lock(&self->lock);
    fact found = find(self, key).fact;
    pthread_mutex_unlock(&self->lock);
    return found;
}

lode_status learn(knowledge *self, const lode_buffer *key, fact news)
{
    record *it = NULL;
    pthread_mutex_lock(&self->lock);
    lode_status status = find_or_add(self, key, &it);
    if (status == LODE_OK) {
        it->fact.support = news.support < it->fact.support ? news.support : it->fact.support;
        it->fact.counted |= news.counted;
        it->fact.traced |= news.traced;
        it->fact.open |= news.open;
    }
    pthread_mutex_unlock(&self->lock);
    return status;
}

static lode_status store_sets(knowledge *self, const lode_buffer *key,
                              const lode_image_counter *counter)
{
    record *it = NULL;
    LODE_TRY(find_or_add(self, key, &it));
    size_t start = self->sets.count;
    LODE_TRY(lode_image_save(counter, &self->sets));
    it->sets = start;
    return LODE_OK;
}

lode_status learn_candidates(knowledge *self, const lode_buffer *key,
                             const lode_image_counter *counter)
{
    pthread_mutex_lock(&self->lock);
    lode_status status = store_sets(self, key, counter);
    pthread_mutex_unlock(&self->lock);
    return status;
}

void recall_candidates(knowledge *self, const lode_buffer *key, const uint32_t *within,
                       lode_image_counter *counter)
{
    pthread_mutex_lock(&self->lock);
    size_t at = find(self, key).sets;
    if (at != SIZE_MAX)
        lode_image_recall(counter, self->sets.at + at, within);
    pthread_mutex_unlock(&self->lock);
}
