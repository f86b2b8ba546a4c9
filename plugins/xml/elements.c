/* Elements, attributes and text become vertices and arcs as they stream by. */
#include "xml.h"

#define SPACE " \t\r\n"

static lode_status add_arc(xml_reader *self, uint32_t from, uint32_t to, int kind)
{
    return lode_builder_add_edge(self->reading->builder, from, to, self->arc_label[kind], 1);
}

/* The new vertex is number `vertices - 1`. */
static lode_status add_below(xml_reader *self, uint32_t parent, int kind, uint32_t label,
                             const char *id)
{
    LODE_TRY(lode_builder_add_vertex(self->reading->builder, label, id));
    self->vertices++;
    return parent == LODE_NONE ? LODE_OK : add_arc(self, parent, self->vertices - 1, kind);
}

static uint32_t innermost(const xml_reader *self)
{
    return self->open.count ? self->open.at[self->open.count - 1] : LODE_NONE;
}

/* Gives the size of the next word and moves `text` to it; 0 after the last. */
static size_t next_word(const char **text)
{
    *text += strspn(*text, SPACE);
    return strcspn(*text, SPACE);
}

/* Leaves the words in `scratch`, with one space between them. */
static lode_status collapse_spaces(xml_reader *self, const char *text)
{
    self->scratch.count = 0;
    for (size_t size = 0; (size = next_word(&text)); text += size) {
        lode_buffer_puts(&self->scratch, self->scratch.count ? " " : "");
        lode_buffer_add(&self->scratch, text, size);
    }
    return lode_buffer_status(&self->scratch);
}

static lode_status add_text(xml_reader *self, uint32_t parent, const char *text)
{
    uint32_t label = 0;
    LODE_TRY(collapse_spaces(self, text));
    if (!self->scratch.count)
        return LODE_OK;
    LODE_TRY(lode_builder_vertex_label(self->reading->builder, self->scratch.at,
                                       self->scratch.count, &label));
    return add_below(self, parent, TEXT_ARC, label, NULL);
}

static lode_status end_text(xml_reader *self)
{
    LODE_TRY(lode_buffer_status(&self->text));
    if (!self->text.count)
        return LODE_OK;
    lode_status status = add_text(self, innermost(self), lode_buffer_text(&self->text));
    self->text.count = 0;
    return status;
}

static lode_status number_id(xml_reader *self, const char *text, size_t size, uint32_t *id)
{
    LODE_TRY(lode_table_add(&self->ids, text, size, id));
    return *id == self->id_vertex.count ? LODE_PUSH(self->id_vertex, LODE_NONE) : LODE_OK;
}

/* For the element that is about to be added. Sets `own` to an ID that can name its vertex. */
static lode_status identify(xml_reader *self, const char *value, uint32_t *own)
{
    uint32_t id = 0;
    LODE_TRY(collapse_spaces(self, value));
    if (!self->scratch.count)
        return LODE_OK;
    LODE_TRY(number_id(self, self->scratch.at, self->scratch.count, &id));
    if (self->id_vertex.at[id] < self->vertices) {
        count_oddity(self, &self->repeated_ids, XML_GetCurrentLineNumber(self->parser), value);
        return LODE_OK;
    }
    self->id_vertex.at[id] = self->vertices;
    /* Vertices without an ID are known by number. */
    if (strspn(lode_table_key(&self->ids, id), "0123456789") < self->scratch.count)
        *own = id;
    return LODE_OK;
}

/* A token may be written as a link within the document, "#id". */
static lode_status refer(xml_reader *self, const char *value)
{
    for (size_t size = 0; (size = next_word(&value)); value += size) {
        reference link = {.from = self->vertices, .line = XML_GetCurrentLineNumber(self->parser)};
        size_t mark = *value == '#';
        LODE_TRY(number_id(self, value + mark, size - mark, &link.id));
        LODE_TRY(LODE_PUSH(self->references, link));
    }
    return LODE_OK;
}

