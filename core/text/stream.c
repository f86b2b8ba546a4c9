#include "stream.h"
#include "../crew/crew.h"

#include <errno.h>
#include <fcntl.h>
#include <unistd.h>

/* Real files shrink 5 to 100 times, and deflate cannot pass 1032. */
enum { MAX_EXPANSION = 500, FREE_EXPANSION = 32 << 20 };

static lode_status refuse(const byte_stream *stream, const char *cause)
{
    return lode_fail(stream->run, LODE_BAD_INPUT, "%s: %s", stream->name, cause);
}

static lode_status read_stored(byte_stream *stream, void *room, size_t size, size_t *got)
{
    for (*got = 0; *got < size && !stream->ended;) {
        if (lode_interrupted(stream->run))
            return LODE_STOPPED;
        ssize_t count = read(stream->descriptor, (char *)room + *got, size - *got);
        if (count < 0 && errno == EISDIR)
            return refuse(stream, "this is a folder, where a file is needed");
        if (count < 0 && errno != EINTR)
            return refuse(stream, strerror(errno));
        stream->ended = count == 0;
        *got += count > 0 ? (size_t)count : 0;
    }
    stream->stored_size += *got;
    if (stream->watcher.see)
        stream->watcher.see(stream->watcher.context, room, *got);
    if (crew_is_spread(stream->run))
        stream->run->files_read += lode_mix(lode_hash(room, *got) + stream->stored_size);
    return LODE_OK;
}

static lode_status refill(byte_stream *stream)
{
    size_t got = 0;
    LODE_TRY(read_stored(stream, stream->stored, sizeof stream->stored, &got));
    stream->zip.next_in = stream->stored;
    stream->zip.avail_in = (uInt)got;
    return LODE_OK;
}

lode_status stream_open(byte_stream *stream, const char *path)
{
    LODE_TRY(crew_check_input(stream->run, path, stream->name));
    if (strcmp(path, "-") != 0) {
        stream->descriptor = open(path, O_RDONLY | O_CLOEXEC);
        if (stream->descriptor < 0)
            return lode_fail(stream->run, LODE_BAD_INPUT, "%s: cannot open it: %s", stream->name,
                             strerror(errno));
        stream->owned = true;
    }
    LODE_TRY(refill(stream));
    if (stream->zip.avail_in < 2 || memcmp(stream->stored, "\x1f\x8b", 2) != 0)
        return LODE_OK;
    if (inflateInit2(&stream->zip, 16 + MAX_WBITS) != Z_OK)
        return LODE_NO_MEMORY;
    stream->compressed = stream->in_member = true;
    return LODE_OK;
}

void stream_close(byte_stream *stream)
{
    if (stream->compressed)
        inflateEnd(&stream->zip);
    if (stream->owned)
        close(stream->descriptor);
}

/* One step of decompression, given some input. An archive may have several members. */
static lode_status expand_some(byte_stream *stream)
{
    z_stream *zip = &stream->zip;
    if (!stream->in_member && *zip->next_in == 0) { /* padding */
        zip->next_in++;
        zip->avail_in--;
        return LODE_OK;
    }
    int result = inflate(zip, Z_NO_FLUSH);
    stream->in_member = result != Z_STREAM_END;
    if (result == Z_STREAM_END)
        result = inflateReset(zip);
    if (result == Z_MEM_ERROR)
        return LODE_NO_MEMORY;
    if (result != Z_OK)
        return lode_fail(stream->run, LODE_BAD_INPUT,
                         "%s: the gzip archive is damaged (%s); get a fresh copy", stream->name,
                         zip->msg ? zip->msg : "bad data");
    return LODE_OK;
}

static lode_status expand(byte_stream *stream, char *room, size_t size, size_t *got)
{
    z_stream *zip = &stream->zip;
    zip->next_out = (Bytef *)room;
    zip->avail_out = (uInt)size;
    while (zip->avail_out) {
        if (!zip->avail_in)
            LODE_TRY(refill(stream));
        if (!zip->avail_in && stream->in_member)
            return lode_fail(stream->run, LODE_BAD_INPUT,
                             "%s: the gzip archive is truncated after %llu bytes; get a fresh copy",
                             stream->name, (unsigned long long)stream->stored_size);
        if (!zip->avail_in)
            break;
        LODE_TRY(expand_some(stream));
    }
    *got = size - zip->avail_out;
    stream->expanded_size += *got;
    if (stream->expanded_size > FREE_EXPANSION &&
        stream->expanded_size / MAX_EXPANSION > stream->stored_size - zip->avail_in)
        return lode_fail(stream->run, LODE_BAD_INPUT,
                         "%s: the gzip archive expands more than %d times, which is the limit; "
                         "if you trust it, unpack it first",
                         stream->name, MAX_EXPANSION);
    return LODE_OK;
}

lode_status stream_read(byte_stream *stream, char *room, size_t size, size_t *got)
{
    *got = 0;
    if (stream->compressed)
        return expand(stream, room, size, got);
    size_t held = stream->zip.avail_in < size ? stream->zip.avail_in : size;
    memcpy(room, stream->zip.next_in, held);
    stream->zip.next_in += held;
    stream->zip.avail_in -= (uInt)held;
    LODE_TRY(read_stored(stream, room + held, size - held, got));
    *got += held;
    return LODE_OK;
}
