/* Tells encodings apart, and turns them into UTF-8. */
#include "source.h"

#include <errno.h>

typedef struct signature {
    const char *bytes;
    size_t size, offset;
    const char *meaning;
} signature;

static const signature marks[] = {
    {"\xff\xfe\0\0", 4, 0, "UTF-32LE"}, {"\0\0\xfe\xff", 4, 0, "UTF-32BE"},
    {"\xff\xfe", 2, 0, "UTF-16LE"},     {"\xfe\xff", 2, 0, "UTF-16BE"},
    {"\xef\xbb\xbf", 3, 0, "UTF-8"},    {0}};

static const signature containers[] = {
    {"PK\3\4", 4, 0, "a zip archive or a spreadsheet; unpack it, or save the sheet as CSV"},
    {"\xd0\xcf\x11\xe0", 4, 0, "an Excel or Word file; save it as CSV or plain text"},
    {"1AY&SY", 6, 4, "a bzip2 archive; unpack it, or pipe it in through bzcat"},
    {"\3757zXZ", 5, 0, "an xz archive; unpack it, or pipe it in through xzcat"},
    {"\x28\xb5\x2f\xfd", 4, 0, "a zstd archive; unpack it, or pipe it in through zstdcat"},
    {"\x1f\x8b", 2, 0, "compressed twice; unpack it once"},
    {"ustar\0", 6, 257, "a tar archive; unpack it"},
    {"ustar  \0", 8, 257, "a tar archive; unpack it"},
    {"{\\rtf", 5, 0, "rich text; save it as plain text"},
    {"version https://git-lfs", 23, 0, "a Git LFS pointer; get the file with `git lfs pull`"},
    {0}};

static const char *meaning_of(const lode_buffer *start, const signature *known)
{
    for (; known->bytes; known++)
        if (start->count >= known->offset + known->size &&
            memcmp(start->at + known->offset, known->bytes, known->size) == 0)
            return known->meaning;
    return NULL;
}

/* Without a mark, UTF-16 shows in that every other byte of its ASCII is zero. */
static const char *unmarked_utf16(const lode_buffer *start)
{
    size_t size = start->count < 256 ? start->count : 256;
    size_t zeros[2] = {0};
    for (size_t i = 0; i < size; i++)
        zeros[i % 2] += !start->at[i];
    for (size_t side = 0; side < 2; side++)
        if (zeros[side] > size / 4 + 1 && zeros[!side] <= size / 32)
            return side ? "UTF-16LE" : "UTF-16BE";
    return NULL;
}

static lode_status open_decoder(lode_source *source, const char *encoding)
{
    source->decoder = iconv_open("UTF-8", encoding);
    source->has_decoder = (intptr_t)source->decoder != -1;
    if (source->has_decoder)
        return LODE_OK;
    if (errno == ENOMEM)
        return LODE_NO_MEMORY;
    return lode_source_fail(source, "this system has no encoding '%s'; `iconv -l` lists them",
                            encoding);
}

/* Decodes as much as it can, and sets `left` to the size of the rest. */
static lode_status convert(lode_source *source, char *bytes, size_t *left, lode_buffer *out)
{
    size_t size = 4 * *left + 16;
    size_t spare = size;
    char *room = lode_buffer_room(out, size);
    if (!room)
        return LODE_NO_MEMORY;
    source->undecodable =
        iconv(source->decoder, &bytes, left, &room, &spare) == (size_t)-1 && errno == EILSEQ;
    out->count += size - spare;
    return LODE_OK;
}

static void tidy_sample(lode_buffer *sample, bool whole)
{
    size_t kept = 0;
    size_t lines_end = 0;
    bool marked = sample->count >= 3 && memcmp(sample->at, "\xef\xbb\xbf", 3) == 0;
    for (size_t i = marked ? 3 : 0; i < sample->count; i++) {
        char c = sample->at[i];
        if (c == '\r' && i + 1 < sample->count && strchr("\r\n", sample->at[i + 1]) &&
            (sample->at[i + 1] == '\n' || (i + 2 < sample->count && sample->at[i + 2] == '\n')))
            continue;
        if (c == '\xc2' && i + 1 < sample->count && sample->at[i + 1] == '\xa0') {
            c = ' ';
            i++;
        }
        sample->at[kept++] = (char)(c == '\r' ? '\n' : (c ? c : '?'));
        if (c == '\r' || c == '\n')
            lines_end = kept;
    }
    sample->count = whole || !lines_end ? kept : lines_end;
    if (sample->count > lines_end)
        lode_buffer_puts(sample, "\n");
}

lode_status encoding_detect(lode_source *source)
{
    const lode_buffer *start = &source->window;
    const char *container = meaning_of(start, containers);
    if (container)
        return lode_source_fail(source, "this is %s", container);
    const char *marked = meaning_of(start, marks);
    if (marked || !source->encoding)
        source->encoding = marked ? marked : unmarked_utf16(start);
    if (source->encoding && strcmp(source->encoding, "UTF-8") == 0) {
        source->encoding = NULL;
        source->first_utf8_line = 1;
    }
    if (source->encoding) {
        size_t left = start->count;
        LODE_TRY(open_decoder(source, source->encoding));
        LODE_TRY(convert(source, start->at, &left, &source->sample));
        iconv(source->decoder, NULL, NULL, NULL, NULL);
        source->undecodable = false;
    } else {
        lode_buffer_add(&source->sample, start->at, start->count);
    }
    tidy_sample(&source->sample, start->count < TEXT_BLOCK);
    (void)lode_buffer_text(&source->sample);
    return lode_buffer_status(&source->sample);
}

