/* Numbers from text and to text, exactly and in any locale. */
#ifndef SM_BASE_NUMBER_H
#define SM_BASE_NUMBER_H

#include <shadowmatch/core.h>

typedef enum sm_number_result {
    SM_NUMBER_OK,
    SM_NUMBER_INVALID,
    SM_NUMBER_NOT_FINITE,  /* spelled as NaN or infinity */
    SM_NUMBER_OUT_OF_RANGE /* would round to infinity, or to zero without being zero */
} sm_number_result;

/* The powers of ten that a double holds exactly. */
enum { SM_MAX_EXACT_POWER = 22 };
extern const double sm_powers_of_ten[SM_MAX_EXACT_POWER + 1];

/* The powers of five that fit 63 bits. */
enum { SM_MAX_POWER_OF_FIVE = 27 };
extern const uint64_t sm_powers_of_five[SM_MAX_POWER_OF_FIVE + 1];

static inline bool sm_is_digit(char c)
{
    return c >= '0' && c <= '9';
}

/* Eight characters as a word, XOR this, are their digits. */
#define SM_EIGHT_ZEROS 0x3030303030303030U

/* 0 if all eight are digits. Else its lowest bit is in the first that is none. */
static inline uint64_t sm_non_digits(uint64_t digits)
{
    return ((digits + 0x7676767676767676U) | digits) & 0x8080808080808080U;
}

static inline uint64_t sm_value_of_digits(uint64_t digits)
{
    digits = (digits * 10 + (digits >> 8)) & 0x00FF00FF00FF00FFU;
    digits = (digits * 100 + (digits >> 16)) & 0x0000FFFF0000FFFFU;
    return (uint32_t)(digits * 10000 + (digits >> 32));
}

/* The double nearest to significand * 10^exponent, or false in the rare case that this takes more
 * work. */
bool sm_approximate_decimal(uint64_t significand, int64_t exponent, double *value);

/* The same, at once where both are exact as doubles. */
static inline bool sm_decimal_value(uint64_t significand, int64_t exponent, double *value)
{
    if (significand > (uint64_t)1 << 53 || exponent < -SM_MAX_EXACT_POWER ||
        exponent > SM_MAX_EXACT_POWER)
        return sm_approximate_decimal(significand, exponent, value);
    const double exact = (double)(int64_t)significand;
    *value =
        exponent <= 0 ? exact / sm_powers_of_ten[-exponent] : exact * sm_powers_of_ten[exponent];
    return true;
}

/* Reads the decimal number at *cursor to the nearest double and moves past it. `point` is the
 * decimal mark. Exponents may use E or Fortran's D. */
sm_number_result sm_scan_number(const char **cursor, const char *end, char point, double *value);

/* The same, for text that must hold nothing else. */
sm_number_result sm_parse_number(const char *text, size_t length, char point, double *value);

/* True if the text, which was read as `value`, spells out a whole number that differs from it. One
 * with an exponent makes no claim to its last digits. */
bool sm_is_rounded_whole(const char *text, size_t length, double value);

/* Digits alone. False if there are none or they overflow. */
bool sm_parse_unsigned(const char *text, size_t length, uint64_t *value);

/* Writes the digits and no NUL, and may overwrite any of 20 bytes. Returns their count. */
size_t sm_format_unsigned(char *out, uint64_t value);

#endif
