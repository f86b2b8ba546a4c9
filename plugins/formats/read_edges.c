/* Edge lists: a table with a row for each edge. */
#include "columns.h"
#include "guess.h"

#include <stdlib.h>
#include <strings.h>

typedef struct edges_state {
    lode_reading *reading;
    first_rows rows;
    lode_row later_row;
    columns columns;
    uint64_t line; /* of the row at hand */
    id_map vertices, graphs;
    lode_ids labels; /* by vertex */
    uint64_t edge_count, fraction_count;
    uint64_t first_line;    /* of the first edge, while it could be a header */
    uint64_t comment_count; /* of comments that could be edges */
    bool labelled;
} edges_state;

#define FAIL(state, ...) lode_source_fail_at((state)->reading->source, (state)->line, __VA_ARGS__)

/* NULL if there is no such column. */
static const char *cell(const edges_state *state, const lode_row *row, uint32_t column)
{
    const char *text = column == LODE_NONE ? NULL : field_at(row, column);
    return text && state->columns.guarded && *text == '\'' ? text + 1 : text;
}

static lode_status enter_graph(edges_state *state, const lode_row *row)
{
    const char *id = cell(state, row, state->columns.graph);
    const char *class_name = cell(state, row, state->columns.class_name);
    uint32_t known = state->graphs.count;
    uint32_t graph = 0;
    LODE_TRY(id_map_add(&state->graphs, id ? id : "0", &graph));
    if (graph + 1 < known)
        return FAIL(state, "the rows of graph %.60s do not stand together; sort the file", id);
    if (graph < known)
        return LODE_OK;
    id_map_clear(&state->vertices);
    state->labels.count = 0;
    return lode_reading_graph(state->reading, id, class_name && *class_name ? class_name : NULL);
}

static lode_status find_vertex(edges_state *state, const lode_row *row, int side, uint32_t *vertex)
{
    lode_builder *builder = state->reading->builder;
    const char *id = cell(state, row, state->columns.ends[side]);
    const char *text = cell(state, row, state->columns.end_labels[side]);
    uint32_t label = 0;
    if (!*id)
        return FAIL(state, "column %u is empty, but must name one end of the edge",
                    state->columns.ends[side] + 1);
    LODE_TRY(id_map_add(&state->vertices, id, vertex));
    if (!text && *vertex < state->labels.count)
        return LODE_OK;
    LODE_TRY(lode_builder_vertex_label(builder, text, text ? strlen(text) : 0, &label));
    if (*vertex < state->labels.count)
        return state->labels.at[*vertex] == label
                   ? LODE_OK
                   : FAIL(state, "vertex %.60s has two labels: '%.60s' here, and another above", id,
                          text);
    LODE_TRY(LODE_PUSH(state->labels, label));
    return lode_builder_add_vertex(builder, label, id);
}

static lode_status check_width(const edges_state *state, const lode_row *row)
{
    const columns *layout = &state->columns;
    /* Only a lone value may be left off; among more columns, no one can say which is missing. */
    size_t least = layout->width == 3 && layout->value == 2 ? 2 : layout->width;
    if (row->field.count >= least && filled_width(row) <= layout->width)
        return LODE_OK;
    return FAIL(state,
                "this row has %zu column%s, but the %s %zu; mend it, make it a comment with #, or "
                "quote a value that holds the separator",
                filled_width(row), filled_width(row) == 1 ? "" : "s",
                layout->has_header ? "header has" : "others have", layout->width);
}

static bool is_word(const char *text)
{
    return strlen(text) > 2 && !strpbrk(text, "0123456789");
}

/* Keeps what check_guesses() needs. */
static void watch(edges_state *state, const lode_row *row, const lode_edge_text *edge)
{
    if (!state->edge_count && !state->columns.has_header && is_word(field_at(row, 0)) &&
        is_word(field_at(row, 1)) && !lode_has(state->reading->run, "input.header"))
        state->first_line = state->line;
    if (state->edge_count && (edge->from < 2 || edge->to < 2))
        state->first_line = 0;
    if (2 * state->fraction_count + 16 > state->edge_count)
        state->fraction_count += is_fraction(field_at(row, state->columns.ends[1]));
    state->edge_count++;
}

static lode_status read_row(edges_state *state, lode_row *row)
{
    const columns *layout = &state->columns;
    /* Files that were joined have their header more than once. */
    if (layout->has_header && same_fields(row, &state->rows.row[layout->first_data - 1]))
        return LODE_OK;
    if (row->comment) {
        state->comment_count += filled_width(row) == layout->width && row->separator != ' ';
        return LODE_OK;
    }
    LODE_TRY(check_width(state, row));
    LODE_TRY(enter_graph(state, row));
    lode_edge_text edge = {.value = cell(state, row, layout->value),
                           .label = cell(state, row, layout->label),
                           .line = state->line};
    bool has_target = *field_at(row, layout->ends[1]);
    if (layout->guarded && !has_target && !*field_at(row, layout->ends[0]) &&
        layout->graph != LODE_NONE)
        return LODE_OK;
    LODE_TRY(find_vertex(state, row, 0, &edge.from));
    if (layout->guarded && !has_target)
        return LODE_OK;
    LODE_TRY(find_vertex(state, row, 1, &edge.to));
    const char *direction = field_at(row, layout->direction);
    edge.undirected = strcasecmp(direction, "undirected") == 0;
    state->reading->directed |= strcasecmp(direction, "directed") == 0;
    char *comma = edge.value ? strchr(edge.value, ',') : NULL;
    if (comma && row->separator != ',' && state->reading->edge_value == LODE_VALUE_LABEL &&
        lode_parse_decimal(edge.value, &(double){0}))
        *comma = '.';
    watch(state, row, &edge);
    return lode_reading_edge(state->reading, &edge);
}

