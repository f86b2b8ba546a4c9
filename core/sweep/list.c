/* The text of a line of [sweep]: items between commas, and ranges of numbers. */
#include "sweep.h"

#include <ctype.h>
#include <inttypes.h>
#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

#define HOW_TO "write a list as 4, 5, 6, and a range as 4..10, 4..10 step 2 or 10..1000 times 10"
/* A range reaches its end if it comes this near, in steps. */
#define SLACK 1e-9

lode_status texts_add(texts *list, const char *format, ...)
{
    LODE_TRY(LODE_RESERVE(*list, list->count + 1));
    va_list arguments;
    va_start(arguments, format);
    int length = vasprintf(&list->at[list->count], format, arguments);
    va_end(arguments);
    list->count += length >= 0;
    return length < 0 ? LODE_NO_MEMORY : LODE_OK;
}

void texts_free(texts *list)
{
    for (size_t i = 0; i < list->count; i++)
        free(list->at[i]);
    free(list->at);
    *list = (texts){0};
}

lode_status line_fail(lode_run *run, const sweep_line *line, const char *format, ...)
{
    char text[sizeof run->message];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    return line->file
               ? lode_fail(run, LODE_BAD_INPUT, "%s:%" PRIu64 ": %s", line->file, line->line, text)
               : lode_fail(run, LODE_BAD_INPUT, "command line: %s", text);
}

static bool ends_list(const sweep_line *line, const char *at)
{
    return !*at || (line->file && strchr("#;", *at) &&
                    (at == line->text || isblank((unsigned char)at[-1])));
}

/* Moves `rest` past one item, and past the blanks after it. */
static lode_status take_item(lode_run *run, const sweep_line *line, const char *separators,
                             const char **rest, texts *items)
{
    const char *start = *rest;
    if (*start == '"' || *start == '\'') {
        const char *end = strchr(start + 1, *start);
        *rest = end ? end + 1 + strspn(end + 1, " \t") : start;
        if (!end || !(ends_list(line, *rest) || strchr(separators, **rest)))
            return line_fail(run, line, "the value %s must end with its opening quote", start);
        return texts_add(items, "%.*s", (int)(end - start - 1), start + 1);
    }
    while (!ends_list(line, *rest) && !strchr(separators, **rest))
        ++*rest;
    const char *end = *rest;
    while (end > start && isblank((unsigned char)end[-1]))
        end--;
    if (end == start && (items->count || !ends_list(line, *rest)))
        return line_fail(run, line, "%s has an empty value; write \"\" for the default", line->key);
    return texts_add(items, "%.*s", (int)(end - start), start);
}

lode_status list_split(lode_run *run, const sweep_line *line, const char *separators, texts *items)
{
    for (const char *rest = line->text;; rest++) {
        rest += strspn(rest, " \t");
        LODE_TRY(take_item(run, line, separators, &rest, items));
        if (ends_list(line, rest))
            return LODE_OK;
    }
}

bool is_numeric(const lode_param *param)
{
    return param &&
           (param->type == LODE_INT || param->type == LODE_NUMBER || param->type == LODE_DURATION ||
            param->type == LODE_BYTES || param->type == LODE_SHARE);
}

/* "1,000" and "0,5, 1,5" would be read as more values than were meant. */
static bool has_comma_in_number(const sweep_line *line)
{
    bool tight = false;
    bool spaced = false;
    for (const char *at = line->text; !ends_list(line, at); at++) {
        if (*at != ',' || at == line->text)
            continue;
        bool joins = isdigit((unsigned char)at[-1]) && isdigit((unsigned char)at[1]);
        if (joins && at[1] == '0' && isdigit((unsigned char)at[2]))
            return true;
        tight |= joins;
        spaced |= isblank((unsigned char)at[1]) != 0;
    }
    return tight && spaced;
}

typedef struct range {
    parsed_value from, to, step;
    bool is_geometric;
} range;

static char *cut_at(char *text, const char *word)
{
    char *found = strcasestr(text, word);
    if (!found)
        return NULL;
    *found = '\0';
    return trim_blanks(found + strlen(word));
}

