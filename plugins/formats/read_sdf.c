/* MOL files, V2000 and V3000, and SD files, which hold many of them with data fields. */
#include "molecule.h"

#include <stdio.h>
#include <stdlib.h>
#include <strings.h>

typedef struct sdf_state {
    molecule_list list; /* first, for molecule_list_finish() */
    lode_reading *reading;
    char *line;
    lode_buffer name, class_name, joined;
    id_map atom_ids;
} sdf_state;

#define FAIL(state, ...) lode_source_fail((state)->reading->source, __VA_ARGS__)

static lode_status next_line(sdf_state *state)
{
    size_t length = 0;
    return lode_source_line(state->reading->source, &state->line, &length);
}

static bool is_empty(const char *line)
{
    return !line[strspn(line, " \t")];
}

static bool starts_with(const char *line, const char *start)
{
    return strncasecmp(line + strspn(line, " \t"), start, strlen(start)) == 0;
}

/* The next line of a molecule that is not blank. */
static lode_status need_line(sdf_state *state)
{
    lode_status status = LODE_OK;
    do
        status = next_line(state);
    while (status == LODE_OK && is_empty(state->line));
    if (status == LODE_DONE)
        return FAIL(state, "the file ends inside a molecule, before 'M  END'; it is cut short");
    return status;
}

static bool parse_integer(const char *text, int *value)
{
    if (!text)
        return false;
    uint32_t size = plain_number(text + (*text == '-' || *text == '+'));
    *value = size == LODE_NONE ? 0 : (int)size * (*text == '-' ? -1 : 1);
    return size != LODE_NONE;
}

/* Numbers three characters wide, which touch from 100 on; or else separated by any blanks. */
static bool read_numbers(const char *line, int *values, size_t count)
{
    bool fixed = strnlen(line, 3 * count) == 3 * count;
    for (size_t i = 0; fixed && i < count; i++) {
        char field[4] = {line[3 * i], line[3 * i + 1], line[3 * i + 2], '\0'};
        fixed = parse_integer(field + strspn(field, " "), &values[i]);
    }
    char copy[48];
    char *at = copy;
    (void)snprintf(copy, sizeof copy, "%.47s", line);
    for (size_t i = 0; !fixed && i < count; i++)
        if (!parse_integer(take_word(&at), &values[i]))
            return false;
    return true;
}

static bool is_counts_line(const char *line)
{
    int counts[2];
    return (strcasestr(line, "V2000") || strcasestr(line, "V3000")) &&
           read_numbers(line, counts, 2);
}

static lode_status add_atom(sdf_state *state, atom made, const char *symbol)
{
    size_t size = symbol ? strlen(symbol) : 0;
    if (!size || size >= sizeof made.symbol || is_digit(*symbol))
        return FAIL(state,
                    "expected an atom's symbol; lists of atoms, as in queries, are not read");
    memcpy(made.symbol, symbol, size + 1);
    char proper[] = {(char)(symbol[0] & ~0x20), (char)(symbol[1] ? symbol[1] | 0x20 : 0), '\0'};
    if (size <= 2 && element_number(proper))
        memcpy(made.symbol, proper, sizeof proper);
    return LODE_PUSH(state->list.current.atoms, made);
}

static lode_status add_bond(sdf_state *state, uint32_t from, uint32_t to, int type)
{
    molecule *it = &state->list.current;
    if (from >= it->atoms.count || to >= it->atoms.count)
        return FAIL(state, "the bond names an atom that is not among the molecule's %zu",
                    it->atoms.count);
    if (type < SINGLE || type > LAST_MOL_BOND)
        return FAIL(state, "there is no bond type %d", type);
    return LODE_PUSH(it->bonds, (lode_edge){from, to, (uint32_t)type});
}

static void set_radical(atom *it, int multiplicity)
{
    it->unpaired = multiplicity == 2 ? 1 : (multiplicity ? 2 : 0);
}

