#ifndef CORE_TRAITS_H
#define CORE_TRAITS_H

#include <lode/plugin.h>

typedef struct trait_words {
    lode_traits trait;
    const char *what;   /* follows "needs" or "offers" */
    const char *remedy; /* NULL if it is to choose a part that offers the trait */
} trait_words;

/* Ends with {0}. */
extern const trait_words trait_table[];

/* What a component offers, with what that implies. */
lode_traits traits_offered(const lode_component *component);

#endif
