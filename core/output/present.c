/* Completes a result: its support if the space did not know it, its graphs and its embeddings. */
#include "../engine/worker.h"

#include <stdlib.h>

static uint32_t induced_vertices(const lode_run *run)
{
    return run->goal.induced ? LODE_NONE : 0;
}

lode_status state_find_graphs(const lode_run *run, lode_matcher *matcher, lode_state *state,
                              lode_ids *graphs)
{
    LODE_TRY(lode_matcher_set(matcher, &state->pattern, induced_vertices(run)));
    LODE_TRY(lode_match_graphs(matcher, NULL, 0, 0, graphs));
    state->graphs = graphs->at;
    state->graph_count = (uint32_t)graphs->count;
    if (state->support_is == LODE_UNKNOWN) {
        state->support = state->graph_count;
        state->support_is = LODE_EXACT;
    }
    return LODE_OK;
}

lode_status presenter_open(presenter *it, lode_worker *worker)
{
    lode_run *run = worker->run;
    it->run = run;
    it->show_graphs = lode_bool(run, "output.graphs");
    it->show_score = !(run->offered & LODE_IS_SUPPORT);
    it->most_embeddings = (uint32_t)lode_int(run, "output.embeddings");
    /* What was found is written whole even after a stop, so this matcher is never cut short. */
    it->matcher = lode_matcher_new(run->data, NULL);
    if (!it->matcher)
        return LODE_NO_MEMORY;
    return run->parts[LODE_WRITER] ? local_open(worker, LODE_WRITER, &it->writer) : LODE_OK;
}

void presenter_close(presenter *it)
{
    if (!it->run)
        return;
    local_close(it->run, LODE_WRITER, it->writer);
    lode_matcher_free(it->matcher);
    free(it->graphs.at);
    free(it->vertices.at);
    free(it->embeddings.at);
}

/* A list of up to this many is whole even after a stop. */
enum { FEW_EMBEDDINGS = 1000 };

typedef struct collector {
    presenter *it;
    uint32_t graph, vertex_count;
    size_t most_held;
} collector;

/* With its place among those seen, and its text. */
static size_t embedding_bytes(const lode_pattern *pattern)
{
    return 64 + 8 * ((size_t)pattern->vertex_count + pattern->edge_count);
}

/* Ends the list if a limit or an interrupt does not allow one more. */
static lode_status check_limits(const collector *c)
{
    lode_run *run = c->it->run;
    size_t count = c->it->embeddings.count;
    if (count < FEW_EMBEDDINGS)
        return LODE_OK;
    if (count >= c->most_held)
        run_ask_stop(run, STOP_MEMORY);
    else if (!lode_stopping(run) || (run->reason <= STOP_STEPS && !run->tracer.in_queue))
        return LODE_OK;
    bool is_written = run->reason != STOP_PIPE && run->reason != STOP_ERROR;
    if (is_written && !atomic_exchange(&run->results->is_cut, true))
        lode_note(run, "the stop cut some lists of embeddings short, though none to under %d",
                  FEW_EMBEDDINGS);
    return LODE_DONE;
}

static lode_status collect(void *context, const uint32_t *vertices)
{
    const collector *c = context;
    presenter *it = c->it;
    LODE_TRY(check_limits(c));
    LODE_TRY(LODE_RESERVE(it->vertices, it->vertices.count + c->vertex_count));
    memcpy(it->vertices.at + it->vertices.count, vertices, c->vertex_count * sizeof *vertices);
    it->vertices.count += c->vertex_count;
    LODE_TRY(LODE_PUSH(it->embeddings, (lode_embedding){.graph = c->graph}));
    return it->embeddings.count < it->most_embeddings ? LODE_OK : LODE_DONE;
}

static lode_status find_embeddings(presenter *it, lode_state *state)
{
    it->vertices.count = it->embeddings.count = 0;
    LODE_TRY(LODE_RESERVE(it->embeddings, 1));
    LODE_TRY(lode_matcher_set(it->matcher, &state->pattern, induced_vertices(it->run)));
    collector c = {it, 0, state->pattern.vertex_count,
                   lode_cache_budget(it->run, SIZE_MAX) / embedding_bytes(&state->pattern) * 2};
    uint32_t graph_count = state->graphs ? state->graph_count : it->run->data->graph_count;
    lode_status status = LODE_OK;
    for (uint32_t i = 0; i < graph_count && status == LODE_OK; i++) {
        c.graph = state->graphs ? state->graphs[i] : i;
        status = lode_match_occurrences(it->matcher, c.graph, collect, &c);
    }
    for (size_t i = 0; i < it->embeddings.count; i++)
        it->embeddings.at[i].vertices = it->vertices.at + i * c.vertex_count;
    state->embeddings = it->embeddings.at;
    state->embedding_count = (uint32_t)it->embeddings.count;
    return lode_is_error(status) ? status : LODE_OK;
}

static lode_status complete(presenter *it, lode_state *state)
{
    bool is_late =
        lode_stopping(it->run) && state->found_in != LODE_NONE && state->support_is != LODE_EXACT;
    /* A lower bound under the threshold says nothing either way. */
    if (state->support_is == LODE_AT_LEAST && state->support < it->run->goal.min_support &&
        state->found_in != LODE_NONE && !is_late)
        state->support_is = LODE_UNKNOWN;
    if (is_late) {
        /* There is no time left to count, and it was seen in one graph. */
        state->support = state->support_is == LODE_UNKNOWN ? 1 : state->support;
        state->support_is = LODE_AT_LEAST;
        state->graphs = &state->found_in;
        state->graph_count = 1;
    }
    if (state->support_is == LODE_UNKNOWN || (it->show_graphs && !state->graphs))
        LODE_TRY(state_find_graphs(it->run, it->matcher, state, &it->graphs));
    if (it->most_embeddings)
        LODE_TRY(find_embeddings(it, state));
    if (!it->show_graphs)
        state->graphs = NULL;
    state->show_score = it->show_score;
    return LODE_OK;
}

lode_status presenter_write(presenter *it, const lode_state *result, uint64_t index,
                            lode_buffer *out)
{
    lode_run *run = it->run;
    lode_state state = *result;
    LODE_TRY(complete(it, &state));
    /* Other spaces hold only frequent patterns. */
    if (run->offered & LODE_OCCURRENCES && state.support < run->goal.min_support) {
        run->results->dropped++;
        return LODE_OK;
    }
    if (!run->results->direct)
        run->result_count++;
    if (run->host.result)
        return run->host.result(run->host.context, run, &state);
    const lode_writer *writer = (const lode_writer *)run->parts[LODE_WRITER];
    LODE_TRY(writer->write(it->writer, &state, index, out));
    return lode_buffer_status(out);
}