/* `none` is how the format writes a valence of 0. */
static void set_valence(atom *it, int valence, int none)
{
    if (valence == none)
        it->hydrogens = 0;
    else if (valence > 0 && valence < 15)
        it->valence = valence;
}

/* ---- V2000 ---- */

static lode_status read_atom(sdf_state *state, int number, int count)
{
    char *at = state->line;
    bool fixed = strnlen(at, 32) == 32 && at[5] == '.' && at[15] == '.' && at[25] == '.';
    at += fixed ? 30 : 0;
    for (int axis = 0; !fixed && axis < 3; axis++) {
        double coordinate = 0;
        const char *word = take_word(&at);
        if (!word || !lode_parse_decimal(word, &coordinate))
            return FAIL(state, "expected atom %d of the %d that the counts line gives", number,
                        count);
    }
    const char *symbol = take_word(&at);
    enum { CHARGE = 1, VALENCE = 5, FIELDS };
    int fields[FIELDS] = {0};
    for (int i = 0; i < FIELDS; i++)
        parse_integer(take_word(&at), &fields[i]);
    atom made = {.id = (uint32_t)number, .hydrogens = BY_VALENCE, .unpaired = fields[CHARGE] == 4};
    if (fields[CHARGE] > 0 && fields[CHARGE] < 8)
        made.charge = 4 - fields[CHARGE];
    set_valence(&made, fields[VALENCE], 15);
    return add_atom(state, made, symbol);
}

/* "M  CHG" and "M  RAD": a count, then pairs of an atom and its value. */
static lode_status read_atom_values(sdf_state *state, char *at, bool charges)
{
    molecule *it = &state->list.current;
    int number = 0;
    int value = 0;
    take_word(&at);
    while (parse_integer(take_word(&at), &number)) {
        if (number < 1 || (size_t)number > it->atoms.count ||
            !parse_integer(take_word(&at), &value) || abs(value) > 15)
            return FAIL(state, "expected pairs of an atom and its value");
        if (charges)
            it->atoms.at[number - 1].charge = value;
        else
            set_radical(&it->atoms.at[number - 1], value);
    }
    return LODE_OK;
}

static lode_status read_properties(sdf_state *state)
{
    for (;;) {
        LODE_TRY(need_line(state));
        char *at = state->line;
        const char *kind = take_word(&at);
        const char *name = take_word(&at);
        if (!name || !is_one_of(kind, strlen(kind), "M A G V S"))
            return FAIL(state, "expected 'M  END'; the molecule is damaged, or has more bonds "
                               "than its counts line gives");
        if (strcasecmp(name, "END") == 0)
            return LODE_OK;
        if (is_one_of(kind, 1, "A G"))
            LODE_TRY(need_line(state));
        else if (is_one_of(name, strlen(name), "CHG RAD"))
            LODE_TRY(read_atom_values(state, at, strcasecmp(name, "CHG") == 0));
    }
}

static lode_status read_v2000(sdf_state *state, int atom_count, int bond_count)
{
    for (int a = 1; a <= atom_count; a++) {
        LODE_TRY(need_line(state));
        LODE_TRY(read_atom(state, a, atom_count));
    }
    for (int b = 1; b <= bond_count; b++) {
        int bond[3];
        LODE_TRY(need_line(state));
        if (!read_numbers(state->line, bond, 3))
            return FAIL(state, "expected bond %d of the %d that the counts line gives", b,
                        bond_count);
        LODE_TRY(add_bond(state, (uint32_t)bond[0] - 1, (uint32_t)bond[1] - 1, bond[2]));
    }
    return read_properties(state);
}

/* ---- V3000 ---- */

