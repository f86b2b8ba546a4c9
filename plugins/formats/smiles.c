/* The grammar of OpenSMILES. Stereochemistry, isotopes and atom classes are read and left out. */
#include "molecule.h"

#include <stdlib.h>

enum { UNWRITTEN = 0 };

typedef struct open_ring {
    uint32_t atom; /* plus one; 0 while the number is free */
    uint32_t type;
} open_ring;

typedef struct parser {
    const char *at, *end;
    molecule *it;
    const char *cause;
    uint32_t previous; /* the atom that the next one binds to, or LODE_NONE */
    uint32_t type;     /* of the bond written since then */
    lode_ids branches;
    LODE_ARRAY(open_ring) rings;
    size_t open_rings;
} parser;

static lode_status refuse(parser *in, const char *cause)
{
    in->cause = cause;
    return LODE_BAD_INPUT;
}

static char peek(const parser *in, ptrdiff_t ahead)
{
    return (char)(in->end - in->at > ahead ? in->at[ahead] : '\0');
}

static bool accept(parser *in, char c)
{
    bool found = peek(in, 0) == c;
    in->at += found;
    return found;
}

static int take_digits(parser *in, int most, int otherwise)
{
    if (!is_digit(peek(in, 0)))
        return otherwise;
    int value = 0;
    for (; most && is_digit(peek(in, 0)); most--)
        value = value * 10 + (*in->at++ - '0');
    return value;
}

/* Takes the longest symbol among `allowed`, or among all elements if that is NULL. */
static bool take_symbol(parser *in, const char *allowed, atom *made)
{
    char first = peek(in, 0);
    made->aromatic = first >= 'a' && first <= 'z';
    for (size_t size = peek(in, 1) ? 2 : 1; size; size--) {
        made->symbol[0] = (char)(made->aromatic ? first - 'a' + 'A' : first);
        made->symbol[1] = (char)(size == 2 ? in->at[1] : '\0');
        bool known = element_number(made->symbol) || (size == 1 && first == '*');
        const char *among = allowed;
        if (made->aromatic)
            among = allowed ? "B C N O P S" : "B C N O P S Se As Te Si";
        if (known && (!among || is_one_of(made->symbol, size, among))) {
            in->at += size;
            return true;
        }
    }
    return false;
}

static void skip_chirality(parser *in)
{
    if (!accept(in, '@') || accept(in, '@'))
        return;
    if (is_digit(peek(in, 2)) && is_one_of(in->at, 2, "TH AL SP TB OH")) {
        in->at += 2;
        take_digits(in, 2, 0);
    }
}

static int take_charge(parser *in)
{
    char sign = peek(in, 0);
    if (sign != '+' && sign != '-')
        return 0;
    int size = 0;
    while (size < 15 && accept(in, sign))
        size++;
    return (sign == '+' ? 1 : -1) * take_digits(in, 2, size);
}

static lode_status take_bracket_atom(parser *in, atom *made)
{
    take_digits(in, 3, 0);
    if (!take_symbol(in, NULL, made))
        return refuse(in, "this is no element");
    skip_chirality(in);
    made->hydrogens = accept(in, 'H') ? take_digits(in, 1, 1) : 0;
    made->charge = take_charge(in);
    if (accept(in, ':'))
        take_digits(in, 9, 0);
    return accept(in, ']') ? LODE_OK : refuse(in, "the bracket should close here");
}

static lode_status take_atom(parser *in)
{
    uint32_t number = (uint32_t)in->it->atoms.count;
    atom made = {.id = number + 1, .hydrogens = BY_VALENCE};
    if (accept(in, '['))
        LODE_TRY(take_bracket_atom(in, &made));
    else if (!take_symbol(in, "B C N O P S F Cl Br I *", &made))
        return refuse(in, "this is no atom or bond");
    LODE_TRY(LODE_PUSH(in->it->atoms, made));
    if (in->previous != LODE_NONE)
        LODE_TRY(LODE_PUSH(in->it->bonds, (lode_edge){in->previous, number, in->type}));
    in->previous = number;
    in->type = UNWRITTEN;
    return LODE_OK;
}

static lode_status take_ring(parser *in)
{
    int number = 0;
    if (!accept(in, '%'))
        number = take_digits(in, 1, 0);
    else if (!accept(in, '('))
        number = is_digit(peek(in, 1)) ? take_digits(in, 2, -1) : -1;
    else if ((number = take_digits(in, 3, -1)) >= 0 && !accept(in, ')'))
        number = -1;
    if (number < 0)
        return refuse(in, "two digits must follow %");
    while (in->rings.count <= (size_t)number)
        LODE_TRY(LODE_PUSH(in->rings, (open_ring){0}));
    open_ring opened = in->rings.at[number];
    uint32_t type = in->type;
    in->type = UNWRITTEN;
    in->rings.at[number] = opened.atom ? (open_ring){0} : (open_ring){in->previous + 1, type};
    if (!opened.atom) {
        in->open_rings++;
        return LODE_OK;
    }
    in->open_rings--;
    if (opened.atom == in->previous + 1)
        return refuse(in, "a ring closes on the atom that opened it");
    if (type && opened.type && type != opened.type)
        return refuse(in, "the two ends of a ring bond have different types");
    return LODE_PUSH(in->it->bonds,
                     (lode_edge){opened.atom - 1, in->previous, type ? type : opened.type});
}