/* Only the whole file shows whether the first rows were understood. */
static lode_status check_guesses(edges_state *state)
{
    lode_reading *reading = state->reading;
    state->line = state->first_line;
    if (state->first_line && state->edge_count >= state->vertices.count - 2 &&
        state->edge_count > 2)
        return FAIL(state, "no other edge touches this one, so it could be a header; set "
                           "input.header to on or off");
    state->line = 0;
    if (2 * state->fraction_count > state->edge_count && !lode_has(reading->run, "input.target"))
        return FAIL(state,
                    "column %u holds fractions, which are unlikely names for vertices; set "
                    "input.separator, or input.source and input.target",
                    state->columns.ends[1] + 1);
    if (tu_reader.marks_folder(reading->path))
        lode_note(reading->run,
                  "%s: if this file is part of a TU data set, give its folder instead",
                  reading->path);
    if (state->comment_count)
        lode_note(reading->run,
                  "%s: lines that start with # or %% are comments (%llu here); put such a name in "
                  "quotes if it is a vertex",
                  lode_source_name(reading->source), (unsigned long long)state->comment_count);
    return LODE_OK;
}

static lode_status find_separator(lode_reading *reading, char *separator)
{
    static const char *const names[] = {"\ttab", ",comma", ";semicolon", "|bar", " space"};
    const char *sample = lode_source_sample(reading->source);
    const char *chosen = lode_text(reading->run, "input.separator");
    *separator = lode_guess_separator(sample);
    if (strncasecmp(sample, "sep=", 4) == 0 && strcspn(sample, "\n") == 5) { /* Excel's */
        char *line = NULL;
        size_t length = 0;
        *separator = sample[4];
        LODE_TRY(lode_source_line(reading->source, &line, &length));
    }
    for (size_t i = 0; chosen && i < sizeof names / sizeof *names; i++)
        if (strcmp(chosen, names[i] + 1) == 0)
            *separator = names[i][0];
    return LODE_OK;
}

/* A long run of comments shares one place, since only the last can be a header. */
static lode_status read_ahead(lode_source *source, char separator, first_rows *rows)
{
    for (rows->count = 0; rows->count < HELD_ROWS;) {
        lode_row *row = &rows->row[rows->count];
        row->separator = separator;
        lode_status status = lode_source_row(source, row);
        if (status != LODE_OK)
            return status == LODE_DONE ? LODE_OK : status;
        if (row->comment && rows->count > HELD_ROWS / 4 && row[-1].comment) {
            lode_row last = *row;
            *row = row[-1];
            row[-1] = last;
            rows->count--;
        }
        rows->line[rows->count++] = lode_source_line_number(source);
    }
    return LODE_OK;
}

static lode_status read_edges(void *self, lode_reading *reading)
{
    edges_state *state = self;
    first_rows *rows = &state->rows;
    state->reading = reading;
    state->edge_count = state->fraction_count = state->first_line = state->comment_count = 0;
    id_map_clear(&state->graphs);
    char separator = ' ';
    LODE_TRY(find_separator(reading, &separator));
    LODE_TRY(read_ahead(reading->source, separator, rows));
    LODE_TRY(find_columns(reading, rows, &state->columns));
    state->labelled |= state->columns.end_labels[0] != LODE_NONE;
    for (size_t i = state->columns.first_data; i < rows->count; i++) {
        state->line = rows->line[i];
        LODE_TRY(read_row(state, &rows->row[i]));
    }
    state->later_row.separator = separator;
    lode_status status = LODE_OK;
    while ((status = lode_source_row(reading->source, &state->later_row)) == LODE_OK) {
        state->line = lode_source_line_number(reading->source);
        LODE_TRY(read_row(state, &state->later_row));
    }
    return status == LODE_DONE ? check_guesses(state) : status;
}

static lode_status finish_edges(void *self, lode_reading *reading)
{
    const edges_state *state = self;
    reading->vertex_attribute = NULL;
    if (!state->labelled && !reading->labelled_elsewhere && state->edge_count)
        lode_note(reading->run,
                  "an edge list gives vertices no labels, so all are alike; "
                  "input.vertex_labels takes a label file, two columns as A,B, or id");
    return LODE_OK;
}

static void close_edges(void *self)
{
    edges_state *state = self;
    for (size_t i = 0; i < HELD_ROWS; i++)
        lode_row_free(&state->rows.row[i]);
    lode_row_free(&state->later_row);
    lode_table_free(&state->vertices.table);
    lode_table_free(&state->graphs.table);
    free(state->labels.at);
}

static lode_guess guess_edges(const char *sample)
{
    if (is_foreign(sample))
        return LODE_NOT_MINE;
    return lode_guess_separator(sample) != ' ' || has_narrow_rows(sample) ? LODE_PERHAPS
                                                                          : LODE_NOT_MINE;
}

const lode_reader edges_reader = {
    .base = {LODE_IS(lode_reader, LODE_READER), .name = "edges",
             .help = "edge lists in CSV, TSV or with spaces, with or without a header",
             .self_size = sizeof(edges_state), .close = close_edges},
    .extensions = "csv tsv tab txt edges edgelist el ncol",
    .guess = guess_edges,
    .read = read_edges,
    .finish = finish_edges,
};
