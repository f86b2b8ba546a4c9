#include "../engine/worker.h"

#include <inttypes.h>
#include <stdlib.h>
#include <strings.h>
#include <sys/stat.h>

enum { TEXT_BYTES = 64 << 10 };

static bool is_file_name(const char *path)
{
    struct stat info;
    return path && strcmp(path, "-") != 0 && strncmp(path, "/dev/std", 8) != 0 &&
           strncmp(path, "/dev/fd/", 8) != 0 && (stat(path, &info) != 0 || S_ISREG(info.st_mode));
}

bool lode_is_same_file(const char *a, const char *b)
{
    struct stat first;
    struct stat second;
    if (!is_file_name(a) || !is_file_name(b))
        return false;
    return strcmp(a, b) == 0 || (stat(a, &first) == 0 && stat(b, &second) == 0 &&
                                 first.st_dev == second.st_dev && first.st_ino == second.st_ino);
}

static lode_status check_paths(lode_run *run)
{
    static const char *const keys[] = {"input.path", "output.path", "output.record"};
    for (int later = 1; later < 3; later++)
        for (int earlier = 0; earlier < later; earlier++)
            if (lode_is_same_file(lode_text(run, keys[earlier]), lode_text(run, keys[later])))
                return lode_refuse(run, keys[later],
                                   "%s and %s are the same file, which would be lost; choose "
                                   "another name",
                                   keys[earlier], keys[later]);
    return LODE_OK;
}

static lode_status open_record(lode_run *run, results *it)
{
    const char *path = lode_text(run, "output.path");
    const setting *asked = settings_find(run, "output.record");
    if (asked)
        return strcasecmp(asked->value, "none") == 0
                   ? LODE_OK
                   : lode_sink_open(run, asked->path, &it->record_sink);
    if (!it->sink || !is_file_name(path))
        return LODE_OK;
    lode_buffer_printf(&it->key, "%s.record.json", path);
    path = lode_buffer_text(&it->key);
    LODE_TRY(lode_buffer_status(&it->key));
    return lode_sink_open(run, path, &it->record_sink);
}

static const char *format_by_extension(lode_run *run, const char *path)
{
    const char *dot = path ? strrchr(path, '.') : NULL;
    if (!dot || strchr(dot, '/'))
        return NULL;
    const lode_component *each = NULL;
    for (size_t i = 0; (each = lode_component_at(run, LODE_WRITER, i)); i++)
        if (is_among(((const lode_writer *)each)->extensions, dot + 1))
            return each->name;
    return NULL;
}

static lode_status choose_writer(lode_run *run, const results *it)
{
    if (!lode_has(run, "output.format")) {
        const char *name = format_by_extension(run, lode_text(run, "output.path"));
        LODE_TRY(run->registry.status);
        const char *dot = is_file_name(lode_text(run, "output.path"))
                              ? strrchr(lode_text(run, "output.path"), '.')
                              : NULL;
        if (!name && dot && !strchr(dot, '/'))
            lode_note(run,
                      "no format has the extension %s, so the results are JSON Lines; "
                      "output.format chooses",
                      dot);
        if (!name)
            name = lode_sink_is_terminal(it->sink) ? "table" : "jsonl";
        LODE_TRY(lode_set_default(run, "output.format", name));
    }
    return registry_choose(run, LODE_WRITER, "output.format", &run->parts[LODE_WRITER]);
}

lode_status results_open(lode_run *run)
{
    results *it = run->results = calloc(1, sizeof *it);
    if (!it)
        return LODE_NO_MEMORY;
    it->limit = lode_has(run, "run.max_patterns") ? lode_int(run, "run.max_patterns") : UINT64_MAX;
    LODE_TRY(check_paths(run));
    if (run->settings.spared_output && !lode_has(run, "output.path"))
        lode_note(run, "the recorded result is kept, and this run writes to standard output; "
                       "output.path names a file");
    if (!run->host.result) {
        LODE_TRY(lode_sink_open(run, lode_text(run, "output.path"), &it->sink));
        LODE_TRY(choose_writer(run, it));
    }
    return open_record(run, it);
}

static const lode_writer *writer_of(const lode_run *run)
{
    return (const lode_writer *)run->parts[LODE_WRITER];
}

