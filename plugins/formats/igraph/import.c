#include "import.h"

#include "../figures.h"

#include <math.h>
#include <stdlib.h>
#include <strings.h>

/* igraph's handlers take no context. The first report is the one that names the cause. */
static _Thread_local char first_error[512], first_warning[512];

static void keep_error(const char *reason, const char *file, int line, igraph_error_t code)
{
    (void)file, (void)line, (void)code;
    if (!*first_error)
        (void)snprintf(first_error, sizeof first_error, "%s", reason);
    IGRAPH_FINALLY_FREE();
}

static void keep_warning(const char *reason, const char *file, int line)
{
    (void)file, (void)line;
    /* Nested lists in GML hold the drawing, which lode has no use for. */
    if (!*first_warning && !strstr(reason, "Composite"))
        (void)snprintf(first_warning, sizeof first_warning, "%s", reason);
}

typedef enum owner { OF_GRAPH, OF_VERTEX, OF_EDGE, OWNERS } owner;

typedef struct parsed {
    importer *self;
    const piece *piece;
    igraph_t graph;
    igraph_strvector_t names[OWNERS];
    igraph_vector_int_t types[OWNERS];
} parsed;

/* Without a name, there is no such attribute. */
typedef struct attribute {
    const char *name;
    owner of;
    igraph_integer_t type;
} attribute;

static attribute attribute_named(const parsed *it, owner of, const char *name, size_t size)
{
    attribute found = {.of = of};
    for (igraph_integer_t i = 0; i < igraph_strvector_size(&it->names[of]); i++) {
        const char *each = igraph_strvector_get(&it->names[of], i);
        if (strlen(each) == size && (found.name ? strncmp : strncasecmp)(each, name, size) == 0)
            found = (attribute){each, of, VECTOR(it->types[of])[i]};
    }
    return found;
}

static attribute attribute_among(const parsed *it, owner of, const char *names)
{
    attribute found = {.of = of};
    for (; *names && !found.name; names += strspn(names, " ")) {
        found = attribute_named(it, of, names, strcspn(names, " "));
        names += strcspn(names, " ");
    }
    return found;
}

/* NULL where the attribute has no value. */
static const char *value_of(const parsed *it, attribute what, igraph_integer_t index,
                            number_text *room)
{
    const igraph_t *graph = &it->graph;
    const char *name = what.name;
    if (!name)
        return NULL;
    if (what.type == IGRAPH_ATTRIBUTE_STRING) {
        const char *text = what.of == OF_GRAPH    ? GAS(graph, name)
                           : what.of == OF_VERTEX ? VAS(graph, name, index)
                                                  : EAS(graph, name, index);
        return *text ? text : NULL;
    }
    if (what.type == IGRAPH_ATTRIBUTE_BOOLEAN) {
        bool yes = what.of == OF_GRAPH    ? GAB(graph, name)
                   : what.of == OF_VERTEX ? VAB(graph, name, index)
                                          : EAB(graph, name, index);
        return yes ? "true" : "false";
    }
    double number = what.of == OF_GRAPH    ? GAN(graph, name)
                    : what.of == OF_VERTEX ? VAN(graph, name, index)
                                           : EAN(graph, name, index);
    return isnan(number) ? NULL : format_number(number, room);
}

static const char *list_attributes(const parsed *it, owner of, lode_buffer *list)
{
    for (igraph_integer_t i = 0; i < igraph_strvector_size(&it->names[of]) && i < 30; i++)
        lode_buffer_printf(list, "%s%.40s", i ? ", " : "", igraph_strvector_get(&it->names[of], i));
    return list->count ? lode_buffer_text(list) : "none";
}

/* The attribute that the user chose with `key`, or else the first of the usual names. */
static lode_status choose(const parsed *it, owner of, const char *key, const char *chosen,
                          const char *usual, attribute *found)
{
    static const char *const owners[] = {"graph", "vertex", "edge"};
    const lode_reading *reading = it->self->reading;
    *found =
        chosen ? attribute_named(it, of, chosen, strlen(chosen)) : attribute_among(it, of, usual);
    if (of != OF_GRAPH && !(of == OF_VERTEX ? igraph_vcount : igraph_ecount)(&it->graph))
        return LODE_OK;
    lode_buffer list = {0};
    lode_status status = LODE_OK;
    igraph_integer_t spare = igraph_strvector_size(&it->names[of]) - (found->name != NULL) -
                             (attribute_among(it, of, "id").name != NULL);
    if (chosen && !found->name)
        status =
            lode_source_fail_at(reading->source, it->piece->line,
                                "there is no %s attribute '%s', which %s asks for; the file has %s",
                                owners[of], chosen, key, list_attributes(it, of, &list));
    else if (!chosen && of != OF_GRAPH && spare > 0 && !it->self->explained)
        lode_note(reading->run, "%s: %s is not set, and %s%s%s; the %s attributes are %s",
                  lode_source_name(reading->source), key, found->name ? "'" : "no attribute",
                  found->name ? found->name : "", found->name ? "' is used" : " is used",
                  owners[of], list_attributes(it, of, &list));
    free(list.at);
    return status;
}

