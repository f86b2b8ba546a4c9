#include "settings.h"

enum { LONGEST = 100 };

static size_t least(size_t a, size_t b)
{
    return a < b ? a : b;
}

/* Edits between two names, a swap of neighbours being one. */
static size_t edit_distance(const char *a, size_t a_length, const char *b, size_t b_length)
{
    size_t rows[3][LONGEST + 1];
    for (size_t i = 0; i <= a_length; i++) {
        size_t *row = rows[i % 3];
        const size_t *above = rows[(i + 2) % 3];
        row[0] = i;
        for (size_t j = 1; j <= b_length; j++) {
            row[j] = row[j - 1] + 1;
            if (i)
                row[j] = least(row[j], least(above[j] + 1, above[j - 1] + (a[i - 1] != b[j - 1])));
            if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1])
                row[j] = least(row[j], rows[(i + 1) % 3][j - 2] + 1);
        }
    }
    return rows[a_length % 3][b_length];
}

void suggestion_offer(suggestion *hint, const char *name, size_t length)
{
    size_t typed_length = strlen(hint->typed);
    if (length > LONGEST || typed_length > LONGEST)
        return;
    size_t distance = edit_distance(hint->typed, typed_length, name, length);
    /* The right key in the wrong section, or in none, is nearer than any slip of the finger. */
    const char *typed_dot = strchr(hint->typed, '.');
    const char *dot = memchr(name, '.', length);
    if (dot && strcmp(typed_dot ? typed_dot + 1 : hint->typed, dot + 1) == 0)
        distance = least(distance, 1);
    if (distance <= 1 + typed_length * 2 / 5 && (!hint->best || distance < hint->distance))
        *hint = (suggestion){hint->typed, name, length, distance};
}