/* What follows "M  V30", with its continuation lines; LODE_DONE at "M  END". */
static lode_status next_entry(sdf_state *state, char **entry)
{
    lode_buffer *joined = &state->joined;
    joined->count = 0;
    for (bool more = true; more;) {
        LODE_TRY(need_line(state));
        char *at = trim(state->line);
        const char *kind = take_word(&at);
        const char *name = take_word(&at);
        if (!name || strcasecmp(kind, "M") != 0 || joined->count > LODE_MAX_LINE)
            return FAIL(state, "expected 'M  V30' or 'M  END'");
        if (strcasecmp(name, "END") == 0)
            return LODE_DONE;
        size_t size = strlen(at);
        more = size && at[size - 1] == '-';
        lode_buffer_add(joined, at, size - more);
    }
    (void)lode_buffer_text(joined);
    *entry = joined->at;
    return lode_buffer_status(joined);
}

static lode_status read_atom_entry(sdf_state *state, const char *id, char *at)
{
    uint32_t number = 0;
    atom made = {.id = plain_number(id), .hydrogens = BY_VALENCE};
    LODE_TRY(id_map_add(&state->atom_ids, id, &number));
    if (made.id == LODE_NONE || number < state->list.current.atoms.count)
        return FAIL(state, "'%.20s' is not the number of a new atom", id);
    const char *symbol = take_word(&at);
    for (const char *word; (word = take_word(&at));) {
        int value = 0;
        if (strnlen(word, 4) < 4 || !parse_integer(word + 4, &value) || abs(value) > 15)
            continue;
        if (starts_with(word, "CHG="))
            made.charge = value;
        else if (starts_with(word, "RAD="))
            set_radical(&made, value);
        else if (starts_with(word, "VAL="))
            set_valence(&made, value, -1);
    }
    bool is_list = symbol && (strchr("[\"", *symbol) || strcasecmp(symbol, "NOT") == 0);
    return add_atom(state, made, is_list ? NULL : symbol);
}

static lode_status read_bond_entry(sdf_state *state, char *at)
{
    int type = 0;
    parse_integer(take_word(&at), &type);
    const char *from = take_word(&at);
    const char *to = take_word(&at);
    if (!from || !to)
        return FAIL(state, "a bond is its number, its type and two atoms");
    return add_bond(state, id_map_find(&state->atom_ids, from), id_map_find(&state->atom_ids, to),
                    type);
}

/* Only the first table is the molecule; any others define its R groups. */
static lode_status read_entries(sdf_state *state, int *counts)
{
    enum { OUTSIDE, ATOMS, BONDS, AFTER } block = OUTSIDE;
    for (;;) {
        char *at = NULL;
        LODE_TRY(next_entry(state, &at));
        const char *word = take_word(&at);
        if (!word || block == AFTER)
            continue;
        if (strcasecmp(word, "BEGIN") == 0)
            block = starts_with(at, "ATOM") ? ATOMS : (starts_with(at, "BOND") ? BONDS : OUTSIDE);
        else if (strcasecmp(word, "END") == 0)
            block = starts_with(at, "CTAB") ? AFTER : OUTSIDE;
        else if (block != OUTSIDE)
            LODE_TRY(block == ATOMS ? read_atom_entry(state, word, at)
                                    : read_bond_entry(state, at));
        else if (strcasecmp(word, "COUNTS") == 0 && parse_integer(take_word(&at), &counts[0]))
            parse_integer(take_word(&at), &counts[1]);
    }
}

static lode_status read_v3000(sdf_state *state)
{
    const molecule *it = &state->list.current;
    int counts[2] = {0};
    id_map_clear(&state->atom_ids);
    lode_status status = read_entries(state, counts);
    if (status != LODE_DONE)
        return status;
    if (it->atoms.count == (size_t)counts[0] && it->bonds.count == (size_t)counts[1])
        return LODE_OK;
    return FAIL(state, "the molecule has %zu atoms and %zu bonds, but its COUNTS are %d and %d",
                it->atoms.count, it->bonds.count, counts[0], counts[1]);
}

/* ---- Records ---- */

