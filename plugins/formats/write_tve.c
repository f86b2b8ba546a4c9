/* The line formats of other miners: gSpan's, SUBDUE's and FIMI's. */
#include "view.h"

static void add_field(lode_buffer *out, const char *text)
{
    lode_buffer_add(out, " ", 1);
    add_word(out, text, "#%");
}

static void add_position(lode_buffer *out, uint32_t position)
{
    lode_id_text room;
    lode_buffer_puts(out, " ");
    lode_buffer_puts(out, position_text(position, &room));
}

/* Other miners need vertices that count up, from 0 or for SUBDUE from 1. */
static void add_body(const view *shown, uint32_t base, const char *edge_keyword, lode_buffer *out)
{
    for (uint32_t v = 0; v < shown->pattern.vertex_count; v++) {
        lode_buffer_puts(out, "v");
        add_position(out, base + v);
        add_field(out, view_vertex_label(shown, v));
        lode_buffer_puts(out, "\n");
    }
    for (uint32_t e = 0; e < shown->pattern.edge_count; e++) {
        number_text room;
        const char *probability = view_probability(shown, e, &room);
        lode_buffer_puts(out, edge_keyword);
        add_position(out, base + shown->pattern.edges[e].from);
        add_position(out, base + shown->pattern.edges[e].to);
        if (*view_edge_label(shown, e) || (base && !probability))
            add_field(out, view_edge_label(shown, e));
        if (probability)
            add_field(out, probability);
        lode_buffer_puts(out, "\n");
    }
}

static void add_occurrences(const view *shown, lode_buffer *out)
{
    const lode_state *result = shown->result;
    lode_id_text room;
    if (result->graphs) {
        lode_buffer_puts(out, "x");
        for (uint32_t i = 0; i < result->graph_count; i++)
            add_field(out, lode_graph_id(shown->data, result->graphs[i], &room));
        lode_buffer_puts(out, "\n");
    }
    for (uint32_t i = 0; i < result->embedding_count; i++) {
        lode_buffer_puts(out, "# in");
        add_field(out, lode_graph_id(shown->data, result->embeddings[i].graph, &room));
        lode_buffer_puts(out, " on");
        for (uint32_t v = 0; v < shown->pattern.vertex_count; v++)
            add_field(out, lode_vertex_id(shown->data, result->embeddings[i].vertices[v], &room));
        lode_buffer_puts(out, "\n");
    }
}

/* Whether "t # ID * SUPPORT" says all there is, as gSpan means it. */
static bool is_plain(const view *shown)
{
    const lode_figures *figures = &shown->figures;
    return figures->support_is <= LODE_EXACT && figures->measure == LODE_MEASURE_GRAPHS &&
           !figures->has_score && !figures->draws &&
           (!shown->result || shown->result->instances_is == LODE_UNKNOWN);
}

static lode_status write_gspan(const view *shown, lode_buffer *out)
{
    lode_id_text id;
    number_text room;
    const char *support = figure_text(&shown->figures, FIGURE_SUPPORT, &room);
    lode_buffer_puts(out, "t #");
    add_field(out, view_id(shown, &id));
    if (support)
        lode_buffer_puts(out, " *");
    if (support || view_class(shown))
        add_field(out, support ? support : view_class(shown));
    if (!is_plain(shown)) {
        lode_buffer_puts(out, "\n# lode:");
        view_add_figures(shown, " ", out);
    }
    lode_buffer_puts(out, "\n");
    add_body(shown, 0, "e", out);
    if (shown->result)
        add_occurrences(shown, out);
    lode_buffer_puts(out, support ? "\n" : "");
    return LODE_OK;
}

static lode_status begin_gspan(lode_run *run, lode_buffer *out)
{
    const lode_data *data = lode_run_data(run);
    if (data->directed || data->itemsets)
        lode_buffer_printf(out, "# lode: %s\n", data->itemsets ? "itemsets" : "directed");
    return LODE_OK;
}

static lode_status begin_subdue(lode_run *run, lode_buffer *out)
{
    (void)out;
    const lode_data *data = lode_run_data(run);
    for (uint32_t c = 0; c < data->class_count; c++) {
        if (strcmp(data->class_text[c], "positive") != 0 &&
            strcmp(data->class_text[c], "negative") != 0) {
            lode_note(run, "SUBDUE knows only the classes positive and negative; graphs of any "
                           "other class are written as positive");
            break;
        }
    }
    return LODE_OK;
}

static lode_status write_subdue(const view *shown, lode_buffer *out)
{
    const char *class_name = view_class(shown);
    if (class_name || shown->data->graph_count > 1)
        lode_buffer_puts(out, class_name && strcmp(class_name, "negative") == 0 ? "XN\n" : "XP\n");
    add_body(shown, 1, shown->pattern.directed ? "d" : "u", out);
    return LODE_OK;
}

static lode_status write_fimi(const view *shown, lode_buffer *out)
{
    for (uint32_t v = 0; v < shown->pattern.vertex_count; v++) {
        lode_buffer_puts(out, v ? " " : "");
        add_csv_field(out, view_vertex_label(shown, v), " \t#%;|");
    }
    lode_buffer_puts(out, "\n");
    return LODE_OK;
}

const graph_format gspan_format = {"gspan",          "txt lg gspan tve fp", .graphs = true,
                                   .itemsets = true, .begin = begin_gspan,  .write = write_gspan};
const graph_format subdue_format = {"subdue", "g", .graphs = true, .begin = begin_subdue,
                                    .write = write_subdue};
const graph_format fimi_format = {"fimi", "dat fimi", .itemsets = true, .write = write_fimi};

RESULT_WRITER(gspan_writer, gspan_format, "gspan", "txt lg gspan tve fp",
              "t, v and e lines, as gSpan writes its results");