static lode_status add_graph(const parsed *it)
{
    lode_reading *reading = it->self->reading;
    attribute classes;
    number_text room;
    LODE_TRY(choose(it, OF_GRAPH, "input.classes", lode_text(reading->run, "input.classes"),
                    "class", &classes));
    LODE_TRY(lode_reading_graph(reading, it->piece->id, value_of(it, classes, 0, &room)));
    lode_figures figures = {0};
    for (figure_kind kind = 0; kind < FIGURE_COUNT; kind++) {
        const char *text =
            value_of(it, attribute_among(it, OF_GRAPH, figure_names[kind]), 0, &room);
        /* Other programs may mean something else by these names. */
        if (text && !figure_parse(&figures, figure_names[kind], text))
            return LODE_OK;
    }
    return figures.support_is ? lode_reading_figures(reading, &figures) : LODE_OK;
}

/* In an XML attribute, igraph leaves each & as "&#38;". */
static const char *mend_id(importer *self, const char *id)
{
    if (!strchr(id, '&'))
        return id;
    self->id.count = 0;
    for (; *id; id += strncmp(id, "&#38;", 5) == 0 ? 5 : 1)
        lode_buffer_add(&self->id, id, 1);
    return lode_buffer_text(&self->id);
}

static lode_status add_vertices(const parsed *it)
{
    lode_reading *reading = it->self->reading;
    attribute ids = attribute_among(it, OF_VERTEX, it->piece->numbered ? "" : "id");
    attribute labels = {0};
    if (!reading->labelled_elsewhere)
        LODE_TRY(choose(it, OF_VERTEX, "input.vertex_labels", reading->vertex_attribute,
                        it->piece->numbered ? "name id" : "label labelV", &labels));
    igraph_integer_t count = igraph_vcount(&it->graph);
    igraph_integer_t bare = 0;
    for (igraph_integer_t v = 0; v < count; v++) {
        number_text rooms[2];
        lode_id_text position;
        const char *label = value_of(it, labels, v, &rooms[0]);
        const char *id = value_of(it, ids, v, &rooms[1]);
        bare += !label;
        LODE_TRY(
            add_vertex(reading->builder, label ? label : "",
                       id ? mend_id(it->self, id) : position_text((uint64_t)v + 1, &position)));
    }
    LODE_TRY(lode_buffer_status(&it->self->id));
    if (bare && bare < count && !it->self->explained)
        lode_note(reading->run, "%s: %lld of %lld vertices have no '%s', and got the empty label",
                  lode_source_name(reading->source), (long long)bare, (long long)count,
                  labels.name);
    return LODE_OK;
}

static lode_status add_edges(const parsed *it)
{
    lode_reading *reading = it->self->reading;
    const char *chosen = lode_text(reading->run, "input.edge_labels");
    attribute labels = {0};
    attribute values = {0};
    if (reading->edge_value == LODE_VALUE_LABEL)
        LODE_TRY(
            choose(it, OF_EDGE, "input.edge_labels", chosen, "label labelE weight value", &values));
    if (reading->edge_value == LODE_VALUE_PROBABILITY) {
        labels = attribute_among(it, OF_EDGE, "label labelE");
        if (chosen)
            LODE_TRY(choose(it, OF_EDGE, "input.edge_labels", chosen, "", &labels));
        LODE_TRY(choose(it, OF_EDGE, "input.edge_probabilities",
                        lode_text(reading->run, "input.edge_probabilities"),
                        "probability p weight value", &values));
    }
    for (igraph_integer_t e = 0; e < igraph_ecount(&it->graph); e++) {
        number_text rooms[2];
        bool listed = (size_t)e < it->self->undirected.count;
        lode_edge_text edge = {(uint32_t)IGRAPH_FROM(&it->graph, e),
                               (uint32_t)IGRAPH_TO(&it->graph, e),
                               value_of(it, values, e, &rooms[0]),
                               value_of(it, labels, e, &rooms[1]),
                               listed ? it->self->undirected.at[e] : !it->piece->directed,
                               .line = it->piece->line};
        reading->directed |= !edge.undirected;
        LODE_TRY(lode_reading_edge(reading, &edge));
    }
    return LODE_OK;
}

