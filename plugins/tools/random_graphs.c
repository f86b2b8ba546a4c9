/* Random labelled graphs and transactions, with patterns planted in them. */
#include "generate.h"

#include <math.h>
#include <stdlib.h>

typedef struct generator {
    uint64_t seed;
    uint32_t graphs, vertex_labels, edge_labels, planted, planted_vertices, planted_cycles;
    double vertices, edges, spread, label_skew, degree_skew, probability, least_probability;
    bool connected, directed, itemsets;

    lode_draft *patterns;
    uint32_t *copies_left; /* by pattern */
    lode_rng rng;          /* of the graph being made */
    lode_draft graph;
    lode_table taken; /* its pairs of vertices, or its items */
    lode_ids place, order;
} generator;

static uint32_t below(generator *maker, size_t bound)
{
    return (uint32_t)lode_rng_below(&maker->rng, bound);
}

static void start_graph(generator *maker, const char *purpose, uint32_t index)
{
    maker->rng = lode_rng_stream(maker->seed, purpose, index);
    maker->graph.labels.count = maker->graph.edges.count = 0;
    lode_table_clear(&maker->taken);
}

/* Leaves out an item that the transaction has already. */
static lode_status add_vertex(generator *maker, uint32_t label)
{
    uint32_t id = (uint32_t)maker->graph.labels.count;
    if (maker->itemsets)
        LODE_TRY(lode_table_add(&maker->taken, &label, sizeof label, &id));
    return id == maker->graph.labels.count ? LODE_PUSH(maker->graph.labels, label) : LODE_OK;
}

/* Leaves out a loop, and a pair that is joined already. */
static lode_status add_edge(generator *maker, lode_edge edge)
{
    if (edge.from == edge.to)
        return LODE_OK;
    bool swap = !maker->directed && edge.from > edge.to;
    uint32_t pair[2] = {swap ? edge.to : edge.from, swap ? edge.from : edge.to}, id = 0;
    LODE_TRY(lode_table_add(&maker->taken, pair, sizeof pair, &id));
    return id == maker->graph.edges.count ? LODE_PUSH(maker->graph.edges, edge) : LODE_OK;
}

static lode_status add_random_edge(generator *maker, uint32_t one, uint32_t other)
{
    bool forward = below(maker, 2);
    uint32_t label = draw_rank(&maker->rng, maker->edge_labels, maker->label_skew);
    return add_edge(maker, (lode_edge){forward ? one : other, forward ? other : one, label});
}

/* After this many draws that added nothing the skew is dropped, so that dense requests end. */
enum { MOST_MISSES = 32 };

static lode_status fill_vertices(generator *maker, size_t wanted)
{
    if (maker->itemsets && wanted > maker->vertex_labels)
        wanted = maker->vertex_labels;
    for (uint64_t misses = 0; maker->graph.labels.count < wanted;) {
        size_t before = maker->graph.labels.count;
        double skew = misses < MOST_MISSES ? maker->label_skew : 0;
        LODE_TRY(add_vertex(maker, draw_rank(&maker->rng, maker->vertex_labels, skew)));
        misses = maker->graph.labels.count == before ? misses + 1 : 0;
    }
    return LODE_OK;
}

static double room_for_edges(const generator *maker, double vertices)
{
    return vertices * (vertices - 1) / (maker->directed ? 1 : 2);
}

/* The last vertices become the hubs, since the first are the planted ones. */
static lode_status fill_edges(generator *maker, double wanted)
{
    uint32_t count = (uint32_t)maker->graph.labels.count;
    wanted = fmin(wanted, room_for_edges(maker, count));
    for (uint64_t misses = 0; (double)maker->graph.edges.count < wanted;) {
        size_t before = maker->graph.edges.count;
        double skew = misses < MOST_MISSES ? maker->degree_skew : 0;
        uint32_t one = count - 1 - draw_rank(&maker->rng, count, skew);
        uint32_t other = count - 1 - draw_rank(&maker->rng, count, skew);
        LODE_TRY(add_random_edge(maker, one, other));
        misses = maker->graph.edges.count == before ? misses + 1 : 0;
    }
    return LODE_OK;
}

/* Joins each planted copy, of which the first `planted` vertices consist, and each later vertex to
 * an earlier vertex. */
static lode_status connect_parts(generator *maker, size_t planted)
{
    for (uint32_t v = 1; v < maker->graph.labels.count; v++)
        if (v >= planted || v % maker->planted_vertices == 0)
            LODE_TRY(add_random_edge(maker, below(maker, v), v));
    return LODE_OK;
}

