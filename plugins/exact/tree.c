/* Moving in the tree, and choosing how a level finds its legs. */
#include "loans.h"

#include <math.h>
#include <stdlib.h>
#include <sys/resource.h>

/* With more embeddings than this in the average graph, the matcher is faster than the lists. */
enum { MOST_PER_GRAPH = 1024 };

#define LEAST_BUDGET ((size_t)48 << 20)
#define BUDGET_PER_EDGE 1024

/* The empty pattern has one embedding in each graph. */
static lode_status lay_root(tree *t, size_t budget)
{
    const lode_data *data = t->index->data;
    LODE_TRY(LODE_PUSH(t->levels, (level){.count = data->graph_count, .limit = budget}));
    level *root = t->levels.at;
    LODE_TRY(reserve_sets(t));
    memset(set_of(t, root, 0), 0, root->end - root->sets);
    LODE_TRY(stack_take(t, (root->count + (size_t)1) * sizeof(row), &root->rows));
    for (uint32_t g = 0; g < data->graph_count; g++)
        rows_of(root)[g] = (row){0, data->graph_start[g + 1]};
    return LODE_OK;
}

lode_status tree_open(tree *t, const graph_index *index, market *shared, const lode_run *run)
{
    t->market = shared;
    t->index = index;
    t->run = run;
    t->goal = lode_run_goal(run);
    size_t budget =
        lode_cache_budget(run, LEAST_BUDGET + BUDGET_PER_EDGE * (size_t)index->data->edge_count);
    if (strcmp(lode_text(run, "lattice.kernel"), "probe") == 0)
        budget = 0;
    struct rlimit address_space;
    if (getrlimit(RLIMIT_AS, &address_space) == 0 && address_space.rlim_cur == RLIM_INFINITY)
        t->ample_stack = budget < LEAST_BUDGET ? budget : LEAST_BUDGET;
    t->pattern.directed = index->data->directed;
    t->code = lode_code_new();
    t->matcher = lode_matcher_new(index->data, run);
    t->growth = lode_growth_new(run);
    if (!t->code || !t->matcher || !t->growth)
        return LODE_NO_MEMORY;
    return lay_root(t, budget);
}

void tree_close(tree *t)
{
    loans_close(t);
    for (size_t d = 0; d < t->levels.count; d++) {
        free(t->levels.at[d].legs.at);
        free(t->levels.at[d].children.at);
    }
    free(t->levels.at);
    free(t->stack);
    lode_draft_free(&t->pattern);
    lode_draft_free(&t->larger);
    lode_code_free(t->code);
    free(t->labels.at);
    free(t->owners.at);
    free(t->tallies.at);
    free(t->touched.at);
    free(t->graphs.at);
    free(t->matched.at);
    free(t->vertices.at);
    lode_matcher_free(t->matcher);
    lode_growth_free(t->growth);
}

static int commonest_first(const void *left, const void *right, void *frequency)
{
    uint32_t a = *(const uint32_t *)left;
    uint32_t b = *(const uint32_t *)right;
    const uint32_t *of = frequency;
    return of[a] != of[b] ? (of[a] < of[b]) - (of[a] > of[b]) : (a > b) - (a < b);
}

lode_status tree_start(tree *t)
{
    const lode_data *data = t->index->data;
    while (t->depth)
        tree_back(t);
    t->threshold = lode_least_count(lode_threshold(t->run));
    t->levels.at[0].support = t->levels.at[0].exact_support = data->graph_count;
    t->labels.count = 0;
    for (uint32_t label = 0; label < data->vertex_label_count; label++)
        if (t->index->label_support[label] >= t->threshold)
            LODE_TRY(LODE_PUSH(t->labels, label));
    if (t->labels.count)
        qsort_r(t->labels.at, t->labels.count, sizeof(uint32_t), commonest_first,
                (void *)data->label_frequency);
    return LODE_OK;
}

lode_status tree_graphs(tree *t, bool exact)
{
    const level *here = tree_level(t);
    const uint32_t *surplus = exact && t->goal->induced ? surplus_of(here) : NULL;
    const occurrence *embeddings = embeddings_of(here);
    LODE_TRY(LODE_RESERVE(t->graphs, here->support + (size_t)1));
    uint32_t last = LODE_NONE;
    t->graphs.count = 0;
    for (uint32_t c = 0; c < here->count; c++) {
        if (surplus && surplus[c])
            continue;
        uint32_t graph = t->index->graph_of[embeddings[c].vertex];
        t->graphs.at[t->graphs.count] = graph;
        t->graphs.count += graph != last;
        last = graph;
    }
    return LODE_OK;
}

lode_status tree_look(tree *t, bool with_graphs, lode_state *state)
{
    const level *here = tree_level(t);
    state->pattern = lode_draft_view(&t->pattern);
    state->hidden = here->exact_support < t->threshold;
    state->support = state->hidden ? here->support : here->exact_support;
    state->support_below = here->support;
    state->support_is = state->hidden ? LODE_AT_MOST : LODE_EXACT;
    if (!with_graphs || !t->depth)
        return LODE_OK;
    LODE_TRY(tree_graphs(t, !state->hidden));
    state->graphs = t->graphs.at;
    state->graph_count = (uint32_t)t->graphs.count;
    return LODE_OK;
}

