#include "match/filter.h"

#ifdef __x86_64__
#include <immintrin.h>
#endif

sm_status sm_filter_grow(sm_filter *filter, uint64_t vertices, sm_error *error)
{
    /* Gathers load four bytes, and take signed indices. */
    SM_TRY(sm_region_grow(&filter->memory, (vertices + 1) * sizeof *filter->codes, "the filter",
                          error));
    filter->codes = filter->memory.data;
    if (vertices > INT32_MAX)
        filter->simd = SM_SIMD_NONE;
    return SM_OK;
}

#ifdef __x86_64__
SM_AVX512 static inline unsigned passing_8(__m256i at_u, __m256i at_v, const double *weight)
{
    __m512d u = _mm512_castsi512_pd(_mm512_slli_epi64(_mm512_cvtepu32_epi64(at_u), SM_CODE_SHIFT));
    __m512d v = _mm512_castsi512_pd(_mm512_slli_epi64(_mm512_cvtepu32_epi64(at_v), SM_CODE_SHIFT));
    return _mm512_cmp_pd_mask(_mm512_loadu_pd(weight), _mm512_add_pd(u, v), _CMP_NLE_UQ);
}

SM_AVX512 static inline __m512i gather_16(const uint16_t *codes, const uint32_t *vertices)
{
    return _mm512_and_si512(_mm512_i32gather_epi32(_mm512_loadu_si512(vertices), codes, 2),
                            _mm512_set1_epi32(0xFFFF));
}

SM_AVX512 static void select_avx512(const sm_filter *filter, sm_batch edges, sm_group_mask *masks)
{
    const uint16_t *codes = filter->codes;
    const __mmask16 always = filter->equal_codes_count_once ? 0 : 0xFFFF;
    for (size_t i = 0; i + SM_GROUP <= edges.count; i += SM_GROUP) {
        __m512i at_u = gather_16(codes, edges.u + i), at_v = gather_16(codes, edges.v + i);
        at_v = _mm512_maskz_mov_epi32(_mm512_cmpneq_epi32_mask(at_u, at_v) | always, at_v);
        unsigned low =
            passing_8(_mm512_castsi512_si256(at_u), _mm512_castsi512_si256(at_v), edges.weight + i);
        unsigned high = passing_8(_mm512_extracti64x4_epi64(at_u, 1),
                                  _mm512_extracti64x4_epi64(at_v, 1), edges.weight + i + 8);
        masks[i / SM_GROUP] = (sm_group_mask)(low | high << 8);
    }
}

SM_AVX2 static inline unsigned passing_4(__m128i at_u, __m128i at_v, const double *weight)
{
    __m256d u = _mm256_castsi256_pd(_mm256_slli_epi64(_mm256_cvtepu32_epi64(at_u), SM_CODE_SHIFT));
    __m256d v = _mm256_castsi256_pd(_mm256_slli_epi64(_mm256_cvtepu32_epi64(at_v), SM_CODE_SHIFT));
    return (unsigned)_mm256_movemask_pd(
        _mm256_cmp_pd(_mm256_loadu_pd(weight), _mm256_add_pd(u, v), _CMP_NLE_UQ));
}

SM_AVX2 static inline __m256i gather_8(const uint16_t *codes, const uint32_t *vertices)
{
    __m256i indices = _mm256_loadu_si256((const void *)vertices);
    return _mm256_and_si256(_mm256_i32gather_epi32((const void *)codes, indices, 2),
                            _mm256_set1_epi32(0xFFFF));
}

SM_AVX2 static void select_avx2(const sm_filter *filter, sm_batch edges, sm_group_mask *masks)
{
    const uint16_t *codes = filter->codes;
    const __m256i once = _mm256_set1_epi32(filter->equal_codes_count_once ? -1 : 0);
    for (size_t first = 0; first + SM_GROUP <= edges.count; first += SM_GROUP) {
        unsigned mask = 0;
        for (size_t i = first; i < first + SM_GROUP; i += 8) {
            __m256i at_u = gather_8(codes, edges.u + i), at_v = gather_8(codes, edges.v + i);
            at_v =
                _mm256_andnot_si256(_mm256_and_si256(_mm256_cmpeq_epi32(at_u, at_v), once), at_v);
            unsigned low = passing_4(_mm256_castsi256_si128(at_u), _mm256_castsi256_si128(at_v),
                                     edges.weight + i);
            unsigned high = passing_4(_mm256_extracti128_si256(at_u, 1),
                                      _mm256_extracti128_si256(at_v, 1), edges.weight + i + 4);
            mask |= (low | high << 4) << (i - first);
        }
        masks[first / SM_GROUP] = (sm_group_mask)mask;
    }
}
#endif

void sm_filter_select(const sm_filter *filter, const sm_batch *edges, sm_group_mask *masks)
{
    size_t first = 0;
#ifdef __x86_64__
    if (filter->simd != SM_SIMD_NONE) {
        (filter->simd == SM_SIMD_AVX512 ? select_avx512 : select_avx2)(filter, *edges, masks);
        first = edges->count / SM_GROUP * SM_GROUP;
    }
#endif
    for (; first < edges->count; first += SM_GROUP) {
        unsigned mask = 0;
        for (size_t i = first; i < sm_min(first + SM_GROUP, edges->count); i++)
            mask |= (unsigned)sm_filter_passes(filter, edges->u[i], edges->v[i], edges->weight[i])
                    << (i - first);
        masks[first / SM_GROUP] = (sm_group_mask)mask;
    }
}

size_t sm_filter_list(const sm_filter *filter, const sm_batch *edges, uint16_t *positions)
{
    sm_group_mask masks[SM_MAX_FILTERED / SM_GROUP] = {0};
    sm_filter_select(filter, edges, masks);
    size_t count = 0;
    for (size_t first = 0; first < edges->count; first += 64)
        for (uint64_t left = sm_load64(&masks[first / SM_GROUP]); left; left &= left - 1)
            positions[count++] = (uint16_t)(first + (size_t)__builtin_ctzll(left));
    return count;
}
