/* `lode info`: what lode makes of a file. */
#include "command.h"

#include <lode/sink.h>
#include <stdlib.h>

enum { SHOWN_LABELS = 8 };

static void add_name(lode_buffer *out, const char *name)
{
    lode_buffer_printf(out, "%-15s", name);
}

/* A count in all, and its spread over the graphs. `arc_start` is NULL for vertices. */
static void add_sizes(lode_buffer *out, const char *name, const lode_data *data,
                      const uint32_t *arc_start)
{
    uint32_t total = arc_start ? data->edge_count : data->vertex_count;
    uint32_t least = total;
    uint32_t most = 0;
    for (const uint32_t *at = data->graph_start; at < data->graph_start + data->graph_count; at++) {
        uint32_t size = arc_start ? (arc_start[at[1]] - arc_start[at[0]]) / 2 : at[1] - at[0];
        least = size < least ? size : least;
        most = size > most ? size : most;
    }
    add_name(out, name);
    lode_buffer_printf(out, "%u", total);
    if (data->graph_count > 1)
        lode_buffer_printf(out, " (%u to %u each, %.1f on average)", least, most,
                           (double)total / data->graph_count);
    lode_buffer_puts(out, "\n");
}

/* The number of labels and the commonest ones. It uses up `frequency`. */
static void add_labels(lode_buffer *out, const char *name, const char *const *text,
                       uint32_t *frequency, uint32_t count)
{
    add_name(out, name);
    lode_buffer_printf(out, "%u", count);
    for (uint32_t shown = 0; shown < count && shown < SHOWN_LABELS; shown++) {
        uint32_t best = 0;
        for (uint32_t label = 1; label < count; label++)
            if (frequency[label] > frequency[best])
                best = label;
        lode_buffer_puts(out, shown ? ", " : ": ");
        lode_buffer_visible(out, *text[best] ? text[best] : "\"\"");
        lode_buffer_printf(out, " (%u)", frequency[best]);
        frequency[best] = 0;
    }
    lode_buffer_puts(out, count > SHOWN_LABELS ? ", ...\n" : "\n");
}

static void add_edges(lode_buffer *out, const lode_data *data, uint32_t *frequency)
{
    uint32_t arc_count = 2 * data->edge_count;
    memset(frequency, 0, data->edge_label_count * sizeof *frequency);
    for (uint32_t a = 0; a < arc_count; a++)
        frequency[lode_kind_label(data->arcs[a].kind)]++;
    for (uint32_t label = 0; label < data->edge_label_count; label++)
        frequency[label] /= 2;
    add_labels(out, "edge labels", data->edge_label_text, frequency, data->edge_label_count);
    add_name(out, "directed");
    lode_buffer_puts(out, data->directed ? "yes\n" : "no\n");
    add_name(out, "parallel edges");
    lode_buffer_puts(out, data->simple ? "no\n" : "yes\n");
    if (!data->probability)
        return;
    double sum = 0;
    for (uint32_t a = 0; a < arc_count; a++)
        sum += data->probability[a];
    add_name(out, "probability");
    lode_buffer_printf(out, "%.3g on average\n", sum / arc_count);
}

static void describe(lode_buffer *out, const lode_data *data, uint32_t *frequency)
{
    add_name(out, data->itemsets ? "transactions" : "graphs");
    lode_buffer_printf(out, "%u\n", data->graph_count);
    add_sizes(out, data->itemsets ? "items" : "vertices", data, NULL);
    if (!data->itemsets)
        add_sizes(out, "edges", data, data->arc_start);
    memcpy(frequency, data->label_frequency, data->vertex_label_count * sizeof *frequency);
    add_labels(out, data->itemsets ? "distinct items" : "vertex labels", data->vertex_label_text,
               frequency, data->vertex_label_count);
    if (!data->itemsets)
        add_edges(out, data, frequency);
    if (!data->graph_class)
        return;
    memset(frequency, 0, data->class_count * sizeof *frequency);
    for (uint32_t g = 0; g < data->graph_count; g++)
        if (data->graph_class[g] != LODE_NONE)
            frequency[data->graph_class[g]]++;
    add_labels(out, "classes", data->class_text, frequency, data->class_count);
}

static lode_status info_main(lode_run *run, int argc, char **argv)
{
    const char *path = NULL;
    LODE_TRY(take_paths(run, &info_command, argc, argv, &path, 1));
    const char *format = lode_text(run, "output.format");
    if (format && strcmp(format, "table") != 0)
        return lode_refuse(run, "output.format", "lode info writes only a table");
    LODE_TRY(lode_load_input(run));
    const lode_data *data = lode_run_data(run);
    const lode_origin *origin = lode_run_origin(run);
    uint32_t *frequency =
        calloc((size_t)data->vertex_label_count + data->edge_label_count + data->class_count + 1,
               sizeof *frequency);
    if (!frequency)
        return LODE_NO_MEMORY;
    lode_buffer out = {0};
    add_name(&out, "format");
    lode_buffer_printf(&out, "%s\n", origin->format);
    describe(&out, data, frequency);
    add_name(&out, "checksum");
    lode_buffer_printf(&out, "%s (%llu bytes)\n", origin->checksum,
                       (unsigned long long)origin->bytes);
    lode_sink *sink = NULL;
    lode_status status = lode_buffer_status(&out);
    if (status == LODE_OK)
        status = lode_sink_open(run, lode_text(run, "output.path"), &sink);
    if (status == LODE_OK)
        status = lode_sink_write(sink, out.at, out.count);
    free(frequency);
    free(out.at);
    return lode_sink_close(sink, status);
}

const lode_command info_command = {
    .base = {LODE_IS(lode_command, LODE_COMMAND), .name = "info",
             .help = "show what a file holds: its format, sizes, labels and classes"},
    .usage = "FILE [input.key=value ...]",
    .main = info_main,
};
