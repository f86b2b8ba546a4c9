/* `lode match`: its arguments, its files, and its results, which the run's writer formats. */
#include "../../engine/worker.h"
#include "../commands.h"
#include "match.h"

#include <inttypes.h>
#include <jansson.h>
#include <stdio.h>
#include <stdlib.h>

static const lode_param params[] = {
    {"match.instances", LODE_BOOL, "off", .help = "also count each pattern's occurrences"},
    {"match.effort", LODE_INT, "1e7", .min = 1, .max = 2e9,
     .help = "the most mappings of a pattern to visit in one graph; past them a count is a bound"},
    {"match.matrix", LODE_PATH, .help = "a file for the matrix of graphs by patterns"},
    {"match.matrix_format", LODE_CHOICE, .choices = "csv svmlight",
     .help = "by the extension of match.matrix if not given"},
    {"match.classes", LODE_TEXT,
     .help =
         "the classes that svmlight numbers from 1, separated by commas; else those of the data"},
    {"match.values", LODE_CHOICE, "presence", .choices = "presence counts",
     .help = "what the matrix holds: 0 or 1, or the occurrences in each graph"},
    {0}};

static bool has_extension(const char *path, const char *extensions)
{
    const char *dot = strrchr(path, '.');
    return dot && is_among(extensions, dot + 1);
}

static lode_status take_arguments(matching *self, int argc, char **argv)
{
    lode_run *run = self->run;
    const char *paths[2] = {NULL};
    size_t count = 0;
    LODE_TRY(lode_take_arguments(run, argc, argv, paths, 2, &count));
    self->path = paths[0];
    if (paths[1])
        LODE_TRY(lode_set(run, "input.path", paths[1]));
    LODE_TRY(lode_check_settings(run));
    if (count < 1 || count > 2 || !lode_has(run, "input.path"))
        return lode_fail(run, LODE_BAD_INPUT, "usage: lode match %s", match_command.usage);
    /* `lode run` could not repeat it. */
    return lode_set(run, "output.record", "none");
}

/* An INI file may be that of a run, but a key on the command line was meant for this. */
static void note_idle_keys(lode_run *run)
{
    for (size_t i = 0; i < run->settings.list.count; i++) {
        const setting *each = &run->settings.list.at[i];
        if (each->by_user && !each->place && strncmp(each->key, "mine.", 5) == 0 &&
            strcmp(each->key, "mine.induced") != 0 && strcmp(each->key, "mine.measure") != 0)
            lode_note(run, "%s has no effect: lode match reports every pattern", each->key);
    }
}

static bool is_standard(const char *path)
{
    return !path || strcmp(path, "-") == 0;
}

static lode_status check_paths(const matching *self)
{
    lode_run *run = self->run;
    const char *paths[] = {self->path, lode_text(run, "input.path"), lode_text(run, "output.path"),
                           lode_text(run, "match.matrix")};
    if (is_standard(paths[0]) && is_standard(paths[1]))
        return lode_fail(run, LODE_BAD_INPUT,
                         "the patterns and the data cannot both come from standard input");
    if (paths[3] && is_standard(paths[3]) && is_standard(paths[2]))
        return lode_refuse(run, "match.matrix",
                           "the matrix and the results cannot both go to standard output; name a "
                           "file in output.path");
    if (lode_is_same_file(paths[2], paths[3]))
        return lode_refuse(run, "match.matrix", "%s would be lost; choose another name", paths[2]);
    return LODE_OK;
}

static lode_status open_matrix(lode_run *run, bool *svmlight, lode_sink **sink)
{
    const char *path = lode_text(run, "match.matrix");
    const char *format = lode_text(run, "match.matrix_format");
    if (!path)
        return format || settings_by_user(run, "match.values")
                   ? lode_refuse(run, format ? "match.matrix_format" : "match.values",
                                 "there is no matrix to write; name its file in match.matrix")
                   : LODE_OK;
    *svmlight =
        format ? strcmp(format, "svmlight") == 0 : has_extension(path, "svm svmlight libsvm");
    if (!format && !*svmlight && !has_extension(path, "csv") && !is_standard(path))
        return lode_refuse(run, "match.matrix",
                           "cannot tell the format of '%s'; end it in .csv or .svm, or set "
                           "match.matrix_format",
                           path);
    return lode_sink_open(run, path, sink);
}

/* A result does not say whether its patterns are induced, but its record does. */
static void note_if_mined_induced(const matching *self)
{
    char *path = NULL;
    if (self->induced || settings_by_user(self->run, "mine.induced") ||
        asprintf(&path, "%s.record.json", self->path) < 0)
        return;
    json_t *record = json_load_file(path, 0, NULL);
    const char *text =
        json_string_value(json_object_get(json_object_get(record, "config"), "mine.induced"));
    parsed_value value;
    if (text && value_parse(param_find(self->run, "mine.induced"), text, &value) && value.integer)
        lode_note(self->run,
                  "%s was mined as induced patterns; mine.induced=on matches them in that way",
                  self->path);
    json_decref(record);
    free(path);
}