/* Three lines stand above the counts, the first with the name. Editors add and drop blank ones. */
static lode_status read_header(sdf_state *state, int *counts)
{
    uint64_t since_text = 0;
    state->name.count = 0;
    for (uint64_t lines = 0;; lines++) {
        lode_status status = next_line(state);
        if (status == LODE_DONE && since_text)
            return FAIL(state, "the file ends inside the header of a molecule; it is cut short");
        LODE_TRY(status);
        if ((is_counts_line(state->line) || lines == 3) && read_numbers(state->line, counts, 2) &&
            counts[0] >= 0 && counts[1] >= 0)
            break;
        if (since_text >= 3 && !is_empty(state->line))
            return FAIL(state, "expected the counts line of a molecule, with V2000 or V3000");
        if (!since_text)
            lode_buffer_puts(&state->name, trim(state->line));
        since_text += since_text || state->name.count;
    }
    if (since_text < 3)
        state->name.count = 0;
    return LODE_OK;
}

static bool names_field(const char *line, const char *field)
{
    const char *name = strchr(line, '<');
    size_t size = field ? strlen(field) : 0;
    return field && name && strncasecmp(name + 1, field, size) == 0 && name[size + 1] == '>';
}

static lode_status read_fields(sdf_state *state)
{
    const char *wanted = lode_text(state->reading->run, "input.classes");
    bool in_fields = false;
    bool is_class = false;
    state->class_name.count = 0;
    lode_status status = LODE_OK;
    while ((status = next_line(state)) == LODE_OK && !starts_with(state->line, "$$$$")) {
        in_fields |= starts_with(state->line, ">");
        if ((!in_fields && !is_empty(state->line)) || is_counts_line(state->line))
            return FAIL(state, "expected a data field or '$$$$', which must end each molecule");
        if (is_class)
            lode_buffer_puts(&state->class_name, trim(state->line));
        is_class = starts_with(state->line, ">") && names_field(state->line, wanted);
    }
    return status == LODE_DONE ? LODE_OK : status;
}

static lode_status read_sdf(void *self, lode_reading *reading)
{
    sdf_state *state = self;
    state->reading = reading;
    for (;;) {
        int counts[2] = {0};
        LODE_TRY(read_header(state, counts));
        LODE_TRY(strcasestr(state->line, "V3000") ? read_v3000(state)
                                                  : read_v2000(state, counts[0], counts[1]));
        LODE_TRY(read_fields(state));
        const char *name = lode_buffer_text(&state->name);
        const char *class_name = lode_buffer_text(&state->class_name);
        if (state->name.failed || state->class_name.failed)
            return LODE_NO_MEMORY;
        LODE_TRY(molecule_emit(&state->list, reading, name, class_name));
    }
}

static void close_sdf(void *self)
{
    sdf_state *state = self;
    molecule_list_free(&state->list);
    lode_table_free(&state->atom_ids.table);
    free(state->name.at);
    free(state->class_name.at);
    free(state->joined.at);
}

static lode_guess guess_sdf(const char *sample)
{
    if (strstr(sample, "\nM  END"))
        return LODE_SURELY;
    sample_line line;
    for (int i = 0; i < 4 && next_sample_line(&sample, &line); i++) {
        const char *end = line.end;
        while (is_blank(end[-1]))
            end--;
        if (end - line.at > 20 && is_digit(*line.at) && is_one_of(end - 5, 5, "V2000 V3000"))
            return LODE_SURELY;
    }
    return LODE_NOT_MINE;
}

const lode_reader sdf_reader = {
    .base = {LODE_IS(lode_reader, LODE_READER), .name = "sdf",
             .help = "molecules in SD and MOL files, V2000 and V3000",
             .self_size = sizeof(sdf_state), .close = close_sdf},
    .extensions = "sdf sd mol mdl",
    .guess = guess_sdf,
    .read = read_sdf,
    .finish = molecule_list_finish,
};
