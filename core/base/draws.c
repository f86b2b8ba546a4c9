#include <lode/draws.h>

#include <stdlib.h>

lode_status lode_draws_add(lode_draws *set, const lode_draw *draw, uint32_t *id)
{
    if (!lode_buffer_room(&set->bytes, draw->size))
        return LODE_NO_MEMORY;
    LODE_TRY(LODE_RESERVE(set->starts, set->starts.count + 1));
    LODE_TRY(lode_table_add(&set->keys, lode_draw_key(draw), draw->key_size, id));
    if (*id < set->starts.count)
        return LODE_OK;
    set->starts.at[set->starts.count++] = set->bytes.count;
    lode_buffer_add(&set->bytes, draw, draw->size);
    lode_draws_at(set, *id)->draws = 0;
    return LODE_OK;
}

void lode_draws_free(lode_draws *set)
{
    lode_table_free(&set->keys);
    free(set->starts.at);
    free(set->bytes.at);
    *set = (lode_draws){0};
}
