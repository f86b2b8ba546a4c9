/* A plugin as it was written for ABI 1. It sees none of today's headers, and is never updated. */
#include "abi1.h"

#include <stdlib.h>

static lode_status open_score(void *self, lode_run *run)
{
    *(double *)self = lode_number(run, "old.weight");
    return LODE_OK;
}

static lode_status evaluate(void *local, lode_state *state)
{
    state->score = *(double *)local * state->pattern.edge_count + state->support;
    return LODE_OK;
}

static const lode_param params[] = {{"old.weight", LODE_NUMBER, "1", .max = 1000}, {0}};

static const lode_score score = {.base = {LODE_IS(lode_score, LODE_SCORE), .name = "old",
                                          .params = params, .needs = LODE_SUPPORT,
                                          .self_size = sizeof(double), .open = open_score},
                                 .evaluate = evaluate};

static void visit_children(lode_worker *worker)
{
    uint32_t count = lode_degree(worker, LODE_CHILD);
    for (uint32_t child = 0; child < count && !lode_halted(worker); child++) {
        lode_move(worker, LODE_CHILD, child);
        lode_draw_here(worker);
        visit_children(worker);
        lode_back(worker);
    }
}

static lode_status visit_tree(const void *context, lode_worker *worker, const lode_task *task)
{
    lode_rng rng = lode_rng_stream(*(const uint64_t *)context, "old", task->index);
    lode_start(worker, 0, &rng);
    visit_children(worker);
    return LODE_OK;
}

static lode_status sample(void *self, lode_run *run)
{
    (void)self;
    uint64_t seed = lode_run_seed(run);
    return lode_run_job(run, &(lode_job){.count = 1, .context = &seed, .work = visit_tree});
}

static const lode_sampler sampler = {.base = {LODE_IS(lode_sampler, LODE_SAMPLER), .name = "old",
                                              .needs = LODE_TREE, .offers = LODE_ENUMERATES},
                                     .run = sample};

typedef LODE_ARRAY(lode_draw *) draw_list;

static lode_status add(void *self, const lode_draw *draw)
{
    draw_list *kept = self;
    LODE_TRY(LODE_RESERVE(*kept, kept->count + 1));
    kept->at[kept->count] = lode_draw_copy(draw);
    return kept->at[kept->count++] ? LODE_OK : LODE_NO_MEMORY;
}

static lode_status finish(void *self, lode_run *run)
{
    draw_list *kept = self;
    double sum = 0;
    for (size_t i = 0; i < kept->count; i++) {
        sum += kept->at[i]->support;
        LODE_TRY(lode_emit(run, kept->at[i]));
    }
    lode_report(run, "old.supports", sum);
    lode_report(run, "old.graphs", lode_run_data(run)->graph_count);
    return LODE_OK;
}

static void close_queue(void *self)
{
    draw_list *kept = self;
    for (size_t i = 0; i < kept->count; i++)
        free(kept->at[i]);
    free(kept->at);
}

static const lode_queue queue = {.base = {LODE_IS(lode_queue, LODE_QUEUE), .name = "old",
                                          .self_size = sizeof(draw_list), .close = close_queue},
                                 .add = add,
                                 .finish = finish};

LODE_PLUGIN("old", "1.0", &score.base, &sampler.base, &queue.base);
