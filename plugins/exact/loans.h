/* Large levels that one worker's tree lends to the others.
 *
 * A worker that takes over work must first go down to it, through the largest levels of the search.
 * Those that another has on its path, it reads where they lie. A level is offered once the tree has
 * gone below it, and so no longer changes. While another holds it, the lender keeps clear of that
 * part of its stack.
 *
 * So one tree may probe a level that another lists. Paths by child stay valid, since both ways give
 * the same children. */
#ifndef EXACT_LOANS_H
#define EXACT_LOANS_H

#include "tree.h"

/* One for all trees of a search, which must then be closed together. Gives NULL without memory. */
market *market_new(void);
void market_free(market *it);

/* Offers the current level if that is worthwhile, as the tree leaves it for a child. */
lode_status loan_offer(tree *t);

/* Fills in a level that has just been entered, or gives LODE_DONE if none has it to lend. */
lode_status loan_take(tree *t);

/* Lets go of the current level, as the tree leaves it for its parent. */
void loan_end(tree *t);

/* Enlarges the stack. What others still read stays where it was. */
lode_status loans_grow_stack(tree *t, size_t size);

void loans_close(tree *t);

#endif
