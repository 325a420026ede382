#include "filter/sieve.h"

#ifdef __x86_64__
#include "base/scattered_words.h"

SM_AVX2 SM_ALWAYS_INLINE __m256i words_of_8(const uint32_t *levels, const uint32_t *vertices)
{
    return sm_words_of_8(levels, 16, vertices);
}

SM_AVX512 SM_ALWAYS_INLINE __m512i levels_of_16(const uint32_t *levels, const uint32_t *vertices)
{
    const __m512i ids = _mm512_loadu_si512(vertices);
    const __m512i words = _mm512_inserti64x4(_mm512_castsi256_si512(words_of_8(levels, vertices)),
                                             words_of_8(levels, vertices + 8), 1);
    return _mm512_rorv_epi32(words, _mm512_add_epi32(ids, ids));
}

SM_AVX512 static void sift_avx512(const sm_sieve *sieve, const sm_batch *edges, size_t first,
                                  const sm_upcoming *later, sm_group_mask *masks)
{
    const sm_batch round = sm_batch_slice(edges, first, SM_ROUND);
    const sm_upcoming ahead = sm_round_of(later, first);
    const uint32_t *levels = sieve->levels;
    const __m512i limits = _mm512_loadu_si512(sieve->limits);
    const __m512i odd =
        _mm512_setr_epi32(1, 3, 5, 7, 9, 11, 13, 15, 17, 19, 21, 23, 25, 27, 29, 31);
    for (size_t i = 0; i < SM_ROUND; i += 16) {
        sm_fetch_16(&ahead, i);
        const __m512i pairs = _mm512_or_si512(
            _mm512_slli_epi32(levels_of_16(levels, round.u + i), 2),
            _mm512_and_si512(levels_of_16(levels, round.v + i), _mm512_set1_epi32(3)));
        const __m512i halves = _mm512_permutex2var_epi32(_mm512_loadu_si512(round.weight + i), odd,
                                                         _mm512_loadu_si512(round.weight + i + 8));
        const uint16_t reach =
            _mm512_cmpge_epu32_mask(halves, _mm512_permutexvar_epi32(pairs, limits));
        memcpy((char *)masks + i / 8, &reach, sizeof reach);
    }
}

SM_AVX512 static inline __m512i suspects_of_16(const uint32_t *suspects, const uint32_t *vertices)
{
    __m512i ids = _mm512_loadu_si512(vertices);
    __m512i words =
        _mm512_and_si512(_mm512_srli_epi32(ids, 5), _mm512_set1_epi32(SM_SUSPECT_WORDS - 1));
    words = _mm512_i32gather_epi32(words, suspects, 4);
    return _mm512_and_si512(
        _mm512_rorv_epi32(words, ids),
        _mm512_rorv_epi32(words, _mm512_add_epi32(ids, _mm512_srli_epi32(ids, SM_SUSPECT_BITS))));
}

SM_AVX512 static sm_group_mask suspected_avx512(const sm_batch *edges, const uint32_t *suspects)
{
    sm_group_mask mask = 0;
    for (size_t i = 0; i < SM_GROUP; i += 16) {
        __m512i either = _mm512_or_si512(suspects_of_16(suspects, edges->u + i),
                                         suspects_of_16(suspects, edges->v + i));
        mask |= (sm_group_mask)_mm512_test_epi32_mask(either, _mm512_set1_epi32(1)) << i;
    }
    return mask;
}

SM_AVX2 static inline __m256i load_256(const void *from)
{
    return _mm256_loadu_si256(from);
}

SM_AVX2 static inline sm_group_mask bits_of_8(__m256i lanes)
{
    return (sm_group_mask)_mm256_movemask_ps(_mm256_castsi256_ps(lanes));
}

