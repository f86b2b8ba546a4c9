/* The graphs-by-patterns matrix, as CSV or for svmlight. Findings are columns, so the rows of one
 * block of graphs are filled together. */
#include "../../text/cell.h"
#include "match.h"

#include <jansson.h>
#include <stdlib.h>

typedef struct cursor {
    uint32_t block, graph; /* how many of each the column has given */
} cursor;

typedef struct matrix {
    const matching *self;
    bool svmlight, numeric_classes;
    uint32_t columns;
    cursor *cursors;
    uint32_t *targets; /* by class */
    lode_buffer rows[BLOCK_GRAPHS];
    uint32_t filled[BLOCK_GRAPHS]; /* columns that each row has */
    lode_buffer zeros;             /* ",0" for each column */
    lode_buffer out;
} matrix;

static void add_number(lode_buffer *out, char before, uint32_t number)
{
    char digits[12];
    size_t at = sizeof digits;
    do
        digits[--at] = (char)('0' + number % 10);
    while (number /= 10);
    digits[--at] = before;
    lode_buffer_add(out, digits + at, sizeof digits - at);
}

static bool is_ascii(const char *text)
{
    while (text && *text && !(*text & 0x80))
        text++;
    return !text || !*text;
}

static void add_header(matrix *it)
{
    const lode_data *data = it->self->data;
    bool ascii = true;
    for (uint32_t g = 0; g < data->graph_count; g++) {
        lode_id_text room;
        ascii &= is_ascii(lode_graph_id(data, g, &room)) && is_ascii(lode_graph_class(data, g));
    }
    /* Without the mark, Excel reads UTF-8 in the system's code page. */
    lode_buffer_printf(&it->out, "%sgraph%s", ascii ? "" : "\xef\xbb\xbf",
                       data->graph_class ? ",class" : "");
    for (uint32_t column = 0; column < it->columns; column++) {
        lode_buffer_printf(&it->out, ",p%u", column + 1);
        lode_buffer_puts(&it->zeros, ",0");
    }
    lode_buffer_puts(&it->out, "\n");
}

static void add_value(matrix *it, uint32_t row, uint32_t column, uint32_t value)
{
    lode_buffer *text = &it->rows[row];
    if (it->svmlight)
        add_number(text, ' ', column + 1);
    else
        lode_buffer_add(text, it->zeros.at, 2 * (size_t)(column - it->filled[row]));
    add_number(text, it->svmlight ? ':' : ',', value);
    it->filled[row] = column + 1;
}

static void fill_rows(matrix *it, uint32_t block)
{
    for (uint32_t row = 0; row < BLOCK_GRAPHS; row++)
        it->rows[row].count = it->filled[row] = 0;
    for (uint32_t column = 0; column < it->columns; column++) {
        const finding *found = finding_of(it->self, column);
        graph_set graphs = finding_graphs(found);
        cursor *at = &it->cursors[column];
        if (at->block == graphs.count || graphs.at[at->block].index != block)
            continue;
        for (uint32_t bits = graphs.at[at->block++].bits; bits; bits &= bits - 1)
            add_value(it, (uint32_t)__builtin_ctz(bits), column,
                      it->self->keeps_counts ? finding_counts(found)[at->graph++] : 1);
    }
}

static void add_csv_row(matrix *it, uint32_t graph, const char *id, const char *class_name)
{
    uint32_t row = graph % BLOCK_GRAPHS;
    cell_add_text(&it->out, id);
    if (it->self->data->graph_class) {
        lode_buffer_puts(&it->out, ",");
        cell_add_text(&it->out, class_name ? class_name : "");
    }
    lode_buffer_add(&it->out, it->rows[row].at, it->rows[row].count);
    lode_buffer_add(&it->out, it->zeros.at, 2 * (size_t)(it->columns - it->filled[row]));
}

static void add_svmlight_row(matrix *it, uint32_t graph, const char *id, const char *class_name)
{
    const lode_buffer *values = &it->rows[graph % BLOCK_GRAPHS];
    if (it->numeric_classes)
        lode_buffer_puts(&it->out, class_name);
    else
        lode_buffer_printf(&it->out, "%u",
                           class_name ? it->targets[it->self->data->graph_class[graph]] : 0);
    lode_buffer_add(&it->out, values->at, values->count);
    json_t *names = json_pack("[ss*]", id, class_name);
    char *text = json_dumps(names, JSON_COMPACT);
    it->out.failed |= !text;
    lode_buffer_puts(&it->out, " # ");
    /* LIBSVM passes over a comment, unless a colon makes it look like a feature. */
    for (const char *at = text; at && *at; at++)
        lode_buffer_add(&it->out, *at == ':' ? "\\u003a" : at, *at == ':' ? 6 : 1);
    free(text);
    json_decref(names);
}

