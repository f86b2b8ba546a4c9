/* A key is a row of numbers, seven bits to a byte: the vertex count, twice the edge count plus 1
 * if directed, the labels, and (from, to, label) for each edge. */
#include <lode/pattern.h>

#include <stdlib.h>

enum { LONGEST_NUMBER = 5, FEW_EDGES = 48, FEW_VERTICES = 128 };

static inline unsigned char *put(unsigned char *at, uint32_t number)
{
    for (; __builtin_expect(number >= 128, 0); number >>= 7)
        *at++ = (unsigned char)(number | 128);
    *at++ = (unsigned char)number;
    return at;
}

static inline uint32_t get(const unsigned char **at)
{
    uint32_t number = 0;
    for (unsigned shift = 0;; shift += 7) {
        unsigned char byte = *(*at)++;
        number |= (uint32_t)(byte & 127) << shift;
        if (byte < 128)
            return number;
    }
}

static inline unsigned char *put_edge(unsigned char *at, lode_edge edge)
{
    return put(put(put(at, edge.from), edge.to), edge.label);
}

static inline lode_edge renumber(lode_edge edge, const uint32_t *place, bool directed)
{
    uint32_t from = place[edge.from];
    uint32_t to = place[edge.to];
    uint32_t swap = (from ^ to) & -(uint32_t)(!directed & (from > to));
    return (lode_edge){from ^ swap, to ^ swap, edge.label};
}

static int compare_edges(const void *left, const void *right)
{
    const lode_edge *a = left;
    const lode_edge *b = right;
    if (a->from != b->from)
        return a->from < b->from ? -1 : 1;
    if (a->to != b->to)
        return a->to < b->to ? -1 : 1;
    return (a->label > b->label) - (a->label < b->label);
}

/* The usual case, with no branch that depends on the pattern: each edge becomes one number, whose
 * position is the count of smaller ones. Gives NULL if the edges do not fit. */
static unsigned char *put_few_edges(unsigned char *at, const lode_pattern *pattern,
                                    const uint32_t *place)
{
    uint32_t count = pattern->edge_count;
    if (count > FEW_EDGES || pattern->vertex_count > FEW_VERTICES)
        return NULL;
    typedef int32_t four __attribute__((vector_size(16), may_alias));
    _Alignas(four) int32_t codes[FEW_EDGES + 4];
    uint32_t labels = 0;
    for (uint32_t e = 0; e < count; e++) {
        lode_edge edge = renumber(pattern->edges[e], place, pattern->directed);
        codes[e] = (int32_t)(edge.from << 16 | edge.to << 8 | (edge.label & 255));
        labels |= edge.label;
    }
    if (labels >= 128)
        return NULL;
    for (uint32_t e = count; e < count + 4; e++)
        codes[e] = INT32_MAX;
    for (uint32_t e = 0; e < count; e += 4) {
        four mine = *(const four *)(codes + e);
        four rank = {0};
        for (uint32_t other = 0; other < count; other++)
            rank -= mine > codes[other];
        /* The padding all ranks `count`, just past the end, where there is room. */
        for (int lane = 0; lane < 4; lane++) {
            unsigned char *out = at + 3 * (size_t)rank[lane];
            out[0] = (unsigned char)(mine[lane] >> 16);
            out[1] = (unsigned char)(mine[lane] >> 8);
            out[2] = (unsigned char)mine[lane];
        }
    }
    return at + 3 * (size_t)count;
}

lode_status lode_pattern_pack(const lode_pattern *pattern, const uint32_t *place, lode_buffer *key)
{
    uint32_t n = pattern->vertex_count;
    uint32_t m = pattern->edge_count;
    size_t longest = LONGEST_NUMBER * (3 + n + 3 * (size_t)m);
    size_t scratch_size = n * sizeof(uint32_t) + (m + 1) * sizeof(lode_edge);
    unsigned char *start = (unsigned char *)lode_buffer_room(key, longest + scratch_size);
    if (!start)
        return LODE_NO_MEMORY;
    unsigned char *at = put(put(start, n), m * 2 + pattern->directed);
    const uint32_t *labels = pattern->labels;
    const lode_edge *edges = pattern->edges;
    uint32_t *scratch = (uint32_t *)key->at + (key->count + longest) / sizeof *scratch + 1;
    if (place) {
        for (uint32_t v = 0; v < n; v++)
            scratch[place[v]] = labels[v];
        labels = scratch;
    }
    for (uint32_t v = 0; v < n; v++)
        at = put(at, labels[v]);

    unsigned char *end = place ? put_few_edges(at, pattern, place) : NULL;
    if (!end) {
        if (place) {
            lode_edge *sorted = (lode_edge *)scratch;
            for (uint32_t e = 0; e < m; e++)
                sorted[e] = renumber(edges[e], place, pattern->directed);
            qsort(sorted, m, sizeof *sorted, compare_edges);
            edges = sorted;
        }
        end = at;
        for (uint32_t e = 0; e < m; e++)
            end = put_edge(end, edges[e]);
    }
    key->count += (size_t)(end - start);
    return LODE_OK;
}

lode_status lode_pattern_unpack(const void *key, lode_draft *draft)
{
    const unsigned char *at = key;
    uint32_t n = get(&at);
    uint32_t m = get(&at);
    draft->directed = m & 1;
    m /= 2;
    LODE_TRY(LODE_RESERVE(draft->labels, n + 1));
    LODE_TRY(LODE_RESERVE(draft->edges, m + 1));
    for (uint32_t v = 0; v < n; v++)
        draft->labels.at[v] = get(&at);
    for (uint32_t e = 0; e < m; e++) {
        lode_edge *edge = &draft->edges.at[e];
        edge->from = get(&at);
        edge->to = get(&at);
        edge->label = get(&at);
    }
    draft->labels.count = n;
    draft->edges.count = m;
    return LODE_OK;
}