SM_AVX2 SM_ALWAYS_INLINE __m256i levels_of_8(const uint32_t *levels, const uint32_t *vertices)
{
    const __m256i ids = load_256(vertices);
    const __m256i shifts = _mm256_and_si256(_mm256_add_epi32(ids, ids), _mm256_set1_epi32(31));
    return _mm256_and_si256(_mm256_srlv_epi32(words_of_8(levels, vertices), shifts),
                            _mm256_set1_epi32(3));
}

SM_AVX2 static void sift_avx2(const sm_sieve *sieve, const sm_batch *edges, size_t first,
                              const sm_upcoming *later, sm_group_mask *masks)
{
    const sm_batch round = sm_batch_slice(edges, first, SM_ROUND);
    const sm_upcoming ahead = sm_round_of(later, first);
    const uint32_t *levels = sieve->levels;
    const __m256i low_limits = load_256(sieve->limits), high_limits = load_256(sieve->limits + 8);
#pragma GCC unroll 2
    for (size_t i = 0; i < SM_ROUND; i += 8) {
        if (i % 16 == 0)
            sm_fetch_16(&ahead, i);
        __m256i pairs = _mm256_or_si256(_mm256_slli_epi32(levels_of_8(levels, round.u + i), 2),
                                        levels_of_8(levels, round.v + i));
        __m256i limits = _mm256_blendv_epi8(_mm256_permutevar8x32_epi32(low_limits, pairs),
                                            _mm256_permutevar8x32_epi32(high_limits, pairs),
                                            _mm256_cmpgt_epi32(pairs, _mm256_set1_epi32(7)));
        __m256 odd = _mm256_shuffle_ps(_mm256_castsi256_ps(load_256(round.weight + i)),
                                       _mm256_castsi256_ps(load_256(round.weight + i + 4)), 0xDD);
        __m256i halves = _mm256_permute4x64_epi64(_mm256_castps_si256(odd), 0xD8);
        ((uint8_t *)masks)[i / 8] = (uint8_t)~bits_of_8(_mm256_cmpgt_epi32(limits, halves));
    }
}

/* In the sign bit of each lane. */
SM_AVX2 static inline __m256i suspects_of_8(const uint32_t *suspects, const uint32_t *vertices)
{
    __m256i ids = load_256(vertices);
    __m256i words =
        _mm256_and_si256(_mm256_srli_epi32(ids, 5), _mm256_set1_epi32(SM_SUSPECT_WORDS - 1));
    const __m256i second = _mm256_add_epi32(ids, _mm256_srli_epi32(ids, SM_SUSPECT_BITS));
    words = _mm256_i32gather_epi32((const void *)suspects, words, 4);
    return _mm256_and_si256(
        _mm256_sllv_epi32(words, _mm256_andnot_si256(ids, _mm256_set1_epi32(31))),
        _mm256_sllv_epi32(words, _mm256_andnot_si256(second, _mm256_set1_epi32(31))));
}

SM_AVX2 static sm_group_mask suspected_avx2(const sm_batch *edges, const uint32_t *suspects)
{
    sm_group_mask mask = 0;
    for (size_t i = 0; i < SM_GROUP; i += 8)
        mask |= bits_of_8(_mm256_or_si256(suspects_of_8(suspects, edges->u + i),
                                          suspects_of_8(suspects, edges->v + i)))
                << i;
    return mask;
}
#endif

static sm_group_mask sift_plainly(const sm_sieve *sieve, const sm_batch *edges, size_t group)
{
    const sm_batch part = sm_batch_slice(edges, group * SM_GROUP, sm_group_size(edges, group));
    sm_group_mask mask = 0;
    for (size_t i = 0; i < part.count; i++) {
        unsigned pair = 4 * sm_sieve_level(sieve, part.u[i]) + sm_sieve_level(sieve, part.v[i]);
        mask |= (sm_group_mask)(sm_upper_half(part.weight[i]) >= sieve->limits[pair]) << i;
    }
    return mask;
}

