/* Drives expat, converts the encodings that it lacks, and words its errors. */
#include "xml.h"

#include <errno.h>
#include <iconv.h>
#include <stdarg.h>
#include <stdio.h>
#include <strings.h>

/* Entities may make a document this many times longer, once it has passed expat's 8 MiB. */
#define MOST_EXPANSION 10

void stop_unless_ok(xml_reader *self, lode_status status)
{
    if (status == LODE_OK || self->status != LODE_OK)
        return;
    self->status = status;
    XML_StopParser(self->parser, XML_FALSE);
}

lode_status refuse_here(xml_reader *self, const char *format, ...)
{
    char cause[512];
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(cause, sizeof cause, format, arguments);
    va_end(arguments);
    self->scratch.count = 0;
    lode_buffer_visible(&self->scratch, cause);
    return lode_fail(self->run, LODE_BAD_INPUT, "%s:%lu:%lu: %s", lode_source_name(self->source),
                     XML_GetCurrentLineNumber(self->parser),
                     XML_GetCurrentColumnNumber(self->parser) + 1,
                     lode_buffer_text(&self->scratch));
}

void count_oddity(xml_reader *self, oddity *kind, uint64_t line, const char *name)
{
    if (kind->count++)
        return;
    lode_buffer_puts(&kind->first, "'");
    lode_buffer_visible(&kind->first, name);
    lode_buffer_printf(&kind->first, "' at %s:%llu", lode_source_name(self->source),
                       (unsigned long long)line);
}

static const char *advice_for(enum XML_Error error)
{
    switch (error) {
    case XML_ERROR_INVALID_TOKEN:
        return "; write & as &amp; and < as &lt;, or set input.encoding if the file is not in the "
               "encoding that it declares (UTF-8 if none)";
    case XML_ERROR_NO_ELEMENTS:
    case XML_ERROR_UNCLOSED_TOKEN:
        return "; the document ends too early";
    case XML_ERROR_JUNK_AFTER_DOC_ELEMENT:
        return "; a document has one root, so put several documents in a folder";
    case XML_ERROR_UNBOUND_PREFIX:
        return "; declare it with xmlns, or set xml.namespaces=off";
    case XML_ERROR_UNDEFINED_ENTITY:
        return "; declare it in a DTD";
    case XML_ERROR_MISPLACED_XML_PI:
        return "; remove what comes before <?xml";
    default:
        return "";
    }
}

static lode_status feed(xml_reader *self, const char *bytes, size_t size, bool last)
{
    if (XML_Parse(self->parser, bytes, (int)size, last) == XML_STATUS_OK)
        return self->status;
    LODE_TRY(self->status);
    enum XML_Error error = XML_GetErrorCode(self->parser);
    if (error == XML_ERROR_NO_MEMORY)
        return LODE_NO_MEMORY;
    if (error == XML_ERROR_AMPLIFICATION_LIMIT_BREACH)
        return refuse_here(self,
                           "entities make the document more than %d times longer, which is "
                           "the limit",
                           MOST_EXPANSION);
    return refuse_here(self, "malformed XML: %s%s", XML_ErrorString(error), advice_for(error));
}

/* ---- Encodings ---- */

enum { NAME_ROOM = 48 };

static bool starts_with(const char *bytes, size_t size, const char *mark, size_t mark_size)
{
    return size >= mark_size && memcmp(bytes, mark, mark_size) == 0;
}

/* The first bytes outrank the declaration, which editors leave as it was when they convert. */
static const char *marked_encoding(const char *bytes, size_t size)
{
    static const struct {
        const char *mark;
        size_t size;
        const char *encoding;
    } marks[] = {{"\xff\xfe\0\0", 4, "UTF-32LE"}, {"\0\0\xfe\xff", 4, "UTF-32BE"},
                 {"<\0\0\0", 4, "UTF-32LE"},      {"\0\0\0<", 4, "UTF-32BE"},
                 {"\xff\xfe", 2, "UTF-16LE"},     {"\xfe\xff", 2, "UTF-16BE"},
                 {"<\0", 2, "UTF-16LE"},          {"\0<", 2, "UTF-16BE"},
                 {"\xef\xbb\xbf", 3, "UTF-8"}};
    for (size_t i = 0; i < sizeof marks / sizeof *marks; i++)
        if (starts_with(bytes, size, marks[i].mark, marks[i].size))
            return marks[i].encoding;
    return NULL;
}

