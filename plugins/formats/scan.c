#include "scan.h"

#include <stdlib.h>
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

size_t filled_width(const lode_row *row)
{
    size_t width = row->field.count;
    while (width && !*row->field.at[width - 1])
        width--;
    return width;
}

static bool has_name(const char *field, const char *name)
{
    for (; *field; field++)
        if (!strchr(" _-.:#", *field) && (*name == ' ' || strncasecmp(field, name++, 1) != 0))
            return false;
    return !*name || *name == ' ';
}

uint32_t column_among(const lode_row *header, const char *names)
{
    for (; *names; names += strspn(names, " ")) {
        for (uint32_t column = 0; column < header->field.count; column++)
            if (has_name(header->field.at[column], names))
                return column;
        names += strcspn(names, " ");
    }
    return LODE_NONE;
}

uint32_t column_chosen(const lode_row *header, const char *choice)
{
    for (uint32_t column = 0; column < header->field.count; column++)
        if (strcasecmp(header->field.at[column], choice) == 0)
            return column;
    uint32_t number = plain_number(choice);
    return number == LODE_NONE ? LODE_NONE : number - 1;
}

lode_status refuse_column(lode_source *source, const lode_row *header, const char *key,
                          const char *choice)
{
    lode_buffer names = {0};
    for (size_t column = 0; column < filled_width(header) && column < 40; column++)
        lode_buffer_printf(&names, "%s%.60s", column ? ", " : "", header->field.at[column]);
    lode_source_fail_at(source, 0, "there is no column '%s', which %s asks for; %s%s", choice, key,
                        names.count ? "the columns are " : "without a header, give a number from 1",
                        lode_buffer_text(&names));
    free(names.at);
    return LODE_BAD_INPUT;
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
            lode_id_text room;
            const char *digits = position_text(map->base + i, &room);
            LODE_TRY(lode_table_add(&map->table, digits, strlen(digits), number));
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
