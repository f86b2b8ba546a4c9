/* Numbers vertices as the minimum DFS code (Yan and Han, gSpan) discovers them.
 *
 * All traversals that share the least code so far advance together, one vertex at a time. Those
 * that a symmetry maps onto each other have the same future, so only one of them is kept. */
#include "canon.h"

#include <stdlib.h>

/* Looking for symmetries pays only among more traversals than this. */
enum { FEW_TRAVERSALS = 24 };

/* A word is a vertex or a position in the upper half, and a kind of arc or a label in the lower. */
typedef LODE_ARRAY(uint64_t) words;

typedef struct dfscode {
    const lode_run *run;
    const lode_pattern *pattern;
    lode_ids arc_start;
    words arcs;
    lode_ids twin_before; /* by vertex: an earlier one that it can swap with, or LODE_NONE */

    /* A traversal is a row: the position of each vertex, or LODE_NONE until it is found. */
    lode_ids traversals, advanced;
    words step, least_step; /* the part of the code that one vertex adds */

    lode_labeller *labeller;
    lode_ids marked;
    lode_buffer key;
    lode_table seen;
} dfscode;

static uint64_t word(uint32_t upper, uint32_t lower)
{
    return (uint64_t)upper << 32 | lower;
}

static uint32_t upper_of(uint64_t both)
{
    return (uint32_t)(both >> 32);
}

static int compare_words(const void *left, const void *right)
{
    uint64_t a = *(const uint64_t *)left;
    uint64_t b = *(const uint64_t *)right;
    return (a > b) - (a < b);
}

static void sort_words(uint64_t *at, size_t count)
{
    if (count > 1)
        qsort(at, count, sizeof *at, compare_words);
}

static lode_status list_arcs(dfscode *own)
{
    const lode_pattern *pattern = own->pattern;
    size_t count = pattern->vertex_count;
    LODE_TRY(LODE_RESERVE(own->arc_start, count + 2));
    LODE_TRY(LODE_RESERVE(own->arcs, 2 * (size_t)pattern->edge_count + 1));
    uint32_t *start = memset(own->arc_start.at, 0, (count + 2) * sizeof *start);
    for (uint32_t e = 0; e < pattern->edge_count; e++) {
        start[pattern->edges[e].from + 2]++;
        start[pattern->edges[e].to + 2]++;
    }
    for (size_t v = 0; v < count; v++)
        start[v + 2] += start[v + 1];
    for (uint32_t e = 0; e < pattern->edge_count; e++) {
        lode_edge edge = pattern->edges[e];
        own->arcs.at[start[edge.from + 1]++] = word(edge.to, 2 * edge.label);
        own->arcs.at[start[edge.to + 1]++] = word(edge.from, 2 * edge.label + pattern->directed);
    }
    for (size_t v = 0; v < count; v++)
        sort_words(own->arcs.at + start[v], start[v + 1] - start[v]);
    return LODE_OK;
}

static bool can_swap(const dfscode *own, uint32_t u, uint32_t v)
{
    const uint32_t *start = own->arc_start.at;
    size_t degree = start[u + 1] - start[u];
    if (own->pattern->labels[u] != own->pattern->labels[v] || degree != start[v + 1] - start[v])
        return false;
    for (uint32_t a = start[u]; a < start[u + 1]; a++) {
        uint64_t arc = own->arcs.at[a];
        uint64_t image = upper_of(arc) == v ? word(u, (uint32_t)arc) : arc;
        if (!bsearch(&image, own->arcs.at + start[v], degree, sizeof image, compare_words))
            return false;
    }
    return true;
}

static void find_twins(dfscode *own)
{
    for (uint32_t v = 0; v < own->pattern->vertex_count; v++) {
        uint32_t twin = v - 1;
        while (twin != LODE_NONE && !can_swap(own, twin, v))
            twin--;
        own->twin_before.at[v] = twin;
    }
}

