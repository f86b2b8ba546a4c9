/* A task's output while it waits for its turn. It lies in batches whose buffers are used again,
 * since fresh memory costs more than the output that fills it. */
#include "schedule.h"

#include <stdlib.h>

enum { BUFFER_BYTES = BATCH_BYTES + BATCH_BYTES / 16 };

void output_begin(lode_run *run, batch *it)
{
    if (!it->bytes.at && run->spare_buffers.count)
        it->bytes = run->spare_buffers.at[--run->spare_buffers.count];
}

void output_end(lode_run *run, batch *it)
{
    lode_buffer spare = {.at = it->bytes.at, .capacity = it->bytes.capacity};
    bool is_useful = spare.capacity < BATCH_BYTES ? run->spare_buffers.count < run->threads
                                                  : spare.capacity < (size_t)3 * BATCH_BYTES;
    if (!spare.at || !is_useful || LODE_PUSH(run->spare_buffers, spare) != LODE_OK)
        free(spare.at);
    *it = (batch){0};
}

void output_free_spares(lode_run *run)
{
    while (run->spare_buffers.count)
        free(run->spare_buffers.at[--run->spare_buffers.count].at);
    free(run->spare_buffers.at);
    memset(&run->spare_buffers, 0, sizeof run->spare_buffers);
}

void output_shrink(lode_run *run, batch *it)
{
    if (it->bytes.capacity < BATCH_BYTES || it->bytes.count > BATCH_BYTES / 2)
        return;
    batch snug = {.text_count = it->text_count};
    lode_buffer_add(&snug.bytes, it->bytes.at, it->bytes.count);
    if (snug.bytes.failed)
        return;
    output_end(run, it);
    *it = snug;
}

/* Without the memory for it, the output stays where it is. */
void output_shelve(lode_run *run, segment *it)
{
    batch *full = it->out.bytes.count < BATCH_BYTES ? NULL : malloc(sizeof *full);
    if (!full)
        return;
    *full = it->out;
    *(it->shelf ? &it->shelf_end->next : &it->shelf) = full;
    it->shelf_end = full;
    it->shelved += full->bytes.count;
    it->out = (batch){0};
    output_begin(run, &it->out);
    (void)LODE_RESERVE(it->out.bytes, BUFFER_BYTES);
}

bool output_unshelve(segment *it, batch *oldest)
{
    batch *full = it->shelf;
    if (!full)
        return false;
    *oldest = *full;
    it->shelf = full->next;
    it->shelved -= full->bytes.count;
    free(full);
    return true;
}
