#include "growth.h"
#include "matcher.h"

#include <stdlib.h>

/* Past this many mappings into one graph, testing each possible step is cheaper. */
enum { MOST_MAPPINGS = 2048 };

lode_growth *lode_growth_new(const lode_run *run)
{
    lode_growth *g = calloc(1, sizeof *g);
    if (!g)
        return NULL;
    g->run = run;
    g->data = lode_run_data(run);
    g->goal = lode_run_goal(run);
    g->matcher = lode_matcher_new(g->data, run);
    g->prober = lode_matcher_new(g->data, run);
    g->place = calloc(g->data->largest_graph + (size_t)1, sizeof *g->place);
    if (g->matcher && g->prober && g->place)
        return g;
    lode_growth_free(g);
    return NULL;
}

void lode_growth_free(lode_growth *growth)
{
    if (!growth)
        return;
    lode_matcher_free(growth->matcher);
    lode_matcher_free(growth->prober);
    lode_draft_free(&growth->pattern);
    lode_draft_free(&growth->larger);
    lode_table_free(&growth->steps);
    lode_table_free(&growth->arc_types);
    free(growth->tallies.at);
    free(growth->hits.at);
    free(growth->frequent.at);
    free(growth->graphs.at);
    free(growth->free_in.at);
    free(growth->place);
    free(growth->degree.at);
    free(growth->words.at);
    free(growth);
}

lode_status lode_growth_begin(lode_growth *growth, const lode_growth_query *query)
{
    lode_growth *g = growth;
    const lode_pattern *pattern = query->pattern;
    g->query = *query;
    g->may_add_vertex = pattern->vertex_count < g->goal->max_vertices;
    g->edge_room =
        pattern->edge_count < g->goal->max_edges ? g->goal->max_edges - pattern->edge_count : 0;
    if (++g->search == 0) {
        memset(g->shortcuts, 0, sizeof g->shortcuts);
        g->search = 1;
    }
    g->graph = LODE_NONE;
    g->graphs_begun = g->best = 0;
    g->tallies.count = g->hits.count = 0;
    lode_table_clear(&g->steps);
    LODE_TRY(LODE_RESERVE(g->degree, pattern->vertex_count));
    memset(g->degree.at, 0, pattern->vertex_count * sizeof *g->degree.at);
    for (uint32_t e = 0; e < pattern->edge_count; e++) {
        g->degree.at[pattern->edges[e].from]++;
        g->degree.at[pattern->edges[e].to]++;
    }
    return lode_draft_copy(&g->pattern, pattern);
}

/* The support that a step could still reach, from the current graph on. */
static uint32_t graphs_left(const lode_growth *g)
{
    return g->query.graph_count - g->graphs_begun + 1;
}

/* LODE_NONE for a new step that can no longer reach the support. */
static lode_status find_step(lode_growth *g, const uint32_t *words, size_t count, uint32_t *id)
{
    if (graphs_left(g) < g->query.min_support) {
        *id = lode_table_find(&g->steps, words, count * sizeof *words);
        return LODE_OK;
    }
    LODE_TRY(lode_table_add(&g->steps, words, count * sizeof *words, id));
    return *id < g->tallies.count ? LODE_OK
                                  : LODE_PUSH(g->tallies, (step_tally){.last_graph = LODE_NONE});
}

static inline lode_status count_step(lode_growth *g, uint32_t id)
{
    if (id == LODE_NONE || g->tallies.at[id].last_graph == g->graph)
        return LODE_OK;
    step_tally *tally = &g->tallies.at[id];
    tally->last_graph = g->graph;
    tally->hit = (uint32_t)g->hits.count;
    if (++tally->support > g->best)
        g->best = tally->support;
    if (g->query.first_only)
        return g->best >= g->query.min_support ? LODE_DONE : LODE_OK;
    return LODE_PUSH(g->hits, (step_hit){id, g->graph, 0});
}

lode_status growth_note(lode_growth *g, const uint32_t *words, size_t count)
{
    uint32_t id = LODE_NONE;
    LODE_TRY(find_step(g, words, count, &id));
    return count_step(g, id);
}

bool growth_has_edge(const lode_growth *g, uint32_t from, uint32_t to, uint32_t kind)
{
    for (size_t e = 0; e < g->pattern.edges.count; e++) {
        lode_edge edge = g->pattern.edges.at[e];
        if ((edge.from == from && edge.to == to && edge.label * 2 == kind) ||
            (edge.from == to && edge.to == from && edge.label * 2 + g->data->directed == kind))
            return true;
    }
    return false;
}

static lode_status make_shortcut(lode_growth *g, shortcut *it, bool is_inside)
{
    uint32_t to = ~it->target;
    it->step = LODE_NONE;
    if (!is_inside && g->may_add_vertex)
        return find_step(g, (uint32_t[]){it->target, it->from, it->kind}, 3, &it->step);
    if (is_inside && it->from < to && !growth_has_edge(g, it->from, to, it->kind))
        return find_step(g, (uint32_t[]){LODE_NONE, it->from, it->kind, to}, 4, &it->step);
    return LODE_OK;
}

