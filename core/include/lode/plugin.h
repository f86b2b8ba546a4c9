/* What a plugin implements: components, and the descriptor that lists them.
 *
 *     file -> reader -> data -> space <-> sampler -> canon -> queue -> writer -> results
 *                                     score
 *
 * Write a vtable with designated initialisers and leave optional slots out. Vtables only grow at
 * the end; slots that a plugin was built without read as NULL. */
#ifndef LODE_PLUGIN_H
#define LODE_PLUGIN_H

#include <lode/run.h>
#include <lode/state.h>

#define LODE_ABI_VERSION 1

/* ---- Parameters ---- */

typedef enum lode_type {
    LODE_TEXT,
    LODE_PATH, /* in a file, relative to that file */
    LODE_BOOL, /* on, off, true, false, yes, no, 1, 0 */
    LODE_INT,  /* 100000, 1e5 */
    LODE_NUMBER,
    LODE_CHOICE,   /* one word of `choices` */
    LODE_DURATION, /* 500ms, 10s, 5m, 2h; read as seconds */
    LODE_BYTES,    /* 512M, 2G */
    LODE_SHARE,    /* 12, 2.5, 10% */
    LODE_PATHS     /* several, separated by ':' */
} lode_type;

/* Validation, `lode plugins` and the reference page all come from this declaration. */
typedef struct lode_param {
    const char *name; /* in full: "section.key" */
    lode_type type;
    const char *initial; /* the default, as a user would write it; NULL for none */
    double min, max;     /* inclusive; max 0 is no upper limit */
    const char *choices; /* separated by spaces */
    const char *help;    /* one line */
    const void *reserved[2];
} lode_param;

/* ---- What combines ---- */

/* A component runs only if the input, the settings or the chosen parts offer all that it needs. */
typedef uint64_t lode_traits;

/* Offered by the input. */
#define LODE_GRAPHS ((lode_traits)1 << 0)
#define LODE_ITEMSETS ((lode_traits)1 << 1)
#define LODE_BY_GRAPHS ((lode_traits)1 << 2) /* mine.measure is `graphs`, or is not given */
#define LODE_ONE_GRAPH ((lode_traits)1 << 3) /* one graph, unless mine.measure=graphs; or mni */
#define LODE_CLASSES ((lode_traits)1 << 4)
/* Offered by the settings. */
#define LODE_HAS_K ((lode_traits)1 << 8)
#define LODE_HAS_THRESHOLD ((lode_traits)1 << 9) /* also by a queue that raises its own */
#define LODE_ENDS ((lode_traits)1 << 10)         /* a limit; also by a queue that ends the run */
/* Offered by spaces. */
#define LODE_PROPOSALS ((lode_traits)1 << 16)   /* `propose`; implied by LODE_LATTICE */
#define LODE_LATTICE ((lode_traits)1 << 17)     /* `neighbours` */
#define LODE_TREE ((lode_traits)1 << 18)        /* `children` and `descend`; implied likewise */
#define LODE_OCCURRENCES ((lode_traits)1 << 19) /* states lie in one graph, `found_in` */
#define LODE_DELEGATES ((lode_traits)1 << 20)   /* lets a LODE_ESTIMATES score judge frequency */
#define LODE_QUICK ((lode_traits)1 << 21) /* a new state costs microseconds, not milliseconds */
/* Offered by the core, at a price, to a score that needs them in each state. */
#define LODE_SUPPORT ((lode_traits)1 << 24)
#define LODE_GRAPH_LIST ((lode_traits)1 << 25)
/* Offered by scores. */
#define LODE_ANTI_MONOTONE ((lode_traits)1 << 32) /* never higher for a larger pattern */
#define LODE_IS_SUPPORT ((lode_traits)1 << 33)    /* the score is the support */
#define LODE_ESTIMATES ((lode_traits)1 << 34)     /* it sets the state's support itself */
/* Offered by samplers. */
#define LODE_ENUMERATES ((lode_traits)1 << 40) /* each pattern once, and all of them */
/* Offered by queues. */
#define LODE_STREAMS ((lode_traits)1 << 48) /* every draw is a result at once; no `add` */
#define LODE_RANKS ((lode_traits)1 << 49)   /* keeps the best scores; `floor` is exact */
/* Offered by writers. */
#define LODE_STATELESS ((lode_traits)1 << 56) /* `write` ignores `index` and may run in threads */

