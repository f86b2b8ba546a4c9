#include "../crew/crew.h"

#include <stdlib.h>

/* Workers write to their memory at every step, so no two may share a cache line. */
static void *allocate_apart(size_t size)
{
    enum { LINE = 128 };
    size = (size + LINE - 1) / LINE * LINE;
    void *block = aligned_alloc(LINE, size);
    return block ? memset(block, 0, size) : NULL;
}

lode_status local_open(lode_worker *worker, lode_kind kind, void **local)
{
    const lode_component *part = worker->run->parts[kind];
    void *self = worker->run->selves[kind];
    *local = part->local_size ? allocate_apart(part->local_size) : self;
    if (!*local)
        return LODE_NO_MEMORY;
    return part->local_size && part->open_local ? part->open_local(*local, self, worker) : LODE_OK;
}

void local_close(const lode_run *run, lode_kind kind, void *local)
{
    if (!local || !run->parts[kind]->local_size)
        return;
    if (run->parts[kind]->close_local)
        run->parts[kind]->close_local(local);
    free(local);
}

/* A space may use the canon and the score as it opens. */
static const lode_kind opening_order[] = {LODE_CANON, LODE_SCORE, LODE_SPACE};
enum { LOCAL_KINDS = sizeof opening_order / sizeof *opening_order };

static lode_status worker_open(lode_worker *worker)
{
    lode_run *run = worker->run;
    worker->in_lattice = run->needed & LODE_LATTICE;
    worker->labeller = lode_labeller_new();
    if (!run->space)
        return worker->labeller ? LODE_OK : LODE_NO_MEMORY;
    worker->matcher = lode_matcher_new(run->data, run);
    if (!worker->labeller || !worker->matcher)
        return LODE_NO_MEMORY;
    for (int i = 0; i < LOCAL_KINDS; i++)
        LODE_TRY(local_open(worker, opening_order[i], &worker->locals[opening_order[i]]));
    return LODE_OK;
}

lode_status workers_open(lode_run *run)
{
    lode_worker **workers = calloc(run->threads, sizeof(lode_worker *));
    if (!workers)
        return LODE_NO_MEMORY;
    lode_status status = LODE_OK;
    for (uint32_t i = 0; i < run->threads && status == LODE_OK; i++) {
        workers[i] = allocate_apart(sizeof **workers);
        if (workers[i]) {
            workers[i]->run = run;
            workers[i]->index = run->first_worker + i;
        }
        status = workers[i] ? worker_open(workers[i]) : LODE_NO_MEMORY;
    }
    /* The watch reads their counters. */
    pthread_mutex_lock(&run->watch.lock);
    run->workers = workers;
    pthread_mutex_unlock(&run->watch.lock);
    return status;
}

void workers_close(lode_run *run)
{
    threads_free(run->pool);
    run->pool = NULL;
    for (uint32_t i = 0; run->workers && i < run->threads && run->workers[i]; i++) {
        lode_worker *worker = run->workers[i];
        presenter_close(&worker->presenter);
        for (int k = LOCAL_KINDS; k-- > 0;)
            local_close(run, opening_order[k], worker->locals[opening_order[k]]);
        memo_free(&worker->memo);
        if (worker->labeller)
            lode_labeller_free(worker->labeller);
        lode_matcher_free(worker->matcher);
        free(worker->place.at);
        free(worker->graphs.at);
        free(worker);
    }
    free(run->workers);
    run->workers = NULL;
    output_free_spares(run);
}

step_totals workers_total(const lode_run *run)
{
    step_totals total = {run->steps_elsewhere, run->accepted_elsewhere};
    for (uint32_t i = 0; run->workers && i < run->threads && run->workers[i]; i++) {
        total.steps += atomic_load_explicit(&run->workers[i]->steps, memory_order_relaxed);
        total.accepted += atomic_load_explicit(&run->workers[i]->accepted, memory_order_relaxed);
    }
    return total;
}

static void add_own(_Atomic uint64_t *counter, uint64_t amount)
{
    amount += atomic_load_explicit(counter, memory_order_relaxed);
    atomic_store_explicit(counter, amount, memory_order_relaxed);
}

void lode_count_steps(lode_worker *worker, uint64_t steps, uint64_t accepted)
{
    add_own(&worker->steps, steps);
    add_own(&worker->accepted, accepted);
    if (crew_is_spread(worker->run))
        crew_glance(worker);
}

lode_status lode_share(const lode_run *run, size_t count,
                       lode_status (*work)(void *context, size_t index), void *context)
{
    return threads_share(run->pool, count, work, context);
}

lode_run *lode_worker_run(const lode_worker *worker)
{
    return worker->run;
}

uint32_t lode_worker_index(const lode_worker *worker)
{
    return worker->index;
}

bool lode_halted(const lode_worker *worker)
{
    if (atomic_load_explicit(&worker->run->pause_wanted, memory_order_relaxed))
        schedule_pause(worker);
    return worker->status != LODE_OK ||
           atomic_load_explicit(&worker->run->stopping, memory_order_relaxed);
}

double lode_floor(const lode_worker *worker)
{
    return atomic_load_explicit(&worker->run->floor, memory_order_relaxed);
}

lode_status worker_order(lode_worker *worker, const lode_pattern *pattern)
{
    const lode_canon *canon = (const lode_canon *)worker->run->parts[LODE_CANON];
    LODE_TRY(LODE_RESERVE(worker->place, pattern->vertex_count + 1));
    if (!pattern->vertex_count)
        return LODE_OK;
    return canon->order(worker->locals[LODE_CANON], pattern, worker->place.at);
}

lode_status lode_canonical_key(lode_worker *worker, const lode_pattern *pattern, lode_buffer *key)
{
    LODE_TRY(worker_order(worker, pattern));
    return lode_pattern_pack(pattern, worker->place.at, key);
}

lode_status lode_normal_key(lode_worker *worker, const lode_pattern *pattern, lode_buffer *key)
{
    LODE_TRY(LODE_RESERVE(worker->place, pattern->vertex_count + 1));
    LODE_TRY(lode_normal_order(worker->labeller, pattern, worker->place.at));
    return lode_pattern_pack(pattern, worker->place.at, key);
}

static bool lacks_what_score_needs(const lode_run *run, const lode_state *state)
{
    lode_traits needs = run->score->base.needs;
    /* Closure compares supports, whatever the score. */
    needs |= run->goal.keep == LODE_KEEP_CLOSED ? LODE_SUPPORT : 0;
    return (needs & LODE_SUPPORT && state->support_is == LODE_UNKNOWN) ||
           (needs & LODE_GRAPH_LIST && !state->graphs);
}

lode_status lode_evaluate(lode_worker *worker, lode_state *state)
{
    lode_run *run = worker->run;
    if (lacks_what_score_needs(run, state))
        LODE_TRY(state_find_graphs(run, worker->matcher, state, &worker->graphs));
    LODE_TRY(run->score->evaluate(worker->locals[LODE_SCORE], state));
    if (state->score >= 0)
        return LODE_OK;
    return lode_fail(run, LODE_FAILED, "the score '%s' gave %g for %s; a score must be 0 or more",
                     run->score->base.name, state->score,
                     state->pattern.vertex_count ? "a pattern"
                                                 : "the empty pattern, where walks start");
}
