/* Inside the minimum-image counter.
 *
 * Pattern vertices that a symmetry exchanges have the same images, so all is kept by orbit. A node
 * is a candidate of an orbit. A link is a sort of pattern arc between two orbits, and its row at a
 * node lists the nodes that such an arc can lead to. */
#ifndef CORE_MATCH_IMAGE_H
#define CORE_MATCH_IMAGE_H

#include "adjacency.h"

#include <lode/image.h>

#define IMAGE_INLINE static inline __attribute__((always_inline))

/* The largest pattern, and the most input vertices, that image_few_search() takes. */
enum { IMAGE_FEW_STEPS = 64, IMAGE_FEW_VERTICES = 512 };

typedef enum image_verdict { IMAGE_OPEN, IMAGE_FOUND, IMAGE_DEAD } image_verdict;

typedef struct image_node {
    uint32_t vertex;
    uint32_t verdict : 2, orbit : 30;
} image_node;

typedef struct image_orbit {
    uint32_t vertex; /* one of its pattern vertices */
    uint32_t first_node, end_node, first_link, end_link;
    uint32_t alive, found; /* weight of the nodes that are not dead, and of known images */
    uint32_t plan;         /* its first step, or LODE_NONE until a search starts from it */
    size_t set;            /* where its candidate set starts */
} image_orbit;

typedef struct image_link {
    uint32_t from, to, kind;
    uint32_t need; /* how many such arcs a vertex of `from` has */
    uint32_t reverse;
    size_t rows; /* plus a node, the index of its row */
} image_link;

typedef struct image_row {
    uint32_t start, end; /* in `targets`, which ascend */
    uint32_t alive;
} image_row;

/* An arc of the pattern in a plan: `link` leads from the earlier `depth`. */
typedef struct image_tie {
    uint32_t depth, link;
} image_tie;

/* A plan has one step for each pattern vertex, with the leaves last. */
typedef struct image_step {
    uint32_t orbit;
    uint32_t first_tie, end_tie; /* its arcs to earlier steps */
    uint32_t twin; /* an earlier step that it can swap with, so its node is greater; or LODE_NONE */
    bool leaf;
    uint64_t depends; /* image_bit() of those steps */

    /* Of the rest of the pattern, which is this step and the later ones; only in plans of up to
     * IMAGE_FEW_STEPS. */
    uint64_t open;   /* the earlier steps that it is tied to */
    uint64_t seeds;  /* one of those for each of its connected parts */
    uint64_t rivals; /* the earlier steps that are its twins */
    uint32_t tips;   /* its vertices with one neighbour */
} image_step;

/* Scratch memory for image_is_hopeless(). */
typedef struct image_outlook {
    lode_ids reached;          /* nodes, step after step */
    LODE_ARRAY(size_t) starts; /* by depth */
    lode_ids stamps;           /* by node */
    uint32_t stamp;
    uint64_t work; /* arcs that the last call followed */
} image_outlook;

typedef struct image_few image_few;
typedef struct image_worlds image_worlds;

struct lode_image_counter {
    const lode_data *data;
    const lode_run *run;
    uint32_t *label_start, *by_label; /* the input's vertices, by label */
    uint32_t *marks;                  /* by input vertex; all 0 between uses */
    const uint32_t *weights;          /* by input vertex, or NULL */
    lode_labeller *labeller;

    uint32_t size; /* the pattern's vertices */
    lode_ids labels, orbit_of, arc_start;
    LODE_ARRAY(lode_arc) arcs;
    LODE_ARRAY(image_orbit) orbits;
    LODE_ARRAY(image_link) links;
    LODE_ARRAY(uint64_t) sets;

    LODE_ARRAY(image_node) nodes;
    LODE_ARRAY(image_row) rows;
    lode_ids targets;
    lode_ids dying; /* dead nodes whose neighbours have yet to hear of it */
    uint32_t bound; /* the least `alive` of any orbit */

    LODE_ARRAY(image_step) steps;
    LODE_ARRAY(image_tie) ties;
    lode_ids scratch; /* three words for each pattern vertex, and one for each edge */

    image_outlook outlook;
    image_few *few; /* NULL until it is needed */

