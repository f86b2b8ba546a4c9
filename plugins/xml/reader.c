/* The `xml` reader: its settings, one document after another, and what it tells the user. */
#include "xml.h"

static const lode_param params[] = {
    {"xml.id", LODE_TEXT, .help = "attributes that are IDs, besides xml:id and those in the DTD"},
    {"xml.idref", LODE_TEXT, .help = "attributes that refer to IDs, besides those in the DTD"},
    {"xml.attributes", LODE_BOOL, "off", .help = "add a vertex for each other attribute"},
    {"xml.text", LODE_BOOL, "off", .help = "add a vertex for each text and attribute value"},
    {"xml.namespaces", LODE_CHOICE, "prefix", .choices = "prefix local uri off",
     .help = "label names with their first prefix, without one, as {uri}name, or as written"},
    {"xml.max_depth", LODE_INT, "10000", .min = 1, .help = "the deepest nesting that is accepted"},
    {0}};

static lode_status open_reader(void *memory, lode_run *run)
{
    xml_reader *self = memory;
    const char *how = lode_text(run, "xml.namespaces");
    self->run = run;
    self->naming = strcmp(how, "prefix") == 0  ? BY_PREFIX
                   : strcmp(how, "local") == 0 ? BY_LOCAL_NAME
                   : strcmp(how, "uri") == 0   ? BY_URI
                                               : NO_NAMESPACES;
    self->with_attributes = lode_bool(run, "xml.attributes");
    self->with_text = lode_bool(run, "xml.text");
    self->max_depth = lode_int(run, "xml.max_depth");
    self->id_names = lode_text(run, "xml.id");
    self->idref_names = lode_text(run, "xml.idref");
    return LODE_OK;
}

static void close_reader(void *memory)
{
    xml_reader *self = memory;
    name_set_free(&self->elements);
    name_set_free(&self->attributes);
    lode_table_free(&self->written);
    free(self->dangling.first.at);
    free(self->repeated_ids.first.at);
    free(self->unknown_entities.first.at);
    free(self->unread_dtds.first.at);
    free(self->scratch.at);
    free(self->open.at);
    free(self->text.at);
    lode_table_free(&self->ids);
    free(self->id_vertex.at);
    free(self->references.at);
    lode_table_free(&self->declared);
    free(self->declared_role.at);
}

static lode_guess guess(const char *sample)
{
    sample += strspn(sample, " \t\n");
    if (*sample != '<' || strstr(sample, "<graphml") || strstr(sample, ":graphml"))
        return LODE_NOT_MINE;
    return strncmp(sample, "<?xml", 5) == 0 ? LODE_SURELY : LODE_PERHAPS;
}

static lode_status read_document(void *memory, lode_reading *reading)
{
    static const char *const arc_text[ARC_KINDS] = {"child", "idref", "attribute", "text"};
    xml_reader *self = memory;
    if (reading->edge_value == LODE_VALUE_PROBABILITY)
        return lode_refuse(self->run, "input.edge_value",
                           "XML has no probabilities; set input.edge_value=label");
    self->reading = reading;
    self->vertices = self->nested_entities = 0;
    self->default_bytes = 0;
    self->id_vertex.count = self->references.count = self->declared_role.count = 0;
    lode_table_clear(&self->ids);
    lode_table_clear(&self->declared);
    reading->directed = true;
    LODE_TRY(lode_builder_graph(reading->builder, reading->graph_id, NULL));
    for (int kind = 0; kind < ARC_KINDS; kind++)
        LODE_TRY(lode_builder_edge_label(reading->builder, arc_text[kind], strlen(arc_text[kind]),
                                         &self->arc_label[kind]));
    LODE_TRY(parse_source(self, reading->source, NULL));
    return link_references(self);
}

static void mention(xml_reader *self, oddity *kind, const char *thing, const char *outcome)
{
    if (kind->count)
        lode_note(self->run, "%llu %s%s, %s%s: %s", (unsigned long long)kind->count, thing,
                  kind->count == 1 ? "" : "s", kind->count == 1 ? "" : "the first being ",
                  lode_buffer_text(&kind->first), outcome);
}

static lode_status finish(void *memory, lode_reading *reading)
{
    (void)reading;
    xml_reader *self = memory;
    mention(self, &self->unread_dtds, "unread DTD",
            "only a .dtd file in the document's own folder is read, so put a copy there, or name "
            "the links with xml.id and xml.idref");
    mention(self, &self->unknown_entities, "undeclared entity reference", "left out");
    mention(self, &self->repeated_ids, "repeated ID", "references go to the first element with it");
    mention(self, &self->dangling, "dangling IDREF", "no element has that ID, so there is no arc");
    if (self->id_names && !self->met[IDENTIFIES])
        lode_note(self->run, "no element has an attribute that xml.id names");
    if (self->idref_names && !self->met[REFERS])
        lode_note(self->run, "no element has an attribute that xml.idref names");
    return LODE_OK;
}

static const lode_reader xml = {
    .base = {LODE_IS(lode_reader, LODE_READER), .name = "xml",
             .help = "XML: elements, with arcs to their children and along IDREFs",
             .params = params, .self_size = sizeof(xml_reader), .open = open_reader,
             .close = close_reader},
    .extensions = "xml",
    .guess = guess,
    .read = read_document,
    .finish = finish,
};

LODE_PLUGIN("xml", PACKAGE_VERSION, &xml.base);
