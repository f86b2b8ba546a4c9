/* Moving a worker: through the memo in a lattice, and else straight through the space. */
#include "worker.h"

#include <math.h>

static void *cursor(const lode_worker *worker)
{
    return worker->locals[LODE_SPACE];
}

static memo_node *node_here(const lode_worker *worker)
{
    return &worker->memo.nodes.at[worker->memo.here];
}

static void arrive(lode_worker *worker, bool can_undo)
{
    worker->looked = false;
    worker->can_undo = can_undo;
    worker->previous_stamp = worker->stamp;
    worker->stamp = ++worker->last_stamp;
}

/* Whether the worker may go on, with the space's cursor on its state. */
static bool cursor_ready(lode_worker *worker)
{
    return worker->status == LODE_OK &&
           (!worker->in_lattice || worker_check(worker, memo_load_cursor(worker)));
}

void lode_start(lode_worker *worker, uint32_t part, lode_rng *rng)
{
    const lode_space *space = worker->run->space;
    arrive(worker, false);
    if (worker->status != LODE_OK ||
        !worker_check(worker, space->start(cursor(worker), part, rng)) || !worker->in_lattice)
        return;
    memo_follow_threshold(&worker->memo, lode_threshold(worker->run));
    lode_buffer *name = &worker->memo.name;
    name->count = 0;
    if (worker_check(worker, space->save(cursor(worker), name)) &&
        worker_check(worker, lode_buffer_status(name)))
        worker_check(worker, memo_visit(worker, name->at, name->count, 0));
}

/* In a lattice, the level goes before the space's own name. */
void lode_save(lode_worker *worker, lode_buffer *name)
{
    if (worker->status != LODE_OK)
        return;
    if (worker->in_lattice) {
        const memo *it = &worker->memo;
        lode_buffer_add(name, &node_here(worker)->level, sizeof(uint32_t));
        lode_buffer_add(name, lode_table_key(&it->names, it->here),
                        lode_table_key_size(&it->names, it->here));
    } else {
        worker_check(worker, worker->run->space->save(cursor(worker), name));
    }
    worker_check(worker, lode_buffer_status(name));
}

void lode_load(lode_worker *worker, const void *name, size_t size)
{
    arrive(worker, false);
    if (worker->status != LODE_OK)
        return;
    if (!worker->in_lattice) {
        worker_check(worker, worker->run->space->load(cursor(worker), name, size));
        return;
    }
    uint32_t level = 0;
    memcpy(&level, name, sizeof level);
    worker_check(worker,
                 memo_visit(worker, (const char *)name + sizeof level, size - sizeof level, level));
}

static lode_status look(lode_worker *worker, lode_state *state)
{
    LODE_TRY(worker->run->space->look(cursor(worker), state));
    if (!(worker->run->offered & LODE_ESTIMATES) || state->support_is == LODE_UNKNOWN)
        return lode_evaluate(worker, state);
    state->score = state->support;
    return LODE_OK;
}

const lode_state *lode_look(lode_worker *worker)
{
    if (worker->looked)
        return &worker->state;
    static const lode_state blank = {.found_in = LODE_NONE};
    worker->state = blank;
    worker->looked = cursor_ready(worker) && worker_check(worker, look(worker, &worker->state));
    return worker->looked ? &worker->state : &blank;
}

double lode_score_here(lode_worker *worker)
{
    if (!worker->in_lattice || worker->status != LODE_OK)
        return lode_look(worker)->score;
    memo_node *node = node_here(worker);
    if (node->score < 0 && lode_look(worker) == &worker->state)
        node->score = worker->state.score;
    return fmax(node->score, 0);
}

uint32_t lode_level(lode_worker *worker)
{
    return worker->in_lattice && worker->status == LODE_OK ? node_here(worker)->level : 0;
}

uint64_t lode_hash_here(lode_worker *worker)
{
    const memo *it = &worker->memo;
    if (!worker->in_lattice || worker->status != LODE_OK)
        return 0;
    return lode_hash(lode_table_key(&it->names, it->here),
                     lode_table_key_size(&it->names, it->here));
}

void *lode_notes_here(lode_worker *worker)
{
    if (worker->in_lattice && worker->status == LODE_OK)
        return node_here(worker)->notes;
    return memset(worker->memo.no_notes, 0, sizeof worker->memo.no_notes);
}

double lode_bound(lode_worker *worker)
{
    const lode_score *score = worker->run->score;
    const lode_state *state = lode_look(worker);
    if (worker->status != LODE_OK)
        return 0;
    lode_state best_case;
    if (state->support_below > state->support) {
        best_case = *state;
        best_case.support = state->support_below;
        state = &best_case;
        /* A score that reads the graphs cannot be asked about a case that lacks them. */
        if (score->base.needs & LODE_GRAPH_LIST ||
            !worker_check(worker, lode_evaluate(worker, &best_case)))
            return INFINITY;
    }
    if (score->bound)
        return score->bound(worker->locals[LODE_SCORE], state);
    return score->base.offers & LODE_ANTI_MONOTONE ? state->score : INFINITY;
}

static bool may_use(lode_worker *worker, lode_traits way, const char *name)
{
    lode_run *run = worker->run;
    if (!(run->needed & way))
        worker_check(worker,
                     lode_fail(run, LODE_FAILED, "the sampler '%s' must declare that it needs %s",
                               run->parts[LODE_SAMPLER]->name, name));
    return worker->status == LODE_OK;
}

static bool may_go(lode_worker *worker, lode_way way)
{
    return way == LODE_CHILD ? may_use(worker, LODE_TREE, "LODE_TREE")
                             : may_use(worker, LODE_LATTICE, "LODE_LATTICE");
}

