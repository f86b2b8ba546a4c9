/* Resolves the [mine] section. */
#include "run.h"

#include <math.h>

static uint32_t cap(const lode_run *run, const char *key)
{
    return lode_has(run, key) ? (uint32_t)lode_int(run, key) : LODE_NONE;
}

static lode_status resolve_sizes(lode_run *run, lode_goal *goal)
{
    goal->min_vertices = (uint32_t)lode_int(run, "mine.min_vertices");
    goal->max_vertices = cap(run, "mine.max_vertices");
    goal->min_edges = (uint32_t)lode_int(run, "mine.min_edges");
    goal->max_edges = cap(run, "mine.max_edges");
    if (goal->min_vertices > goal->max_vertices)
        return lode_refuse(run, "mine.min_vertices",
                           "mine.min_vertices is above mine.max_vertices; change one of them");
    if (lode_has(run, "mine.size")) {
        uint32_t size = cap(run, "mine.size");
        if (size < goal->min_vertices ||
            (size > goal->max_vertices && settings_by_user(run, "mine.max_vertices")))
            return lode_refuse(run, "mine.size",
                               "mine.size=%u lies outside mine.min_vertices and mine.max_vertices; "
                               "give either the size or the bounds",
                               size);
        goal->min_vertices = goal->max_vertices = size;
    }
    if (goal->min_vertices == 0)
        goal->min_vertices = 1;
    if (run->data->itemsets) {
        if (goal->max_edges != LODE_NONE || goal->min_edges > 1)
            return lode_refuse(run, goal->min_edges > 1 ? "mine.min_edges" : "mine.max_edges",
                               "itemsets have no edges; bound their items with mine.min_vertices "
                               "and mine.max_vertices");
        goal->min_edges = 0;
    }
    if (goal->min_vertices - 1 > goal->max_edges)
        return lode_refuse(run, "mine.max_edges",
                           "a connected pattern of %u vertices has more edges than mine.max_edges; "
                           "change one of them",
                           goal->min_vertices);
    if (goal->min_edges > goal->max_edges)
        return lode_refuse(run, "mine.max_edges",
                           "mine.max_edges is below mine.min_edges=%u; change one of them",
                           goal->min_edges);
    if (goal->max_vertices == 1 && goal->min_edges)
        return lode_refuse(run, lode_has(run, "mine.size") ? "mine.size" : "mine.max_vertices",
                           "a pattern of one vertex has no edge; raise mine.size to 2 or more, or "
                           "set mine.min_edges=0");
    return LODE_OK;
}

static lode_status resolve_support(lode_run *run, lode_goal *goal)
{
    const char *text = lode_text(run, "mine.min_support");
    parsed_value value;
    if (!text || !value_parse(param_find(run, "mine.min_support"), text, &value))
        return LODE_OK;
    if (value.percent) {
        bool by_graphs = goal->measure == LODE_MEASURE_GRAPHS;
        double whole = by_graphs ? run->data->graph_count : run->data->vertex_count;
        /* 0.7% of 1000 is a hair above 7 in binary, and must not become 8. */
        goal->min_support = fmax(1, ceil(value.number * whole / 100 * (1 - 1e-14)));
    } else if (run->offered & LODE_ESTIMATES) {
        goal->min_support = value.number;
    } else if (value.number < 1) {
        return lode_refuse(run, "mine.min_support",
                           "mine.min_support=%s is a count below 1; for a share, write %.10g%%",
                           text, value.number * 100);
    } else {
        goal->min_support = ceil(value.number);
    }
    return LODE_OK;
}

static lode_measure resolve_measure(const lode_run *run)
{
    const char *name = lode_text(run, "mine.measure");
    if (!name)
        return run->space->base.needs & LODE_ONE_GRAPH ? LODE_MEASURE_MNI : LODE_MEASURE_GRAPHS;
    lode_measure measure = LODE_MEASURE_GRAPHS;
    while (strcmp(name, lode_measure_name(measure)) != 0)
        measure++;
    return measure;
}

lode_status goal_resolve(lode_run *run)
{
    lode_goal *goal = &run->goal;
    const char *keep = lode_text(run, "mine.keep");
    goal->keep = strcmp(keep, "closed") == 0    ? LODE_KEEP_CLOSED
                 : strcmp(keep, "maximal") == 0 ? LODE_KEEP_MAXIMAL
                                                : LODE_KEEP_ALL;
    goal->k = lode_int(run, "mine.k");
    goal->induced = lode_bool(run, "mine.induced");
    /* Ranking and closure compare supports, so they need them in full. */
    goal->enough = strcmp(lode_text(run, "mine.count"), "enough") == 0 &&
                   !(run->offered & LODE_RANKS) && goal->keep != LODE_KEEP_CLOSED;
    goal->measure = resolve_measure(run);
    LODE_TRY(resolve_sizes(run, goal));
    LODE_TRY(resolve_support(run, goal));
    lode_set_threshold(run, 0);
    return LODE_OK;
}

uint32_t lode_least_count(double support)
{
    return (uint32_t)fmin(ceil(support * (1 - 1e-12)), LODE_NONE);
}
