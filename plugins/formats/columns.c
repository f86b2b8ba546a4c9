#include "columns.h"

#include <stdio.h>
#include <strings.h>

/* Names are compared by their letters and digits alone, in any case. */
static const char *const end_names[] = {
    "source src from tail start fromnodeid fromnode fromid sourceid sourcenode startid node1 nodea "
    "vertex1 id1 protein1 proteina gene1 genea interactora officialsymbolinteractora",
    "target dst dest destination to head end tonodeid tonode toid targetid targetnode endid node2 "
    "nodeb vertex2 id2 protein2 proteinb gene2 geneb interactorb officialsymbolinteractorb"};
static const char *const end_keys[] = {"input.source", "input.target"};
static const char label_names[] = "label edgelabel interaction relation relationship";
static const char weight_names[] = "probability prob p combinedscore confidence score weight value";

/* What find_columns() works on. Without a header, `header` has no fields. */
typedef struct search {
    lode_reading *reading;
    const first_rows *rows;
    const lode_row *header;
    uint64_t line; /* of the header, or of the first edge */
    columns *found;
} search;

#define FAIL(it, ...) lode_source_fail_at((it)->reading->source, (it)->line, __VA_ARGS__)

static const char *setting(const search *it, const char *key)
{
    return lode_text(it->reading->run, key);
}

static bool is_number(const lode_row *row, size_t column)
{
    double value = 0;
    return column < row->field.count && lode_parse_decimal(row->field.at[column], &value);
}

/* The commonest width, and of equally common ones the greatest. */
static size_t usual_width(const first_rows *rows)
{
    size_t best = 0;
    size_t best_count = 0;
    for (size_t i = 0; i < rows->count; i++) {
        size_t width = filled_width(&rows->row[i]);
        size_t count = 0;
        for (size_t j = 0; j < rows->count; j++)
            count += !rows->row[j].comment && filled_width(&rows->row[j]) == width;
        if (count > best_count || (count && count == best_count && width > best)) {
            best = width;
            best_count = count;
        }
    }
    return best;
}

static bool names_both_ends(const search *it, const lode_row *row)
{
    for (int side = 0; side < 2; side++) {
        const char *chosen = setting(it, end_keys[side]);
        bool by_name = chosen && plain_number(chosen) == LODE_NONE;
        if ((by_name ? column_chosen(row, chosen) : column_among(row, end_names[side])) ==
            LODE_NONE)
            return false;
    }
    return true;
}

/* A word above a column of numbers. */
static bool heads_numbers(const first_rows *rows, size_t first)
{
    for (size_t column = 0; column < rows->row[first].field.count; column++) {
        size_t numbers = 0;
        size_t below = 0;
        for (size_t i = first + 1; i < rows->count; i++) {
            below += !rows->row[i].comment;
            numbers += !rows->row[i].comment && is_number(&rows->row[i], column);
        }
        if (below && numbers == below && *rows->row[first].field.at[column] &&
            !is_number(&rows->row[first], column))
            return true;
    }
    return false;
}

static bool has_number(const lode_row *row)
{
    for (size_t column = 0; column < row->field.count; column++)
        if (is_number(row, column))
            return true;
    return false;
}

/* Whether the first two fields of this row name a vertex that another, later row has, too. */
static bool recurs(const first_rows *rows, size_t first)
{
    const lode_row *row = &rows->row[first];
    for (const lode_row *later = row + 1; later < rows->row + rows->count; later++)
        for (uint32_t k = 0; k < 4 && !same_fields(row, later); k++)
            if (*field_at(row, k / 2) && strcmp(field_at(row, k / 2), field_at(later, k % 2)) == 0)
                return true;
    return false;
}

static bool is_full(const lode_row *row, size_t width)
{
    for (size_t column = 0; column < width; column++)
        if (column >= row->field.count || !*row->field.at[column])
            return false;
    return !row->comment && filled_width(row) == width;
}

/* The first row that names both ends, or `rows->count`. Rows above it are a title. */
static lode_status find_named_header(search *it, size_t *header)
{
    const first_rows *rows = it->rows;
    size_t width = usual_width(rows);
    for (*header = 0; *header < rows->count; ++*header) {
        const lode_row *row = &rows->row[*header];
        if (names_both_ends(it, row) && !recurs(rows, *header) &&
            (!row->comment || filled_width(row) == width))
            break;
    }
    for (size_t i = 0; *header < rows->count && i < *header; i++) {
        it->line = rows->line[i];
        if (is_full(&rows->row[i], width) && !lode_has(it->reading->run, "input.header"))
            return FAIL(it,
                        "this could be an edge, or a title above the header on line %llu; set "
                        "input.header to on if that is a header, or else to off",
                        (unsigned long long)rows->line[*header]);
    }
    return LODE_OK;
}

