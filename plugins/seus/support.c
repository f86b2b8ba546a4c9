/* Minimum-image support: from what is known, from the summary, and only then from the data. */
#include "seus.h"

#include <stdlib.h>

lode_status structure_set(structure *self, const char *key, size_t size)
{
    self->key.count = 0;
    lode_buffer_add(&self->key, key, size);
    LODE_TRY(lode_buffer_status(&self->key));
    return lode_pattern_unpack(self->key.at, &self->draft);
}

lode_status structure_without(structure *self, miner *tools, const structure *whole, uint32_t edge,
                              bool *connected)
{
    lode_pattern all = lode_draft_view(&whole->draft);
    self->key.count = 0;
    LODE_TRY(lode_normal_part(tools->labeller, &all, edge, &self->key, &self->within, connected));
    return *connected ? lode_pattern_unpack(self->key.at, &self->draft) : LODE_OK;
}

void structure_free(structure *self)
{
    free(self->key.at);
    lode_draft_free(&self->draft);
    free(self->within.at);
}

/* Its vertices can only lie where they lie in each of the parts. */
static lode_status count_images(miner *self, const structure *it, const structure *parts,
                                size_t count, uint32_t needed, uint32_t *support)
{
    const search *all = self->search;
    if (!self->images) {
        self->images = lode_image_counter_new(all->input.data, all->run);
        if (!self->images)
            return LODE_NO_MEMORY;
        lode_image_weigh(self->images, all->input.copies);
    }
    lode_pattern pattern = lode_draft_view(&it->draft);
    LODE_TRY(lode_image_begin(self->images, &pattern));
    for (size_t i = 0; i < count; i++)
        recall_candidates(all->known, &parts[i].key, parts[i].within.at, self->images);
    LODE_TRY(
        lode_image_count(self->images, needed, all->enough ? LODE_AT_LEAST : LODE_EXACT, support));
    if (*support < needed || pattern.edge_count == all->max_edges)
        return LODE_OK;
    return learn_candidates(all->known, &it->key, self->images);
}

bool is_dropped(const search *self, const structure *it)
{
    return lode_table_find(&self->dropped, it->key.at, it->key.count) != LODE_NONE;
}

/* No pattern has more support than a part of it. The search will come to the parts anyway, so they
 * may as well be counted first. */
static lode_status count_by_parts(miner *self, const structure *it, structure *parts,
                                  uint32_t needed, uint32_t *support)
{
    const search *all = self->search;
    size_t count = 0;
    for (uint32_t e = 0; it->draft.edges.count > 1 && e < it->draft.edges.count; e++) {
        bool connected = false;
        LODE_TRY(structure_without(&parts[count], self, it, e, &connected));
        if (!connected)
            continue;
        *support = recall(all->known, &parts[count++].key).support;
        if (*support < needed)
            return LODE_OK;
    }
    for (size_t i = 0; i < count; i++) {
        if (is_dropped(all, &parts[i]))
            continue;
        LODE_TRY(find_support(self, &parts[i], needed, support));
        if (*support < needed)
            return LODE_OK;
    }
    return count_images(self, it, parts, count, needed, support);
}

static lode_status count_support(miner *self, const structure *it, uint32_t needed,
                                 uint32_t *support)
{
    structure *parts = calloc(it->draft.edges.count, sizeof *parts);
    if (!parts)
        return LODE_NO_MEMORY;
    const char *before = lode_worker_phase(self->worker, "counting");
    lode_status status = count_by_parts(self, it, parts, needed, support);
    lode_worker_phase(self->worker, before);
    for (size_t i = 0; i < it->draft.edges.count; i++)
        structure_free(&parts[i]);
    free(parts);
    return status;
}

lode_status find_support(miner *self, const structure *it, uint32_t needed, uint32_t *support)
{
    lode_pattern pattern = lode_draft_view(&it->draft);
    if (!self->search->counts_images || !pattern.edge_count)
        return estimate_support(&self->bounds, &pattern, support);
    fact known = recall(self->search->known, &it->key);
    *support = known.support;
    if (known.counted || known.support < needed)
        return LODE_OK;
    LODE_TRY(estimate_support(&self->bounds, &pattern, support));
    if (*support < needed)
        return LODE_OK;
    LODE_TRY(count_support(self, it, needed, support));
    return learn(self->search->known, &it->key,
                 (fact){.support = *support, .counted = *support >= needed});
}
