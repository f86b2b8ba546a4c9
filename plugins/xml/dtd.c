/* The DTD: which attributes are IDs and references, and which other files may be read. */
#include "xml.h"

#include <strings.h>
#include <sys/stat.h>

/* Expat follows both kinds of nesting by recursion. */
enum { MOST_NESTED_DTDS = 16, MOST_NESTED_ENTITIES = 5000 };

static lode_status declare(xml_reader *self, const char *element, const char *attribute, role as)
{
    uint32_t pair[2] = {0}, id = 0;
    LODE_TRY(lode_table_add(&self->written, element, strlen(element), &pair[0]));
    LODE_TRY(lode_table_add(&self->written, attribute, strlen(attribute), &pair[1]));
    LODE_TRY(lode_table_add(&self->declared, pair, sizeof pair, &id));
    /* The first declaration holds. */
    return id == self->declared_role.count ? LODE_PUSH(self->declared_role, as) : LODE_OK;
}

static void on_attribute_list(void *self, const char *element, const char *attribute,
                              const char *type, const char *initial, int required)
{
    (void)initial;
    (void)required;
    role as = strcmp(type, "ID") == 0          ? IDENTIFIES
              : strncmp(type, "IDREF", 5) == 0 ? REFERS
                                               : PLAIN;
    stop_unless_ok(self, declare(self, element, attribute, as));
}

role role_of(const xml_reader *self, name_use element, name_use attribute)
{
    if (attribute.role != PLAIN || !self->declared.count)
        return attribute.role;
    uint32_t pair[2] = {element.written, attribute.written};
    uint32_t id = lode_table_find(&self->declared, pair, sizeof pair);
    return id == LODE_NONE ? PLAIN : (role)self->declared_role.at[id];
}

static void on_entity(void *context, const char *name, int is_parameter, const char *value,
                      int size, const char *base, const char *system_id, const char *public_id,
                      const char *notation)
{
    (void)name, (void)base, (void)system_id, (void)public_id, (void)notation;
    xml_reader *self = context;
    if (value && memchr(value, is_parameter ? '%' : '&', (size_t)size) &&
        ++self->nested_entities > MOST_NESTED_ENTITIES)
        stop_unless_ok(self, refuse_here(self,
                                         "more than %d entities use other entities, which is "
                                         "the limit",
                                         MOST_NESTED_ENTITIES));
}

static void on_skipped_entity(void *context, const char *name, int is_parameter)
{
    xml_reader *self = context;
    if (!is_parameter)
        count_oddity(self, &self->unknown_entities, XML_GetCurrentLineNumber(self->parser), name);
}

static bool has_dtd_extension(const char *name)
{
    const char *dot = strrchr(name, '.');
    return dot &&
           (!strcasecmp(dot, ".dtd") || !strcasecmp(dot, ".ent") || !strcasecmp(dot, ".mod"));
}

/* Whatever the address, only its last part counts, and only as a plain file beside the document:
 * not a link, which could lead anywhere. */
static bool find_dtd(const char *document, const char *address, lode_buffer *path)
{
    const char *name = address, *slash = strrchr(document, '/');
    for (const char *at = address; *at; at++)
        if (*at == '/' || *at == '\\')
            name = at + 1;
    lode_buffer_add(path, document, slash ? (size_t)(slash + 1 - document) : 0);
    for (; *name; name++) {
        bool space = strncmp(name, "%20", 3) == 0;
        lode_buffer_add(path, space ? " " : name, 1);
        name += space ? 2 : 0;
    }
    struct stat status;
    return strcmp(document, "-") != 0 && has_dtd_extension(address) &&
           lstat(lode_buffer_text(path), &status) == 0 && S_ISREG(status.st_mode);
}

static lode_status read_dtd(xml_reader *self, const char *address, lode_buffer *path)
{
    if (!find_dtd(self->reading->path, address, path)) {
        count_oddity(self, &self->unread_dtds, XML_GetCurrentLineNumber(self->parser), address);
        return lode_buffer_status(path);
    }
    if (self->nested_dtds == MOST_NESTED_DTDS)
        return refuse_here(self, "DTDs include one another more than %d deep, which is the limit",
                           MOST_NESTED_DTDS);
    lode_source *source = NULL;
    LODE_TRY(lode_reading_open(self->reading, lode_buffer_text(path), &source));
    self->nested_dtds++;
    lode_status status = parse_source(self, source, self->parser);
    self->nested_dtds--;
    lode_source_close(source);
    return status;
}

static int on_external_entity(XML_Parser parser, const char *context, const char *base,
                              const char *system_id, const char *public_id)
{
    (void)base, (void)public_id;
    xml_reader *self = XML_GetUserData(parser);
    lode_buffer path = {0};
    /* Expat gives a context only to entities in the document's body. */
    self->status = !context ? read_dtd(self, system_id, &path)
                            : refuse_here(self,
                                          "the external entity '%.200s' is not read; put its text "
                                          "in the document, as `xmllint --noent` does",
                                          system_id);
    free(path.at);
    return self->status == LODE_OK ? XML_STATUS_OK : XML_STATUS_ERROR;
}

void handle_dtd(XML_Parser parser)
{
    XML_SetParamEntityParsing(parser, XML_PARAM_ENTITY_PARSING_ALWAYS);
    XML_SetAttlistDeclHandler(parser, on_attribute_list);
    XML_SetEntityDeclHandler(parser, on_entity);
    XML_SetSkippedEntityHandler(parser, on_skipped_entity);
    XML_SetExternalEntityRefHandler(parser, on_external_entity);
}