static void settle_goal(matching *self)
{
    lode_run *run = self->run;
    const char *measure = lode_text(run, "mine.measure");
    if (!measure && self->data->graph_count == 1 && !self->data->itemsets)
        self->measure = LODE_MEASURE_MNI;
    while (measure && strcmp(measure, lode_measure_name(self->measure)) != 0)
        self->measure++;
    self->induced = lode_bool(run, "mine.induced");
    self->keeps_counts = strcmp(lode_text(run, "match.values"), "counts") == 0;
    self->counts_instances = lode_bool(run, "match.instances") || self->keeps_counts ||
                             self->measure == LODE_MEASURE_INSTANCES;
    run->goal = (lode_goal){.measure = self->measure, .induced = self->induced};
    run->offered = LODE_IS_SUPPORT;
    note_if_mined_induced(self);
    if (self->data->probability)
        lode_note(run, "lode match takes every edge as present, whatever its probability");
}

static lode_status write_result(const matching *self, uint32_t index, lode_draft *draft,
                                lode_ids *graphs, lode_buffer *text)
{
    lode_run *run = self->run;
    const finding *found = finding_of(self, index);
    char instances[24];
    (void)snprintf(instances, sizeof instances, "%" PRIu64, found->instances);
    LODE_TRY(patterns_get(self, index, draft));
    lode_state state = LODE_BLANK_STATE;
    state.pattern = lode_draft_view(draft);
    state.support = (double)found->support;
    state.support_is = found->support_is;
    state.instances = instances;
    state.instances_is = found->instances_is;
    if (lode_bool(run, "output.graphs") || lode_int(run, "output.embeddings")) {
        LODE_TRY(graph_set_list(finding_graphs(found), graphs));
        state.graphs = graphs->at;
        state.graph_count = found->graph_count;
    }
    LODE_TRY(presenter_write(&run->results->presenter, &state, index, text));
    if (text->count < 1 << 16 && index + 1 < self->given.patterns->graph_count)
        return LODE_OK;
    size_t size = text->count;
    text->count = 0;
    return lode_stopping(run) ? LODE_STOPPED : results_write_text(run, text->at, size, 0);
}

static lode_status write_results(const matching *self)
{
    lode_draft draft = {0};
    lode_ids graphs = {0};
    lode_buffer text = {0};
    lode_status status = LODE_OK;
    for (uint32_t i = 0; status == LODE_OK && i < self->given.patterns->graph_count; i++)
        status = write_result(self, i, &draft, &graphs, &text);
    lode_draft_free(&draft);
    free(graphs.at);
    free(text.at);
    return status == LODE_OK || status == LODE_DONE ? results_end(self->run) : status;
}

static void note_bounds(const matching *self)
{
    uint32_t bounds = 0;
    for (uint32_t i = 0; i < self->given.patterns->graph_count; i++)
        bounds += finding_of(self, i)->instances_is == LODE_AT_LEAST ||
                  finding_of(self, i)->support_is == LODE_AT_LEAST;
    if (bounds)
        lode_note(self->run,
                  "match.effort ran out for %u of the patterns; their counts are lower bounds%s",
                  bounds, self->keeps_counts ? ", in the matrix too" : "");
}

static lode_status match(matching *self, lode_sink **matrix)
{
    lode_run *run = self->run;
    bool svmlight = false;
    note_idle_keys(run);
    LODE_TRY(check_paths(self));
    LODE_TRY(open_matrix(run, &svmlight, matrix));
    LODE_TRY(results_open(run));
    lode_phase(run, "read");
    LODE_TRY(lode_read_results(run, &self->path, 1, &self->given));
    LODE_TRY(lode_read_data(run, lode_text(run, "input.path"), &self->data, NULL));
    lode_use_data(run, self->data, NULL);
    LODE_TRY(patterns_fit(self));
    settle_goal(self);
    LODE_TRY(results_begin(run));
    lode_phase(run, "match");
    LODE_TRY(shapes_make(self));
    LODE_TRY(shapes_count(self));
    note_bounds(self);
    lode_phase(run, "write");
    if (!lode_leads(run))
        return LODE_OK;
    LODE_TRY(*matrix ? matrix_write(self, svmlight, *matrix) : LODE_OK);
    return write_results(self);
}

static void matching_free(matching *self)
{
    lode_use_data(self->run, NULL, NULL);
    lode_data_free(self->data);
    lode_results_free(&self->given);
    lode_table_free(&self->keys);
    free(self->vertex_labels.at);
    free(self->edge_labels.at);
    free(self->shapes.at);
    free(self->shape_of.at);
    free(self->parents.at);
    free(self->findings.at);
}

static lode_status match_main(lode_run *run, int argc, char **argv)
{
    matching self = {.run = run};
    lode_sink *matrix = NULL;
    LODE_TRY(take_arguments(&self, argc, argv));
    lode_status status = lode_open_workers(run);
    if (status == LODE_OK)
        status = watch_start(run);
    if (status == LODE_OK)
        status = match(&self, &matrix);
    watch_end(run);
    if (status == LODE_STOPPED)
        lode_note(run, "stopped before every pattern was matched and written; no file is replaced");
    status = lode_close_workers(run, status);
    status = lode_sink_close(matrix, results_close(run, status));
    part_close(run, LODE_WRITER);
    matching_free(&self);
    return status;
}

const lode_command match_command = {
    .base = {LODE_IS(lode_command, LODE_COMMAND), .name = "match",
             .help = "count given patterns in any data, and write the feature matrix",
             .params = params},
    .usage = "PATTERNS DATA [-o FILE] [match.matrix=FILE] [section.key=value ...]",
    .main = match_main,
};
