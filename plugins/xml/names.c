/* Turns the names of elements and attributes into labels, once for each name. */
#include "xml.h"

typedef struct span {
    const char *at;
    int size;
} span;

typedef struct name_parts {
    span uri, local, prefix;
} name_parts;

static span next_part(const char **rest)
{
    span part = {*rest, (int)(strchrnul(*rest, NAME_SEPARATOR) - *rest)};
    *rest += part.size + (part.at[part.size] != '\0');
    return part;
}

static name_parts split_name(const char *raw)
{
    name_parts parts = {.uri = {"", 0}};
    if (strchr(raw, NAME_SEPARATOR))
        parts.uri = next_part(&raw);
    parts.local = next_part(&raw);
    parts.prefix = next_part(&raw);
    return parts;
}

static lode_status spell(lode_buffer *text, const char *mark, name_parts name, naming how)
{
    text->count = 0;
    lode_buffer_puts(text, mark);
    if (how == BY_URI)
        lode_buffer_printf(text, "{%.*s}", name.uri.size, name.uri.at);
    if (how == BY_PREFIX && name.prefix.size)
        lode_buffer_printf(text, "%.*s:", name.prefix.size, name.prefix.at);
    lode_buffer_printf(text, "%.*s", name.local.size, name.local.at);
    return lode_buffer_status(text);
}

/* A name keeps the prefix that it first came with, unless another namespace has taken that. */
static lode_status spell_by_prefix(lode_buffer *text, name_set *names, const char *mark,
                                   name_parts name)
{
    uint32_t id = 0;
    LODE_TRY(spell(text, mark, name, BY_URI));
    LODE_TRY(lode_table_add(&names->expanded, text->at, text->count, &id));
    if (id < names->shown.count) {
        text->count = 0;
        lode_buffer_puts(text, lode_table_key(&names->shown, id));
        return lode_buffer_status(text);
    }
    LODE_TRY(spell(text, mark, name, BY_PREFIX));
    if (lode_table_find(&names->shown, text->at, text->count) != LODE_NONE)
        LODE_TRY(spell(text, mark, name, BY_URI));
    return lode_table_add(&names->shown, text->at, text->count, &id);
}

static bool is_listed(const char *list, const lode_buffer *name)
{
    while (list && *(list += strspn(list, ", \t"))) {
        size_t size = strcspn(list, ", \t");
        if (size == name->count && memcmp(list, name->at, size) == 0)
            return true;
        list += size;
    }
    return false;
}

static role role_by_name(xml_reader *self, const lode_buffer *written)
{
    role named = is_listed(self->id_names, written)      ? IDENTIFIES
                 : is_listed(self->idref_names, written) ? REFERS
                                                         : PLAIN;
    self->met[named] = true;
    return is_listed("xml:id", written) ? IDENTIFIES : named;
}

static lode_status learn_name(xml_reader *self, name_set *names, const char *raw)
{
    name_parts name = split_name(raw);
    name_use use = {0};
    lode_buffer *text = &self->scratch;
    const char *mark = names == &self->attributes ? "@" : "";
    LODE_TRY(spell(text, "", name, BY_PREFIX));
    LODE_TRY(lode_table_add(&self->written, text->at, text->count, &use.written));
    if (*mark)
        use.role = role_by_name(self, text);
    if (self->naming == BY_PREFIX)
        LODE_TRY(spell_by_prefix(text, names, mark, name));
    else
        LODE_TRY(spell(text, mark, name, name.uri.size ? self->naming : BY_LOCAL_NAME));
    LODE_TRY(lode_builder_vertex_label(self->reading->builder, text->at, text->count, &use.label));
    return LODE_PUSH(names->uses, use);
}

lode_status use_name(xml_reader *self, name_set *names, const char *raw, name_use *use)
{
    uint32_t id = 0;
    LODE_TRY(lode_table_add(&names->raw, raw, strlen(raw), &id));
    if (id == names->uses.count)
        LODE_TRY(learn_name(self, names, raw));
    *use = names->uses.at[id];
    return LODE_OK;
}

void name_set_free(name_set *names)
{
    lode_table_free(&names->raw);
    free(names->uses.at);
    lode_table_free(&names->expanded);
    lode_table_free(&names->shown);
}
