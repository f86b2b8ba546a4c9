/* Reads input and result files: picks a reader, runs it, and applies the [input] settings. */
#include "../config/settings.h"
#include "../output/guard.h"
#include "../text/source.h"
#include "reading.h"
#include "store.h"

#include <stdio.h>
#include <stdlib.h>
#include <strings.h>
#include <sys/stat.h>

const lode_param lode_input_params[] = {
    {"input.path", LODE_PATH, .help = "the file or folder to read; - is standard input"},
    {"input.format", LODE_TEXT, .help = "the reader's name; detected unless given"},
    {"input.encoding", LODE_TEXT,
     .help = "the code page of a file that is not Unicode or Windows-1252, such as CP1251"},
    {"input.directed", LODE_BOOL, .help = "edges have a direction; as the file says, else off"},
    {"input.vertex_labels", LODE_TEXT,
     .help = "none, an attribute, two columns as A,B, or a file of vertices and their labels"},
    {"input.unlabelled", LODE_CHOICE, "keep", .choices = "keep drop",
     .help = "what becomes of vertices that the label file lacks"},
    {"input.edge_value", LODE_CHOICE, "label", .choices = "label probability none",
     .help = "what the value on an edge is"},
    {"input.probability_scale", LODE_NUMBER, "1", .min = 1,
     .help = "the value that stands for certainty, such as 100 or 1000"},
    {"input.edge_labels", LODE_TEXT, .help = "the column or attribute that labels edges"},
    {"input.edge_probabilities", LODE_TEXT,
     .help = "the column or attribute that input.edge_value=probability reads"},
    {"input.classes", LODE_TEXT, .help = "the field, column or attribute with a graph's class"},
    {"input.source", LODE_TEXT,
     .help = "in an edge list, the name or number of the first end's column"},
    {"input.target", LODE_TEXT,
     .help = "in an edge list, the name or number of the second end's column"},
    {"input.header", LODE_BOOL, .help = "an edge list names its columns; detected unless given"},
    {"input.separator", LODE_CHOICE, .choices = "tab comma semicolon bar space",
     .help = "what separates the columns of an edge list; detected unless given"},
    {"input.hydrogens", LODE_CHOICE, "drop", .choices = "drop keep add",
     .help = "hydrogens of molecules: none, those written as atoms, or all"},
    {0}};

static void digest_bytes(void *context, const void *bytes, size_t size)
{
    reading_state *state = context;
    XXH3_128bits_update(state->digest, bytes, size);
    state->bytes += size;
}

lode_status lode_reading_open(lode_reading *reading, const char *path, lode_source **source)
{
    reading_state *state = (reading_state *)reading;
    *source = NULL;
    /* A member of a folder is guarded with it. */
    if (!reading->graph_id)
        LODE_TRY(guard_reading(reading->run, path));
    return source_open(reading->run, path, state->encoding, (byte_watcher){state, digest_bytes},
                       source);
}

lode_status lode_reading_graph(lode_reading *reading, const char *id, const char *class_name)
{
    reading_state *state = (reading_state *)reading;
    unsigned long long position = state->graphs_in_file++;
    if (!reading->graph_id)
        return lode_builder_graph(reading->builder, id, class_name);
    state->graph_id.count = 0;
    lode_buffer_puts(&state->graph_id, reading->graph_id);
    if (id)
        lode_buffer_printf(&state->graph_id, "/%s", id);
    else if (position)
        lode_buffer_printf(&state->graph_id, "/%llu", position);
    id = lode_buffer_text(&state->graph_id);
    LODE_TRY(lode_buffer_status(&state->graph_id));
    return lode_builder_graph(reading->builder, id, class_name);
}

static lode_status pad_figures(data_store *store, size_t count)
{
    while (store->figures.count < count)
        LODE_TRY(LODE_PUSH(store->figures, (lode_figures){0}));
    return LODE_OK;
}

lode_status lode_reading_figures(lode_reading *reading, const lode_figures *figures)
{
    data_store *store = reading->builder->store;
    size_t count = store->graph_start.count;
    LODE_TRY(pad_figures(store, count));
    if (count)
        store->figures.at[count - 1] = *figures;
    return LODE_OK;
}

static void close_reader(reading_state *state)
{
    if (state->self && state->reader->base.close)
        state->reader->base.close(state->self);
    free(state->self);
    state->self = NULL;
    state->reader = NULL;
}

lode_status use_reader(reading_state *state, const lode_reader *reader)
{
    if (state->reader == reader)
        return LODE_OK;
    if (state->reader)
        return lode_source_fail(state->shown.source,
                                "this file is %s, but the folder's earlier ones are %s; set "
                                "input.format to read only one kind",
                                reader->base.name, state->reader->base.name);
    state->reader = reader;
    state->self = calloc(1, reader->base.self_size + 1);
    if (!state->self)
        return LODE_NO_MEMORY;
    return reader->base.open ? reader->base.open(state->self, state->shown.run) : LODE_OK;
}

