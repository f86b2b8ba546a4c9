/* Markov chains in rounds. Which steps each chain takes in a round depends only on the seed and on
 * earlier rounds, so the draws and their order are the same on any number of threads. */
#include "mixing.h"
#include "schedule.h"

#include <inttypes.h>
#include <stdlib.h>

enum {
    USUAL_CHAINS = 8,
    FIRST_ROUND = 16,      /* steps of each chain; rounds then grow, up to */
    ROUND_STEPS = 1 << 19, /* steps of all chains */
    TASK_STEPS = 1 << 11,
    COUNT_EVERY = 64
};

/* Chains are taken to have nothing to draw if they offer this many states, and none meets the
 * settings. On a lattice the offers are thinned, and each costs many steps. */
enum { MOST_REFUSED = 2000000, MOST_REFUSED_ON_LATTICE = 20000 };

/* Where a chain stands between rounds, and its share of the next. */
typedef struct post {
    lode_buffer name;
    uint64_t most_steps, most_draws;
    bool started;
} post;

/* A task's reply has one of these for each chain, then the chain's memory, trace and name. */
typedef struct report {
    lode_rng rng;
    uint64_t steps, offers, draws;
    size_t chain, name_size;
} report;

typedef struct chains {
    lode_run *run;
    const lode_walk *walk;
    size_t count, per_part, per_task;
    size_t memory_size, trace_size; /* multiples of 8 */
    lode_chain *all;
    post *posts;
    char *memories;
    trace *traces;
    uint64_t refused; /* since a chain last drew */
    lode_rng rng;
} chains;

static void take_steps(const lode_walk *walk, lode_worker *worker, lode_chain *chain,
                       const post *share)
{
    uint64_t first_draw = worker->draw_count;
    uint64_t accepted = 0;
    uint64_t uncounted = 0;
    for (uint64_t left = share->most_steps;
         left && worker->draw_count - first_draw < share->most_draws && !lode_halted(worker);
         left--) {
        accepted += walk->step(walk->context, worker, chain);
        chain->steps++;
        if (++uncounted == COUNT_EVERY) {
            lode_count_steps(worker, uncounted, accepted);
            uncounted = accepted = 0;
        }
    }
    lode_count_steps(worker, uncounted, accepted);
}

/* The chain works on a copy of its memory, which goes home in the reply. */
static lode_status advance(const chains *c, size_t index, lode_worker *worker, lode_buffer *reply)
{
    const post *share = &c->posts[index];
    size_t start = reply->count;
    size_t fixed = sizeof(report) + c->memory_size + c->trace_size;
    char *room = lode_buffer_room(reply, fixed);
    if (!room)
        return LODE_NO_MEMORY;
    lode_chain chain = c->all[index];
    chain.memory = memcpy(room + sizeof(report), chain.memory, c->memory_size);
    if (c->trace_size) {
        worker->observer = memcpy(room + fixed - c->trace_size, &c->traces[index], sizeof(trace));
        worker->observe = trace_add;
    }
    worker->segment->chain = (uint16_t)(index % c->per_part);
    if (share->started)
        lode_load(worker, share->name.at, share->name.count);
    else
        lode_start(worker, (uint32_t)(index / c->per_part), &chain.rng);
    uint64_t first_offer = worker->offer_count;
    uint64_t first_draw = worker->draw_count;
    take_steps(c->walk, worker, &chain, share);
    worker->observe = NULL;

    reply->count += fixed;
    lode_save(worker, reply);
    *(report *)(reply->at + start) = (report){chain.rng,
                                              chain.steps,
                                              worker->offer_count - first_offer,
                                              worker->draw_count - first_draw,
                                              index,
                                              reply->count - start - fixed};
    lode_buffer_add(reply, "\0\0\0\0\0\0\0", -reply->count % 8);
    return LODE_OK;
}

static lode_status work(const void *context, lode_worker *worker, const lode_task *task)
{
    const chains *c = context;
    size_t first = task->index * c->per_task;
    for (size_t i = first; i < first + c->per_task && i < c->count && !lode_halted(worker); i++)
        if (c->posts[i].most_steps && c->posts[i].most_draws)
            LODE_TRY(advance(c, i, worker, task->reply));
    return LODE_OK;
}

static lode_status merge(void *context, size_t index, const void *reply, size_t size)
{
    (void)index;
    chains *c = context;
    for (size_t used = 0; used < size;) {
        const report *news = (const report *)((const char *)reply + used);
        const char *memory = (const char *)(news + 1);
        lode_chain *chain = &c->all[news->chain];
        post *home = &c->posts[news->chain];
        chain->rng = news->rng;
        chain->steps = news->steps;
        c->refused = news->draws ? 0 : c->refused + news->offers;
        memcpy(chain->memory, memory, c->memory_size);
        if (c->trace_size)
            memcpy(&c->traces[news->chain], memory + c->memory_size, c->trace_size);
        home->started = true;
        home->name.count = 0;
        lode_buffer_add(&home->name, memory + c->memory_size + c->trace_size, news->name_size);
        LODE_TRY(lode_buffer_status(&home->name));
        used += sizeof *news + c->memory_size + c->trace_size + (news->name_size + 7) / 8 * 8;
    }
    return LODE_OK;
}

/* An even share of what is left. The remainder falls on chains chosen at random. */
static uint64_t take_share(uint64_t *left, size_t chains_left, lode_rng *rng)
{
    if (*left == UINT64_MAX)
        return UINT64_MAX;
    uint64_t share = *left / chains_left;
    share += lode_rng_below(rng, chains_left) < *left % chains_left;
    *left -= share;
    return share;
}

