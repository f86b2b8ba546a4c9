#include "source.h"

#include <locale.h>
#include <math.h>
#include <stdlib.h>

static const char digits[] = "0123456789";

/* Up to 15 digits and their power of ten are exact in a double, so one division rounds rightly. */
static double short_decimal(const char *text, size_t whole, size_t fraction)
{
    double value = 0;
    double scale = 1;
    for (size_t i = 0; i < whole; i++)
        value = value * 10 + (text[i] - '0');
    for (size_t i = 1; i <= fraction; i++) {
        value = value * 10 + (text[whole + i] - '0');
        scale *= 10;
    }
    return value / scale;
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
    const char *start = text + (*text == '-' || *text == '+');
    size_t whole = strspn(start, digits);
    bool point = start[whole] == '.' || start[whole] == ',';
    size_t fraction = point ? strspn(start + whole + 1, digits) : 0;
    char after = start[whole + point + fraction];
    if (whole + fraction == 0 || (after && after != 'e' && after != 'E'))
        return false;
    if (after || whole + fraction > 15)
        return long_decimal(text, value);
    *value = short_decimal(start, whole, fraction) * (*text == '-' ? -1 : 1);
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
