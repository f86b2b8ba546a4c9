#include "pool.h"

#include <stdlib.h>

enum { FAN = 4 };

/* ---- An entry's graphs ---- */

static uint32_t set_size(uint32_t members)
{
    return (uint32_t)4 << (31 - __builtin_clz(members));
}

static uint32_t *set_slot(uint32_t *set, uint32_t size, uint32_t member)
{
    uint32_t i = (uint32_t)(member * 0x9e3779b97f4a7c15U >> 32);
    while (set[i & (size - 1)] && set[i & (size - 1)] != member)
        i++;
    return &set[i & (size - 1)];
}

/* Graphs plus 1, among zeros. */
static const uint32_t *graph_slots(const entry *it, uint32_t *count)
{
    bool is_few = it->support <= FEW_GRAPHS_INLINE;
    *count = is_few ? FEW_GRAPHS_INLINE : set_size(it->support);
    return is_few ? it->graphs.few : it->graphs.many;
}

static bool has_graph(const entry *it, uint32_t member)
{
    if (it->support > FEW_GRAPHS_INLINE)
        return *set_slot(it->graphs.many, set_size(it->support), member) != 0;
    bool found = false;
    for (int i = 0; i < FEW_GRAPHS_INLINE; i++)
        found |= it->graphs.few[i] == member;
    return found;
}

static void free_graphs(entry *it)
{
    if (it->support > FEW_GRAPHS_INLINE)
        free(it->graphs.many);
}

static lode_status add_graph(entry *it, uint32_t member)
{
    if (it->support < FEW_GRAPHS_INLINE) {
        it->graphs.few[it->support++] = member;
        return LODE_OK;
    }
    uint32_t count = 0;
    const uint32_t *old = graph_slots(it, &count);
    uint32_t size = set_size(it->support + 1);
    if (size != count) {
        uint32_t *set = calloc(size, sizeof *set);
        if (!set)
            return LODE_NO_MEMORY;
        for (uint32_t i = 0; i < count; i++)
            if (old[i])
                *set_slot(set, size, old[i]) = old[i];
        free_graphs(it);
        it->graphs.many = set;
    }
    *set_slot(it->graphs.many, size, member) = member;
    it->support++;
    return LODE_OK;
}

/* ---- The order ---- */

static standing standing_of(const pool *it, uint32_t index)
{
    const entry *each = &it->entries.at[index];
    uint32_t score = 0;
    /* Floats that are not negative compare as their bits do. */
    memcpy(&score, &each->score, sizeof score);
    return (standing){(uint64_t)each->support << 32 | score, each->turn << POOL_INDEX_BITS | index};
}

static uint32_t index_of(standing it)
{
    return (uint32_t)it.low & ((1U << POOL_INDEX_BITS) - 1);
}

static inline bool is_lower(standing a, standing b)
{
    __extension__ typedef unsigned __int128 wide;
    return ((wide)a.high << 64 | a.low) < ((wide)b.high << 64 | b.low);
}

/* The heap is padded with standings that nothing exceeds, so every node has all its children. */
static void sink(pool *it, size_t i, standing moving)
{
    standing *heap = it->heap;
    for (size_t first; (first = FAN * i + 1) < it->capacity;) {
        size_t left = first + is_lower(heap[first + 1], heap[first]);
        size_t right = first + 2 + is_lower(heap[first + 3], heap[first + 2]);
        size_t child = is_lower(heap[right], heap[left]) ? right : left;
        if (!is_lower(heap[child], moving))
            break;
        heap[i] = heap[child];
        i = child;
    }
    heap[i] = moving;
}

static lode_status build_heap(pool *it)
{
    size_t size = (it->capacity + (size_t)FAN) * sizeof *it->heap;
    it->heap = malloc(size);
    if (!it->heap)
        return LODE_NO_MEMORY;
    memset(it->heap, 0xff, size);
    for (uint32_t i = it->capacity; i-- > 0;)
        sink(it, i, standing_of(it, i));
    return LODE_OK;
}

static uint32_t find_last(pool *it)
{
    for (;;) {
        standing now = standing_of(it, index_of(it->heap[0]));
        if (now.high == it->heap[0].high)
            return index_of(now);
        sink(it, 0, now);
    }
}

/* ---- The table: a slot is the hash above the index plus 1 ---- */

static uint64_t *probe(const pool *it, const lode_draw *draw)
{
    uint32_t hash = (uint32_t)draw->hash;
    for (uint32_t i = hash;; i++) {
        uint64_t *slot = &it->slots[i & it->mask];
        if (!*slot)
            return slot;
        if (*slot >> 32 != hash)
            continue;
        const lode_draw *held = it->entries.at[(uint32_t)*slot - 1].draw;
        if (held->key_size == draw->key_size &&
            memcmp(lode_draw_key(held), lode_draw_key(draw), draw->key_size) == 0)
            return slot;
    }
}

static void unlist(pool *it, uint32_t index)
{
    uint32_t gap = it->entries.at[index].hash & it->mask;
    while ((uint32_t)it->slots[gap] != index + 1)
        gap = (gap + 1) & it->mask;
    for (uint32_t i = (gap + 1) & it->mask; it->slots[i]; i = (i + 1) & it->mask) {
        uint32_t home = (uint32_t)(it->slots[i] >> 32);
        if (((i - home) & it->mask) >= ((i - gap) & it->mask)) {
            it->slots[gap] = it->slots[i];
            gap = i;
        }
    }
    it->slots[gap] = 0;
}

