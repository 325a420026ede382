/* Eight words of text at once, and their digits, in AVX-512. number.h has the same for one. */
#ifndef SM_BASE_EIGHT_WORDS_H
#define SM_BASE_EIGHT_WORDS_H

#include "base/bits.h"
#include "base/cpu.h"

#include <immintrin.h>

#define SM_EIGHTFOLD SM_VBMI2 SM_ALWAYS_INLINE

SM_EIGHTFOLD __m512i sm_eight_of(uint64_t value)
{
    return _mm512_set1_epi64((long long)value);
}

/* A bit for each of the first `count`, or for all eight. */
SM_EIGHTFOLD __mmask8 sm_first_of_eight(size_t count)
{
    return (__mmask8)(count < 8 ? (1U << count) - 1 : 0xFF);
}

SM_EIGHTFOLD __m128i sm_two_words_at(const char *text, const volatile uint64_t *distances)
{
    return _mm_set_epi64x((long long)sm_load64(text + distances[1]),
                          (long long)sm_load64(text + distances[0]));
}

/* The words at these distances from the text; where none is wanted, its first. Plain loads are
 * faster than the instruction that gathers, and take their distances fastest from memory. */
SM_EIGHTFOLD __m512i sm_eight_words_at(const char *text, __m512i distances, __mmask8 wanted)
{
    _Alignas(64) uint64_t at[8];
    _mm512_store_si512(at, _mm512_maskz_mov_epi64(wanted, distances));
    return _mm512_inserti64x4(
        _mm512_castsi256_si512(
            _mm256_set_m128i(sm_two_words_at(text, at + 2), sm_two_words_at(text, at))),
        _mm256_set_m128i(sm_two_words_at(text, at + 6), sm_two_words_at(text, at + 4)), 1);
}

SM_EIGHTFOLD __m512i sm_eight_first_bytes(__m512i words)
{
    return _mm512_and_si512(words, sm_eight_of(0xFF));
}

/* The first `counts` characters of each word, up to eight, as digits behind leading zeros. */
SM_EIGHTFOLD __m512i sm_eight_digit_words(__m512i words, __m512i counts)
{
    return _mm512_sllv_epi64(_mm512_xor_si512(words, _mm512_set1_epi8('0')),
                             _mm512_slli_epi64(_mm512_subs_epu16(sm_eight_of(8), counts), 3));
}

/* Each byte that is no digit stays above zero. */
SM_EIGHTFOLD __m512i sm_eight_non_digits(__m512i digits)
{
    return _mm512_subs_epu8(digits, _mm512_set1_epi8(9));
}

SM_EIGHTFOLD __mmask8 sm_eight_are_digits(__m512i digits)
{
    const __m512i others = sm_eight_non_digits(digits);
    return _mm512_testn_epi64_mask(others, others);
}

SM_EIGHTFOLD __m512i sm_eight_values(__m512i digits)
{
    const __m512i halves = _mm512_madd_epi16(
        _mm512_maddubs_epi16(digits, _mm512_set1_epi16(0x010A)), _mm512_set1_epi32(0x00010064));
    return _mm512_add_epi64(_mm512_mul_epu32(halves, sm_eight_of(10000)),
                            _mm512_srli_epi64(halves, 32));
}

#endif
