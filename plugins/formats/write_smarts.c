/* SMARTS, for molecules: a query on each line, then a tab and its id and figures. */
#include "molecule.h"
#include "view.h"

#include <stdlib.h>

enum { RING_NUMBERS = 100 };

/* The sign of a bond, or NULL if the label is none. */
static const char *bond_sign(const char *label)
{
    static const char *const known[][2] = {
        {"1 single -", "-"},    {"2 double =", "="}, {"3 triple #", "#"},
        {"aromatic ar :", ":"}, {"quadruple", "$"},  {"5", "-,="},
        {"6", "-,:"},           {"7", "=,:"},        {"8 9 10", "~"}};
    for (size_t i = 0; i < sizeof known / sizeof *known; i++)
        if (is_one_of(label, strlen(label), known[i][0]))
            return known[i][1];
    return *label ? NULL : "~";
}

static bool is_any_atom(const char *label)
{
    return !*label || is_one_of(label, strlen(label), "* A R R# Q L");
}

static lode_status refuse_label(lode_run *run, const char *kind, const char *label,
                                const char *wanted)
{
    return lode_fail(run, LODE_BAD_INPUT,
                     "SMARTS is for molecules, but the %s label '%.60s' is not %s; choose another "
                     "format",
                     kind, label, wanted);
}

static lode_status begin_smarts(lode_run *run, lode_buffer *out)
{
    (void)out;
    const lode_data *data = lode_run_data(run);
    for (uint32_t i = 0; i < data->vertex_label_count; i++)
        if (!element_number(data->vertex_label_text[i]) && !is_any_atom(data->vertex_label_text[i]))
            return refuse_label(run, "vertex", data->vertex_label_text[i], "an element's symbol");
    for (uint32_t i = 0; i < data->edge_label_count; i++)
        if (!bond_sign(data->edge_label_text[i]))
            return refuse_label(run, "edge", data->edge_label_text[i], "1, 2, 3 or aromatic");
    if (data->directed || !data->simple)
        return lode_fail(run, LODE_BAD_INPUT,
                         "SMARTS has no directed or parallel edges; choose another format");
    return LODE_OK;
}

/* An edge as one end sees it; the links of a vertex form a list. */
typedef struct link {
    uint32_t next, to;
    enum { RING, DOWN, UP } role; /* in the spanning tree */
    uint32_t ring;                /* its number while the ring is open */
} link;

typedef struct place {
    uint32_t first, cursor; /* links */
    uint32_t parent;
    uint32_t children; /* not yet written */
    bool seen, in_branch;
} place;

typedef struct speller {
    const view *shown;
    lode_buffer *out;
    link *links; /* 2e and 2e + 1 are the ends of edge e */
    place *places;
    bool ring_is_open[RING_NUMBERS];
} speller;

static void link_edges(speller *it)
{
    const lode_pattern *pattern = &it->shown->pattern;
    for (uint32_t v = 0; v < pattern->vertex_count; v++)
        it->places[v].first = it->places[v].parent = LODE_NONE;
    for (uint32_t l = 2 * pattern->edge_count; l--;) {
        lode_edge edge = pattern->edges[l / 2];
        place *from = &it->places[l % 2 ? edge.to : edge.from];
        it->links[l] = (link){.next = from->first, .to = l % 2 ? edge.from : edge.to};
        from->first = l;
    }
}

static void span_tree(speller *it, uint32_t vertex)
{
    it->places[vertex].cursor = it->places[vertex].first;
    while (vertex != LODE_NONE) {
        place *here = &it->places[vertex];
        uint32_t l = here->cursor;
        here->seen = true;
        if (l == LODE_NONE) {
            here->cursor = here->first;
            vertex = here->parent;
            continue;
        }
        here->cursor = it->links[l].next;
        place *there = &it->places[it->links[l].to];
        if (there->seen)
            continue;
        it->links[l].role = DOWN;
        it->links[l ^ 1].role = UP;
        here->children++;
        there->parent = vertex;
        there->cursor = there->first;
        vertex = it->links[l].to;
    }
}

/* By atomic number, so that the query matches aromatic and other atoms alike. */
static lode_status add_atom(speller *it, uint32_t vertex)
{
    unsigned element = element_number(view_vertex_label(it->shown, vertex));
    if (element)
        lode_buffer_printf(it->out, "[#%u]", element);
    else
        lode_buffer_puts(it->out, "*");
    for (uint32_t l = it->places[vertex].first; l != LODE_NONE; l = it->links[l].next) {
        if (it->links[l].role != RING)
            continue;
        uint32_t ring = it->links[l].ring;
        if (!ring) {
            for (ring = 1; ring < RING_NUMBERS && it->ring_is_open[ring];)
                ring++;
            if (ring == RING_NUMBERS)
                return lode_fail(
                    it->shown->run, LODE_BAD_INPUT,
                    "a graph needs more than 99 open rings, which SMARTS cannot write");
            it->links[l ^ 1].ring = ring;
        }
        it->ring_is_open[ring] = !it->links[l].ring;
        lode_buffer_printf(it->out, "%s%s%u", bond_sign(view_edge_label(it->shown, l / 2)),
                           ring > 9 ? "%" : "", ring);
    }
    return LODE_OK;
}

static lode_status spell_tree(speller *it, uint32_t vertex)
{
    LODE_TRY(add_atom(it, vertex));
    while (vertex != LODE_NONE) {
        place *here = &it->places[vertex];
        if (!here->children) {
            lode_buffer_puts(it->out, here->in_branch ? ")" : "");
            vertex = here->parent;
            continue;
        }
        uint32_t l = here->cursor;
        here->cursor = it->links[l].next;
        if (it->links[l].role != DOWN)
            continue;
        vertex = it->links[l].to;
        it->places[vertex].in_branch = --here->children > 0;
        lode_buffer_puts(it->out, here->children ? "(" : "");
        lode_buffer_puts(it->out, bond_sign(view_edge_label(it->shown, l / 2)));
        LODE_TRY(add_atom(it, vertex));
    }
    return LODE_OK;
}

static lode_status spell(speller *it)
{
    link_edges(it);
    for (uint32_t v = 0; v < it->shown->pattern.vertex_count; v++) {
        if (it->places[v].seen)
            continue;
        lode_buffer_puts(it->out, v ? "." : "");
        span_tree(it, v);
        LODE_TRY(spell_tree(it, v));
    }
    lode_id_text room;
    lode_buffer_puts(it->out, "\t");
    lode_buffer_visible(it->out, view_id(it->shown, &room));
    view_add_figures(it->shown, " ", it->out);
    lode_buffer_puts(it->out, "\n");
    return LODE_OK;
}

static lode_status write_smarts(const view *shown, lode_buffer *out)
{
    speller it = {shown,
                  out,
                  calloc(2 * (size_t)shown->pattern.edge_count + 1, sizeof(link)),
                  calloc(shown->pattern.vertex_count + 1, sizeof(place)),
                  {0}};
    lode_status status = it.links && it.places ? spell(&it) : LODE_NO_MEMORY;
    free(it.links);
    free(it.places);
    return status;
}

const graph_format smarts_format = {"smarts", "smarts sma", .graphs = true, .begin = begin_smarts,
                                    .write = write_smarts};

RESULT_WRITER(smarts_writer, smarts_format, "smarts", "smarts sma",
              "for molecules: a SMARTS query on each line");
