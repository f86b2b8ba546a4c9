/* Moving in the tree, and choosing how a level finds its legs. */
#include "tree.h"

#include <math.h>
#include <stdlib.h>

/* With more embeddings than this in the average graph, the matcher is faster than the lists. */
enum { MOST_PER_GRAPH = 1024 };

#define LEAST_BUDGET ((size_t)48 << 20)
#define BUDGET_PER_EDGE 1024

lode_status tree_open(tree *t, const graph_index *index, const lode_run *run)
{
    t->index = index;
    t->run = run;
    t->goal = lode_run_goal(run);
    t->budget =
        lode_cache_budget(run, LEAST_BUDGET + BUDGET_PER_EDGE * (size_t)index->data->edge_count);
    if (strcmp(lode_text(run, "lattice.kernel"), "probe") == 0)
        t->budget = 0;
    t->pattern.directed = index->data->directed;
    t->code = lode_code_new();
    t->tallies = calloc(index->type_count + (size_t)1, sizeof *t->tallies);
    t->matcher = lode_matcher_new(index->data, run);
    t->growth = lode_growth_new(run);
    if (!t->code || !t->tallies || !t->matcher || !t->growth)
        return LODE_NO_MEMORY;
    LODE_TRY(LODE_RESERVE(t->touched, index->type_count + (size_t)1));
    return LODE_PUSH(t->levels, (level){.count = 1});
}

static void level_free(level *it)
{

    free(it->legs.at);
    free(it->occurrences.at);
    free(it->children.at);
    free(it->own_embeddings.at);
    free(it->surplus.at);
    *it = (level){0};
}

void tree_close(tree *t)
{
    for (size_t d = 0; d < t->levels.count; d++)
        level_free(&t->levels.at[d]);
    free(t->levels.at);
    free(t->sets);
    lode_draft_free(&t->pattern);
    lode_draft_free(&t->larger);
    lode_code_free(t->code);
    free(t->labels.at);
    free(t->first_child.at);
    free(t->next_child.at);
    free(t->closing.at);
    free(t->broods.at);
    free(t->brood_sizes.at);
    free(t->found.parents.at);
    free(t->found.vertices.at);
    free(t->found.types.at);
    free(t->tallies);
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
    t->threshold = (uint32_t)fmin(ceil(lode_threshold(t->run)), UINT32_MAX);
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
    const uint32_t *surplus = exact && t->goal->induced ? here->surplus.at : NULL;
    LODE_TRY(LODE_RESERVE(t->graphs, here->support + (size_t)1));
    uint32_t last = LODE_NONE;
    t->graphs.count = 0;
    for (uint32_t c = 0; c < here->count; c++) {
        if (surplus && surplus[c])
            continue;
        uint32_t graph = t->index->graph_of[here->embeddings[c].vertex];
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

lode_status reserve_occurrences(tree *t, size_t more)
{
    level *here = tree_level(t);
    size_t wanted = here->occurrences.count + more;
    if (more > UINT32_MAX / 2 ||
        here[-1].bytes + wanted * sizeof(occurrence) + set_bytes(t, here->count) > t->budget)
        return LODE_DONE;
    return LODE_RESERVE(here->occurrences, wanted);
}

static lode_status list_legs(tree *t, bool forward_legs)
{
    level *here = tree_level(t);
    if (here[-1].probed || here->count / MOST_PER_GRAPH > here->support ||
        here[-1].bytes + set_bytes(t, here->count) > t->budget)
        return LODE_DONE;
    if (forward_legs && here->forward)
        LODE_TRY(scan_last_vertex(t));
    else if (forward_legs && !t->goal->induced)
        LODE_TRY(mark_embeddings(t));
    if (t->depth > 1)
        LODE_TRY(join_siblings(t, forward_legs));
    legs_sort(here);
    for (uint32_t i = 0; i < here->legs.count; i++) {
        const leg *it = &here->legs.at[i];
        bool is_child = !t->goal->induced || it->to < it->from || induced_leg_is_frequent(t, it);
        if (is_child)
            LODE_TRY(leg_is_minimal(t, it, &is_child));
        if (is_child)
            LODE_TRY(LODE_PUSH(here->children, i));
    }
    return LODE_OK;
}

static lode_status expand(tree *t)
{
    level *here = tree_level(t);
    here->legs.count = here->occurrences.count = here->children.count = 0;
    here->probed = false;
    if (t->pattern.edges.count < t->goal->max_edges) {
        bool forward_legs = t->pattern.labels.count < t->goal->max_vertices;
        lode_status status = list_legs(t, forward_legs);
        here->probed = status == LODE_DONE;
        LODE_TRY(here->probed ? probe_legs(t, forward_legs) : status);
    }
    /* The commonest first edges have the dearest subtrees, which threads share best if they come
     * first. Their patterns are also the likeliest to raise a queue's floor. */
    for (size_t i = 0, last = here->children.count; t->depth == 1 && i + 1 < last; i++, last--) {
        uint32_t first = here->children.at[i];
        here->children.at[i] = here->children.at[last - 1];
        here->children.at[last - 1] = first;
    }
    here->bytes =
        here[-1].bytes + here->occurrences.count * sizeof(occurrence) + set_bytes(t, here->count);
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
    below->support = index->label_support[label];
    below->forward = true;
    below->count = 0;
    LODE_TRY(LODE_RESERVE(below->own_embeddings,
                          index->label_start[label + 1] - index->label_start[label]));
    for (uint32_t i = index->label_start[label]; i < index->label_start[label + 1]; i++)
        if (!index->is_later_twin[index->vertices_by_label[i]])
            below->own_embeddings.at[below->count++] = (occurrence){0, index->vertices_by_label[i]};
    below->embeddings = below->own_embeddings.at;
    return LODE_PUSH(t->pattern.labels, label);
}

static lode_status enter_leg(tree *t, level *below, uint32_t number)
{
    const level *here = below - 1;
    const leg *it = &here->legs.at[number];
    below->leg = number;
    below->embeddings = here->occurrences.at + it->start;
    below->count = it->count;
    below->support = it->support;
    below->forward = it->to > it->from;
    LODE_TRY(pattern_extend(t, it));
    return lode_code_push(t->code, leg_edge(t, it));
}

lode_status tree_descend(tree *t, uint32_t child)
{
    if (t->depth + 1 == t->levels.count)
        LODE_TRY(LODE_PUSH(t->levels, (level){0}));
    level *below = tree_level(t) + 1;
    LODE_TRY(t->depth ? enter_leg(t, below, below[-1].children.at[child])
                      : enter_vertex(t, below, t->labels.at[child]));
    t->depth++;
    below->expanded = false;
    below->sets = below[-1].sets + below[-1].count;
    below->exact_support = below->support;
    return t->goal->induced ? induced_arrive(t) : LODE_OK;
}

void tree_back(tree *t)
{
    level *left = tree_level(t);
    if (--t->depth) {
        pattern_retract(t, left->forward);
        lode_code_pop(t->code);
    } else {
        t->pattern.labels.count = 0;
    }
    /* Each level would otherwise keep the most that it ever needed. */
    if (left->occurrences.capacity * sizeof(occurrence) > t->budget / 32)
        level_free(left);
}
