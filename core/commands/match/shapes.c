/* A pattern lies only in graphs that hold all its parents, the patterns one step smaller. A mined
 * set has them; to a closed or sampled one we add those that several of its patterns share. */
#include "../../engine/worker.h"
#include "match.h"

#include <stdlib.h>

enum {
    FEWEST_GRAPHS = 100, /* in fewer, a search is cheaper than finding the parents */
    LARGEST_CHILD = 64,
    SMALLEST_CHILD = 3 /* the sieve knows the parents of smaller ones */
};

static lode_status add_shape(matching *self, const void *key, size_t key_size, uint32_t size,
                             uint32_t *id)
{
    LODE_TRY(lode_table_add(&self->keys, key, key_size, id));
    if (*id < self->shapes.count)
        return LODE_OK;
    self->largest = size > self->largest ? size : self->largest;
    return LODE_PUSH(self->shapes, (shape){.given = LODE_NONE, .size = size});
}

static lode_status add_given(matching *self, uint32_t given, lode_draft *draft, lode_buffer *key)
{
    LODE_TRY(patterns_get(self, given, draft));
    lode_pattern pattern = lode_draft_view(draft);
    uint32_t id = 0;
    key->count = 0;
    LODE_TRY(lode_normal_key(self->run->workers[0], &pattern, key));
    LODE_TRY(add_shape(self, key->at, key->count,
                       self->induced ? pattern.vertex_count : pattern.edge_count, &id));
    if (!self->shapes.at[id].counted)
        self->shapes.at[id].given = given;
    self->shapes.at[id].counted = true;
    return lode_stopping(self->run) ? LODE_STOPPED : LODE_PUSH(self->shape_of, id);
}

lode_status shapes_of_size(const matching *self, uint32_t size, lode_ids *list)
{
    list->count = 0;
    for (uint32_t id = 0; id < self->shapes.count; id++)
        if (self->shapes.at[id].size == size && self->shapes.at[id].counted)
            LODE_TRY(LODE_PUSH(*list, id));
    return LODE_OK;
}

/* The shapes of one size. Tasks read `keys`, a copy, since each merge adds to the table. */
typedef struct generation {
    matching *self;
    uint32_t size;
    lode_ids members;
    lode_table keys;
} generation;

/* Appends each parent's key, after its size. */
static lode_status list_parents(const generation *level, lode_worker *worker,
                                const lode_pattern *child, lode_draft *parent, lode_buffer *out)
{
    for (uint32_t part = 0; part < level->size; part++) {
        bool connected = false;
        LODE_TRY(level->self->induced ? lode_draft_without_vertex(parent, child, part, &connected)
                                      : lode_draft_without_edge(parent, child, part, &connected));
        if (!connected)
            continue;
        lode_pattern pattern = lode_draft_view(parent);
        size_t start = out->count;
        lode_buffer_add(out, &start, sizeof start);
        LODE_TRY(lode_normal_key(worker, &pattern, out));
        LODE_TRY(lode_buffer_status(out));
        size_t size = out->count - start - sizeof size;
        memcpy(out->at + start, &size, sizeof size);
    }
    return LODE_OK;
}

static lode_status find_parents(const void *context, lode_worker *worker, const lode_task *task)
{
    const generation *level = context;
    lode_draft child = {0};
    lode_draft parent = {0};
    lode_status status =
        lode_pattern_unpack(lode_table_key(&level->keys, (uint32_t)task->index), &child);
    lode_pattern pattern = lode_draft_view(&child);
    if (status == LODE_OK)
        status = list_parents(level, worker, &pattern, &parent, task->reply);
    lode_draft_free(&child);
    lode_draft_free(&parent);
    return status;
}

static lode_status link_parents(void *context, size_t index, const void *reply, size_t size)
{
    const generation *level = context;
    matching *self = level->self;
    size_t first = self->parents.count;
    for (size_t at = 0, key_size = 0; at < size; at += sizeof key_size + key_size) {
        const char *entry = (const char *)reply + at;
        uint32_t id = 0;
        memcpy(&key_size, entry, sizeof key_size);
        LODE_TRY(add_shape(self, entry + sizeof key_size, key_size, level->size - 1, &id));
        size_t known = first;
        while (known < self->parents.count && self->parents.at[known] != id)
            known++;
        if (known < self->parents.count)
            continue;
        self->shapes.at[id].children++;
        LODE_TRY(LODE_PUSH(self->parents, id));
    }
    self->shapes.at[level->members.at[index]].parents = first;
    self->shapes.at[level->members.at[index]].parents_end = self->parents.count;
    return LODE_OK;
}

/* A shape with no counted parent takes the one with the most children, if it is not the only one.
 */
static void adopt(matching *self, const shape *child)
{
    shape *best = NULL;
    for (size_t p = child->parents; p < child->parents_end; p++) {
        shape *parent = &self->shapes.at[self->parents.at[p]];
        if (parent->counted)
            return;
        if (parent->children > (best ? best->children : 1))
            best = parent;
    }
    if (best)
        best->counted = true;
}

static lode_status relate(generation *level)
{
    matching *self = level->self;
    LODE_TRY(shapes_of_size(self, level->size, &level->members));
    lode_table_clear(&level->keys);
    for (size_t i = 0; i < level->members.count; i++) {
        uint32_t id = level->members.at[i];
        LODE_TRY(lode_table_add(&level->keys, lode_table_key(&self->keys, id),
                                lode_table_key_size(&self->keys, id), &id));
    }
    lode_job job = {.count = level->members.count,
                    .context = level,
                    .work = find_parents,
                    .merge = link_parents};
    LODE_TRY(job.count ? lode_run_job(self->run, &job) : LODE_OK);
    for (size_t i = 0; i < level->members.count; i++)
        adopt(self, &self->shapes.at[level->members.at[i]]);
    return LODE_OK;
}

lode_status shapes_make(matching *self)
{
    lode_draft draft = {0};
    lode_buffer key = {0};
    lode_status status = LODE_OK;
    for (uint32_t g = 0; status == LODE_OK && g < self->given.patterns->graph_count; g++)
        status = add_given(self, g, &draft, &key);
    lode_draft_free(&draft);
    free(key.at);
    if (self->data->itemsets || self->data->graph_count < FEWEST_GRAPHS)
        return status;

    generation level = {.self = self,
                        .size = self->largest < LARGEST_CHILD ? self->largest : LARGEST_CHILD};
    for (; status == LODE_OK && level.size >= SMALLEST_CHILD; level.size--)
        status = relate(&level);
    free(level.members.at);
    lode_table_free(&level.keys);
    return status;
}
