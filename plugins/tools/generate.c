/* `lode generate`: its settings and presets. */
#include "generate.h"
#include "tools.h"

#include <math.h>
#include <stdlib.h>

static const lode_param params[] = {
    {"generate.graphs", LODE_INT, "1000", 1, 2e9, .help = "graphs, or transactions"},
    {"generate.vertices", LODE_NUMBER, "25", 1, 1e9,
     .help = "mean vertices in a graph, or items in a transaction"},
    {"generate.edges", LODE_NUMBER, NULL, 0, 1e9,
     .help = "mean edges in a graph; by default generate.degree decides"},
    {"generate.degree", LODE_NUMBER, "2.2", 0, 1e9, .help = "mean edges at a vertex"},
    {"generate.spread", LODE_NUMBER, "0.2", 0, 1,
     .help = "sizes vary evenly by up to this share of the mean"},
    {"generate.connected", LODE_BOOL, "on", .help = "start each graph from a random tree"},
    {"generate.directed", LODE_BOOL, "off", .help = "make arcs, to be read with input.directed=on"},
    {"generate.vertex_labels", LODE_INT, "10", 1, 1e9, .help = "different vertex labels, or items"},
    {"generate.edge_labels", LODE_INT, "3", 1, 1e9, .help = "different edge labels"},
    {"generate.label_skew", LODE_NUMBER, "0", 0, 10,
     .help = "0 makes labels equally likely, and 1 follows Zipf's law"},
    {"generate.degree_skew", LODE_NUMBER, "0", 0, 10,
     .help = "0 makes an edge's ends equally likely, and more makes hubs"},
    {"generate.probability", LODE_NUMBER, "1", 0.001, 1,
     .help = "mean probability of an edge; 1 is a certain graph"},
    {"generate.least_probability", LODE_NUMBER, "0.001", 0.001, 1,
     .help = "the lowest probability of an edge"},
    {"generate.planted", LODE_INT, "0", 0, 1e6, .help = "random patterns to plant"},
    {"generate.planted_vertices", LODE_INT, "6", 2, 1000, .help = "vertices or items in each"},
    {"generate.planted_cycles", LODE_INT, "1", 0, 1e5, .help = "edges in each beyond a tree's"},
    {"generate.copies", LODE_INT, NULL, 1, 2e9,
     .help = "copies of each; by default in a tenth of the graphs, or 10 in one graph"},
    {"generate.truth", LODE_PATH, .help = "a file to write the planted patterns to"},
    {"generate.elements", LODE_INT, "100000", 100, 2e9,
     .help = "elements in a citation document, up to the end of a record"},
    {0}};

typedef struct preset {
    const char *name;
    lode_status (*generate)(printer *out, lode_buffer *truth);
    const char *settings[12][2];
} preset;

static const preset presets[] = {
    {"database", generate_graphs, {{0}}},
    {"network",
     generate_graphs,
     {{"generate.graphs", "1"},
      {"generate.vertices", "10000"},
      {"generate.degree", "6"},
      {"generate.spread", "0"},
      {"generate.edge_labels", "1"},
      {"generate.degree_skew", "0.3"}}},
    {"transactions",
     generate_transactions,
     {{"generate.vertices", "10"}, {"generate.vertex_labels", "100"}}},
    {"citations", generate_citations, {{0}}},
    /* 250 edges on 41 vertices, a density of 0.3. */
    {"fs3",
     generate_graphs,
     {{"generate.graphs", "100"},
      {"generate.vertices", "41"},
      {"generate.degree", "12.195"},
      {"generate.vertex_labels", "20"},
      {"generate.edge_labels", "5"}}},
    /* 105.52 edges on 44.15 vertices. */
    {"musk",
     generate_graphs,
     {{"generate.graphs", "10000"},
      {"generate.vertices", "44.15"},
      {"generate.degree", "4.78"},
      {"generate.edge_labels", "1"}}},
    {"t40",
     generate_transactions,
     {{"generate.graphs", "100000"},
      {"generate.vertices", "40"},
      {"generate.vertex_labels", "1000"},
      {"generate.label_skew", "0.3"},
      {"generate.planted", "200"},
      {"generate.planted_vertices", "10"},
      {"generate.copies", "1000"}}},
    {"col",
     generate_graphs,
     {{"generate.graphs", "1"},
      {"generate.vertices", "100000"},
      {"generate.degree", "7"},
      {"generate.spread", "0"},
      {"generate.vertex_labels", "130"},
      {"generate.edge_labels", "1"},
      {"generate.label_skew", "1"},
      {"generate.degree_skew", "0.3"},
      {"generate.probability", "0.23"},
      {"generate.least_probability", "0.13"}}},
};

