/* The input: a database of graphs, one large graph, or transactions. Read-only once built. */
#ifndef LODE_DATA_H
#define LODE_DATA_H

#include <lode/base.h>

/* An edge as one of its ends sees it; each edge is stored at both. `kind` is twice the edge's
 * label, plus 1 at the head of a directed edge. */
typedef struct lode_arc {
    uint32_t to, kind;
} lode_arc;

static inline uint32_t lode_kind_label(uint32_t kind)
{
    return kind >> 1;
}

/* The same edge as its other end sees it. */
static inline uint32_t lode_kind_reverse(uint32_t kind, bool directed)
{
    return kind ^ (uint32_t)directed;
}

/* Vertices are numbered through the whole input, graph after graph. Labels are numbered in the
 * natural order of their text, so the numbers do not depend on the order of the file. Only the
 * library makes one of these, and it grows at the end. */
typedef struct lode_data {
    uint32_t graph_count, vertex_count, edge_count;
    uint32_t vertex_label_count, edge_label_count, class_count;
    uint32_t largest_graph; /* in vertices */
    bool directed;
    bool itemsets; /* a graph is a transaction and a vertex an item, sorted by label; no edges */
    bool simple;   /* no two vertices share more than one edge */

    const uint32_t *graph_start;  /* graph g has vertices graph_start[g] .. graph_start[g + 1] */
    const uint32_t *vertex_label; /* by vertex */
    const uint32_t *arc_start;    /* vertex v has arcs arc_start[v] .. arc_start[v + 1] */
    const lode_arc *arcs;         /* at each vertex sorted by `to`, then `kind` */
    const double *probability;    /* by arc, the same at both ends; NULL if edges are certain */
    const uint32_t *graph_class;  /* by graph, LODE_NONE for none; NULL if there are no classes */
    const uint32_t *label_frequency; /* by vertex label: how many vertices have it */

    /* UTF-8 without NUL. "" stands for no label. */
    const char *const *vertex_label_text;
    const char *const *edge_label_text;
    const char *const *class_text;
} lode_data;

/* Room for the text of an id that is stored as a number. */
typedef struct lode_id_text {
    char digits[24];
} lode_id_text;

/* The input's own ids. The text lives in `data` or in `room`. */
LODE_API const char *lode_graph_id(const lode_data *data, uint32_t graph, lode_id_text *room);
LODE_API const char *lode_vertex_id(const lode_data *data, uint32_t vertex, lode_id_text *room);

/* The text of a graph's class, or NULL. */
static inline const char *lode_graph_class(const lode_data *data, uint32_t graph)
{
    bool has_class = data->graph_class && data->graph_class[graph] != LODE_NONE;
    return has_class ? data->class_text[data->graph_class[graph]] : NULL;
}

LODE_API void lode_data_free(lode_data *data);

static inline uint32_t lode_vertex_degree(const lode_data *data, uint32_t vertex)
{
    return data->arc_start[vertex + 1] - data->arc_start[vertex];
}

/* True at one end of each edge: its tail, or without direction its lower vertex. */
static inline bool lode_arc_leads(const lode_data *data, uint32_t from, lode_arc arc)
{
    return data->directed ? !(arc.kind & 1) : from < arc.to;
}

/* The index of the first arc of `from` that leads to `to` or beyond. O(log degree). */
static inline uint32_t lode_arc_seek(const lode_data *data, uint32_t from, uint32_t to)
{
    uint32_t low = data->arc_start[from];
    uint32_t count = data->arc_start[from + 1] - low;
    while (count) {
        uint32_t half = count / 2;
        bool before = data->arcs[low + half].to < to;
        low = before ? low + half + 1 : low;
        count = before ? count - half - 1 : half;
    }
    return low;
}

/* The index of this arc, or LODE_NONE. O(log degree). */
static inline uint32_t lode_arc_find(const lode_data *data, uint32_t from, uint32_t to,
                                     uint32_t kind)
{
    uint32_t end = data->arc_start[from + 1];
    for (uint32_t a = lode_arc_seek(data, from, to); a < end && data->arcs[a].to == to; a++)
        if (data->arcs[a].kind == kind)
            return a;
    return LODE_NONE;
}

#endif
