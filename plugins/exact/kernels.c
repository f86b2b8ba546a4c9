/* Listing steps and marking embeddings with AVX2. One embedding's few candidates are the lanes of a
 * vector, and those that survive are packed, so no branch depends on how many there are. */
#include "steps.h"

#ifdef __x86_64__
#include <immintrin.h>

#define KERNEL __attribute__((target("avx2,popcnt"), always_inline)) static inline

/* Memory is fetched LOOK_AHEAD embeddings early, and the steps that it points to this early. */
enum { STEPS_AHEAD = 10 };

/* With fewer vertices everything is in the caches anyway. */
enum { MANY_VERTICES = 1 << 14 };

bool kernels_available(void)
{
    return __builtin_cpu_supports("avx2");
}

/* A listing's rules in every lane, and where the steps go. */
typedef struct lanes {
    __m256i least_arc, own, least_inherited, shift, closing, grows;
    const uint64_t *packing;
    step *steps;
    uint32_t *owners;
    size_t count;
} lanes;

KERNEL __m256i spread(uint32_t word)
{
    return _mm256_set1_epi32((int)word);
}

/* Keeps the lanes in which `unwanted` is not negative. */
KERNEL void keep(lanes *out, __m256i steps, __m256i unwanted, __m256i owner)
{
    unsigned wanted = (unsigned)_mm256_movemask_ps(_mm256_castsi256_ps(unwanted)) ^ 255;
    __m256i order = _mm256_cvtepu8_epi32(_mm_loadl_epi64((const __m128i *)&out->packing[wanted]));
    _mm256_storeu_si256((__m256i *)(out->steps + out->count),
                        _mm256_permutevar8x32_epi32(steps, order));
    _mm256_storeu_si256((__m256i *)(out->owners + out->count), owner);
    out->count += (size_t)__builtin_popcount(wanted);
}

/* A set of fewer than four words is repeated to fill its vector. */
KERNEL __m256i mark(uint64_t *own, const uint64_t *above, __m256i vertex, const size_t words)
{
    const __m256i last_bit = spread((uint32_t)words * 64 - 1);
    const __m256i lane_start =
        _mm256_and_si256(last_bit, _mm256_setr_epi32(0, 32, 64, 96, 128, 160, 192, 224));
    /* A shift by 32 or more, as in the other lanes, gives 0. */
    __m256i bit = _mm256_sub_epi32(_mm256_and_si256(vertex, last_bit), lane_start);
    __m256i set = words == 1 ? _mm256_set1_epi64x((long long)*above)
                  : words == 2
                      ? _mm256_broadcastsi128_si256(_mm_loadu_si128((const __m128i *)above))
                      : _mm256_loadu_si256((const __m256i *)above);
    set = _mm256_or_si256(set, _mm256_sllv_epi32(spread(1), bit));
    if (words == 1)
        _mm_storel_epi64((__m128i *)own, _mm256_castsi256_si128(set));
    else if (words == 2)
        _mm_storeu_si128((__m128i *)own, _mm256_castsi256_si128(set));
    else
        _mm256_storeu_si256((__m256i *)own, set);
    return set;
}

/* Negative in all but the first `count` lanes. */
KERNEL __m256i beyond(uint32_t count)
{
    static const int32_t halves[2 * PACK_ARCS] = {0,  0,  0,  0,  0,  0,  0,  0,
                                                  -1, -1, -1, -1, -1, -1, -1, -1};
    return _mm256_loadu_si256((const __m256i *)(halves + PACK_ARCS - count));
}

KERNEL __m256i load(const step *from)
{
    return _mm256_loadu_si256((const __m256i *)from);
}

KERNEL __m256i unpack(const arc_pack *pack, __m256i vertex)
{
    __m256i origin = _mm256_sub_epi32(_mm256_slli_epi32(vertex, 16), spread(PACK_BIAS << 16));
    return _mm256_add_epi32(_mm256_cvtepu8_epi16(_mm_load_si128((const __m128i *)pack)), origin);
}

