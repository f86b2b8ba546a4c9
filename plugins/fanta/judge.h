/* Is a pattern frequent? One worker's way to a verdict. */
#ifndef FANTA_JUDGE_H
#define FANTA_JUDGE_H

#include "fanta.h"
#include "ledger.h"
#include "steps.h"

/* How a pattern is to be judged. It goes before the pattern's name in a ledger's key. */
typedef struct standard {
    double threshold;
    uint32_t by_score; /* else by the backbone alone */
    uint32_t enough;
} standard;

/* A pattern that is being judged, with those one edge smaller. */
typedef struct hearing hearing;

typedef struct judge {
    lode_worker *worker;
    ledger *book;
    stepper *steps;
    lode_image_counter *counter;
    /* A pattern is frequent only if those below it are, and they are judged first. That suits an
     * enumeration, which meets them all anyway, and not a walk. */
    bool thorough;
    LODE_ARRAY(hearing *) hearings; /* by depth of recursion */
    lode_buffer key;
} judge;

void judge_free(judge *court);

lode_status judge_pattern(judge *court, standard by, const void *name, size_t size,
                          verdict *outcome);

#endif