static lode_status take_token(parser *in)
{
    static const char bond_signs[] = "-=#:$/\\";
    static const uint32_t bond_types[] = {SINGLE,    DOUBLE, TRIPLE, AROMATIC,
                                          QUADRUPLE, SINGLE, SINGLE};
    char c = *in->at;
    const char *bond = strchr(bond_signs, c);
    bool ring = is_digit(c) || c == '%';
    if (!bond && !ring && !strchr("().", c))
        return take_atom(in);
    if (in->previous == LODE_NONE || (in->type && !ring) || (c == ')' && in->at[-1] == '('))
        return refuse(in, "an atom must come first");
    if (ring)
        return take_ring(in);
    if (c == ')' && !in->branches.count)
        return refuse(in, "no branch is open");
    in->at++;
    if (bond)
        in->type = bond_types[bond - bond_signs];
    else if (c == '(')
        return LODE_PUSH(in->branches, in->previous);
    else
        in->previous = c == ')' ? in->branches.at[--in->branches.count] : LODE_NONE;
    return LODE_OK;
}

static bool may_be_aromatic(const molecule *it, lode_edge bond)
{
    return bond.label == AROMATIC || (bond.label != TRIPLE && it->atoms.at[bond.from].aromatic &&
                                      it->atoms.at[bond.to].aromatic);
}

static uint32_t find_root(uint32_t *parent, uint32_t node)
{
    while (parent[node] != node)
        node = parent[node] = parent[parent[node]];
    return node;
}

/* An unwritten bond between aromatic atoms is aromatic only if it lies on a ring of such atoms: in
 * biphenyl it is single. Peeling leaves off a spanning forest sums, for each of its bonds, a random
 * word for every other bond that crosses it; only a bridge has the sum 0. */
typedef struct peeled_atom {
    uint32_t degree, bonds; /* in the forest; the latter is the XOR of their numbers */
    uint64_t crossing;
} peeled_atom;

static void span_forest(molecule *it, uint32_t *parent, peeled_atom *atoms)
{
    for (uint32_t a = 0; a < it->atoms.count; a++)
        parent[a] = a;
    for (uint32_t b = 0; b < it->bonds.count; b++) {
        lode_edge *bond = &it->bonds.at[b];
        if (!may_be_aromatic(it, *bond)) {
            bond->label = bond->label ? bond->label : SINGLE;
            continue;
        }
        uint32_t roots[] = {find_root(parent, bond->from), find_root(parent, bond->to)};
        parent[roots[1]] = roots[0];
        for (int side = 0; side < 2; side++) {
            peeled_atom *end = &atoms[side ? bond->to : bond->from];
            bool in_forest = roots[0] != roots[1];
            end->degree += in_forest;
            end->bonds ^= in_forest ? b : 0;
            end->crossing ^= in_forest ? 0 : lode_mix(b + 1);
        }
        if (roots[0] == roots[1] && !bond->label)
            bond->label = AROMATIC;
    }
}

static void peel_forest(molecule *it, peeled_atom *atoms)
{
    for (uint32_t a = 0; a < it->atoms.count; a++) {
        for (uint32_t leaf = a; atoms[leaf].degree == 1;) {
            lode_edge *bond = &it->bonds.at[atoms[leaf].bonds];
            uint32_t next = bond->from ^ bond->to ^ leaf;
            if (!bond->label)
                bond->label = atoms[leaf].crossing ? AROMATIC : SINGLE;
            atoms[leaf].degree = 0;
            atoms[next].degree--;
            atoms[next].bonds ^= atoms[leaf].bonds;
            atoms[next].crossing ^= atoms[leaf].crossing;
            leaf = next;
        }
    }
}

static lode_status settle_bonds(molecule *it)
{
    uint32_t *parent = calloc(it->atoms.count, sizeof *parent);
    peeled_atom *atoms = calloc(it->atoms.count, sizeof *atoms);
    lode_status status = parent && atoms ? LODE_OK : LODE_NO_MEMORY;
    if (status == LODE_OK) {
        span_forest(it, parent, atoms);
        peel_forest(it, atoms);
    }
    free(parent);
    free(atoms);
    return status;
}

static lode_status parse(parser *in)
{
    while (in->at < in->end)
        LODE_TRY(take_token(in));
    if (in->previous == LODE_NONE || in->type)
        return refuse(in, "an atom must follow");
    if (in->branches.count)
        return refuse(in, "a branch is still open");
    if (in->open_rings)
        return refuse(in, "a ring is still open");
    return settle_bonds(in->it);
}

lode_status smiles_parse(const char *text, size_t size, molecule *it, smiles_fault *fault)
{
    it->atoms.count = it->bonds.count = 0;
    parser in = {.at = text, .end = text + size, .it = it, .previous = LODE_NONE};
    lode_status status = parse(&in);
    *fault = (smiles_fault){(size_t)(in.at - text), in.cause};
    free(in.branches.at);
    free(in.rings.at);
    return status;
}
