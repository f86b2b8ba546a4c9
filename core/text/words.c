#include "source.h"

#include <locale.h>
#include <math.h>
#include <stdlib.h>

/* Up to 15 digits and their power of ten are exact in a double, so one division rounds rightly. */
enum { EXACT_DIGITS = 15 };

/* Steps over digits, appending them to `number`, and gives how many there were. */
static size_t take_digits(const char **text, uint64_t *number)
{
    const char *first = *text;
    for (; **text >= '0' && **text <= '9'; ++*text)
        *number = *number * 10 + (uint64_t)(**text - '0');
    return (size_t)(*text - first);
}

static bool long_decimal(const char *text, double *value)
{
    char copy[128];
    size_t size = strlen(text) + 1;
    locale_t plain = size > sizeof copy ? NULL : newlocale(LC_ALL_MASK, "C", NULL);
    if (!plain)
        return false;
    char *comma = strchr(memcpy(copy, text, size), ',');
    if (comma)
        *comma = '.';
    char *end = NULL;
    *value = strtod_l(copy, &end, plain);
    freelocale(plain);
    return !*end && isfinite(*value);
}

bool lode_parse_decimal(const char *text, double *value)
{
    static const double powers[EXACT_DIGITS + 1] = {1e0, 1e1, 1e2,  1e3,  1e4,  1e5,  1e6,  1e7,
                                                    1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15};
    const char *at = text + (*text == '-' || *text == '+');
    uint64_t number = 0;
    size_t whole = take_digits(&at, &number);
    at += *at == '.' || *at == ',';
    size_t fraction = take_digits(&at, &number);
    if (whole + fraction == 0 || (*at && *at != 'e' && *at != 'E'))
        return false;
    if (*at || whole + fraction > EXACT_DIGITS)
        return long_decimal(text, value);
    *value = (double)(int64_t)number / powers[fraction] * (*text == '-' ? -1 : 1);
    return true;
}

void lode_buffer_visible(lode_buffer *buffer, const char *text)
{
    for (const unsigned char *at = (const unsigned char *)text; *at; at++) {
        if (*at == '\n' || *at == '\t')
            lode_buffer_puts(buffer, *at == '\n' ? "\\n" : "\\t");
        else if (*at < ' ' || *at == 0x7f)
            lode_buffer_printf(buffer, "\\x%02x", *at);
        else if (*at == 0xc2 && at[1] >= 0x80 && at[1] < 0xa0)
            lode_buffer_printf(buffer, "\\u%04x", *++at);
        else
            lode_buffer_add(buffer, at, 1);
    }
}
