/* The search tree of a database: minimal DFS codes, grown from lists of embeddings.
 *
 * A leg is an edge that the code could take next, with the places where it occurs. A child's legs
 * are its later siblings joined with it, and the arcs of its new vertex, so no graph is searched
 * again. Where the lists would grow too long, a subtree keeps only graphs and uses the matcher.
 *
 * Under mine.induced the tree is the same. An embedding is exact when its last vertex has no edges
 * into it beyond the code's; only exact ones count, and only they grow forward. */
#ifndef EXACT_TREE_H
#define EXACT_TREE_H

#include "index.h"

#include <lode/code.h>
#include <lode/growth.h>
#include <lode/match.h>

/* An embedding of the level above, by number, and the vertex that the code ends on. Lists run graph
 * by graph. Below a level that was probed, there is one for each graph, on its first vertex. */
typedef struct occurrence {
    uint32_t parent, vertex;
} occurrence;

typedef struct leg {
    uint32_t from, to, type; /* to > from if it is forward */
    uint32_t support;        /* 0 if a probed level did not have to count it */
    size_t start;            /* in the level's `occurrences` */
    uint32_t count;
    bool recurs; /* it may be frequent twice over at its vertex */
} leg;

typedef struct level {
    const occurrence *embeddings;
    uint32_t count;
    uint32_t support; /* of all embeddings; `exact_support` is the pattern's */
    uint32_t exact_support;
    uint32_t leg;  /* its place among the legs above */
    bool forward;  /* it added a vertex */
    bool expanded; /* the rest is filled in */
    bool probed;   /* its legs came from the matcher */
    size_t bytes;  /* in use down to here */

    size_t sets;          /* where its own start in the tree's */
    LODE_ARRAY(leg) legs; /* in the order of the code */
    LODE_ARRAY(occurrence) occurrences;
    lode_ids children; /* legs that keep the code minimal */

    LODE_ARRAY(occurrence) own_embeddings; /* where they are not a leg's list as it stands */
    lode_ids surplus;                      /* by embedding, if induced: 0 where it is exact */
} level;

/* The arcs that lead out of a level's embeddings. */
typedef struct scanned {
    lode_ids parents, vertices, types;
    size_t count;
} scanned;

typedef struct type_tally {
    uint32_t count, support, last_graph;
    size_t next;
} type_tally;

/* The embeddings that grew from one above, as their numbers and vertices; LODE_NONE for the rest.
 */
enum { BROOD = 4 };

typedef struct brood {
    occurrence members[BROOD];
} brood;

typedef enum meeting {
    NEVER,     /* the sibling cannot reach the new vertex */
    AT_TIMES,  /* where it does, it closes a cycle */
    ITSELF,    /* it is the level's own leg */
    WITH_TWINS /* the same, and a leaf that is taken may give way to its twin */
} meeting;

/* A sibling's occurrences, and where they go: those that miss the new vertex, and those on it. */
typedef struct join {
    const occurrence *in, *end;
    occurrence *apart, *together;
} join;

/* An edge that showed a recent pattern not to be closed or maximal, and may well do so again. */
enum { HINTS = 6 };

typedef struct hint {
    uint32_t from, kind;
    uint32_t to, label; /* an old vertex; or LODE_NONE, and the new one's label */
} hint;

typedef struct tree {
    const graph_index *index;
    const lode_run *run;
    const lode_goal *goal;
    uint32_t threshold;
    size_t budget;

    LODE_ARRAY(level) levels; /* 0 is the empty pattern, and 1 a vertex */
    uint32_t depth;
    uint64_t *sets; /* the vertices of each embedding, level after level */
    size_t set_capacity;
    lode_draft pattern;
    lode_code *code;
    lode_ids labels; /* the frequent ones: the children of level 0 */

    hint hints[HINTS]; /* the last to succeed first */
    uint32_t hint_count;

    /* Scratch. */
    lode_ids first_child, next_child; /* the first is a brood's number where there are broods */
    LODE_ARRAY(brood) broods;
    LODE_ARRAY(uint8_t) brood_sizes;
    LODE_ARRAY(occurrence) closing;
    scanned found;
    type_tally *tallies; /* by type; zero between scans */
    lode_ids touched, graphs, matched, vertices;
    lode_draft larger;
    lode_matcher *matcher;
    lode_growth *growth;
} tree;

lode_status tree_open(tree *t, const graph_index *index, const lode_run *run);
void tree_close(tree *t);
lode_status tree_start(tree *t);
lode_status tree_look(tree *t, bool with_graphs, lode_state *state);
lode_status tree_children(tree *t, uint32_t *count);
lode_status tree_descend(tree *t, uint32_t child);
void tree_back(tree *t);
lode_status tree_can_grow(tree *t, uint32_t support, bool *answer);

/* ---- Between the tree's own files ---- */

static inline level *tree_level(const tree *t)
{
    return &t->levels.at[t->depth];
}

static inline size_t set_bytes(const tree *t, size_t count)
{
    return count * t->index->set_words * sizeof *t->sets;
}

static inline uint64_t *set_of(const tree *t, const level *it, uint32_t c)
{
    return t->sets + (it->sets + c) * t->index->set_words;
}

static inline lode_code_edge leg_edge(const tree *t, const leg *it)
{
    return (lode_code_edge){it->from, it->to, it->type, t->index->types[it->type].reverse};
}

/* Adds a leg's edge to the pattern, and takes the last one off. */
lode_status pattern_extend(tree *t, const leg *it);
void pattern_retract(tree *t, bool forward);

lode_status leg_is_minimal(tree *t, const leg *it, bool *minimal);
void legs_sort(level *it);

/* Fills t->graphs with the level's graphs; with `exact`, only those that hold the pattern. */
lode_status tree_graphs(tree *t, bool exact);

/* Whether embedding `c` of the current level covers a vertex. */
bool embedding_covers(const tree *t, uint32_t c, uint32_t vertex);

/* Fills in the current level's sets. */
lode_status mark_embeddings(tree *t);

/* These find the current level's legs. The first two give LODE_DONE past the budget. */
lode_status join_siblings(tree *t, bool forward_legs);
lode_status scan_last_vertex(tree *t);
lode_status probe_legs(tree *t, bool forward_legs);

bool kernels_available(void);

/* Marks and scans embeddings from `c` on, with room for PACK_ARCS each. Gives where it stopped: at
 * `end`, or at a vertex that is not packed. */

uint32_t scan_with_kernel(tree *t, uint32_t c, uint32_t end);

/* Joins through `broods`. It may write a brood's worth past its output. */
void join_with_kernel(const tree *t, join *j, meeting meets);

/* Room for `more` occurrences at the current level, or LODE_DONE past the budget. */
lode_status reserve_occurrences(tree *t, size_t more);

/* On arriving at a level under mine.induced: its embeddings, `surplus` and `exact_support`. */
lode_status induced_arrive(tree *t);
/* Whether a forward leg is frequent on the exact embeddings. */
bool induced_leg_is_frequent(const tree *t, const leg *it);

/* The least type that the code may hold. */
static inline uint32_t least_type(const tree *t)
{
    return t->depth < 2 ? 0 : t->levels.at[1].legs.at[t->levels.at[2].leg].type;
}

#endif
