#include "scan.h"

#include <stdio.h>
#include <strings.h>

char *trim(char *text)
{
    text += strspn(text, " \t");
    char *end = text + strlen(text);
    while (end > text && is_blank(end[-1]))
        end--;
    *end = '\0';
    return text;
}

char *take_word(char **at)
{
    char *word = *at;
    while (is_blank(*word))
        word++;
    char *end = word;
    while (*end && !is_blank(*end))
        end++;
    *at = end + (*end != '\0');
    *end = '\0';
    return *word ? word : NULL;
}

bool is_one_of(const char *word, size_t size, const char *words)
{
    while (*words) {
        size_t known = strcspn(words, " ");
        if (known == size && strncasecmp(word, words, size) == 0)
            return true;
        words += known + (words[known] == ' ');
    }
    return false;
}

bool next_sample_line(const char **sample, sample_line *line)
{
    while ((line->end = strchr(*sample, '\n'))) {
        line->at = *sample + strspn(*sample, " \t");
        *sample = line->end + 1;
        if (!strchr("#%\n", *line->at))
            return true;
    }
    return false;
}

bool is_foreign(const char *sample)
{
    if (strncmp(sample, "%%MatrixMarket", 14) == 0 || strpbrk(sample, "\1\2\3\4\5\6") ||
        has_tve_lines(sample))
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

lode_status each_line(lode_source *source, lode_status (*take)(void *self, char *line), void *self)
{
    for (;;) {
        char *line = NULL;
        size_t length = 0;
        lode_status status = lode_source_line(source, &line, &length);
        if (status != LODE_OK)
            return status == LODE_DONE ? LODE_OK : status;
        LODE_TRY(take(self, line));
    }
}

lode_status add_vertex(lode_builder *builder, const char *label, const char *id)
{
    uint32_t number = 0;
    LODE_TRY(lode_builder_vertex_label(builder, label, strlen(label), &number));
    return lode_builder_add_vertex(builder, number, id);
}

lode_status id_map_add(id_map *map, const char *id, uint32_t *number)
{
    if (!map->table.count) {
        uint32_t value = plain_number(id);
        if (!map->count)
            map->base = value;
        *number = value - map->base;
        if (value != LODE_NONE && *number <= map->count) {
            map->count += *number == map->count;
            return LODE_OK;
        }
        for (uint32_t i = 0; i < map->count; i++) {
            char digits[16];
            int size = snprintf(digits, sizeof digits, "%u", map->base + i);
            LODE_TRY(lode_table_add(&map->table, digits, (size_t)size, number));
        }
    }
    LODE_TRY(lode_table_add(&map->table, id, strlen(id), number));
    map->count = map->table.count;
    return LODE_OK;
}

void id_map_clear(id_map *map)
{
    map->count = 0;
    if (map->table.count)
        lode_table_clear(&map->table);
}
