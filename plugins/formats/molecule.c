#include "molecule.h"

#include <stdio.h>
#include <stdlib.h>

unsigned element_number(const char *symbol)
{
    static const char table[] =
        "H HeLiBeB C N O F NeNaMgAlSiP S ClArK CaScTiV CrMnFeCoNiCuZnGaGeAsSeBrKrRbSrY ZrNbMoTcRu"
        "RhPdAgCdInSnSbTeI XeCsBaLaCePrNdPmSmEuGdTbDyHoErTmYbLuHfTaW ReOsIrPtAuHgTlPbBiPoAtRnFrRa"
        "AcThPaU NpPuAmCmBkCfEsFmMdNoLrRfDbSgBhHsMtDsRgCnNhFlMcLvTsOg";
    if (!symbol[0] || (symbol[1] && (symbol[2] || symbol[1] == ' ')))
        return 0;
    for (const char *at = table; *at; at += 2)
        if (at[0] == symbol[0] && at[1] == (symbol[1] ? symbol[1] : ' '))
            return (unsigned)(at - table) / 2 + 1;
    return 0;
}

static bool is_hydrogen(const atom *it)
{
    return !it->symbol[1] && strchr("HDT", it->symbol[0]);
}

/* The outer electrons of the elements that take hydrogens unasked; 0 for the rest. */
static int outer_electrons(const char *symbol)
{
    static const char *const groups[] = {"B", "C Si Ge", "N P As", "O S Se Te", "F Cl Br I"};
    for (int group = 0; group < 5; group++)
        if (is_one_of(symbol, strlen(symbol), groups[group]))
            return group + 3;
    return 0;
}

/* `orders` counts an aromatic bond as one; the atom's share of the ring makes one more. */
static int unwritten_hydrogens(const atom *it, int orders)
{
    if (it->hydrogens != BY_VALENCE)
        return it->hydrogens;
    int used = orders + it->aromatic;
    int valence = it->valence;
    if (!valence && outer_electrons(it->symbol)) {
        int electrons = outer_electrons(it->symbol) - it->charge;
        valence = (electrons <= 4 ? electrons : 8 - electrons) - it->unpaired;
        while (!it->aromatic && valence < used && (electrons == 5 || electrons == 6) &&
               valence + 2 <= electrons)
            valence += 2;
    }
    return valence > used ? valence - used : 0;
}

static lode_status add_bond(const molecule_list *list, lode_reading *reading, uint32_t from,
                            uint32_t to, uint32_t type)
{
    static const char *const labels[] = {"",  "1", "2", "3", "aromatic", "5",
                                         "6", "7", "8", "9", "10",       "quadruple"};
    return lode_reading_edge(
        reading, &(lode_edge_text){from, to, .label = labels[type], .undirected = list->as_arcs});
}

static lode_status add_hydrogens(molecule_list *list, lode_reading *reading)
{
    molecule *it = &list->current;
    LODE_TRY(LODE_RESERVE(list->bond_orders, it->atoms.count + 1));
    uint32_t *orders = memset(list->bond_orders.at, 0, it->atoms.count * sizeof *orders);
    for (size_t b = 0; b < it->bonds.count; b++) {
        lode_edge bond = it->bonds.at[b];
        uint32_t order = bond.label <= TRIPLE ? bond.label : (bond.label == QUADRUPLE ? 4 : 1);
        orders[bond.from] += order;
        orders[bond.to] += order;
        it->atoms.at[bond.from].aromatic |= bond.label == AROMATIC;
        it->atoms.at[bond.to].aromatic |= bond.label == AROMATIC;
    }
    uint32_t next = (uint32_t)it->atoms.count;
    for (uint32_t a = 0; a < it->atoms.count; a++) {
        for (int h = unwritten_hydrogens(&it->atoms.at[a], (int)orders[a]); h > 0; h--) {
            char id[16];
            (void)snprintf(id, sizeof id, "H%u", next - (uint32_t)it->atoms.count + 1);
            LODE_TRY(add_vertex(reading->builder, "H", id));
            LODE_TRY(add_bond(list, reading, a, next++, SINGLE));
        }
    }
    return LODE_OK;
}

