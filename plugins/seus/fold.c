#include "fold.h"

#include <stdlib.h>

typedef struct folder {
    const lode_data *data;
    const summary *summary;
    bool *type_kept, *label_kept;
    uint32_t *place; /* by vertex: 1 + its place in its component's `members`, or 0 */
    lode_ids members;
    /* A component in words. For each member: its label, then place and kind of each arc to a later
     * member, then LODE_NONE. Equal words imply equal components, which is all that we need. */
    lode_ids words;
    lode_table components;
    lode_ids copies;
    size_t words_left; /* before folding stops paying */
} folder;

static lode_status choose_types(folder *self, estimator *bounds, double threshold)
{
    for (size_t t = 0; t < self->summary->types.count; t++) {
        const arc_type *type = &self->summary->types.at[t];
        const uint32_t labels[] = {type->from, type->to}, incoming = type->kind & 1;
        const lode_edge edge = {incoming, !incoming, lode_kind_label(type->kind)};
        uint32_t bound = 0;
        LODE_TRY(estimate_support(
            bounds, &(lode_pattern){2, 1, labels, &edge, self->data->directed}, &bound));
        self->type_kept[t] = bound >= threshold;
        self->label_kept[type->from] |= self->type_kept[t];
    }
    return LODE_OK;
}

static bool is_kept(const folder *self, uint32_t label, lode_arc arc)
{
    uint32_t far = self->data->vertex_label[arc.to];
    if (!self->label_kept[far])
        return false;
    const arc_type *type = summary_type(self->summary, label, arc.kind, far);
    return type && self->type_kept[type - self->summary->types.at];
}

static lode_status describe_member(folder *self, uint32_t vertex)
{
    const lode_data *data = self->data;
    LODE_TRY(LODE_PUSH(self->words, data->vertex_label[vertex]));
    for (uint32_t a = data->arc_start[vertex]; a < data->arc_start[vertex + 1]; a++) {
        lode_arc arc = data->arcs[a];
        bool earlier = self->place[arc.to] && self->place[arc.to] < self->place[vertex];
        if (earlier || !is_kept(self, data->vertex_label[vertex], arc))
            continue;
        if (!self->place[arc.to]) {
            LODE_TRY(LODE_PUSH(self->members, arc.to));
            self->place[arc.to] = (uint32_t)self->members.count;
        }
        LODE_TRY(LODE_PUSH(self->words, self->place[arc.to] - 1));
        LODE_TRY(LODE_PUSH(self->words, arc.kind));
    }
    return LODE_PUSH(self->words, LODE_NONE);
}

/* Gives LODE_DONE once too much is left for folding to pay. */
static lode_status add_component(folder *self, uint32_t start)
{
    self->members.count = self->words.count = 0;
    LODE_TRY(LODE_PUSH(self->members, start));
    self->place[start] = 1;
    for (size_t m = 0; m < self->members.count; m++) {
        LODE_TRY(describe_member(self, self->members.at[m]));
        if (self->words.count > self->words_left)
            return LODE_DONE;
    }
    uint32_t id = 0;
    LODE_TRY(lode_table_add(&self->components, self->words.at, self->words.count * sizeof id, &id));
    if (id == self->copies.count) {
        self->words_left -= self->words.count;
        LODE_TRY(LODE_PUSH(self->copies, 0));
    }
    self->copies.at[id]++;
    return LODE_OK;
}

lode_status use_every_label(lode_builder *builder, const label_texts *texts)
{
    lode_builder_set_directed(builder, texts->directed);
    for (uint32_t l = 0; l < texts->vertex_count; l++)
        LODE_TRY(lode_builder_vertex(builder, texts->vertices[l]));
    for (uint32_t l = 0, first = texts->vertex_count; l < texts->edge_count; l++, first += 2) {
        LODE_TRY(lode_builder_add_vertex(builder, 0, NULL));
        LODE_TRY(lode_builder_add_vertex(builder, 0, NULL));
        LODE_TRY(lode_builder_edge(builder, first, first + 1, texts->edges[l]));
    }
    return LODE_OK;
}

/* The vertices that keep the labels stand for nothing. */
static lode_status keep_labels(lode_builder *builder, const lode_data *data, lode_ids *copies)
{
    label_texts texts = {data->vertex_label_text, data->edge_label_text, data->vertex_label_count,
                         data->edge_label_count, data->directed};
    while (copies->count < texts.vertex_count + 2 * (size_t)texts.edge_count)
        LODE_TRY(LODE_PUSH(*copies, 0));
    return use_every_label(builder, &texts);
}

