#include "onepass/end_finder.h"

#ifdef __x86_64__
#include <immintrin.h>
#endif

static inline uint32_t tags_of(uint32_t u, uint32_t v)
{
    return (u & UINT16_MAX) | v << 16;
}

/* For the compiler to vectorise, once for each instruction set. */
SM_ALWAYS_INLINE void tag_from(size_t first, const sm_batch *edges, uint32_t *restrict tags)
{
    const uint32_t *restrict u = edges->u, *restrict v = edges->v;
    const size_t count = edges->count;
    for (size_t i = first; i < count; i++)
        tags[i] = tags_of(u[i], v[i]);
    for (size_t i = count; i % SM_GROUP != 0; i++)
        tags[i] = 0;
}

/* Each of the three passes over whole groups that lack the vertex's tag. */
static size_t skip_plainly(sm_end_finder *finder, size_t i, uint32_t vertex)
{
    if (!finder->is_tagged)
        tag_from(i, finder->edges, finder->tags);
    for (; i < finder->edges->count; i += SM_GROUP) {
        uint16_t tags[2 * SM_GROUP], found = 0;
        memcpy(tags, finder->tags + i, sizeof tags);
        for (size_t end = 0; end < SM_COUNT_OF(tags); end++)
            found |= tags[end] == (uint16_t)vertex;
        if (found)
            break;
    }
    return i;
}

#ifdef __x86_64__
SM_AVX2 static size_t skip_avx2(sm_end_finder *finder, size_t i, uint32_t vertex)
{
    const __m256i wanted = _mm256_set1_epi32((int)tags_of(vertex, vertex));
    if (!finder->is_tagged)
        tag_from(i, finder->edges, finder->tags);
    for (; i < finder->edges->count; i += SM_GROUP) {
        const __m256i *tags = (const void *)(finder->tags + i);
        __m256i found = _mm256_setzero_si256();
        for (size_t part = 0; part < SM_GROUP / 8; part++)
            found |= _mm256_cmpeq_epi16(tags[part], wanted);
        if (_mm256_movemask_epi8(found))
            break;
    }
    return i;
}

SM_AVX512 static size_t skip_avx512(sm_end_finder *finder, size_t i, uint32_t vertex)
{
    const __m512i wanted = _mm512_set1_epi32((int)tags_of(vertex, vertex));
    if (!finder->is_tagged)
        tag_from(i, finder->edges, finder->tags);
    for (; i < finder->edges->count; i += SM_GROUP) {
        const __m512i *tags = (const void *)(finder->tags + i);
        const __m512i least =
            _mm512_min_epu16(_mm512_min_epu16(tags[0] ^ wanted, tags[1] ^ wanted),
                             _mm512_min_epu16(tags[2] ^ wanted, tags[3] ^ wanted));
        if (_mm512_testn_epi16_mask(least, least))
            break;
    }
    return i;
}
#endif

static size_t skip(sm_end_finder *finder, size_t i, uint32_t vertex)
{
#ifdef __x86_64__
    if (finder->simd != SM_SIMD_NONE)
        return (finder->simd == SM_SIMD_AVX512 ? skip_avx512 : skip_avx2)(finder, i, vertex);
#endif
    return skip_plainly(finder, i, vertex);
}

size_t sm_find_end(sm_end_finder *finder, size_t first, uint32_t vertex)
{
    const sm_batch *edges = finder->edges;
    for (size_t end = first / SM_GROUP * SM_GROUP; end < edges->count;) {
        const size_t start = skip(finder, end, vertex);
        finder->is_tagged = true;
        end = sm_min(start + SM_GROUP, edges->count);
        for (size_t i = sm_max(start, first); i < end; i++)
            if (edges->u[i] == vertex || edges->v[i] == vertex)
                return i;
    }
    return edges->count;
}
