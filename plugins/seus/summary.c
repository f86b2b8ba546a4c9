/* The first phase: summarising. */
#include "summary.h"

#include <stdlib.h>

typedef LODE_ARRAY(uint64_t) far_ends;

static int compare_ends(const void *left, const void *right)
{
    uint64_t a = *(const uint64_t *)left, b = *(const uint64_t *)right;
    return (a > b) - (a < b);
}

static void sort_ends(uint64_t *ends, size_t count)
{
    enum { FEW = 32 };
    if (count > FEW) {
        qsort(ends, count, sizeof *ends, compare_ends);
        return;
    }
    for (size_t i = 1; i < count; i++) {
        uint64_t end = ends[i];
        size_t at = i;
        for (; at && ends[at - 1] > end; at--)
            ends[at] = ends[at - 1];
        ends[at] = end;
    }
}

static lode_status make_star(const lode_data *data, uint32_t vertex, far_ends *ends, lode_ids *star)
{
    uint32_t degree = lode_vertex_degree(data, vertex);
    const lode_arc *arcs = data->arcs + data->arc_start[vertex];
    LODE_TRY(LODE_RESERVE(*ends, (size_t)degree + 1));
    for (uint32_t a = 0; a < degree; a++)
        ends->at[a] = (uint64_t)arcs[a].kind << 32 | data->vertex_label[arcs[a].to];
    sort_ends(ends->at, degree);
    star->count = 0;
    LODE_TRY(LODE_PUSH(*star, data->vertex_label[vertex]));
    for (uint32_t a = 0, next = 0; a < degree; a = next) {
        while (next < degree && ends->at[next] == ends->at[a])
            next++;
        LODE_TRY(LODE_RESERVE(*star, star->count + 3));
        star->at[star->count++] = (uint32_t)(ends->at[a] >> 32);
        star->at[star->count++] = (uint32_t)ends->at[a];
        star->at[star->count++] = next - a;
    }
    return LODE_OK;
}

lode_status summary_add_star(summary *self, const uint32_t *words, size_t count, uint32_t vertices)
{
    uint32_t star = 0;
    LODE_TRY(lode_table_add(&self->stars, words, count * sizeof *words, &star));
    if (star == self->star_vertices.count)
        LODE_TRY(LODE_PUSH(self->star_vertices, 0));
    self->star_vertices.at[star] += vertices;
    return LODE_OK;
}

lode_status summary_build(summary *self, const lode_data *data)
{
    far_ends ends = {0};
    lode_ids star = {0};
    lode_status status = LODE_OK;
    self->directed = data->directed;
    self->simple = data->simple;
    for (uint32_t v = 0; v < data->vertex_count && status == LODE_OK; v++) {
        status = make_star(data, v, &ends, &star);
        if (status == LODE_OK)
            status = summary_add_star(self, star.at, star.count, 1);
    }
    free(ends.at);
    free(star.at);
    return status == LODE_OK ? summary_index(self, data->vertex_label_count) : status;
}

static int compare_types(const void *left, const void *right)
{
    const arc_type *a = left, *b = right;
    if (a->from != b->from)
        return a->from < b->from ? -1 : 1;
    if (a->kind != b->kind)
        return a->kind < b->kind ? -1 : 1;
    return (a->to > b->to) - (a->to < b->to);
}

const arc_type *summary_type(const summary *self, uint32_t from, uint32_t kind, uint32_t to)
{
    const arc_type wanted = {.from = from, .kind = kind, .to = to};
    uint32_t first = self->type_start[from], count = self->type_start[from + 1] - first;
    return count ? bsearch(&wanted, self->types.at + first, count, sizeof wanted, compare_types)
                 : NULL;
}

static size_t star_size(const summary *self, uint32_t star)
{
    return lode_table_key_size(&self->stars, star) / sizeof(uint32_t);
}

/* The level-0 counters. */
static lode_status count_types(summary *self, lode_table *seen)
{
    for (uint32_t s = 0; s < self->stars.count; s++) {
        const char *star = lode_table_key(&self->stars, s);
        self->label_vertices[star_word(star, 0)] += self->star_vertices.at[s];
        for (size_t w = 1; w < star_size(self, s); w += 3) {
            uint32_t key[3] = {star_word(star, 0), star_word(star, w), star_word(star, w + 1)};
            uint32_t arcs = star_word(star, w + 2), id = 0;
            LODE_TRY(lode_table_add(seen, key, sizeof key, &id));
            if (id == self->types.count)
                LODE_TRY(LODE_PUSH(self->types,
                                   (arc_type){.from = key[0], .kind = key[1], .to = key[2]}));
            arc_type *type = &self->types.at[id];
            type->arcs += arcs * self->star_vertices.at[s];
            type->most = arcs > type->most ? arcs : type->most;
            type->stars++;
        }
    }
    return LODE_OK;
}

static lode_status list_holders(summary *self)
{
    uint32_t total = 0;
    for (size_t t = 0; t < self->types.count; t++) {
        self->types.at[t].first = total;
        total += self->types.at[t].stars;
        self->types.at[t].stars = 0;
    }
    self->holders = malloc(((size_t)total + 1) * sizeof *self->holders);
    if (!self->holders)
        return LODE_NO_MEMORY;
    for (uint32_t s = 0; s < self->stars.count; s++) {
        const char *star = lode_table_key(&self->stars, s);
        arc_type *type = self->types.at + self->type_start[star_word(star, 0)];
        for (size_t w = 1; w < star_size(self, s); w += 3) {
            while (type->kind != star_word(star, w) || type->to != star_word(star, w + 1))
                type++;
            self->holders[type->first + type->stars++] = (holder){s, star_word(star, w + 2)};
        }
    }
    return LODE_OK;
}

lode_status summary_index(summary *self, uint32_t label_count)
{
    self->label_count = label_count;
    self->label_vertices = calloc((size_t)label_count + 1, sizeof *self->label_vertices);
    self->type_start = calloc((size_t)label_count + 1, sizeof *self->type_start);
    if (!self->label_vertices || !self->type_start)
        return LODE_NO_MEMORY;
    LODE_TRY(LODE_RESERVE(self->types, 1));
    lode_table seen = {0};
    lode_status status = count_types(self, &seen);
    lode_table_free(&seen);
    LODE_TRY(status);
    qsort(self->types.at, self->types.count, sizeof *self->types.at, compare_types);
    for (size_t t = 0; t < self->types.count; t++)
        self->type_start[self->types.at[t].from + 1]++;
    for (uint32_t label = 0; label < label_count; label++)
        self->type_start[label + 1] += self->type_start[label];
    return list_holders(self);
}

void summary_free(summary *self)
{
    lode_table_free(&self->stars);
    free(self->star_vertices.at);
    free(self->label_vertices);
    free(self->type_start);
    free(self->types.at);
    free(self->holders);
}