void sm_sieve_sift(const sm_sieve *sieve, const sm_batch *edges, size_t first,
                   const sm_upcoming *later, sm_group_mask *masks)
{
#ifdef __x86_64__
    if (sieve->simd != SM_SIMD_NONE && edges->count - first >= SM_ROUND) {
        (sieve->simd == SM_SIMD_AVX512 ? sift_avx512 : sift_avx2)(sieve, edges, first, later,
                                                                  masks);
        return;
    }
#endif
    const sm_batch round = sm_batch_slice(edges, first, sm_min(SM_ROUND, edges->count - first));
    sm_fetch_round(later, first);
    for (size_t group = 0; group < sm_group_count(&round); group++)
        masks[group] = sift_plainly(sieve, &round, group);
}

/* Most masks have few bits, and a loop over those would end where no branch predictor expects it.
 * So a few positions too many are written. */
SM_ALWAYS_INLINE size_t list_round(const sm_group_mask *masks, size_t first, uint16_t *positions)
{
    size_t count = 0;
    for (size_t group = 0; group < SM_ROUND / SM_GROUP; group++, first += SM_GROUP) {
        uint16_t *next = positions + count;
        sm_group_mask mask = masks[group];
        count += sm_bit_count(mask);
        do {
            for (size_t i = 0; i < 4; i++, mask &= mask - 1)
                *next++ = (uint16_t)(first + sm_first_of(0, mask | (sm_group_mask)1 << 63));
        } while (mask);
    }
    return count;
}

#ifdef __x86_64__
SM_AVX2 static size_t list_avx2(const sm_group_mask *masks, size_t first, uint16_t *positions)
{
    return list_round(masks, first, positions);
}

SM_AVX512 static size_t list_avx512(const sm_group_mask *masks, size_t first, uint16_t *positions)
{
    __m512i lanes =
        _mm512_add_epi32(_mm512_setr_epi32(0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15),
                         _mm512_set1_epi32((int)first));
    size_t count = 0;
    for (size_t i = 0; i < SM_ROUND; i += 16) {
        uint16_t mask;
        memcpy(&mask, (const char *)masks + i / 8, sizeof mask);
        _mm256_storeu_si256((void *)(positions + count),
                            _mm512_cvtepi32_epi16(_mm512_mask_compress_epi32(lanes, mask, lanes)));
        count += (size_t)__builtin_popcount(mask);
        lanes = _mm512_add_epi32(lanes, _mm512_set1_epi32(16));
    }
    return count;
}
#endif

size_t sm_sieve_list(const sm_sieve *sieve, const sm_group_mask *masks, size_t first,
                     uint16_t *positions)
{
#ifdef __x86_64__
    if (sieve->simd != SM_SIMD_NONE)
        return (sieve->simd == SM_SIMD_AVX512 ? list_avx512 : list_avx2)(masks, first, positions);
#endif
    (void)sieve;
    return list_round(masks, first, positions);
}

sm_group_mask sm_sieve_suspected(const sm_sieve *sieve, const sm_batch *edges, size_t group,
                                 const uint32_t suspects[SM_SUSPECT_WORDS])
{
    const sm_batch part = sm_batch_slice(edges, group * SM_GROUP, sm_group_size(edges, group));
#ifdef __x86_64__
    if (sieve->simd != SM_SIMD_NONE && part.count == SM_GROUP)
        return sieve->simd == SM_SIMD_AVX512 ? suspected_avx512(&part, suspects)
                                             : suspected_avx2(&part, suspects);
#endif
    (void)sieve;
    sm_group_mask mask = 0;
    for (size_t i = 0; i < part.count; i++) {
        uint32_t u = part.u[i], v = part.v[i];
        mask |= (sm_group_mask)(!(~suspects[u / 32 % SM_SUSPECT_WORDS] & sm_suspect_bits(u)) ||
                                !(~suspects[v / 32 % SM_SUSPECT_WORDS] & sm_suspect_bits(v)))
                << i;
    }
    return mask;
}