/* Without known names, a header is the first row of the usual width, if it heads numbers. */
static size_t find_plain_header(const search *it)
{
    const first_rows *rows = it->rows;
    size_t width = usual_width(rows);
    size_t first = 0;
    while (first < rows->count &&
           (rows->row[first].comment || filled_width(&rows->row[first]) < width))
        first++;
    if (first == rows->count || lode_has(it->reading->run, "input.header"))
        return first;
    bool is_header =
        heads_numbers(rows, first) && !has_number(&rows->row[first]) && !recurs(rows, first);
    if (!is_header)
        return rows->count;
    lode_note(it->reading->run,
              "%s:%llu: took this line for a header; input.header=off makes it an edge",
              lode_source_name(it->reading->source), (unsigned long long)rows->line[first]);
    return first;
}

static lode_status find_start(search *it)
{
    const first_rows *rows = it->rows;
    lode_run *run = it->reading->run;
    columns *found = it->found;
    size_t header = rows->count;
    if (!lode_has(run, "input.header") || lode_bool(run, "input.header")) {
        LODE_TRY(find_named_header(it, &header));
        if (header == rows->count)
            header = find_plain_header(it);
    }
    found->has_header = header < rows->count;
    if (!found->has_header) {
        size_t first = 0;
        while (first + 1 < rows->count && rows->row[first].comment)
            first++;
        it->line = rows->line[first];
        found->width = usual_width(rows);
        return LODE_OK;
    }
    it->header = &rows->row[header];
    it->line = rows->line[header];
    found->first_data = header + 1;
    found->width = filled_width(it->header);
    for (size_t i = 0; i < header; i++) {
        if (!rows->row[i].comment) {
            lode_note(run, "%s:%llu: this is the header; the lines above it are taken for a title",
                      lode_source_name(it->reading->source), (unsigned long long)it->line);
            break;
        }
    }
    return LODE_OK;
}

static lode_status choose(const search *it, const char *key, const char *name, uint32_t *column)
{
    *column = column_chosen(it->header, name);
    if (*column < it->found->width)
        return LODE_OK;
    return refuse_column(it->reading->source, it->header, key, name);
}

/* The column that the key chooses, or else the one with one of these names. */
static lode_status find(const search *it, const char *key, const char *names, uint32_t *column)
{
    *column = column_among(it->header, names);
    return setting(it, key) ? choose(it, key, setting(it, key), column) : LODE_OK;
}

static lode_status find_ends(const search *it)
{
    columns *found = it->found;
    for (int side = 0; side < 2; side++)
        LODE_TRY(find(it, end_keys[side], end_names[side], &found->ends[side]));
    if (found->ends[0] == LODE_NONE && found->ends[1] == LODE_NONE &&
        (!found->has_header || found->width <= 3) && found->width >= 2) {
        found->ends[0] = 0;
        found->ends[1] = 1;
    }
    if (found->ends[0] == LODE_NONE || found->ends[1] == LODE_NONE ||
        found->ends[0] == found->ends[1])
        return FAIL(it, "cannot tell which two columns hold the ends of an edge; name them in "
                        "input.source and input.target, or set input.separator");
    return LODE_OK;
}

static lode_status find_end_labels(const search *it)
{
    columns *found = it->found;
    const char *chosen = it->reading->vertex_attribute;
    found->end_labels[0] = column_among(it->header, "sourcelabel");
    found->end_labels[1] = column_among(it->header, "targetlabel");
    found->guarded = found->end_labels[0] != LODE_NONE && found->end_labels[1] != LODE_NONE;
    if (!found->guarded)
        found->end_labels[0] = found->end_labels[1] = LODE_NONE;
    if (!chosen)
        return LODE_OK;
    if (strcasecmp(chosen, "id") == 0) {
        memcpy(found->end_labels, found->ends, sizeof found->ends);
        return LODE_OK;
    }
    char names[256];
    (void)snprintf(names, sizeof names, "%s", chosen);
    char *comma = strchr(names, ',');
    if (!comma)
        return lode_refuse(it->reading->run, "input.vertex_labels",
                           "there is no file '%s'; for an edge list give a label file, two columns "
                           "as A,B, or id to label each vertex with its own name",
                           chosen);
    *comma = '\0';
    LODE_TRY(choose(it, "input.vertex_labels", trim(names), &found->end_labels[0]));
    return choose(it, "input.vertex_labels", trim(comma + 1), &found->end_labels[1]);
}

