/* What the workers learn together about patterns, by normal key. It saves time and changes no
 * result, so all of it is forgotten when it outgrows its budget. */
#ifndef SEUS_KNOWLEDGE_H
#define SEUS_KNOWLEDGE_H

#include <lode/image.h>

typedef struct fact {
    uint32_t support; /* an upper bound, unless `counted` */
    bool counted;
    bool traced, open; /* the answer of is_open(), once that has been traced */
} fact;

#define NOTHING_KNOWN ((fact){.support = LODE_NONE})

typedef struct knowledge knowledge;

/* Gives NULL without memory. */
knowledge *knowledge_new(size_t budget);
void knowledge_free(knowledge *self);

fact recall(knowledge *self, const lode_buffer *key);
lode_status learn(knowledge *self, const lode_buffer *key, fact news);

/* Keeps the notes that a count has left. */
lode_status learn_candidates(knowledge *self, const lode_buffer *key,
                             const lode_image_counter *counter);

/* Narrows a count by the notes on a part, if they are known. Its vertex v is vertex within[v] of
 * the pattern that is about to be counted. */
void recall_candidates(knowledge *self, const lode_buffer *key, const uint32_t *within,
                       lode_image_counter *counter);

#endif
