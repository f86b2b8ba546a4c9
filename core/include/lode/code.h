/* DFS codes, which let a search tree reach each pattern exactly once.
 *
 * A code lists a pattern's edges in depth-first order, and numbers vertices as they are reached.
 * Each edge is forward, to a new vertex from one on the path between vertex 0 and the last, or
 * backward, from the last vertex to one on that path. Backward edges come first, by `to`; then
 * forward ones, by falling `from`; then the type decides. The least code of a pattern is minimal,
 * and so is every prefix of it: grow minimal codes only. */
#ifndef LODE_CODE_H
#define LODE_CODE_H

#include <lode/base.h>

/* Types are the caller's numbers, in any order that suits it. A type must determine the labels of
 * both ends, the edge's label and its direction; `reverse` is the type as seen from `to`. */
typedef struct lode_code_edge {
    uint32_t from, to, type, reverse;
} lode_code_edge;

/* A code that starts as vertex 0 alone, and scratch memory; for one thread. */
typedef struct lode_code lode_code;

LODE_API lode_code *lode_code_new(void);
LODE_API void lode_code_free(lode_code *code);

LODE_API lode_status lode_code_push(lode_code *code, lode_code_edge edge);
LODE_API void lode_code_pop(lode_code *code);

/* Whether the code is minimal, given that it was before the last push. */
LODE_API bool lode_code_is_minimal(lode_code *code);

#endif
