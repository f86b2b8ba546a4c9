/* `lode compare`: reads the files, tells their patterns apart, and prints the figures. */
#include "compare.h"
#include "tools.h"

#include <lode/sink.h>
#include <math.h>
#include <stdlib.h>
#include <strings.h>

static const lode_param params[] = {
    {"compare.reference", LODE_PATH,
     .help = "the result to judge by; a run then has the figures in its record"},
    {"compare.k", LODE_INT, .min = 1,
     .help = "the k of precision and compression loss; else the result's mine.k, or the shorter "
             "length"},
    {"compare.by", LODE_CHOICE, "support", .choices = "support score draws size-support",
     .help = "what patterns are ranked by"},
    {"compare.pairs", LODE_INT, "50000", .min = 2,
     .help = "the most pairs to take distances of; beyond that they are sampled"},
    {"compare.steps", LODE_INT, "10000", .min = 1,
     .help = "the most steps in the search for one pair's common subgraph"},
    {0}};

void report(comparison *self, const char *name, double value)
{
    self->failed |= LODE_PUSH(self->figures, (figure){name, value}) != LODE_OK;
}

typedef struct classifier {
    lode_labeller *labeller;
    lode_draft draft;
    lode_ids place;
    lode_buffer key;
    lode_table keys;
    lode_ids entry_of; /* by key: its place in the list being made, or LODE_NONE */
} classifier;

static lode_status classify(classifier *self, const lode_data *patterns, uint32_t graph,
                            uint32_t *same)
{
    LODE_TRY(lode_draft_of_graph(&self->draft, patterns, graph));
    lode_pattern pattern = lode_draft_view(&self->draft);
    LODE_TRY(LODE_RESERVE(self->place, pattern.vertex_count + 1));
    LODE_TRY(lode_normal_order(self->labeller, &pattern, self->place.at));
    self->key.count = 0;
    LODE_TRY(lode_pattern_pack(&pattern, self->place.at, &self->key));
    LODE_TRY(lode_table_add(&self->keys, self->key.at, self->key.count, same));
    return *same == self->entry_of.count ? LODE_PUSH(self->entry_of, LODE_NONE) : LODE_OK;
}

static lode_status list_file(comparison *self, classifier *work, size_t file, entries *list)
{
    const lode_results *files = &self->files;
    for (size_t id = 0; id < work->entry_of.count; id++)
        work->entry_of.at[id] = LODE_NONE;
    for (uint32_t graph = files->file_start[file]; graph < files->file_start[file + 1]; graph++) {
        entry it = {.graph = graph};
        LODE_TRY(classify(work, files->patterns, graph, &it.same));
        if (work->entry_of.at[it.same] == LODE_NONE) {
            work->entry_of.at[it.same] = (uint32_t)list->count;
            LODE_TRY(LODE_PUSH(*list, it));
        }
        list->at[work->entry_of.at[it.same]].draws += fmax(1, (double)files->figures[graph].draws);
    }
    return LODE_OK;
}

static lode_status read_files(comparison *self, const char *const *paths, size_t count)
{
    LODE_TRY(lode_read_results(self->run, paths, count, &self->files));
    classifier work = {.labeller = lode_labeller_new()};
    lode_status status = work.labeller ? list_file(self, &work, 0, &self->result) : LODE_NO_MEMORY;
    if (status == LODE_OK && count == 2)
        status = list_file(self, &work, 1, &self->reference);
    if (status == LODE_OK && count == 2)
        status = read_records(self, paths);
    self->distinct = work.keys.count;
    lode_labeller_free(work.labeller);
    lode_draft_free(&work.draft);
    free(work.place.at);
    free(work.key.at);
    lode_table_free(&work.keys);
    free(work.entry_of.at);
    return status;
}

static void print_value(double value, const char *undefined, lode_buffer *out)
{
    if (isfinite(value))
        lode_buffer_printf(out, "%.*g", value == floor(value) ? 17 : 6, value);
    else
        lode_buffer_puts(out, undefined);
}

