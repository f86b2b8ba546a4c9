/* `lode report`: its arguments, and the page that holds what was gathered. */
#include "report.h"

#include <errno.h>
#include <lode/sink.h>
#include <stdlib.h>
#include <strings.h>
#include <sys/stat.h>

static const lode_param params[] = {
    {"report.title", LODE_TEXT, .help = "the page's heading; by default the file's name"},
    {"report.record", LODE_PATH,
     .help = "the result's run record, or none; its path + .record.json if not given"},
    {"report.max_patterns", LODE_INT, "20000",
     .help = "the most patterns in the page, by support; a sweep's runs share them"},
    {0}};

#define USAGE "RESULT_OR_SWEEP [-o PAGE.html] [report.key=value ...]"

lode_status check_spared(const report *self, const char *path)
{
    if (lode_is_same_file(path, self->output))
        return lode_fail(self->run, LODE_BAD_INPUT, "%s would be lost; give the page another name",
                         path);
    return LODE_OK;
}

static lode_status read_text(lode_source *source, lode_buffer *text)
{
    char *line = NULL;
    size_t length = 0;
    lode_status status = LODE_OK;
    while ((status = lode_source_line(source, &line, &length)) == LODE_OK) {
        lode_buffer_add(text, line, length);
        lode_buffer_puts(text, "\n");
    }
    return status == LODE_DONE ? lode_buffer_status(text) : status;
}

static lode_status parse_stored(lode_source *source, const char *text, const char *format,
                                json_t **stored)
{
    json_error_t error;
    errno = 0;
    *stored = json_loads(text, 0, &error);
    if (errno == ENOMEM)
        return LODE_NO_MEMORY;
    if (!*stored)
        return lode_source_fail_at(source, error.line > 0 ? (uint64_t)error.line : 0,
                                   "%s; the file is damaged", error.text);
    const char *found = json_string_value(json_object_get(*stored, "format"));
    if (!found || strcmp(found, format) != 0)
        return lode_source_fail_at(source, 0, "its \"format\" is not \"%s\"", format);
    if (json_number_value(json_object_get(*stored, "format_version")) > 1)
        return lode_source_fail_at(source, 0, "a later lode wrote it; use that one to read it");
    return LODE_OK;
}

lode_status read_stored(const report *self, const char *path, const char *format, json_t **stored)
{
    lode_source *source = NULL;
    lode_buffer text = {0};
    *stored = NULL;
    LODE_TRY(check_spared(self, path));
    LODE_TRY(lode_source_open(self->run, path, &source));
    lode_status status = read_text(source, &text);
    if (status == LODE_OK)
        status = parse_stored(source, lode_buffer_text(&text), format, stored);
    if (status != LODE_OK)
        json_decref(*stored);
    lode_source_close(source);
    free(text.at);
    return status;
}

static bool exists(const char *path)
{
    struct stat info;
    return stat(path, &info) == 0;
}

static lode_status add_single(report *self, const char *path, const char *usual_record)
{
    const char *record = lode_text(self->run, "report.record");
    if (!record && exists(usual_record))
        record = usual_record;
    json_t *entry = NULL;
    size_t most = lode_int(self->run, "report.max_patterns");
    LODE_TRY(add_result(self, path, record && strcasecmp(record, "none") != 0 ? record : NULL, most,
                        &entry));
    json_int_t total = json_integer_value(json_object_get(entry, "total"));
    if ((size_t)total > most)
        lode_note(self->run,
                  "the page has the %zu patterns with the most support, of %lld; "
                  "report.max_patterns sets how many",
                  most, (long long)total);
    return LODE_OK;
}

static json_t *title_value(const report *self, const char *path)
{
    const char *title = lode_text(self->run, "report.title");
    if (!title)
        title = json_string_value(json_object_get(json_object_get(self->page, "sweep"), "name"));
    if (!title)
        title = strrchr(path, '/') ? strrchr(path, '/') + 1 : path;
    /* A file's name need not be UTF-8. */
    errno = 0;
    json_t *value = *title && strcmp(title, "-") != 0 ? json_string(title) : NULL;
    return value || errno == ENOMEM ? value : json_string("Patterns");
}

static lode_status put_labels(json_t *page, const char *name, const lode_table *labels)
{
    json_t *list = json_array();
    LODE_TRY(put(page, name, list));
    for (uint32_t i = 0; i < labels->count; i++)
        LODE_TRY(push(list, json_string(lode_table_key(labels, i))));
    return LODE_OK;
}