static lode_status run_round(chains *c, uint64_t length)
{
    lode_run *run = c->run;
    uint64_t steps = lode_steps_left(run);
    uint64_t draws = run->queue->wanted ? run->queue->wanted(run->selves[LODE_QUEUE]) : UINT64_MAX;
    if (lode_stopping(run))
        return LODE_STOPPED;
    if (draws == 0)
        return LODE_DONE;
    if (draws < run->goal.k)
        lode_progress(run, 1 - (double)draws / (double)run->goal.k);
    /* Far from the end, what is left takes no random numbers. */
    if (steps / c->count >= length)
        steps = UINT64_MAX;
    for (size_t i = 0; i < c->count; i++) {
        uint64_t share = take_share(&steps, c->count - i, &c->rng);
        c->posts[i].most_steps = share < length ? share : length;
        c->posts[i].most_draws = take_share(&draws, c->count - i, &c->rng);
    }
    size_t for_balance = c->count / 64;
    c->per_task = 1 + (TASK_STEPS / length < for_balance ? TASK_STEPS / length : for_balance);
    lode_job job = {.count = (c->count + c->per_task - 1) / c->per_task,
                    .context = c,
                    .work = work,
                    .merge = merge};
    LODE_TRY(lode_run_job(run, &job));
    if (c->walk->review)
        LODE_TRY(c->walk->review(c->walk->context, c->all, c->count));
    if (!run->queue->review)
        return LODE_OK;
    run->tracer.in_queue = true;
    lode_status status = run->queue->review(run->selves[LODE_QUEUE], run);
    run->tracer.in_queue = false;
    return status;
}

static lode_status run_rounds(chains *c)
{
    uint64_t longest = c->walk->longest_round ? c->walk->longest_round : ROUND_STEPS / c->count;
    uint64_t length = FIRST_ROUND;
    uint64_t most_refused = c->run->needed & LODE_LATTICE ? MOST_REFUSED_ON_LATTICE : MOST_REFUSED;
    for (;;) {
        LODE_TRY(run_round(c, length));
        length += length / 2;
        if (length > longest)
            length = longest > FIRST_ROUND ? longest : FIRST_ROUND;
        if (c->refused > most_refused && !lode_is_limited(c->run)) {
            lode_note(c->run,
                      "the chains gave up: none of their last %" PRIu64
                      " states met the [mine] settings",
                      c->refused);
            return LODE_DONE;
        }
    }
}

/* Without a limit the queue may need two independent halves, to see whether they agree. */
static size_t usual_chains(const lode_run *run, size_t parts)
{
    if (parts >= USUAL_CHAINS)
        return lode_is_limited(run) || !run->queue->review ? 1 : 2;
    return (USUAL_CHAINS / 2 + parts - 1) / parts * 2;
}

/* An empty lattice has nothing to walk on. */
static lode_status probe_root(const void *context, lode_worker *worker, const lode_task *task)
{
    lode_rng rng = ((const chains *)context)->rng;
    lode_start(worker, 0, &rng);
    lode_buffer_add(task->reply, "", lode_degree(worker, LODE_UP) > 0);
    return LODE_OK;
}

static lode_status end_if_empty(void *context, size_t index, const void *reply, size_t size)
{
    (void)context, (void)index, (void)reply;
    return size ? LODE_OK : LODE_DONE;
}

static lode_status start_and_run(chains *c, size_t parts)
{
    lode_run *run = c->run;
    uint64_t seed = lode_run_seed(run);
    c->rng = lode_rng_stream(seed, "rounds", 0);
    for (size_t i = 0; i < c->count; i++)
        c->all[i] = (lode_chain){.rng = lode_rng_stream(seed, "chain", i),
                                 .memory = c->memories + i * c->memory_size};
    lode_job probe = {.count = 1, .context = c, .work = probe_root, .merge = end_if_empty};
    if (run->needed & LODE_LATTICE && parts == 1)
        LODE_TRY(lode_run_job(run, &probe));
    lode_status status = run_rounds(c);
    if (c->trace_size && !lode_is_error(status))
        mixing_report(run, c->traces, c->count);
    return status;
}

lode_status lode_run_chains(lode_run *run, const lode_walk *walk)
{
    size_t parts = run->space->parts ? run->space->parts(run->selves[LODE_SPACE]) : 1;
    if (!parts)
        return LODE_DONE;
    chains c = {.run = run, .walk = walk, .memory_size = (walk->memory_size + 7) / 8 * 8};
    c.per_part = walk->chains ? walk->chains : usual_chains(run, parts);
    c.count = c.per_part * parts;
    /* Mixing means nothing to a sampler that aims at no distribution. */
    bool has_target = ((const lode_sampler *)run->parts[LODE_SAMPLER])->weight;
    c.trace_size = has_target && parts == 1 && run->needed & LODE_LATTICE ? sizeof(trace) : 0;
    c.all = calloc(c.count, sizeof *c.all);
    c.posts = calloc(c.count, sizeof *c.posts);
    c.memories = calloc(c.count, c.memory_size + 1);
    c.traces = calloc(c.trace_size ? c.count : 1, sizeof *c.traces);
    lode_status status = LODE_NO_MEMORY;
    if (c.all && c.posts && c.memories && c.traces)
        status = start_and_run(&c, parts);
    for (size_t i = 0; c.posts && i < c.count; i++)
        free(c.posts[i].name.at);
    free(c.all);
    free(c.posts);
    free(c.memories);
    free(c.traces);
    return status;
}
