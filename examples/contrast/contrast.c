/* A score for patterns that tell two classes of graphs apart: Pearson's chi-square of the table
 * that counts the graphs by class and by whether they contain the pattern.
 *
 * It can rise as a pattern grows, but it has a bound (Morishita and Sese). A larger pattern lies in
 * some of this one's graphs, and chi-square is convex in the two counts. So the most that it can
 * reach is to keep all the graphs of one class and none of the other. With that bound, an exact
 * search for the top k needs no mine.min_support. */
#include <lode/lode.h>

#include <math.h>

typedef struct counts {
    double of[2];
} counts;

typedef struct classes {
    const uint32_t *of_graph;
    counts all;
} classes;

/* A graph without a class counts for neither. */
static void count_graph(const classes *it, uint32_t graph, counts *sum)
{
    if (it->of_graph[graph] != LODE_NONE)
        sum->of[it->of_graph[graph]]++;
}

static lode_status open_classes(void *self, lode_run *run)
{
    classes *it = self;
    const lode_data *data = lode_run_data(run);
    if (data->class_count != 2)
        return lode_refuse(run, "run.score",
                           "the score 'contrast' needs two classes, and the input has %u",
                           data->class_count);
    it->of_graph = data->graph_class;
    for (uint32_t graph = 0; graph < data->graph_count; graph++)
        count_graph(it, graph, &it->all);
    return LODE_OK;
}

static counts count_holders(const classes *it, const lode_state *state)
{
    counts holders = {0};
    for (uint32_t i = 0; i < state->graph_count; i++)
        count_graph(it, state->graphs[i], &holders);
    return holders;
}

static double chi_square(counts all, counts holders)
{
    double total = all.of[0] + all.of[1];
    double with = holders.of[0] + holders.of[1];
    double cross = holders.of[0] * all.of[1] - holders.of[1] * all.of[0];
    double margins = all.of[0] * all.of[1] * with * (total - with);
    return margins > 0 ? total * cross * cross / margins : 0;
}

static lode_status evaluate(void *self, lode_state *state)
{
    const classes *it = self;
    state->score = chi_square(it->all, count_holders(it, state));
    return LODE_OK;
}

static double bound(void *self, const lode_state *state)
{
    const classes *it = self;
    counts holders = count_holders(it, state);
    return fmax(chi_square(it->all, (counts){{holders.of[0], 0}}),
                chi_square(it->all, (counts){{0, holders.of[1]}}));
}

static const lode_score contrast = {
    .base = {LODE_IS(lode_score, LODE_SCORE), .name = "contrast",
             .help = "how well the pattern tells two classes apart, by chi-square",
             .needs = LODE_CLASSES | LODE_GRAPH_LIST, .self_size = sizeof(classes),
             .open = open_classes},
    .evaluate = evaluate,
    .bound = bound};

LODE_PLUGIN("contrast", "1.0", &contrast.base);
