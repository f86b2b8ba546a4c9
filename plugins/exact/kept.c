#include "kept.h"

#include <stdlib.h>

lode_status kept_store(kept_list *list, size_t index, const lode_draw *draw, uint64_t turn)
{
    LODE_TRY(LODE_RESERVE(*list, index + 1));
    lode_draw *copy = lode_draw_copy(draw);
    if (!copy)
        return LODE_NO_MEMORY;
    copy->draws = 0;
    if (index == list->count)
        list->count++;
    else
        free(list->at[index].draw);
    list->at[index] = (kept){copy, turn};
    return LODE_OK;
}

lode_status kept_emit(kept_list *list, int (*order)(const void *, const void *), lode_run *run)
{
    if (list->count)
        qsort(list->at, list->count, sizeof *list->at, order);
    for (size_t i = 0; i < list->count; i++)
        LODE_TRY(lode_emit(run, list->at[i].draw));
    return LODE_OK;
}

void kept_free(kept_list *list)
{
    for (size_t i = 0; i < list->count; i++)
        free(list->at[i].draw);
    free(list->at);
}
