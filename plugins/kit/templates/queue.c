/* A queue: the pattern with the best score for each number of vertices, the smallest first. Draws
 * arrive one at a time, so a queue needs no lock. */
#include <lode/lode.h>

#include <stdlib.h>

typedef struct champions {
    LODE_ARRAY(lode_draw *) best; /* by number of vertices; NULL where none has come */
    lode_draft pattern;
} champions;

static lode_status add(void *self, const lode_draw *draw)
{
    champions *it = self;
    LODE_TRY(lode_pattern_unpack(lode_draw_key(draw), &it->pattern));
    size_t size = lode_draft_view(&it->pattern).vertex_count;
    while (it->best.count <= size)
        LODE_TRY(LODE_PUSH(it->best, NULL));
    if (it->best.at[size] && it->best.at[size]->score >= draw->score)
        return LODE_OK;

    /* The draw lasts only for this call. */
    lode_draw *copy = lode_draw_copy(draw);
    if (!copy)
        return LODE_NO_MEMORY;
    copy->draws = 0; /* any other number is shown in the results */
    free(it->best.at[size]);
    it->best.at[size] = copy;
    return LODE_OK;
}

static lode_status finish(void *self, lode_run *run)
{
    const champions *it = self;
    for (size_t size = 0; size < it->best.count; size++)
        if (it->best.at[size])
            LODE_TRY(lode_emit(run, it->best.at[size]));
    return LODE_OK;
}

/* lode frees `self`, and this frees what it points to. */
static void close_queue(void *self)
{
    champions *it = self;
    for (size_t size = 0; size < it->best.count; size++)
        free(it->best.at[size]);
    free(it->best.at);
    lode_draft_free(&it->pattern);
}

static const lode_queue queue = {.base = {LODE_IS(lode_queue, LODE_QUEUE), .name = "my-queue",
                                          .help = "the best pattern of each size",
                                          .self_size = sizeof(champions), .close = close_queue},
                                 .add = add,
                                 .finish = finish};

LODE_PLUGIN("my-queue", "1.0", &queue.base);
