/* The search tree of a database: minimal DFS codes, grown from lists of embeddings.
 *
 * A leg is an edge that the code could take next, and a step is a leg as it lies on one embedding.
 * An embedding's steps are those of its parent for the later legs, and the arcs of its new vertex,
 * so no graph is searched again. Where the lists would grow too long, a subtree keeps only graphs
 * and uses the matcher.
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

/* So many more occurrences, of the same level or zero, follow a list that the kernel reads. */
enum { LOOK_AHEAD = 24 };

typedef struct leg {
    uint32_t from, to, type; /* to > from if it is forward */
    uint32_t support;        /* 0 if a probed level did not have to count it */
    size_t start;            /* of a child's occurrences, in the level's `lists` */
    uint32_t count;
    uint32_t slot; /* in which it was counted */
    bool recurs;   /* it may be frequent twice over at its vertex */
} leg;

/* An embedding's steps run from `start` to the next row's. */
typedef struct row {
    uint32_t start;
    uint32_t graph_end; /* the vertex after its graph's last, which also tells graphs apart */
} row;

typedef struct loan loan;
typedef struct market market;

typedef struct level {
    uint32_t count;   /* of embeddings */
    uint32_t support; /* of all embeddings; `exact_support` is the pattern's */
    uint32_t exact_support;
    uint32_t marked; /* embeddings whose sets are filled in */
    uint32_t leg;    /* its place among the legs above; at depth 1, its label */
    bool forward;    /* it added a vertex */
    bool expanded;   /* its legs and children are filled in */
    bool probed;     /* they came from the matcher */

    /* Where its arrays lie, in this order, on the tree's stack or on a lender's. Its embeddings are
     * mostly among the lists of the level above. */
    char *base, *embeddings_base;
    size_t embeddings, surplus, sets, rows, steps, lists;
    size_t start, end; /* of what it takes on the tree's own stack */
    size_t limit;      /* for `end`: the budget, and the gaps that loans have left below */
    uint64_t path_hash;
    loan *loan; /* if it is lent or borrowed */

    LODE_ARRAY(leg) legs; /* in the order of the code */
    lode_ids children;    /* legs that keep the code minimal */
} level;

/* What is known of one slot: first its counts, and then where its steps go. */
typedef union tally {
    struct {
        uint32_t steps, support, last_graph;
    };
    struct {
        occurrence *next;
        uint32_t stride; /* 1 for a child */
        uint16_t new_slot;
    };
} tally;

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
    size_t ample_stack; /* what the stack takes at once, when it is no longer small */

    LODE_ARRAY(level) levels; /* 0 is the empty pattern, and 1 a vertex */
    uint32_t depth;
    char *stack; /* the arrays of the levels on the path; it moves as it grows */
    size_t stack_size;
    lode_draft pattern;
    lode_code *code;
    lode_ids labels; /* the frequent ones: the children of level 0 */

    market *market; /* NULL with one worker; see loans.h */
    LODE_ARRAY(loan *) lent;
    size_t lent_end; /* on the stack */
    LODE_ARRAY(char *) old_stacks;

    hint hints[HINTS]; /* the last to succeed first */
    uint32_t hint_count;

    /* Scratch. */
    lode_ids owners;           /* by step: its embedding */
    LODE_ARRAY(tally) tallies; /* by slot; zero between levels */
    lode_ids touched, graphs, matched, vertices;
    lode_draft larger;
    lode_matcher *matcher;
    lode_growth *growth;
} tree;

lode_status tree_open(tree *t, const graph_index *index, market *shared, const lode_run *run);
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

static inline occurrence *embeddings_of(const level *it)
{
    return (occurrence *)(it->embeddings_base + it->embeddings);
}

/* By embedding, under mine.induced: 0 where it is exact. */
static inline uint32_t *surplus_of(const level *it)
{
    return (uint32_t *)(it->base + it->surplus);
}

/* The vertices of embedding `c`. */
static inline uint64_t *set_of(const tree *t, const level *it, uint32_t c)
{
    return (uint64_t *)(it->base + it->sets) + (size_t)c * t->index->set_words;
}

static inline row *rows_of(const level *it)
{
    return (row *)(it->base + it->rows);
}

static inline step *steps_of(const level *it)
{
    return (step *)(it->base + it->steps);
}

static inline occurrence *lists_of(const level *it)
{
    return (occurrence *)(it->base + it->lists);
}

/* Makes the stack reach this far. */
lode_status stack_reach(tree *t, size_t end);

/* Gives the current level one more array, and sets `start` to its place. */
lode_status stack_take(tree *t, size_t size, size_t *start);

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

/* Makes room for the current level's sets, and fills in those that are missing. */
lode_status reserve_sets(tree *t);
void mark_embedding(tree *t, uint32_t c);
void mark_embeddings(tree *t);

/* These find the current level's legs and children. The first gives LODE_DONE past the budget. */
lode_status count_legs(tree *t, bool forward_legs);
lode_status probe_legs(tree *t, bool forward_legs);

bool kernels_available(void);

/* Fills in the sets and the surplus of a forward level from embedding `c` on, by the index's
 * `neighbours`. Gives where it stopped: at the end, or at a vertex that it cannot take. */
uint32_t mark_induced_with_kernel(tree *t, uint32_t c);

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
