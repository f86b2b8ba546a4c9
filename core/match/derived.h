/* What the data works out on first use and then keeps. Threads that ask at once may each build it,
 * and all take the one that was finished first. */
#ifndef CORE_MATCH_DERIVED_H
#define CORE_MATCH_DERIVED_H

#include <lode/sieve.h>

typedef struct type_index type_index;

/* Both take NULL. */
void type_index_free(type_index *types);
void sieve_free(lode_sieve *sieve);

#endif