/* Gives what is wrong with it, or NULL. The bounds of the key are checked later, for each value. */
static const char *range_parse(lode_type type, char *text, range *it)
{
    const lode_param any = {.type = type, .min = -INFINITY};
    const lode_param factor = {.type = LODE_NUMBER};
    char *to = cut_at(text, "..");
    char *times = cut_at(to, "times");
    char *step = times ? times : cut_at(to, "step");
    *it = (range){.step.number = 1, .is_geometric = times != NULL};
    if (*to == '.' || !value_parse(&any, trim_blanks(text), &it->from) ||
        !value_parse(&any, trim_blanks(to), &it->to) ||
        (step && !value_parse(times ? &factor : &any, step + (!times && *step == '-'), &it->step)))
        return "is not a range of this key's values";
    double from = it->from.number;
    double end = it->to.number;
    if (it->from.percent != it->to.percent || (it->step.percent && !it->from.percent))
        return "mixes shares and counts";
    if (!step &&
        (type == LODE_DURATION || type == LODE_BYTES || from != floor(from) || end != floor(end)))
        return "needs a step";
    if (fabs(from) > 0x1p53 || fabs(end) > 0x1p53)
        return "is too large to count in";
    if (it->step.number <= 0 || (times && (from <= 0 || end <= 0 || it->step.number == 1 ||
                                           (end - from) * (it->step.number - 1) < 0)))
        return "never reaches its end";
    return NULL;
}

static lode_status range_add(const range *it, lode_type type, size_t count, texts *items)
{
    double from = it->from.number;
    double step = it->to.number < from ? -it->step.number : it->step.number;
    const char *unit = it->from.percent ? "%" : type == LODE_DURATION ? "s" : "";
    double before = NAN;
    for (size_t i = 0; i < count; i++) {
        double number = from + (double)i * step;
        if (it->is_geometric)
            number = from * pow(it->step.number, (double)i);
        else if (fabs(number) < SLACK * it->step.number)
            number = 0;
        if (type != LODE_INT && type != LODE_BYTES)
            LODE_TRY(texts_add(items, "%.12g%s", number, unit));
        else if (round(number) != before)
            LODE_TRY(texts_add(items, "%.0f", round(number)));
        before = round(number);
    }
    return LODE_OK;
}

static lode_status expand(lode_run *run, const sweep_line *line, const lode_param *param,
                          const char *item, texts *items)
{
    parsed_value unused;
    if (!is_numeric(param))
        return texts_add(items, "%s", item);
    if (!strstr(item, "..")) {
        if (*item && strpbrk(item + 1, " :;-") && !value_parse(param, item, &unused))
            return line_fail(run, line, "%s cannot be '%s'; " HOW_TO, param->name, item);
        return texts_add(items, "%s", item);
    }
    range it;
    char *text = strdup(item);
    if (!text)
        return LODE_NO_MEMORY;
    const char *fault = range_parse(param->type, text, &it);
    free(text);
    if (fault)
        return line_fail(run, line, "%s: '%s' %s; " HOW_TO, param->name, item, fault);
    double steps = it.is_geometric ? log(it.to.number / it.from.number) / log(it.step.number)
                                   : fabs(it.to.number - it.from.number) / it.step.number;
    if (!(steps + (double)items->count < MOST_RUNS))
        return line_fail(run, line, "%s: '%s' has more than %d values; take a larger step",
                         param->name, item, MOST_RUNS);
    return range_add(&it, param->type, (size_t)(steps + SLACK) + 1, items);
}

lode_status list_read(lode_run *run, const sweep_line *line, const lode_param *param, texts *items)
{
    if (is_numeric(param) && has_comma_in_number(line))
        return line_fail(run, line,
                         "%s has a comma that may be part of a number; write a decimal point and "
                         "no thousands separator, and a space after each comma of the list",
                         param->name);
    texts written = {0};
    lode_status status = list_split(run, line, ",", &written);
    for (size_t i = 0; i < written.count && status == LODE_OK; i++)
        status = expand(run, line, param, written.at[i], items);
    texts_free(&written);
    return status;
}
