/* The folders of the TU Dortmund collection: NAME_A.txt lists the edges of all graphs, and each of
 * the other files has a line for every vertex, edge or graph. */
#include "scan.h"

#include <stdlib.h>
#include <strings.h>
#include <unistd.h>

typedef struct column_file {
    lode_ids values; /* by line, as numbers in `texts` */
    lode_table texts;
    bool present;
} column_file;

typedef struct tu_state {
    lode_reading *reading;
    lode_source *source;
    lode_buffer path;
    column_file graph_of, vertex_labels, edge_labels, classes;
    column_file *filling;
    LODE_ARRAY(lode_edge) edges; /* the label is the edge's position in the file */
} tu_state;

static size_t stem_size(const char *name)
{
    size_t size = strlen(name);
    if (size > 3 && strcasecmp(name + size - 3, ".gz") == 0)
        size -= 3;
    return size > 6 && strncasecmp(name + size - 6, "_A.txt", 6) == 0 ? size - 6 : 0;
}

static bool marks_folder(const char *name)
{
    return stem_size(name) > 0;
}

/* Leaves `source` NULL if the file is not there. */
static lode_status open_part(tu_state *state, const char *part)
{
    const char *mark = state->reading->path;
    lode_source_close(state->source);
    state->source = NULL;
    for (int packed = 0; packed < 2; packed++) {
        state->path.count = 0;
        lode_buffer_printf(&state->path, "%.*s_%s.txt%s", (int)stem_size(mark), mark, part,
                           packed ? ".gz" : "");
        const char *path = lode_buffer_text(&state->path);
        LODE_TRY(lode_buffer_status(&state->path));
        if (access(path, F_OK) == 0)
            return lode_reading_open(state->reading, path, &state->source);
    }
    return LODE_OK;
}

static lode_status read_value(void *self, char *line)
{
    tu_state *state = self;
    column_file *file = state->filling;
    uint32_t number = 0;
    line = trim(line);
    if (!*line)
        return LODE_OK;
    LODE_TRY(lode_table_add(&file->texts, line, strlen(line), &number));
    if (file == &state->graph_of && number + 1 < file->texts.count)
        return lode_source_fail(state->source, "the vertices of graph %.20s do not stand together",
                                line);
    if (file == &state->graph_of && plain_number(line) == LODE_NONE)
        return lode_source_fail(state->source, "'%.20s' is not the number of a graph", line);
    return LODE_PUSH(file->values, number);
}

static const char *value_at(const column_file *file, size_t line)
{
    return file->present ? lode_table_key(&file->texts, file->values.at[line]) : NULL;
}

/* `things` is NULL if any number of lines will do. */
static lode_status read_column(tu_state *state, const char *part, column_file *file, size_t wanted,
                               const char *things)
{
    LODE_TRY(open_part(state, part));
    if (!state->source)
        return LODE_OK;
    file->present = true;
    state->filling = file;
    LODE_TRY(each_line(state->source, read_value, state));
    if (things && file->values.count != wanted)
        return lode_source_fail_at(state->source, 0,
                                   "there are %zu %s, but this file has values for %zu", wanted,
                                   things, file->values.count);
    return LODE_OK;
}

static lode_status read_edge(void *self, char *line)
{
    tu_state *state = self;
    const lode_ids *graph_of = &state->graph_of.values;
    char *comma = strpbrk(line, ",;");
    if (comma)
        *comma = ' ';
    const char *from = take_word(&line);
    const char *to = take_word(&line);
    if (!from)
        return LODE_OK;
    if (!to || take_word(&line))
        return lode_source_fail(state->source, "an edge is two vertex numbers, as in '2, 1'");
    lode_edge edge = {plain_number(from) - 1, plain_number(to) - 1, (uint32_t)state->edges.count};
    if (edge.from >= graph_of->count || edge.to >= graph_of->count)
        return lode_source_fail(state->source, "vertex %.20s is unknown; they run from 1 to %zu",
                                edge.from >= graph_of->count ? from : to, graph_of->count);
    if (graph_of->at[edge.from] != graph_of->at[edge.to])
        return lode_source_fail(state->source, "vertices %s and %s lie in different graphs", from,
                                to);
    return LODE_PUSH(state->edges, edge);
}