lode_status results_begin(lode_run *run)
{
    results *it = run->results;
    const lode_writer *writer = writer_of(run);
    it->labeller = lode_labeller_new();
    if (!it->labeller)
        return LODE_NO_MEMORY;
    if (writer)
        LODE_TRY(part_open(run, LODE_WRITER));
    LODE_TRY(presenter_open(&it->presenter, run->workers[0]));
    it->direct = writer && writer->base.offers & LODE_STATELESS && run->offered & LODE_STREAMS &&
                 run->offered & LODE_ENUMERATES && it->limit == UINT64_MAX;
    for (uint32_t i = 0; it->direct && i < run->threads; i++)
        LODE_TRY(presenter_open(&run->workers[i]->presenter, run->workers[i]));
    if (writer && writer->begin)
        LODE_TRY(writer->begin(run->selves[LODE_WRITER], &it->text));
    return lode_buffer_status(&it->text);
}

static lode_status put(lode_run *run, const char *text, size_t size)
{
    lode_status status = size ? lode_sink_write(run->results->sink, text, size) : LODE_OK;
    if (status == LODE_DONE) {
        run->results->closed = true;
        run_stop(run, STOP_PIPE);
    }
    return status;
}

static lode_status flush_text(lode_run *run)
{
    lode_buffer *text = &run->results->text;
    size_t size = text->count;
    text->count = 0;
    LODE_TRY(lode_buffer_status(text));
    return put(run, text->at, size);
}

lode_status results_write_text(lode_run *run, const char *text, size_t size, uint64_t count)
{
    LODE_TRY(flush_text(run));
    run->result_count += count;
    return put(run, text, size);
}

/* A sampled pattern is shown in the normal numbering, so that no canon changes the output. */
static lode_status unpack_pattern(lode_run *run, const lode_draw *draw, lode_pattern *pattern)
{
    results *it = run->results;
    LODE_TRY(lode_pattern_unpack(lode_draw_key(draw), &it->draft));
    *pattern = lode_draft_view(&it->draft);
    if (run->offered & LODE_ENUMERATES || run->data->itemsets)
        return LODE_OK;
    it->key.count = 0;
    LODE_TRY(LODE_RESERVE(it->place, pattern->vertex_count + 1));
    LODE_TRY(lode_normal_order(it->labeller, pattern, it->place.at));
    LODE_TRY(lode_pattern_pack(pattern, it->place.at, &it->key));
    LODE_TRY(lode_pattern_unpack(it->key.at, &it->draft));
    *pattern = lode_draft_view(&it->draft);
    return LODE_OK;
}

lode_status lode_emit(lode_run *run, const lode_draw *draw)
{
    results *it = run->results;
    if (run->follows)
        return LODE_OK;
    if (it->closed)
        return LODE_DONE;
    if (run->result_count == it->limit) {
        it->closed = true;
        run_stop(run, STOP_PATTERNS);
        return LODE_DONE;
    }
    lode_state state;
    draw_unpack(draw, &state);
    LODE_TRY(unpack_pattern(run, draw, &state.pattern));
    LODE_TRY(presenter_write(&it->presenter, &state, run->result_count, &it->text));
    return it->text.count >= TEXT_BYTES ? flush_text(run) : LODE_OK;
}

lode_status results_end(lode_run *run)
{
    const lode_writer *writer = writer_of(run);
    if (run->results->dropped)
        lode_note(
            run,
            "%" PRIu64
            " of the queue's patterns are left out: they were not shown to reach mine.min_support",
            run->results->dropped);
    if (writer && writer->end)
        LODE_TRY(writer->end(run->selves[LODE_WRITER], &run->results->text));
    lode_status status = flush_text(run);
    return lode_is_error(status) ? status : LODE_OK;
}

lode_status results_close(lode_run *run, lode_status status)
{
    results *it = run->results;
    if (!it)
        return status;
    if (status == LODE_OK && it->record_sink && run->record &&
        lode_is_error(lode_sink_write(it->record_sink, run->record, strlen(run->record))))
        status = LODE_FAILED;
    lode_status closing = status == LODE_OK ? LODE_OK : LODE_FAILED;
    closing = sink_close_with_record(it->sink, it->record_sink, closing);
    presenter_close(&it->presenter);
    if (it->labeller)
        lode_labeller_free(it->labeller);
    lode_draft_free(&it->draft);
    free(it->place.at);
    free(it->key.at);
    free(it->text.at);
    free(it);
    run->results = NULL;
    return status == LODE_OK ? closing : status;
}
