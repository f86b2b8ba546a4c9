/* The value on an edge: a label, a probability or nothing. */
#include "reading.h"
#include "store.h"

#include <math.h>

static lode_status parse_probability(const reading_state *state, const char *text, uint64_t line,
                                     double *value)
{
    lode_source *source = state->shown.source;
    if (!lode_parse_decimal(text, value))
        return lode_source_fail_at(
            source, line,
            "the probability '%.60s' is not a number; if the values on edges "
            "are labels, set input.edge_value=label",
            text);
    if (state->probability_scale >= 1000 && *text != '0' && strlen(text) == 5 && text[1] == ',')
        return lode_source_fail_at(
            source, line,
            "the comma in %s could mark decimals or thousands; write the number without it", text);
    if (state->probability_scale != 1)
        *value /= state->probability_scale;
    if (*value < 0 || *value > 1)
        return lode_source_fail_at(
            source, line,
            "the probability %.60s lies outside [0, %g]; if the values run to "
            "100, or to 1000 as STRING's do, say so in input.probability_scale",
            text, state->probability_scale);
    return LODE_OK;
}

lode_status lode_reading_edge(lode_reading *reading, const lode_edge_text *edge)
{
    reading_state *state = (reading_state *)reading;
    const char *value = edge->value && *edge->value ? edge->value : NULL;
    const char *text = edge->label ? edge->label : value;
    double probability = 1;
    ++*(value ? &state->valued_edges : &state->bare_edges);
    if (reading->edge_value == LODE_VALUE_PROBABILITY) {
        uint64_t line =
            edge->line || !reading->source ? edge->line : lode_source_line_number(reading->source);
        if (!value)
            state->bare_line = line;
        if (state->valued_edges && state->bare_edges)
            return lode_source_fail_at(
                reading->source, state->bare_line,
                "this edge has no probability, though others have; give one for each edge");
        if (value)
            LODE_TRY(parse_probability(state, value, line, &probability));
        text = edge->label;
    }
    uint32_t label = 0;
    LODE_TRY(lode_builder_edge_label(reading->builder, text, text ? strlen(text) : 0, &label));
    if (edge->undirected && state->mirror && edge->from != edge->to && probability > 0) {
        state->mirrored_edges++;
        LODE_TRY(lode_builder_add_edge(reading->builder, edge->to, edge->from, label, probability));
    }
    return lode_builder_add_edge(reading->builder, edge->from, edge->to, label, probability);
}

lode_status lode_reading_edges(lode_reading *reading, const lode_edge *edges, size_t count)
{
    ((reading_state *)reading)->valued_edges += count;
    return builder_add_edges(reading->builder, edges, count);
}

/* Many different fractions are measurements, and patterns that must repeat them are rare. */
static bool labels_are_measurements(const lode_data *data)
{
    uint32_t fractions = 0;
    for (uint32_t label = 0; label < data->edge_label_count; label++) {
        double value = 0;
        fractions +=
            lode_parse_decimal(data->edge_label_text[label], &value) && value != floor(value);
    }
    return fractions >= 0.75 * data->edge_label_count &&
           (fractions >= 20 || (fractions >= 3 && fractions >= 0.75 * data->edge_count));
}

static void note_count(lode_run *run, const char *name, const char *verb, uint64_t count,
                       const char *thing, const char *detail)
{
    if (count)
        lode_note(run, "%s: %s %llu %s%s%s", name, verb, (unsigned long long)count, thing,
                  count == 1 ? "" : "s", detail);
}

void note_edges(const reading_state *state, const char *name, const lode_data *data)
{
    lode_run *run = state->shown.run;
    const lode_dropped *dropped = lode_builder_dropped(state->shown.builder);
    note_count(run, name, "dropped", dropped->loops, "self-loop", "");
    note_count(run, name, "dropped", dropped->impossible, "edge", " of probability 0");
    note_count(run, name, "merged", dropped->repeats - (data->directed ? 0 : state->mirrored_edges),
               data->itemsets ? "repeated item" : "repeated edge",
               data->directed || data->itemsets ? "" : " (listed twice, or both ways)");
    if (data->directed)
        note_count(run, name, "made two opposite arcs of", state->mirrored_edges, "undirected edge",
                   "");
    if (state->shown.edge_value != LODE_VALUE_LABEL || state->results)
        return;
    if (state->valued_edges)
        note_count(run, name, "gave the empty label to", state->bare_edges, "edge",
                   " without one, where the others have labels");
    if (labels_are_measurements(data))
        lode_note(run,
                  "%s: the edge labels are %u different numbers such as %s, so few patterns will "
                  "repeat; set input.edge_value to none or probability if they are weights",
                  name, data->edge_label_count, data->edge_label_text[data->edge_label_count / 2]);
}
