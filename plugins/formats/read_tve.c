/* Lines that start with t, v and e, as gSpan, Gaston and GraMi have them, and the like of SUBDUE.
 * The two dialects agree wherever they overlap, so one parser reads both. */
#include "figures.h"
#include "guess.h"
#include "tve_bulk.h"

#include <stdlib.h>

enum { MOST_WORDS = 6 };

typedef struct words {
    char *at[MOST_WORDS];
    size_t count;
} words;

/* An edge that came before one of its ends. Its words follow each other in `early_words`. */
typedef struct early_edge {
    uint64_t line;
    size_t word_count;
} early_edge;

typedef struct tve_state {
    lode_reading *reading;
    bool subdue;
    bool in_graph;
    bool after_end; /* the last header was "t # -1" */
    id_map vertices;
    lode_ids labels; /* by vertex */
    LODE_ARRAY(early_edge) early_edges;
    lode_buffer early_words;
    lode_figures figures;
    double comment_number; /* Gaston gives the support in a comment above the header */
    uint64_t comment_line;
    uint64_t vertex_count, bare_vertices;
} tve_state;

#define FAIL(state, ...) lode_source_fail((state)->reading->source, __VA_ARGS__)

/* Unquotes in place. Gives the place behind the closing quote, or NULL. */
static char *unquote(char *quote)
{
    static const char escapes[] = "\"\\nrt";
    char *to = quote;
    char *at = quote + 1;
    for (; *at != '"' || at[1] == '"'; at++) {
        if (!*at)
            return NULL;
        const char *escape = *at == '\\' && at[1] ? strchr(escapes, at[1]) : NULL;
        at += escape || *at == '"';
        *to++ = (char)(escape ? "\"\\\n\r\t"[escape - escapes] : *at);
    }
    *to = '\0';
    return at + 1;
}

/* Labels such as # and #1 exist, so in a label's place only a lone mark before more text is a
 * comment. */
static bool starts_comment(const tve_state *state, const words *line, const char *at)
{
    char keyword = (char)(line->at[0][0] | 0x20);
    size_t label_place = keyword == 'v' ? 2 : 3;
    if (line->count > label_place || keyword == 'x' || (state->subdue && *at == '%'))
        return true;
    if (keyword == 't')
        return line->count > 1 && is_blank(at[1]);
    return line->count == label_place && is_blank(at[1]) && at[strspn(at + 1, " \t") + 1];
}

static lode_status split(tve_state *state, char *at, words *line)
{
    for (line->count = 0; line->count < MOST_WORDS;) {
        while (is_blank(*at))
            at++;
        if (!*at || ((*at == '#' || *at == '%') && line->count && starts_comment(state, line, at)))
            break;
        line->at[line->count++] = at;
        if (*at == '"') {
            at = unquote(at);
            if (!at || (*at && !is_blank(*at)))
                return FAIL(state, "a quote is not closed, or text follows it without a space");
        }
        while ((unsigned char)*at > ' ' || (*at && !is_blank(*at)))
            at++;
        if (!*at)
            break;
        *at++ = '\0';
    }
    return LODE_OK;
}

static lode_status add_edge(tve_state *state, const words *line, uint32_t from, uint32_t to,
                            uint64_t line_number)
{
    lode_edge_text edge = {from, to, .undirected = (line->at[0][0] | 0x20) == 'u',
                           .line = line_number};
    if (line->count > 3)
        edge.value = line->at[line->count - 1];
    if (line->count > 4)
        edge.label = line->at[3];
    return lode_reading_edge(state->reading, &edge);
}

static lode_status add_early_edges(tve_state *state)
{
    LODE_TRY(lode_buffer_status(&state->early_words));
    char *word = state->early_words.at;
    for (size_t e = 0; e < state->early_edges.count; e++) {
        early_edge edge = state->early_edges.at[e];
        words line = {0};
        do {
            line.at[line.count++] = word;
            word += strlen(word) + 1;
        } while (line.count < 3 || line.count < edge.word_count);
        uint32_t from = id_map_find(&state->vertices, line.at[1]);
        uint32_t to = id_map_find(&state->vertices, line.at[2]);
        if (from == LODE_NONE || to == LODE_NONE)
            return lode_source_fail_at(state->reading->source, edge.line,
                                       "vertex %.60s is unknown in this graph; declare it with a "
                                       "v line",
                                       line.at[from == LODE_NONE ? 1 : 2]);
        LODE_TRY(add_edge(state, &line, from, to, edge.line));
    }
    state->early_edges.count = state->early_words.count = 0;
    return LODE_OK;
}

