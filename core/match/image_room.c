/* Is there room left for the rest of the pattern? It must lie among the free vertices that can be
 * reached, and mostly not in the dead ends among those. Many ways lead to the same such set, so a
 * failure there is remembered. */
#include "image_few.h"

enum { MOST_FAILURES = 1 << 15 };

/* The vertices next to at least one of a set, and next to at least two. */
typedef struct nearby {
    few_set once, twice;
} nearby;

IMAGE_INLINE void add_neighbours(const image_few *few, uint32_t words, const uint64_t *of,
                                 nearby *near)
{
    for (size_t w = 0; w < words; w++) {
        for (uint64_t left = of[w]; left; left &= left - 1) {
            const uint64_t *set =
                few->adjacent.at + (64 * w + (size_t)__builtin_ctzll(left)) * words;
            for (uint32_t i = 0; i < words; i++) {
                near->twice[i] |= near->once[i] & set[i];
                near->once[i] |= set[i];
            }
        }
    }
}

IMAGE_INLINE void set_of_steps(const image_few *few, uint32_t words, uint64_t steps, uint64_t *set)
{
    for (uint32_t w = 0; w < words; w++)
        set[w] = 0;
    for (; steps; steps &= steps - 1)
        few_flip(words, set, few->at[__builtin_ctzll(steps)]);
}

IMAGE_INLINE uint32_t size_of(uint32_t words, const uint64_t *set)
{
    uint32_t size = 0;
    for (uint32_t w = 0; w < words; w++)
        size += (uint32_t)__builtin_popcountll(set[w]);
    return size;
}

/* Floods the free vertices from the step's seeds. `near` ends as that of those and all its open
 * steps. */
IMAGE_INLINE void reach(const image_few *few, uint32_t words, const image_step *step,
                        const uint64_t *used, uint64_t *reached, nearby *near)
{
    few_set edge;
    set_of_steps(few, words, step->seeds, edge);
    for (uint32_t w = 0; w < words; w++)
        reached[w] = near->once[w] = near->twice[w] = 0;
    while (few_any(words, edge)) {
        add_neighbours(few, words, edge, near);
        for (uint32_t w = 0; w < words; w++) {
            edge[w] = near->once[w] & few->usable[w] & ~used[w] & ~reached[w];
            reached[w] |= edge[w];
        }
    }
    set_of_steps(few, words, step->open & ~step->seeds, edge);
    add_neighbours(few, words, edge, near);
}

/* Peels off the vertices with fewer than two neighbours, round after round. A round takes no more
 * than its tips from the rest of the pattern, and never more than the round before. */
IMAGE_INLINE bool has_room(image_few *few, uint32_t words, const image_step *step,
                           const uint64_t *used, uint32_t rest, uint64_t *useful)
{
    few_set kept;
    few_set open;
    nearby near;
    reach(few, words, step, used, kept, &near);
    set_of_steps(few, words, step->open, open);
    memcpy(useful, kept, words * sizeof *kept);
    for (uint32_t size = size_of(words, kept); size >= rest; rest -= step->tips) {
        for (uint32_t w = 0; w < words; w++) {
            if (open[w] & ~near.once[w] && !step->tips)
                return false;
            kept[w] &= near.twice[w];
            near.once[w] = near.twice[w] = 0;
            useful[w] = step->tips ? useful[w] : kept[w];
        }
        few->work += size;
        uint32_t lost = size - size_of(words, kept);
        if (lost <= step->tips || rest <= step->tips)
            return true;
        size -= lost;
        add_neighbours(few, words, kept, &near);
        add_neighbours(few, words, open, &near);
    }
    return false;
}

bool few_lacks_room(const lode_image_counter *counter, const image_step *steps, uint32_t depth,
                    const uint64_t *used)
{
    image_few *few = counter->few;
    const image_step *step = &steps[depth];
    few_situation *here = &few->situations[depth];
    uint32_t rest = counter->size - depth;
    uint64_t *useful = here->key + 1;
    few->work = 0;
    if (!(few->words == 1   ? has_room(few, 1, step, used, rest, useful)
          : few->words == 2 ? has_room(few, 2, step, used, rest, useful)
                            : has_room(few, few->words, step, used, rest, useful)))
        return true;
    here->key[0] = (uint64_t)(step - counter->steps.at);
    char *end = (char *)(useful + few->words);
    for (uint64_t left = step->open | step->rivals; left; left &= left - 1, end += sizeof(uint16_t))
        memcpy(end, &(uint16_t){(uint16_t)few->at[__builtin_ctzll(left)]}, sizeof(uint16_t));
    size_t size = (size_t)(end - (char *)here->key);
    if (lode_table_find(&few->failures, here->key, size) != LODE_NONE)
        return true;
    here->size = size;
    return false;
}

/* It only saves time, so a lack of memory is no error. */
void few_remember(image_few *few, uint32_t depth)
{
    uint32_t id = 0;
    if (few->failures.count >= MOST_FAILURES)
        lode_table_clear(&few->failures);
    (void)lode_table_add(&few->failures, few->situations[depth].key, few->situations[depth].size,
                         &id);
}
