/* What the first lines of a file look like, where several readers need to know. */
#ifndef FORMATS_GUESS_H
#define FORMATS_GUESS_H

#include "scan.h"

/* Of t, v and e lines. With only v and e, the two cannot be told apart, and need not be. */
typedef enum dialect { NEITHER, EITHER, GSPAN, SUBDUE } dialect;

dialect guess_dialect(const char *sample);

/* Whether it has keywords, or is markup or binary: no format without keywords may claim it. */
bool is_foreign(const char *sample);

/* Whether it is a decimal number that is not whole. */
bool is_fraction(const char *text);

/* Whether it starts with a column of sources, or its lines end in fractions: weights, not items. */
bool has_signs_of_edges(const char *sample);

/* Whether most lines have the same few words, as an edge list with spaces has. */
bool has_narrow_rows(const char *sample);

#endif
