#include "cell.h"

#include <lode/text.h>

bool cell_is_number(const char *text)
{
    double value = 0;
    return !text[strspn(text, "0123456789+-.eE")] && lode_parse_decimal(text, &value);
}

void cell_add_text(lode_buffer *out, const char *text)
{
    bool is_formula = *text && strchr("=+-@\t\r", *text) && !cell_is_number(text);
    /* Some spreadsheets split at other marks than the comma. */
    bool is_quoted = strpbrk(text, ",\"\n\r\t; |") != NULL;
    lode_buffer_puts(out, is_quoted ? "\"" : "");
    lode_buffer_puts(out, is_formula ? "'" : "");
    for (; *text; text++)
        lode_buffer_add(out, *text == '"' ? "\"\"" : text, *text == '"' ? 2 : 1);
    lode_buffer_puts(out, is_quoted ? "\"" : "");
}
