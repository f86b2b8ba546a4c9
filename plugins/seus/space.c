/* The `summary` space, a tree of the structures that the summary allows.
 *
 * A structure's children are all of its expansions, so they follow from the summary alone. One is
 * judged only when a worker steps onto it. If it belongs below another parent, or is too rare, it
 * is a dead end: hidden, without support and without children. */
#include "seus.h"

#include <math.h>
#include <stdlib.h>

enum { CACHE_BYTES = 8 << 20 };

typedef struct frame {
    structure here;
    uint32_t index;   /* among its parent's children */
    uint32_t support; /* that the search goes by; 0 in a dead end */
    bool hidden, expanded;
    lode_table children;
    lode_buffer instances; /* once they have been counted */
    lode_certainty instances_is;
} frame;

typedef struct cursor {
    miner tools;
    LODE_ARRAY(frame) path;
    size_t depth;
    size_t kept; /* frames that still form a path, which makes going down it again free */
    uint32_t threshold;
    structure other;
} cursor;

static lode_status open_cursor(void *memory, const void *shared, lode_worker *worker)
{
    cursor *self = memory;
    const search *all = shared;
    size_t budget = lode_cache_budget(all->run, CACHE_BYTES);
    self->tools = (miner){
        .search = all,
        .worker = worker,
        .labeller = lode_labeller_new(),
        .bounds = {.summary = all->summary, .level = all->level, .budget = budget},
        .instances = {.input = &all->input,
                      .worker = worker,
                      .effort = lode_int(all->run, "seus.effort"),
                      .budget = budget,
                      .bounds = {.summary = all->summary, .level = LEVEL_1, .budget = budget}}};
    if (!self->tools.labeller)
        return LODE_NO_MEMORY;
    return LODE_PUSH(self->path, (frame){.here.draft.directed = all->summary->directed,
                                         .support = LODE_NONE,
                                         .hidden = true});
}

static void close_cursor(void *memory)
{
    cursor *self = memory;
    estimator_free(&self->tools.bounds);
    lode_labeller_free(self->tools.labeller);
    lode_image_counter_free(self->tools.images);
    instance_counter_free(&self->tools.instances);
    for (size_t i = 0; i < self->path.count; i++) {
        structure_free(&self->path.at[i].here);
        lode_table_free(&self->path.at[i].children);
        free(self->path.at[i].instances.at);
    }
    free(self->path.at);
    structure_free(&self->other);
}

static lode_status start(void *memory, uint32_t part, lode_rng *rng)
{
    (void)part, (void)rng;
    cursor *self = memory;
    uint32_t threshold = lode_least_count(lode_threshold(self->tools.search->run));
    if (threshold != self->threshold) {
        self->threshold = threshold;
        self->path.at[0].expanded = false;
        self->kept = 1;
    }
    self->depth = 0;
    return LODE_OK;
}

static void back(void *memory)
{
    cursor *self = memory;
    self->depth--;
}

/* ---- Instances ---- */

/* An instance gives each vertex of the pattern at most as many images as it has vertices. */
static lode_status settle_for_bound(miner *tools, frame *it, uint32_t images)
{
    size_t vertices = it->here.draft.labels.count;
    it->instances_is = LODE_AT_LEAST;
    lode_buffer_printf(&it->instances, "%zu", (images + vertices - 1) / vertices);
    if (!atomic_exchange(&tools->search->told->of_effort, true))
        lode_note(
            tools->search->run,
            "some instances are too entangled or too many to count, and are given as at_least; "
            "a higher seus.effort may reach them");
    return lode_buffer_status(&it->instances);
}

static lode_status fill_instances(miner *tools, frame *it)
{
    lode_pattern pattern = lode_draft_view(&it->here.draft);
    if (it->instances.count)
        return LODE_OK;
    it->instances_is = LODE_EXACT;
    if (!pattern.edge_count) {
        lode_buffer_printf(&it->instances, "%u", it->support);
        return lode_buffer_status(&it->instances);
    }
    const char *before = lode_worker_phase(tools->worker, "counting");
    lode_status status = count_instances(&tools->instances, &pattern, &it->instances);
    lode_worker_phase(tools->worker, before);
    if (status != LODE_DONE)
        return status;
    return settle_for_bound(tools, it, tools->search->counts_images ? it->support : 0);
}