/* Whether a vertex beside the mapping has just one arc into it, so that no other step takes it. */
static bool is_uncontested(const lode_growth *g, const uint32_t *place, uint32_t vertex)
{
    enum { MOST_ARCS = 16 };
    const lode_data *data = g->data;
    uint32_t first = data->graph_start[g->graph];
    uint32_t inside = 0;
    if (lode_vertex_degree(data, vertex) > MOST_ARCS)
        return false;
    for (uint32_t a = data->arc_start[vertex]; a < data->arc_start[vertex + 1]; a++)
        inside += place[data->arcs[a].to - first] != 0;
    return inside == 1;
}

static lode_status note_edges_at(lode_growth *g, const uint32_t *place, uint32_t v, uint32_t vertex)
{
    const lode_data *data = g->data;
    uint32_t first = data->graph_start[g->graph];
    const lode_arc *end = data->arcs + data->arc_start[vertex + 1];
    for (const lode_arc *arc = data->arcs + data->arc_start[vertex]; arc < end; arc++) {
        uint32_t other = place[arc->to - first];
        uint32_t label = data->vertex_label[arc->to];
        uint32_t target = other ? -other : label;
        uint32_t hash = v * 0x9e3779b1U + arc->kind * 0x85ebca6bU + target * 0xc2b2ae35U;
        shortcut *it = &g->shortcuts[hash >> (32 - SHORTCUT_BITS)];
        if ((it->from ^ v) | (it->kind ^ arc->kind) | (it->target ^ target) |
            (it->search ^ g->search)) {
            *it = (shortcut){v, arc->kind, target, g->search, LODE_NONE};
            LODE_TRY(make_shortcut(g, it, other != 0));
        }
        if (it->step == LODE_NONE)
            continue;
        LODE_TRY(count_step(g, it->step));
        if (!g->query.first_only && g->mappings <= 64 &&
            (other || is_uncontested(g, place, arc->to)))
            g->hits.at[g->tallies.at[it->step].hit].free_in |= (uint64_t)1 << (g->mappings - 1);
    }
    return LODE_OK;
}

/* Notes a vertex beside the mapping, if `v` and `kind` are the first of its links in order. */
static lode_status note_vertex(lode_growth *g, uint32_t vertex, uint32_t v, uint32_t kind)
{
    const lode_data *data = g->data;
    uint32_t first = data->graph_start[g->graph];
    LODE_TRY(LODE_RESERVE(g->words, 2 * (size_t)lode_vertex_degree(data, vertex) + 1));
    uint32_t *words = g->words.at;
    size_t count = 1;
    words[0] = data->vertex_label[vertex];
    for (uint32_t a = data->arc_start[vertex]; a < data->arc_start[vertex + 1]; a++) {
        uint32_t other = g->place[data->arcs[a].to - first];
        if (!other--)
            continue;
        uint32_t its_kind = lode_kind_reverse(data->arcs[a].kind, data->directed);
        if (other < v || (other == v && its_kind < kind))
            return LODE_OK;
        size_t i = count;
        for (;
             i > 1 && (words[i - 2] > other || (words[i - 2] == other && words[i - 1] > its_kind));
             i -= 2) {
            words[i] = words[i - 2];
            words[i + 1] = words[i - 1];
        }
        words[i] = other;
        words[i + 1] = its_kind;
        count += 2;
    }
    return count / 2 <= g->edge_room ? growth_note(g, words, count) : LODE_OK;
}

static lode_status note_steps(lode_growth *g, const uint32_t *vertices)
{
    const lode_data *data = g->data;
    uint32_t first = data->graph_start[g->graph];
    for (uint32_t v = 0; v < g->pattern.labels.count; v++) {
        if (lode_vertex_degree(data, vertices[v]) == g->degree.at[v])
            continue;
        if (!g->goal->induced) {
            LODE_TRY(note_edges_at(g, g->place, v, vertices[v]));
            continue;
        }
        for (uint32_t a = data->arc_start[vertices[v]]; a < data->arc_start[vertices[v] + 1]; a++)
            if (!g->place[data->arcs[a].to - first])
                LODE_TRY(note_vertex(g, data->arcs[a].to, v, data->arcs[a].kind));
    }
    return LODE_OK;
}

/* LODE_DONE once no step can reach the support. */
static lode_status enter_graph(lode_growth *g, uint32_t graph)
{
    g->graph = graph;
    g->graphs_begun++;
    g->mappings = 0;
    bool has_room = g->edge_room && (g->may_add_vertex || !g->goal->induced);
    return has_room && g->best + graphs_left(g) >= g->query.min_support ? LODE_OK : LODE_DONE;
}

lode_status lode_growth_add(lode_growth *growth, uint32_t graph, const uint32_t *vertices)
{
    if (graph != growth->graph)
        LODE_TRY(enter_graph(growth, graph));
    growth->mappings++;
    uint32_t first = growth->data->graph_start[graph];
    uint32_t count = (uint32_t)growth->pattern.labels.count;
    for (uint32_t v = 0; v < count; v++)
        growth->place[vertices[v] - first] = v + 1;
    lode_status status = note_steps(growth, vertices);
    for (uint32_t v = 0; v < count; v++)
        growth->place[vertices[v] - first] = 0;
    return status;
}

