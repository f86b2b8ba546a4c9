/* The test of minimality looks for another depth-first walk of the pattern with a lesser code. It
 * follows only walks that tie with the code so far. */
#include <lode/code.h>

#include <stdlib.h>

enum { SYMMETRY_WORDS = 4096 };

typedef struct code_arc {
    uint32_t to, type;
} code_arc;

typedef struct code_vertex {
    uint32_t degree;
    uint32_t parent, edge; /* the forward edge that reaches it */
    uint32_t back_count;   /* its backward edges follow that edge */
    uint32_t image;        /* where the other walk stands at this point of the code */
    uint32_t place;        /* when that walk reached this vertex, or LODE_NONE */
} code_vertex;

struct lode_code {
    LODE_ARRAY(lode_code_edge) edges;
    LODE_ARRAY(code_vertex) vertices;
    code_arc *arcs; /* `stride` for each vertex there is room for */
    size_t stride, rows;
    /* Automorphisms found in this test: a count, then that many pairs of a vertex and its image.
     * They only save time, so those that do not fit are dropped. */
    uint32_t symmetries[SYMMETRY_WORDS];
    size_t symmetry_words;
};

typedef enum verdict { GREATER, TIED, LESSER } verdict;

lode_code *lode_code_new(void)
{
    lode_code *code = calloc(1, sizeof *code);
    if (code && LODE_PUSH(code->vertices, (code_vertex){.parent = LODE_NONE}) == LODE_OK)
        return code;
    free(code);
    return NULL;
}

void lode_code_free(lode_code *code)
{
    if (!code)
        return;
    free(code->edges.at);
    free(code->vertices.at);
    free(code->arcs);
    free(code);
}

static lode_status make_room(lode_code *code, size_t degree)
{
    size_t stride = degree < code->stride ? code->stride : 2 * degree + 4;
    size_t rows = code->vertices.count < code->rows ? code->rows : 2 * code->vertices.count + 30;
    code_arc *arcs = calloc(rows * stride, sizeof *arcs);
    if (!arcs)
        return LODE_NO_MEMORY;
    for (size_t v = 0; code->arcs && v < code->vertices.count; v++)
        memcpy(arcs + v * stride, code->arcs + v * code->stride, code->stride * sizeof *arcs);
    free(code->arcs);
    code->arcs = arcs;
    code->stride = stride;
    code->rows = rows;
    return LODE_OK;
}

lode_status lode_code_push(lode_code *code, lode_code_edge edge)
{
    bool forward = edge.to > edge.from;
    LODE_TRY(LODE_RESERVE(code->vertices, code->vertices.count + 1));
    code_vertex *at = code->vertices.at;
    size_t degree = at[edge.from].degree;
    if (!forward && at[edge.to].degree > degree)
        degree = at[edge.to].degree;
    if (degree >= code->stride || code->vertices.count >= code->rows)
        LODE_TRY(make_room(code, degree));
    LODE_TRY(LODE_PUSH(code->edges, edge));
    if (forward)
        at[code->vertices.count++] =
            (code_vertex){.parent = edge.from, .edge = (uint32_t)code->edges.count - 1};
    else
        at[edge.from].back_count++;
    code->arcs[edge.from * code->stride + at[edge.from].degree++] = (code_arc){edge.to, edge.type};
    code->arcs[edge.to * code->stride + at[edge.to].degree++] = (code_arc){edge.from, edge.reverse};
    return LODE_OK;
}

void lode_code_pop(lode_code *code)
{
    lode_code_edge edge = code->edges.at[--code->edges.count];
    code_vertex *at = code->vertices.at;
    at[edge.from].degree--;
    at[edge.to].degree--;
    if (edge.to > edge.from)
        code->vertices.count--;
    else
        at[edge.from].back_count--;
}

static inline const code_arc *arcs_of(const lode_code *code, uint32_t vertex)
{
    return code->arcs + vertex * code->stride;
}

/* The walk has just reached its vertex number `step`. Compares its backward edges there with the
 * code's, as sorted lists: the least edge that only one of them has decides. */
static inline verdict compare_back_edges(const lode_code *code, uint32_t step)
{
    const code_vertex *at = code->vertices.at;
    const code_arc *arc = arcs_of(code, at[step].image);
    const code_arc *end = arc + at[at[step].image].degree;
    uint32_t closing = 0;
    for (const code_arc *each = arc; each < end; each++)
        closing += at[each->to].place != LODE_NONE;
    if (closing == 1 || at[step].back_count == 0)
        return closing > 1 ? LESSER : at[step].back_count ? GREATER : TIED;

    const lode_code_edge *edge = &code->edges.at[at[step].edge];
    uint64_t tree_edge = (uint64_t)edge->from << 32 | edge->reverse;
    for (uint64_t lowest = 0, i = 1;; i++) {
        uint64_t theirs = UINT64_MAX;
        for (const code_arc *each = arc; each < end; each++) {
            uint64_t key = (uint64_t)at[each->to].place << 32 | each->type;
            if (at[each->to].place != LODE_NONE && key != tree_edge && key >= lowest &&
                key < theirs)
                theirs = key;
        }
        uint64_t ours =
            i <= at[step].back_count ? (uint64_t)edge[i].to << 32 | edge[i].type : UINT64_MAX;
        if (theirs != ours || ours == UINT64_MAX)
            return theirs < ours ? LESSER : theirs > ours ? GREATER : TIED;
        lowest = ours + 1;
    }
}