static lode_status write_rows(matrix *it, lode_sink *sink)
{
    const lode_data *data = it->self->data;
    if (!it->svmlight)
        add_header(it);
    LODE_TRY(lode_buffer_status(&it->zeros));
    for (uint32_t g = 0; g < data->graph_count; g++) {
        lode_id_text room;
        if (g % BLOCK_GRAPHS == 0)
            fill_rows(it, g / BLOCK_GRAPHS);
        LODE_TRY(lode_buffer_status(&it->rows[g % BLOCK_GRAPHS]));
        (it->svmlight ? add_svmlight_row : add_csv_row)(it, g, lode_graph_id(data, g, &room),
                                                        lode_graph_class(data, g));
        lode_buffer_puts(&it->out, "\n");
        LODE_TRY(lode_buffer_status(&it->out));
        if (it->out.count < 1 << 18 && g + 1 < data->graph_count)
            continue;
        LODE_TRY(lode_stopping(it->self->run) ? LODE_STOPPED
                                              : lode_sink_write(sink, it->out.at, it->out.count));
        it->out.count = 0;
    }
    return LODE_OK;
}

static bool has_numeric_classes(const lode_data *data)
{
    for (uint32_t g = 0; g < data->graph_count; g++)
        if (!lode_graph_class(data, g) || !cell_is_number(lode_graph_class(data, g)))
            return false;
    return true;
}

/* The place from 1 of a name in a list with commas, or 0. */
static uint32_t place_in_list(const char *list, const char *name)
{
    for (uint32_t place = 1; *list; place++) {
        list += strspn(list, " \t");
        size_t length = strcspn(list, ",");
        size_t kept = length;
        while (kept && strchr(" \t", list[kept - 1]))
            kept--;
        if (kept == strlen(name) && strncmp(list, name, kept) == 0)
            return place;
        list += length + (list[length] == ',');
    }
    return 0;
}

static lode_status number_classes(matrix *it)
{
    enum { NAMED = 8 };
    lode_run *run = it->self->run;
    const lode_data *data = it->self->data;
    const char *given = lode_text(run, "match.classes");
    it->numeric_classes = !given && has_numeric_classes(data);
    if (!it->svmlight || it->numeric_classes || !data->class_count)
        return LODE_OK;
    for (uint32_t c = 0; c < data->class_count; c++) {
        it->targets[c] = given ? place_in_list(given, data->class_text[c]) : c + 1;
        if (!it->targets[c])
            return lode_refuse(run, "match.classes", "match.classes lacks the data's class '%s'",
                               data->class_text[c]);
        if (c < NAMED)
            lode_buffer_printf(&it->out, "%s%u is '%s'", c ? ", " : "", c + 1, data->class_text[c]);
    }
    if (!given)
        lode_note(
            run,
            "in the matrix, class %s%s; match.classes keeps the numbers the same for other data",
            lode_buffer_text(&it->out), data->class_count > NAMED ? ", ..." : "");
    it->out.count = 0;
    return lode_buffer_status(&it->out);
}

lode_status matrix_write(const matching *self, bool svmlight, lode_sink *sink)
{
    matrix it = {.self = self,
                 .svmlight = svmlight,

                 .columns = self->given.patterns->graph_count};
    it.cursors = calloc(it.columns + (size_t)1, sizeof *it.cursors);
    it.targets = calloc(self->data->class_count + (size_t)1, sizeof *it.targets);
    lode_status status = it.cursors && it.targets ? number_classes(&it) : LODE_NO_MEMORY;
    if (status == LODE_OK)
        status = write_rows(&it, sink);
    for (uint32_t row = 0; row < BLOCK_GRAPHS; row++)
        free(it.rows[row].at);
    free(it.cursors);
    free(it.targets);
    free(it.zeros.at);
    free(it.out.at);
    return status == LODE_DONE ? LODE_OK : status;
}
