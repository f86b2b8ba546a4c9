/* The figures of a result by name, as text formats carry them. */
#ifndef FORMATS_FIGURES_H
#define FORMATS_FIGURES_H

#include "formats.h"

typedef enum figure_kind {
    FIGURE_MEASURE,
    FIGURE_SUPPORT,
    FIGURE_SUPPORT_IS,
    FIGURE_LOW,
    FIGURE_HIGH,
    FIGURE_SCORE,
    FIGURE_DRAWS,
    FIGURE_COUNT
} figure_kind;

extern const char *const figure_names[FIGURE_COUNT];

static inline bool figure_is_word(figure_kind kind)
{
    return kind == FIGURE_MEASURE || kind == FIGURE_SUPPORT_IS;
}

typedef struct number_text {
    char digits[32];
} number_text;

/* Short, and read back as the same number. */
const char *format_number(double value, number_text *room);

/* The figure as text, or NULL if there is none. */
const char *figure_text(const lode_figures *figures, figure_kind kind, number_text *room);

/* Sets the figure with this name, if there is one. Gives false if the text does not suit it. */
bool figure_parse(lode_figures *figures, const char *name, const char *text);

#endif
