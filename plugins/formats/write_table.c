/* Results for people: a row each, with the pattern as chains such as "C -1- C#1 -2- O". */
#include "view.h"

#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

/* Patterns are small, so every search here simply runs over all edges. */
typedef struct drawing {
    const view *shown;
    lode_buffer *out;
    lode_buffer word;
    int indent;         /* where the pattern's column starts */
    uint32_t *mentions; /* by vertex: how often the text names it */
    uint32_t *left;     /* by vertex: edges not yet drawn */
    uint32_t *path;     /* in a tree, the vertices from the root down */
    bool *drawn;        /* by edge */
} drawing;

static void add_text(drawing *pen, const char *text)
{
    pen->word.count = 0;
    add_word(&pen->word, text, ",#");
    lode_buffer_visible(pen->out, lode_buffer_text(&pen->word));
}

static void add_vertex(drawing *pen, uint32_t vertex)
{
    add_text(pen, view_vertex_label(pen->shown, vertex));
    if (pen->mentions[vertex] > 1 || pen->shown->result->embedding_count)
        lode_buffer_printf(pen->out, "#%u", vertex);
}

static void add_link(drawing *pen, uint32_t edge, uint32_t from)
{
    const lode_pattern *pattern = &pen->shown->pattern;
    bool forward = pattern->edges[edge].from == from;
    lode_buffer_puts(pen->out, pattern->directed && !forward ? "<-" : "-");
    if (*view_edge_label(pen->shown, edge))
        add_text(pen, view_edge_label(pen->shown, edge));
    lode_buffer_puts(pen->out, pattern->directed && forward ? "-> " : "- ");
}

static void reset(drawing *pen)
{
    const lode_pattern *pattern = &pen->shown->pattern;
    for (uint32_t e = 0; e < pattern->edge_count; e++) {
        pen->drawn[e] = false;
        pen->left[pattern->edges[e].from]++;
        pen->left[pattern->edges[e].to]++;
    }
}

/* Takes an edge at `*vertex` that is not yet drawn, and moves along it. Dead ends come last. */
static uint32_t take_edge(drawing *pen, uint32_t *vertex)
{
    const lode_pattern *pattern = &pen->shown->pattern;
    uint32_t best = LODE_NONE;
    uint32_t next = *vertex;
    for (uint32_t e = 0; e < pattern->edge_count; e++) {
        lode_edge edge = pattern->edges[e];
        uint32_t other = edge.from == *vertex ? edge.to : edge.from;
        if (pen->drawn[e] || (edge.from != *vertex && edge.to != *vertex))
            continue;
        if (best == LODE_NONE || (pen->left[next] == 1 && pen->left[other] > 1)) {
            best = e;
            next = other;
        }
    }
    if (best != LODE_NONE) {
        pen->drawn[best] = true;
        pen->left[*vertex]--;
        pen->left[next]--;
        *vertex = next;
    }
    return best;
}

/* Chains are fewest if each starts where an odd number of edges is left. */
static uint32_t chain_start(const drawing *pen)
{
    uint32_t start = LODE_NONE;
    for (uint32_t v = 0; v < pen->shown->pattern.vertex_count; v++) {
        if (pen->left[v] % 2)
            return v;
        if (pen->left[v] && start == LODE_NONE)
            start = v;
    }
    return start;
}

/* The first pass only counts mentions, so that the second numbers just the vertices that recur. */
static void walk_chains(drawing *pen, bool draw)
{
    reset(pen);
    const char *comma = "";
    for (uint32_t at; (at = chain_start(pen)) != LODE_NONE; comma = ",  ") {
        lode_buffer_puts(pen->out, draw ? comma : "");
        for (;;) {
            uint32_t from = at;
            uint32_t edge = take_edge(pen, &at);
            pen->mentions[from] += !draw;
            if (draw)
                add_vertex(pen, from);
            if (edge == LODE_NONE)
                break;
            if (draw) {
                lode_buffer_puts(pen->out, " ");
                add_link(pen, edge, from);
            }
        }
    }
    for (uint32_t v = 0; draw && v < pen->shown->pattern.vertex_count; v++) {
        if (!pen->mentions[v]) {
            lode_buffer_puts(pen->out, comma);
            add_vertex(pen, v);
            comma = ", ";
        }
    }
}

/* The first vertex that no arc leads to; a tree has one. */
static uint32_t tree_root(const lode_pattern *pattern)
{
    uint32_t root = 0;
    for (uint32_t e = 0; e < pattern->edge_count;) {
        bool entered = pattern->edges[e].to == root;
        root += entered;
        e = entered ? 0 : e + 1;
    }
    return root;
}

