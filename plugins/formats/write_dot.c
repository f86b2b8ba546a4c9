/* Graphviz's DOT: a graph for each result, with its figures as the caption. */
#include "view.h"

/* Graphviz reads backslashes and entities in a label as markup. */
static void add_escaped(lode_buffer *out, const char *text)
{
    for (; *text; text++) {
        if (*text == '"' || *text == '\\')
            lode_buffer_printf(out, "\\%c", *text);
        else if (*text == '&')
            lode_buffer_puts(out, "&amp;");
        else if (*text == '\n')
            lode_buffer_puts(out, "\\n");
        else if ((unsigned char)*text < ' ')
            lode_buffer_printf(out, "\\\\x%02x", (unsigned)*text);
        else
            lode_buffer_add(out, text, 1);
    }
}

static void add_quoted(lode_buffer *out, const char *before, const char *text)
{
    lode_buffer_printf(out, "%s\"", before);
    add_escaped(out, text);
    lode_buffer_puts(out, "\"");
}

static lode_status write_dot(const view *shown, lode_buffer *out)
{
    const lode_pattern *pattern = &shown->pattern;
    lode_id_text id;
    add_quoted(out, pattern->directed ? "digraph " : "graph ", view_id(shown, &id));
    lode_buffer_puts(out, " {\n  label=\"");
    add_escaped(out, view_id(shown, &id));
    view_add_figures(shown, " ", out);
    lode_buffer_puts(out, "\";\n");
    if (view_class(shown)) {
        add_quoted(out, "  comment=", view_class(shown));
        lode_buffer_puts(out, ";\n");
    }
    for (uint32_t v = 0; v < pattern->vertex_count; v++) {
        lode_buffer_printf(out, "  %u", v);
        add_quoted(out, " [label=", view_vertex_label(shown, v));
        if (!shown->result)
            add_quoted(out, ", tooltip=", view_vertex_id(shown, v, &id));
        lode_buffer_puts(out, "];\n");
    }
    for (uint32_t e = 0; e < pattern->edge_count; e++) {
        number_text room;
        const char *probability = view_probability(shown, e, &room);
        lode_buffer_printf(out, "  %u %s %u", pattern->edges[e].from,
                           pattern->directed ? "->" : "--", pattern->edges[e].to);
        add_quoted(out, " [label=", view_edge_label(shown, e));
        if (probability)
            add_quoted(out, ", probability=", probability);
        lode_buffer_puts(out, "];\n");
    }
    lode_buffer_puts(out, "}\n");
    return LODE_OK;
}

const graph_format dot_format = {"dot", "dot gv", .graphs = true, .write = write_dot};

RESULT_WRITER(dot_writer, dot_format, "dot", "dot gv", "Graphviz's DOT, a graph for each pattern");