static const char *declared_encoding(const char *bytes, size_t size, char name[NAME_ROOM])
{
    char head[256] = {0};
    memcpy(head, bytes, size < sizeof head ? size : sizeof head - 1);
    head[strcspn(head, ">")] = '\0';
    const char *at = strncmp(head, "<?xml", 5) == 0 ? strstr(head, "encoding") : NULL;
    if (!at || sscanf(at, "encoding = %*1[\"']%47[-A-Za-z0-9._:]", name) != 1)
        return "UTF-8";
    /* It was read as single bytes, so it is not what it says. */
    bool wide = strncasecmp(name, "UTF-16", 6) == 0 || strncasecmp(name, "UTF-32", 6) == 0;
    return wide ? "UTF-8" : name;
}

typedef struct converter {
    iconv_t decoder;
    const char *encoding;
    lode_buffer pending; /* may end within a character */
} converter;

static lode_status feed_converted(xml_reader *self, converter *text, const char *bytes, size_t size)
{
    lode_buffer_add(&text->pending, bytes, size);
    LODE_TRY(lode_buffer_status(&text->pending));
    char *in = text->pending.at;
    for (int error = E2BIG; error == E2BIG;) {
        char block[1 << 14], *out = block;
        size_t room = sizeof block;
        error =
            iconv(text->decoder, &in, &text->pending.count, &out, &room) == (size_t)-1 ? errno : 0;
        LODE_TRY(feed(self, block, sizeof block - room, false));
        if (error == EILSEQ)
            return refuse_here(self, "the text after this is not %s; set input.encoding",
                               text->encoding);
    }
    memmove(text->pending.at, in, text->pending.count);
    return LODE_OK;
}

/* `text` is NULL for UTF-8. */
static lode_status feed_all(xml_reader *self, converter *text, const char *bytes, size_t size)
{
    lode_status status = LODE_OK;
    do
        LODE_TRY(text ? feed_converted(self, text, bytes, size) : feed(self, bytes, size, false));
    while ((status = lode_source_bytes(self->source, &bytes, &size)) == LODE_OK);
    if (status != LODE_DONE)
        return status;
    if (text && text->pending.count)
        return refuse_here(self, "the file ends within a character of %s", text->encoding);
    return feed(self, "", 0, true);
}

static lode_status decode(xml_reader *self, bool is_document)
{
    const char *bytes = "";
    size_t size = 0;
    lode_status status = lode_source_bytes(self->source, &bytes, &size);
    if (status != LODE_OK)
        return status == LODE_DONE ? feed(self, "", 0, true) : status;
    char name[NAME_ROOM];
    const char *encoding = marked_encoding(bytes, size);
    if (!encoding && is_document)
        encoding = lode_text(self->run, "input.encoding");
    if (!encoding)
        encoding = declared_encoding(bytes, size, name);
    if (strcasecmp(encoding, "UTF-8") == 0)
        return feed_all(self, NULL, bytes, size);
    converter text = {iconv_open("UTF-8", encoding), encoding, {0}};
    if ((intptr_t)text.decoder == -1)
        return refuse_here(self, "the encoding %s is unknown; name another with input.encoding",
                           encoding);
    status = feed_all(self, &text, bytes, size);
    iconv_close(text.decoder);
    free(text.pending.at);
    return status;
}

static XML_Parser new_document_parser(xml_reader *self)
{
    XML_Parser parser = self->naming == NO_NAMESPACES ? XML_ParserCreate("UTF-8")
                                                      : XML_ParserCreateNS("UTF-8", NAME_SEPARATOR);
    if (!parser)
        return NULL;
    XML_SetReturnNSTriplet(parser, XML_TRUE);
    XML_SetUserData(parser, self);
    XML_SetBillionLaughsAttackProtectionMaximumAmplification(parser, MOST_EXPANSION);
    handle_dtd(parser);
    handle_elements(self, parser);
    return parser;
}

lode_status parse_source(xml_reader *self, lode_source *source, XML_Parser parent)
{
    XML_Parser parser =
        parent ? XML_ExternalEntityParserCreate(parent, NULL, "UTF-8") : new_document_parser(self);
    if (!parser)
        return LODE_NO_MEMORY;
    lode_source *outer = self->source;
    self->parser = parser;
    self->source = source;
    lode_status status = decode(self, !parent);
    self->parser = parent;
    self->source = parent ? outer : source;
    XML_ParserFree(parser);
    return status;
}
