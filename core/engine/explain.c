/* Why a run found nothing, and what to try. */
#include "worker.h"

#include <lode/edge_types.h>

#include <stdlib.h>

static bool explain_by_edges(lode_run *run, double threshold)
{
    const lode_edge_types *types = lode_data_edge_types(run->data);
    uint32_t best = 0;
    for (uint32_t t = 0; types && t < types->count; t++)
        if (types->at[t].support > best)
            best = types->at[t].support;
    if (!types || best >= threshold)
        return false;
    bool has_labels = run->data->edge_label_count > 1;
    lode_note(run,
              "no patterns: the commonest labelled edge is in %u of the %u graphs, and "
              "mine.min_support asks for %.15g; lower it%s",
              best, run->data->graph_count, threshold,
              has_labels ? ", or ignore the edge labels with input.edge_value=none" : "");
    return true;
}

void explain_empty_result(lode_run *run)
{
    const lode_data *data = run->data;
    const lode_goal *goal = &run->goal;
    bool by_graphs = goal->measure == LODE_MEASURE_GRAPHS;
    if (goal->min_edges && !data->edge_count)
        lode_note(run, "no patterns: the input has no edges; mine.min_edges=0 lists its vertices");
    else if (goal->min_vertices > data->largest_graph)
        lode_note(run,
                  "no patterns: the largest graph has %u vertices, and %u are asked for; "
                  "lower mine.size or mine.min_vertices",
                  data->largest_graph, goal->min_vertices);
    else if (by_graphs && goal->min_support > data->graph_count)
        lode_note(run,
                  "no patterns: mine.min_support is %.15g, and the input has only %u %s; "
                  "lower it",
                  goal->min_support, data->graph_count, data->itemsets ? "transactions" : "graphs");
    else if (by_graphs && goal->min_edges && explain_by_edges(run, goal->min_support))
        return;
    else if (!(run->offered & LODE_ENUMERATES) && workers_total(run).steps)
        lode_note(run, "no patterns: none that the sampler met was within the [mine] settings; "
                       "widen them, or ask run.algorithm=exact whether there are any");
    else if (goal->min_support > 0)
        lode_note(run,
                  "no patterns: none within the size bounds reached a support of %.15g; lower "
                  "mine.min_support, or widen the bounds%s",
                  goal->min_support,
                  data->edge_label_count > 1 ? ", or try input.edge_value=none" : "");
    else
        lode_note(run, "no patterns: no connected part of the input is within the size bounds; "
                       "lower mine.size, mine.min_vertices or mine.min_edges");
}
