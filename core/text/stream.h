/* The bytes of a file or of standard input, decompressed. */
#ifndef CORE_TEXT_STREAM_H
#define CORE_TEXT_STREAM_H

#include <lode/run.h>

#include <zlib.h>

/* Sees each stored byte once, for a checksum. */
typedef struct byte_watcher {
    void *context;
    void (*see)(void *context, const void *bytes, size_t size);
} byte_watcher;

enum { STORED_BLOCK = 1 << 16 };

typedef struct byte_stream {
    lode_run *run;
    const char *name;
    byte_watcher watcher;
    int descriptor;
    bool owned, ended, compressed, in_member;
    uint64_t stored_size, expanded_size;
    z_stream zip; /* its input fields hold the unread part of `stored`, compressed or not */
    unsigned char stored[STORED_BLOCK];
} byte_stream;

/* Set `run`, `name` and `watcher` in a zeroed stream first. Close it even after an error. */
lode_status stream_open(byte_stream *stream, const char *path);
void stream_close(byte_stream *stream);

/* Fills the room, unless the stream ends first. */
lode_status stream_read(byte_stream *stream, char *room, size_t size, size_t *got);

#endif