static void follow_link(memo *it, lode_way way, uint32_t index)
{
    it->previous = it->here;
    it->here = it->links.at[it->nodes.at[it->here].first[way] + index];
}

/* A lattice is also a tree, in which a state's parent is its first neighbour below. Counts the
 * children, or stops at child `wanted` and gives its index among the neighbours above. */
static uint32_t scan_children(lode_worker *worker, uint32_t wanted)
{
    memo *it = &worker->memo;
    uint32_t count = 0;
    for (uint32_t i = 0; i < lode_degree(worker, LODE_UP); i++) {
        follow_link(it, LODE_UP, i);
        bool is_child = lode_degree(worker, LODE_DOWN) &&
                        it->links.at[node_here(worker)->first[LODE_DOWN]] == it->previous;
        it->here = it->previous;
        if (is_child && count++ == wanted)
            return i;
    }
    return wanted == LODE_NONE ? count : LODE_NONE;
}

uint32_t lode_degree(lode_worker *worker, lode_way way)
{
    if (!may_go(worker, way))
        return 0;
    if (way == LODE_CHILD) {
        uint32_t count = 0;
        worker->looked = false;
        if (worker->in_lattice)
            count = scan_children(worker, LODE_NONE);
        else
            worker_check(worker, worker->run->space->children(cursor(worker), &count));
        return worker->status == LODE_OK ? count : 0;
    }
    if (node_here(worker)->first[way] == LODE_NONE &&
        !worker_check(worker, memo_expand(worker, way)))
        return 0;
    return node_here(worker)->degree[way];
}

void lode_move(lode_worker *worker, lode_way way, uint32_t index)
{
    if (way == LODE_CHILD && worker->in_lattice && may_go(worker, way)) {
        way = LODE_UP;
        index = scan_children(worker, index);
    }
    if (way == LODE_CHILD) {
        if (may_go(worker, way))
            worker_check(worker, worker->run->space->descend(cursor(worker), index));
    } else if (index < lode_degree(worker, way)) {
        follow_link(&worker->memo, way, index);
    } else if (worker->status == LODE_OK) {
        worker_check(worker, lode_fail(worker->run, LODE_FAILED,
                                       "the sampler '%s' moved to a neighbour that does not exist",
                                       worker->run->parts[LODE_SAMPLER]->name));
    }
    arrive(worker, true);
}

void lode_back(lode_worker *worker)
{
    bool in_tree = worker->run->needed & LODE_TREE;
    if (worker->status != LODE_OK || !(in_tree || worker->can_undo))
        return;
    if (!worker->in_lattice)
        worker->run->space->back(cursor(worker));
    else if (!in_tree)
        worker->memo.here = worker->memo.previous;
    else if (lode_degree(worker, LODE_DOWN))
        follow_link(&worker->memo, LODE_DOWN, 0);
    worker->looked = worker->can_undo = false;
    worker->stamp = worker->previous_stamp;
    worker->previous_stamp = ++worker->last_stamp;
}

/* Staying is one more choice, since a lattice is bipartite and a walk must not keep its parity. */
static double propose_neighbour(lode_worker *worker, lode_rng *rng)
{
    uint32_t up = lode_degree(worker, LODE_UP);
    uint32_t choices = up + lode_degree(worker, LODE_DOWN) + 1;
    uint32_t choice = (uint32_t)lode_rng_below(rng, choices);
    if (choice + 1 == choices)
        return 0;
    lode_move(worker, choice < up ? LODE_UP : LODE_DOWN, choice < up ? choice : choice - up);
    uint32_t return_choices = lode_degree(worker, LODE_UP);
    return_choices += lode_degree(worker, LODE_DOWN) + 1;
    return (double)choices / return_choices;
}

double lode_propose(lode_worker *worker, lode_rng *rng)
{
    double ratio = 0;
    worker->can_undo = false;
    if (worker->in_lattice)
        ratio = propose_neighbour(worker, rng);
    else if (may_use(worker, LODE_PROPOSALS, "LODE_PROPOSALS") &&
             worker_check(worker, worker->run->space->propose(cursor(worker), rng, &ratio)) &&
             ratio > 0)
        arrive(worker, true);
    else
        worker->looked = false;
    return worker->status == LODE_OK ? ratio : 0;
}

/* Without the space's help, by the supports of the neighbours. */
static bool neighbour_has_support(lode_worker *worker, double support)
{
    uint32_t degree = lode_degree(worker, LODE_UP);
    uint32_t previous = worker->memo.previous;
    bool found = degree && support <= lode_threshold(worker->run);
    for (uint32_t i = 0; i < degree && !found; i++) {
        follow_link(&worker->memo, LODE_UP, i);
        worker->looked = false;
        found = lode_look(worker)->support >= support;
        worker->memo.here = worker->memo.previous;
    }
    worker->looked = false;
    worker->memo.previous = previous;
    return found;
}

bool worker_can_grow(lode_worker *worker, double support)
{
    const lode_space *space = worker->run->space;
    if (!space->can_grow)
        return neighbour_has_support(worker, support);
    bool answer = false;
    worker->looked = false;
    return cursor_ready(worker) &&
           worker_check(worker, space->can_grow(cursor(worker), support, &answer)) && answer;
}

bool lode_is_maximal(lode_worker *worker)
{
    if (worker->status != LODE_OK)
        return false;
    if (worker->in_lattice && node_here(worker)->maximal != MEMO_UNKNOWN)
        return node_here(worker)->maximal == MEMO_YES;
    /* While a sampler has raised the threshold, maximal still means under the user's. */
    bool maximal = !worker_can_grow(worker, least_support(worker->run));
    if (worker->status != LODE_OK)
        return false;
    if (worker->in_lattice)
        node_here(worker)->maximal = maximal ? MEMO_YES : MEMO_NO;
    return maximal;
}