    image_worlds *worlds; /* NULL until the first sample */
    bool worlds_ready;

    /* Tests lower these, to hold the ways of counting to each other. */
    uint32_t widest;   /* vectors, in bits */
    uint32_t most_few; /* vertices for image_few_search() */
};

static inline adjacency image_shape(const lode_image_counter *counter)
{
    return (adjacency){counter->labels.at, counter->arc_start.at, counter->arcs.at};
}

/* A candidate set has one bit for each input vertex with the pattern vertex's label. */
static inline size_t image_set_words(const lode_image_counter *counter, uint32_t vertex)
{
    return ((size_t)counter->data->label_frequency[counter->labels.at[vertex]] + 63) / 64;
}

static inline const image_row *image_row_at(const lode_image_counter *counter, uint32_t link,
                                            uint32_t node)
{
    return &counter->rows.at[counter->links.at[link].rows + node];
}

/* The index in `targets` of the row's first node that is `node` or greater. */
static inline uint32_t image_row_seek(const uint32_t *targets, const image_row *row, uint32_t node)
{
    uint32_t low = row->start;
    for (uint32_t count = row->end - low; count;) {
        uint32_t half = count / 2;
        bool before = targets[low + half] < node;
        low = before ? low + half + 1 : low;
        count = before ? count - half - 1 : half;
    }
    return low;
}

/* Sets of depths are words, in which the deepest steps share the last bit. */
static inline uint64_t image_bit(uint32_t depth)
{
    return (uint64_t)1 << (depth < 63 ? depth : 63);
}

static inline uint32_t image_weight(const lode_image_counter *counter, uint32_t node)
{
    return counter->weights ? counter->weights[counter->nodes.at[node].vertex] : 1;
}

static inline bool image_stopping(const lode_image_counter *counter)
{
    return counter->run && lode_stopping(counter->run);
}

static inline bool image_must_give_up(const lode_image_counter *counter, uint64_t tries,
                                      uint64_t patience)
{
    enum { POLL_EVERY = 1 << 14 };
    return tries > patience || (tries % POLL_EVERY == 0 && image_stopping(counter));
}

/* Gives the orbit's `end_link` if there is none. */
uint32_t image_find_link(const lode_image_counter *counter, uint32_t from, uint32_t to,
                         uint32_t kind);

/* Makes the nodes and rows, unless `bound` falls below `needed` first. */
lode_status image_build(lode_image_counter *counter, uint32_t needed);

/* The second half of that: makes the rows of the nodes there are. */
lode_status image_connect(lode_image_counter *counter, uint32_t needed);

/* Kills a node, and then those that this leaves with too few neighbours. */
void image_kill(lode_image_counter *counter, uint32_t node, uint32_t needed);

/* Searches until `bound` is the support, or as lode_image_count() allows, for at most `rounds`. */
lode_status image_settle(lode_image_counter *counter, uint32_t needed, bool enough,
                         uint32_t rounds);

/* Drops dead nodes from the rows, or from the candidate sets. */
void image_tidy_rows(lode_image_counter *counter);
void image_tidy_sets(lode_image_counter *counter);

/* Makes sure that the orbit has a plan. */
lode_status image_plan(lode_image_counter *counter, uint32_t orbit);

/* True only if the nodes `at` the first `depth` steps, whose vertices are marked, are part of no
 * embedding. */
bool image_is_hopeless(lode_image_counter *counter, const image_step *steps, const uint32_t *at,
                       uint32_t depth);

/* Prepares for image_few_search(), if the live nodes lie on no more than `most` vertices. */
lode_status image_few_open(lode_image_counter *counter, uint32_t most, bool *opened);
void image_few_free(image_few *few);

/* Seeks an embedding that starts at nodes[0], and fills in the rest. IMAGE_OPEN if it gave up. */
image_verdict image_few_search(const lode_image_counter *counter, const image_step *steps,
                               uint64_t patience, uint32_t *nodes);

/* Frees the orbits, links, nodes and rows, and the searches' memory. */
void image_free_search(lode_image_counter *counter);

void image_worlds_free(image_worlds *worlds);

#endif
