/* One mapping for each distinct subgraph. The search drops those that differ by twins, and a set
 * of the subgraphs seen drops the rest. */
#include "matcher.h"

#include <stdlib.h>

typedef struct sieve {
    const lode_matcher *matcher;
    lode_match_visitor visit;
    void *context;
    lode_table seen;
    lode_ids parts;
} sieve;

static int ascending(const void *left, const void *right)
{
    uint32_t a = *(const uint32_t *)left;
    uint32_t b = *(const uint32_t *)right;
    return (a > b) - (a < b);
}

/* A subgraph is its arcs, each from its lower end; without edges it is its vertices. */
static lode_status sift(void *context, const uint32_t *vertices)
{
    sieve *s = context;
    const lode_data *data = s->matcher->data;
    const lode_draft *pattern = &s->matcher->pattern;
    size_t count = pattern->edges.count ? pattern->edges.count : pattern->labels.count;
    LODE_TRY(LODE_RESERVE(s->parts, count + 1));
    for (size_t i = 0; i < count && !pattern->edges.count; i++)
        s->parts.at[i] = vertices[i];
    for (size_t i = 0; i < pattern->edges.count; i++) {
        lode_edge edge = pattern->edges.at[i];
        uint32_t from = vertices[edge.from];
        uint32_t to = vertices[edge.to];
        s->parts.at[i] = from < to ? lode_arc_find(data, from, to, edge.label * 2)
                                   : lode_arc_find(data, to, from, edge.label * 2 + data->directed);
    }
    qsort(s->parts.at, count, sizeof *s->parts.at, ascending);
    uint32_t known = s->seen.count;
    uint32_t id = 0;
    LODE_TRY(lode_table_add(&s->seen, s->parts.at, count * sizeof *s->parts.at, &id));
    return id == known ? s->visit(s->context, vertices) : LODE_OK;
}

lode_status lode_match_occurrences(lode_matcher *matcher, uint32_t graph, lode_match_visitor visit,
                                   void *context)
{
    sieve s = {.matcher = matcher, .visit = visit, .context = context};
    lode_status status = matcher_search(matcher, graph, SKIP_PATTERN_TWINS, sift, &s);
    lode_table_free(&s.seen);
    free(s.parts.at);
    return status;
}
