#include "figures.h"

#include <math.h>
#include <stdio.h>

const char *const figure_names[FIGURE_COUNT] = {"measure", "support", "support_is", "low",
                                                "high",    "score",   "draws"};

const char *format_number(double value, number_text *room)
{
    for (int precision = 15; precision <= 17; precision++) {
        double again = 0;
        (void)snprintf(room->digits, sizeof room->digits, "%.*g", precision, value);
        if (lode_parse_decimal(room->digits, &again) && again == value)
            break;
    }
    char *comma = strchr(room->digits, ','); /* from the locale of a program that embeds lode */
    if (comma)
        *comma = '.';
    return room->digits;
}

const char *figure_text(const lode_figures *figures, figure_kind kind, number_text *room)
{
    bool counted = figures->support_is != LODE_UNKNOWN;
    bool estimated = figures->support_is == LODE_ESTIMATE;
    switch (kind) {
    case FIGURE_MEASURE:
        return figures->has_measure ? lode_measure_name(figures->measure) : NULL;
    case FIGURE_SUPPORT:
        return counted ? format_number(figures->support, room) : NULL;
    case FIGURE_SUPPORT_IS:
        return counted ? lode_certainty_name(figures->support_is) : NULL;
    case FIGURE_LOW:
        return estimated ? format_number(figures->low, room) : NULL;
    case FIGURE_HIGH:
        return estimated ? format_number(figures->high, room) : NULL;
    case FIGURE_SCORE:
        return figures->has_score ? format_number(figures->score, room) : NULL;
    default:
        return figures->draws ? format_number((double)figures->draws, room) : NULL;
    }
}

static bool parse_word(lode_figures *figures, figure_kind kind, const char *text)
{
    for (lode_measure m = 0; kind == FIGURE_MEASURE && m <= LODE_MEASURE_INSTANCES; m++) {
        if (strcmp(text, lode_measure_name(m)) == 0) {
            figures->measure = m;
            return figures->has_measure = true;
        }
    }
    for (lode_certainty c = LODE_EXACT; kind == FIGURE_SUPPORT_IS && c <= LODE_ESTIMATE; c++) {
        if (strcmp(text, lode_certainty_name(c)) == 0) {
            figures->support_is = c;
            return true;
        }
    }
    return false;
}

/* Writers take instances from the result, which has all their digits. */
static bool parse_instances(lode_figures *figures, const char *name, const char *text)
{
    lode_figures count = {.support = figures->instances, .support_is = figures->instances_is};
    bool valid = figure_parse(&count, strchr(name, '_') ? "support_is" : "support", text);
    figures->instances = count.support;
    figures->instances_is = count.support_is;
    return valid;
}

bool figure_parse(lode_figures *figures, const char *name, const char *text)
{
    if (strcmp(name, "instances") == 0 || strcmp(name, "instances_is") == 0)
        return parse_instances(figures, name, text);
    figure_kind kind = 0;
    while (kind < FIGURE_COUNT && strcmp(name, figure_names[kind]) != 0)
        kind++;
    if (kind == FIGURE_COUNT)
        return true;
    if (figure_is_word(kind))
        return parse_word(figures, kind, text);
    double value = 0;
    if (!lode_parse_decimal(text, &value) || value < 0)
        return false;
    if (kind == FIGURE_DRAWS) {
        if (value != floor(value) || value >= 0x1p63)
            return false;
        figures->draws = (uint64_t)value;
    } else if (kind == FIGURE_SCORE) {
        figures->score = value;
        figures->has_score = true;
    } else if (kind == FIGURE_SUPPORT) {
        figures->support = value;
        if (figures->support_is == LODE_UNKNOWN)
            figures->support_is = LODE_EXACT;
    } else {
        *(kind == FIGURE_LOW ? &figures->low : &figures->high) = value;
    }
    return true;
}