static lode_status make_pattern(generator *maker, uint32_t index)
{
    start_graph(maker, "generate.pattern", index);
    LODE_TRY(fill_vertices(maker, maker->planted_vertices));
    if (!maker->itemsets) {
        LODE_TRY(connect_parts(maker, 0));
        LODE_TRY(fill_edges(maker, maker->planted_vertices - 1 + maker->planted_cycles));
    }
    lode_pattern made = lode_draft_view(&maker->graph);
    return lode_draft_copy(&maker->patterns[index], &made);
}

static lode_status plant_copy(generator *maker, const lode_draft *pattern)
{
    uint32_t first = (uint32_t)maker->graph.labels.count;
    for (size_t v = 0; v < pattern->labels.count; v++)
        LODE_TRY(add_vertex(maker, pattern->labels.at[v]));
    for (size_t e = 0; e < pattern->edges.count; e++) {
        lode_edge edge = pattern->edges.at[e];
        LODE_TRY(add_edge(maker, (lode_edge){first + edge.from, first + edge.to, edge.label}));
    }
    return LODE_OK;
}

/* Selection sampling: exactly the copies asked for, spread as evenly as they can be. */
static lode_status plant(generator *maker, uint32_t graphs_left)
{
    for (uint32_t p = 0; p < maker->planted; p++) {
        uint32_t left = maker->copies_left[p];
        uint32_t copies = left / graphs_left + (below(maker, graphs_left) < left % graphs_left);
        maker->copies_left[p] -= copies;
        while (copies--)
            LODE_TRY(plant_copy(maker, &maker->patterns[p]));
    }
    return LODE_OK;
}

static lode_status make_graph(generator *maker, uint32_t index)
{
    start_graph(maker, "generate.graph", index);
    double scale = 1 + maker->spread * (2 * lode_rng_unit(&maker->rng) - 1);
    LODE_TRY(plant(maker, maker->graphs - index));
    size_t planted = maker->graph.labels.count;
    LODE_TRY(fill_vertices(maker, draw_rounded(&maker->rng, fmax(1, scale * maker->vertices))));
    if (maker->itemsets)
        return LODE_OK;
    if (maker->connected)
        LODE_TRY(connect_parts(maker, planted));
    return fill_edges(maker, draw_rounded(&maker->rng, scale * maker->edges));
}

/* Above the least, 1 - exp(-t) for an exponential t, as when a tie grows with each joint paper. */
static void print_probability(generator *maker, lode_buffer *text)
{
    double least = maker->least_probability, mean = (maker->probability - least) / (1 - least);
    double share = 1 - pow(1 - lode_rng_unit(&maker->rng), mean / (1 - mean));
    lode_buffer_printf(text, " %.3f", least + (1 - least) * share);
}

/* Renumbers the vertices at random, so that their order gives nothing away. */
static lode_status shuffle(generator *maker)
{
    size_t count = maker->graph.labels.count;
    LODE_TRY(LODE_RESERVE(maker->order, count));
    LODE_TRY(LODE_RESERVE(maker->place, count));
    for (uint32_t v = 0; v < count; v++) {
        uint32_t other = below(maker, v + 1);
        maker->order.at[v] = other == v ? v : maker->order.at[other];
        maker->order.at[other] = v;
    }
    for (uint32_t v = 0; v < count; v++)
        maker->place.at[maker->order.at[v]] = v;
    return LODE_OK;
}

static lode_status print_graph(generator *maker, uint32_t index, bool certain, lode_buffer *text)
{
    const lode_draft *graph = &maker->graph;
    LODE_TRY(shuffle(maker));
    if (!maker->itemsets)
        print_number(text, "t # ", index);
    for (size_t v = 0; v < graph->labels.count; v++) {
        if (!maker->itemsets)
            print_number(text, "\nv ", v);
        print_number(text, v || !maker->itemsets ? " " : "", graph->labels.at[maker->order.at[v]]);
    }
    for (size_t e = 0; e < graph->edges.count; e++) {
        print_number(text, "\ne ", maker->place.at[graph->edges.at[e].from]);
        print_number(text, " ", maker->place.at[graph->edges.at[e].to]);
        if (maker->probability == 1 || maker->edge_labels > 1)
            print_number(text, " ", graph->edges.at[e].label);
        if (maker->probability < 1 && certain)
            lode_buffer_puts(text, " 1");
        else if (maker->probability < 1)
            print_probability(maker, text);
    }
    lode_buffer_puts(text, "\n");
    return LODE_OK;
}

static uint32_t count_setting(const lode_run *run, const char *key)
{
    return (uint32_t)lode_int(run, key);
}

