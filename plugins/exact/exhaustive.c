/* Depth-first search of the whole tree. When another worker is idle, the children still to come at
 * the shallowest level go to it; their output follows this task's, so the order never changes. */
#include "exact.h"
#include "pass.h"

#include <stdlib.h>

typedef struct range {
    uint32_t next, end;
} range;

/* ranges[d] are the children still to visit of the state at depth d on the worker's path. */
typedef struct descent {
    const tree_pass *pass;
    lode_worker *worker;
    lode_ids *path;
    LODE_ARRAY(range) ranges;
    size_t top; /* the shallowest depth that this task owns */
    lode_ids piece;
} descent;

/* A piece is a path, then the ranges from its first state to its last. */
static lode_status give_away(descent *it, size_t deepest)
{
    LODE_TRY(LODE_RESERVE(it->piece, 3 * deepest + 2));
    for (size_t d = 0; d < deepest; d++)
        it->piece.at[d] = it->path->at[d];
    memcpy(it->piece.at + deepest, it->ranges.at, (deepest + 1) * sizeof(range));
    lode_split(it->worker, it->piece.at, (3 * deepest + 2) * sizeof(uint32_t));
    for (size_t d = 0; d <= deepest; d++)
        it->ranges.at[d].next = it->ranges.at[d].end;
    it->top = deepest + 1;
    return LODE_OK;
}

static lode_status share_work(descent *it)
{
    for (size_t d = it->top; d + 1 < it->ranges.count; d++)
        if (it->ranges.at[d].next < it->ranges.at[d].end)
            return give_away(it, d);
    return LODE_OK;
}

static lode_status take_over(descent *it, const lode_task *task)
{
    size_t depth = task->piece_size / sizeof(uint32_t) / 3;
    const uint32_t *piece = task->piece;
    LODE_TRY(pass_go_to(it->pass, it->worker, piece, depth));
    LODE_TRY(lode_grow(&it->ranges.at, &it->ranges.capacity, depth + 1, sizeof(range)));
    it->ranges.count = depth + 1;
    it->ranges.at[0] = (range){0, lode_degree(it->worker, LODE_CHILD)};
    if (piece)
        memcpy(it->ranges.at, piece + depth, (depth + 1) * sizeof(range));
    while (it->top < depth && it->ranges.at[it->top].next == it->ranges.at[it->top].end)
        it->top++;
    return LODE_OK;
}

static lode_status descend(descent *it, lode_buffer *reply, uint64_t steps_left)
{
    lode_worker *worker = it->worker;
    bool may_split = steps_left == UINT64_MAX;
    while (it->ranges.count > it->top && !lode_halted(worker)) {
        range *children = &it->ranges.at[it->ranges.count - 1];
        if (children->next == children->end) {
            if (--it->ranges.count <= it->top)
                break;
            lode_back(worker);
            it->path->count--;
            continue;
        }
        if (steps_left-- == 0)
            return LODE_STOPPED;
        LODE_TRY(LODE_PUSH(*it->path, children->next));
        lode_move(worker, LODE_CHILD, children->next++);
        LODE_TRY(pass_visit(it->pass, worker, reply));
        double floor = lode_floor(worker);
        bool is_promising = floor == 0 || lode_bound(worker) >= floor;
        LODE_TRY(LODE_PUSH(it->ranges, (range){0, 0}));
        /* Shared before the children are counted, so that the taker need not wait for that. */
        lode_demand demand = may_split ? lode_split_wanted(worker) : LODE_KEEP_GOING;
        if (demand == LODE_GIVE_SOME)
            LODE_TRY(share_work(it));
        if (is_promising)
            it->ranges.at[it->ranges.count - 1].end = lode_degree(worker, LODE_CHILD);
        if (demand == LODE_GIVE_ALL)
            LODE_TRY(give_away(it, it->ranges.count - 1));
    }
    return LODE_OK;
}

typedef struct search {
    tree_pass *pass;
    uint64_t steps_left; /* under a limit, one worker takes them all, in order */
} search;

static lode_status work(const void *context, lode_worker *worker, const lode_task *task)
{
    const search *whole = context;
    descent it = {.pass = whole->pass,
                  .worker = worker,
                  .path = &whole->pass->trails[lode_worker_index(worker)].path};
    lode_status status = take_over(&it, task);
    if (status == LODE_OK)
        status = descend(&it, task->reply, whole->steps_left);
    free(it.ranges.at);
    free(it.piece.at);
    return status;
}

static lode_status merge(void *context, size_t index, const void *reply, size_t size)
{
    (void)index;
    return pass_merge(((search *)context)->pass, reply, size);
}

static lode_status search_tree(tree_pass *pass)
{
    search whole = {pass, lode_steps_left(pass->run)};
    lode_job job = {.count = 1,
                    .context = &whole,
                    .work = work,
                    .merge = merge,
                    .splits = whole.steps_left == UINT64_MAX};
    lode_status status = lode_run_job(pass->run, &job);
    /* This records the limit as the cause, if it was. */
    if (status == LODE_STOPPED)
        lode_steps_left(pass->run);
    return status;
}

static lode_status run_exhaustive(void *self, lode_run *run)
{
    (void)self;
    return pass_run_all(run, search_tree);
}

const lode_sampler exhaustive_sampler = {.base = {LODE_IS(lode_sampler, LODE_SAMPLER),
                                                  .name = "exhaustive",
                                                  .help = "every pattern once, depth first",
                                                  .needs = LODE_TREE, .offers = LODE_ENUMERATES},
                                         .run = run_exhaustive};
