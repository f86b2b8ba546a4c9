#include "guess.h"

#include <math.h>

/* Most lines decide, so that a damaged file still reaches the parser, which names the line. */
dialect guess_dialect(const char *sample)
{
    size_t lines = 0;
    size_t known = 0;
    size_t vertices = 0;
    dialect found = strncmp(sample, "# lode:", 7) == 0 ? GSPAN : EITHER;
    sample_line line;
    while (next_sample_line(&sample, &line)) {
        lines++;
        if (line.at[1] == ' ' && (*line.at == 'v' || *line.at == 'e')) {
            known++;
            vertices += *line.at == 'v';
            continue;
        }
        size_t size = strcspn(line.at, " \t\n");
        known += is_one_of(line.at, size, "t t# v e d u x x: xp xn parent support: where:");
        vertices += is_one_of(line.at, size, "v");
        if (found == EITHER && is_one_of(line.at, size, "t t#"))
            found = GSPAN;
        if (found == EITHER && is_one_of(line.at, size, vertices ? "xp xn d u" : "xp xn"))
            found = SUBDUE;
    }
    return 4 * known >= 3 * lines && (vertices || found != EITHER) ? found : NEITHER;
}

bool is_foreign(const char *sample)
{
    if (strncmp(sample, "%%MatrixMarket", 14) == 0 || strpbrk(sample, "\1\2\3\4\5\6") ||
        guess_dialect(sample) != NEITHER)
        return true;
    sample_line line;
    if (!next_sample_line(&sample, &line) || strchr("<{*@", *line.at))
        return true;
    do {
        size_t size = strcspn(line.at, " \t\n[{");
        const char *after = line.at + size + strspn(line.at + size, " \t\n");
        if (is_one_of(line.at, size, "graph digraph node") &&
            (*after == '[' || memchr(line.at, '{', (size_t)(line.end - line.at))))
            return true;
    } while (next_sample_line(&sample, &line));
    return false;
}

bool is_fraction(const char *text)
{
    double value = 0;
    return lode_parse_decimal(text, &value) && value != floor(value);
}

bool has_signs_of_edges(const char *sample)
{
    const char *first = sample + strspn(sample, "# \t\n");
    if (is_one_of(first, strcspn(first, " \t\n"), "source from node1 protein1"))
        return true;
    size_t lines = 0;
    size_t fractions = 0;
    for (sample_line line; lines < 100 && next_sample_line(&sample, &line); lines++) {
        char word[32] = "";
        while (is_blank(line.end[-1]))
            line.end--;
        const char *last = line.end;
        while (last > line.at && !is_blank(last[-1]))
            last--;
        if (line.end - last < (ptrdiff_t)sizeof word)
            memcpy(word, last, (size_t)(line.end - last));
        fractions += is_fraction(word);
    }
    return 2 * fractions > lines;
}

bool has_narrow_rows(const char *sample)
{
    enum { WIDEST = 4 };
    size_t lines = 0;
    size_t by_width[WIDEST + 2] = {0};
    for (sample_line line; next_sample_line(&sample, &line); lines++) {
        size_t width = 0;
        for (const char *at = line.at; at < line.end && width <= WIDEST; width++) {
            at += *at == '"' ? 1 + strcspn(at + 1, "\"\n") : 0;
            at += strcspn(at, " \t\n");
            at += strspn(at, " \t");
        }
        by_width[width]++;
    }
    for (size_t width = 2; width <= WIDEST; width++)
        if (3 * by_width[width] >= 2 * lines)
            return true;
    return false;
}
