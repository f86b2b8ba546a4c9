/* Finds the reader for a file, from its content and its name. */
#include "../config/settings.h"
#include "../engine/run.h"
#include "reading.h"

#include <stdlib.h>
#include <strings.h>

file_extension extension_of(const char *path)
{
    const char *slash = strrchr(path, '/');
    const char *name = slash ? slash + 1 : path;
    size_t size = strlen(name);
    if (size > 3 && strcasecmp(name + size - 3, ".gz") == 0)
        size -= 3;
    file_extension extension = {.stem_end = (size_t)(name - path) + size};
    const char *dot = memrchr(name, '.', size);
    if (dot && (size_t)(name + size - dot) <= sizeof extension.text) {
        memcpy(extension.text, dot + 1, (size_t)(name + size - dot) - 1);
        extension.stem_end = (size_t)(dot - path);
    }
    return extension;
}

bool has_extension(const lode_reader *reader, const char *path)
{
    return is_among(reader->extensions, extension_of(path).text);
}

static const lode_reader *reader_at(lode_run *run, size_t index)
{
    return (const lode_reader *)lode_component_at(run, LODE_READER, index);
}

static lode_guess guess(const lode_reader *reader, const lode_source *source)
{
    return reader->guess ? reader->guess(lode_source_sample(source)) : LODE_NOT_MINE;
}

/* The names of all readers, or of those that might read `source`. */
static const char *list_readers(lode_run *run, const lode_source *source, lode_buffer *list)
{
    const lode_reader *reader = NULL;
    for (size_t i = 0; (reader = reader_at(run, i)); i++)
        if (!source || guess(reader, source) != LODE_NOT_MINE)
            lode_buffer_printf(list, "%s%s", list->count ? ", " : "", reader->base.name);
    return lode_buffer_text(list);
}

lode_status named_reader(const reading_state *state, const lode_reader **reader)
{
    lode_run *run = state->shown.run;
    *reader = (const lode_reader *)lode_find(run, LODE_READER, state->format);
    if (*reader)
        return LODE_OK;
    LODE_TRY(run->registry.status);
    lode_buffer list = {0};
    lode_refuse(run, "input.format", "there is no input format '%s'; choose one of %s",
                state->format, list_readers(run, NULL, &list));
    free(list.at);
    return LODE_BAD_INPUT;
}

static lode_status refuse_unknown(const lode_reading *reading, bool ambiguous)
{
    LODE_TRY(reading->run->registry.status);
    /* If it is no text at all, that is the cause to name. */
    char *line = NULL;
    size_t length = 0;
    for (int i = 0; i < 100; i++)
        if (lode_is_error(lode_source_line(reading->source, &line, &length)))
            return LODE_BAD_INPUT;
    lode_buffer list = {0};
    lode_source_fail_at(reading->source, 0, "%s; set input.format to one of %s",
                        ambiguous ? "the file could be in several formats"
                                  : "cannot tell the format from the first lines",
                        list_readers(reading->run, ambiguous ? reading->source : NULL, &list));
    free(list.at);
    return LODE_BAD_INPUT;
}

lode_status choose_reader(reading_state *state, const lode_reader **reader)
{
    if (state->format)
        return named_reader(state, reader);
    const lode_reading *reading = &state->shown;
    const lode_reader *by_name = NULL;
    const lode_reader *by_content = NULL;
    size_t names = 0;
    size_t contents = 0;
    for (size_t i = 0; (*reader = reader_at(reading->run, i)); i++) {
        lode_guess verdict = guess(*reader, reading->source);
        bool named = has_extension(*reader, reading->path);
        if (verdict == LODE_SURELY || (verdict == LODE_PERHAPS && named))
            return LODE_OK;
        if (named && !names++)
            by_name = *reader;
        if (verdict == LODE_PERHAPS && !contents++)
            by_content = *reader;
    }
    /* A name that only one reader claims lets that reader say what is wrong with the content. */
    *reader = names == 1 ? by_name : (contents == 1 ? by_content : NULL);
    if (!*reader)
        return refuse_unknown(reading, contents > 1);
    if (names != 1 && *reader != state->reader)
        lode_note(reading->run,
                  "%s: nothing marks the format; read as %s, unless input.format says otherwise",
                  lode_source_name(reading->source), (*reader)->base.name);
    return LODE_OK;
}