void note_oddities(const lode_source *source)
{
    enum { WRITTEN_BY_PROGRAM = 1000 }; /* lines; people often leave off the last line end */
    if (source->first_accent_line)
        lode_note(source->stream.run,
                  "%s:%llu: an accent is stored apart from its letter; such a name differs from "
                  "the same name with a composed letter",
                  source->stream.name, (unsigned long long)source->first_accent_line);
    if (source->line_number >= WRITTEN_BY_PROGRAM && !strchr(">]}$", source->last_unended))
        lode_note(source->stream.run, "%s:%llu: the last line has no end; was the file cut short?",
                  source->stream.name, (unsigned long long)source->line_number);
}

static lode_status read_source(reading_state *state)
{
    lode_source *source = state->shown.source;
    const char *sample = lode_source_sample(source);
    if (!sample[strspn(sample, " \t\n")] && source->window.count < TEXT_BLOCK)
        return state->results ? LODE_OK : lode_source_fail(source, "the file is empty");
    const lode_reader *reader = NULL;
    LODE_TRY(choose_reader(state, &reader));
    if (!reader->read)
        return lode_source_fail(source, "the format %s needs a folder; give its path",
                                reader->base.name);
    LODE_TRY(use_reader(state, reader));
    lode_status status = reader->read(state->self, &state->shown);
    if (status != LODE_OK && status != LODE_DONE)
        return status;
    note_oddities(source);
    return LODE_OK;
}

lode_status read_file(reading_state *state, const char *path)
{
    state->shown.path = path;
    state->graphs_in_file = 0;
    LODE_TRY(lode_reading_open(&state->shown, path, &state->shown.source));
    lode_status status = read_source(state);
    const char *problem = lode_builder_problem(state->shown.builder);
    if (problem)
        lode_source_fail(state->shown.source, "%s", problem);
    lode_source_close(state->shown.source);
    state->shown.source = NULL;
    return status;
}

static bool is_folder(const char *path)
{
    struct stat status;
    return strcmp(path, "-") != 0 && stat(path, &status) == 0 && S_ISDIR(status.st_mode);
}

static lode_status read_path(reading_state *state, const char *path)
{
    LODE_TRY(is_folder(path) ? read_folder(state, path) : read_file(state, path));
    if (state->reader && state->reader->finish)
        return state->reader->finish(state->self, &state->shown);
    return LODE_OK;
}

static lode_status begin(reading_state *state, lode_run *run)
{
    state->shown.run = run;
    state->shown.builder = lode_builder_new();
    state->digest = XXH3_createState();
    state->probability_scale = 1;
    state->mirror = !lode_has(run, "input.directed") || lode_bool(run, "input.directed");
    if (!state->shown.builder || !state->digest)
        return LODE_NO_MEMORY;
    state->shown.builder->run = run;
    XXH3_128bits_reset(state->digest);
    return LODE_OK;
}

static void end(reading_state *state)
{
    close_reader(state);
    lode_builder_free(state->shown.builder);
    XXH3_freeState(state->digest);
    free(state->graph_id.at);
}

static lode_status note_repeated_ids(lode_run *run, const char *name, const lode_data *data)
{
    uint32_t graph = LODE_NONE;
    LODE_TRY(id_list_find_repeat(&((const data_store *)data)->graph_ids, &graph));
    lode_id_text room;
    if (graph != LODE_NONE)
        lode_note(run, "%s: several graphs have the id '%.60s'; each counts as a graph of its own",
                  name, lode_graph_id(data, graph, &room));
    return LODE_OK;
}

static lode_status finish(reading_state *state, const char *path, lode_data **data)
{
    lode_reading *reading = &state->shown;
    const char *name = strcmp(path, "-") == 0 ? "standard input" : path;
    bool chosen = lode_has(reading->run, "input.directed");
    lode_builder_set_directed(reading->builder, chosen ? lode_bool(reading->run, "input.directed")
                                                       : reading->directed);
    lode_status status = lode_builder_finish(reading->builder, data);
    const char *problem = lode_builder_problem(reading->builder);
    if (problem)
        return lode_fail(reading->run, LODE_BAD_INPUT, "%s: %s", name, problem);
    LODE_TRY(status);
    if (!state->results && !(*data)->vertex_count)
        return lode_fail(reading->run, LODE_BAD_INPUT, "%s: there is no %s in it", name,
                         (*data)->itemsets ? "item" : "vertex");
    note_edges(state, name, *data);
    return state->results ? LODE_OK : note_repeated_ids(reading->run, name, *data);
}

