/* Patterns: small labelled graphs, and the byte strings that name them. */
#ifndef LODE_PATTERN_H
#define LODE_PATTERN_H

#include <lode/base.h>

typedef struct lode_edge {
    uint32_t from, to, label;
} lode_edge;

/* A view; it owns nothing. Labels are numbers from the run's lode_data. There are no loops and no
 * exact repeats, but two vertices may share several edges. An itemset has vertices only. */
typedef struct lode_pattern {
    uint32_t vertex_count, edge_count;
    const uint32_t *labels;
    const lode_edge *edges;
    bool directed;
} lode_pattern;

/* A pattern that owns its arrays. Zero it to start. */
typedef struct lode_draft {
    lode_ids labels;
    LODE_ARRAY(lode_edge) edges;
    bool directed;
} lode_draft;

/* Valid until the draft changes. */
static inline lode_pattern lode_draft_view(const lode_draft *draft)
{
    return (lode_pattern){(uint32_t)draft->labels.count, (uint32_t)draft->edges.count,
                          draft->labels.at, draft->edges.at, draft->directed};
}

/* Makes `draft` a copy of `pattern`, which must not be a view of it. */
LODE_API lode_status lode_draft_copy(lode_draft *draft, const lode_pattern *pattern);
LODE_API void lode_draft_free(lode_draft *draft);

/* Copies `pattern` without one edge, and without an end that this leaves bare. Sets `connected`
 * to whether the rest holds together. Taking the only edge leaves the empty pattern. */
LODE_API lode_status lode_draft_without_edge(lode_draft *draft, const lode_pattern *pattern,
                                             uint32_t edge, bool *connected);

/* The same, without one vertex and its edges. */
LODE_API lode_status lode_draft_without_vertex(lode_draft *draft, const lode_pattern *pattern,
                                               uint32_t vertex, bool *connected);

typedef lode_status (*lode_pattern_visitor)(void *context, const lode_pattern *pattern);

/* Visits each pattern that has one more edge, its last. As a lode_arc of `from`, the edge has this
 * `kind`, and leads to a vertex with this label: a later one, or below `max_vertices` a new one.
 * With `simple`, no two vertices get a second edge. The draft moves but keeps its contents. */
LODE_API lode_status lode_draft_extend(lode_draft *draft, uint32_t from, uint32_t kind,
                                       uint32_t label, bool simple, uint32_t max_vertices,
                                       lode_pattern_visitor visit, void *context);

/* Appends the pattern's key: its vertices renumbered so that old vertex v becomes place[v], and
 * its edges sorted. With `place` NULL both keep their order. Under a canonical `place`, two keys
 * are equal exactly when the patterns are isomorphic. Keys mean nothing outside their run. */
LODE_API lode_status lode_pattern_pack(const lode_pattern *pattern, const uint32_t *place,
                                       lode_buffer *key);

/* Replaces `draft` with the pattern in a key. */
LODE_API lode_status lode_pattern_unpack(const void *key, lode_draft *draft);

/* Scratch memory for lode_normal_order(), for one thread. */
typedef struct lode_labeller lode_labeller;

LODE_API lode_labeller *lode_labeller_new(void);
LODE_API void lode_labeller_free(lode_labeller *labeller);

/* Fills place[0 .. vertex_count) with the normal numbering. It is canonical, and it is the same
 * whichever canon the run uses, so it orders ties and numbers the vertices of results. */
LODE_API lode_status lode_normal_order(lode_labeller *labeller, const lode_pattern *pattern,
                                       uint32_t *place);

/* If what lode_draft_without_edge() leaves is connected, appends its key under the normal
 * numbering. Its vertex v is then vertex within->at[v] of the pattern. */
LODE_API lode_status lode_normal_part(lode_labeller *labeller, const lode_pattern *pattern,
                                      uint32_t edge, lode_buffer *key, lode_ids *within,
                                      bool *connected);

#endif
