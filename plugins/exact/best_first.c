/* Search of the tree by falling bound. A round takes the states that tie for the best bound, so an
 * anti-monotone score comes out in falling order. A queue that ranks does not need that order, and
 * gets larger rounds. Each round is visited in the order of the tree, since moving is what costs.
 */
#include "exact.h"
#include "pass.h"

#include <math.h>
#include <stdlib.h>

enum { TASKS_PER_THREAD = 4 };

typedef struct lead {
    double bound;
    size_t path, length; /* in `paths` */
} lead;

typedef struct frontier {
    tree_pass *pass;
    LODE_ARRAY(lead) heap, round;
    lode_ids paths;
    lode_ids round_paths; /* workers read these, while `paths` grows */
    size_t per_task, visited;
} frontier;

/* A reply has this for each state, then the notes of its visit, then a bound for each child. */
typedef struct expansion {
    size_t lead, notes_size, children;
} expansion;

static bool is_before(const lead *a, const lead *b)
{
    return a->bound > b->bound || (a->bound == b->bound && a->path < b->path);
}

static lode_status push(frontier *it, lead added)
{
    LODE_TRY(LODE_PUSH(it->heap, added));
    size_t i = it->heap.count - 1;
    for (; i && is_before(&added, &it->heap.at[(i - 1) / 2]); i = (i - 1) / 2)
        it->heap.at[i] = it->heap.at[(i - 1) / 2];
    it->heap.at[i] = added;
    return LODE_OK;
}

static lead pop(frontier *it)
{
    lead *at = it->heap.at;
    lead best = at[0];
    lead last = at[--it->heap.count];
    size_t i = 0;
    for (size_t child; (child = 2 * i + 1) < it->heap.count; i = child) {
        child += child + 1 < it->heap.count && is_before(&at[child + 1], &at[child]);
        if (!is_before(&at[child], &last))
            break;
        at[i] = at[child];
    }
    at[i] = last;
    return best;
}

static lode_status expand(const frontier *it, size_t index, lode_worker *worker, lode_buffer *reply)
{
    const lead *state = &it->round.at[index];
    LODE_TRY(pass_go_to(it->pass, worker, it->round_paths.at + state->path, state->length));
    expansion head = {.lead = index};
    size_t start = reply->count;
    lode_buffer_add(reply, &head, sizeof head);
    if (state->length)
        LODE_TRY(pass_visit(it->pass, worker, reply));
    head.notes_size = reply->count - start - sizeof head;
    head.children = lode_degree(worker, LODE_CHILD);
    for (uint32_t child = 0; child < head.children; child++) {
        lode_move(worker, LODE_CHILD, child);
        double bound = lode_bound(worker);
        lode_back(worker);
        lode_buffer_add(reply, &bound, sizeof bound);
    }
    LODE_TRY(lode_buffer_status(reply));
    memcpy(reply->at + start, &head, sizeof head);
    return LODE_OK;
}

static lode_status work(const void *context, lode_worker *worker, const lode_task *task)
{
    const frontier *it = context;
    size_t first = task->index * it->per_task;
    for (size_t i = first; i < first + it->per_task && i < it->round.count && !lode_halted(worker);
         i++)
        LODE_TRY(expand(it, i, worker, task->reply));
    return LODE_OK;
}

static lode_status add_child(frontier *it, const lead *parent, uint32_t child, double bound)
{
    size_t path = it->paths.count;
    LODE_TRY(LODE_RESERVE(it->paths, path + parent->length + 1));
    memcpy(it->paths.at + path, it->round_paths.at + parent->path,
           parent->length * sizeof *it->paths.at);
    it->paths.at[path + parent->length] = child;
    it->paths.count += parent->length + 1;
    return push(it, (lead){bound, path, parent->length + 1});
}

static lode_status merge(void *context, size_t index, const void *reply, size_t size)
{
    (void)index;
    frontier *it = context;
    for (const char *at = reply; size && at < (const char *)reply + size;) {
        /* The frontier takes several times the memory of the reply. */
        if (lode_stopping(it->pass->run))
            return LODE_STOPPED;
        expansion head;
        memcpy(&head, at, sizeof head);
        LODE_TRY(pass_merge(it->pass, at + sizeof head, head.notes_size));
        at += sizeof head + head.notes_size;
        for (uint32_t child = 0; child < head.children; child++, at += sizeof(double)) {
            double bound = 0;
            memcpy(&bound, at, sizeof bound);
            LODE_TRY(add_child(it, &it->round.at[head.lead], child, bound));
        }
    }
    return LODE_OK;
}

static int in_tree_order(const void *left, const void *right, void *paths)
{
    const lead *a = left;
    const lead *b = right;
    const uint32_t *a_path = (const uint32_t *)paths + a->path;
    const uint32_t *b_path = (const uint32_t *)paths + b->path;
    for (size_t i = 0; i < a->length && i < b->length; i++)
        if (a_path[i] != b_path[i])
            return a_path[i] < b_path[i] ? -1 : 1;
    return (a->length > b->length) - (a->length < b->length);
}

static lode_status plan_round(frontier *it)
{
    lode_run *run = it->pass->run;
    double floor = lode_queue_floor(run);
    size_t least = lode_offered(run, LODE_RANKS) ? it->visited / 2 : 0;
    it->round.count = it->round_paths.count = 0;
    if (!it->heap.count || it->heap.at[0].bound < floor)
        return LODE_DONE;
    uint64_t most = lode_steps_left(run);
    if (!most)
        return LODE_STOPPED;
    do {
        lead next = pop(it);
        LODE_TRY(LODE_RESERVE(it->round_paths, it->round_paths.count + next.length + 1));
        for (size_t i = 0; i < next.length; i++)
            it->round_paths.at[it->round_paths.count + i] = it->paths.at[next.path + i];
        next.path = it->round_paths.count;
        it->round_paths.count += next.length;
        LODE_TRY(LODE_PUSH(it->round, next));
    } while (it->heap.count && it->round.count < most && it->heap.at[0].bound >= floor &&
             (it->round.count < least || it->heap.at[0].bound == it->round.at[0].bound));
    qsort_r(it->round.at, it->round.count, sizeof(lead), in_tree_order, it->round_paths.at);
    it->visited += it->round.count;
    it->per_task = 1 + it->round.count / TASKS_PER_THREAD / lode_run_threads(run);
    return LODE_OK;
}

static lode_status search_tree(tree_pass *pass)
{
    frontier it = {.pass = pass};
    lode_status status = push(&it, (lead){.bound = INFINITY});
    bool is_spent = false;
    while (status == LODE_OK) {
        status = plan_round(&it);
        is_spent = status == LODE_DONE;
        if (status != LODE_OK)
            break;
        lode_job job = {.count = (it.round.count + it.per_task - 1) / it.per_task,
                        .context = &it,
                        .work = work,
                        .merge = merge};
        status = lode_run_job(pass->run, &job);
    }
    free(it.heap.at);
    free(it.round.at);
    free(it.paths.at);
    free(it.round_paths.at);
    return is_spent ? LODE_OK : status;
}

static lode_status run_best_first(void *self, lode_run *run)
{
    (void)self;
    return pass_run_all(run, search_tree);
}

const lode_sampler best_first_sampler = {
    .base = {LODE_IS(lode_sampler, LODE_SAMPLER), .name = "best-first",
             .help = "every pattern once, the most promising first", .needs = LODE_TREE,
             .offers = LODE_ENUMERATES},
    .run = run_best_first};
