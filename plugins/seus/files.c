#include "files.h"

#include <lode/sink.h>

json_t *json_with(json_t *array, json_t *item)
{
    if (json_array_append_new(array, item) == 0)
        return array;
    json_decref(array);
    return NULL;
}

static int append(const char *text, size_t size, void *buffer)
{
    lode_buffer_add(buffer, text, size);
    return 0;
}

lode_status json_print(const json_t *value, lode_buffer *text)
{
    if (!value || json_dump_callback(value, append, text, JSON_COMPACT))
        return LODE_NO_MEMORY;
    lode_buffer_puts(text, "\n");
    return lode_buffer_status(text);
}

lode_status write_file(lode_run *run, const char *path, const lode_buffer *text)
{
    if (lode_is_same_file(path, lode_text(run, "input.path")))
        return lode_fail(run, LODE_BAD_INPUT,
                         "%s is the input, which would be lost; choose another name", path);
    lode_sink *sink = NULL;
    LODE_TRY(lode_buffer_status(text));
    LODE_TRY(lode_sink_open(run, path, &sink));
    return lode_sink_close(sink, lode_sink_write(sink, text->at, text->count));
}
