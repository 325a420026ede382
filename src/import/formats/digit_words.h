/* Numbers in AVX2, for the lanes of short rows. A lane first notes the bytes and the length of each
 * number in a block of rows, and then converts four rows at a time. Doing both row by row would
 * make a chain too long for the processor to overlap with the next. */
#ifndef SM_IMPORT_FORMATS_DIGIT_WORDS_H
#define SM_IMPORT_FORMATS_DIGIT_WORDS_H

#include "base/approximation.h"
#include "import/formats/lane_fields.h"

#include <immintrin.h>

/* Lanes are compiled twice: for weights of up to 8 decimals, and for long ones of up to 24. */
#define SM_SPECIALISED SM_AVX2 SM_ALWAYS_INLINE

enum { SM_BLOCK_ROWS = 64, SM_ROW_BYTES = 64 };

typedef struct sm_digit_words {
    uint64_t words[SM_BLOCK_ROWS]; /* the eight bytes at the start of each number */
    uint8_t lengths[SM_BLOCK_ROWS];
} sm_digit_words;

typedef struct sm_weight_words {
    sm_digit_words whole, decimals;
    uint64_t later_decimals[2][SM_BLOCK_ROWS];
} sm_weight_words;

SM_SPECIALISED __m256i sm_load_256(const void *from)
{
    return _mm256_loadu_si256(from);
}

SM_SPECIALISED uint64_t sm_bytes_up_to(__m256i bytes, char most)
{
    return (uint32_t)_mm256_movemask_epi8(
        _mm256_cmpeq_epi8(_mm256_min_epu8(bytes, _mm256_set1_epi8(most)), bytes));
}

/* These give a bit for each of 32 bytes, or of 64 if `wide`. */
SM_SPECIALISED uint64_t sm_bytes_equal(const char *at, char wanted, bool wide)
{
    uint64_t mask = 0;
    for (size_t first = 0; first < (wide ? 64 : 32); first += 32)
        mask |= (uint64_t)(uint32_t)_mm256_movemask_epi8(
                    _mm256_cmpeq_epi8(sm_load_256(at + first), _mm256_set1_epi8(wanted)))
                << first;
    return mask;
}

SM_SPECIALISED uint64_t sm_digit_bytes(const char *at, bool wide)
{
    uint64_t mask = 0;
    for (size_t first = 0; first < (wide ? 64 : 32); first += 32)
        mask |= sm_bytes_up_to(_mm256_xor_si256(sm_load_256(at + first), _mm256_set1_epi8('0')), 9)
                << first;
    return mask;
}

SM_SPECIALISED bool sm_ends_row(const char *at, size_t end, size_t line_feed)
{
    return line_feed < SM_ROW_BYTES &&
           (end == line_feed || (end + 1 == line_feed && at[end] == '\r'));
}

SM_SPECIALISED void sm_note_digits(sm_digit_words *column, size_t row, const char *at,
                                   size_t length)
{
    column->words[row] = sm_load64(at);
    column->lengths[row] = (uint8_t)length;
}

/* Notes the weight at `start`, from which on `stops` marks all but digits. False unless it is plain
 * and ends the row. */
SM_SPECIALISED bool sm_note_weight(sm_weight_words *weights, size_t row, const char *at,
                                   size_t start, uint64_t stops, size_t line_feed, char point,
                                   bool is_long)
{
    const size_t whole_end = _tzcnt_u64(stops), pointed = at[whole_end] == point,
                 end = _tzcnt_u64(stops & (stops - pointed)), places = end - whole_end - pointed;
    sm_note_digits(&weights->whole, row, at + start, whole_end - start);
    sm_note_digits(&weights->decimals, row, at + whole_end + 1, places);
    for (size_t word = 0; is_long && word < 2; word++)
        weights->later_decimals[word][row] = sm_load64(at + whole_end + 9 + 8 * word);
    return whole_end - start - 1 < 7 && places <= (is_long ? 24 : 8) &&
           sm_ends_row(at, end, line_feed);
}

/* What follows the second end of an edge. `stops` marks all but digits after that end's delimiter.
 */
SM_SPECIALISED bool sm_note_rest(sm_weight_words *weights, size_t row, const char *at, size_t v_end,
                                 char delimiter, uint64_t stops, size_t line_feed,
                                 const sm_row_shape *shape, bool is_long)
{
    if (!shape->weighted)
        return sm_ends_row(at, v_end, line_feed);
    return at[v_end] == delimiter &&
           sm_note_weight(weights, row, at, v_end + 1, stops, line_feed, shape->point, is_long);
}

/* In bits, for four rows. */
SM_SPECIALISED __m256i sm_lengths_of(const sm_digit_words *column, size_t row)
{
    return _mm256_slli_epi64(
        _mm256_cvtepu8_epi64(_mm_cvtsi32_si128((int)sm_load32(column->lengths + row))), 3);
}

