/* Labels vertices from a file of two columns: an id and a label. */
#include "reading.h"

#include <stdlib.h>

typedef struct label_row {
    uint32_t label;
    uint64_t line;
} label_row;

typedef struct labelling {
    lode_source *source;
    lode_row row;
    lode_table ids, labels;
    LODE_ARRAY(label_row) rows; /* beside `ids` */
    bool drop;
    lode_builder *builder;
    lode_ids place; /* by vertex: its number in the new graph, or LODE_NONE */
    uint32_t unlabelled;
} labelling;

static lode_status add_row(labelling *work)
{
    char **field = work->row.field.at;
    size_t count = work->row.field.count;
    while (!*field[count - 1])
        count--;
    if (count > 2)
        return lode_source_fail(
            work->source, "%zu columns, where a label file has two: a vertex and its label", count);
    if (!*field[0] || (work->row.field.count < 2 && work->rows.count))
        return lode_source_fail(work->source,
                                "expected a vertex and its label, separated as on the other lines");
    if (count < 2) /* a title, or a vertex without a label, which is counted later */
        return LODE_OK;
    uint32_t id = 0;
    label_row row = {.line = lode_source_line_number(work->source)};
    LODE_TRY(lode_table_add(&work->ids, field[0], strlen(field[0]), &id));
    LODE_TRY(lode_table_add(&work->labels, field[1], strlen(field[1]), &row.label));
    if (id == work->rows.count)
        return LODE_PUSH(work->rows, row);
    if (work->rows.at[id].label == row.label)
        return LODE_OK;
    return lode_source_fail(work->source,
                            "vertex %.60s has two labels, '%.60s' here and '%.60s' on line %llu; "
                            "keep one, with the vertex in the first column",
                            field[0], field[1],
                            lode_table_key(&work->labels, work->rows.at[id].label),
                            (unsigned long long)work->rows.at[id].line);
}

static lode_status read_rows(labelling *work)
{
    work->row.separator = lode_guess_separator(lode_source_sample(work->source));
    lode_status status = LODE_OK;
    while ((status = lode_source_row(work->source, &work->row)) == LODE_OK)
        if (!work->row.comment)
            LODE_TRY(add_row(work));
    return status == LODE_DONE ? LODE_OK : status;
}

static lode_status copy_vertices(labelling *work, const lode_data *data, uint32_t graph)
{
    uint32_t kept = 0;
    for (uint32_t v = data->graph_start[graph]; v < data->graph_start[graph + 1]; v++) {
        lode_id_text room;
        const char *id = lode_vertex_id(data, v, &room);
        uint32_t row = lode_table_find(&work->ids, id, strlen(id));
        work->unlabelled += row == LODE_NONE;
        work->place.at[v] = row == LODE_NONE && work->drop ? LODE_NONE : kept++;
        if (work->place.at[v] == LODE_NONE)
            continue;
        const char *text =
            row == LODE_NONE ? "" : lode_table_key(&work->labels, work->rows.at[row].label);
        uint32_t label = 0;
        LODE_TRY(lode_builder_vertex_label(work->builder, text, strlen(text), &label));
        LODE_TRY(lode_builder_add_vertex(work->builder, label, id));
    }
    return LODE_OK;
}

static lode_status copy_edges(labelling *work, const lode_data *data, uint32_t from)
{
    const uint32_t *place = work->place.at;
    for (uint32_t a = data->arc_start[from]; a < data->arc_start[from + 1]; a++) {
        lode_arc arc = data->arcs[a];
        if (!lode_arc_leads(data, from, arc) || place[from] == LODE_NONE ||
            place[arc.to] == LODE_NONE)
            continue;
        const char *text = data->edge_label_text[lode_kind_label(arc.kind)];
        uint32_t label = 0;
        LODE_TRY(lode_builder_edge_label(work->builder, text, strlen(text), &label));
        LODE_TRY(lode_builder_add_edge(work->builder, place[from], place[arc.to], label,
                                       data->probability ? data->probability[a] : 1));
    }
    return LODE_OK;
}

static lode_status relabel(labelling *work, const lode_data *data, lode_data **copy)
{
    work->builder = lode_builder_new();
    if (!work->builder)
        return LODE_NO_MEMORY;
    LODE_TRY(LODE_RESERVE(work->place, data->vertex_count));
    lode_builder_set_directed(work->builder, data->directed);
    if (data->itemsets)
        return lode_source_fail_at(work->source, 0, "a label file does not apply to transactions");
    for (uint32_t g = 0; g < data->graph_count; g++) {
        lode_id_text room;
        LODE_TRY(lode_builder_graph(work->builder, lode_graph_id(data, g, &room),
                                    lode_graph_class(data, g)));
        LODE_TRY(copy_vertices(work, data, g));
        for (uint32_t v = data->graph_start[g]; v < data->graph_start[g + 1]; v++)
            LODE_TRY(copy_edges(work, data, v));
    }
    if (work->unlabelled < data->vertex_count)
        return lode_builder_finish(work->builder, copy);
    lode_id_text room;
    return lode_source_fail_at(work->source, 0,
                               "the first column names no vertex of the input, whose ids are like "
                               "'%.60s'; give a vertex and its label on each line",
                               lode_vertex_id(data, 0, &room));
}

static void note_unlabelled(lode_run *run, const labelling *work, const lode_data *data,
                            const lode_data *copy)
{
    const char *name = lode_source_name(work->source);
    if (work->drop)
        lode_note(
            run, "%s: %u of %u vertices have no label here, and were dropped with their edges (%u)",
            name, work->unlabelled, data->vertex_count, data->edge_count - copy->edge_count);
    else
        lode_note(run,
                  "%s: %u of %u vertices have no label here, and were kept with the empty label; "
                  "input.unlabelled=drop leaves them out",
                  name, work->unlabelled, data->vertex_count);
}

lode_status apply_label_file(reading_state *state, const char *path, lode_data **data)
{
    lode_run *run = state->shown.run;
    labelling work = {.drop = strcmp(lode_text(run, "input.unlabelled"), "drop") == 0};
    lode_data *copy = NULL;
    lode_status status = lode_reading_open(&state->shown, path, &work.source);
    if (status == LODE_OK)
        status = read_rows(&work);
    if (status == LODE_OK)
        status = relabel(&work, *data, &copy);
    if (copy)
        note_oddities(work.source);
    if (copy && work.unlabelled)
        note_unlabelled(run, &work, *data, copy);
    lode_data_free(*data);
    *data = copy;
    lode_source_close(work.source);
    lode_row_free(&work.row);
    lode_table_free(&work.ids);
    lode_table_free(&work.labels);
    lode_builder_free(work.builder);
    free(work.rows.at);
    free(work.place.at);
    return status;
}
