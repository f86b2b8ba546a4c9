/* GraphML: one document, with a <graph> for each result. */
#include "view.h"

/* XML 1.0 has no way to write most control characters, so they are spelled out. */
static void add_escaped(lode_buffer *out, const char *text)
{
    for (; *text; text++) {
        if (strchr("<>&\"\t\n\r", *text))
            lode_buffer_printf(out, "&#%d;", *text);
        else if (strncmp(text, NO_BREAK_SPACE, 2) == 0)
            lode_buffer_printf(out, "&#%d;", (unsigned char)*++text);
        else if ((unsigned char)*text < ' ')
            lode_buffer_printf(out, "\\x%02x", (unsigned)*text);
        else if (strncmp(text, "\xef\xbf\xbe", 3) == 0 || strncmp(text, "\xef\xbf\xbf", 3) == 0)
            lode_buffer_printf(out, "\\ufff%c", *(text += 2) == '\xbe' ? 'e' : 'f');
        else
            lode_buffer_add(out, text, 1);
    }
}

static void add_key(lode_buffer *out, const char *id, const char *owner, const char *name,
                    const char *type)
{
    lode_buffer_printf(out, "  <key id=\"%s\" for=\"%s\" attr.name=\"%s\" attr.type=\"%s\"/>\n", id,
                       owner, name, type);
}

static lode_status begin_graphml(lode_run *run, lode_buffer *out)
{
    lode_buffer_puts(out, "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n"
                          "<graphml xmlns=\"http://graphml.graphdrawing.org/xmlns\">\n");
    add_key(out, "v", "node", "label", "string");
    add_key(out, "e", "edge", "label", "string");
    if (lode_run_data(run)->probability)
        add_key(out, "p", "edge", "probability", "double");
    add_key(out, "class", "graph", "class", "string");
    for (figure_kind kind = 0; kind < FIGURE_COUNT; kind++)
        add_key(out, figure_names[kind], "graph", figure_names[kind],
                figure_is_word(kind) ? "string" : "double");
    return LODE_OK;
}

static void add_data(lode_buffer *out, const char *before, const char *key, const char *text)
{
    if (!text)
        return;
    lode_buffer_printf(out, "%s<data key=\"%s\">", before, key);
    add_escaped(out, text);
    lode_buffer_puts(out, "</data>");
}

/* A vertex's id must be unique in the whole document. */
static void add_vertex_id(const view *shown, const char *attribute, uint32_t vertex,
                          lode_buffer *out)
{
    lode_id_text room;
    lode_buffer_printf(out, " %s=\"", attribute);
    if (shown->result || shown->data->graph_count > 1)
        lode_buffer_printf(out,
                           "g%llu:", (unsigned long long)shown->index + (shown->result != NULL));
    add_escaped(out, view_vertex_id(shown, vertex, &room));
    lode_buffer_puts(out, "\"");
}

static lode_status write_graphml(const view *shown, lode_buffer *out)
{
    const lode_pattern *pattern = &shown->pattern;
    lode_id_text id;
    number_text room;
    lode_buffer_puts(out, "  <graph id=\"");
    add_escaped(out, view_id(shown, &id));
    lode_buffer_printf(out, "\" edgedefault=\"%sdirected\">", pattern->directed ? "" : "un");
    add_data(out, "\n    ", "class", view_class(shown));
    for (figure_kind kind = 0; kind < FIGURE_COUNT; kind++)
        add_data(out, "\n    ", figure_names[kind], figure_text(&shown->figures, kind, &room));
    for (uint32_t v = 0; v < pattern->vertex_count; v++) {
        lode_buffer_puts(out, "\n    <node");
        add_vertex_id(shown, "id", v, out);
        add_data(out, ">", "v", view_vertex_label(shown, v));
        lode_buffer_puts(out, "</node>");
    }
    for (uint32_t e = 0; e < pattern->edge_count; e++) {
        lode_buffer_puts(out, "\n    <edge");
        add_vertex_id(shown, "source", pattern->edges[e].from, out);
        add_vertex_id(shown, "target", pattern->edges[e].to, out);
        add_data(out, ">", "e", view_edge_label(shown, e));
        add_data(out, "", "p", view_probability(shown, e, &room));
        lode_buffer_puts(out, "</edge>");
    }
    lode_buffer_puts(out, "\n  </graph>\n");
    return LODE_OK;
}

const graph_format graphml_format = {"graphml",
                                     "graphml",
                                     .graphs = true,
                                     .begin = begin_graphml,
                                     .write = write_graphml,
                                     .end = "</graphml>\n"};

RESULT_WRITER(graphml_writer, graphml_format, "graphml", "graphml",
              "GraphML, a graph for each pattern");
