/* What the generators of synthetic data share. */
#ifndef TOOLS_GENERATE_H
#define TOOLS_GENERATE_H

#include <lode/lode.h>
#include <lode/sink.h>

/* Text on its way to a file. */
typedef struct printer {
    lode_run *run;
    lode_sink *sink;
    lode_buffer text;
} printer;

/* Writes the text once there is a block of it. Call it between records. */
lode_status printer_drain(printer *out);

/* Appends `before` and then the number. */
void print_number(lode_buffer *text, const char *before, uint64_t number);

/* Draws ranks from 0 to count - 1 with probabilities that fall about as (rank + 1)^-skew. */
uint32_t draw_rank(lode_rng *rng, uint32_t count, double skew);

/* Rounds up or down at random, so that the mean is kept. */
static inline uint32_t draw_rounded(lode_rng *rng, double mean)
{
    return (uint32_t)(mean + lode_rng_unit(rng));
}

/* `truth` takes the planted patterns, and is NULL unless generate.truth is set. */
lode_status generate_graphs(printer *out, lode_buffer *truth);
lode_status generate_transactions(printer *out, lode_buffer *truth);
lode_status generate_citations(printer *out, lode_buffer *truth);

#endif
