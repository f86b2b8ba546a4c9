#include "layout.h"

#include <stdlib.h>

/* A vertex of the pattern, under its own number. */
typedef struct member {
    uint32_t neighbours; /* not yet peeled */
    uint32_t parent;     /* LODE_NONE unless peeled */
    uint32_t round;      /* in which it became a leaf */
    uint32_t links;      /* edges to vertices that have their place */
    uint32_t place;
} member;

static uint32_t far_end(const lode_edge *edge, uint32_t vertex)
{
    return edge->from == vertex ? edge->to : edge->to == vertex ? edge->from : LODE_NONE;
}

static void count_neighbours(const lode_pattern *pattern, member *members)
{
    for (uint32_t e = 0; e < pattern->edge_count; e++) {
        const lode_edge *edge = &pattern->edges[e];
        bool parallel = false;
        for (uint32_t other = 0; other < e; other++)
            parallel |= far_end(&pattern->edges[other], edge->from) == edge->to;
        members[edge->from].neighbours += !parallel;
        members[edge->to].neighbours += !parallel;
    }
}

static void peel_leaf(const lode_pattern *pattern, member *members, uint32_t leaf)
{
    for (uint32_t e = 0; e < pattern->edge_count; e++) {
        uint32_t far = far_end(&pattern->edges[e], leaf);
        if (far != LODE_NONE && members[far].parent == LODE_NONE) {
            members[leaf].parent = far;
            members[leaf].neighbours = 0;
            members[far].neighbours--;
            members[far].round = members[leaf].round + 1;
            return;
        }
    }
}

/* Takes off leaves in rounds, so that a tree keeps its centre. Gives the size of the core. */
static uint32_t peel(const lode_pattern *pattern, member *members)
{
    uint32_t left = pattern->vertex_count;
    count_neighbours(pattern, members);
    for (uint32_t round = 0; round < pattern->vertex_count; round++)
        for (uint32_t v = 0; v < pattern->vertex_count; v++)
            if (members[v].neighbours == 1 && members[v].round <= round) {
                peel_leaf(pattern, members, v);
                left--;
            }
    return left;
}

/* The core before the rest, then the vertex with most edges to those placed, then with most
 * neighbours in the core, then the rarest. */
static uint32_t choose_next(const lode_pattern *pattern, const member *members, const folded *input)
{
    uint32_t best = 0;
    uint64_t best_merit = 0;
    for (uint32_t v = 0; v < pattern->vertex_count; v++) {
        uint64_t merit = (uint64_t)(members[v].parent == LODE_NONE) << 63 |
                         (uint64_t)members[v].links << 47 | (uint64_t)members[v].neighbours << 32 |
                         (LODE_NONE - input->data->label_frequency[pattern->labels[v]]);
        if (members[v].place == LODE_NONE && merit > best_merit) {
            best = v;
            best_merit = merit;
        }
    }
    return best;
}

static int compare_arcs(const void *left, const void *right)
{
    const lode_arc *a = left, *b = right;
    if (a->to != b->to)
        return a->to < b->to ? -1 : 1;
    return (a->kind > b->kind) - (a->kind < b->kind);
}

static void list_arcs(layout *self, const lode_pattern *pattern, const member *members)
{
    uint32_t total = 0;
    for (uint32_t v = 0; v < self->count; v++) {
        uint32_t first = total, parent = members[v].parent;
        for (uint32_t e = 0; e < pattern->edge_count; e++) {
            const lode_edge *edge = &pattern->edges[e];
            if (far_end(edge, v) != LODE_NONE)
                self->arcs[total++] =
                    (lode_arc){members[far_end(edge, v)].place,
                               2 * edge->label + (pattern->directed && edge->to == v)};
        }
        qsort(self->arcs + first, total - first, sizeof *self->arcs, compare_arcs);
        self->vertices[members[v].place] = (layout_vertex){
            pattern->labels[v], parent == LODE_NONE ? parent : members[parent].place, first,
            total - first, false};
    }
}

lode_status layout_make(layout *self, const lode_pattern *pattern, const folded *input, bool whole)
{
    self->count = pattern->vertex_count;
    self->arc_count = 2 * pattern->edge_count;
    self->vertices = calloc((size_t)self->count + 1, sizeof *self->vertices);
    self->arcs = calloc((size_t)self->arc_count + 1, sizeof *self->arcs);
    member *members = calloc((size_t)self->count + 1, sizeof *members);
    if (!self->vertices || !self->arcs || !members) {
        free(members);
        return LODE_NO_MEMORY;
    }
    for (uint32_t v = 0; v < self->count; v++)
        members[v].parent = members[v].place = LODE_NONE;
    self->core = whole ? self->count : peel(pattern, members);
    for (uint32_t place = 0; place < self->count; place++) {
        uint32_t next = choose_next(pattern, members, input);
        members[next].place = place;
        for (uint32_t e = 0; e < pattern->edge_count; e++)
            if (far_end(&pattern->edges[e], next) != LODE_NONE)
                members[far_end(&pattern->edges[e], next)].links++;
    }
    list_arcs(self, pattern, members);
    for (uint32_t v = 1; !whole && v < self->core; v++) {
        self->vertices[v].summed = true;
        for (uint32_t later = v + 1; later < self->core; later++)
            self->vertices[v].summed &= !layout_bundle(self, v, later).count;
    }
    free(members);
    return LODE_OK;
}

void layout_free(layout *self)
{
    free(self->vertices);
    free(self->arcs);
}

bool layout_separates(const layout *self, uint32_t earlier, uint32_t later)
{
    const layout_vertex *one = &self->vertices[earlier], *other = &self->vertices[later];
    if (one->label != other->label || layout_bundle(self, earlier, later).count)
        return true;
    if (other->parent == LODE_NONE)
        return !one->summed && !other->summed;
    return one->parent == other->parent || earlier == self->vertices[other->parent].parent;
}

bundle layout_bundle(const layout *self, uint32_t from, uint32_t to)
{
    const lode_arc *arc = self->arcs + self->vertices[from].first_arc;
    for (const lode_arc *end = arc + self->vertices[from].arcs; arc < end; arc++)
        if (arc->to == to)
            return bundle_at(arc, end);
    return (bundle){NULL, 0};
}