static void print_csv(const comparison *self, lode_buffer *out)
{
    for (size_t i = 0; i < self->figures.count; i++)
        lode_buffer_printf(out, "%s%s", i ? "," : "", self->figures.at[i].name);
    for (size_t i = 0; i < self->figures.count; i++) {
        lode_buffer_puts(out, i ? "," : "\n");
        print_value(self->figures.at[i].value, "", out);
    }
    lode_buffer_puts(out, "\n");
}

static bool wants_csv(const lode_run *run)
{
    const char *format = lode_text(run, "output.format");
    const char *path = lode_text(run, "output.path");
    const char *dot = path ? strrchr(path, '.') : NULL;
    return format ? strcmp(format, "csv") == 0 : dot && strcasecmp(dot, ".csv") == 0;
}

static void print_figures(const comparison *self, bool as_table, lode_buffer *out)
{
    for (size_t i = 0; i < self->figures.count; i++) {
        figure it = self->figures.at[i];
        if (as_table)
            lode_buffer_printf(out, "%-22s", it.name);
        else
            lode_buffer_printf(out, "%s\"%s\":", i ? "," : "{", it.name);
        print_value(it.value, as_table ? "undefined" : "null", out);
        lode_buffer_puts(out, as_table ? "\n" : "");
    }
    lode_buffer_puts(out, as_table ? "" : "}\n");
}

static lode_status show(const comparison *self)
{
    const char *format = lode_text(self->run, "output.format");
    lode_sink *sink = NULL;
    lode_buffer out = {0};
    LODE_TRY(lode_sink_open(self->run, lode_text(self->run, "output.path"), &sink));
    if (wants_csv(self->run))
        print_csv(self, &out);
    else
        print_figures(self, format ? strcmp(format, "table") == 0 : lode_sink_is_terminal(sink),
                      &out);
    lode_status status =
        self->failed || out.failed ? LODE_NO_MEMORY : lode_sink_write(sink, out.at, out.count);
    free(out.at);
    return lode_sink_close(sink, status);
}

static lode_status compare(comparison *self, int argc, char **argv)
{
    const char *paths[2] = {NULL};
    size_t count = 0;
    LODE_TRY(lode_set_default(self->run, "run.seed", "1"));
    LODE_TRY(lode_take_arguments(self->run, argc, argv, paths, 2, &count));
    if (count < 1 || count > 2)
        return lode_fail(self->run, LODE_BAD_INPUT, "usage: lode compare %s",
                         compare_command.usage);
    LODE_TRY(lode_check_settings(self->run));
    if (count == 1 && lode_has(self->run, "compare.reference"))
        paths[count++] = lode_text(self->run, "compare.reference");
    const char *format = lode_text(self->run, "output.format");
    if (format && strcmp(format, "table") != 0 && strcmp(format, "jsonl") != 0 &&
        !wants_csv(self->run))
        return lode_refuse(self->run, "output.format", "lode compare writes table, jsonl or csv");
    for (size_t i = 0; i < count; i++)
        if (lode_is_same_file(paths[i], lode_text(self->run, "output.path")))
            return lode_refuse(self->run, "output.path", "%s would be lost; choose another name",
                               paths[i]);
    LODE_TRY(read_files(self, paths, count));
    report(self, "patterns", (double)self->result.count);
    LODE_TRY(count == 1 ? report_diversity(self) : report_agreement(self));
    return show(self);
}

static lode_status compare_main(lode_run *run, int argc, char **argv)
{
    comparison self = {.run = run};
    lode_status status = compare(&self, argc, argv);
    lode_results_free(&self.files);
    free(self.result.at);
    free(self.reference.at);
    free(self.figures.at);
    return status;
}

const lode_command compare_command = {
    .base = {LODE_IS(lode_command, LODE_COMMAND), .name = "compare",
             .help = "measure a result's diversity, or how well it agrees with a reference",
             .params = params},
    .usage = "RESULT [REFERENCE] [-o FILE] [compare.key=value ...]",
    .main = compare_main,
};