/* Sets `label_file` if input.vertex_labels names one. */
static void apply_settings(reading_state *state, const char **label_file)
{
    lode_reading *reading = &state->shown;
    data_store *store = reading->builder->store;
    state->format = lode_text(reading->run, "input.format");
    state->encoding = lode_text(reading->run, "input.encoding");
    state->probability_scale = lode_number(reading->run, "input.probability_scale");
    const char *value = lode_text(reading->run, "input.edge_value");
    store->edge_labels.ignored = strcmp(value, "none") == 0;
    if (strcmp(value, "label") != 0)
        reading->edge_value = store->edge_labels.ignored ? LODE_VALUE_NONE : LODE_VALUE_PROBABILITY;
    if (reading->edge_value == LODE_VALUE_LABEL &&
        lode_has(reading->run, "input.edge_probabilities"))
        lode_note(reading->run,
                  "input.edge_probabilities has no effect without input.edge_value=probability");
    const char *labels = lode_text(reading->run, "input.vertex_labels");
    if (!labels)
        return;
    const char *path = lode_path(reading->run, "input.vertex_labels");
    struct stat status;
    if (strcasecmp(labels, "none") == 0)
        store->vertex_labels.ignored = true;
    else if (strchr(labels, '/') || (stat(path, &status) == 0 && !S_ISDIR(status.st_mode)))
        *label_file = path;
    else
        reading->vertex_attribute = labels;
    reading->labelled_elsewhere = !reading->vertex_attribute;
}

static lode_status read_data(reading_state *state, const char *path, lode_data **data)
{
    const char *label_file = NULL;
    apply_settings(state, &label_file);
    LODE_TRY(read_path(state, path));
    if (state->shown.vertex_attribute)
        return lode_refuse(state->shown.run, "input.vertex_labels",
                           "there is no file '%s', and the format %s has no attributes to choose",
                           state->shown.vertex_attribute, state->reader->base.name);
    LODE_TRY(finish(state, path, data));
    return label_file ? apply_label_file(state, label_file, data) : LODE_OK;
}

lode_status lode_read_data(lode_run *run, const char *path, lode_data **data, lode_origin *origin)
{
    reading_state state = {0};
    *data = NULL;
    lode_status status = begin(&state, run);
    if (status == LODE_OK)
        status = read_data(&state, path, data);
    if (status != LODE_OK) {
        lode_data_free(*data);
        *data = NULL;
    } else if (origin) {
        XXH128_hash_t hash = XXH3_128bits_digest(state.digest);
        *origin = (lode_origin){.format = state.reader->base.name, .bytes = state.bytes};
        (void)snprintf(origin->checksum, sizeof origin->checksum, "xxh128:%016llx%016llx",
                       (unsigned long long)hash.high64, (unsigned long long)hash.low64);
    }
    end(&state);
    return status;
}

/* Reads one of several files, whose edges must all be directed or all undirected. `example` has the
 * path of an undirected one and of a directed one, once there are such. */
static lode_status read_alike(reading_state *state, const char *path, const char *example[2])
{
    lode_reading *reading = &state->shown;
    bool was_directed = reading->directed;
    uint64_t edges = state->valued_edges + state->bare_edges;
    reading->directed = false;
    LODE_TRY(read_path(state, path));
    if (state->valued_edges + state->bare_edges > edges)
        example[reading->directed] = path;
    reading->directed |= was_directed;
    if (example[0] && example[1] && !lode_has(reading->run, "input.directed"))
        return lode_fail(reading->run, LODE_BAD_INPUT,
                         "the patterns in %s are directed, but those in %s are undirected; set "
                         "input.directed to on or off, which holds for both",
                         example[1], example[0]);
    return LODE_OK;
}

static lode_status read_results(reading_state *state, const char *const *paths, size_t count,
                                lode_results *results)
{
    data_store *store = state->shown.builder->store;
    results->file_start = calloc(count + 1, sizeof *results->file_start);
    if (!results->file_start)
        return LODE_NO_MEMORY;
    const char *example[2] = {NULL};
    for (size_t f = 0; f < count; f++) {
        bool itemsets = store->data.itemsets;
        size_t before = store->graph_start.count;
        store->data.itemsets = false;
        LODE_TRY(read_alike(state, paths[f], example));
        close_reader(state);
        results->file_start[f + 1] = (uint32_t)store->graph_start.count;
        if (before && store->graph_start.count > before && itemsets != store->data.itemsets)
            return lode_fail(state->shown.run, LODE_BAD_INPUT,
                             "%s: itemsets and graphs cannot be read together", paths[f]);
        store->data.itemsets |= itemsets;
    }
    LODE_TRY(pad_figures(store, store->graph_start.count + 1));
    results->figures = store->figures.at;
    return finish(state, count == 1 ? paths[0] : "the result files", &results->patterns);
}

lode_status lode_read_results(lode_run *run, const char *const *paths, size_t count,
                              lode_results *results)
{
    reading_state state = {.results = true};
    *results = (lode_results){0};
    lode_status status = begin(&state, run);
    if (status == LODE_OK)
        status = read_results(&state, paths, count, results);
    end(&state);
    return status;
}

void lode_results_free(lode_results *results)
{
    lode_data_free(results->patterns);
    free(results->file_start);
    *results = (lode_results){0};
}
