/* The scan and the join with AVX2. Each treats one embedding's few alternatives as the lanes of a
 * vector, and packs those that survive, so no branch depends on how many there are. */
#include "tree.h"

#ifdef __x86_64__
#include <immintrin.h>

enum { LOOK_AHEAD = 24 };

bool kernels_available(void)
{
    return __builtin_cpu_supports("avx2");
}

/* A set of two words is held twice over in its vector. */
__attribute__((target("avx2,popcnt"), always_inline)) static inline uint32_t
scan(tree *t, uint32_t c, uint32_t end, const size_t words)
{
    const level *here = tree_level(t);
    const occurrence *embeddings = here->embeddings;
    const uint64_t *above = set_of(t, here - 1, 0);
    uint64_t *used = set_of(t, here, 0);
    const arc_pack *packs = t->index->packs;
    const uint64_t *packing = t->index->packing;
    uint32_t *parents = t->found.parents.at;
    uint32_t *vertices = t->found.vertices.at;
    uint32_t *types = t->found.types.at;
    size_t count = t->found.count;
    uint32_t total = here->count;
    const __m256i one = _mm256_set1_epi32(1);
    const __m256i last_bit = _mm256_set1_epi32((int)words * 64 - 1);
    const __m256i lane_start =
        _mm256_and_si256(last_bit, _mm256_setr_epi32(0, 32, 64, 96, 128, 160, 192, 224));
    const __m256i least = _mm256_set1_epi32((int)least_type(t));

    for (; c < end; c++) {
        const occurrence *ahead = &embeddings[c + LOOK_AHEAD < total ? c + LOOK_AHEAD : c];
        __builtin_prefetch(&packs[ahead->vertex]);
        __builtin_prefetch(above + ahead->parent * words);
        const arc_pack *pack = &packs[embeddings[c].vertex];
        if (pack->arcs[0] == UNPACKED)
            break;
        __m256i vertex = _mm256_set1_epi32((int)embeddings[c].vertex);
        /* A shift by 32 or more, as in the other lanes, gives 0. */
        __m256i bit = _mm256_sub_epi32(_mm256_and_si256(vertex, last_bit), lane_start);
        const void *before = above + embeddings[c].parent * words;
        __m256i set = words == 2 ? _mm256_broadcastsi128_si256(_mm_load_si128(before))
                                 : _mm256_load_si256(before);
        set = _mm256_or_si256(set, _mm256_sllv_epi32(one, bit));
        if (words == 2)
            _mm_store_si128((__m128i *)(used + c * words), _mm256_castsi256_si128(set));
        else
            _mm256_store_si256((__m256i *)(used + c * words), set);

        __m256i arcs = _mm256_load_si256((const __m256i *)pack);
        __m256i to = _mm256_add_epi32(vertex, _mm256_srai_epi32(arcs, PACK_TYPE_BITS));
        __m256i type = _mm256_and_si256(arcs, _mm256_set1_epi32((1 << PACK_TYPE_BITS) - 1));
        __m256i word = _mm256_permutevar8x32_epi32(set, _mm256_srli_epi32(to, 5));
        __m256i taken = _mm256_sllv_epi32(word, _mm256_andnot_si256(to, _mm256_set1_epi32(31)));
        __m256i unwanted = _mm256_or_si256(taken, _mm256_sub_epi32(type, least));
        unsigned wanted = (unsigned)_mm256_movemask_ps(_mm256_castsi256_ps(unwanted)) ^ 255;

        __m256i order = _mm256_cvtepu8_epi32(_mm_loadl_epi64((const __m128i *)&packing[wanted]));
        _mm256_storeu_si256((__m256i *)(parents + count), _mm256_set1_epi32((int)c));
        _mm256_storeu_si256((__m256i *)(vertices + count), _mm256_permutevar8x32_epi32(to, order));
        _mm256_storeu_si256((__m256i *)(types + count), _mm256_permutevar8x32_epi32(type, order));
        count += (size_t)__builtin_popcount(wanted);
    }
    t->found.count = count;
    return c;
}

__attribute__((target("avx2,popcnt"))) uint32_t scan_with_kernel(tree *t, uint32_t c, uint32_t end)
{
    return t->index->set_words == 2 ? scan(t, c, end, 2) : scan(t, c, end, 4);
}

__attribute__((target("avx2,popcnt"))) void join_with_kernel(const tree *t, join *j, meeting meets)
{
    const uint32_t *first = t->first_child.at;
    const brood *broods = t->broods.at;
    const uint32_t *next_twin = t->index->next_twin;
    const uint64_t *packing = t->index->packing;
    occurrence *apart = j->apart;
    const __m256i none = _mm256_set1_epi32(-1);
    /* Bits 0, 2, 4 and 6 stand for the embeddings, and the bits between for their vertices. */
    const unsigned may_meet = meets == NEVER ? 0 : 0x55;
    const unsigned may_close = meets == AT_TIMES ? 0x55 : 0;
    for (const occurrence *in = j->in, *end = j->end; in < end; in++) {
        const brood *children = &broods[first[in->parent]];
        __m256i row = _mm256_loadu_si256((const __m256i *)children);
        __m256i vertex = _mm256_set1_epi32((int)in->vertex);
        __m256i equal = _mm256_cmpeq_epi32(row, _mm256_blend_epi32(none, vertex, 0xaa));
        unsigned found = (unsigned)_mm256_movemask_ps(_mm256_castsi256_ps(equal));
        unsigned same = found >> 1 & may_meet;
        if (__builtin_expect((same & may_close) != 0, 0))
            *j->together++ = children->members[__builtin_ctz(same) / 2];
        if (meets == WITH_TWINS) {
            uint32_t twin = next_twin[in->vertex];
            vertex = _mm256_blendv_epi8(vertex, _mm256_set1_epi32((int)twin), equal);
            same &= -(unsigned)(twin == 0);
        }
        unsigned wanted = (~(found | same) & 0x55) * 3;
        __m256i order = _mm256_cvtepu8_epi32(_mm_loadl_epi64((const __m128i *)&packing[wanted]));
        _mm256_storeu_si256((__m256i *)apart, _mm256_permutevar8x32_epi32(
                                                  _mm256_blend_epi32(row, vertex, 0xaa), order));
        apart += (unsigned)__builtin_popcount(wanted) / 2;
    }
    j->apart = apart;
}
#else
bool kernels_available(void)
{
    return false;
}

uint32_t scan_with_kernel(tree *t, uint32_t c, uint32_t end)
{
    (void)t, (void)end;
    return c;
}

void join_with_kernel(const tree *t, join *j, meeting meets)
{
    (void)t, (void)j, (void)meets;
}
#endif
