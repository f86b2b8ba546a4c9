/* The space `network`: the patterns of one graph under minimum-image support.
 *
 * In the tree, a pattern's children are the candidates whose first step down leads back to it. They
 * are judged only when visited, so that workers can share that out; an infrequent one is hidden. */
#include "judge.h"

#include <math.h>
#include <stdlib.h>

#define USUAL_BUDGET ((size_t)256 << 20)

typedef struct network {
    lode_run *run;
    ledger *book;
    bool enough;
} network;

/* A state on the way from the root. In a lattice there is only one. */
typedef struct stop {
    lode_buffer name;
    lode_table children;
    verdict outcome;
    bool judged, listed;
} stop;

typedef struct cursor {
    const network *space;
    stepper steps;
    judge court;
    standard by;
    LODE_ARRAY(stop) path; /* `count` have been made */
    size_t depth;
    lode_draft pattern, other;
    lode_table names, parent;
    lode_ids usable;  /* the edge types that may be added */
    double usable_at; /* under this threshold; 0 until they are listed */
    lode_ids unusual; /* the same under any other */
    lode_buffer name;
} cursor;

/* ---- Opening and closing ---- */

static lode_status check_goal(lode_run *run)
{
    const lode_goal *goal = lode_run_goal(run);
    bool uncertain = lode_run_data(run)->probability;
    bool estimates = lode_offered(run, LODE_ESTIMATES);
    if (goal->induced)
        return lode_refuse(run, "mine.induced",
                           "the space 'network' cannot mine induced patterns, whose minimum-image "
                           "support can rise with an edge; set mine.induced=off");
    if (goal->keep == LODE_KEEP_CLOSED && uncertain && estimates)
        return lode_refuse(run, "mine.keep",
                           "mine.keep=closed needs equal supports, which estimates cannot show; "
                           "use maximal or all");
    if (uncertain && !estimates)
        lode_note(run,
                  "the score '%s' counts every edge as present; for the probabilities to "
                  "count, set run.score=expected-support",
                  lode_text(run, "run.score"));
    return LODE_OK;
}

static lode_status open_space(void *self, lode_run *run)
{
    network *space = self;
    const lode_goal *goal = lode_run_goal(run);
    LODE_TRY(check_goal(run));
    space->run = run;
    space->enough =
        goal->enough && goal->keep != LODE_KEEP_CLOSED && !lode_offered(run, LODE_RANKS);
    size_t threads = lode_run_threads(run);
    size_t budget = lode_cache_budget(run, USUAL_BUDGET / threads) * threads;
    /* Those threads may be in several processes, each of which has a ledger. */
    size_t most = lode_int(run, "run.memory_limit") / 8;
    space->book = ledger_new(most && most < budget ? most : budget);
    return space->book ? LODE_OK : LODE_NO_MEMORY;
}

static void close_space(void *self)
{
    network *space = self;
    ledger_free(space->book);
}

static lode_status open_cursor(void *local, const void *self, lode_worker *worker)
{
    cursor *c = local;
    const network *space = c->space = self;
    LODE_TRY(stepper_open(&c->steps, worker));
    c->court = (judge){.worker = worker,
                       .book = space->book,
                       .steps = &c->steps,
                       .counter = lode_image_counter_new(lode_run_data(space->run), space->run),
                       .thorough = !lode_needs(space->run, LODE_LATTICE)};
    c->by = (standard){0, lode_offered(space->run, LODE_ESTIMATES), space->enough};
    return c->court.counter ? LODE_PUSH(c->path, (stop){0}) : LODE_NO_MEMORY;
}

static void close_cursor(void *local)
{
    cursor *c = local;
    stepper_free(&c->steps);
    judge_free(&c->court);
    for (size_t i = 0; i < c->path.count; i++) {
        free(c->path.at[i].name.at);
        lode_table_free(&c->path.at[i].children);
    }
    free(c->path.at);
    lode_draft_free(&c->pattern);
    lode_draft_free(&c->other);
    lode_table_free(&c->names);
    lode_table_free(&c->parent);
    free(c->usable.at);
    free(c->unusual.at);
    free(c->name.at);
}

/* ---- Standing on a state ---- */

static stop *here(const cursor *c)
{
    return &c->path.at[c->depth];
}