lode_status encoding_decode(lode_source *source)
{
    lode_buffer *bytes = &source->undecoded;
    char *room = lode_buffer_room(bytes, TEXT_BLOCK);
    size_t got = 0;
    if (!room)
        return LODE_NO_MEMORY;
    LODE_TRY(stream_read(&source->stream, room, TEXT_BLOCK, &got));
    size_t left = bytes->count += got;
    LODE_TRY(convert(source, bytes->at, &left, &source->window));
    /* What came before a bad byte has been given by now, so this names the right line. */
    if (left && left == bytes->count && (source->undecodable || !got))
        return lode_source_fail_at(source, source->line_number + 1,
                                   "this is not valid %s; the file is damaged or cut short",
                                   source->encoding);
    source->ended = !bytes->count;
    memmove(bytes->at, bytes->at + bytes->count - left, left);
    bytes->count = left;
    return LODE_OK;
}

/* The size of the valid UTF-8 sequence at `at`, whose first byte is not ASCII; else 0. */
static size_t sequence_size(const unsigned char *at)
{
    static const uint32_t least[] = {0, 0, 0x80, 0x800, 0x10000};
    size_t size = *at >= 0xf0 ? 4 : (*at >= 0xe0 ? 3 : 2);
    uint32_t code = *at & (0xffU >> size);
    for (size_t i = 1; i < size; i++) {
        if ((at[i] & 0xc0) != 0x80)
            return 0;
        code = code << 6 | (at[i] & 0x3fU);
    }
    bool valid = *at >= 0xc2 && *at <= 0xf4 && code >= least[size] && code <= 0x10ffff &&
                 (code < 0xd800 || code > 0xdfff);
    return valid ? size : 0;
}

typedef struct line_survey {
    size_t sequences, strays;
    bool crowded; /* more letters outside ASCII in a row than Western words have */
    unsigned char stray;
} line_survey;

static line_survey survey(const unsigned char *line, size_t length)
{
    line_survey found = {0};
    for (size_t i = 0; i < length; i++) {
        if (line[i] < 0x80)
            continue;
        found.crowded |= i + 2 < length && line[i + 1] >= 0x80 && line[i + 2] >= 0x80;
        size_t size = sequence_size(line + i);
        if (size) {
            found.sequences++;
            i += size - 1;
        } else if (!found.strays++) {
            found.stray = line[i];
        }
    }
    return found;
}

bool is_utf8(const char *text)
{
    return !survey((const unsigned char *)text, strlen(text)).strays;
}

static lode_status refuse_code_page(lode_source *source)
{
    return lode_source_fail(source, "the text is neither UTF-8 nor Windows-1252; save the file as "
                                    "UTF-8, or name a data file's code page in input.encoding");
}

static lode_status recode_legacy(lode_source *source, char **line, size_t *length)
{
    if (!source->first_legacy_line)
        LODE_TRY(open_decoder(source, "WINDOWS-1252"));
    source->recoded.count = 0;
    LODE_TRY(convert(source, *line, length, &source->recoded));
    if (*length)
        return refuse_code_page(source);
    if (!source->first_legacy_line) {
        source->first_legacy_line = source->line_number;
        lode_note(source->stream.run, "%s:%llu: not UTF-8, so the file is read as Windows-1252",
                  source->stream.name, (unsigned long long)source->line_number);
    }
    *line = source->recoded.at;
    *length = source->recoded.count;
    (*line)[*length] = '\0';
    return LODE_OK;
}

static lode_status make_utf8(lode_source *source, char **line, size_t *length)
{
    /* Files joined by `cat` have marks in their middle. */
    if (strncmp(*line, "\xef\xbb\xbf", 3) == 0) {
        *line += 3;
        *length -= 3;
    }
    line_survey found = survey((const unsigned char *)*line, *length);
    if (found.sequences && !found.strays && source->first_legacy_line)
        return lode_source_fail(source,
                                "this line is UTF-8, but line %llu is not; save the whole file in "
                                "one encoding",
                                (unsigned long long)source->first_legacy_line);
    if (!found.strays) {
        if (found.sequences && !source->first_utf8_line)
            source->first_utf8_line = source->line_number;
        return LODE_OK;
    }
    if (source->encoding || (found.crowded && !source->first_utf8_line))
        return refuse_code_page(source);
    if (source->first_utf8_line || found.sequences)
        return lode_source_fail(source,
                                "the byte 0x%02X is not UTF-8, though other text here is; save the "
                                "whole file in one encoding",
                                found.stray);
    return recode_legacy(source, line, length);
}

/* Text copied from a page has no-break spaces, which pass for spaces unless they are quoted. */
static void break_spaces(char *line, size_t *length)
{
    bool quoted = false;
    char *to = line;
    for (const char *at = line; *at; at++) {
        quoted ^= *at == '"';
        if (quoted && at[0] == '\\' && (at[1] == '"' || at[1] == '\\'))
            *to++ = *at++;
        bool is_space = !quoted && at[0] == '\xc2' && at[1] == '\xa0';
        at += is_space;
        *to++ = (char)(is_space ? ' ' : *at);
    }
    *to = '\0';
    *length = (size_t)(to - line);
}

lode_status encoding_check_line(lode_source *source, char **line, size_t *length)
{
    LODE_TRY(make_utf8(source, line, length));
    if (strchr(*line, 0xa0))
        break_spaces(*line, length);
    /* U+0300 to U+033F, the common combining accents. */
    if (!source->first_accent_line && strchr(*line, 0xcc))
        source->first_accent_line = source->line_number;
    return LODE_OK;
}