static lode_status annotate(void *memory, lode_state *state)
{
    cursor *self = memory;
    frame *it = &self->path.at[self->depth];
    if (!self->tools.search->shows_instances)
        return LODE_OK;
    LODE_TRY(fill_instances(&self->tools, it));
    state->instances = lode_buffer_text(&it->instances);
    state->instances_is = it->instances_is;
    return LODE_OK;
}

/* The paper's own test. A structure with too few instances can still lead to one with enough. */
static lode_status judge_instances(cursor *self, frame *it)
{
    LODE_TRY(fill_instances(&self->tools, it));
    double instances = strtod(lode_buffer_text(&it->instances), NULL);
    it->hidden = instances < self->threshold;
    if (instances == 0 && it->instances_is == LODE_EXACT)
        it->support = 0;
    return LODE_OK;
}

static lode_status look(void *memory, lode_state *state)
{
    cursor *self = memory;
    const search *all = self->tools.search;
    frame *it = &self->path.at[self->depth];
    state->pattern = lode_draft_view(&it->here.draft);
    state->hidden = it->hidden;
    state->support = it->support;
    state->support_is = !all->counts_images || it->hidden          ? LODE_AT_MOST
                        : all->enough && state->pattern.edge_count ? LODE_AT_LEAST
                                                                   : LODE_EXACT;
    if (!all->by_instances || it->hidden)
        return LODE_OK;
    state->support = strtod(lode_buffer_text(&it->instances), NULL);
    state->support_is = it->instances_is;
    /* A double that large has been rounded, and so may be the digits that are printed of it. */
    if (state->support >= 0x1p53) {
        state->support *= 1 - 1e-9;
        state->support_is = LODE_AT_LEAST;
    }
    return LODE_OK;
}

/* ---- Moving ---- */

static lode_status expand(cursor *self)
{
    frame *it = &self->path.at[self->depth];
    if (it->expanded)
        return LODE_OK;
    lode_pattern pattern = lode_draft_view(&it->here.draft);
    lode_table_clear(&it->children);
    /* Edges hang from the root, so a single vertex has no children. */
    bool open = it->support && pattern.vertex_count != 1;
    if (open)
        LODE_TRY(is_open(&self->tools, &it->here, it->support, &open));
    if (open)
        LODE_TRY(list_children(&self->tools, &pattern, self->threshold, &it->children));
    it->expanded = true;
    return LODE_OK;
}

static lode_status children(void *memory, uint32_t *count)
{
    cursor *self = memory;
    const char *before = lode_worker_phase(self->tools.worker, "candidates");
    lode_status status = expand(self);
    lode_worker_phase(self->tools.worker, before);
    *count = self->path.at[self->depth].children.count;
    return status;
}

static lode_status belongs_here(cursor *self, const frame *parent, const frame *it,
                                uint32_t support, bool *belongs)
{
    *belongs = true;
    if (it->here.draft.edges.count <= 1)
        return LODE_OK;
    LODE_TRY(find_parent(&self->tools, &it->here, support, &self->other, belongs));
    const lode_buffer *own = &self->other.key, *here = &parent->here.key;
    *belongs = *belongs && own->count == here->count && memcmp(own->at, here->at, own->count) == 0;
    return LODE_OK;
}

static void tell_of_cap(const search *all, const frame *it)
{
    if (all->capped_by_default && it->here.draft.edges.count == all->max_edges &&
        !atomic_exchange(&all->told->of_cap, true))
        lode_note(all->run,
                  "the search stops at %u edges; set mine.max_edges for larger structures",
                  all->max_edges);
}

/* Leaves a dead end as it finds it. The local test needs the count first; otherwise the cheap
 * question of the parent comes first. */
