/* Finds each shape's graphs, instances and support, the smaller shapes first. */
#include "../../match/matcher.h"
#include "match.h"

#include <lode/image.h>
#include <lode/sieve.h>
#include <stdlib.h>

/* For one thread. */
typedef struct scratch {
    lode_matcher *matcher, *mirror; /* in the data, and in the patterns themselves */
    lode_image_counter *images;
    lode_draft draft;
    graph_blocks blocks;
    lode_ids candidates, graphs, counts;
    char apart[128]; /* from the next thread's cache lines */
} scratch;

typedef struct census {
    matching *self;
    const lode_sieve *sieve;
    graph_blocks *items; /* by label, for itemsets */
    uint64_t effort;
    scratch *threads;
    lode_ids members;
    lode_buffer fresh; /* findings that wait for the job's end, since tasks read the others */
} census;

static graph_set set_of(const graph_blocks *blocks)
{
    return (graph_set){blocks->at, blocks->count};
}

static lode_status find_transactions(const census *all, scratch *own, const lode_pattern *items)
{
    LODE_TRY(blocks_copy(&own->blocks, set_of(&all->items[items->labels[0]])));
    for (uint32_t v = 1; v < items->vertex_count; v++)
        blocks_intersect(&own->blocks, set_of(&all->items[items->labels[v]]));
    return graph_set_list(set_of(&own->blocks), &own->graphs);
}

static lode_status find_candidates(const census *all, scratch *own, const shape *it,
                                   const lode_pattern *pattern)
{
    const matching *self = all->self;
    bool has_parent = false;
    for (size_t p = it->parents; p < it->parents_end; p++) {
        const shape *parent = &self->shapes.at[self->parents.at[p]];
        if (!parent->counted)
            continue;
        graph_set graphs = finding_graphs((const finding *)(self->findings.at + parent->found));
        if (has_parent)
            blocks_intersect(&own->blocks, graphs);
        else
            LODE_TRY(blocks_copy(&own->blocks, graphs));
        has_parent = true;
    }
    return has_parent ? graph_set_list(set_of(&own->blocks), &own->candidates)
                      : lode_sieve_graphs(all->sieve, pattern, &own->candidates);
}

/* ---- Instances ---- */

typedef struct tally {
    uint64_t count, most;
} tally;

static lode_status add_one(void *context, const uint32_t *vertices)
{
    (void)vertices;
    tally *it = context;
    return ++it->count > it->most ? LODE_DONE : LODE_OK;
}

/* Those that differ by twins count once. The count is `effort` + 1 if there are more. */
static lode_status count_mappings(lode_matcher *matcher, uint32_t graph, uint64_t effort,
                                  uint64_t *count)
{
    tally it = {0, effort};
    lode_status status = matcher_search(matcher, graph, SKIP_PATTERN_TWINS, add_one, &it);
    *count = it.count;
    return status == LODE_DONE ? LODE_OK : status;
}

/* Each instance has as many mappings as the pattern has onto itself, so none need be remembered. */
static lode_status count_instances(const census *all, scratch *own, uint32_t given, finding *found)
{
    uint64_t symmetry = 1;
    lode_draft original = {0};
    lode_status status = lode_draft_of_graph(&original, all->self->given.patterns, given);
    lode_pattern pattern = lode_draft_view(&original);
    if (status == LODE_OK)
        status = lode_matcher_set(own->mirror, &pattern, 0);
    lode_draft_free(&original);
    LODE_TRY(status);
    LODE_TRY(count_mappings(own->mirror, given, all->effort, &symmetry));
    for (size_t i = 0; i < own->graphs.count; i++) {
        uint64_t mappings = all->effort + 1;
        if (symmetry <= all->effort)
            LODE_TRY(count_mappings(own->matcher, own->graphs.at[i], all->effort, &mappings));
        if (mappings > all->effort)
            found->instances_is = LODE_AT_LEAST;
        own->counts.at[i] = (uint32_t)((mappings + symmetry - 1) / symmetry);
    }
    return LODE_OK;
}

static lode_status find_instances(const census *all, scratch *own, uint32_t given, finding *found)
{
    LODE_TRY(LODE_RESERVE(own->counts, own->graphs.count));
    for (size_t i = 0; i < own->graphs.count; i++)
        own->counts.at[i] = 1;
    found->instances_is = LODE_EXACT;
    if (own->graphs.count && !all->self->data->itemsets)
        LODE_TRY(count_instances(all, own, given, found));
    for (size_t i = 0; i < own->graphs.count; i++)
        found->instances += own->counts.at[i];
    return LODE_OK;
}