static lode_status add_parsed(parsed *it)
{
    for (owner of = 0; of < OWNERS; of++)
        if (igraph_strvector_init(&it->names[of], 0) || igraph_vector_int_init(&it->types[of], 0))
            return LODE_NO_MEMORY;
    if (igraph_cattribute_list(&it->graph, &it->names[OF_GRAPH], &it->types[OF_GRAPH],
                               &it->names[OF_VERTEX], &it->types[OF_VERTEX], &it->names[OF_EDGE],
                               &it->types[OF_EDGE]))
        return LODE_NO_MEMORY;
    LODE_TRY(add_graph(it));
    LODE_TRY(add_vertices(it));
    LODE_TRY(add_edges(it));
    it->self->explained = true;
    return LODE_OK;
}

/* igraph counts the lines of the piece; the user needs those of the file. */
static lode_status refuse_piece(const importer *self, const piece *part)
{
    lode_source *source = self->reading->source;
    const char *place = strstr(first_error, ", line ");
    const char *rest = NULL;
    uint32_t offset = place ? leading_number(place + strlen(", line "), &rest) - 1 : LODE_NONE;
    if (offset >= LODE_NONE - 1)
        return lode_source_fail_at(source, part->line, "%s", first_error);
    uint64_t line = (part->line ? part->line : 1) + offset;
    if (offset < self->lines.count)
        line = self->lines.at[offset];
    return lode_source_fail_at(source, line, "%.*s%s", (int)(place - first_error), first_error,
                               rest);
}

static lode_status parse(importer *self, const piece *part, FILE *file)
{
    lode_source *source = self->reading->source;
    parsed it = {.self = self, .piece = part};
    *first_error = *first_warning = '\0';
    igraph_error_t error = part->parse(&it.graph, file);
    if (error == IGRAPH_ENOMEM)
        return LODE_NO_MEMORY;
    if (error)
        return refuse_piece(self, part);
    if (*first_warning && !self->warned)
        lode_note(self->reading->run, "%s: %s", lode_source_name(source), first_warning);
    self->warned |= *first_warning != '\0';
    lode_status status = add_parsed(&it);
    for (owner of = 0; of < OWNERS; of++) {
        if (it.names[of].stor_begin)
            igraph_strvector_destroy(&it.names[of]);
        igraph_vector_int_destroy(&it.types[of]);
    }
    igraph_destroy(&it.graph);
    return status;
}

lode_status import_piece(importer *self, const piece *it)
{
    FILE *file = fmemopen(it->text, it->size, "r");
    if (!file)
        return LODE_NO_MEMORY;
    igraph_error_handler_t *on_error = igraph_set_error_handler(keep_error);
    igraph_warning_handler_t *on_warning = igraph_set_warning_handler(keep_warning);
    igraph_attribute_table_t *table = igraph_set_attribute_table(&igraph_cattribute_table);
    lode_status status = parse(self, it, file);
    igraph_set_attribute_table(table);
    igraph_set_warning_handler(on_warning);
    igraph_set_error_handler(on_error);
    (void)fclose(file);
    self->undirected.count = self->lines.count = 0;
    return status;
}

static lode_status keep_line(void *self, char *line)
{
    lode_buffer_puts(self, line);
    lode_buffer_puts(self, "\n");
    return lode_buffer_status(self);
}

lode_status import_text(importer *self, lode_reading *reading)
{
    self->reading = reading;
    self->text.count = 0;
    LODE_TRY(each_line(reading->source, keep_line, &self->text));
    (void)lode_buffer_text(&self->text);
    return lode_buffer_status(&self->text);
}

lode_status import_finish(void *self, lode_reading *reading)
{
    (void)self;
    reading->vertex_attribute = NULL;
    return LODE_OK;
}

void import_close(void *self)
{
    importer *it = self;
    free(it->text.at);
    free(it->id.at);
    free(it->lines.at);
    free(it->undirected.at);
}

LODE_PLUGIN("igraph", PACKAGE_VERSION, &graphml_reader.base, &gml_reader.base, &pajek_reader.base);
