/* Text in the CSV files that are made to be loaded by programs. */
#ifndef CORE_CELL_H
#define CORE_CELL_H

#include <lode/base.h>

/* Whether it is a number as C and Python read one, so without a decimal comma or a blank. */
bool cell_is_number(const char *text);

/* Only a formula gets an apostrophe: other text must stay as it is, to be joined on. */
void cell_add_text(lode_buffer *out, const char *text);

#endif
