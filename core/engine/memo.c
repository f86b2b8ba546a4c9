#include "worker.h"

#include <stdlib.h>

#define USUAL_BUDGET ((size_t)384 << 20)

static lode_status add_node(memo *it, const void *name, size_t size, uint32_t level, uint32_t *id)
{
    LODE_TRY(LODE_RESERVE(it->nodes, it->nodes.count + 1));
    LODE_TRY(lode_table_add(&it->names, name, size, id));
    if (*id == it->nodes.count)
        it->nodes.at[it->nodes.count++] =
            (memo_node){.first = {LODE_NONE, LODE_NONE}, .score = -1, .level = level};
    return LODE_OK;
}

static void clear(memo *it)
{
    lode_table_clear(&it->names);
    it->nodes.count = it->links.count = 0;
    it->loaded = LODE_NONE;
}

void memo_follow_threshold(memo *it, double threshold)
{
    if (it->threshold != threshold)
        clear(it);
    it->threshold = threshold;
}

/* Forgets every state but the two that the worker may need. The space gives the same answers
 * again, so results do not depend on when this happens. */
static lode_status forget(memo *it)
{
    uint32_t *kept[2] = {&it->here, &it->previous};
    size_t sizes[2];
    uint32_t levels[2];
    it->name.count = 0;
    for (int i = 0; i < 2; i++) {
        sizes[i] = lode_table_key_size(&it->names, *kept[i]);
        levels[i] = it->nodes.at[*kept[i]].level;
        lode_buffer_add(&it->name, lode_table_key(&it->names, *kept[i]), sizes[i]);
    }
    LODE_TRY(lode_buffer_status(&it->name));
    clear(it);
    LODE_TRY(add_node(it, it->name.at, sizes[0], levels[0], kept[0]));
    return add_node(it, it->name.at + sizes[0], sizes[1], levels[1], kept[1]);
}

lode_status memo_visit(lode_worker *worker, const void *name, size_t size, uint32_t level)
{
    memo *it = &worker->memo;
    it->loaded = LODE_NONE;
    LODE_TRY(add_node(it, name, size, level, &it->here));
    it->previous = it->here;
    return LODE_OK;
}

lode_status memo_load_cursor(lode_worker *worker)
{
    memo *it = &worker->memo;
    if (it->loaded == it->here)
        return LODE_OK;
    it->loaded = LODE_NONE;
    LODE_TRY(worker->run->space->load(worker->locals[LODE_SPACE],
                                      lode_table_key(&it->names, it->here),
                                      lode_table_key_size(&it->names, it->here)));
    it->loaded = it->here;
    return LODE_OK;
}

lode_status memo_expand(lode_worker *worker, lode_way way)
{
    memo *it = &worker->memo;
    size_t used = lode_table_memory(&it->names) + it->nodes.count * sizeof(memo_node) +
                  it->links.count * sizeof(uint32_t);
    if (used > lode_cache_budget(worker->run, USUAL_BUDGET))
        LODE_TRY(forget(it));
    LODE_TRY(memo_load_cursor(worker));
    worker->looked = false;
    lode_table_clear(&it->found);
    LODE_TRY(worker->run->space->neighbours(worker->locals[LODE_SPACE], way, &it->found));

    uint32_t first = (uint32_t)it->links.count;
    uint32_t level = it->nodes.at[it->here].level;
    level = way == LODE_UP ? level + 1 : level - 1;
    LODE_TRY(LODE_RESERVE(it->links, it->links.count + it->found.count));
    for (uint32_t i = 0; i < it->found.count; i++)
        LODE_TRY(add_node(it, lode_table_key(&it->found, i), lode_table_key_size(&it->found, i),
                          level, &it->links.at[it->links.count++]));
    memo_node *node = &it->nodes.at[it->here];
    node->first[way] = first;
    node->degree[way] = it->found.count;
    if (way == LODE_UP)
        node->maximal = it->found.count ? MEMO_NO : MEMO_YES;
    for (uint32_t i = 0; way == LODE_DOWN && i < it->found.count; i++)
        it->nodes.at[it->links.at[first + i]].maximal = MEMO_NO;
    return LODE_OK;
}

void memo_free(memo *it)
{
    lode_table_free(&it->names);
    lode_table_free(&it->found);
    free(it->nodes.at);
    free(it->links.at);
    free(it->name.at);
}