/* ---- What all components share ---- */

typedef enum lode_kind {
    LODE_SPACE,
    LODE_SCORE,
    LODE_SAMPLER,
    LODE_QUEUE,
    LODE_CANON,
    LODE_WRITER,
    LODE_READER,
    LODE_ALGORITHM,
    LODE_COMMAND,
    LODE_ENGINE /* see <lode/engine.h> */
} lode_kind;

/* The core allocates two kinds of zeroed memory. `self` is one per run, and read-only while
 * workers run. `local` is one per worker; with `local_size` 0 it is `self`. A `close` follows
 * every `open`, even a failed one, and frees what the struct points to. All four are optional. */
typedef struct lode_component {
    uint32_t size; /* of the whole vtable; LODE_IS() sets it */
    lode_kind kind;
    const char *name, *help;
    const lode_param *params; /* ends with {0} */
    lode_traits needs, offers;
    size_t self_size, local_size;
    lode_status (*open)(void *self, lode_run *run);
    void (*close)(void *self);
    lode_status (*open_local)(void *local, const void *self, lode_worker *worker);
    void (*close_local)(void *local);
    const void *reserved[4];
} lode_component;

/* Starts a `.base`: `.base = {LODE_IS(lode_score, LODE_SCORE), .name = "mine"}`. */
#define LODE_IS(vtable, its_kind) .size = sizeof(vtable), .kind = (its_kind)

/* ---- The five kinds ---- */

typedef enum lode_way {
    LODE_UP,   /* to a pattern one step larger */
    LODE_DOWN, /* to a pattern one step smaller */
    LODE_CHILD /* down the search tree */
} lode_way;

/* What are the states, and what lies next to one? A worker's `local` is a cursor that stands on one
 * state. A run moves it in only one of three ways, which lode_needs() tells. Long calls poll
 * lode_stopping() and give LODE_STOPPED. */
typedef struct lode_space {
    lode_component base;

    /* Goes to a first state: in a tree or lattice the empty pattern, under the threshold that
     * lode_threshold() gives at this moment. */
    lode_status (*start)(void *cursor, uint32_t part, lode_rng *rng);
    /* Sets the pattern and whatever else the space knows. Pointers last until the next move. */
    lode_status (*look)(void *cursor, lode_state *state);
    /* Undoes the last `propose`, or the last `descend` not yet undone. */
    void (*back)(void *cursor);

    /* LODE_TREE: each frequent pattern within the size caps once, in a fixed order.
     * `children` comes before `descend`, and may be asked again. */
    lode_status (*children)(void *cursor, uint32_t *count);
    lode_status (*descend)(void *cursor, uint32_t child);

    /* LODE_LATTICE and LODE_PROPOSALS. `save` appends the state's name: bytes without pointers,
     * the same for the same state. `load` goes to a named state. */
    lode_status (*save)(void *cursor, lode_buffer *name);
    lode_status (*load)(void *cursor, const void *name, size_t size);

    /* LODE_LATTICE: adds to an empty table the names of all frequent patterns within the size caps
     * that lie one step up or down, in an order that depends on the state alone. The relation is
     * symmetric. The core remembers the answers. */
    lode_status (*neighbours)(void *cursor, lode_way way, lode_table *names);

    /* LODE_PROPOSALS: moves from x to a random y and sets `ratio` to q(y, x) / q(x, y), or stays
     * and sets it to 0. */
    lode_status (*propose)(void *cursor, lode_rng *rng, double *ratio);

    /* Optional. The number of regions that no move leaves, each sampled equally; else 1. */
    uint32_t (*parts)(const void *self);
    /* Optional in a lattice; a tree needs it for mine.keep. Is there a pattern one step larger,
     * within the size caps, with at least this support? */
    lode_status (*can_grow)(void *cursor, double support, bool *answer);
    /* Optional. Adds what is worth computing only for results, such as `instances`. */
    lode_status (*annotate)(void *cursor, lode_state *state);
} lode_space;

