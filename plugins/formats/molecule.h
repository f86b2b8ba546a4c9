/* A molecule between its file and the builder: hydrogens are dropped or added here. */
#ifndef FORMATS_MOLECULE_H
#define FORMATS_MOLECULE_H

#include "scan.h"

/* The bond types of a MOL file, and after them the one that only SMILES has. */
enum { SINGLE = 1, DOUBLE, TRIPLE, AROMATIC, LAST_MOL_BOND = 10, QUADRUPLE };

enum { BY_VALENCE = -1 };

typedef struct atom {
    char symbol[8];
    uint32_t id; /* its number in the file */
    int charge, unpaired;
    int hydrogens; /* those not written as atoms, or BY_VALENCE */
    int valence;   /* if the file gives it, else 0 */
    bool aromatic;
} atom;

/* Zero it to start. A bond's label is its type. */
typedef struct molecule {
    LODE_ARRAY(atom) atoms;
    LODE_ARRAY(lode_edge) bonds;
} molecule;

/* What lasts from one molecule of an input to the next. Zero it to start. */
typedef struct molecule_list {
    molecule current;
    lode_ids place, bond_orders; /* by atom */
    lode_table names;
    lode_buffer id;
    uint64_t count, with_class;
    const char *hydrogens;
    bool as_arcs, has_kekule_ring;
} molecule_list;

/* The atomic number of a symbol in its proper case, or 0. */
unsigned element_number(const char *symbol);

/* Makes a graph of the current molecule, and empties it. `name` may be "" and `class_name` NULL. */
lode_status molecule_emit(molecule_list *list, lode_reading *reading, const char *name,
                          const char *class_name);

/* A reader's `finish`, for a `self` that starts with a molecule_list. */
lode_status molecule_list_finish(void *self, lode_reading *reading);

void molecule_free(molecule *it);
void molecule_list_free(molecule_list *list);

/* Where a SMILES string goes wrong, and how. */
typedef struct smiles_fault {
    size_t offset;
    const char *cause;
} smiles_fault;

/* Replaces the molecule with the one in `size` bytes of text. LODE_BAD_INPUT comes with `fault`. */
lode_status smiles_parse(const char *text, size_t size, molecule *it, smiles_fault *fault);

#endif