static lode_status end_graph(tve_state *state)
{
    LODE_TRY(add_early_edges(state));
    state->vertex_count += state->vertices.count;
    id_map_clear(&state->vertices);
    state->labels.count = 0;
    state->figures = (lode_figures){0};
    state->in_graph = state->after_end = false;
    return LODE_OK;
}

static lode_status start_graph(tve_state *state, const char *id, const char *class_name)
{
    LODE_TRY(end_graph(state));
    state->in_graph = true;
    return lode_reading_graph(state->reading, id, class_name);
}

static lode_status need_graph(tve_state *state)
{
    return state->in_graph ? LODE_OK : start_graph(state, state->after_end ? "-1" : NULL, NULL);
}

static lode_status set_figure(tve_state *state, const char *name, const char *text)
{
    if (!figure_parse(&state->figures, name, text))
        return FAIL(state, "'%.60s' is not a valid %s", text, name);
    return state->in_graph ? lode_reading_figures(state->reading, &state->figures) : LODE_OK;
}

/* "t", "t ID", "t # ID", "t # ID CLASS" or "t # ID * SUPPORT". */
static lode_status read_header(tve_state *state, words *line)
{
    char **word = line->at + 1;
    size_t count = line->count - 1;
    if (count && word[0][0] == '#' && !*++word[0]) {
        word++;
        count--;
    }
    if (count == 1 && strcmp(word[0], "-1") == 0) {
        LODE_TRY(end_graph(state));
        state->after_end = true;
        return LODE_OK;
    }
    bool counted = count == 3 && strcmp(word[1], "*") == 0;
    if (count > 2 && !counted)
        return FAIL(state, "a header is 't # ID' or 't # ID CLASS'; quote a name that has spaces");
    LODE_TRY(start_graph(state, count ? word[0] : NULL, count == 2 ? word[1] : NULL));
    if (counted)
        return set_figure(state, "support", word[2]);
    if (line->count != 2 || state->comment_line != lode_source_line_number(state->reading->source))
        return LODE_OK;
    state->figures = (lode_figures){.support = state->comment_number, .support_is = LODE_EXACT};
    return lode_reading_figures(state->reading, &state->figures);
}

static lode_status read_vertex(tve_state *state, const words *line)
{
    if (line->count < 2 || line->count > 3)
        return FAIL(state, "a vertex is 'v ID LABEL'; quote a label that has spaces");
    LODE_TRY(need_graph(state));
    lode_builder *builder = state->reading->builder;
    const char *text = line->count == 3 ? line->at[2] : "";
    uint32_t label = 0;
    uint32_t vertex = 0;
    LODE_TRY(lode_builder_vertex_label(builder, text, strlen(text), &label));
    LODE_TRY(id_map_add(&state->vertices, line->at[1], &vertex));
    if (vertex < state->labels.count)
        return FAIL(state, "vertex %.60s %s; if a new graph starts here, it needs a header line",
                    line->at[1],
                    state->labels.at[vertex] == label ? "is declared twice" : "has two labels");
    state->bare_vertices += line->count == 2;
    LODE_TRY(LODE_PUSH(state->labels, label));
    return lode_builder_add_vertex(builder, label, line->at[1]);
}

static lode_status read_edge(tve_state *state, const words *line)
{
    if (line->count < 3 || line->count > 5)
        return FAIL(state, "an edge is 'e FROM TO LABEL'; quote a label that has spaces");
    if (line->count == 5 && state->reading->edge_value == LODE_VALUE_LABEL)
        return FAIL(state, "this edge has two values; set input.edge_value=probability if they are "
                           "a label and a probability, or quote a label that has spaces");
    LODE_TRY(need_graph(state));
    uint32_t from = id_map_find(&state->vertices, line->at[1]);
    uint32_t to = id_map_find(&state->vertices, line->at[2]);
    if (from != LODE_NONE && to != LODE_NONE)
        return add_edge(state, line, from, to, 0);
    for (size_t i = 0; i < line->count; i++)
        lode_buffer_add(&state->early_words, line->at[i], strlen(line->at[i]) + 1);
    uint64_t line_number = lode_source_line_number(state->reading->source);
    return LODE_PUSH(state->early_edges, (early_edge){line_number, line->count});
}

