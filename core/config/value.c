/* The syntax and range of each type of parameter. */
#include "settings.h"

#include <ctype.h>
#include <errno.h>
#include <locale.h>
#include <math.h>
#include <stdlib.h>
#include <strings.h>

typedef struct unit {
    const char *names;
    double factor;
} unit;

static const unit durations[] = {
    {"ms", 1e-3},           {"s sec second seconds", 1}, {"m min minute minutes", 60},
    {"h hour hours", 3600}, {"d day days", 86400},       {0}};
static const unit sizes[] = {{"b", 1},
                             {"k kb kib", 0x1p10},
                             {"m mb mib", 0x1p20},
                             {"g gb gib", 0x1p30},
                             {"t tb tib", 0x1p40},
                             {0}};
static const unit shares[] = {{"%", 1}, {0}};
static const unit plain[] = {{0}};

bool next_word(const char **rest, const char **word, size_t *length)
{
    *word = *rest + strspn(*rest, " ");
    *length = strcspn(*word, " ");
    *rest = *word + *length;
    return *length > 0;
}

bool is_among(const char *words, const char *text)
{
    const char *word = NULL;
    for (size_t length = 0; words && next_word(&words, &word, &length);)
        if (length == strlen(text) && strncasecmp(word, text, length) == 0)
            return true;
    return false;
}

/* Decimal only, with a point whatever the host program's locale. */
static bool parse_quantity(const char *text, const unit *units, parsed_value *value)
{
    locale_t c_locale = newlocale(LC_ALL_MASK, "C", (locale_t)0);
    if (!c_locale)
        return false;
    char *end = NULL;
    value->number = strtod_l(text, &end, c_locale);
    freelocale(c_locale);
    if (end == text || (size_t)(end - text) > strspn(text, "0123456789+-.eE") ||
        !isfinite(value->number))
        return false;
    end += strspn(end, " ");
    if (!*end)
        return true;
    while (units->names && !is_among(units->names, end))
        units++;
    value->number *= units->factor;
    value->percent = *end == '%';
    return units->names != NULL;
}

static bool parse_integer(const char *text, parsed_value *value)
{
    if (*text && !text[strspn(text, "0123456789")]) {
        errno = 0;
        value->integer = strtoull(text, NULL, 10);
        value->number = (double)value->integer;
        return errno == 0 && value->integer <= INT64_MAX;
    }
    /* "1.000" is one here and a thousand elsewhere, so a point needs an exponent. */
    if (!strpbrk(text, "eE") || !parse_quantity(text, plain, value) || value->number < 0 ||
        value->number > 0x1p62 || value->number != floor(value->number))
        return false;
    value->integer = (uint64_t)value->number;
    return true;
}

static bool parse_number(const lode_param *param, const char *text, parsed_value *value)
{
    switch (param->type) {
    case LODE_INT:
        return parse_integer(text, value);
    case LODE_DURATION:
        return parse_quantity(text, durations, value) && value->number > 0;
    case LODE_BYTES:
        if (!parse_quantity(text, sizes, value) || value->number < 0 || value->number > 0x1p62)
            return false;
        value->integer = (uint64_t)value->number;
        return true;
    case LODE_SHARE:
        return parse_quantity(text, shares, value) && value->number > 0 &&
               (!value->percent || value->number <= 100);
    default:
        return parse_quantity(text, plain, value);
    }
}

bool value_parse(const lode_param *param, const char *text, parsed_value *value)
{
    *value = (parsed_value){0};
    switch (param->type) {
    case LODE_TEXT:
    case LODE_PATH:
    case LODE_PATHS:
        return true;
    case LODE_BOOL:
        value->integer = is_among("on true yes 1", text);
        return value->integer || is_among("off false no 0", text);
    case LODE_CHOICE:
        return is_among(param->choices, text);
    default:
        return parse_number(param, text, value) && value->number >= param->min &&
               (param->max == 0 || value->number <= param->max);
    }
}

static void describe_range(const lode_param *param, lode_buffer *out)
{
    if (param->max != 0)
        lode_buffer_printf(out, " from %.15g to %.15g", param->min, param->max);
    else
        lode_buffer_printf(out, ", %.15g or more", param->min);
}

static void describe_choices(const char *words, lode_buffer *out)
{
    const char *word = NULL;
    bool first = true;
    for (size_t length = 0; words && next_word(&words, &word, &length); first = false)
        lode_buffer_printf(out, "%s%.*s", first ? "" : *words ? ", " : " or ", (int)length, word);
}

void value_describe(const lode_param *param, lode_buffer *out)
{
    static const char *const phrases[] = {[LODE_TEXT] = "text",
                                          [LODE_PATH] = "a path",
                                          [LODE_PATHS] = "paths separated by ':'",
                                          [LODE_BOOL] = "on or off",
                                          [LODE_INT] = "a whole number",
                                          [LODE_NUMBER] = "a number",
                                          [LODE_CHOICE] = "",
                                          [LODE_DURATION] = "a time such as 500ms, 10s, 5m or 2h",
                                          [LODE_BYTES] = "a size such as 512M or 2G",
                                          [LODE_SHARE] = "a count above 0, or a share up to 100%"};
    lode_buffer_puts(out, phrases[param->type]);
    if (param->type == LODE_CHOICE)
        describe_choices(param->choices, out);
    else if (param->type == LODE_INT || param->type == LODE_NUMBER)
        describe_range(param, out);
    else if (param->type == LODE_DURATION && param->min > 0)
        lode_buffer_printf(out, ", at least %.15gms", param->min * 1e3);
    else if (param->type == LODE_BYTES && param->min >= 0x1p20)
        lode_buffer_printf(out, ", at least %.15gM", param->min / 0x1p20);
}