/* What is a state worth? The answer must not depend on how the vertices are numbered. */
typedef struct lode_score {
    lode_component base;

    /* Sets state->score, to 0 or more. A LODE_ESTIMATES score also sets the support fields. */
    lode_status (*evaluate)(void *local, lode_state *state);
    /* Optional. No pattern that contains this evaluated one scores more. */
    double (*bound)(void *local, const lode_state *state);
} lode_score;

/* Which state next? It moves workers and draws their states: see <lode/work.h>. */
typedef struct lode_sampler {
    lode_component base;

    /* Gives LODE_OK or LODE_DONE when it has finished, and LODE_STOPPED when it was cut short. */
    lode_status (*run)(void *self, lode_run *run);
    /* Optional. In the long run, each state of a part is drawn in proportion to this, which `lode
     * check-plugin` tests. It is asked of the worker's state after `open`, in place of `run`, and
     * may move the worker. */
    double (*weight)(const void *self, lode_worker *worker);
} lode_sampler;

/* What is kept? Draws arrive one at a time, in an order that does not depend on the threads. */
typedef struct lode_queue {
    lode_component base;

    /* Copies what it keeps. Gives LODE_DONE when it wants no more. */
    lode_status (*add)(void *self, const lode_draw *draw);
    /* Passes each result to lode_emit(). Called after a limit or an interrupt too. */
    lode_status (*finish)(void *self, lode_run *run);

    /* Optional. Draws that score less need not be sent. */
    double (*floor)(const void *self);
    /* Optional. How many more draws it needs at the least. */
    uint64_t (*wanted)(const void *self);
    /* Optional. Called between rounds of chains, and may run jobs. LODE_DONE ends the sampling. */
    lode_status (*review)(void *self, lode_run *run);
} lode_queue;

/* Are two patterns the same? The core compares them in full under the numbering given here. */
typedef struct lode_canon {
    lode_component base;

    /* Sets place[v] for each vertex, so that isomorphic patterns become identical. */
    lode_status (*order)(void *local, const lode_pattern *pattern, uint32_t *place);
} lode_canon;

/* ---- Presets and subcommands; <lode/format.h> has readers and writers ---- */

typedef struct lode_algorithm {
    lode_component base;

    /* Defaults as "section.key=value", ending with NULL. A part may list several names, as in
     * "run.queue=top-k all": the first that exists and whose needs are met is taken. */
    const char *const *settings;
} lode_algorithm;

typedef struct lode_command {
    lode_component base;

    const char *usage; /* what follows the name */
    /* `argv` holds the words after the name, with "-o FILE" as "output.path=FILE". */
    lode_status (*main)(lode_run *run, int argc, char **argv);
} lode_command;

/* ---- The descriptor ---- */

typedef struct lode_plugin {
    uint32_t abi_version, size;
    const char *name, *version;
    const lode_component *const *components; /* ends with NULL */
} lode_plugin;

/* Once in each plugin: LODE_PLUGIN("mine", "1.0", &my_score.base, &my_queue.base); */
#define LODE_PLUGIN(name, version, ...)                                                        \
    static const lode_component *const lode_components[] = {__VA_ARGS__, NULL};                \
    extern LODE_API const lode_plugin lode_plugin_descriptor;                                  \
    const lode_plugin lode_plugin_descriptor = {LODE_ABI_VERSION, sizeof(lode_plugin), (name), \
                                                (version), lode_components}

/* The registered component, or NULL. Cast it to its vtable. */
LODE_API const lode_component *lode_find(lode_run *run, lode_kind kind, const char *name);

/* The same, or an error that lists the names there are. */
LODE_API lode_status lode_require(lode_run *run, lode_kind kind, const char *name,
                                  const lode_component **found);

/* The registered components of a kind in turn, then NULL. Plugins with heavy libraries are loaded
 * only once `index` passes the others, so stop at the first that serves. */
LODE_API const lode_component *lode_component_at(lode_run *run, lode_kind kind, size_t index);

/* The loaded plugins in turn, then NULL: the core's own, those added, run.plugins, and the rest. */
LODE_API const lode_plugin *lode_plugin_at(lode_run *run, size_t index);

/* "space", "score" and so on. */
LODE_API const char *lode_kind_name(lode_kind kind);

/* Whether a chosen part needs, or offers, any of these traits. */
LODE_API bool lode_needs(const lode_run *run, lode_traits traits);
LODE_API bool lode_offered(const lode_run *run, lode_traits traits);

#endif