/* Gephi has a column `Type` that says Directed or Undirected. */
static uint32_t find_direction(const search *it)
{
    uint32_t column = column_among(it->header, "type");
    for (size_t i = it->found->first_data; i < it->rows->count; i++) {
        const char *text = field_at(&it->rows->row[i], column);
        if (*text)
            return is_one_of(text, strlen(text), "directed undirected") ? column : LODE_NONE;
    }
    return it->found->guarded ? column : LODE_NONE;
}

/* The columns that have no role yet: their number, and the first two. */
static size_t spare_columns(const columns *found, uint32_t *spare)
{
    const uint32_t taken[] = {found->ends[0],       found->ends[1],    found->end_labels[0],
                              found->end_labels[1], found->value,      found->label,
                              found->graph,         found->class_name, found->direction};
    size_t count = 0;
    for (uint32_t column = 0; column < found->width; column++) {
        bool is_taken = false;
        for (size_t i = 0; i < sizeof taken / sizeof *taken; i++)
            is_taken |= taken[i] == column;
        if (!is_taken && count++ < 2)
            spare[count - 1] = column;
    }
    return count;
}

static lode_status find_probabilities(const search *it)
{
    columns *found = it->found;
    LODE_TRY(find(it, "input.edge_labels", label_names, &found->label));
    LODE_TRY(find(it, "input.edge_probabilities", weight_names, &found->value));
    uint32_t spare[2];
    size_t count = spare_columns(found, spare);
    if (found->value != LODE_NONE || !count)
        return LODE_OK;
    if (count == 2 && !found->has_header && found->label == LODE_NONE)
        found->label = spare[0];
    else if (count > 1)
        return FAIL(it, "several columns could hold the probability; choose one by its name or "
                        "number in input.edge_probabilities");
    found->value = spare[count - 1];
    return LODE_OK;
}

static lode_status find_labels(const search *it)
{
    columns *found = it->found;
    LODE_TRY(find(it, "input.edge_labels", label_names, &found->value));
    if (found->value == LODE_NONE)
        found->value = column_among(it->header, weight_names);
    uint32_t spare[2];
    size_t count = spare_columns(found, spare);
    if (found->value == LODE_NONE && count > 1)
        return FAIL(it, "several columns could label the edges; choose one by its name or number "
                        "in input.edge_labels, or set input.edge_value to none or probability");
    if (found->value == LODE_NONE && count)
        found->value = spare[0];
    else if (count && !setting(it, "input.edge_labels") && !it->reading->graph_id)
        lode_note(it->reading->run,
                  "%s: edges are labelled by the column '%s'; input.edge_labels chooses another",
                  lode_source_name(it->reading->source), field_at(it->header, found->value));
    return LODE_OK;
}

static bool has_column(const lode_row *row, const char *names)
{
    return column_among(row, names) != LODE_NONE;
}

static lode_status refuse_own_tables(const search *it)
{
    const lode_row *row = it->rows->row;
    if (!it->rows->count || names_both_ends(it, row) || setting(it, "input.source"))
        return LODE_OK;
    if (has_column(row, "pattern") && has_column(row, "vertexcount itemcount") &&
        has_column(row, "support"))
        return FAIL(it, "this is a result in CSV, which lode cannot read back; write the result to "
                        "a .jsonl file, and give that");
    if (has_column(row, "run") && has_column(row, "id") && has_column(row, "seed") &&
        has_column(row, "steps"))
        return FAIL(it, "this is a sweep's table, which lode cannot read back; give the sweep's "
                        "folder to `lode report`, and its runs/ID/result.jsonl to other commands");
    return LODE_OK;
}

lode_status find_columns(lode_reading *reading, const first_rows *rows, columns *found)
{
    static const lode_row no_header;
    search it = {reading, rows, &no_header, 0, found};
    *found = (columns){.value = LODE_NONE, .label = LODE_NONE};
    LODE_TRY(refuse_own_tables(&it));
    LODE_TRY(find_start(&it));
    LODE_TRY(find_ends(&it));
    LODE_TRY(find_end_labels(&it));
    found->graph = column_among(it.header, "graph graphid");
    found->direction = find_direction(&it);
    LODE_TRY(
        find(&it, "input.classes", found->graph == LODE_NONE ? "" : "class", &found->class_name));
    if (reading->edge_value == LODE_VALUE_NONE)
        return LODE_OK;
    return reading->edge_value == LODE_VALUE_LABEL ? find_labels(&it) : find_probabilities(&it);
}