KERNEL void scan(lanes *out, __m256i arcs, __m256i unwanted, __m256i set, __m256i owner)
{
    __m256i word = _mm256_permutevar8x32_epi32(set, _mm256_srli_epi32(arcs, 16 + 5));
    __m256i to = _mm256_srli_epi32(arcs, 16);
    __m256i taken = _mm256_sllv_epi32(word, _mm256_andnot_si256(to, spread(31)));
    __m256i early = _mm256_sub_epi32(_mm256_and_si256(arcs, spread(UINT16_MAX)), out->least_arc);
    keep(out, arcs, _mm256_or_si256(_mm256_or_si256(taken, early), unwanted), owner);
}

KERNEL void scan_unpacked(lanes *out, const graph_index *index, uint32_t vertex, __m256i set,
                          __m256i owner)
{
    const step *from = index->arcs + index->data->arc_start[vertex];
    uint32_t left = index->degree[vertex];
    for (; left > PACK_ARCS; left -= PACK_ARCS, from += PACK_ARCS)
        scan(out, load(from), spread(0), set, owner);
    scan(out, load(from), beyond(left), set, owner);
}

/* Takes up to eight of the `left` steps at `from`. */
KERNEL void inherit(lanes *out, const step *from, uint32_t left, __m256i vertex, __m256i owner,
                    const bool grows)
{
    __m256i steps = load(from);
    __m256i slot = _mm256_and_si256(steps, spread(UINT16_MAX));
    __m256i apart = _mm256_xor_si256(steps, _mm256_slli_epi32(vertex, 16));
    __m256i meets = _mm256_cmpeq_epi32(apart, slot);
    __m256i unwanted = _mm256_or_si256(_mm256_cmpeq_epi32(apart, out->own),
                                       _mm256_sub_epi32(slot, out->least_inherited));
    unwanted = _mm256_or_si256(unwanted, beyond(left));
    if (!grows)
        unwanted = _mm256_or_si256(unwanted, _mm256_andnot_si256(meets, out->grows));
    steps = _mm256_add_epi32(steps, _mm256_and_si256(meets, out->closing));
    keep(out, _mm256_add_epi32(steps, out->shift), unwanted, owner);
}

/* The arrays of a level and of the one above. */
typedef struct arrays {
    const occurrence *embeddings;
    const uint64_t *sets_above;
    const row *rows_above;
    const step *steps_above;
    uint64_t *sets;
    row *rows;
    step *steps;
} arrays;

/* Not inlined, or the loop would hold the stack and an offset for each. */
__attribute__((noinline)) static arrays arrays_of(const tree *t)
{
    const level *here = tree_level(t);
    return (arrays){embeddings_of(here), set_of(t, here - 1, 0), rows_of(here - 1),
                    steps_of(here - 1),  set_of(t, here, 0),     rows_of(here),
                    steps_of(here)};
}

KERNEL uint32_t list(tree *t, listing *it, size_t c, size_t end, const size_t words,
                     const bool scans, const bool inherits, const bool looks_ahead)
{
    const arrays in = arrays_of(t);
    const arc_pack *packs = t->index->packs;
    const bool marks = scans || it->marks;
    lanes out = {spread(it->least_arc),
                 spread(it->own),
                 spread(it->least_inherited),
                 spread(it->types - it->own),
                 spread(it->closing),
                 spread(it->grows ? 0 : UINT32_MAX),
                 t->index->packing,
                 in.steps,
                 t->owners.at,
                 it->count};
    __m256i owner = spread((uint32_t)c);
    for (; c < end; c++, owner = _mm256_sub_epi32(owner, spread(UINT32_MAX))) {
        const occurrence *embedding = &in.embeddings[c];
        if (looks_ahead) {
            size_t parent = embedding[LOOK_AHEAD].parent;
            __builtin_prefetch(&in.rows_above[parent]);
            __builtin_prefetch(&in.sets_above[parent * words]);
            if (scans)
                __builtin_prefetch(&packs[embedding[LOOK_AHEAD].vertex]);
            if (inherits)
                __builtin_prefetch(
                    &in.steps_above[in.rows_above[embedding[STEPS_AHEAD].parent].start]);
        }
        const arc_pack *pack = &packs[embedding->vertex];
        size_t unpacked = 0;
        if (scans && __builtin_expect(pack->arcs[0].slot == UNPACKED, 0)) {
            unpacked = t->index->degree[embedding->vertex];
            if (!sets_are_exact(t->index, embedding->vertex) ||
                t->index->next_twin[embedding->vertex] ||
                out.count + unpacked + KERNEL_STEPS * (end - c) > it->room)
                break;
        }
        size_t parent = embedding->parent;
        const row *above = &in.rows_above[parent];
        __m256i vertex = spread(embedding->vertex);
        in.rows[c].start = (uint32_t)out.count;
        if (inherits) {
            const step *from = in.steps_above + above[0].start;
            uint32_t left = above[1].start - above[0].start;
            if (__builtin_expect(left > PACK_ARCS, 0)) {
                if (out.count + left + unpacked + KERNEL_STEPS * (end - c) > it->room)
                    break;
                for (; left > PACK_ARCS; left -= PACK_ARCS, from += PACK_ARCS)
                    inherit(&out, from, PACK_ARCS, vertex, owner, scans);
            }
            inherit(&out, from, left, vertex, owner, scans);
        }
        in.rows[c].graph_end = above->graph_end;
        if (!marks)
            continue;
        __m256i set = mark(in.sets + c * words, in.sets_above + parent * words, vertex, words);
        if (unpacked)
            scan_unpacked(&out, t->index, embedding->vertex, set, owner);
        else if (scans)
            scan(&out, unpack(pack, vertex), spread(0), set, owner);
    }
    it->count = out.count;
    return (uint32_t)c;
}

