/* Four words of text at once, and their digits, in AVX2. A mask is all ones in the words it marks.
 */
#ifndef SM_BASE_FOUR_WORDS_H
#define SM_BASE_FOUR_WORDS_H

#include "base/bits.h"
#include "base/cpu.h"

#include <immintrin.h>

#define SM_FOURFOLD SM_AVX2 SM_ALWAYS_INLINE

SM_FOURFOLD __m256i sm_four_of(uint64_t value)
{
    return _mm256_set1_epi64x((long long)value);
}

SM_FOURFOLD __m256i sm_load_256(const void *from)
{
    return _mm256_loadu_si256(from);
}

SM_FOURFOLD __m256i sm_four_are_zero(__m256i words)
{
    return _mm256_cmpeq_epi64(words, _mm256_setzero_si256());
}

/* The top bit of each word. */
SM_FOURFOLD unsigned sm_four_signs(__m256i words)
{
    return (unsigned)_mm256_movemask_pd(_mm256_castsi256_pd(words));
}

SM_FOURFOLD __m256i sm_value_of_eight(__m256i digits)
{
    const __m256i halves = _mm256_madd_epi16(
        _mm256_maddubs_epi16(digits, _mm256_set1_epi16(0x010A)), _mm256_set1_epi32(0x00010064));
    return _mm256_add_epi64(_mm256_mul_epu32(halves, _mm256_set1_epi64x(10000)),
                            _mm256_srli_epi64(halves, 32));
}

#endif
