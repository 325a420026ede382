/* Reads eight words from far apart in a table. More misses overlap this way than in a gather, or
 * with loads that are stored one by one. Each word is one load, so another thread may store it. */
#ifndef SM_BASE_SCATTERED_WORDS_H
#define SM_BASE_SCATTERED_WORDS_H

#include "base/cpu.h"

#include <immintrin.h>
#include <stdint.h>

/* A word serves `each` vertices, which is a constant. */
typedef struct sm_word_table {
    const uint32_t *words;
    uint32_t each;
} sm_word_table;

SM_AVX2 SM_ALWAYS_INLINE __m256i sm_word_of(sm_word_table table, uint32_t vertex)
{
    __m256i in_every_lane;
    __asm__("vpbroadcastd %1, %0" : "=x"(in_every_lane) : "m"(table.words[vertex / table.each]));
    return in_every_lane;
}

SM_AVX2 SM_ALWAYS_INLINE __m256i sm_words_of_2(sm_word_table table, const uint32_t *vertices)
{
    return _mm256_blend_epi32(sm_word_of(table, vertices[0]), sm_word_of(table, vertices[1]), 0xAA);
}

SM_AVX2 SM_ALWAYS_INLINE __m256i sm_words_of_4(sm_word_table table, const uint32_t *vertices)
{
    return _mm256_blend_epi32(sm_words_of_2(table, vertices), sm_words_of_2(table, vertices + 2),
                              0xCC);
}

SM_AVX2 SM_ALWAYS_INLINE __m256i sm_words_of_8(sm_word_table table, const uint32_t *vertices)
{
    return _mm256_blend_epi32(sm_words_of_4(table, vertices), sm_words_of_4(table, vertices + 4),
                              0xF0);
}

#endif
