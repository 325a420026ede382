/* Numbers in AVX2, for the lanes of short rows. A lane first notes the bytes and the length of each
 * number in a block of rows, and then converts four rows at a time. Doing both row by row would
 * make a chain too long for the processor to overlap with the next. */
#ifndef SM_IMPORT_FORMATS_DIGIT_WORDS_H
#define SM_IMPORT_FORMATS_DIGIT_WORDS_H

#include "base/four_words.h"
#include "import/formats/lane_fields.h"

/* Lanes are compiled twice: for weights of up to 8 decimals, and for long ones of up to 22. */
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
    return whole_end - start - 1 < 7 && places <= (is_long ? SM_MAX_EXACT_POWER : 8) &&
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

/* Of the first `lengths` bits of each word, up to 64: ten to the count of their digits. */
SM_SPECIALISED __m256i sm_powers_of(__m256i lengths)
{
    const __m256i counts = _mm256_srli_epi64(_mm256_min_epu32(lengths, sm_four_of(64)), 3),
                  powers = _mm256_setr_epi32(1, 10, 100, 1000, 10000, 100000, 1000000, 10000000),
                  half = _mm256_srli_epi64(counts, 1);
    return _mm256_mul_epu32(_mm256_permutevar8x32_epi32(powers, half),
                            _mm256_permutevar8x32_epi32(powers, _mm256_sub_epi64(counts, half)));
}

/* Modulo 2^64, by the low halves of the `factors`. */
SM_SPECIALISED __m256i sm_products_of(__m256i words, __m256i factors)
{
    return _mm256_add_epi64(
        _mm256_mul_epu32(words, factors),
        _mm256_slli_epi64(_mm256_mul_epu32(_mm256_srli_epi64(words, 32), factors), 32));
}

/* The digits over `divisors`, which are ten to the `places`, each to the nearest double. A plain
 * quotient is at most one off, and its remainder, in integers, says which way (W. D. Clinger, "How
 * to read floating point numbers accurately", 1990). Quotients are below 2^30, so there are no
 * ties. The sign of `unsure` is set just below a power of two, where doubles lie closer. */
SM_SPECIALISED __m256i sm_divide_digits(__m256i digits, __m256d divisors, __m256i places,
                                        __m256i *unsure)
{
    const __m256i unit = sm_four_of(1ULL << 52), fraction = sm_four_of((1ULL << 52) - 1);
    const __m256d rounded = _mm256_add_pd(
        _mm256_mul_pd(sm_doubles_of(_mm256_srli_epi64(digits, 32)), _mm256_set1_pd(0x1p32)),
        sm_doubles_of(_mm256_and_si256(digits, sm_four_of(UINT32_MAX))));
    const __m256i quotients = _mm256_castpd_si256(_mm256_div_pd(rounded, divisors)),
                  significands = _mm256_or_si256(_mm256_and_si256(quotients, fraction), unit),
                  shifts = _mm256_sub_epi64(_mm256_sub_epi64(sm_four_of(1075), places),
                                            _mm256_srli_epi64(quotients, 52));
    const __m256d without_twos = _mm256_castsi256_pd(
        _mm256_sub_epi64(_mm256_castpd_si256(divisors), _mm256_slli_epi64(places, 52)));
    const __m256i fives = _mm256_and_si256(
        _mm256_castpd_si256(_mm256_add_pd(without_twos, _mm256_set1_pd(0x1p52))), fraction);
    const __m256i products = _mm256_add_epi64(
        sm_products_of(significands, fives),
        _mm256_slli_epi64(_mm256_mul_epu32(significands, _mm256_srli_epi64(fives, 32)), 32));
    const __m256i remainders = _mm256_andnot_si256(
                      sm_four_are_zero(digits),
                      _mm256_sub_epi64(_mm256_sllv_epi64(digits, shifts), products)),
                  twice = _mm256_add_epi64(remainders, remainders);
    *unsure = _mm256_and_si256(_mm256_cmpeq_epi64(significands, unit), remainders);
    return _mm256_sub_epi64(_mm256_sub_epi64(quotients, _mm256_cmpgt_epi64(twice, fives)),
                            _mm256_srli_epi64(_mm256_add_epi64(twice, fives), 63));
}

/* Counts the weights up to the first that takes more work. */
SM_SPECIALISED size_t sm_convert_long_weights(const sm_weight_words *weights, size_t rows,
                                              double *out)
{
    uint64_t refused = 0;
    for (size_t row = 0; row < rows; row += 4) {
        const __m256i lengths = sm_lengths_of(&weights->decimals, row),
                      whole = sm_values_of(weights->whole.words + row,
                                           sm_lengths_of(&weights->whole, row));
        __m256i powers = sm_powers_of(lengths), rest = lengths, unsure,
                digits = _mm256_add_epi64(_mm256_mul_epu32(whole, powers),
                                          sm_values_of(weights->decimals.words + row, lengths));
        __m256d divisors = sm_doubles_of(powers), size = sm_doubles_of(digits);
        for (size_t word = 0; word < 2; word++) {
            rest = _mm256_subs_epu16(rest, sm_four_of(64));
            powers = sm_powers_of(rest);
            digits = _mm256_add_epi64(sm_products_of(digits, powers),
                                      sm_values_of(weights->later_decimals[word] + row, rest));
            divisors = _mm256_mul_pd(divisors, sm_doubles_of(powers));
            size = _mm256_mul_pd(size, sm_doubles_of(powers));
        }
        _mm256_storeu_si256(
            (void *)(out + row),
            sm_divide_digits(digits, divisors, _mm256_srli_epi64(lengths, 3), &unsure));
        const __m256d overflow = _mm256_cmp_pd(size, _mm256_set1_pd(1e19), _CMP_GE_OQ);
        refused |= (uint64_t)sm_four_signs(_mm256_or_si256(unsure, _mm256_castpd_si256(overflow)))
                   << row;
    }
    return sm_min(rows, _tzcnt_u64(refused));
}

/* Writes in fours, and counts the rows that it took. Without `weights`, each is 1. */
SM_SPECIALISED size_t sm_convert_weights(const sm_weight_words *weights, size_t rows, bool is_long,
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
