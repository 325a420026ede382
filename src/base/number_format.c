#include "base/number.h"

#include "base/bits.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

typedef struct decimal {
    uint64_t digits;
    int exponent;
} decimal;

/* Eight digits as ASCII, first digit in the lowest byte: three rounds that each halve the lanes. */
static uint64_t eight_digits(uint64_t value)
{
    uint64_t fours = value / 10000 | (value % 10000) << 32;
    uint64_t hundreds = (fours * 10486 >> 20) & 0x0000007F0000007FU;
    uint64_t twos = hundreds | (fours - hundreds * 100) << 16;
    uint64_t tens = (twos * 103 >> 10) & 0x000F000F000F000FU;
    return (tens | (twos - tens * 10) << 8) + 0x3030303030303030U;
}

/* Writes eight bytes, of which the digits without leading zeros count. */
static size_t put_first_group(char *out, uint64_t value)
{
    const uint64_t group = eight_digits(value);
    const unsigned zeros =
        (unsigned)__builtin_ctzll((group ^ 0x3030303030303030U) | (uint64_t)1 << 56) / 8;
    sm_store64(out, group >> 8 * zeros);
    return 8 - zeros;
}

size_t sm_format_unsigned(char *out, uint64_t value)
{
    const uint64_t group = 100000000, high = value / group;
    if (high == 0)
        return put_first_group(out, value);
    /* Without a branch, since the shortest form of a double has 16 or 17 digits at random. */
    const uint64_t top = high / group, has_top = top > 0;
    size_t length = put_first_group(out, top | (high & (has_top - 1)));
    sm_store64(out + length, eight_digits(high % group));
    length += 8 * has_top;
    sm_store64(out + length, eight_digits(value % group));
    return length + 8;
}

/* The digits are not 0. */
static decimal without_last_zeros(decimal number)
{
#pragma GCC unroll 4
    for (unsigned zeros = 8; zeros > 0; zeros /= 2) {
        const uint64_t power = zeros == 8 ? 100000000 : zeros == 4 ? 10000 : zeros == 2 ? 100 : 10;
        while (number.digits % power == 0)
            number = (decimal){number.digits / power, number.exponent + (int)zeros};
    }
    return number;
}

/* Scales the interval of reals that round to `value` to a width between 1 and 10, as Giulietti's
 * Schubfach does. A multiple of 10 inside is then the only one, and gives the shortest form; or
 * else the nearest integer does. Covers about 1e-11 to 1e15, where 128 bits are exact and neither
 * end of the interval is an integer. */
static bool shortest_quickly(double value, decimal *result)
{
    enum { ONE = 1 << 20, LOG_OF_TWO = 315653, LOG_OF_FOUR_THIRDS = 131008 };
    const uint64_t bits = sm_bits_of(value), fraction = bits & (((uint64_t)1 << 52) - 1);
    const int binary_places = 1075 - (int)(bits >> 52);
    const int places =
        (binary_places * LOG_OF_TWO + (fraction ? 0 : LOG_OF_FOUR_THIRDS) + ONE - 1) / ONE;
    const int shift = 2 + binary_places - places;
    if (binary_places < 1 || places > SM_MAX_POWER_OF_FIVE || shift > 63)
        return false;
    const uint64_t five = sm_powers_of_five[places], unit = (uint64_t)1 << shift;
    const sm_uint128 middle = (sm_uint128)((fraction | (uint64_t)1 << 52) * 4) * five;
    const uint64_t whole = (uint64_t)(middle >> shift), rest = (uint64_t)middle & (unit - 1),
                   below = (uint64_t)((middle - (fraction ? 2 * five : five)) >> shift),
                   tens = (uint64_t)((middle + (sm_uint128)five * 2) >> shift) / 10,
                   nearest = sm_max(whole + (rest + (whole & 1) > unit / 2), below + 1);
    /* No branch predictor knows which. */
    const bool is_shorter = 10 * tens > below;
    *result = (decimal){nearest ^ ((nearest ^ tens) & -(uint64_t)is_shorter), is_shorter - places};
    if (result->digits % 10 == 0)
        *result = without_last_zeros(*result);
    return true;
}

static decimal rounded_to(double value, int precision)
{
    char text[40];
    snprintf(text, sizeof text, "%.*e", precision, value);
    decimal result = {0};
    const char *c = text;
    for (; *c && *c != 'e'; c++)
        if (sm_is_digit(*c))
            result.digits = result.digits * 10 + (uint64_t)(*c - '0');
    result.exponent = *c ? (int)strtol(c + 1, NULL, 10) - precision : 0;
    return result;
}

static bool reads_back(decimal number, double value)
{
    char text[40];
    snprintf(text, sizeof text, "%llue%d", (unsigned long long)number.digits, number.exponent);
    return strtod(text, NULL) == value;
}

/* Below a power of two the doubles lie twice as close, so the nearest decimal may miss where the
 * next one up does not. */
static decimal shortest_slowly(double value)
{
    const bool lopsided = sm_bits_of(value) << 12 == 0;
    decimal result;
    for (int precision = isnormal(value) ? 14 : 0;; precision++) {
        result = rounded_to(value, precision);
        if (precision == 16 || reads_back(result, value))
            break;
        result.digits++;
        if (lopsided && reads_back(result, value))
            break;
    }
    for (; result.digits && result.digits % 10 == 0; result.digits /= 10)
        result.exponent++;
    return result;
}

static size_t insert_point(char *out, size_t length, size_t position)
{
    if (position == length)
        return length;
    memmove(out + position + 1, out + position, length - position);
    out[position] = '.';
    return length + 1;
}

/* Of a value above 0. 1233 / 4096 is just below the logarithm of 2. */
static int digit_count(uint64_t value)
{
    const unsigned at_least = sm_bit_length(value) * 1233 >> 12;
    return (int)at_least + (value >= sm_powers_of_five[at_least] << at_least);
}

static size_t spell(char *out, decimal number)
{
    const int whole_digits = digit_count(number.digits) + number.exponent;
    if (number.exponent > 0 || whole_digits < -5) {
        const size_t length = insert_point(out, sm_format_unsigned(out, number.digits), 1);
        return length + (size_t)snprintf(out + length, 8, "e%d", whole_digits - 1);
    }
    if (whole_digits > 0)
        return insert_point(out, sm_format_unsigned(out, number.digits), (size_t)whole_digits);
    const size_t lead = 2 + (size_t)-whole_digits;
    sm_store64(out, sm_load64("0.000000"));
    return lead + sm_format_unsigned(out + lead, number.digits);
}

size_t sm_format_number(char out[SM_NUMBER_SIZE], double value)
{
    size_t length = 0;
    if (value < 0)
        out[length++] = '-';
    value = fabs(value);
    if (value <= 0x1p53 && value == (double)(int64_t)value) {
        length += sm_format_unsigned(out + length, (uint64_t)value);
    } else {
        decimal number;
        if (!shortest_quickly(value, &number))
            number = shortest_slowly(value);
        length += spell(out + length, number);
    }
    out[length] = '\0';
    return length;
}