static lode_status add_structure(molecule_list *list, lode_reading *reading)
{
    const molecule *it = &list->current;
    bool drop = strcmp(list->hydrogens, "drop") == 0;
    LODE_TRY(LODE_RESERVE(list->place, it->atoms.count));
    uint32_t *place = list->place.at;
    uint32_t kept = 0;
    for (size_t a = 0; a < it->atoms.count; a++) {
        const atom *each = &it->atoms.at[a];
        lode_id_text room;
        place[a] = drop && is_hydrogen(each) ? LODE_NONE : kept++;
        if (place[a] != LODE_NONE)
            LODE_TRY(add_vertex(reading->builder, is_hydrogen(each) ? "H" : each->symbol,
                                position_text(each->id, &room)));
    }
    for (size_t b = 0; b < it->bonds.count; b++) {
        lode_edge bond = it->bonds.at[b];
        if (place[bond.from] != LODE_NONE && place[bond.to] != LODE_NONE)
            LODE_TRY(add_bond(list, reading, place[bond.from], place[bond.to], bond.label));
    }
    return strcmp(list->hydrogens, "add") == 0 ? add_hydrogens(list, reading) : LODE_OK;
}

/* Programs often give every molecule the same title, so a repeated one gets its position. */
static lode_status make_id(molecule_list *list, const char *name)
{
    uint32_t known = list->names.count;
    uint32_t number = 0;
    LODE_TRY(lode_table_add(&list->names, name, strlen(name), &number));
    list->id.count = 0;
    lode_buffer_puts(&list->id, name);
    if (number < known)
        lode_buffer_printf(&list->id, "#%llu", (unsigned long long)list->count);
    (void)lode_buffer_text(&list->id);
    return lode_buffer_status(&list->id);
}

enum { SMALL_MOLECULE = 64 };

/* Whether a ring of six has single and double bonds in turn. Small molecules suffice to tell. */
static bool has_kekule_ring(const molecule *it)
{
    if (it->atoms.count > SMALL_MOLECULE)
        return false;
    uint64_t joined[DOUBLE + 1][SMALL_MOLECULE] = {0};
    for (size_t b = 0; b < it->bonds.count; b++) {
        lode_edge bond = it->bonds.at[b];
        if (bond.label <= DOUBLE) {
            joined[bond.label][bond.from] |= (uint64_t)1 << bond.to;
            joined[bond.label][bond.to] |= (uint64_t)1 << bond.from;
        }
    }
    for (size_t start = 0; start < it->atoms.count; start++) {
        uint64_t reached = joined[DOUBLE][start];
        for (int step = 1; step < 6; step++) {
            uint64_t from = reached;
            for (reached = 0; from; from &= from - 1)
                reached |= joined[step % 2 ? SINGLE : DOUBLE][__builtin_ctzll(from)];
        }
        if (reached >> start & 1)
            return true;
    }
    return false;
}

lode_status molecule_emit(molecule_list *list, lode_reading *reading, const char *name,
                          const char *class_name)
{
    if (!list->count) {
        list->hydrogens = lode_text(reading->run, "input.hydrogens");
        list->as_arcs = lode_bool(reading->run, "input.directed");
    }
    list->has_kekule_ring = list->has_kekule_ring || has_kekule_ring(&list->current);
    if (*name)
        LODE_TRY(make_id(list, name));
    if (class_name && !*class_name)
        class_name = NULL;
    LODE_TRY(lode_reading_graph(reading, *name ? list->id.at : NULL, class_name));
    LODE_TRY(add_structure(list, reading));
    list->count++;
    list->with_class += class_name != NULL;
    list->current.atoms.count = list->current.bonds.count = 0;
    return LODE_OK;
}

lode_status molecule_list_finish(void *self, lode_reading *reading)
{
    const molecule_list *list = self;
    const char *field = lode_text(reading->run, "input.classes");
    if (field && !list->with_class)
        return lode_refuse(reading->run, "input.classes", "no molecule has a value for '%s'",
                           field);
    if (list->has_kekule_ring)
        lode_note(reading->run,
                  "some aromatic rings are written with single and double bonds, and are read so; "
                  "two drawings of one ring may differ unless a toolkit marks them aromatic first");
    if (field && list->with_class < list->count)
        lode_note(reading->run, "%llu of %llu molecules have no value for '%s', and so no class",
                  (unsigned long long)(list->count - list->with_class),
                  (unsigned long long)list->count, field);
    return LODE_OK;
}

void molecule_free(molecule *it)
{
    free(it->atoms.at);
    free(it->bonds.at);
}

void molecule_list_free(molecule_list *list)
{
    molecule_free(&list->current);
    lode_table_free(&list->names);
    free(list->place.at);
    free(list->bond_orders.at);
    free(list->id.at);
}
