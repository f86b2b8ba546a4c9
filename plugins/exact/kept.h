/* Draws that a queue has copied, each with its turn of arrival. */
#ifndef EXACT_KEPT_H
#define EXACT_KEPT_H

#include <lode/run.h>

typedef struct kept {
    lode_draw *draw;
    uint64_t turn;
} kept;

typedef LODE_ARRAY(kept) kept_list;

/* Puts a copy at `index`, in place of what is there, or at the end if that is the count. */
lode_status kept_store(kept_list *list, size_t index, const lode_draw *draw, uint64_t turn);

lode_status kept_emit(kept_list *list, int (*order)(const void *, const void *), lode_run *run);
void kept_free(kept_list *list);

#endif
