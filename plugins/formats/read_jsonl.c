/* JSON Lines as lode writes them: results, or graphs from `lode convert`. */
#include "figures.h"
#include "scan.h"

#include <errno.h>
#include <jansson.h>

typedef struct jsonl_state {
    lode_reading *reading;
    bool has_items, has_graphs;
} jsonl_state;

/* Other tools turn "6" into 6, so a number serves as text. NULL for anything else. */
static const char *text_of(const json_t *value, number_text *room)
{
    return json_is_number(value) ? format_number(json_number_value(value), room)
                                 : json_string_value(value);
}

/* Tables written back as JSON have null where a row lacked the field. */
static const json_t *member(const json_t *object, const char *name)
{
    const json_t *value = json_object_get(object, name);
    return json_is_null(value) ? NULL : value;
}

static lode_status read_figures(lode_reading *reading, const json_t *object)
{
    lode_figures figures = {0};
    bool any = false;
    static const char *const further[] = {"instances", "instances_is"};
    for (size_t i = 0; i < FIGURE_COUNT + sizeof further / sizeof *further; i++) {
        number_text room;
        const char *name = i < FIGURE_COUNT ? figure_names[i] : further[i - FIGURE_COUNT];
        const json_t *value = member(object, name);
        const char *text = text_of(value, &room);
        if (value && (!text || !figure_parse(&figures, name, text)))
            return lode_source_fail(reading->source, "\"%s\" has no valid value", name);
        any |= value != NULL;
    }
    if (figures.support_is && !member(object, "support"))
        return lode_source_fail(reading->source, "\"support_is\" needs \"support\" beside it");
    if (figures.support_is == LODE_ESTIMATE && !(member(object, "low") && member(object, "high")))
        return lode_source_fail(reading->source, "an estimate needs \"low\" and \"high\"");
    return any ? lode_reading_figures(reading, &figures) : LODE_OK;
}

static lode_status read_vertices(lode_reading *reading, const json_t *labels, const json_t *ids)
{
    for (size_t v = 0; v < json_array_size(labels); v++) {
        number_text rooms[2];
        const char *label = text_of(json_array_get(labels, v), &rooms[0]);
        const char *id = text_of(json_array_get(ids, v), &rooms[1]);
        if (!label || (ids && !id))
            return lode_source_fail(reading->source, "vertex %zu has no %s", v,
                                    label ? "id" : "label");
        LODE_TRY(add_vertex(reading->builder, label, id));
    }
    return LODE_OK;
}

static bool read_end(const json_t *value, size_t vertex_count, uint32_t *end)
{
    double number = json_number_value(value);
    if (!json_is_number(value) || number < 0 || number >= (double)vertex_count)
        return false;
    *end = (uint32_t)number;
    return *end == number;
}

static lode_status read_edges(lode_reading *reading, const json_t *object, size_t vertex_count)
{
    const json_t *edges = member(object, "edges");
    const json_t *probabilities = member(object, "probabilities");
    if (edges && !json_is_array(edges))
        return lode_source_fail(reading->source, "\"edges\" must be a list");
    if (probabilities && json_array_size(probabilities) != json_array_size(edges))
        return lode_source_fail(reading->source, "\"probabilities\" needs one value for each edge");
    for (size_t e = 0; e < json_array_size(edges); e++) {
        const json_t *parts = json_array_get(edges, e);
        number_text rooms[2];
        lode_edge_text edge = {.label = text_of(json_array_get(parts, 2), &rooms[0]),
                               .value = text_of(json_array_get(probabilities, e), &rooms[1])};
        if (!read_end(json_array_get(parts, 0), vertex_count, &edge.from) ||
            !read_end(json_array_get(parts, 1), vertex_count, &edge.to) ||
            json_array_size(parts) != (edge.label ? 3 : 2))
            return lode_source_fail(reading->source,
                                    "edge %zu is not [FROM, TO, LABEL] with ends below %zu", e,
                                    vertex_count);
        LODE_TRY(lode_reading_edge(reading, &edge));
    }
    return LODE_OK;
}

static lode_status read_object(jsonl_state *state, const json_t *object)
{
    lode_reading *reading = state->reading;
    const json_t *items = member(object, "items");
    const json_t *labels = items ? items : member(object, "vertices");
    if (!json_is_array(labels))
        return lode_source_fail(reading->source,
                                "each line needs an object with a list \"vertices\" or \"items\"");
    *(items ? &state->has_items : &state->has_graphs) = true;
    if (state->has_items && state->has_graphs)
        return lode_source_fail(reading->source, "itemsets and graphs are mixed; keep one kind");
    if (items)
        lode_builder_set_itemsets(reading->builder);
    reading->directed |= json_is_true(member(object, "directed"));
    number_text rooms[2];
    LODE_TRY(lode_reading_graph(reading, text_of(member(object, "id"), &rooms[0]),
                                text_of(member(object, "class"), &rooms[1])));
    LODE_TRY(read_figures(reading, object));
    LODE_TRY(read_vertices(reading, labels, member(object, "vertex_ids")));
    return read_edges(reading, object, json_array_size(labels));
}

static lode_status read_line(void *self, char *line)
{
    jsonl_state *state = self;
    if (!*trim(line))
        return LODE_OK;
    json_error_t error;
    errno = 0;
    json_t *object = json_loads(line, JSON_REJECT_DUPLICATES, &error);
    /* A count of instances can pass 2^63. */
    if (!object && json_error_code(&error) == json_error_numeric_overflow)
        object = json_loads(line, JSON_REJECT_DUPLICATES | JSON_DECODE_INT_AS_REAL, &error);
    /* Without memory Jansson blames the text, or even leaves a character out. */
    if (errno == ENOMEM) {
        json_decref(object);
        return LODE_NO_MEMORY;
    }
    if (!object)
        return lode_source_fail(state->reading->source,
                                "column %d: %s; each line must be one whole JSON object",
                                error.column, error.text);
    lode_status status = read_object(state, object);
    json_decref(object);
    return status;
}

static lode_status read_jsonl(void *self, lode_reading *reading)
{
    ((jsonl_state *)self)->reading = reading;
    return each_line(reading->source, read_line, self);
}

static lode_guess guess_jsonl(const char *sample)
{
    return sample[strspn(sample, " \t\n")] == '{' ? LODE_SURELY : LODE_NOT_MINE;
}

const lode_reader jsonl_reader = {
    .base = {LODE_IS(lode_reader, LODE_READER), .name = "jsonl",
             .help = "JSON Lines as lode writes them, a pattern or a graph on each",
             .self_size = sizeof(jsonl_state)},
    .extensions = "jsonl ndjson",
    .guess = guess_jsonl,
    .read = read_jsonl,
};