lode_status pattern_extend(tree *t, const leg *it)
{
    const arc_type *type = &t->index->types[it->type];
    bool reversed = type->kind & 1;
    lode_edge edge = {reversed ? it->to : it->from, reversed ? it->from : it->to,
                      lode_kind_label(type->kind)};
    if (it->to > it->from)
        LODE_TRY(LODE_PUSH(t->pattern.labels, type->to_label));
    return LODE_PUSH(t->pattern.edges, edge);
}

void pattern_retract(tree *t, bool forward)
{
    t->pattern.labels.count -= forward;
    t->pattern.edges.count--;
}

lode_status leg_is_minimal(tree *t, const leg *it, bool *minimal)
{
    LODE_TRY(lode_code_push(t->code, leg_edge(t, it)));
    *minimal = lode_code_is_minimal(t->code);
    lode_code_pop(t->code);
    return LODE_OK;
}

static uint64_t leg_rank(const leg *it)
{
    return (uint64_t)(it->to > it->from ? ~it->from : it->to) << 32 | it->type;
}

/* They arrive in a few sorted runs. */
void legs_sort(level *it)
{
    leg *legs = it->legs.at;
    for (size_t i = 1; i < it->legs.count; i++) {
        leg moving = legs[i];
        size_t j = i;
        for (; j && leg_rank(&legs[j - 1]) > leg_rank(&moving); j--)
            legs[j] = legs[j - 1];
        legs[j] = moving;
    }
}

static lode_status find_legs(tree *t, bool forward_legs)
{
    level *here = tree_level(t);
    size_t end = here->end;
    bool is_crowded = here[-1].probed || here->count / MOST_PER_GRAPH > here->support;
    lode_status status = is_crowded ? LODE_DONE : count_legs(t, forward_legs);
    here->probed = status == LODE_DONE;
    if (!here->probed)
        return status;
    here->end = end;
    return probe_legs(t, forward_legs);
}

static lode_status expand(tree *t)
{
    level *here = tree_level(t);
    here->legs.count = here->children.count = 0;
    here->probed = false;
    if (t->pattern.edges.count < t->goal->max_edges)
        LODE_TRY(find_legs(t, t->pattern.labels.count < t->goal->max_vertices));
    /* The commonest first edges have the dearest subtrees, which threads share best if they come
     * first. Their patterns are also the likeliest to raise a queue's floor. */
    for (size_t i = 0, last = here->children.count; t->depth == 1 && i + 1 < last; i++, last--) {
        uint32_t first = here->children.at[i];
        here->children.at[i] = here->children.at[last - 1];
        here->children.at[last - 1] = first;
    }
    here->expanded = true;
    return LODE_OK;
}

lode_status tree_children(tree *t, uint32_t *count)
{
    if (t->depth && !tree_level(t)->expanded)
        LODE_TRY(expand(t));
    *count = (uint32_t)(t->depth ? tree_level(t)->children.count : t->labels.count);
    return LODE_OK;
}

static lode_status enter_vertex(tree *t, level *below, uint32_t label)
{
    const graph_index *index = t->index;
    below->leg = label;
    below->support = index->label_support[label];
    below->forward = true;

    LODE_TRY(stack_take(
        t, (index->data->label_frequency[label] + (size_t)LOOK_AHEAD) * sizeof(occurrence),
        &below->embeddings));
    occurrence *embeddings = embeddings_of(below);
    uint32_t count = 0;
    for (uint32_t i = index->label_start[label]; i < index->label_start[label + 1]; i++) {
        uint32_t vertex = index->vertices_by_label[i];
        embeddings[count] = (occurrence){index->graph_of[vertex], vertex};
        count += !index->next_twin[vertex];
    }
    memset(embeddings + count, 0, LOOK_AHEAD * sizeof *embeddings);
    below->count = count;
    return LODE_PUSH(t->pattern.labels, label);
}

static lode_status enter_leg(tree *t, level *below, uint32_t number)
{
    const level *here = below - 1;
    const leg *it = &here->legs.at[number];
    below->leg = number;
    below->embeddings_base = here->base;
    below->embeddings = here->lists + it->start * sizeof(occurrence);
    below->count = it->count;
    below->support = it->support;
    below->forward = it->to > it->from;
    LODE_TRY(pattern_extend(t, it));
    return lode_code_push(t->code, leg_edge(t, it));
}

lode_status tree_descend(tree *t, uint32_t child)
{
    LODE_TRY(loan_offer(t));
    if (t->depth + 1 == t->levels.count)
        LODE_TRY(LODE_PUSH(t->levels, (level){0}));
    level *below = &t->levels.at[++t->depth];
    below->expanded = false;
    below->marked = 0;
    below->sets = 0;
    below->base = below->embeddings_base = t->stack;
    below->start = below->end = below[-1].end > t->lent_end ? below[-1].end : t->lent_end;
    below->limit = below[-1].limit + below->start - below[-1].end;
    LODE_TRY(t->depth > 1 ? enter_leg(t, below, below[-1].children.at[child])
                          : enter_vertex(t, below, t->labels.at[child]));
    below->exact_support = below->support;
    below->path_hash = lode_mix(below[-1].path_hash + below->leg + 1);
    lode_status status = loan_take(t);
    if (status != LODE_DONE)
        return status;
    return t->goal->induced ? induced_arrive(t) : LODE_OK;
}

void tree_back(tree *t)
{
    loan_end(t);
    if (--t->depth) {
        pattern_retract(t, tree_level(t)[1].forward);
        lode_code_pop(t->code);
    } else {
        t->pattern.labels.count = 0;
    }
}
