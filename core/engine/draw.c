/* The way of a draw: from a worker's state into its segment, and from there to the queue. */
#include "schedule.h"

static bool fits_sizes(const lode_goal *goal, const lode_pattern *pattern)
{
    return pattern->vertex_count >= goal->min_vertices &&
           pattern->vertex_count <= goal->max_vertices && pattern->edge_count >= goal->min_edges &&
           pattern->edge_count <= goal->max_edges;
}

/* Other spaces hold only frequent patterns, and a queue made for occurrences counts its own. */
static bool is_frequent(lode_worker *worker)
{
    const lode_run *run = worker->run;
    lode_state *state = &worker->state;
    if (run->goal.min_support <= 1 || !(run->offered & ~run->needed & LODE_OCCURRENCES))
        return true;
    return (state->support_is != LODE_UNKNOWN ||
            worker_check(worker,
                         state_find_graphs(run, worker->matcher, state, &worker->graphs))) &&
           state->support >= run->goal.min_support;
}

static bool is_wanted(lode_worker *worker)
{
    const lode_goal *goal = &worker->run->goal;
    const lode_state *state = lode_look(worker);
    if (state->hidden || state->score < lode_floor(worker) || !fits_sizes(goal, &state->pattern) ||
        !is_frequent(worker))
        return false;
    if (goal->keep == LODE_KEEP_MAXIMAL)
        return lode_is_maximal(worker);
    return goal->keep == LODE_KEEP_ALL || !worker_can_grow(worker, state->support);
}

static lode_status pack(lode_worker *worker, const lode_state *state, segment *it)
{
    bool canonical = !(worker->run->offered & LODE_ENUMERATES);
    if (canonical)
        LODE_TRY(worker_order(worker, &state->pattern));
    worker->drawn_at = it->out.bytes.count;
    LODE_TRY(lode_draw_pack(state, canonical ? worker->place.at : NULL, &it->out.bytes));
    lode_draw *draw = (lode_draw *)(it->out.bytes.at + worker->drawn_at);
    draw->draws = 1;
    draw->chain = it->chain;
    return LODE_OK;
}

static lode_status draw_anew(lode_worker *worker, segment *it)
{
    lode_run *run = worker->run;
    lode_state *state = &worker->state;
    lode_look(worker);
    LODE_TRY(worker->status);
    if (run->space->annotate)
        LODE_TRY(run->space->annotate(worker->locals[LODE_SPACE], state));
    if (run->results->direct) {
        it->out.text_count++;
        worker->drawn_stamp = 0;
        return presenter_write(&worker->presenter, state, 0, &it->out.bytes);
    }
    return pack(worker, state, it);
}

bool lode_draw_here(lode_worker *worker)
{
    segment *it = worker->segment;
    worker->offer_count++;
    if (worker->drawn_stamp == worker->stamp && !worker->observe) {
        if (worker->drawn_at == SIZE_MAX)
            return false;
        ((lode_draw *)(it->out.bytes.at + worker->drawn_at))->draws++;
        worker->draw_count++;
        return true;
    }
    bool wanted = is_wanted(worker);
    worker->drawn_stamp = worker->stamp;
    worker->drawn_at = SIZE_MAX;
    if (!wanted || !worker_check(worker, draw_anew(worker, it)))
        return false;
    worker->draw_count++;
    if (worker->observe)
        worker->observe(worker->observer, &worker->state);
    if (it->out.bytes.count >= it->flush_at) {
        worker->drawn_stamp = 0;
        segment_flush(worker);
    }
    return true;
}

double lode_queue_floor(const lode_run *run)
{
    return run->queue && run->queue->floor ? run->queue->floor(run->selves[LODE_QUEUE]) : 0;
}

void floor_refresh(lode_run *run)
{
    atomic_store_explicit(&run->floor, lode_queue_floor(run), memory_order_relaxed);
}

static lode_status stream(lode_run *run, lode_draw *draw)
{
    uint64_t times = draw->draws;
    draw->draws = 0;
    while (times--)
        LODE_TRY(lode_emit(run, draw));
    return LODE_OK;
}

static lode_status deliver_draws(lode_run *run, char *at, const char *end)
{
    const lode_queue *queue = run->queue;
    void *self = run->selves[LODE_QUEUE];
    while (at < end) {
        lode_draw *draw = (lode_draw *)at;
        at += draw->size;
        LODE_TRY(run->offered & LODE_STREAMS ? stream(run, draw) : queue->add(self, draw));
    }
    return LODE_OK;
}

lode_status batch_deliver(lode_run *run, batch *it)
{
    size_t size = it->bytes.count;
    uint64_t count = it->text_count;
    it->bytes.count = 0;
    it->text_count = 0;
    if (!size)
        return LODE_OK;
    if (run->results->direct)
        return results_write_text(run, it->bytes.at, size, count);
    LODE_TRY(deliver_draws(run, it->bytes.at, it->bytes.at + size));
    /* An exact floor changes no result, whenever it is seen. Any other waits for the next job. */
    if (run->offered & LODE_RANKS && run->offered & LODE_ENUMERATES)
        floor_refresh(run);
    return LODE_OK;
}