/* The latest vertex with a neighbour still to find; LODE_NONE between components. */
static uint32_t growing_vertex(const dfscode *own, const uint32_t *position)
{
    uint32_t latest = LODE_NONE;
    for (uint32_t e = 0; e < own->pattern->edge_count; e++) {
        lode_edge edge = own->pattern->edges[e];
        if ((position[edge.from] == LODE_NONE) == (position[edge.to] == LODE_NONE))
            continue;
        uint32_t found = position[edge.from] == LODE_NONE ? edge.to : edge.from;
        if (latest == LODE_NONE || position[found] > position[latest])
            latest = found;
    }
    return latest;
}

/* `forward` holds the edge that finds `vertex`. Its backward edges follow, and then a word above
 * any of them, since a backward edge sorts before a forward one. */
static void write_step(dfscode *own, const uint32_t *position, uint64_t forward, uint32_t vertex)
{
    uint64_t *step = own->step.at;
    size_t count = 0;
    step[count++] = forward;
    step[count++] = own->pattern->labels[vertex];
    for (uint32_t a = own->arc_start.at[vertex]; a < own->arc_start.at[vertex + 1]; a++) {
        uint32_t earlier = position[upper_of(own->arcs.at[a])];
        uint32_t kind = (uint32_t)own->arcs.at[a];
        uint64_t as_forward = word(~earlier, lode_kind_reverse(kind, own->pattern->directed));
        if (earlier != LODE_NONE && as_forward != forward)
            step[count++] = word(earlier, kind);
    }
    sort_words(step + 2, count - 2);
    step[count++] = UINT64_MAX;
    own->step.count = count;
}

static int compare_steps(const words *a, const words *b)
{
    for (size_t i = 0; i < a->count && i < b->count; i++)
        if (a->at[i] != b->at[i])
            return a->at[i] < b->at[i] ? -1 : 1;
    return 0;
}

static lode_status try_step(dfscode *own, const uint32_t *position, uint64_t forward,
                            uint32_t vertex, uint32_t found)
{
    uint32_t twin = own->twin_before.at[vertex];
    if (position[vertex] != LODE_NONE || (twin != LODE_NONE && position[twin] == LODE_NONE))
        return LODE_OK;
    write_step(own, position, forward, vertex);
    int order = own->advanced.count ? compare_steps(&own->step, &own->least_step) : -1;
    if (order > 0)
        return LODE_OK;
    if (order < 0) {
        words spare = own->least_step;
        own->least_step = own->step;
        own->step = spare;
        own->advanced.count = 0;
    }
    size_t count = own->pattern->vertex_count;
    LODE_TRY(LODE_RESERVE(own->advanced, own->advanced.count + count));
    uint32_t *row = memcpy(own->advanced.at + own->advanced.count, position, count * sizeof *row);
    row[vertex] = found;
    own->advanced.count += count;
    return LODE_OK;
}

static lode_status advance(dfscode *own, const uint32_t *position, uint32_t found)
{
    uint32_t from = growing_vertex(own, position);
    if (from == LODE_NONE) {
        for (uint32_t v = 0; v < own->pattern->vertex_count; v++)
            LODE_TRY(try_step(own, position, UINT64_MAX, v, found));
        return LODE_OK;
    }
    for (uint32_t a = own->arc_start.at[from]; a < own->arc_start.at[from + 1]; a++) {
        uint64_t arc = own->arcs.at[a];
        LODE_TRY(
            try_step(own, position, word(~position[from], (uint32_t)arc), upper_of(arc), found));
    }
    return LODE_OK;
}

