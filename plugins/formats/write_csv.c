/* CSV that a spreadsheet leaves alone: results as a row each, and graphs as an edge list. */
#include "scan.h"
#include "view.h"

#include <stdlib.h>

static bool is_ascii(const char *const *texts, uint32_t count)
{
    for (uint32_t i = 0; i < count; i++)
        for (const char *at = texts[i]; *at; at++)
            if (*at & 0x80)
                return false;
    return true;
}

/* Without the mark, Excel reads UTF-8 in the system's code page. */
static void add_mark(const lode_data *data, bool ascii_ids, lode_buffer *out)
{
    if (!ascii_ids || !is_ascii(data->vertex_label_text, data->vertex_label_count) ||
        !is_ascii(data->edge_label_text, data->edge_label_count) ||
        !is_ascii(data->class_text, data->class_count))
        lode_buffer_puts(out, "\xef\xbb\xbf");
}

static bool has_ascii_ids(const lode_data *data)
{
    lode_id_text room;
    for (uint32_t g = 0; g < data->graph_count; g++)
        if (!is_ascii(&(const char *){lode_graph_id(data, g, &room)}, 1))
            return false;
    for (uint32_t v = 0; v < data->vertex_count; v++)
        if (!is_ascii(&(const char *){lode_vertex_id(data, v, &room)}, 1))
            return false;
    return true;
}

/* ---- Graphs ---- */

/* Whether a spreadsheet shows this cell as it is, and not as a formula, a date or a number. */
static bool survives(const char *text)
{
    static const char months[] = "jan feb mar apr may jun jul aug sep sept oct nov dec january "
                                 "february march april june july august september october "
                                 "november december";
    size_t letters = 0;
    while ((text[letters] | 0x20) >= 'a' && (text[letters] | 0x20) <= 'z')
        letters++;
    if (!letters)
        return !*text || (*text & 0x80 && strncmp(text, "\xef\xbc", 2) != 0) ||
               plain_number(text + (*text == '-' && text[1] != '0')) != LODE_NONE;
    if (!text[letters])
        return !is_one_of(text, letters, "true false");
    return !is_one_of(text, letters, months);
}

static void add_cell(lode_buffer *out, lode_buffer *scratch, const char *text)
{
    scratch->count = 0;
    lode_buffer_puts(scratch, !text || survives(text) ? "" : "'");
    lode_buffer_puts(scratch, text ? text : "");
    add_csv_field(out, lode_buffer_text(scratch), " \t;|");
    lode_buffer_puts(out, ",");
}

static lode_status begin_edges(lode_run *run, lode_buffer *out)
{
    const lode_data *data = lode_run_data(run);
    add_mark(data, has_ascii_ids(data), out);
    lode_buffer_printf(out, "graph,%ssource,source_label,target,target_label,label,%stype\n",
                       data->graph_class ? "class," : "", data->probability ? "probability," : "");
    return LODE_OK;
}

/* A vertex without edges has a row without a target, and an empty graph one without either end. */
static void add_row(const view *shown, uint32_t from, uint32_t edge, lode_buffer *scratch,
                    lode_buffer *out)
{
    lode_id_text id;
    number_text room;
    add_cell(out, scratch, view_id(shown, &id));
    if (shown->data->graph_class)
        add_cell(out, scratch, view_class(shown));
    const uint32_t ends[] = {from, edge == LODE_NONE ? LODE_NONE : shown->pattern.edges[edge].to};
    for (int side = 0; side < 2; side++) {
        bool there = ends[side] != LODE_NONE;
        add_cell(out, scratch, there ? view_vertex_id(shown, ends[side], &id) : NULL);
        add_cell(out, scratch, there ? view_vertex_label(shown, ends[side]) : NULL);
    }
    add_cell(out, scratch, edge == LODE_NONE ? NULL : view_edge_label(shown, edge));
    if (shown->data->probability)
        lode_buffer_printf(out, "%s,",
                           edge == LODE_NONE ? "" : view_probability(shown, edge, &room));
    lode_buffer_puts(out, shown->pattern.directed ? "directed\n" : "undirected\n");
}

