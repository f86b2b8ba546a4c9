/* Cuts text into lines. */
#include "source.h"

#include <endian.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

/* The scan reads whole words, and stops at line feeds that stand behind the text. */
enum { PADDING = 8 };

static lode_status read_block(lode_source *source)
{
    char *room = lode_buffer_room(&source->window, TEXT_BLOCK);
    size_t got = 0;
    if (!room)
        return LODE_NO_MEMORY;
    LODE_TRY(stream_read(&source->stream, room, TEXT_BLOCK, &got));
    source->window.count += got;
    source->ended = !got;
    return LODE_OK;
}

static lode_status start(lode_source *source, const char *path)
{
    lode_buffer_puts(&source->name, strcmp(path, "-") == 0 ? "standard input" : path);
    source->stream.name = lode_buffer_text(&source->name);
    LODE_TRY(lode_buffer_status(&source->name));
    LODE_TRY(stream_open(&source->stream, path));
    LODE_TRY(read_block(source));
    return encoding_detect(source);
}

lode_status source_open(lode_run *run, const char *path, const char *encoding, byte_watcher watcher,
                        lode_source **source)
{
    *source = calloc(1, sizeof **source);
    if (!*source)
        return LODE_NO_MEMORY;
    (*source)->stream.run = run;
    (*source)->stream.watcher = watcher;
    (*source)->encoding = encoding;
    lode_status status = start(*source, path);
    if (status != LODE_OK) {
        lode_source_close(*source);
        *source = NULL;
    }
    return status;
}

lode_status lode_source_open(lode_run *run, const char *path, lode_source **source)
{
    return source_open(run, path, NULL, (byte_watcher){0}, source);
}

void lode_source_close(lode_source *source)
{
    if (!source)
        return;
    stream_close(&source->stream);
    if (source->has_decoder)
        iconv_close(source->decoder);
    free(source->window.at);
    free(source->undecoded.at);
    free(source->recoded.at);
    free(source->name.at);
    free(source->sample.at);
    free(source);
}

const char *lode_source_name(const lode_source *source)
{
    return source->stream.name;
}

const char *lode_source_sample(const lode_source *source)
{
    return source->sample.at;
}

uint64_t lode_source_line_number(const lode_source *source)
{
    return source->line_number;
}

lode_status lode_source_bytes(lode_source *source, const char **bytes, size_t *size)
{
    if (source->started) {
        source->window.count = 0;
        LODE_TRY(read_block(source));
    }
    source->started = true;
    *bytes = source->window.at;
    *size = source->window.count;
    return *size ? LODE_OK : LODE_DONE;
}

/* Moves the unfinished line to the front of the window, and reads on. */
static lode_status advance(lode_source *source)
{
    lode_buffer *window = &source->window;
    if (window->count - source->next > LODE_MAX_LINE)
        return lode_source_fail_at(source, source->line_number + 1,
                                   "the line is longer than %zu MiB, which is the limit",
                                   LODE_MAX_LINE >> 20);
    if (!source->started && source->encoding) {
        source->undecoded = *window;
        *window = (lode_buffer){0};
    } else if (source->next) {
        memmove(window->at, window->at + source->next, window->count - source->next);
        window->count -= source->next;
        source->next = 0;
    }
    source->started = true;
    LODE_TRY(source->encoding ? encoding_decode(source) : read_block(source));
    char *padding = lode_buffer_room(window, PADDING);
    if (!padding)
        return LODE_NO_MEMORY;
    memset(padding, '\n', PADDING);
    return LODE_OK;
}

/* The first byte that is not ASCII, or that is a carriage return or below. */
static char *find_special(char *at)
{
    for (;; at += sizeof(uint64_t)) {
        uint64_t word = 0;
        memcpy(&word, at, sizeof word);
        word = le64toh(word);
        uint64_t found = ((word - 0x0e0e0e0e0e0e0e0eU) | word) & 0x8080808080808080U;
        if (found)
            return at + __builtin_ctzll(found) / 8;
    }
}

/* Sets the length of the next line, reading on until its whole line end is in the window. */
static lode_status measure_line(lode_source *source, size_t *length, bool *plain)
{
    for (size_t scanned = 0;;) {
        char *line = source->window.at + source->next;
        char *at = find_special(line + scanned);
        scanned = (size_t)(at - line);
        if (*at == '\n' || *at == '\r') {
            *length = scanned;
            if (source->next + scanned + 2 < source->window.count || source->ended)
                return LODE_OK;
            LODE_TRY(advance(source));
        } else if (*at) {
            *plain &= (unsigned char)*at < 0x80;
            scanned++;
        } else {
            return lode_source_fail_at(source, source->line_number + 1,
                                       "there is a NUL byte; the file is damaged, or is not text");
        }
    }
}

/* Converting a Windows file once more leaves CR CR LF. */
static size_t line_end_size(const char *end, size_t available)
{
    if (end[0] == '\n' || available < 2)
        return available > 0;
    if (end[1] == '\n')
        return 2;
    return available > 2 && end[1] == '\r' && end[2] == '\n' ? 3 : 1;
}

lode_status lode_source_line(lode_source *source, char **line, size_t *length)
{
    if (!source->started)
        LODE_TRY(advance(source));
    bool plain = true;
    LODE_TRY(measure_line(source, length, &plain));
    size_t available = source->window.count - source->next;
    if (!available)
        return LODE_DONE;
    *line = source->window.at + source->next;
    source->next += *length + line_end_size(*line + *length, available - *length);
    source->line_number++;
    /* A last line without an end takes one byte of the padding for its NUL. */
    if (available == *length) {
        source->last_unended = (*line)[*length - 1];
        source->window.count = ++source->next;
        memset(source->window.at + source->next, '\n', PADDING);
    }
    (*line)[*length] = '\0';
    return plain ? LODE_OK : encoding_check_line(source, line, length);
}

char *lode_source_ahead(lode_source *source, size_t *size)
{
    *size = source->started ? source->window.count - source->next : 0;
    return source->window.at + source->next;
}

void lode_source_skip(lode_source *source, size_t size, uint64_t lines)
{
    source->next += size;
    source->line_number += lines;
}

LODE_PRINTF(3, 0)
static lode_status fail(lode_source *source, uint64_t line, const char *format, va_list arguments)
{
    char *cause = NULL;
    if (vasprintf(&cause, format, arguments) < 0)
        return LODE_NO_MEMORY;
    lode_buffer message = {0};
    lode_buffer_visible(&message, source->stream.name);
    if (line)
        lode_buffer_printf(&message, ":%llu", (unsigned long long)line);
    lode_buffer_puts(&message, ": ");
    lode_buffer_visible(&message, cause);
    lode_status status =
        lode_fail(source->stream.run, LODE_BAD_INPUT, "%s", lode_buffer_text(&message));
    free(message.at);
    free(cause);
    return status;
}

lode_status lode_source_fail(lode_source *source, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    lode_status status = fail(source, source->line_number, format, arguments);
    va_end(arguments);
    return status;
}

lode_status lode_source_fail_at(lode_source *source, uint64_t line, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    lode_status status = fail(source, line, format, arguments);
    va_end(arguments);
    return status;
}
