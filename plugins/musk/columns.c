#include "columns.h"

#include <stdlib.h>

static int rarest_first(const void *left, const void *right, void *frequency)
{
    uint32_t a = *(const uint32_t *)left;
    uint32_t b = *(const uint32_t *)right;
    const uint32_t *of = frequency;
    if (of[a] != of[b])
        return of[a] < of[b] ? -1 : 1;
    return (a > b) - (a < b);
}

/* Without chunks to fill, this only counts them. */
static void fill(columns *items, const lode_data *data, const uint32_t *rank, uint32_t *last_word)
{
    memset(last_word, 0xff, items->list.count * sizeof *last_word);
    for (uint32_t t = 0; t < data->graph_count; t++) {
        for (uint32_t v = data->graph_start[t]; v < data->graph_start[t + 1]; v++) {
            uint32_t item = rank[data->vertex_label[v]];
            if (item == LODE_NONE)
                continue;
            column *it = &items->list.at[item];
            it->count += last_word[item] != t / 64;
            last_word[item] = t / 64;
            if (!items->chunks.at)
                continue;
            chunk *last = &items->chunks.at[it->start + it->count - 1];
            *last = (chunk){last->bits | (uint64_t)1 << t % 64, t / 64};
        }
    }
}

static lode_status count_and_fill(columns *items, const lode_ids *labels, const lode_data *data,
                                  uint32_t *rank)
{
    uint32_t *last_word = rank + data->vertex_label_count;
    memset(rank, 0xff, data->vertex_label_count * sizeof *rank);
    for (uint32_t item = 0; item < labels->count; item++) {
        rank[labels->at[item]] = item;
        LODE_TRY(
            LODE_PUSH(items->list,
                      (column){.item = item, .support = data->label_frequency[labels->at[item]]}));
    }
    fill(items, data, rank, last_word);
    size_t total = 0;
    for (size_t item = 0; item < items->list.count; item++) {
        items->list.at[item].start = total;
        total += items->list.at[item].count;
        items->list.at[item].count = 0;
    }
    LODE_TRY(LODE_RESERVE(items->chunks, total + 1));
    memset(items->chunks.at, 0, total * sizeof(chunk));
    fill(items, data, rank, last_word);
    return LODE_OK;
}

lode_status columns_of_items(columns *items, lode_ids *labels, const lode_data *data,
                             double min_support)
{
    LODE_TRY(LODE_RESERVE(*labels, data->vertex_label_count + (size_t)1));
    for (uint32_t label = 0; label < data->vertex_label_count; label++)
        if (data->label_frequency[label] >= min_support)
            labels->at[labels->count++] = label;
    qsort_r(labels->at, labels->count, sizeof(uint32_t), rarest_first,
            (void *)data->label_frequency);
    uint32_t *rank = calloc(2 * (size_t)data->vertex_label_count + 1, sizeof *rank);
    lode_status status = rank ? count_and_fill(items, labels, data, rank) : LODE_NO_MEMORY;
    free(rank);
    return status;
}

void columns_free(columns *it)
{
    free(it->list.at);
    free(it->chunks.at);
}

void column_spread(const columns *in, const column *it, uint64_t *set, bool on)
{
    for (const chunk *each = in->chunks.at + it->start, *end = each + it->count; each < end; each++)
        set[each->word] = on ? each->bits : 0;
}

__attribute__((always_inline)) static inline uint32_t
meet(const chunk *each, size_t count, const uint64_t *set, chunk *out, size_t *written)
{
    uint32_t support = 0;
    size_t kept = 0;
    for (const chunk *end = each + count; each < end; each++) {
        uint64_t bits = each->bits & set[each->word];
        support += (uint32_t)__builtin_popcountll(bits);
        if (out) {
            out[kept] = (chunk){bits, each->word};
            kept += bits != 0;
        }
    }
    if (out)
        *written = kept;
    return support;
}

#ifdef __x86_64__
__attribute__((target("popcnt"))) static uint32_t meet_with_popcount(const chunk *each,
                                                                     size_t count,
                                                                     const uint64_t *set,
                                                                     chunk *out, size_t *written)
{
    return out ? meet(each, count, set, out, written) : meet(each, count, set, NULL, NULL);
}
#endif

uint32_t column_meet(const columns *in, const column *it, const uint64_t *set, chunk *out,
                     size_t *written)
{
#ifdef __x86_64__
    if (__builtin_cpu_supports("popcnt"))
        return meet_with_popcount(in->chunks.at + it->start, it->count, set, out, written);
#endif
    return meet(in->chunks.at + it->start, it->count, set, out, written);
}
