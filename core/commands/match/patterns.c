/* Holds the given patterns to the data: their kind, their direction and their labels. */
#include "../../data/store.h"
#include "match.h"

#include <stdlib.h>

static lode_status check_kind(const matching *self)
{
    const lode_data *patterns = self->given.patterns;
    const lode_data *data = self->data;
    if (data->itemsets ? patterns->edge_count > 0 : patterns->itemsets)
        return lode_fail(self->run, LODE_BAD_INPUT, "%s holds %s, but the data holds %s",
                         self->path, data->itemsets ? "graphs" : "itemsets",
                         data->itemsets ? "transactions" : "graphs");
    if (patterns->edge_count && patterns->directed != data->directed)
        return lode_fail(self->run, LODE_BAD_INPUT,
                         "%s: the patterns are %sdirected, but the data is %sdirected; set "
                         "input.directed to on or off, which holds for both",
                         self->path, data->directed ? "un" : "", data->directed ? "" : "un");
    return LODE_OK;
}

/* `reached` and `stack` have room for every vertex. */
static bool is_connected(const lode_data *patterns, uint32_t graph, bool *reached, uint32_t *stack)
{
    uint32_t first = patterns->graph_start[graph];
    uint32_t count = 1;
    stack[0] = first;
    reached[first] = true;
    for (uint32_t i = 0; i < count; i++) {
        for (uint32_t a = patterns->arc_start[stack[i]]; a < patterns->arc_start[stack[i] + 1];
             a++) {
            uint32_t to = patterns->arcs[a].to;
            if (!reached[to])
                stack[count++] = to;
            reached[to] = true;
        }
    }
    return count == patterns->graph_start[graph + 1] - first;
}

static lode_status check_connected(const matching *self)
{
    const lode_data *patterns = self->given.patterns;
    bool *reached = calloc(patterns->vertex_count + (size_t)1, sizeof *reached);
    uint32_t *stack = calloc(patterns->largest_graph + (size_t)1, sizeof *stack);
    lode_status status = reached && stack ? LODE_OK : LODE_NO_MEMORY;
    for (uint32_t g = 0; status == LODE_OK && g < patterns->graph_count; g++) {
        lode_id_text room;
        bool empty = patterns->graph_start[g] == patterns->graph_start[g + 1];
        if (empty || !(self->data->itemsets || is_connected(patterns, g, reached, stack)))
            status = lode_fail(self->run, LODE_BAD_INPUT, "%s: pattern %u, with the id '%.60s', %s",
                               self->path, g + 1, lode_graph_id(patterns, g, &room),
                               empty ? "is empty; leave it out"
                                     : "is not connected; give its parts as patterns of their own");
    }
    free(reached);
    free(stack);
    return status;
}

static void note_missing(lode_run *run, const char *kind, const char *const *labels, uint32_t count)
{
    enum { MOST_SHOWN = 5 };
    lode_buffer list = {0};
    for (uint32_t i = 0; i < count && i < MOST_SHOWN; i++)
        lode_buffer_printf(&list, "%s'%.60s'", i ? ", " : "", labels[i]);
    if (count > MOST_SHOWN)
        lode_buffer_printf(&list, " and %u more", count - MOST_SHOWN);
    if (count)
        lode_note(run, "the data lacks the %s%s %s; a pattern that has one gets the support 0",
                  kind, count > 1 ? "s" : "", lode_buffer_text(&list));
    free(list.at);
}

lode_status patterns_fit(matching *self)
{
    LODE_TRY(check_kind(self));
    LODE_TRY(check_connected(self));
    lode_data *data = self->data;
    uint32_t vertex_labels = data->vertex_label_count;
    uint32_t edge_labels = data->edge_label_count;
    LODE_TRY(
        data_borrow_labels(data, self->given.patterns, &self->vertex_labels, &self->edge_labels));
    note_missing(self->run, data->itemsets ? "item" : "vertex label",
                 data->vertex_label_text + vertex_labels, data->vertex_label_count - vertex_labels);
    note_missing(self->run, "edge label", data->edge_label_text + edge_labels,
                 data->edge_label_count - edge_labels);
    return LODE_OK;
}

lode_status patterns_get(const matching *self, uint32_t pattern, lode_draft *draft)
{
    LODE_TRY(lode_draft_of_graph(draft, self->given.patterns, pattern));
    draft->directed = self->data->directed;
    for (size_t v = 0; v < draft->labels.count; v++)
        draft->labels.at[v] = self->vertex_labels.at[draft->labels.at[v]];
    for (size_t e = 0; e < draft->edges.count; e++)
        draft->edges.at[e].label = self->edge_labels.at[draft->edges.at[e].label];
    return LODE_OK;
}