static lode_status build_component(const folder *self, uint32_t id, lode_builder *builder,
                                   lode_ids *copies)
{
    const char *words = lode_table_key(&self->components, id);
    size_t count = lode_table_key_size(&self->components, id) / sizeof id;
    uint32_t first = (uint32_t)copies->count;
    for (size_t w = 0; w < count; w++) {
        uint32_t here = (uint32_t)copies->count;
        LODE_TRY(LODE_PUSH(*copies, self->copies.at[id]));
        LODE_TRY(lode_builder_add_vertex(builder, star_word(words, w++), NULL));
        for (; star_word(words, w) != LODE_NONE; w += 2) {
            uint32_t there = first + star_word(words, w), kind = star_word(words, w + 1);
            LODE_TRY(lode_builder_add_edge(builder, kind & 1 ? there : here,
                                           kind & 1 ? here : there, lode_kind_label(kind), 1));
        }
    }
    return LODE_OK;
}

static lode_status build(const folder *self, folded *result)
{
    lode_ids copies = {0};
    lode_builder *builder = lode_builder_new();
    lode_status status = builder ? keep_labels(builder, self->data, &copies) : LODE_NO_MEMORY;
    for (uint32_t id = 0; id < self->components.count && status == LODE_OK; id++)
        status = build_component(self, id, builder, &copies);
    if (status == LODE_OK)
        status = lode_builder_finish(builder, &result->owned);
    lode_builder_free(builder);
    result->copies = copies.at;
    return status;
}

static lode_status try_folding(folder *self, estimator *bounds, double threshold, folded *result)
{
    const lode_data *data = self->data;
    self->type_kept = calloc(self->summary->types.count + 1, sizeof *self->type_kept);
    self->label_kept = calloc((size_t)data->vertex_label_count + 1, sizeof *self->label_kept);
    self->place = calloc((size_t)data->vertex_count + 1, sizeof *self->place);
    if (!self->type_kept || !self->label_kept || !self->place)
        return LODE_NO_MEMORY;
    LODE_TRY(choose_types(self, bounds, threshold));
    for (uint32_t v = 0; v < data->vertex_count; v++)
        if (!self->place[v] && self->label_kept[data->vertex_label[v]])
            LODE_TRY(add_component(self, v));
    return self->components.count ? build(self, result) : LODE_DONE;
}

static lode_status index_labels(folded *self)
{
    const lode_data *data = self->data;
    self->label_start = calloc((size_t)data->vertex_label_count + 1, sizeof *self->label_start);
    self->by_label = malloc(((size_t)data->vertex_count + 1) * sizeof *self->by_label);
    self->rank = malloc(((size_t)data->vertex_count + 1) * sizeof *self->rank);
    if (!self->label_start || !self->by_label || !self->rank)
        return LODE_NO_MEMORY;
    for (uint32_t v = 0; v < data->vertex_count; v++)
        self->rank[v] = self->label_start[data->vertex_label[v] + 1]++;
    for (uint32_t l = 0; l < data->vertex_label_count; l++)
        self->label_start[l + 1] += self->label_start[l];
    for (uint32_t v = 0; v < data->vertex_count; v++)
        self->by_label[self->label_start[data->vertex_label[v]] + self->rank[v]] = v;
    return LODE_OK;
}

lode_status fold_data(folded *self, const lode_data *data, estimator *bounds, double threshold)
{
    /* The whole input takes two words for each vertex and edge; a quarter of that may be left. */
    folder work = {.data = data,
                   .summary = bounds->summary,
                   .words_left = ((size_t)data->vertex_count + data->edge_count) / 2};
    lode_status status = try_folding(&work, bounds, threshold, self);
    free(work.type_kept);
    free(work.label_kept);
    free(work.place);
    free(work.members.at);
    free(work.words.at);
    lode_table_free(&work.components);
    free(work.copies.at);
    if (lode_is_error(status))
        return status;
    self->data = self->owned ? self->owned : data;
    return index_labels(self);
}

void folded_free(folded *self)
{
    lode_data_free(self->owned);
    free(self->copies);
    free(self->label_start);
    free(self->by_label);
    free(self->rank);
}