lode_status pool_open(pool *it, uint32_t capacity)
{
    it->capacity = capacity;
    it->mask = set_size(capacity) - 1;
    it->slots = calloc(it->mask + (size_t)1, sizeof *it->slots);
    return it->slots ? LODE_OK : LODE_NO_MEMORY;
}

void pool_free(pool *it)
{
    for (size_t i = 0; i < it->entries.count; i++) {
        free_graphs(&it->entries.at[i]);
        free(it->entries.at[i].draw);
    }
    free(it->entries.at);
    free(it->slots);
    free(it->heap);
}

static lode_status fill(pool *it, uint32_t index, const lode_draw *draw, uint32_t graph)
{
    entry *place = &it->entries.at[index];
    if (place->room < draw->size) {
        /* With some to spare, since the memory is reused by patterns of other sizes. */
        lode_draw *room = malloc(draw->size + (size_t)16);
        if (!room)
            return LODE_NO_MEMORY;
        free(place->draw);
        place->draw = room;
        place->room = draw->size + 16;
    }
    memcpy(place->draw, draw, draw->size);
    free_graphs(place);
    *place = (entry){place->draw,        ++it->turns, (uint32_t)draw->hash, place->room,
                     (float)draw->score, 1,           {{graph + 1}}};
    *probe(it, draw) = (uint64_t)place->hash << 32 | (index + 1);
    return LODE_OK;
}

static lode_status add_from(pool *it, const lode_draw *draw, uint32_t graph)
{
    uint64_t slot = *probe(it, draw);
    if (slot) {
        entry *known = &it->entries.at[(uint32_t)slot - 1];
        if (has_graph(known, graph + 1))
            return LODE_OK;
        known->turn = ++it->turns;
        return add_graph(known, graph + 1);
    }
    if (it->entries.count < it->capacity) {
        LODE_TRY(LODE_PUSH(it->entries, (entry){0}));
        return fill(it, (uint32_t)it->entries.count - 1, draw, graph);
    }
    if (!it->heap)
        LODE_TRY(build_heap(it));
    uint32_t index = find_last(it);
    unlist(it, index);
    LODE_TRY(fill(it, index, draw, graph));
    sink(it, 0, standing_of(it, index));
    __builtin_prefetch(&it->entries.at[index_of(it->heap[0])]);
    return LODE_OK;
}

lode_status pool_add(pool *it, const lode_draw *draw)
{
    return add_from(it, draw, draw->found_in);
}

const entry *pool_find(const pool *it, const lode_draw *draw)
{
    uint64_t slot = *probe(it, draw);
    return slot ? &it->entries.at[(uint32_t)slot - 1] : NULL;
}

void entry_settle(const entry *it)
{
    it->draw->draws = 0;
    /* The score may have needed the true support. */
    if (it->draw->support_is == LODE_EXACT)
        return;
    it->draw->support = it->support;
    it->draw->support_is = LODE_AT_LEAST;
}

lode_status pool_absorb(pool *it, const pool *from)
{
    for (const entry *each = from->entries.at; each < from->entries.at + from->entries.count;
         each++) {
        uint32_t count = 0;
        const uint32_t *graphs = graph_slots(each, &count);
        for (uint32_t i = 0; i < count; i++)
            if (graphs[i])
                LODE_TRY(add_from(it, each->draw, graphs[i] - 1));
    }
    return LODE_OK;
}

/* ---- Ranking ---- */

/* All standings, with the `best` highest in front. The caller frees them. */
static standing *select_best(const pool *it, size_t best)
{
    size_t count = it->entries.count;
    standing *all = calloc(count + 1, sizeof *all);
    for (uint32_t i = 0; all && i < count; i++)
        all[i] = standing_of(it, i);
    for (size_t low = 0, high = count; all && low < best && best < high;) {
        size_t chosen = low + (size_t)((lode_mix(high + low) >> 32) * (high - low) >> 32);
        standing pivot = all[chosen];
        all[chosen] = all[high - 1];
        size_t split = low;
        for (size_t i = low; i + 1 < high; i++) {
            standing each = all[i];
            all[i] = all[split];
            all[split] = each;
            split += is_lower(pivot, each);
        }
        all[high - 1] = all[split];
        all[split] = pivot;
        if (split < best)
            low = split + 1;
        else
            high = split;
    }
    return all;
}

lode_status pool_lower_half_score(const pool *it, double *mean)
{
    *mean = 0;
    if (it->entries.count < it->capacity)
        return LODE_OK;
    size_t upper = it->capacity / 2;
    standing *all = select_best(it, upper);
    if (!all)
        return LODE_NO_MEMORY;
    double sum = 0;
    for (size_t i = upper; i < it->capacity; i++) {
        float score = 0;
        memcpy(&score, &(uint32_t){(uint32_t)all[i].high}, sizeof score);
        sum += score;
    }
    free(all);
    /* Scores were rounded, which must not turn away one that equals the mean. */
    *mean = sum / (double)(it->capacity - upper) * (1 - 1e-6);
    return LODE_OK;
}

static int highest_first(const void *left, const void *right)
{
    const standing *a = left;
    const standing *b = right;
    return is_lower(*a, *b) - is_lower(*b, *a);
}

lode_status pool_rank(const pool *it, size_t most, lode_ids *order)
{
    size_t count = most < it->entries.count ? most : it->entries.count;
    LODE_TRY(LODE_RESERVE(*order, count + 1));
    standing *all = select_best(it, count);
    if (!all)
        return LODE_NO_MEMORY;
    qsort(all, count, sizeof *all, highest_first);
    for (order->count = 0; order->count < count; order->count++)
        order->at[order->count] = index_of(all[order->count]);
    free(all);
    return LODE_OK;
}