static lode_status arrive(cursor *c, const void *name, size_t size)
{
    stop *it = here(c);
    it->judged = it->listed = false;
    it->name.count = 0;
    lode_buffer_add(&it->name, name, size);
    return lode_buffer_status(&it->name);
}

static lode_status load(void *local, const void *name, size_t size)
{
    cursor *c = local;
    c->by.threshold = lode_threshold(c->space->run);
    c->depth = 0;
    return arrive(c, name, size);
}

static lode_status save(void *local, lode_buffer *name)
{
    const stop *it = here(local);
    lode_buffer_add(name, it->name.at, it->name.count);
    return lode_buffer_status(name);
}

static lode_status start(void *local, uint32_t part, lode_rng *rng)
{
    (void)part;
    (void)rng;
    cursor *c = local;
    const lode_pattern empty = {.directed = lode_run_data(c->space->run)->directed};
    c->name.count = 0;
    LODE_TRY(steps_name(&c->steps, &empty, &c->name));
    return load(c, c->name.at, c->name.count);
}

static lode_status unpack_here(cursor *c, lode_pattern *pattern)
{
    LODE_TRY(lode_pattern_unpack(here(c)->name.at, &c->pattern));
    *pattern = lode_draft_view(&c->pattern);
    return LODE_OK;
}

static lode_status look(void *local, lode_state *state)
{
    cursor *c = local;
    stop *it = here(c);
    LODE_TRY(unpack_here(c, &state->pattern));
    if (!state->pattern.vertex_count)
        it->outcome = (verdict){.support = lode_run_data(c->space->run)->vertex_count,
                                .support_is = LODE_EXACT,
                                .frequent = true};
    else if (!it->judged)
        LODE_TRY(judge_pattern(&c->court, c->by, it->name.at, it->name.count, &it->outcome));
    it->judged = true;
    state->hidden = !it->outcome.frequent;
    if (state->hidden)
        it->outcome = (verdict){.support_is = LODE_AT_MOST};
    state->support = it->outcome.support;
    state->support_is = it->outcome.support_is;
    state->low = it->outcome.low;
    state->high = it->outcome.high;
    return LODE_OK;
}

static lode_status judge_name(cursor *c, standard by, uint32_t id, verdict *outcome)
{
    return judge_pattern(&c->court, by, lode_table_key(&c->names, id),
                         lode_table_key_size(&c->names, id), outcome);
}

static lode_status copy_name(const cursor *c, uint32_t id, lode_table *names)
{
    return lode_table_add(names, lode_table_key(&c->names, id), lode_table_key_size(&c->names, id),
                          &id);
}

/* A walk would meet each infrequent edge again at every vertex, so it judges them once. */
static lode_status drop_infrequent_types(cursor *c)
{
    size_t kept = 0;
    for (size_t i = 0; i < c->usable.count; i++) {
        verdict outcome;
        c->name.count = 0;
        LODE_TRY(steps_name_edge(&c->steps, c->steps.types->at[c->usable.at[i]], &c->name));
        LODE_TRY(judge_pattern(&c->court, c->by, c->name.at, c->name.count, &outcome));
        c->usable.at[kept] = c->usable.at[i];
        kept += outcome.frequent;
    }
    c->usable.count = kept;
    return LODE_OK;
}

/* Fills `names`. */
static lode_status list_larger(cursor *c, double threshold)
{
    bool usual = threshold == c->by.threshold;
    if (!usual) {
        LODE_TRY(steps_list_types(&c->steps, threshold, &c->unusual));
    } else if (c->usable_at != threshold) {
        c->usable_at = 0;
        LODE_TRY(steps_list_types(&c->steps, threshold, &c->usable));
        LODE_TRY(c->court.thorough ? LODE_OK : drop_infrequent_types(c));
        c->usable_at = threshold;
    }
    lode_pattern pattern;
    LODE_TRY(unpack_here(c, &pattern));
    lode_table_clear(&c->names);
    return steps_up(&c->steps, &pattern, threshold, usual ? &c->usable : &c->unusual, &c->names);
}

