/* Reads eight words from far apart in a table. More misses overlap this way than in a gather, or
 * with loads that are stored one by one. Each word is one load, so another thread may store it. */
#ifndef SM_BASE_SCATTERED_WORDS_H
#define SM_BASE_SCATTERED_WORDS_H

#include "base/cpu.h"

#include <immintrin.h>
#include <stdint.h>

SM_AVX2 SM_ALWAYS_INLINE __m256i sm_broadcast_word(const uint32_t *word)
{
    __m256i in_every_lane;
    __asm__("vpbroadcastd %1, %0" : "=x"(in_every_lane) : "m"(*word));
    return in_every_lane;
}

SM_AVX2 SM_ALWAYS_INLINE __m256i sm_blend_four(const __m256i *words)
{
    return _mm256_blend_epi32(_mm256_blend_epi32(words[0], words[1], 0xAA),
                              _mm256_blend_epi32(words[2], words[3], 0xAA), 0xCC);
}

/* One lane of each. */
SM_AVX2 SM_ALWAYS_INLINE __m256i sm_blend_words(const __m256i words[8])
{
    return _mm256_blend_epi32(sm_blend_four(words), sm_blend_four(words + 4), 0xF0);
}

/* From a table in which a word serves `each` vertices, which is a constant. */
SM_AVX2 SM_ALWAYS_INLINE __m256i sm_words_of_8(const uint32_t *table, uint32_t each,
                                               const uint32_t *vertices)
{
    __m256i words[8];
#pragma GCC unroll 8
    for (size_t lane = 0; lane < 8; lane++)
        words[lane] = sm_broadcast_word(&table[vertices[lane] / each]);
    return sm_blend_words(words);
}

#endif