/* What the format has no place for, lode writes as "# lode: directed" or "# lode: draws=4". */
static lode_status read_comment(tve_state *state, char *at)
{
    char *word = take_word(&at);
    if (word && strcmp(word, "lode:") != 0) {
        if (!take_word(&at) && lode_parse_decimal(word, &state->comment_number))
            state->comment_line = lode_source_line_number(state->reading->source) + 1;
        return LODE_OK;
    }
    while ((word = take_word(&at))) {
        char *value = strchr(word, '=');
        if (value) {
            *value = '\0';
            LODE_TRY(set_figure(state, word, value + 1));
        } else if (strcmp(word, "directed") == 0) {
            state->reading->directed = true;
        } else if (strcmp(word, "itemsets") == 0) {
            lode_builder_set_itemsets(state->reading->builder);
        }
    }
    return LODE_OK;
}

/* Headers of SUBDUE, and what the implementations of gSpan put beside a pattern. */
static lode_status read_rare_line(tve_state *state, const words *line)
{
    const char *word = line->at[0];
    size_t size = strlen(word);
    if (is_one_of(word, size, "XP XN") && line->count == 1)
        return start_graph(state, NULL, (word[1] | 0x20) == 'p' ? "positive" : "negative");
    if (is_one_of(word, size, "support:") && line->count == 2)
        return set_figure(state, "support", line->at[1]);
    bool is_result = state->figures.support_is != LODE_UNKNOWN;
    if (is_result && (is_one_of(word, size, "x x: parent where:") || strspn(word, "-") == size))
        return LODE_OK;
    return FAIL(state, "the line starts with '%.40s', not with %s; mend it, or make it a comment",
                word, state->subdue ? "v, d, u, e, XP or XN" : "t, v or e");
}

static lode_status read_any_line(tve_state *state, char *at)
{
    while (is_blank(*at))
        at++;
    if (*at == '#' || *at == '%')
        return read_comment(state, at + 1);
    if (at[0] == '/' && at[1] == '/')
        return LODE_OK;
    words line;
    LODE_TRY(split(state, at, &line));
    if (!line.count)
        return LODE_OK;
    if (strcmp(line.at[0], "t#") == 0)
        line.at[0][1] = '\0';
    switch (!line.at[0][0] || line.at[0][1] ? 0 : line.at[0][0] | 0x20) {
    case 'v':
        return read_vertex(state, &line);
    case 'd':
        state->reading->directed = true;
        return read_edge(state, &line);
    case 'e':
    case 'u':
        return read_edge(state, &line);
    case 't':
        return read_header(state, &line);
    default:
        return read_rare_line(state, &line);
    }
}

static lode_status read_line(void *self, char *line)
{
    tve_state *state = self;
    LODE_TRY(read_any_line(state, line));
    return read_usual_lines(state->reading, &state->vertices, &state->labels);
}

static lode_status read_tve(void *self, lode_reading *reading)
{
    tve_state *state = self;
    state->reading = reading;
    state->comment_line = state->vertex_count = state->bare_vertices = 0;
    LODE_TRY(each_line(reading->source, read_line, state));
    LODE_TRY(end_graph(state));
    if (state->bare_vertices && state->bare_vertices < state->vertex_count)
        lode_note(reading->run, "%s: %llu of %llu vertices have no label, and got the empty one",
                  lode_source_name(reading->source), (unsigned long long)state->bare_vertices,
                  (unsigned long long)state->vertex_count);
    return LODE_OK;
}

static lode_status read_subdue(void *self, lode_reading *reading)
{
    ((tve_state *)self)->subdue = true;
    return read_tve(self, reading);
}

static void close_tve(void *self)
{
    tve_state *state = self;
    lode_table_free(&state->vertices.table);
    free(state->labels.at);
    free(state->early_edges.at);
    free(state->early_words.at);
}

static lode_guess guess_gspan(const char *sample)
{
    dialect found = guess_dialect(sample);
    return found == GSPAN ? LODE_SURELY : (found == EITHER ? LODE_PERHAPS : LODE_NOT_MINE);
}

static lode_guess guess_subdue(const char *sample)
{
    return guess_dialect(sample) == SUBDUE ? LODE_SURELY : LODE_NOT_MINE;
}

const lode_reader gspan_reader = {
    .base = {LODE_IS(lode_reader, LODE_READER), .name = "gspan",
             .help = "t, v and e lines: the data and results of gSpan, Gaston and GraMi",
             .self_size = sizeof(tve_state), .close = close_tve},
    .extensions = "txt lg gspan tve fp",
    .guess = guess_gspan,
    .read = read_tve,
};

const lode_reader subdue_reader = {
    .base = {LODE_IS(lode_reader, LODE_READER), .name = "subdue",
             .help = "SUBDUE's graphs, with positive and negative examples",
             .self_size = sizeof(tve_state), .close = close_tve},
    .extensions = "g",
    .guess = guess_subdue,
    .read = read_subdue,
};