/* ---- Minimum-image support ---- */

typedef struct image_sets {
    tally visits;
    uint32_t vertex_count;
    size_t words; /* for each pattern vertex */
    uint64_t *bits;
} image_sets;

static lode_status mark_images(void *context, const uint32_t *vertices)
{
    image_sets *sets = context;
    for (uint32_t v = 0; v < sets->vertex_count; v++)
        sets->bits[v * sets->words + vertices[v] / 64] |= (uint64_t)1 << vertices[v] % 64;
    return add_one(&sets->visits, vertices);
}

/* The image counter knows nothing of induced matches, so these are listed. */
static lode_status count_induced_images(const census *all, scratch *own, uint32_t vertex_count,
                                        finding *found)
{
    image_sets sets = {
        {0, all->effort}, vertex_count, all->self->data->vertex_count / 64 + 1, NULL};
    sets.bits = calloc(sets.words * vertex_count, sizeof *sets.bits);
    lode_status status = sets.bits ? LODE_OK : LODE_NO_MEMORY;
    for (size_t i = 0; status == LODE_OK && i < own->graphs.count; i++) {
        sets.visits.count = 0;
        status = lode_match_mappings(own->matcher, own->graphs.at[i], mark_images, &sets);
        if (status == LODE_DONE) {
            found->support_is = LODE_AT_LEAST;
            status = LODE_OK;
        }
    }
    found->support = UINT64_MAX;
    for (uint32_t v = 0; status == LODE_OK && v < vertex_count; v++) {
        uint64_t images = 0;
        for (size_t w = 0; w < sets.words; w++)
            images += (uint64_t)__builtin_popcountll(sets.bits[v * sets.words + w]);
        found->support = images < found->support ? images : found->support;
    }
    free(sets.bits);
    return status;
}

static bool uses_image_counter(const matching *self)
{
    return self->measure == LODE_MEASURE_MNI && !self->induced && !self->data->itemsets;
}

/* ---- The job ---- */

static lode_status find_graphs(const census *all, scratch *own, const shape *it, finding *found)
{
    const matching *self = all->self;
    lode_pattern pattern = lode_draft_view(&own->draft);
    if (self->data->itemsets)
        return find_transactions(all, own, &pattern);
    LODE_TRY(find_candidates(all, own, it, &pattern));
    LODE_TRY(lode_matcher_set(own->matcher, &pattern, self->induced ? LODE_NONE : 0));
    own->graphs.count = 0;
    if (own->candidates.count && it->given != LODE_NONE && uses_image_counter(self)) {
        uint32_t support = 0;
        LODE_TRY(lode_image_begin(own->images, &pattern));
        LODE_TRY(lode_image_count(own->images, 1, LODE_EXACT, &support));
        found->support = support;
        if (!support || own->candidates.count == 1)
            return support ? LODE_PUSH(own->graphs, own->candidates.at[0]) : LODE_OK;
    }
    return own->candidates.count
               ? lode_match_graphs(own->matcher, own->candidates.at,
                                   (uint32_t)own->candidates.count, 0, &own->graphs)
               : LODE_OK;
}

static lode_status measure_given(const census *all, scratch *own, uint32_t given, finding *found)
{
    const matching *self = all->self;
    if (self->counts_instances)
        LODE_TRY(find_instances(all, own, given, found));
    if (self->measure == LODE_MEASURE_INSTANCES) {
        found->support = found->instances;
        found->support_is = found->instances_is;
    } else if (self->measure == LODE_MEASURE_GRAPHS || self->data->itemsets) {
        found->support = own->graphs.count;
    } else if (self->induced) {
        return count_induced_images(all, own, (uint32_t)own->draft.labels.count, found);
    }
    return LODE_OK;
}

static lode_status open_scratch(const matching *self, scratch *own)
{
    if (own->matcher)
        return LODE_OK;
    own->matcher = lode_matcher_new(self->data, self->run);
    if (self->counts_instances &&
        !(own->mirror = lode_matcher_new(self->given.patterns, self->run)))
        return LODE_NO_MEMORY;
    if (uses_image_counter(self) && !(own->images = lode_image_counter_new(self->data, self->run)))
        return LODE_NO_MEMORY;
    return own->matcher ? LODE_OK : LODE_NO_MEMORY;
}