SM_SPECIALISED __m256i sm_digits_of(const uint64_t *words)
{
    return _mm256_xor_si256(sm_load_256(words), _mm256_set1_epi8('0'));
}

SM_SPECIALISED __m256i sm_value_of_eight(__m256i digits)
{
    const __m256i halves = _mm256_madd_epi16(
        _mm256_maddubs_epi16(digits, _mm256_set1_epi16(0x010A)), _mm256_set1_epi32(0x00010064));
    return _mm256_add_epi64(_mm256_mul_epu32(halves, _mm256_set1_epi64x(10000)),
                            _mm256_srli_epi64(halves, 32));
}

/* Of the digits in the first `lengths` bits of each word: all, if those are 64 or more. */
SM_SPECIALISED __m256i sm_values_of(const uint64_t *words, __m256i lengths)
{
    return sm_value_of_eight(
        _mm256_sllv_epi64(sm_digits_of(words), _mm256_subs_epu16(_mm256_set1_epi64x(64), lengths)));
}

/* Of integers below 2^52. */
SM_SPECIALISED __m256d sm_doubles_of(__m256i integers)
{
    const __m256d unit = _mm256_set1_pd(0x1p52);
    return _mm256_sub_pd(_mm256_or_pd(_mm256_castsi256_pd(integers), unit), unit);
}

/* Padded to eight decimals, a weight has at most 15 digits. They are exact as a double, so one
 * division rounds it right. */
SM_SPECIALISED void sm_convert_short_weights(const sm_weight_words *weights, size_t rows,
                                             double *out)
{
    const __m256i all = _mm256_set1_epi64x(-1);
    for (size_t row = 0; row < rows; row += 4) {
        const __m256i whole =
            sm_values_of(weights->whole.words + row, sm_lengths_of(&weights->whole, row));
        const __m256i decimals = sm_value_of_eight(
            _mm256_andnot_si256(_mm256_sllv_epi64(all, sm_lengths_of(&weights->decimals, row)),
                                sm_digits_of(weights->decimals.words + row)));
        const __m256i digits =
            _mm256_add_epi64(_mm256_mul_epu32(whole, _mm256_set1_epi64x(100000000)), decimals);
        _mm256_storeu_pd(out + row, _mm256_div_pd(sm_doubles_of(digits), _mm256_set1_pd(1e8)));
    }
}

/* Counts the weights up to the first that takes more work. It spoils the words. */
SM_SPECIALISED size_t sm_convert_long_weights(sm_weight_words *weights, size_t rows, double *out)
{
    uint64_t *const first = weights->decimals.words, *const second = weights->later_decimals[0],
                    *const third = weights->later_decimals[1];
    sm_convert_short_weights(weights, rows, out);
    for (size_t row = 0; row < rows; row += 4) {
        const __m256i word = _mm256_set1_epi64x(64),
                      beyond_first =
                          _mm256_subs_epu16(sm_lengths_of(&weights->decimals, row), word);
        const __m256i whole =
            sm_values_of(weights->whole.words + row, sm_lengths_of(&weights->whole, row));
        _mm256_storeu_si256((void *)(first + row),
                            _mm256_add_epi64(_mm256_mul_epu32(whole, _mm256_set1_epi64x(100000000)),
                                             sm_values_of(first + row, word)));
        _mm256_storeu_si256((void *)(second + row), sm_values_of(second + row, beyond_first));
        _mm256_storeu_si256((void *)(third + row),
                            sm_values_of(third + row, _mm256_subs_epu16(beyond_first, word)));
    }
    for (size_t row = 0; row < rows; row++) {
        const unsigned places = weights->decimals.lengths[row],
                       in_third = (unsigned)sm_max(places, 16) - 16;
        uint64_t significand;
        if (places <= 8)
            continue;
        if (__builtin_mul_overflow(first[row], sm_whole_power_of_ten(places - 8), &significand) ||
            __builtin_add_overflow(significand,
                                   second[row] * sm_whole_power_of_ten(in_third) + third[row],
                                   &significand) ||
            significand == 0)
            return row;
        sm_approximation weight = sm_approximation_of(significand);
        sm_approximation_scale(&weight, places, true);
        if (!sm_approximation_round(weight, &out[row]))
            return row;
    }
    return rows;
}

/* Writes in fours, and counts the rows that it took. Without `weights`, each is 1. */
SM_SPECIALISED size_t sm_convert_weights(sm_weight_words *weights, size_t rows, bool is_long,
                                         double *out)
{
    if (weights && is_long)
        return sm_convert_long_weights(weights, rows, out);
    if (weights)
        sm_convert_short_weights(weights, rows, out);
    for (size_t row = 0; !weights && row < rows; row++)
        out[row] = 1;
    return rows;
}

#endif
