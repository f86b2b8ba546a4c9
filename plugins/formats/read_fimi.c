/* Transactions as the FIMI repository has them: one a line, with blanks between its items. */
#include "guess.h"

static lode_status read_transaction(void *self, char *at)
{
    lode_reading *reading = self;
    char *item = take_word(&at);
    if (!item || *item == '#' || *item == '%')
        return LODE_OK;
    LODE_TRY(lode_reading_graph(reading, NULL, NULL));
    for (; item; item = take_word(&at))
        LODE_TRY(lode_builder_vertex(reading->builder, item));
    return LODE_OK;
}

static lode_status read_rows(lode_reading *reading, lode_row *row)
{
    lode_status status = LODE_OK;
    while ((status = lode_source_row(reading->source, row)) == LODE_OK) {
        if (row->comment)
            continue;
        LODE_TRY(lode_reading_graph(reading, NULL, NULL));
        for (size_t i = 0; i < row->field.count; i++)
            if (*row->field.at[i])
                LODE_TRY(lode_builder_vertex(reading->builder, row->field.at[i]));
    }
    return status;
}

static lode_status read_fimi(void *self, lode_reading *reading)
{
    (void)self;
    const char *sample = lode_source_sample(reading->source);
    lode_builder_set_itemsets(reading->builder);
    if (has_signs_of_edges(sample) && !lode_has(reading->run, "input.format"))
        return lode_source_fail(reading->source,
                                "the name suggests transactions, but the lines look like edges; "
                                "set input.format to fimi or edges");
    lode_row row = {.separator = lode_guess_separator(sample)};
    if (row.separator == '\t')
        row.separator = ' ';
    if (row.separator == ' ' && !strchr(sample, '"'))
        return each_line(reading->source, read_transaction, reading);
    lode_status status = read_rows(reading, &row);
    lode_row_free(&row);
    return status;
}

static lode_guess guess_fimi(const char *sample)
{
    if (is_foreign(sample) || has_signs_of_edges(sample) ||
        !strchr(" \t", lode_guess_separator(sample)))
        return LODE_NOT_MINE;
    return LODE_PERHAPS;
}

const lode_reader fimi_reader = {
    .base = {LODE_IS(lode_reader, LODE_READER), .name = "fimi",
             .help = "transactions, one a line, whose items are any words"},
    .extensions = "dat fimi basket",
    .guess = guess_fimi,
    .read = read_fimi,
};
