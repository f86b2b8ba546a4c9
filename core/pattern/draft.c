#include <lode/pattern.h>

#include <stdlib.h>

lode_status lode_draft_copy(lode_draft *draft, const lode_pattern *pattern)
{
    LODE_TRY(LODE_RESERVE(draft->labels, pattern->vertex_count + 1));
    LODE_TRY(LODE_RESERVE(draft->edges, pattern->edge_count + 1));
    for (uint32_t v = 0; v < pattern->vertex_count; v++)
        draft->labels.at[v] = pattern->labels[v];
    for (uint32_t e = 0; e < pattern->edge_count; e++)
        draft->edges.at[e] = pattern->edges[e];
    draft->labels.count = pattern->vertex_count;
    draft->edges.count = pattern->edge_count;
    draft->directed = pattern->directed;
    return LODE_OK;
}

void lode_draft_free(lode_draft *draft)
{
    free(draft->labels.at);
    free(draft->edges.at);
    *draft = (lode_draft){0};
}

static uint32_t find_root(uint32_t *parent, uint32_t v)
{
    while (parent[v] != v)
        v = parent[v] = parent[parent[v]];
    return v;
}

/* Union-find, in the spare room after the labels. */
static lode_status check_connected(lode_draft *draft, bool *connected)
{
    size_t pieces = draft->labels.count;
    LODE_TRY(LODE_RESERVE(draft->labels, 2 * pieces));
    uint32_t *parent = draft->labels.at + pieces;
    for (uint32_t v = 0; v < pieces; v++)
        parent[v] = v;
    for (size_t e = 0; e < draft->edges.count; e++) {
        uint32_t a = find_root(parent, draft->edges.at[e].from);
        uint32_t b = find_root(parent, draft->edges.at[e].to);
        pieces -= a != b;
        parent[a] = b;
    }
    *connected = pieces <= 1;
    return LODE_OK;
}

static void remove_vertex(lode_draft *draft, uint32_t vertex)
{
    draft->labels.count--;
    memmove(draft->labels.at + vertex, draft->labels.at + vertex + 1,
            (draft->labels.count - vertex) * sizeof *draft->labels.at);
    size_t kept = 0;
    for (size_t e = 0; e < draft->edges.count; e++) {
        lode_edge edge = draft->edges.at[e];
        if (edge.from == vertex || edge.to == vertex)
            continue;
        edge.from -= edge.from > vertex;
        edge.to -= edge.to > vertex;
        draft->edges.at[kept++] = edge;
    }
    draft->edges.count = kept;
}

static void remove_if_bare(lode_draft *draft, uint32_t vertex)
{
    for (size_t e = 0; e < draft->edges.count; e++)
        if (draft->edges.at[e].from == vertex || draft->edges.at[e].to == vertex)
            return;
    remove_vertex(draft, vertex);
}

lode_status lode_draft_without_edge(lode_draft *draft, const lode_pattern *pattern, uint32_t edge,
                                    bool *connected)
{
    LODE_TRY(lode_draft_copy(draft, pattern));
    lode_edge gone = pattern->edges[edge];
    draft->edges.count--;
    memmove(draft->edges.at + edge, draft->edges.at + edge + 1,
            (draft->edges.count - edge) * sizeof gone);
    remove_if_bare(draft, gone.from > gone.to ? gone.from : gone.to);
    remove_if_bare(draft, gone.from > gone.to ? gone.to : gone.from);
    return check_connected(draft, connected);
}

lode_status lode_draft_without_vertex(lode_draft *draft, const lode_pattern *pattern,
                                      uint32_t vertex, bool *connected)
{
    LODE_TRY(lode_draft_copy(draft, pattern));
    remove_vertex(draft, vertex);
    return check_connected(draft, connected);
}