/* Whether the walk could go on from deeper on its path than the code does at `step`. */
static inline bool can_go_deeper(const lode_code *code, uint32_t step)
{
    const code_vertex *at = code->vertices.at;
    for (uint32_t v = step - 1; v != at[step].parent; v = at[v].parent) {
        const code_arc *arc = arcs_of(code, at[v].image);
        for (const code_arc *end = arc + at[at[v].image].degree; arc < end; arc++)
            if (at[arc->to].place == LODE_NONE)
                return true;
    }
    return false;
}

/* Whether an automorphism that moves no vertex reached so far maps `vertex` to a lower one. */
static bool is_redundant(const lode_code *code, uint32_t vertex)
{
    for (size_t word = 0; word < code->symmetry_words; word += 1 + 2 * code->symmetries[word]) {
        const uint32_t *pair = code->symmetries + word + 1;
        const uint32_t *end = pair + 2 * (size_t)code->symmetries[word];
        bool lowers = false;
        for (; pair < end && code->vertices.at[pair[0]].place == LODE_NONE; pair += 2)
            lowers |= (pair[0] > pair[1] ? pair[0] : pair[1]) == vertex;
        if (pair == end && lowers)
            return true;
    }
    return false;
}

static void keep_symmetry(lode_code *code)
{
    if (code->symmetry_words + 1 + 2 * code->vertices.count > SYMMETRY_WORDS)
        return;
    uint32_t *count = &code->symmetries[code->symmetry_words++];
    *count = 0;
    for (uint32_t v = 0; v < code->vertices.count; v++) {
        if (code->vertices.at[v].image == v)
            continue;
        code->symmetries[code->symmetry_words++] = v;
        code->symmetries[code->symmetry_words++] = code->vertices.at[v].image;
        ++*count;
    }
}

static verdict try_steps(lode_code *code, uint32_t step, uint32_t skipped);

/* Reaches `vertex` at `step`, and judges the best walk that goes on from there. */
static verdict reach(lode_code *code, uint32_t step, uint32_t vertex)
{
    code_vertex *at = code->vertices.at;
    if (code->symmetry_words && is_redundant(code, vertex))
        return GREATER;
    at[step].image = vertex;
    at[vertex].place = step;
    verdict result = step ? compare_back_edges(code, step) : TIED;
    if (result == TIED && step + 1 == code->vertices.count)
        keep_symmetry(code);
    else if (result == TIED)
        result = can_go_deeper(code, step + 1) ? LESSER : try_steps(code, step + 1, LODE_NONE);
    at[vertex].place = LODE_NONE;
    return result;
}

/* Tries each forward edge for `step`. Once a walk ties to the end, it is an image of the code's
 * own, and nothing lesser lies beside it: only where the code's own is `skipped` do we go on. */
static verdict try_steps(lode_code *code, uint32_t step, uint32_t skipped)
{
    const code_vertex *at = code->vertices.at;
    uint32_t from = at[at[step].parent].image;
    uint32_t type = code->edges.at[at[step].edge].type;
    const code_arc *arc = arcs_of(code, from);
    for (const code_arc *end = arc + at[from].degree; arc < end; arc++) {
        if (arc->type > type || at[arc->to].place != LODE_NONE)
            continue;
        if (arc->type < type)
            return LESSER;
        verdict result = arc->to == skipped ? GREATER : reach(code, step, arc->to);
        if (result == LESSER || (result == TIED && skipped == LODE_NONE))
            return result;
    }
    return GREATER;
}

static bool may_start_at(const lode_code *code, uint32_t vertex)
{
    const code_arc *arc = arcs_of(code, vertex);
    bool found = false;
    for (const code_arc *end = arc + code->vertices.at[vertex].degree; arc < end; arc++)
        found |= arc->type <= code->edges.at[0].type;
    return found;
}

/* Walks that leave the code's own later are tried first, since their automorphisms cut the rest. */
bool lode_code_is_minimal(lode_code *code)
{
    code_vertex *at = code->vertices.at;
    uint32_t count = (uint32_t)code->vertices.count;
    code->symmetry_words = 0;
    for (uint32_t v = 0; v < count; v++)
        at[v].image = at[v].place = v;
    for (uint32_t step = count; step-- > 1;) {
        at[step].place = LODE_NONE;
        if (try_steps(code, step, step) == LESSER)
            return false;
    }
    at[0].place = LODE_NONE;
    for (uint32_t v = 1; v < count; v++)
        if (may_start_at(code, v) && reach(code, 0, v) == LESSER)
            return false;
    return true;
}