static void draw_tree(drawing *pen)
{
    reset(pen);
    pen->path[0] = tree_root(&pen->shown->pattern);
    add_vertex(pen, pen->path[0]);
    for (int depth = 0; depth >= 0;) {
        uint32_t vertex = pen->path[depth];
        uint32_t edge = take_edge(pen, &vertex);
        if (edge == LODE_NONE) {
            depth--;
            continue;
        }
        lode_buffer_printf(pen->out, "\n%*s", pen->indent + 2 * depth + 2, "");
        add_link(pen, edge, pen->path[depth]);
        add_vertex(pen, vertex);
        pen->path[++depth] = vertex;
    }
}

static void add_occurrences(drawing *pen)
{
    const lode_state *result = pen->shown->result;
    const lode_data *data = pen->shown->data;
    lode_id_text room;
    if (result->graphs)
        lode_buffer_printf(pen->out, "\n%*sin graphs", pen->indent, "");
    for (uint32_t i = 0; result->graphs && i < result->graph_count; i++) {
        lode_buffer_puts(pen->out, " ");
        add_text(pen, lode_graph_id(data, result->graphs[i], &room));
    }
    for (uint32_t i = 0; i < result->embedding_count; i++) {
        lode_buffer_printf(pen->out, "\n%*sin graph ", pen->indent, "");
        add_text(pen, lode_graph_id(data, result->embeddings[i].graph, &room));
        lode_buffer_puts(pen->out, ":");
        for (uint32_t v = 0; v < result->pattern.vertex_count; v++) {
            lode_buffer_printf(pen->out, " #%u=", v);
            add_text(pen, lode_vertex_id(data, result->embeddings[i].vertices[v], &room));
        }
    }
}

static lode_status draw_pattern(const view *shown, int indent, lode_buffer *out)
{
    size_t count = shown->pattern.vertex_count;
    uint32_t *numbers = calloc(3 * count + 1, sizeof *numbers);
    bool *drawn = calloc(shown->pattern.edge_count + 1, sizeof *drawn);
    lode_status status = LODE_NO_MEMORY;
    if (numbers && drawn) {
        drawing pen = {shown, out, {0}, indent, numbers, numbers + count, numbers + 2 * count,
                       drawn};
        if (shown->pattern.directed && shown->pattern.edge_count + 1 == count) {
            draw_tree(&pen);
        } else {
            walk_chains(&pen, false);
            walk_chains(&pen, true);
        }
        add_occurrences(&pen);
        status = lode_buffer_status(&pen.word);
        free(pen.word.at);
    }
    free(numbers);
    free(drawn);
    return status;
}

static const char *sign_of(lode_certainty certainty)
{
    static const char *const signs[] = {"", "", ">= ", "<= ", "~ "};
    return signs[certainty];
}

/* Appends one cell of the header, or of a row. */
LODE_PRINTF(5, 6)
static void add_cell(lode_buffer *out, bool header, const char *name, int width, const char *format,
                     ...)
{
    char text[400];
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    lode_buffer_printf(out, "%*s  ", width, header ? name : text);
}

static int decimals(double value)
{
    if (value == floor(value))
        return 0;
    return value < 1 ? 4 : 2;
}

static void add_cells(const view *shown, bool header, lode_buffer *out)
{
    const lode_state *result = shown->result;
    add_cell(out, header, "#", 5, "%llu", (unsigned long long)shown->index + 1);
    add_cell(out, header, "support", 10, "%s%.*f", sign_of(result->support_is),
             decimals(result->support), result->support);
    /* Rounded outwards, so that the interval never looks narrower than it is. */
    if (result->support_is == LODE_ESTIMATE)
        add_cell(out, header, "between", 17, "%.2f .. %.2f", floor(result->low * 100) / 100,
                 ceil(result->high * 100) / 100);
    if (result->instances_is != LODE_UNKNOWN)
        add_cell(out, header, "instances", 11, "%s%s", sign_of(result->instances_is),
                 result->instances);
    if (result->show_score)
        add_cell(out, header, "score", 9, "%.*f", decimals(result->score), result->score);
    if (result->draws)
        add_cell(out, header, "draws", 8, "%llu", (unsigned long long)result->draws);
}

static lode_status write_row(const view *shown, lode_buffer *out)
{
    if (!shown->index) {
        add_cells(shown, true, out);
        lode_buffer_puts(out, shown->data->itemsets ? "items\n" : "pattern\n");
    }
    size_t row_start = out->count;
    add_cells(shown, false, out);
    LODE_TRY(draw_pattern(shown, (int)(out->count - row_start), out));
    lode_buffer_puts(out, "\n");
    return LODE_OK;
}

static const graph_format table_format = {"table", .graphs = true, .itemsets = true,
                                          .write = write_row};

RESULT_WRITER(table_writer, table_format, "table", NULL, "rows for reading on a terminal");