static lode_status write_edges(const view *shown, lode_buffer *out)
{
    const lode_pattern *pattern = &shown->pattern;
    lode_buffer scratch = {0};
    for (uint32_t e = 0; e < pattern->edge_count; e++)
        add_row(shown, pattern->edges[e].from, e, &scratch, out);
    for (uint32_t v = 0; v < pattern->vertex_count; v++)
        if (!lode_vertex_degree(shown->data, shown->data->graph_start[shown->index] + v))
            add_row(shown, v, LODE_NONE, &scratch, out);
    if (!pattern->vertex_count)
        add_row(shown, LODE_NONE, LODE_NONE, &scratch, out);
    free(scratch.at);
    return lode_buffer_status(&scratch);
}

const graph_format csv_format = {"csv", "csv", .graphs = true, .begin = begin_edges,
                                 .write = write_edges};

/* ---- Results. Labels and ids stand in JSON lists, which no spreadsheet takes for more. ---- */

static lode_status begin_patterns(lode_run *run, lode_buffer *out)
{
    const lode_data *data = lode_run_data(run);
    add_mark(data, true, out);
    lode_buffer_puts(out, data->itemsets
                              ? "pattern,item_count,items"
                              : "pattern,vertex_count,edge_count,vertices,edges,directed");
    for (figure_kind kind = 0; kind < FIGURE_COUNT; kind++)
        lode_buffer_printf(out, ",%s", figure_names[kind]);
    lode_buffer_puts(out, ",instances,instances_is,graphs,embeddings\n");
    return LODE_OK;
}

static void add_graph_list(lode_buffer *out, const view *shown)
{
    const lode_state *result = shown->result;
    for (uint32_t i = 0; result && result->graphs && i < result->graph_count; i++) {
        lode_id_text room;
        lode_buffer_puts(out, i ? "," : "[");
        add_json_string(out, lode_graph_id(shown->data, result->graphs[i], &room));
    }
    lode_buffer_puts(out, out->count ? "]" : "");
}

static void add_embedding_list(lode_buffer *out, const view *shown)
{
    if (shown->result && shown->result->embeddings)
        add_json_embeddings(out, shown->data, shown->result);
}

static void add_list(const view *shown, void (*add)(lode_buffer *, const view *),
                     lode_buffer *scratch, lode_buffer *out)
{
    scratch->count = 0;
    add(scratch, shown);
    lode_buffer_puts(out, ",");
    add_csv_field(out, lode_buffer_text(scratch), "");
}

static lode_status write_pattern(const view *shown, lode_buffer *out)
{
    const lode_state *result = shown->result;
    lode_buffer scratch = {0};
    lode_buffer_printf(out, "%llu,%u", (unsigned long long)shown->index + 1,
                       shown->pattern.vertex_count);
    if (!shown->data->itemsets)
        lode_buffer_printf(out, ",%u", shown->pattern.edge_count);
    add_list(shown, add_json_vertices, &scratch, out);
    if (!shown->data->itemsets) {
        add_list(shown, add_json_edges, &scratch, out);
        lode_buffer_puts(out, shown->pattern.directed ? ",true" : ",false");
    }
    for (figure_kind kind = 0; kind < FIGURE_COUNT; kind++) {
        number_text room;
        const char *text = figure_text(&shown->figures, kind, &room);
        lode_buffer_printf(out, ",%s", text ? text : "");
    }
    bool counted = result && result->instances_is != LODE_UNKNOWN;
    lode_buffer_printf(out, ",%s,%s", counted ? result->instances : "",
                       counted ? lode_certainty_name(result->instances_is) : "");
    add_list(shown, add_graph_list, &scratch, out);
    add_list(shown, add_embedding_list, &scratch, out);
    lode_buffer_puts(out, "\n");
    free(scratch.at);
    return lode_buffer_status(&scratch);
}

const graph_format csv_pattern_format = {"csv",
                                         "csv",
                                         .graphs = true,
                                         .itemsets = true,
                                         .begin = begin_patterns,
                                         .write = write_pattern};

RESULT_WRITER(csv_writer, csv_pattern_format, "csv", "csv",
              "a row for each pattern, for spreadsheets");
