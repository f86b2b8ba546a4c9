/* Cuts lines into fields, as spreadsheets and scripts write them. */
#include "source.h"

#include <ctype.h>
#include <stdlib.h>

static const char separators[] = "\t;,|";
enum { SEPARATORS = 4, TAB = 0, COMMA = 2 };

/* Adds one to the count of each separator that the line uses outside quotes. */
static void count_separators(const char *line, const char *end, size_t *counts)
{
    bool seen[SEPARATORS] = {0};
    bool quoted = false;
    bool spaced = false;
    bool only_decimal = true;
    while (end > line && isblank((unsigned char)end[-1]))
        end--;
    for (const char *at = line; at < end; at++) {
        quoted ^= *at == '"';
        const char *found = quoted ? NULL : strchr(separators, *at);
        if (found)
            seen[found - separators] = true;
        spaced |= !quoted && *at == ' ';
        if (found && *at == ',')
            only_decimal &=
                spaced && isdigit((unsigned char)at[-1]) && isdigit((unsigned char)at[1]);
    }
    seen[COMMA] &= !only_decimal; /* as in "a b 0,5" */
    for (size_t i = 0; i < SEPARATORS; i++)
        counts[i] += seen[i];
}

static size_t count_words(const char *at, const char *end)
{
    size_t count = 0;
    for (; at < end; at += strspn(at, " \t"), count++)
        at += strcspn(at, " \t\n");
    return count;
}

/* Hands mix tabs and spaces; then lines agree in their words, but not in their tabs. */
typedef struct line_shapes {
    size_t words, tabs; /* of the last line */
    bool words_vary, tabs_vary;
} line_shapes;

static void compare_shape(const char *line, const char *end, line_shapes *seen)
{
    size_t words = count_words(line, end);
    size_t tabs = 0;
    for (; line < end; line++)
        tabs += *line == '\t';
    seen->words_vary |= seen->words && words != seen->words;
    seen->tabs_vary |= seen->words && tabs != seen->tabs;
    seen->words = words;
    seen->tabs = tabs;
}

char lode_guess_separator(const char *sample)
{
    size_t counts[SEPARATORS] = {0};
    size_t lines = 0;
    line_shapes shapes = {0};
    for (const char *end; (end = strchr(sample, '\n')); sample = end + 1) {
        sample += strspn(sample, " \t");
        if (!strchr("#%\n", *sample)) {
            count_separators(sample, end, counts);
            compare_shape(sample, end, &shapes);
            lines++;
        }
    }
    if (shapes.tabs_vary && !shapes.words_vary)
        counts[TAB] = 0;
    size_t best = 0;
    for (size_t i = 1; i < SEPARATORS; i++)
        if (counts[i] > counts[best])
            best = i;
    return (char)(counts[best] && 3 * counts[best] > lines ? separators[best] : ' ');
}

static bool is_padding(const lode_row *row, char c)
{
    return c == ' ' || (c == '\t' && row->separator != '\t');
}

static char *skip_padding(const lode_row *row, char *at)
{
    while (is_padding(row, *at))
        at++;
    return at;
}

static bool ends_field(const lode_row *row, char c)
{
    return !c || c == row->separator || (c == '\t' && row->separator == ' ');
}

static void add_plain(lode_row *row, char **at)
{
    char *start = *at;
    while (!ends_field(row, **at))
        ++*at;
    char *end = *at;
    while (end > start && is_padding(row, end[-1]))
        end--;
    lode_buffer_add(&row->text, start, (size_t)(end - start));
}

static lode_status add_quoted(lode_source *source, lode_row *row, char **at)
{
    uint64_t opened = source->line_number;
    for (++*at;;) {
        char *quote = strchrnul(*at, '"');
        bool doubled = *quote && quote[1] == '"';
        lode_buffer_add(&row->text, *at, (size_t)(quote - *at) + doubled);
        if (*quote) {
            *at = quote + 1 + doubled;
            if (!doubled)
                break;
            continue;
        }
        size_t length = 0;
        lode_status status = lode_source_line(source, at, &length);
        if (status == LODE_DONE || row->text.count > LODE_MAX_LINE)
            return lode_source_fail_at(source, opened, "a quote opens here and never closes");
        LODE_TRY(status);
        lode_buffer_puts(&row->text, "\n");
    }
    if (row->separator != ' ')
        *at = skip_padding(row, *at);
    if (ends_field(row, **at))
        return LODE_OK;
    return lode_source_fail_at(source, opened,
                               "text follows a closing quote; write a quote in a field as \"\"");
}

/* Leaves the fields in `row->text`, each with its NUL. */
static lode_status split(lode_source *source, lode_row *row, char *at, size_t *count)
{
    row->text.count = 0;
    at = skip_padding(row, at);
    row->comment = *at == '#' || *at == '%';
    at += row->comment;
    for (*count = 0;; at++) {
        at = skip_padding(row, at);
        if (!*at && row->separator == ' ')
            break;
        if (*at == '"' && !row->comment)
            LODE_TRY(add_quoted(source, row, &at));
        else
            add_plain(row, &at);
        lode_buffer_add(&row->text, "", 1);
        ++*count;
        if (!*at)
            break;
    }
    return lode_buffer_status(&row->text);
}

lode_status lode_source_row(lode_source *source, lode_row *row)
{
    size_t count = 0;
    do {
        char *line = NULL;
        size_t length = 0;
        LODE_TRY(lode_source_line(source, &line, &length));
        LODE_TRY(split(source, row, line, &count));
    } while (row->text.count == count);
    LODE_TRY(LODE_RESERVE(row->field, count));
    char *field = row->text.at;
    for (row->field.count = 0; row->field.count < count; field += strlen(field) + 1)
        row->field.at[row->field.count++] = field;
    return LODE_OK;
}

void lode_row_free(lode_row *row)
{
    free(row->field.at);
    free(row->text.at);
    *row = (lode_row){0};
}