#define KINDS "database, network, transactions, citations, fs3, musk, t40 or col"

lode_status printer_drain(printer *out)
{
    enum { BLOCK = 1 << 16 };
    LODE_TRY(lode_buffer_status(&out->text));
    if (out->text.count < BLOCK)
        return LODE_OK;
    if (lode_stopping(out->run))
        return LODE_STOPPED;
    size_t size = out->text.count;
    out->text.count = 0;
    return lode_sink_write(out->sink, out->text.at, size);
}

void print_number(lode_buffer *text, const char *before, uint64_t number)
{
    char digits[20];
    size_t start = sizeof digits;
    do
        digits[--start] = (char)('0' + number % 10);
    while (number /= 10);
    lode_buffer_puts(text, before);
    lode_buffer_add(text, digits + start, sizeof digits - start);
}

/* Inverts the distribution of the density x^-skew on [1/2, count + 1/2), and rounds. */
uint32_t draw_rank(lode_rng *rng, uint32_t count, double skew)
{
    if (skew == 0)
        return (uint32_t)lode_rng_below(rng, count);
    double share = lode_rng_unit(rng), range = 2.0 * count + 1, power = 1 - skew;
    double twice = fabs(power) < 1e-9 ? pow(range, share)
                                      : pow(1 + share * (pow(range, power) - 1), 1 / power);
    return (uint32_t)fmin(fmax((twice - 1) / 2, 0), count - 1);
}

static lode_status write_truth(lode_run *run, const lode_buffer *truth)
{
    lode_sink *sink = NULL;
    LODE_TRY(lode_buffer_status(truth));
    LODE_TRY(lode_sink_open(run, lode_path(run, "generate.truth"), &sink));
    return lode_sink_close(sink, lode_sink_write(sink, truth->at, truth->count));
}

static lode_status write_data(lode_run *run, const preset *kind)
{
    bool wants_truth = lode_has(run, "generate.truth");
    if (wants_truth && !lode_int(run, "generate.planted"))
        return lode_refuse(run, "generate.truth", "nothing is planted; set generate.planted");
    if (lode_is_same_file(lode_text(run, "generate.truth"), lode_text(run, "output.path")))
        return lode_refuse(run, "generate.truth",
                           "generate.truth and output.path are the same file");
    printer out = {.run = run};
    lode_buffer truth = {0};
    LODE_TRY(lode_sink_open(run, lode_path(run, "output.path"), &out.sink));
    lode_status status = kind->generate(&out, wants_truth ? &truth : NULL);
    if (status == LODE_OK)
        status = lode_buffer_status(&out.text);
    if (status == LODE_OK)
        status = lode_sink_write(out.sink, out.text.at, out.text.count);
    if (status == LODE_OK && wants_truth)
        status = write_truth(run, &truth);
    free(out.text.at);
    free(truth.at);
    return lode_sink_close(out.sink, status);
}

static lode_status generate(lode_run *run, int argc, char **argv)
{
    const preset *kind = NULL;
    for (size_t i = 0; argc && i < sizeof presets / sizeof *presets; i++)
        if (strcmp(argv[0], presets[i].name) == 0)
            kind = &presets[i];
    if (!kind)
        return lode_fail(run, LODE_BAD_INPUT, "say first what to generate: " KINDS);
    LODE_TRY(lode_set_default(run, "run.seed", "1"));
    for (size_t i = 0; kind->settings[i][0]; i++)
        LODE_TRY(lode_set_default(run, kind->settings[i][0], kind->settings[i][1]));
    const char *other = NULL;
    size_t count = 0;
    LODE_TRY(lode_take_arguments(run, argc - 1, argv + 1, &other, 1, &count));
    if (count)
        return lode_fail(run, LODE_BAD_INPUT,
                         "'%s' is neither a setting nor an .ini file; -o FILE names the output",
                         other);
    LODE_TRY(lode_check_settings(run));
    return write_data(run, kind);
}

const lode_command generate_command = {
    .base = {LODE_IS(lode_command, LODE_COMMAND), .name = "generate",
             .help = "write seeded synthetic data: " KINDS, .params = params},
    .usage = "KIND [generate.key=value ...] [run.seed=N] [-o FILE]",
    .main = generate,
};
