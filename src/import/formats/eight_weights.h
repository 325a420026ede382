/* Eight plain decimal numbers at once, each to the nearest double, in AVX-512.
 *
 * A number is its digits over a power of ten that a double holds exactly. Digits that a double
 * holds too take one division. Longer ones are split into two doubles, and the quotient is
 * corrected by its remainder, which a fused multiply-add gives exactly (T. J. Dekker, "A
 * floating-point technique for extending the available precision", 1971). */
#ifndef SM_IMPORT_FORMATS_EIGHT_WEIGHTS_H
#define SM_IMPORT_FORMATS_EIGHT_WEIGHTS_H

#include "base/eight_words.h"
#include "base/number.h"

typedef struct sm_eight_fields {
    __m512i starts, lengths;
    __mmask8 wanted;
} sm_eight_fields;

typedef struct sm_eight_decimals {
    __m512i digits;
    __m512d divisors;
    __mmask8 valid;
} sm_eight_decimals;

/* Appends the first `counts` characters of each word, up to eight, as decimals. */
SM_EIGHTFOLD void sm_append_decimals(sm_eight_decimals *numbers, __m512i words, __m512i counts)
{
    const __m512i digits = sm_eight_digit_words(words, counts);
    const __m512d powers = _mm512_permutex2var_pd(_mm512_loadu_pd(sm_powers_of_ten),
                                                  _mm512_min_epu64(counts, sm_eight_of(8)),
                                                  _mm512_loadu_pd(sm_powers_of_ten + 8));
    const __m512d size = _mm512_mul_pd(_mm512_cvtepu64_pd(numbers->digits), powers);
    numbers->valid &=
        sm_eight_are_digits(digits) & _mm512_cmp_pd_mask(size, _mm512_set1_pd(1e19), _CMP_LT_OQ);
    numbers->digits = _mm512_add_epi64(
        _mm512_mullo_epi64(numbers->digits, _mm512_cvtpd_epu64(powers)), sm_eight_values(digits));
    numbers->divisors = _mm512_mul_pd(numbers->divisors, powers);
}

/* The correction is off by less than a part in 2^50, so the result is certain if a slightly smaller
 * and a slightly larger one round alike. */
SM_EIGHTFOLD __m512d sm_divide_long_decimals(sm_eight_decimals *numbers)
{
    const __m512d high = _mm512_cvtepu64_pd(numbers->digits),
                  low = _mm512_cvtepi64_pd(
                      _mm512_sub_epi64(numbers->digits, _mm512_cvtpd_epu64(high))),
                  quotient = _mm512_div_pd(high, numbers->divisors),
                  remainder =
                      _mm512_add_pd(_mm512_fnmadd_pd(quotient, numbers->divisors, high), low),
                  correction = _mm512_div_pd(remainder, numbers->divisors),
                  result = _mm512_fmadd_pd(correction, _mm512_set1_pd(1 - 0x1p-40), quotient);
    numbers->valid &= _mm512_cmp_pd_mask(
        result, _mm512_fmadd_pd(correction, _mm512_set1_pd(1 + 0x1p-40), quotient), _CMP_EQ_OQ);
    return result;
}

/* How many digits each word starts with. */
SM_EIGHTFOLD __m512i sm_count_leading_digits(__m512i words)
{
    const __m512i others = sm_eight_non_digits(_mm512_xor_si512(words, _mm512_set1_epi8('0'))),
                  below = _mm512_andnot_si512(others, _mm512_sub_epi64(others, sm_eight_of(1)));
    return _mm512_srli_epi64(_mm512_sub_epi64(sm_eight_of(64), _mm512_lzcnt_epi64(below)), 3);
}

/* Writes eight, and says which are right: those of one to seven digits and perhaps a `point` and
 * up to 22 decimals, but for a few long ones. 32 bytes can be read at each field. */
SM_EIGHTFOLD __mmask8 sm_read_eight_weights(const char *text, sm_eight_fields fields, char point,
                                            double *out)
{
    const __m512i one = sm_eight_of(1), eight = sm_eight_of(8),
                  words = sm_eight_words_at(text, fields.starts, fields.wanted),
                  wholes = sm_count_leading_digits(words),
                  rest = _mm512_srlv_epi64(words, _mm512_slli_epi64(wholes, 3));
    const __mmask8 pointed = _mm512_cmplt_epu64_mask(wholes, fields.lengths) & fields.wanted;
    __m512i starts = _mm512_add_epi64(fields.starts, _mm512_add_epi64(wholes, one)),
            places = _mm512_maskz_sub_epi64(pointed, fields.lengths, _mm512_add_epi64(wholes, one));
    sm_eight_decimals numbers = {
        sm_eight_values(sm_eight_digit_words(words, wholes)), _mm512_set1_pd(1),
        fields.wanted & _mm512_cmplt_epu64_mask(_mm512_sub_epi64(wholes, one), sm_eight_of(7)) &
            _mm512_cmple_epu64_mask(places, sm_eight_of(SM_MAX_EXACT_POWER))};
    numbers.valid &= (__mmask8)~_mm512_mask_cmpneq_epu64_mask(pointed, sm_eight_first_bytes(rest),
                                                              sm_eight_of((uint8_t)point));
    if (!_mm512_mask_cmpgt_epu64_mask(numbers.valid, fields.lengths, eight)) {
        sm_append_decimals(&numbers, _mm512_srli_epi64(rest, 8), places);
        _mm512_storeu_pd(out, _mm512_div_pd(_mm512_cvtepu64_pd(numbers.digits), numbers.divisors));
        return numbers.valid;
    }
    const __mmask8 read = numbers.valid;
    for (__mmask8 more; (more = _mm512_mask_test_epi64_mask(read, places, places));) {
        sm_append_decimals(&numbers, sm_eight_words_at(text, starts, more), places);
        starts = _mm512_add_epi64(starts, eight);
        places = _mm512_subs_epu16(places, eight);
    }
    _mm512_storeu_pd(out, sm_divide_long_decimals(&numbers));
    return numbers.valid;
}

#endif
