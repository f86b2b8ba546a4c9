/* For queues: one copy of each different draw, in order of arrival. */
#ifndef LODE_DRAWS_H
#define LODE_DRAWS_H

#include <lode/state.h>
#include <lode/table.h>

/* Zero it to start. `keys` numbers the draws. */
typedef struct lode_draws {
    lode_table keys;
    LODE_ARRAY(size_t) starts;
    lode_buffer bytes;
    uint64_t reserved[2];
} lode_draws;

/* Gives the number of the draw with this key, adding a copy with `draws` 0 if there is none. */
LODE_API lode_status lode_draws_add(lode_draws *set, const lode_draw *draw, uint32_t *id);
LODE_API void lode_draws_free(lode_draws *set);

/* Valid until the next add. */
static inline lode_draw *lode_draws_at(const lode_draws *set, uint32_t id)
{
    return (lode_draw *)(set->bytes.at + set->starts.at[id]);
}

#endif
