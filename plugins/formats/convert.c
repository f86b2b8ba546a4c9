/* `lode convert`: writes what lode reads from one file in the format of another. */
#include "command.h"
#include "scan.h"
#include "view.h"

#include <lode/sink.h>
#include <stdlib.h>

enum { FLUSH_SIZE = 1 << 18 };

static const graph_format *const formats[] = {&gspan_format,  &subdue_format,  &jsonl_format,
                                              &csv_format,    &graphml_format, &dot_format,
                                              &smarts_format, &fimi_format,    NULL};

static lode_status refuse_format(lode_run *run, const char *cause, const char *name)
{
    lode_buffer list = {0};
    for (const graph_format *const *each = formats; *each; each++)
        lode_buffer_printf(&list, "%s%s (.%.*s)", list.count ? ", " : "", (*each)->name,
                           (int)strcspn((*each)->extensions, " "), (*each)->extensions);
    lode_fail(run, LODE_BAD_INPUT, "%s '%s'; set output.format to one of %s", cause, name,
              lode_buffer_text(&list));
    free(list.at);
    return LODE_BAD_INPUT;
}

static lode_status choose_format(lode_run *run, const char *path, const graph_format **format)
{
    const char *name = lode_text(run, "output.format");
    const char *dot = strrchr(path, '.');
    if (!name && strcmp(path, "-") == 0)
        name = "jsonl";
    for (const graph_format *const *each = formats; (*format = *each); each++)
        if (name ? strcmp(name, (*each)->name) == 0
                 : dot && is_one_of(dot + 1, strlen(dot + 1), (*each)->extensions))
            return LODE_OK;
    return refuse_format(run, name ? "convert cannot write" : "cannot tell the format of",
                         name ? name : path);
}

static lode_status flush(lode_sink *sink, lode_buffer *out)
{
    LODE_TRY(lode_buffer_status(out));
    size_t size = out->count;
    out->count = 0;
    return size ? lode_sink_write(sink, out->at, size) : LODE_OK;
}

static lode_status write_graphs(lode_run *run, const graph_format *format, lode_sink *sink,
                                lode_draft *draft, lode_buffer *out)
{
    const lode_data *data = lode_run_data(run);
    LODE_TRY(format_begin(format, run, out));
    for (uint32_t g = 0; g < data->graph_count; g++) {
        LODE_TRY(lode_draft_of_graph(draft, data, g));
        view shown = {run, data, lode_draft_view(draft), *lode_graph_figures(data, g), g, NULL};
        LODE_TRY(format->write(&shown, out));
        if (out->count > FLUSH_SIZE)
            LODE_TRY(flush(sink, out));
        if (lode_interrupted(run))
            return LODE_STOPPED;
    }
    lode_buffer_puts(out, format->end ? format->end : "");
    return flush(sink, out);
}

static lode_status convert_main(lode_run *run, int argc, char **argv)
{
    const char *paths[2] = {0};
    const graph_format *format = NULL;
    LODE_TRY(take_paths(run, &convert_command, argc, argv, paths, 2));
    LODE_TRY(choose_format(run, paths[1], &format));
    LODE_TRY(lode_load_input(run));
    bool is_result = lode_graph_figures(lode_run_data(run), 0)->support_is;
    if (is_result)
        lode_note(run, "a result's graphs, embeddings and instances, if it has any, are left out");
    if (is_result && format == &csv_format)
        format = &csv_pattern_format;
    lode_sink *sink = NULL;
    LODE_TRY(lode_sink_open(run, paths[1], &sink));
    lode_draft draft = {0};
    lode_buffer out = {0};
    lode_status status = write_graphs(run, format, sink, &draft, &out);
    lode_draft_free(&draft);
    free(out.at);
    return lode_sink_close(sink, status);
}

const lode_command convert_command = {
    .base = {LODE_IS(lode_command, LODE_COMMAND), .name = "convert",
             .help = "write graphs or results in another format"},
    .usage = "INPUT OUTPUT [input.key=value ...] [output.format=NAME]",
    .main = convert_main,
};