static lode_status gather(report *self, const char *path, lode_buffer *beside)
{
    LODE_TRY(put(self->page, "results", self->results = json_array()));
    LODE_TRY(put(self->page, "drawings", self->drawings = json_array()));
    lode_buffer_printf(beside, "%s/sweep.json", path);
    bool is_sweep = exists(lode_buffer_text(beside));
    beside->count = 0;
    lode_buffer_printf(beside, "%s.record.json", path);
    const char *record = lode_buffer_text(beside);
    LODE_TRY(lode_buffer_status(beside));
    LODE_TRY(is_sweep ? add_sweep(self, path) : add_single(self, path, record));
    LODE_TRY(put(self->page, "title", title_value(self, path)));
    LODE_TRY(put(self->page, "version", json_string(lode_version())));
    LODE_TRY(put_labels(self->page, "vertex_labels", &self->vertex_labels));
    return put_labels(self->page, "edge_labels", &self->edge_labels);
}

/* Without a '<', no label can end the element that holds the data, or start a comment in it. */
static int add_json(const char *text, size_t size, void *out)
{
    for (const char *stop = NULL; (stop = memchr(text, '<', size)); text = stop + 1) {
        lode_buffer_add(out, text, (size_t)(stop - text));
        lode_buffer_puts(out, "\\u003c");
        size -= (size_t)(stop - text) + 1;
    }
    lode_buffer_add(out, text, size);
    return 0;
}

/* Copies the markup up to a marker, and gives what follows that. */
static const char *copy_to(const char *markup, const char *marker, lode_buffer *out)
{
    const char *found = strstr(markup, marker);
    lode_buffer_add(out, markup, (size_t)(found - markup));
    return found + strlen(marker);
}

static lode_status write_page(const report *self, lode_sink *sink, lode_buffer *out)
{
    const char *rest = copy_to((const char *)page_markup, "/* style */", out);
    lode_buffer_puts(out, (const char *)page_style);
    rest = copy_to(rest, "/* data */", out);
    out->failed |= json_dump_callback(self->page, add_json, out, JSON_COMPACT) != 0;
    rest = copy_to(rest, "/* script */", out);
    lode_buffer_puts(out, (const char *)page_script);
    lode_buffer_puts(out, rest);
    LODE_TRY(lode_buffer_status(out));
    return lode_is_error(lode_sink_write(sink, out->at, out->count)) ? LODE_FAILED : LODE_OK;
}

static lode_status make_page(lode_run *run, const char *path, lode_sink *sink)
{
    report self = {.run = run,
                   .output = lode_text(run, "output.path"),
                   .page = json_object(),
                   .scratch = malloc(sizeof(sketch))};
    lode_buffer text = {0};
    lode_status status = self.scratch ? gather(&self, path, &text) : LODE_NO_MEMORY;
    text.count = 0;
    if (status == LODE_OK)
        status = write_page(&self, sink, &text);
    json_decref(self.page);
    lode_table_free(&self.vertex_labels);
    lode_table_free(&self.edge_labels);
    lode_table_free(&self.outlines);
    lode_draft_free(&self.draft);
    free(self.scratch);
    free(self.key.at);
    free(text.at);
    return status;
}

static lode_status check_extension(lode_run *run)
{
    const char *path = lode_text(run, "output.path");
    const char *dot = path ? strrchr(path, '.') : NULL;
    if (!dot || strchr(dot, '/') || strcasecmp(dot, ".html") == 0 || strcasecmp(dot, ".htm") == 0)
        return LODE_OK;
    return lode_refuse(
        run, "output.path",
        "a report is a web page, so end '%s' in .html; the page saves its pictures as SVG", path);
}

static lode_status report_main(lode_run *run, int argc, char **argv)
{
    const char *path = NULL;
    size_t count = 0;
    LODE_TRY(lode_take_arguments(run, argc, argv, &path, 1, &count));
    if (count != 1)
        return lode_fail(run, LODE_BAD_INPUT, "usage: lode report " USAGE);
    LODE_TRY(lode_check_settings(run));
    LODE_TRY(check_extension(run));
    lode_sink *sink = NULL;
    LODE_TRY(lode_sink_open(run, lode_text(run, "output.path"), &sink));
    lode_status status =
        lode_sink_is_terminal(sink) && !lode_has(run, "output.path")
            ? lode_fail(run, LODE_BAD_INPUT, "name the page's file, as in -o page.html")
            : make_page(run, path, sink);
    return lode_sink_close(sink, status);
}

static const lode_command report_command = {
    .base = {LODE_IS(lode_command, LODE_COMMAND), .name = "report",
             .help = "draw a result or a sweep in one web page", .params = params},
    .usage = USAGE,
    .main = report_main,
};

LODE_PLUGIN("report", PACKAGE_VERSION, &report_command.base);
