#include "view.h"

lode_status format_begin(const graph_format *format, lode_run *run, lode_buffer *out)
{
    bool itemsets = lode_run_data(run)->itemsets;
    if (!(itemsets ? format->itemsets : format->graphs))
        return lode_fail(run, LODE_BAD_INPUT, "the format %s cannot hold %s; jsonl and gspan can",
                         format->name, itemsets ? "itemsets" : "graphs");
    return format->begin ? format->begin(run, out) : LODE_OK;
}

lode_status writer_begin(void *self, lode_buffer *out)
{
    const writer_state *state = self;
    return format_begin(state->format, state->run, out);
}

lode_status writer_end(void *self, lode_buffer *out)
{
    const char *end = ((const writer_state *)self)->format->end;
    lode_buffer_puts(out, end ? end : "");
    return LODE_OK;
}

lode_status writer_write(void *self, const lode_state *result, uint64_t index, lode_buffer *out)
{
    const writer_state *state = self;
    lode_run *run = state->run;
    lode_figures figures = {.support = result->support,
                            .low = result->low,
                            .high = result->high,
                            .score = result->score,
                            .draws = result->draws,
                            .support_is = result->support_is,
                            .measure = lode_run_goal(run)->measure,
                            .has_score = result->show_score,
                            .has_measure = true};
    view shown = {run, lode_run_data(run), result->pattern, figures, index, result};
    return state->format->write(&shown, out);
}

const char *view_id(const view *shown, lode_id_text *room)
{
    return shown->result ? position_text(shown->index + 1, room)
                         : lode_graph_id(shown->data, (uint32_t)shown->index, room);
}

const char *view_vertex_id(const view *shown, uint32_t vertex, lode_id_text *room)
{
    if (shown->result)
        return position_text(vertex, room);
    return lode_vertex_id(shown->data, shown->data->graph_start[shown->index] + vertex, room);
}

const char *view_class(const view *shown)
{
    return shown->result ? NULL : lode_graph_class(shown->data, (uint32_t)shown->index);
}

const char *view_probability(const view *shown, uint32_t edge, number_text *room)
{
    const lode_data *data = shown->data;
    if (shown->result || !data->probability)
        return NULL;
    uint32_t first = data->graph_start[shown->index];
    lode_edge ends = shown->pattern.edges[edge];
    uint32_t arc = lode_arc_find(data, first + ends.from, first + ends.to, 2 * ends.label);
    return format_number(data->probability[arc], room);
}

void view_add_figures(const view *shown, const char *before, lode_buffer *out)
{
    for (figure_kind kind = 0; kind < FIGURE_COUNT; kind++) {
        number_text room;
        const char *text = figure_text(&shown->figures, kind, &room);
        if (text)
            lode_buffer_printf(out, "%s%s=%s", before, figure_names[kind], text);
    }
    if (shown->result && shown->result->instances_is != LODE_UNKNOWN)
        lode_buffer_printf(out, "%sinstances=%s%sinstances_is=%s", before, shown->result->instances,
                           before, lode_certainty_name(shown->result->instances_is));
}

void add_word(lode_buffer *out, const char *text, const char *special)
{
    static const char escaped[] = "\"\\\n\r\t";
    if (*text && !strpbrk(text, " \"\n\r\t") && !strstr(text, NO_BREAK_SPACE) &&
        !strpbrk(text, special)) {
        lode_buffer_puts(out, text);
        return;
    }
    lode_buffer_puts(out, "\"");
    for (; *text; text++) {
        const char *found = strchr(escaped, *text);
        if (found)
            lode_buffer_printf(out, "\\%c", "\"\\nrt"[found - escaped]);
        else
            lode_buffer_add(out, text, 1);
    }
    lode_buffer_puts(out, "\"");
}

void add_json_string(lode_buffer *out, const char *text)
{
    char *at = lode_buffer_room(out, 6 * strlen(text) + 2);
    if (!at)
        return;
    *at++ = '"';
    for (const unsigned char *c = (const unsigned char *)text; *c; c++) {
        if (*c < ' ' || *c == 0x7f) {
            at = mempcpy(at, "\\u00", 4);
            *at++ = (char)('0' + *c / 16);
            *at++ = "0123456789abcdef"[*c % 16];
            continue;
        }
        if (*c == '"' || *c == '\\')
            *at++ = '\\';
        *at++ = (char)*c;
    }
    *at++ = '"';
    out->count = (size_t)(at - out->at);
}

void add_json_vertices(lode_buffer *out, const view *shown)
{
    lode_buffer_puts(out, "[");
    for (uint32_t v = 0; v < shown->pattern.vertex_count; v++) {
        lode_buffer_puts(out, v ? "," : "");
        add_json_string(out, view_vertex_label(shown, v));
    }
    lode_buffer_puts(out, "]");
}

void add_json_edges(lode_buffer *out, const view *shown)
{
    lode_buffer_puts(out, "[");
    for (uint32_t e = 0; e < shown->pattern.edge_count; e++) {
        lode_edge edge = shown->pattern.edges[e];
        lode_buffer_printf(out, "%s[%u,%u,", e ? "," : "", edge.from, edge.to);
        add_json_string(out, view_edge_label(shown, e));
        lode_buffer_puts(out, "]");
    }
    lode_buffer_puts(out, "]");
}

void add_csv_field(lode_buffer *out, const char *text, const char *special)
{
    bool quoted =
        strpbrk(text, ",\"\n\r") || strstr(text, NO_BREAK_SPACE) || strpbrk(text, special);
    lode_buffer_puts(out, quoted ? "\"" : "");
    for (; *text; text++)
        lode_buffer_add(out, *text == '"' ? "\"\"" : text, *text == '"' ? 2 : 1);
    lode_buffer_puts(out, quoted ? "\"" : "");
}

void add_json_embeddings(lode_buffer *out, const lode_data *data, const lode_state *result)
{
    lode_id_text room;
    lode_buffer_puts(out, "[");
    for (uint32_t i = 0; i < result->embedding_count; i++) {
        const lode_embedding *embedding = &result->embeddings[i];
        lode_buffer_puts(out, i ? ",{\"graph\":" : "{\"graph\":");
        add_json_string(out, lode_graph_id(data, embedding->graph, &room));
        lode_buffer_puts(out, ",\"vertices\":[");
        for (uint32_t v = 0; v < result->pattern.vertex_count; v++) {
            lode_buffer_add(out, ",", v > 0);
            add_json_string(out, lode_vertex_id(data, embedding->vertices[v], &room));
        }
        lode_buffer_puts(out, "]}");
    }
    lode_buffer_puts(out, "]");
}