static lode_status can_grow(void *local, double support, bool *answer)
{
    cursor *c = local;
    standard by = c->by;
    if (support < by.threshold)
        by = (standard){support, by.by_score, true};
    /* With no least support, it is enough that the larger pattern can occur at all. */
    if (!lode_run_goal(c->space->run)->min_support && support < 1)
        by = (standard){.threshold = 1, .enough = true};
    LODE_TRY(list_larger(c, by.threshold));
    *answer = false;
    for (uint32_t id = 0; id < c->names.count && !*answer; id++) {
        verdict outcome;
        LODE_TRY(judge_name(c, by, id, &outcome));
        *answer = outcome.frequent && (support <= by.threshold || outcome.support >= support);
    }
    return LODE_OK;
}

/* ---- The tree ---- */

static lode_status is_child(cursor *c, uint32_t id, bool *answer)
{
    LODE_TRY(lode_pattern_unpack(lode_table_key(&c->names, id), &c->other));
    lode_pattern larger = lode_draft_view(&c->other);
    lode_table_clear(&c->parent);
    LODE_TRY(steps_down(&c->steps, &larger, 1, &c->parent));
    *answer = lode_table_find(&c->parent, here(c)->name.at, here(c)->name.count) == 0;
    return LODE_OK;
}

static lode_status list_children(cursor *c)
{
    lode_state state = LODE_BLANK_STATE;
    LODE_TRY(look(c, &state));
    lode_table_clear(&here(c)->children);
    if (state.hidden)
        return LODE_OK;
    LODE_TRY(list_larger(c, c->by.threshold));
    for (uint32_t id = 0; id < c->names.count; id++) {
        bool own = false;
        LODE_TRY(is_child(c, id, &own));
        if (own)
            LODE_TRY(copy_name(c, id, &here(c)->children));
    }
    return LODE_OK;
}

static lode_status children(void *local, uint32_t *count)
{
    cursor *c = local;
    if (!here(c)->listed)
        LODE_TRY(list_children(c));
    here(c)->listed = true;
    *count = here(c)->children.count;
    return LODE_OK;
}

static lode_status descend(void *local, uint32_t child)
{
    cursor *c = local;
    uint32_t count = 0;
    LODE_TRY(children(c, &count));
    if (child >= count)
        return lode_fail(c->space->run, LODE_FAILED,
                         "the sampler asked for a child that does not exist");
    if (c->depth + 1 == c->path.count)
        LODE_TRY(LODE_PUSH(c->path, (stop){0}));
    const lode_table *names = &c->path.at[c->depth++].children;
    return arrive(c, lode_table_key(names, child), lode_table_key_size(names, child));
}

static void back(void *local)
{
    cursor *c = local;
    c->depth -= c->depth > 0;
}

/* ---- The lattice ---- */

static lode_status neighbours(void *local, lode_way way, lode_table *names)
{
    cursor *c = local;
    lode_pattern pattern;
    LODE_TRY(unpack_here(c, &pattern));
    /* Only an estimate can fail below a frequent pattern. */
    bool by_chance = c->by.by_score && pattern.edge_count > 1;
    if (way == LODE_DOWN && !by_chance)
        return steps_down(&c->steps, &pattern, LODE_NONE, names);
    lode_table_clear(&c->names);
    LODE_TRY(way == LODE_DOWN ? steps_down(&c->steps, &pattern, LODE_NONE, &c->names)
                              : list_larger(c, c->by.threshold));
    for (uint32_t id = 0; id < c->names.count; id++) {
        verdict outcome;
        LODE_TRY(judge_name(c, c->by, id, &outcome));
        if (outcome.frequent)
            LODE_TRY(copy_name(c, id, names));
    }
    return LODE_OK;
}

const lode_space network_space = {
    .base = {LODE_IS(lode_space, LODE_SPACE), .name = "network",
             .help = "the patterns of one graph, certain or uncertain, by minimum-image support",
             .needs = LODE_GRAPHS | LODE_ONE_GRAPH | LODE_HAS_THRESHOLD,
             .offers = LODE_TREE | LODE_LATTICE | LODE_DELEGATES, .self_size = sizeof(network),
             .local_size = sizeof(cursor), .open = open_space, .close = close_space,
             .open_local = open_cursor, .close_local = close_cursor},
    .start = start,
    .look = look,
    .back = back,
    .children = children,
    .descend = descend,
    .save = save,
    .load = load,
    .neighbours = neighbours,
    .can_grow = can_grow,
};