static lode_status note_links(xml_reader *self, name_use element, const char **attributes,
                              uint32_t *own)
{
    for (; *attributes; attributes += 2) {
        name_use attribute = {0};
        LODE_TRY(use_name(self, &self->attributes, attributes[0], &attribute));
        role as = role_of(self, element, attribute);
        if (as != PLAIN)
            LODE_TRY(as == REFERS ? refer(self, attributes[1])
                                  : identify(self, attributes[1], own));
    }
    return LODE_OK;
}

static lode_status add_attributes(xml_reader *self, name_use element, const char **attributes)
{
    for (; *attributes; attributes += 2) {
        name_use attribute = {0};
        LODE_TRY(use_name(self, &self->attributes, attributes[0], &attribute));
        if (role_of(self, element, attribute) != PLAIN)
            continue;
        LODE_TRY(add_below(self, innermost(self), ATTRIBUTE_ARC, attribute.label, NULL));
        if (self->with_text)
            LODE_TRY(add_text(self, self->vertices - 1, attributes[1]));
    }
    return LODE_OK;
}

/* Defaults from a DTD can blow a document up as entities can, and expat does not count them. */
static lode_status limit_defaults(xml_reader *self, const char **attributes)
{
    enum { FREE_BYTES = 8 << 20, MOST_EXPANSION = 100 };
    for (attributes += XML_GetSpecifiedAttributeCount(self->parser); *attributes; attributes++)
        self->default_bytes += strlen(*attributes) + 1;
    if (self->default_bytes <= FREE_BYTES ||
        self->default_bytes <= MOST_EXPANSION * (uint64_t)XML_GetCurrentByteIndex(self->parser))
        return LODE_OK;
    return refuse_here(self,
                       "default attributes make the document more than %d times longer, which is "
                       "the limit",
                       MOST_EXPANSION);
}

static lode_status start_element(xml_reader *self, const char *name, const char **attributes)
{
    if (self->open.count == self->max_depth)
        return refuse_here(self,
                           "elements nest more than %zu deep; raise xml.max_depth if they "
                           "really do",
                           self->open.count);
    name_use element = {0};
    uint32_t own = LODE_NONE;
    LODE_TRY(end_text(self));
    LODE_TRY(use_name(self, &self->elements, name, &element));
    if (*attributes) {
        LODE_TRY(limit_defaults(self, attributes));
        LODE_TRY(note_links(self, element, attributes, &own));
    }
    LODE_TRY(add_below(self, innermost(self), CHILD_ARC, element.label,
                       own == LODE_NONE ? NULL : lode_table_key(&self->ids, own)));
    LODE_TRY(LODE_PUSH(self->open, self->vertices - 1));
    return self->with_attributes ? add_attributes(self, element, attributes) : LODE_OK;
}

static void on_start(void *self, const char *name, const char **attributes)
{
    stop_unless_ok(self, start_element(self, name, attributes));
}

static void on_end(void *context, const char *name)
{
    (void)name;
    xml_reader *self = context;
    /* Expat ends an empty element even if its start stopped the parser. */
    if (self->status != LODE_OK)
        return;
    if (self->with_text)
        stop_unless_ok(self, end_text(self));
    self->open.count--;
}

static void on_text(void *context, const char *text, int size)
{
    xml_reader *self = context;
    lode_buffer_add(&self->text, text, (size_t)size);
}

void handle_elements(xml_reader *self, XML_Parser parser)
{
    XML_SetElementHandler(parser, on_start, on_end);
    if (self->with_text)
        XML_SetCharacterDataHandler(parser, on_text);
}

lode_status link_references(xml_reader *self)
{
    for (size_t r = 0; r < self->references.count; r++) {
        const reference *link = &self->references.at[r];
        if (self->id_vertex.at[link->id] == LODE_NONE)
            count_oddity(self, &self->dangling, link->line, lode_table_key(&self->ids, link->id));
        else
            LODE_TRY(add_arc(self, link->from, self->id_vertex.at[link->id], IDREF_ARC));
    }
    return LODE_OK;
}