lode_status lode_growth_end(lode_growth *growth, uint32_t *count)
{
    lode_growth *g = growth;
    uint32_t total = 0;
    g->frequent.count = 0;
    for (uint32_t id = 0; id < g->tallies.count; id++) {
        step_tally *tally = &g->tallies.at[id];
        if (tally->support < g->query.min_support)
            continue;
        LODE_TRY(LODE_PUSH(g->frequent, id));
        tally->start = total += tally->support;
    }
    LODE_TRY(LODE_RESERVE(g->graphs, total + (size_t)1));
    LODE_TRY(LODE_RESERVE(g->free_in, total + (size_t)1));
    for (size_t i = g->hits.count; i-- > 0;) {
        step_tally *tally = &g->tallies.at[g->hits.at[i].step];
        if (tally->support < g->query.min_support)
            continue;
        g->graphs.at[--tally->start] = g->hits.at[i].graph;
        g->free_in.at[tally->start] = g->hits.at[i].free_in;
    }
    *count = (uint32_t)g->frequent.count;
    return LODE_OK;
}

static lode_status add_mapping(void *context, const uint32_t *vertices)
{
    lode_growth *g = context;
    return g->mappings == MOST_MAPPINGS ? LODE_DONE : lode_growth_add(g, g->graph, vertices);
}

static lode_status search_graph(lode_growth *g, uint32_t graph)
{
    LODE_TRY(enter_graph(g, graph));
    lode_status status = matcher_search(g->matcher, graph, SKIP_INPUT_TWINS, add_mapping, g);
    return status == LODE_DONE && g->mappings == MOST_MAPPINGS ? growth_probe(g) : status;
}

lode_status lode_growth_search(lode_growth *growth, const lode_growth_query *query, uint32_t *count)
{
    LODE_TRY(lode_growth_begin(growth, query));
    if (!query->graphs)
        growth->query.graph_count = growth->data->graph_count;
    LODE_TRY(
        lode_matcher_set(growth->matcher, query->pattern, growth->goal->induced ? LODE_NONE : 0));
    lode_status status = LODE_OK;
    for (uint32_t i = 0; i < growth->query.graph_count && status == LODE_OK; i++)
        status = search_graph(growth, query->graphs ? query->graphs[i] : i);
    return status == LODE_OK || status == LODE_DONE ? lode_growth_end(growth, count) : status;
}

static uint32_t word_at(const void *words, size_t index)
{
    uint32_t word = 0;
    memcpy(&word, (const char *)words + index * sizeof word, sizeof word);
    return word;
}

lode_status growth_apply(const lode_growth *g, const void *words, size_t count, lode_draft *draft)
{
    lode_pattern smaller = lode_draft_view(&g->pattern);
    LODE_TRY(lode_draft_copy(draft, &smaller));
    uint32_t to = smaller.vertex_count;
    if (word_at(words, 0) == LODE_NONE)
        to = word_at(words, 3);
    else
        LODE_TRY(LODE_PUSH(draft->labels, word_at(words, 0)));
    for (size_t i = 1; i + 1 < count; i += 2) {
        uint32_t from = word_at(words, i);
        uint32_t kind = word_at(words, i + 1);
        lode_edge edge = {kind & 1 ? to : from, kind & 1 ? from : to, lode_kind_label(kind)};
        LODE_TRY(LODE_PUSH(draft->edges, edge));
    }
    return LODE_OK;
}

lode_status lode_growth_get(const lode_growth *growth, uint32_t index, lode_draft *pattern,
                            const uint32_t **graphs, uint32_t *graph_count)
{
    uint32_t id = growth->frequent.at[index];
    *graphs = growth->graphs.at + growth->tallies.at[id].start;
    *graph_count = growth->tallies.at[id].support;
    return growth_apply(growth, lode_table_key(&growth->steps, id),
                        lode_table_key_size(&growth->steps, id) / sizeof(uint32_t), pattern);
}

static bool fit_together(const lode_growth *g, const step_tally *a, const step_tally *b)
{
    uint32_t graphs = 0;
    for (uint32_t i = a->start, j = b->start;
         i < a->start + a->support && j < b->start + b->support;) {
        uint32_t left = g->graphs.at[i];
        uint32_t right = g->graphs.at[j];
        graphs += left == right && g->free_in.at[i] & g->free_in.at[j];
        if (graphs >= g->query.min_support)
            return true;
        i += left <= right;
        j += right <= left;
    }
    return false;
}

bool lode_growth_goes_on(const lode_growth *growth, uint32_t index)
{
    const lode_growth *g = growth;
    if (g->edge_room < 2 || g->pattern.labels.count + 2 > g->goal->max_vertices)
        return false;
    for (uint32_t other = 0; other < g->frequent.count; other++)
        if (other != index && fit_together(g, &g->tallies.at[g->frequent.at[index]],
                                           &g->tallies.at[g->frequent.at[other]]))
            return true;
    return false;
}
