#include "pass.h"

#include <math.h>
#include <stdlib.h>

#define STEP_DOWN 0.8
/* Below this an expected support is not worth another pass. */
#define LEAST_ESTIMATE 1e-3

lode_status pass_go_to(const tree_pass *pass, lode_worker *worker, const uint32_t *path,
                       size_t length)
{
    trail *it = &pass->trails[lode_worker_index(worker)];
    if (!it->started) {
        lode_rng unused = lode_rng_stream(0, "", 0);
        lode_start(worker, 0, &unused);
        it->path.count = 0;
        it->started = true;
    }
    size_t shared = 0;
    while (shared < length && shared < it->path.count && it->path.at[shared] == path[shared])
        shared++;
    for (; it->path.count > shared; it->path.count--)
        lode_back(worker);
    for (size_t i = shared; i < length; i++) {
        lode_degree(worker, LODE_CHILD);
        lode_move(worker, LODE_CHILD, path[i]);
        LODE_TRY(LODE_PUSH(it->path, path[i]));
    }
    return LODE_OK;
}

static lode_status draw_by_key(const tree_pass *pass, lode_worker *worker, lode_buffer *reply)
{
    lode_buffer *key = &pass->trails[lode_worker_index(worker)].key;
    key->count = 0;
    LODE_TRY(lode_canonical_key(worker, &lode_look(worker)->pattern, key));
    if (lode_table_find(&pass->drawn, key->at, key->count) == LODE_NONE && lode_draw_here(worker)) {
        lode_buffer_add(reply, &key->count, sizeof key->count);
        lode_buffer_add(reply, key->at, key->count);
    }
    return LODE_OK;
}

lode_status pass_visit(const tree_pass *pass, lode_worker *worker, lode_buffer *reply)
{
    lode_count_steps(worker, 1, 1);
    if (pass->by_key)
        return draw_by_key(pass, worker, reply);
    if (lode_look(worker)->support < pass->ceiling)
        lode_draw_here(worker);
    return LODE_OK;
}

lode_status pass_merge(tree_pass *pass, const void *notes, size_t size)
{
    for (size_t used = 0, length = 0; used < size; used += sizeof length + length) {
        const char *note = (const char *)notes + used;
        uint32_t id = 0;
        memcpy(&length, note, sizeof length);
        LODE_TRY(lode_table_add(&pass->drawn_now, note + sizeof length, length, &id));
    }
    return LODE_OK;
}

static lode_status end_pass(tree_pass *pass)
{
    for (uint32_t i = 0; i < lode_run_threads(pass->run); i++)
        pass->trails[i].started = false;
    for (uint32_t i = 0, id = 0; i < pass->drawn_now.count; i++)
        LODE_TRY(lode_table_add(&pass->drawn, lode_table_key(&pass->drawn_now, i),
                                lode_table_key_size(&pass->drawn_now, i), &id));
    lode_table_clear(&pass->drawn_now);
    return LODE_OK;
}

static lode_status step_down(tree_pass *pass, lode_status (*search)(tree_pass *pass))
{
    lode_run *run = pass->run;
    const lode_data *data = lode_run_data(run);
    bool by_graphs = lode_run_goal(run)->measure == LODE_MEASURE_GRAPHS;
    double least = lode_threshold(run);
    double threshold = by_graphs ? data->graph_count : data->vertex_count;
    pass->by_key = lode_offered(run, LODE_ESTIMATES);
    for (;;) {
        lode_set_threshold(run, threshold);
        LODE_TRY(search(pass));
        LODE_TRY(end_pass(pass));
        if (threshold <= fmax(least, LEAST_ESTIMATE) || lode_queue_floor(run) > 0)
            return LODE_OK;
        pass->ceiling = threshold;
        threshold = threshold > 1 ? fmax(1, floor(threshold * STEP_DOWN)) : threshold * STEP_DOWN;
    }
}

lode_status pass_run_all(lode_run *run, lode_status (*search)(tree_pass *pass))
{
    tree_pass pass = {.run = run, .ceiling = INFINITY};
    pass.trails = calloc(lode_run_threads(run), sizeof *pass.trails);
    if (!pass.trails)
        return LODE_NO_MEMORY;
    /* Instances are not anti-monotone, so a pass would miss some above its own threshold. */
    bool in_steps = lode_offered(run, LODE_RANKS) && lode_offered(run, LODE_IS_SUPPORT) &&
                    lode_run_goal(run)->measure != LODE_MEASURE_INSTANCES;
    /* A tree that the core derives from a lattice may not see past a raised threshold. */
    in_steps &= !lode_needs(run, LODE_LATTICE) || lode_run_goal(run)->keep != LODE_KEEP_MAXIMAL;
    lode_status status = in_steps ? step_down(&pass, search) : search(&pass);
    for (uint32_t i = 0; i < lode_run_threads(run); i++) {
        free(pass.trails[i].path.at);
        free(pass.trails[i].key.at);
    }
    free(pass.trails);
    lode_table_free(&pass.drawn);
    lode_table_free(&pass.drawn_now);
    return status;
}