static generator read_settings(const lode_run *run, bool itemsets)
{
    double vertices = lode_number(run, "generate.vertices");
    return (generator){
        .seed = lode_int(run, "run.seed"),
        .graphs = count_setting(run, "generate.graphs"),
        .vertex_labels = count_setting(run, "generate.vertex_labels"),
        .edge_labels = count_setting(run, "generate.edge_labels"),
        .planted = count_setting(run, "generate.planted"),
        .planted_vertices = count_setting(run, "generate.planted_vertices"),
        .planted_cycles = count_setting(run, "generate.planted_cycles"),
        .vertices = vertices,
        .edges = lode_has(run, "generate.edges")
                     ? lode_number(run, "generate.edges")
                     : fmin(vertices * lode_number(run, "generate.degree") / 2, 1e9),
        .spread = lode_number(run, "generate.spread"),
        .label_skew = lode_number(run, "generate.label_skew"),
        .degree_skew = lode_number(run, "generate.degree_skew"),
        .probability = lode_number(run, "generate.probability"),
        .least_probability = lode_number(run, "generate.least_probability"),
        .connected = lode_bool(run, "generate.connected"),
        .directed = lode_bool(run, "generate.directed"),
        .itemsets = itemsets,
    };
}

static lode_status check_transactions(lode_run *run, const generator *maker)
{
    const char *key = maker->vertices > maker->vertex_labels ? "generate.vertices" : NULL;
    if (maker->planted && maker->planted_vertices > maker->vertex_labels)
        key = "generate.planted_vertices";
    if (!key)
        return LODE_OK;
    return lode_refuse(run, key, "there are only %u different items; raise generate.vertex_labels",
                       maker->vertex_labels);
}

static lode_status check_graphs(lode_run *run, const generator *maker)
{
    const char *key = lode_has(run, "generate.edges") ? "generate.edges" : "generate.degree";
    if (maker->edges > room_for_edges(maker, maker->vertices))
        return lode_refuse(run, key, "%g edges are too many for generate.vertices=%g; lower %s",
                           maker->edges, maker->vertices, key);
    if (maker->connected && maker->edges < maker->vertices - 1)
        return lode_refuse(run, key,
                           "%g edges cannot connect %g vertices; ask for more, or set "
                           "generate.connected=off",
                           maker->edges, maker->vertices);
    if (maker->planted && maker->planted_vertices - 1 + maker->planted_cycles >
                              room_for_edges(maker, maker->planted_vertices))
        return lode_refuse(run, "generate.planted_cycles",
                           "%u cycles do not fit on %u vertices; ask for fewer",
                           maker->planted_cycles, maker->planted_vertices);
    if (maker->probability < maker->least_probability)
        return lode_refuse(run, "generate.probability",
                           "the mean is below generate.least_probability, %g; lower that too",
                           maker->least_probability);
    return LODE_OK;
}

static lode_status write_all(generator *maker, printer *out, lode_buffer *truth)
{
    uint32_t copies = maker->graphs == 1 ? 10 : (maker->graphs + 9) / 10;
    if (lode_has(out->run, "generate.copies"))
        copies = count_setting(out->run, "generate.copies");
    for (uint32_t p = 0; p < maker->planted; p++) {
        maker->copies_left[p] = copies;
        LODE_TRY(make_pattern(maker, p));
        if (truth)
            LODE_TRY(print_graph(maker, p, true, truth));
    }
    for (uint32_t g = 0; g < maker->graphs; g++) {
        LODE_TRY(make_graph(maker, g));
        LODE_TRY(print_graph(maker, g, false, &out->text));
        LODE_TRY(printer_drain(out));
    }
    return LODE_OK;
}

static lode_status generate(printer *out, lode_buffer *truth, bool itemsets)
{
    generator maker = read_settings(out->run, itemsets);
    LODE_TRY(itemsets ? check_transactions(out->run, &maker) : check_graphs(out->run, &maker));
    lode_draft *patterns = calloc(maker.planted + 1, sizeof *patterns);
    maker.patterns = patterns;
    maker.copies_left = calloc(maker.planted + 1, sizeof *maker.copies_left);
    lode_status status =
        patterns && maker.copies_left ? write_all(&maker, out, truth) : LODE_NO_MEMORY;
    for (uint32_t p = 0; patterns && p < maker.planted; p++)
        lode_draft_free(&patterns[p]);
    free(patterns);
    free(maker.copies_left);
    lode_draft_free(&maker.graph);
    lode_table_free(&maker.taken);
    free(maker.place.at);
    free(maker.order.at);
    return status;
}

lode_status generate_graphs(printer *out, lode_buffer *truth)
{
    return generate(out, truth, false);
}

lode_status generate_transactions(printer *out, lode_buffer *truth)
{
    return generate(out, truth, true);
}
