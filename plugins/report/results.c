/* A result file's patterns, with their figures and drawings, and its record. */
#include "report.h"

#include <math.h>
#include <stdlib.h>

static json_t *drawing_value(const sketch *drawing)
{
    json_t *places = json_array();
    for (uint32_t v = 0; v < 2 * drawing->vertex_count; v++) {
        double place = v % 2 ? cimag(drawing->at[v / 2]) : creal(drawing->at[v / 2]);
        if (push(places, json_integer(isfinite(place) ? lround(100 * place) : 0)) != LODE_OK) {
            json_decref(places);
            return NULL;
        }
    }
    return json_pack("{so sb}", "places", places, "layered", drawing->layered);
}

/* The drawing's number; one that is too large to draw is null. */
static lode_status find_drawing(report *self, const lode_pattern *pattern, uint32_t *number)
{
    self->key.count = 0;
    lode_buffer_add(&self->key, (uint32_t[]){pattern->vertex_count, pattern->directed},
                    2 * sizeof(uint32_t));
    for (const lode_edge *edge = pattern->edges; edge < pattern->edges + pattern->edge_count;
         edge++)
        lode_buffer_add(&self->key, (uint32_t[]){edge->from, edge->to}, 2 * sizeof(uint32_t));
    LODE_TRY(lode_buffer_status(&self->key));
    LODE_TRY(lode_table_add(&self->outlines, self->key.at, self->key.count, number));
    if (*number < json_array_size(self->drawings))
        return LODE_OK;
    if (pattern->vertex_count > MOST_VERTICES || pattern->edge_count > MOST_EDGES)
        return push(self->drawings, json_null());
    lode_status status = layout_pattern(pattern, self->scratch);
    if (status == LODE_FAILED)
        return lode_fail(self->run, status, "igraph could not lay out a pattern of %u vertices",
                         pattern->vertex_count);
    return status == LODE_OK ? push(self->drawings, drawing_value(self->scratch)) : status;
}

static lode_status push_label(json_t *list, lode_table *labels, const char *text)
{
    uint32_t number = 0;
    LODE_TRY(lode_table_add(labels, text, strlen(text), &number));
    return push(list, json_integer(number));
}

static lode_status put_structure(report *self, const lode_data *data, uint32_t graph, json_t *out)
{
    LODE_TRY(lode_draft_of_graph(&self->draft, data, graph));
    lode_pattern pattern = lode_draft_view(&self->draft);
    json_t *list = json_array();
    LODE_TRY(put(out, "v", list));
    for (uint32_t v = 0; v < pattern.vertex_count; v++)
        LODE_TRY(
            push_label(list, &self->vertex_labels, data->vertex_label_text[pattern.labels[v]]));
    if (data->itemsets)
        return LODE_OK;
    uint32_t drawing = 0;
    LODE_TRY(find_drawing(self, &pattern, &drawing));
    LODE_TRY(put(out, "d", json_integer(drawing)));
    LODE_TRY(put(out, "e", list = json_array()));
    for (uint32_t e = 0; e < pattern.edge_count; e++) {
        lode_edge edge = pattern.edges[e];
        LODE_TRY(push(list, json_integer(edge.from)));
        LODE_TRY(push(list, json_integer(edge.to)));
        LODE_TRY(push_label(list, &self->edge_labels, data->edge_label_text[edge.label]));
    }
    return LODE_OK;
}

/* A figure is exact unless NAME_is says otherwise. */
static lode_status put_count(json_t *out, const char *name, double value, const char *name_is,
                             lode_certainty certainty)
{
    if (certainty == LODE_UNKNOWN)
        return LODE_OK;
    LODE_TRY(put(out, name, json_real(value)));
    return certainty == LODE_EXACT ? LODE_OK
                                   : put(out, name_is, json_string(lode_certainty_name(certainty)));
}

