/* How a check says what it has found. */
#include "check.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

lode_status fault(exam *it, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    if (it->finding->verdict != FAILED)
        vsnprintf(it->finding->text, sizeof it->finding->text, format, arguments);
    va_end(arguments);
    it->finding->verdict = FAILED;
    return LODE_FAILED;
}

lode_status unsuited(exam *it, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    if (!*it->finding->text)
        vsnprintf(it->finding->text, sizeof it->finding->text, format, arguments);
    va_end(arguments);
    return LODE_BAD_INPUT;
}

static const char *label_text(const char *const *texts, uint32_t count, uint32_t label)
{
    return label >= count ? "?" : *texts[label] ? texts[label] : "\"\"";
}

pattern_text show(const exam *it, const lode_pattern *pattern)
{
    const lode_data *data = it->data;
    lode_buffer text = {0};
    lode_buffer_puts(&text, pattern->vertex_count ? "{" : "the empty pattern");
    for (uint32_t v = 0; v < pattern->vertex_count; v++)
        lode_buffer_printf(
            &text, "%s%s", v ? " " : "",
            label_text(data->vertex_label_text, data->vertex_label_count, pattern->labels[v]));
    for (uint32_t e = 0; e < pattern->edge_count; e++) {
        lode_edge edge = pattern->edges[e];
        lode_buffer_printf(&text, "%s %u%c%u:%s", e ? "" : ";", edge.from,
                           pattern->directed ? '>' : '-', edge.to,
                           label_text(data->edge_label_text, data->edge_label_count, edge.label));
    }
    lode_buffer_puts(&text, pattern->vertex_count ? "}" : "");
    pattern_text shown;
    snprintf(shown.text, sizeof shown.text, "%s", lode_buffer_text(&text));
    free(text.at);
    return shown;
}

pattern_text show_key(const exam *it, const lode_table *keys, uint32_t id)
{
    lode_draft draft = {0};
    pattern_text shown = {"a pattern"};
    if (lode_pattern_unpack(lode_table_key(keys, id), &draft) == LODE_OK) {
        lode_pattern pattern = lode_draft_view(&draft);
        shown = show(it, &pattern);
    }
    lode_draft_free(&draft);
    return shown;
}

void note_place(exam *it, const char *preposition, const lode_pattern *pattern)
{
    *it->finding->at = '\0';
    if (pattern)
        snprintf(it->finding->at, sizeof it->finding->at, " %s %s", preposition,
                 show(it, pattern).text);
}