/* Two traversals are symmetric if the pattern is the same with either one's positions as labels. */
static lode_status is_new(dfscode *own, const uint32_t *position, bool *answer)
{
    lode_pattern marked = *own->pattern;
    uint32_t count = marked.vertex_count;
    uint32_t *place = own->marked.at + count;
    for (uint32_t v = 0; v < count; v++)
        own->marked.at[v] = position[v] == LODE_NONE ? count + marked.labels[v] : position[v];
    marked.labels = own->marked.at;
    own->key.count = 0;
    LODE_TRY(lode_normal_order(own->labeller, &marked, place));
    LODE_TRY(lode_pattern_pack(&marked, place, &own->key));
    uint32_t before = own->seen.count;
    uint32_t id = 0;
    LODE_TRY(lode_table_add(&own->seen, own->key.at, own->key.count, &id));
    *answer = id == before;
    return LODE_OK;
}

static lode_status drop_symmetric(dfscode *own)
{
    size_t count = own->pattern->vertex_count;
    uint32_t *rows = own->traversals.at;
    size_t kept = 0;
    lode_table_clear(&own->seen);
    for (size_t row = 0; row < own->traversals.count; row += count) {
        bool keep = false;
        LODE_TRY(lode_stopping(own->run) ? LODE_STOPPED : is_new(own, rows + row, &keep));
        memmove(rows + kept, rows + row, count * sizeof *rows);
        kept += keep ? count : 0;
    }
    own->traversals.count = kept;
    return LODE_OK;
}

static lode_status prepare(dfscode *own, const lode_pattern *pattern)
{
    size_t count = pattern->vertex_count;
    own->pattern = pattern;
    LODE_TRY(list_arcs(own));
    LODE_TRY(LODE_RESERVE(own->twin_before, count));
    LODE_TRY(LODE_RESERVE(own->marked, 2 * count));
    LODE_TRY(LODE_RESERVE(own->step, pattern->edge_count + 3));
    LODE_TRY(LODE_RESERVE(own->least_step, pattern->edge_count + 3));
    LODE_TRY(LODE_RESERVE(own->traversals, count));
    find_twins(own);
    memset(own->traversals.at, 0xff, count * sizeof *own->traversals.at);
    own->traversals.count = count;
    return LODE_OK;
}

static lode_status order(void *local, const lode_pattern *pattern, uint32_t *place)
{
    dfscode *own = local;
    size_t count = pattern->vertex_count;
    if (!count)
        return LODE_OK;
    LODE_TRY(prepare(own, pattern));
    for (uint32_t found = 0; found < count; found++) {
        if (own->traversals.count > FEW_TRAVERSALS * count)
            LODE_TRY(drop_symmetric(own));
        own->advanced.count = 0;
        for (size_t row = 0; row < own->traversals.count; row += count)
            LODE_TRY(advance(own, own->traversals.at + row, found));
        lode_ids spare = own->traversals;
        own->traversals = own->advanced;
        own->advanced = spare;
    }
    memcpy(place, own->traversals.at, count * sizeof *place);
    return LODE_OK;
}

static lode_status open_shared(void *self, lode_run *run)
{
    *(const lode_run **)self = run;
    return LODE_OK;
}

static lode_status open_local(void *local, const void *self, lode_worker *worker)
{
    (void)worker;
    dfscode *own = local;
    own->run = *(const lode_run *const *)self;
    own->labeller = lode_labeller_new();
    return own->labeller ? LODE_OK : LODE_NO_MEMORY;
}

static void close_local(void *local)
{
    dfscode *own = local;
    free(own->arc_start.at);
    free(own->arcs.at);
    free(own->twin_before.at);
    free(own->traversals.at);
    free(own->advanced.at);
    free(own->step.at);
    free(own->least_step.at);
    lode_labeller_free(own->labeller);
    free(own->marked.at);
    free(own->key.at);
    lode_table_free(&own->seen);
}

const lode_canon dfscode_canon = {
    .base = {LODE_IS(lode_canon, LODE_CANON), .name = "dfscode",
             .help = "the minimum DFS code of gSpan", .self_size = sizeof(const lode_run *),
             .local_size = sizeof(dfscode), .open = open_shared, .open_local = open_local,
             .close_local = close_local},
    .order = order,
};
