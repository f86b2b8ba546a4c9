/* The one reader for text as people save it: gzip, byte-order marks, UTF-16, any line ends. */
#ifndef LODE_TEXT_H
#define LODE_TEXT_H

#include <lode/run.h>

/* The longest line, in bytes. */
#define LODE_MAX_LINE ((size_t)64 << 20)

typedef struct lode_source lode_source;

/* `path` "-" is standard input. Errors go to the run and name the file. It reads no setting. */
LODE_API lode_status lode_source_open(lode_run *run, const char *path, lode_source **source);
LODE_API void lode_source_close(lode_source *source);

/* The path, or "standard input". */
LODE_API const char *lode_source_name(const lode_source *source);

/* The first lines, some 64 KiB of them, each ended by '\n'; for guessing only, as it may not be
 * valid UTF-8. It consumes nothing, and lasts as long as the source. */
LODE_API const char *lode_source_sample(const lode_source *source);

/* The next line as valid UTF-8, NUL-terminated and without its line end; LODE_DONE after the last.
 * The caller may change it, until the next call. An interrupt gives LODE_STOPPED. */
LODE_API lode_status lode_source_line(lode_source *source, char **line, size_t *length);

/* Between lines, for a reader that parses its commonest ones in bulk: the text that is at hand and
 * not yet given. It may be empty or end within a line, and is not checked. Eight more bytes can be
 * read behind it. The reader may take whole lines of printable ASCII that end in LF or CR LF, and
 * change them; it then skips their `size` bytes. */
LODE_API char *lode_source_ahead(lode_source *source, size_t *size);
LODE_API void lode_source_skip(lode_source *source, size_t size, uint64_t lines);

/* Instead of lines, for formats that declare their own encoding: the next block of bytes,
 * decompressed and otherwise untouched; LODE_DONE after the last. Valid until the next call. */
LODE_API lode_status lode_source_bytes(lode_source *source, const char **bytes, size_t *size);

/* Of the line last given, from 1. */
LODE_API uint64_t lode_source_line_number(const lode_source *source);

/* lode_fail() with LODE_BAD_INPUT, after "FILE:LINE: ", or "FILE: " before the first line. */
LODE_API lode_status lode_source_fail(lode_source *source, const char *format, ...)
    LODE_PRINTF(2, 3);
/* The same about another line, or with 0 about the whole file. */
LODE_API lode_status lode_source_fail_at(lode_source *source, uint64_t line, const char *format,
                                         ...) LODE_PRINTF(3, 4);

/* ---- Tables: CSV and its relatives ---- */

/* Zero it, and set `separator`; ' ' stands for any run of spaces and tabs. */
typedef struct lode_row {
    char separator;
    bool comment;             /* the line starts with '#' or '%', which the first field lacks */
    LODE_ARRAY(char *) field; /* trimmed and unquoted */
    lode_buffer text;
} lode_row;

/* A tab, ';', ',', '|' or ' ', whichever most lines of this sample use. */
LODE_API char lode_guess_separator(const char *sample);

/* The next row that has a field that is not empty; LODE_DONE after the last. A quoted field may
 * span lines. Valid until the next call. */
LODE_API lode_status lode_source_row(lode_source *source, lode_row *row);
LODE_API void lode_row_free(lode_row *row);

/* ---- Words ---- */

/* Whether all of `text` is a finite decimal number, with a point or a comma, in any locale. */
LODE_API bool lode_parse_decimal(const char *text, double *value);

/* Appends `text` with its control characters as escapes, so that a terminal shows them. */
LODE_API void lode_buffer_visible(lode_buffer *buffer, const char *text);

#endif