static lode_status put_figures(const lode_data *data, uint32_t graph, json_t *out)
{
    const lode_figures *it = lode_graph_figures(data, graph);
    lode_id_text room;
    LODE_TRY(put(out, "number", json_integer(graph + 1)));
    if (it->support_is == LODE_UNKNOWN)
        LODE_TRY(put(out, "id", json_string(lode_graph_id(data, graph, &room))));
    LODE_TRY(put_count(out, "support", it->support, "support_is", it->support_is));
    LODE_TRY(put_count(out, "instances", it->instances, "instances_is", it->instances_is));
    if (it->support_is == LODE_ESTIMATE) {
        LODE_TRY(put(out, "low", json_real(it->low)));
        LODE_TRY(put(out, "high", json_real(it->high)));
    }
    if (it->has_score)
        LODE_TRY(put(out, "score", json_real(it->score)));
    return it->draws ? put(out, "draws", json_integer((json_int_t)it->draws)) : LODE_OK;
}

typedef struct candidate {
    double support;
    uint32_t graph;
} candidate;

static int by_position(const void *left, const void *right)
{
    const candidate *a = left;
    const candidate *b = right;
    return (a->graph > b->graph) - (a->graph < b->graph);
}

static int by_support(const void *left, const void *right)
{
    const candidate *a = left;
    const candidate *b = right;
    int order = (a->support < b->support) - (a->support > b->support);
    return order ? order : by_position(left, right);
}

static lode_status push_pattern(report *self, const lode_data *data, uint32_t graph, json_t *list)
{
    json_t *pattern = json_object();
    LODE_TRY(push(list, pattern));
    LODE_TRY(put_figures(data, graph, pattern));
    LODE_TRY(put_structure(self, data, graph, pattern));
    return lode_interrupted(self->run) ? LODE_STOPPED : LODE_OK;
}

/* Those with the most support, in the order of the file. */
static lode_status put_patterns(report *self, const lode_data *data, size_t most, json_t *entry)
{
    json_t *list = json_array();
    LODE_TRY(put(entry, "patterns", list));
    candidate *chosen = calloc(data->graph_count + (size_t)1, sizeof *chosen);
    if (!chosen)
        return LODE_NO_MEMORY;
    for (uint32_t g = 0; g < data->graph_count; g++)
        chosen[g] = (candidate){lode_graph_figures(data, g)->support, g};
    if (data->graph_count > most) {
        qsort(chosen, data->graph_count, sizeof *chosen, by_support);
        qsort(chosen, most, sizeof *chosen, by_position);
    }
    lode_status status = LODE_OK;
    for (size_t i = 0; status == LODE_OK && i < data->graph_count && i < most; i++)
        status = push_pattern(self, data, chosen[i].graph, list);
    free(chosen);
    return status;
}

static lode_status put_file(report *self, const lode_data *data, size_t most, json_t *entry)
{
    const lode_figures *first = lode_graph_figures(data, 0);
    LODE_TRY(put(entry, "total", json_integer(data->graph_count)));
    LODE_TRY(put(entry, "directed", json_boolean(data->directed)));
    LODE_TRY(put(entry, "itemsets", json_boolean(data->itemsets)));
    if (first->has_measure)
        LODE_TRY(put(entry, "measure", json_string(lode_measure_name(first->measure))));
    return put_patterns(self, data, most, entry);
}

static lode_status put_record(const report *self, const char *path, json_t *entry)
{
    json_t *record = NULL;
    LODE_TRY(read_stored(self, path, "lode-run-record", &record));
    const json_t *total = json_object_get(entry, "total");
    json_int_t count = json_integer_value(json_object_get(record, "patterns"));
    if (!total || json_integer_value(total) == count)
        return put(entry, "record", record);
    lode_note(self->run,
              "%s is left out: it is the record of a run with %lld results, and the file has %lld",
              path, (long long)count, (long long)json_integer_value(total));
    json_decref(record);
    return LODE_OK;
}

lode_status add_result(report *self, const char *path, const char *record_path, size_t most,
                       json_t **entry)
{
    LODE_TRY(check_spared(self, path));
    LODE_TRY(push(self->results, *entry = json_object()));
    if (most) {
        lode_results file;
        lode_status status = lode_read_results(self->run, &path, 1, &file);
        if (status == LODE_OK)
            status = put_file(self, file.patterns, most, *entry);
        lode_results_free(&file);
        LODE_TRY(status);
    }
    return record_path ? put_record(self, record_path, *entry) : LODE_OK;
}