static int compare_tails(const void *left, const void *right)
{
    uint32_t a = ((const lode_edge *)left)->from;
    uint32_t b = ((const lode_edge *)right)->from;
    return (a > b) - (a < b);
}

static lode_status add_graphs(tu_state *state)
{
    const lode_ids *graph_of = &state->graph_of.values;
    if (state->edges.count)
        qsort(state->edges.at, state->edges.count, sizeof *state->edges.at, compare_tails);
    size_t next_edge = 0;
    for (uint32_t v = 0, first = 0; v < graph_of->count; v++) {
        if (!v || graph_of->at[v] != graph_of->at[v - 1]) {
            const char *id = value_at(&state->graph_of, v);
            uint32_t line = plain_number(id) - 1;
            if (state->classes.present && line >= state->classes.values.count)
                return lode_source_fail(state->source, "there is no line for graph %s", id);
            LODE_TRY(lode_reading_graph(state->reading, id, value_at(&state->classes, line)));
            first = v;
        }
        lode_id_text room;
        const char *label = value_at(&state->vertex_labels, v);
        LODE_TRY(
            add_vertex(state->reading->builder, label ? label : "", position_text(v + 1, &room)));
        for (; next_edge < state->edges.count && state->edges.at[next_edge].from == v;
             next_edge++) {
            lode_edge edge = state->edges.at[next_edge];
            lode_edge_text text = {v - first, edge.to - first,
                                   .label = value_at(&state->edge_labels, edge.label)};
            LODE_TRY(lode_reading_edge(state->reading, &text));
        }
    }
    return LODE_OK;
}

static lode_status read_tu(void *self, lode_reading *reading)
{
    tu_state *state = self;
    state->reading = reading;
    LODE_TRY(read_column(state, "graph_indicator", &state->graph_of, 0, NULL));
    if (!state->graph_of.present)
        return lode_fail(reading->run, LODE_BAD_INPUT,
                         "%.*s_graph_indicator.txt is missing, which says in which graph each "
                         "vertex lies; if this is no TU data set, set input.format",
                         (int)stem_size(reading->path), reading->path);
    lode_source_close(state->source);
    LODE_TRY(lode_reading_open(reading, reading->path, &state->source));
    LODE_TRY(each_line(state->source, read_edge, state));
    LODE_TRY(read_column(state, "node_labels", &state->vertex_labels, state->graph_of.values.count,
                         "vertices"));
    LODE_TRY(read_column(state, "edge_labels", &state->edge_labels, state->edges.count, "edges"));
    LODE_TRY(
        read_column(state, "graph_labels", &state->classes, state->graph_of.texts.count, "graphs"));
    if (!state->vertex_labels.present && !reading->labelled_elsewhere)
        lode_note(reading->run, "%.*s_node_labels.txt is not there, so all vertices are alike",
                  (int)stem_size(reading->path), reading->path);
    return add_graphs(state);
}

static void close_tu(void *self)
{
    tu_state *state = self;
    column_file *files[] = {&state->graph_of, &state->vertex_labels, &state->edge_labels,
                            &state->classes};
    for (size_t i = 0; i < sizeof files / sizeof *files; i++) {
        free(files[i]->values.at);
        lode_table_free(&files[i]->texts);
    }
    lode_source_close(state->source);
    free(state->path.at);
    free(state->edges.at);
}

const lode_reader tu_reader = {
    .base = {LODE_IS(lode_reader, LODE_READER), .name = "tu",
             .help = "a folder of the TU Dortmund collection, with its classes",
             .self_size = sizeof(tu_state), .close = close_tu},
    .marks_folder = marks_folder,
    .read_folder = read_tu,
};
