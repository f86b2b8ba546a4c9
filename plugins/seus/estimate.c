/* Upper bounds on minimum-image support, from the summary alone.
 *
 * Each image of a pattern vertex has that vertex's label and its own arcs for the vertex's edges.
 * So there are no more images than arcs of any one of those types (level 0), nor than vertices
 * whose star contains them all (level 1). */
#include "summary.h"

#include <stdlib.h>

/* The estimator's `star` is pairs of a type's index and the arcs needed, ascending by type. */
static lode_status require(estimator *self, uint32_t type)
{
    lode_ids *star = &self->star;
    size_t at = 0;
    while (at < star->count && star->at[at] < type)
        at += 2;
    if (at == star->count || star->at[at] != type) {
        LODE_TRY(LODE_RESERVE(*star, star->count + 2));
        memmove(star->at + at + 2, star->at + at, (star->count - at) * sizeof *star->at);
        star->count += 2;
        star->at[at] = type;
        star->at[at + 1] = 0;
    }
    star->at[at + 1]++;
    return LODE_OK;
}

static int compare_holders(const void *left, const void *right)
{
    uint32_t a = ((const holder *)left)->star, b = ((const holder *)right)->star;
    return (a > b) - (a < b);
}

static bool contains(const summary *all, const holder *star, const lode_ids *needs)
{
    for (size_t i = 0; i < needs->count; i += 2) {
        const arc_type *type = &all->types.at[needs->at[i]];
        const holder *found =
            bsearch(star, all->holders + type->first, type->stars, sizeof *star, compare_holders);
        if (!found || found->arcs < needs->at[i + 1])
            return false;
    }
    return true;
}

static uint32_t count_containing(const summary *all, const lode_ids *needs)
{
    const arc_type *rarest = &all->types.at[needs->at[0]];
    for (size_t i = 0; i < needs->count; i += 2) {
        const arc_type *type = &all->types.at[needs->at[i]];
        if (type->most < needs->at[i + 1])
            return 0;
        rarest = type->stars < rarest->stars ? type : rarest;
    }
    uint32_t vertices = 0;
    for (uint32_t h = rarest->first; h < rarest->first + rarest->stars; h++)
        if (contains(all, &all->holders[h], needs))
            vertices += all->star_vertices.at[all->holders[h].star];
    return vertices;
}

static void lower(uint32_t *bound, uint32_t count)
{
    if (count < *bound)
        *bound = count;
}

static lode_status bound_by_star(estimator *self, uint32_t *bound)
{
    if (lode_table_memory(&self->known) > self->budget) {
        lode_table_free(&self->known);
        self->known = (lode_table){0};
        self->known_vertices.count = 0;
    }
    uint32_t id = 0;
    LODE_TRY(LODE_RESERVE(self->known_vertices, self->known_vertices.count + 1));
    LODE_TRY(lode_table_add(&self->known, self->star.at, self->star.count * sizeof id, &id));
    if (id == self->known_vertices.count)
        LODE_TRY(LODE_PUSH(self->known_vertices, count_containing(self->summary, &self->star)));
    lower(bound, self->known_vertices.at[id]);
    return LODE_OK;
}

static lode_status bound_at_vertex(estimator *self, const lode_pattern *pattern, uint32_t vertex,
                                   uint32_t *bound)
{
    const summary *all = self->summary;
    lower(bound, all->label_vertices[pattern->labels[vertex]]);
    self->star.count = 0;
    for (uint32_t e = 0; e < pattern->edge_count; e++) {
        const lode_edge *edge = &pattern->edges[e];
        if (edge->from != vertex && edge->to != vertex)
            continue;
        bool incoming = all->directed && edge->to == vertex;
        uint32_t far = pattern->labels[edge->from == vertex ? edge->to : edge->from];
        const arc_type *type =
            summary_type(all, pattern->labels[vertex], 2 * edge->label + incoming, far);
        lower(bound, type ? type->arcs : 0);
        if (type && (self->level == LEVEL_1 || (self->level == LEVEL_1_OUT && !incoming)))
            LODE_TRY(require(self, (uint32_t)(type - all->types.at)));
    }
    return self->star.count && *bound ? bound_by_star(self, bound) : LODE_OK;
}

lode_status estimate_support(estimator *self, const lode_pattern *pattern, uint32_t *bound)
{
    *bound = LODE_NONE;
    for (uint32_t v = 0; v < pattern->vertex_count && *bound; v++)
        LODE_TRY(bound_at_vertex(self, pattern, v, bound));
    return LODE_OK;
}

void estimator_free(estimator *self)
{
    free(self->star.at);
    lode_table_free(&self->known);
    free(self->known_vertices.at);
}
