/* Graphs as JSON Lines, with the fields of a result and the input's ids, classes and probabilities.
 */
#include "view.h"

static void add_member(lode_buffer *out, const char *name, const char *text)
{
    lode_buffer_printf(out, ",\"%s\":", name);
    add_json_string(out, text);
}

static void add_identity(const view *shown, lode_buffer *out)
{
    lode_id_text room;
    add_member(out, "id", view_id(shown, &room));
    if (view_class(shown))
        add_member(out, "class", view_class(shown));
    if (shown->data->itemsets)
        return;
    lode_buffer_puts(out, ",\"vertex_ids\":[");
    for (uint32_t v = 0; v < shown->pattern.vertex_count; v++) {
        lode_buffer_puts(out, v ? "," : "");
        add_json_string(out, view_vertex_id(shown, v, &room));
    }
    lode_buffer_puts(out, "]");
}

static lode_status write_json(const view *shown, lode_buffer *out)
{
    number_text room;
    lode_buffer_puts(out, shown->data->itemsets ? "{\"items\":" : "{\"vertices\":");
    add_json_vertices(out, shown);
    if (!shown->data->itemsets) {
        lode_buffer_puts(out, ",\"edges\":");
        add_json_edges(out, shown);
        lode_buffer_puts(out, shown->pattern.directed ? ",\"directed\":true" : "");
    }
    if (shown->data->probability) {
        lode_buffer_puts(out, ",\"probabilities\":[");
        for (uint32_t e = 0; e < shown->pattern.edge_count; e++)
            lode_buffer_printf(out, "%s%s", e ? "," : "", view_probability(shown, e, &room));
        lode_buffer_puts(out, "]");
    }
    for (figure_kind kind = 0; kind < FIGURE_COUNT; kind++) {
        const char *text = figure_text(&shown->figures, kind, &room);
        if (text && figure_is_word(kind))
            add_member(out, figure_names[kind], text);
        else if (text)
            lode_buffer_printf(out, ",\"%s\":%s", figure_names[kind], text);
    }
    if (shown->figures.support_is == LODE_UNKNOWN)
        add_identity(shown, out);
    lode_buffer_puts(out, "}\n");
    return LODE_OK;
}

const graph_format jsonl_format = {"jsonl", "jsonl ndjson json", .graphs = true, .itemsets = true,
                                   .write = write_json};