KERNEL uint32_t list_by_rules(tree *t, listing *it, uint32_t c, uint32_t end, const size_t words,
                              const bool looks_ahead)
{
    if (!it->scans)
        return list(t, it, c, end, words, false, true, looks_ahead);
    return it->inherits ? list(t, it, c, end, words, true, true, looks_ahead)
                        : list(t, it, c, end, words, true, false, looks_ahead);
}

KERNEL uint32_t list_by_size(tree *t, listing *it, uint32_t c, uint32_t end, const size_t words)
{
    return t->index->data->vertex_count < MANY_VERTICES ? list_by_rules(t, it, c, end, words, false)
                                                        : list_by_rules(t, it, c, end, words, true);
}

__attribute__((target("avx2,popcnt"))) uint32_t list_with_kernel(tree *t, listing *it, uint32_t c,
                                                                 uint32_t end)
{
    if (t->index->set_words == 1)
        return list_by_size(t, it, c, end, 1);
    return t->index->set_words == 2 ? list_by_size(t, it, c, end, 2)
                                    : list_by_size(t, it, c, end, 4);
}

KERNEL uint32_t mark_induced(tree *t, uint32_t c, const size_t words)
{
    const arrays in = arrays_of(t);
    const uint64_t *neighbours = t->index->neighbours;
    uint32_t *surplus = surplus_of(tree_level(t));
    uint32_t tree_edge = t->depth > 1;
    for (uint32_t count = tree_level(t)->count; c < count; c++) {
        const occurrence *embedding = &in.embeddings[c];
        __builtin_prefetch(neighbours + embedding[LOOK_AHEAD].vertex * words);
        const uint64_t *around = neighbours + embedding->vertex * words;
        const uint64_t *above = in.sets_above + embedding->parent * words;
        if (around[embedding->vertex / 64 % words] >> embedding->vertex % 64 & 1)
            break;
        uint32_t inside = 0;
#pragma GCC unroll 4
        for (size_t w = 0; w < words; w++)
            inside += (uint32_t)__builtin_popcountll(around[w] & above[w]);
        surplus[c] = inside - tree_edge;
        mark(in.sets + c * words, above, spread(embedding->vertex), words);
    }
    return c;
}

__attribute__((target("avx2,popcnt"))) uint32_t mark_induced_with_kernel(tree *t, uint32_t c)
{
    if (t->index->set_words == 1)
        return mark_induced(t, c, 1);
    return t->index->set_words == 2 ? mark_induced(t, c, 2) : mark_induced(t, c, 4);
}
#else
bool kernels_available(void)
{
    return false;
}

uint32_t list_with_kernel(tree *t, listing *it, uint32_t c, uint32_t end)
{
    (void)t, (void)it, (void)end;
    return c;
}

uint32_t mark_induced_with_kernel(tree *t, uint32_t c)
{
    (void)t;
    return c;
}
#endif