static lode_status judge(cursor *self, const frame *parent, frame *it)
{
    miner *tools = &self->tools;
    const search *all = tools->search;
    double floor =
        all->score_per_support > 0 ? lode_floor(tools->worker) / all->score_per_support : 0;
    uint32_t needed = lode_least_count(fmax(floor, self->threshold));
    bool dropped = is_dropped(all, &it->here);
    bool belongs = true;
    uint32_t support = 0;
    lode_pattern pattern = lode_draft_view(&it->here.draft);
    if (!all->local_test)
        LODE_TRY(belongs_here(self, parent, it, 0, &belongs));
    if (belongs && dropped && !all->local_test)
        LODE_TRY(estimate_support(&tools->bounds, &pattern, &support));
    else if (belongs)
        LODE_TRY(find_support(tools, &it->here, needed, &support));
    if (all->local_test && support >= needed)
        LODE_TRY(belongs_here(self, parent, it, support, &belongs));
    if (!belongs || support < needed)
        return LODE_OK;
    it->support = support;
    it->hidden = dropped;
    tell_of_cap(all, it);
    return all->by_instances && !dropped ? judge_instances(self, it) : LODE_OK;
}

static lode_status enter(cursor *self, uint32_t child)
{
    LODE_TRY(expand(self));
    if (self->path.count == self->depth + 1)
        LODE_TRY(LODE_PUSH(self->path, (frame){0}));
    frame *parent = &self->path.at[self->depth], *it = parent + 1;
    if (parent->support && child >= parent->children.count)
        return lode_fail(self->tools.search->run, LODE_FAILED,
                         "the sampler moved to a child that does not exist");
    self->kept = self->depth + 1;
    it->index = child;
    it->support = 0;
    it->hidden = true;
    it->expanded = false;
    it->instances.count = 0;
    /* A sampler may come back along a path that the rising floor has since made a dead end. */
    if (parent->support) {
        LODE_TRY(structure_set(&it->here, lode_table_key(&parent->children, child),
                               lode_table_key_size(&parent->children, child)));
        LODE_TRY(judge(self, parent, it));
    }
    self->kept++;
    return LODE_OK;
}

static lode_status descend(void *memory, uint32_t child)
{
    cursor *self = memory;
    if (self->depth + 1 >= self->kept || self->path.at[self->depth + 1].index != child) {
        const char *before = lode_worker_phase(self->tools.worker, "candidates");
        lode_status status = enter(self, child);
        lode_worker_phase(self->tools.worker, before);
        LODE_TRY(status);
    }
    self->depth++;
    return LODE_OK;
}

static lode_status find_larger(cursor *self, uint32_t least, lode_table *larger, bool *answer)
{
    const frame *it = &self->path.at[self->depth];
    lode_pattern pattern = lode_draft_view(&it->here.draft);
    LODE_TRY(list_children(&self->tools, &pattern, least, larger));
    for (uint32_t id = 0; id < larger->count && !*answer; id++) {
        LODE_TRY(structure_set(&self->other, lode_table_key(larger, id),
                               lode_table_key_size(larger, id)));
        uint32_t support = 0;
        LODE_TRY(find_support(&self->tools, &self->other, least, &support));
        *answer = support >= least;
    }
    return LODE_OK;
}

static lode_status can_grow(void *memory, double support, bool *answer)
{
    cursor *self = memory;
    lode_table larger = {0};
    *answer = false;
    const char *before = lode_worker_phase(self->tools.worker, "candidates");
    lode_status status = find_larger(self, lode_least_count(support), &larger, answer);
    lode_worker_phase(self->tools.worker, before);
    lode_table_free(&larger);
    return status;
}

const lode_space summary_space = {
    .base = {LODE_IS(lode_space, LODE_SPACE), .name = "summary",
             .help = "the structures that a summary of the input allows, counted as one graph",
             .params = search_params, .needs = LODE_GRAPHS | LODE_HAS_THRESHOLD,
             .offers = LODE_TREE, .self_size = sizeof(search), .local_size = sizeof(cursor),
             .open = search_open, .close = search_close, .open_local = open_cursor,
             .close_local = close_cursor},
    .start = start,
    .look = look,
    .back = back,
    .children = children,
    .descend = descend,
    .can_grow = can_grow,
    .annotate = annotate,
};
