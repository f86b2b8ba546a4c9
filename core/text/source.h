/* The inside of a lode_source. */
#ifndef CORE_TEXT_SOURCE_H
#define CORE_TEXT_SOURCE_H

#include "stream.h"

#include <iconv.h>
#include <lode/text.h>

enum { TEXT_BLOCK = 1 << 16 };

struct lode_source {
    lode_buffer window; /* the text not yet given starts at `next` */
    size_t next;
    uint64_t line_number;
    bool started, ended;

    /* A file in an encoding that is named or marked passes through `decoder` as a whole. */
    const char *encoding;
    iconv_t decoder;
    bool has_decoder, undecodable;
    lode_buffer undecoded;

    /* Any other is UTF-8 or Windows-1252, as its first line that is not ASCII shows. */
    uint64_t first_utf8_line, first_legacy_line;
    lode_buffer recoded;

    /* Legal, but worth a word to the user. */
    uint64_t first_accent_line; /* with an accent that is a character of its own */
    char last_unended;          /* the last character, if no line end follows it */

    lode_buffer name, sample;
    byte_stream stream;
};

/* lode_source_open() with an encoding, which may be NULL and must outlive the source. */
lode_status source_open(lode_run *run, const char *path, const char *encoding, byte_watcher watcher,
                        lode_source **source);

/* Settles the encoding from the first block, which is in the window, and makes the sample. */
lode_status encoding_detect(lode_source *source);

/* Appends the next block to the window, through the decoder. */
lode_status encoding_decode(lode_source *source);

bool is_utf8(const char *text);

/* Makes a line that is not all ASCII valid UTF-8, or refuses it. */
lode_status encoding_check_line(lode_source *source, char **line, size_t *length);

#endif
