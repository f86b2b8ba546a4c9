/* What plugin.c uses of the headers of ABI 1. Written by scripts/freeze; never edit it. */
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <string.h>

#define LODE_API __attribute__((visibility("default")))

typedef enum lode_status {
    LODE_OK = 0,
    LODE_DONE,
    LODE_STOPPED,
    LODE_NO_MEMORY,
    LODE_FAILED,
    LODE_BAD_INPUT
} lode_status;

#define LODE_TRY(call)                   \
    do {                                 \
        lode_status lode_tried = (call); \
        if (lode_tried != LODE_OK)       \
            return lode_tried;           \
    } while (0)

#define LODE_ARRAY(type)        \
    struct {                    \
        type *at;               \
        size_t count, capacity; \
    }

#define LODE_RESERVE(array, wanted)       \
    ((size_t)(wanted) <= (array).capacity \
         ? LODE_OK                        \
         : lode_grow(&(array).at, &(array).capacity, (wanted), sizeof *(array).at))

LODE_API lode_status lode_grow(void *block, size_t *capacity, size_t wanted, size_t element_size);

typedef struct lode_buffer {
    char *at;
    size_t count, capacity;
    bool failed;
} lode_buffer;

typedef struct lode_arc {
    uint32_t to, kind;
} lode_arc;

typedef struct lode_data {
    uint32_t graph_count, vertex_count, edge_count;
    uint32_t vertex_label_count, edge_label_count, class_count;
    uint32_t largest_graph;
    bool directed;
    bool itemsets;
    bool simple;

    const uint32_t *graph_start;
    const uint32_t *vertex_label;
    const uint32_t *arc_start;
    const lode_arc *arcs;
    const double *probability;
    const uint32_t *graph_class;
    const uint32_t *label_frequency;

    const char *const *vertex_label_text;
    const char *const *edge_label_text;
    const char *const *class_text;
} lode_data;

typedef struct lode_edge {
    uint32_t from, to, label;
} lode_edge;

typedef struct lode_pattern {
    uint32_t vertex_count, edge_count;
    const uint32_t *labels;
    const lode_edge *edges;
    bool directed;
} lode_pattern;

typedef enum lode_certainty {
    LODE_UNKNOWN,
    LODE_EXACT,
    LODE_AT_LEAST,
    LODE_AT_MOST,
    LODE_ESTIMATE
} lode_certainty;

typedef struct lode_embedding {
    uint32_t graph;
    const uint32_t *vertices;
} lode_embedding;

typedef struct lode_state {
    lode_pattern pattern;
    double score;
    double support, low, high;

    double support_below;
    lode_certainty support_is;
    uint32_t found_in;
    bool hidden;

    const uint32_t *graphs;
    uint32_t graph_count;

    lode_certainty instances_is;
    const char *instances;

    bool show_score;
    uint64_t draws;
    const lode_embedding *embeddings;
    uint32_t embedding_count;

    const void *detail;
    uint64_t reserved[3];
} lode_state;

typedef struct lode_draw {
    uint32_t size, key_size;
    uint64_t hash;
    double score, support;
    uint64_t draws;
    uint32_t found_in;
    uint16_t chain;
    uint8_t support_is;
    uint8_t extras;
} lode_draw;

LODE_API lode_draw *lode_draw_copy(const lode_draw *draw);

typedef struct lode_rng {
    uint64_t word[4];
} lode_rng;

LODE_API lode_rng lode_rng_stream(uint64_t seed, const char *purpose, uint64_t index);

typedef struct lode_run lode_run;

typedef struct lode_worker lode_worker;

LODE_API double lode_number(const lode_run *run, const char *key);

LODE_API const lode_data *lode_run_data(const lode_run *run);

LODE_API uint64_t lode_run_seed(const lode_run *run);

LODE_API lode_status lode_emit(lode_run *run, const lode_draw *draw);

LODE_API void lode_report(lode_run *run, const char *name, double value);

#define LODE_ABI_VERSION 1

typedef enum lode_type {
    LODE_TEXT,
    LODE_PATH,
    LODE_BOOL,
    LODE_INT,
    LODE_NUMBER,
    LODE_CHOICE,
    LODE_DURATION,
    LODE_BYTES,
    LODE_SHARE,
    LODE_PATHS
} lode_type;

typedef struct lode_param {
    const char *name;
    lode_type type;
    const char *initial;
    double min, max;
    const char *choices;
    const char *help;
    const void *reserved[2];
} lode_param;

typedef uint64_t lode_traits;

#define LODE_TREE ((lode_traits)1 << 18)

#define LODE_SUPPORT ((lode_traits)1 << 24)

#define LODE_ENUMERATES ((lode_traits)1 << 40)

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
    LODE_ENGINE
} lode_kind;

typedef struct lode_component {
    uint32_t size;
    lode_kind kind;
    const char *name, *help;
    const lode_param *params;
    lode_traits needs, offers;
    size_t self_size, local_size;
    lode_status (*open)(void *self, lode_run *run);
    void (*close)(void *self);
    lode_status (*open_local)(void *local, const void *self, lode_worker *worker);
    void (*close_local)(void *local);
    const void *reserved[4];
} lode_component;

#define LODE_IS(vtable, its_kind) .size = sizeof(vtable), .kind = (its_kind)

typedef enum lode_way { LODE_UP, LODE_DOWN, LODE_CHILD } lode_way;

typedef struct lode_score {
    lode_component base;

    lode_status (*evaluate)(void *local, lode_state *state);

    double (*bound)(void *local, const lode_state *state);
} lode_score;

typedef struct lode_sampler {
    lode_component base;

    lode_status (*run)(void *self, lode_run *run);

    double (*weight)(const void *self, lode_worker *worker);
} lode_sampler;

typedef struct lode_queue {
    lode_component base;

    lode_status (*add)(void *self, const lode_draw *draw);

    lode_status (*finish)(void *self, lode_run *run);

    double (*floor)(const void *self);

    uint64_t (*wanted)(const void *self);

    lode_status (*review)(void *self, lode_run *run);
} lode_queue;

typedef struct lode_plugin {
    uint32_t abi_version, size;
    const char *name, *version;
    const lode_component *const *components;
} lode_plugin;

#define LODE_PLUGIN(name, version, ...)                                                        \
    static const lode_component *const lode_components[] = {__VA_ARGS__, NULL};                \
    extern LODE_API const lode_plugin lode_plugin_descriptor;                                  \
    const lode_plugin lode_plugin_descriptor = {LODE_ABI_VERSION, sizeof(lode_plugin), (name), \
                                                (version), lode_components}

typedef struct lode_task {
    size_t index;
    const void *piece;
    size_t piece_size;
    lode_buffer *reply;
} lode_task;

typedef struct lode_job {
    size_t count;
    void *context;
    lode_status (*work)(const void *context, lode_worker *worker, const lode_task *task);

    lode_status (*merge)(void *context, size_t index, const void *reply, size_t size);
    bool splits;
    uint64_t reserved[2];
} lode_job;

LODE_API lode_status lode_run_job(lode_run *run, const lode_job *job);

LODE_API bool lode_halted(const lode_worker *worker);

LODE_API void lode_start(lode_worker *worker, uint32_t part, lode_rng *rng);

LODE_API uint32_t lode_degree(lode_worker *worker, lode_way way);

LODE_API void lode_move(lode_worker *worker, lode_way way, uint32_t index);

LODE_API void lode_back(lode_worker *worker);

LODE_API bool lode_draw_here(lode_worker *worker);