static lode_status count_shape(const void *context, lode_worker *worker, const lode_task *task)
{
    const census *all = context;
    const matching *self = all->self;
    scratch *own = &all->threads[lode_worker_index(worker)];
    uint32_t id = all->members.at[task->index];
    const shape *it = &self->shapes.at[id];
    finding found = {.support_is = LODE_EXACT};
    LODE_TRY(open_scratch(self, own));
    LODE_TRY(lode_pattern_unpack(lode_table_key(&self->keys, id), &own->draft));
    LODE_TRY(find_graphs(all, own, it, &found));
    if (it->given != LODE_NONE)
        LODE_TRY(measure_given(all, own, it->given, &found));

    own->blocks.count = 0;
    for (size_t i = 0; i < own->graphs.count; i++)
        LODE_TRY(blocks_add(&own->blocks, own->graphs.at[i]));
    found.graph_count = (uint32_t)own->graphs.count;
    found.block_count = (uint32_t)own->blocks.count;
    lode_buffer_add(task->reply, &found, sizeof found);
    lode_buffer_add(task->reply, own->blocks.at, own->blocks.count * sizeof(graph_block));
    if (self->keeps_counts && it->given != LODE_NONE)
        lode_buffer_add(task->reply, own->counts.at, own->graphs.count * sizeof(uint32_t));
    return LODE_OK;
}

static lode_status keep_finding(void *context, size_t index, const void *reply, size_t size)
{
    census *all = context;
    matching *self = all->self;
    self->shapes.at[all->members.at[index]].found = self->findings.count + all->fresh.count;
    lode_buffer_add(&all->fresh, reply, size);
    lode_buffer_add(&all->fresh, &(uint64_t){0}, -size % sizeof(uint64_t));
    return lode_buffer_status(&all->fresh);
}

static lode_status index_data(census *all)
{
    const lode_data *data = all->self->data;
    if (!data->itemsets)
        return (all->sieve = lode_data_sieve(data)) ? LODE_OK : LODE_NO_MEMORY;
    all->items = calloc(data->vertex_label_count, sizeof *all->items);
    if (!all->items)
        return LODE_NO_MEMORY;
    for (uint32_t g = 0; g < data->graph_count; g++)
        for (uint32_t v = data->graph_start[g]; v < data->graph_start[g + 1]; v++)
            LODE_TRY(blocks_add(&all->items[data->vertex_label[v]], g));
    return LODE_OK;
}

static lode_status count_all(census *all)
{
    matching *self = all->self;
    LODE_TRY(index_data(all));
    for (uint32_t size = 0; size <= self->largest; size++) {
        LODE_TRY(shapes_of_size(self, size, &all->members));
        lode_job job = {.count = all->members.count,
                        .context = all,
                        .work = count_shape,
                        .merge = keep_finding};
        all->fresh.count = 0;
        LODE_TRY(job.count ? lode_run_job(self->run, &job) : LODE_OK);
        lode_buffer_add(&self->findings, all->fresh.at, all->fresh.count);
        LODE_TRY(lode_buffer_status(&self->findings));
    }
    return LODE_OK;
}

static void close_scratch(scratch *own)
{
    lode_matcher_free(own->matcher);
    lode_matcher_free(own->mirror);
    if (own->images)
        lode_image_counter_free(own->images);
    lode_draft_free(&own->draft);
    free(own->blocks.at);
    free(own->candidates.at);
    free(own->graphs.at);
    free(own->counts.at);
}

lode_status shapes_count(matching *self)
{
    uint32_t threads = lode_run_threads(self->run);
    census all = {.self = self,
                  .effort = lode_int(self->run, "match.effort"),
                  .threads = calloc(threads, sizeof(scratch))};
    lode_status status = all.threads ? count_all(&all) : LODE_NO_MEMORY;
    for (uint32_t t = 0; all.threads && t < threads; t++)
        close_scratch(&all.threads[t]);
    for (uint32_t label = 0; all.items && label < self->data->vertex_label_count; label++)
        free(all.items[label].at);
    free(all.items);
    free(all.threads);
    free(all.members.at);
    free(all.fresh.at);
    return status;
}
