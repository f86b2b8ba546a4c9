/* Lists of molecules: a SMILES string and a name on each line, or a table with a SMILES column. */
#include "molecule.h"

static const char smiles_columns[] =
    "smiles smi canonical_smiles isomeric_smiles canonicalsmiles isomericsmiles";
static const char name_columns[] = "name id title molid moleculeid compoundid chemblid "
                                   "moleculechemblid cid zincid identifier compound";

typedef struct smiles_state {
    molecule_list list; /* first, for molecule_list_finish() */
    lode_reading *reading;
    lode_row row;
} smiles_state;

static lode_status add_molecule(smiles_state *state, const char *text, const char *name,
                                const char *class_name)
{
    smiles_fault fault;
    lode_status status = smiles_parse(text, strcspn(text, " "), &state->list.current, &fault);
    if (status == LODE_BAD_INPUT)
        return lode_source_fail(state->reading->source,
                                "'%.80s' is not SMILES: at character %zu, %s", text,
                                fault.offset + 1, fault.cause);
    LODE_TRY(status);
    return molecule_emit(&state->list, state->reading, name, class_name);
}

static lode_status read_line(void *self, char *line)
{
    line = trim(line);
    if (!*line || *line == '#')
        return LODE_OK;
    char *name = line + strcspn(line, " \t,;");
    char separator = *name;
    if (separator)
        *name++ = '\0';
    name = trim(name);
    char *bar = *name == '|' ? strchr(name + 1, '|') : NULL; /* ChemAxon's extensions */
    if (bar)
        name = trim(bar + 1);
    *strchrnul(name, separator == ' ' ? '\t' : separator) = '\0';
    return add_molecule(self, line, trim(name), NULL);
}

/* The number of the sample's line that names a SMILES column, from 1; else 0. */
static uint64_t header_line(const char *sample)
{
    uint64_t line = 1;
    for (const char *at = sample; *at && line <= 20; at++) {
        size_t size = strcspn(at, " \t,;|\"\n");
        const char *start = at;
        at += size;
        const char *end = strchrnul(at, '\n');
        /* A title such as "SMILES of the hits" has a blank line below it, or its own header. */
        if (is_one_of(start, size, smiles_columns) && *end && end[1] != '\n' && *sample != '#')
            return line;
        if (!*at)
            break;
        if (*at == '\n') {
            line++;
            sample = at + 1;
        }
    }
    return 0;
}

static lode_status read_table(smiles_state *state, uint64_t header)
{
    lode_source *source = state->reading->source;
    lode_row *row = &state->row;
    const char *classes = lode_text(state->reading->run, "input.classes");
    uint32_t smiles = 0;
    uint32_t name = 1;
    row->separator = lode_guess_separator(lode_source_sample(source));
    row->field.count = 0;
    while (lode_source_line_number(source) < header)
        LODE_TRY(lode_source_row(source, row));
    if (header) {
        smiles = column_among(row, smiles_columns);
        name = column_among(row, name_columns);
    }
    if (smiles == LODE_NONE)
        return lode_source_fail(source, "no column has the name 'smiles'");
    if (header > 1)
        lode_note(state->reading->run,
                  "%s:%llu: this is the header; the lines above it are taken for a title",
                  lode_source_name(source), (unsigned long long)header);
    uint32_t class_column = classes ? column_chosen(row, classes) : LODE_NONE;
    if (classes && class_column == LODE_NONE)
        return refuse_column(source, row, "input.classes", classes);
    for (size_t width = row->field.count;;) {
        LODE_TRY(lode_source_row(source, row));
        if (row->comment)
            continue;
        if (header && row->separator != ' ' && filled_width(row) > width)
            return lode_source_fail(source,
                                    "this row has more columns than the header's %zu; "
                                    "quote a value that holds the separator",
                                    width);
        LODE_TRY(add_molecule(state, field_at(row, smiles), field_at(row, name),
                              field_at(row, class_column)));
    }
}

static lode_status read_smiles(void *self, lode_reading *reading)
{
    smiles_state *state = self;
    const char *sample = lode_source_sample(reading->source);
    uint64_t header = header_line(sample);
    state->reading = reading;
    if (header || *sample == '"' || lode_has(reading->run, "input.classes"))
        return read_table(state, header);
    return each_line(reading->source, read_line, state);
}

static void close_smiles(void *self)
{
    smiles_state *state = self;
    molecule_list_free(&state->list);
    lode_row_free(&state->row);
}

/* Whether a word of the line is SMILES; `telling` is set if no mere name would look like it. */
static bool has_smiles(sample_line line, bool any_word, molecule *scratch, bool *telling)
{
    for (const char *at = line.at + (*line.at == '"'); at < line.end; at++) {
        smiles_fault fault;
        size_t size = strcspn(at, " \t,;\"\n");
        if (smiles_parse(at, size, scratch, &fault) == LODE_OK) {
            *telling |= scratch->atoms.count >= 3 && strcspn(at, "(=[#1\n") < size;
            return true;
        }
        if (!any_word)
            break;
        at += size;
    }
    return false;
}

static lode_guess guess_smiles(const char *sample)
{
    uint64_t header = header_line(sample);
    for (uint64_t i = 0; i < header; i++)
        sample = strchr(sample, '\n') + 1;
    molecule scratch = {0};
    size_t lines = 0;
    size_t valid = 0;
    bool telling = false;
    for (sample_line line; lines < 50 && next_sample_line(&sample, &line); lines++)
        valid += has_smiles(line, header, &scratch, &telling);
    molecule_free(&scratch);
    if (header && (valid || !lines))
        return LODE_SURELY;
    if (!valid || 4 * valid < 3 * lines)
        return LODE_NOT_MINE;
    return telling ? LODE_SURELY : LODE_PERHAPS;
}

const lode_reader smiles_reader = {
    .base = {LODE_IS(lode_reader, LODE_READER), .name = "smiles",
             .help = "molecules as SMILES, one a line or in a column of a table",
             .self_size = sizeof(smiles_state), .close = close_smiles},
    .extensions = "smi smiles ism can",
    .guess = guess_smiles,
    .read = read_smiles,
    .finish = molecule_list_finish,
};
