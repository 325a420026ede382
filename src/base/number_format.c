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

/* The integers above `below` and up to `highest` stand for a double, whose own digits were cut to
 * `digits` by a division by `unit`. */
typedef struct interval {
    uint64_t below, highest, digits, unit;
    int places;
} interval;

static uint64_t either(bool first, uint64_t a, uint64_t b)
{
    return b ^ ((a ^ b) & -(uint64_t)first);
}

/* If an integer then remains inside, which it returns. */
static inline bool drop_digit(interval *range)
{
    const bool drops = range->highest / 10 > range->below / 10;
    *range = (interval){either(drops, range->below / 10, range->below),
                        either(drops, range->highest / 10, range->highest),
                        either(drops, range->digits / 10, range->digits),
                        either(drops, range->unit * 10, range->unit), range->places - drops};
    return drops;
}

/* Scales the interval of reals that round to `value` to integers of 18 or 19 digits, then drops
 * digits while an integer remains inside. Covers about 1e-9 to 1e15, where 128 bits are exact. */
static bool shortest_quickly(double value, decimal *result)
{
    uint64_t bits = sm_bits_of(value), fraction = bits & (((uint64_t)1 << 52) - 1);
    int power_of_two = (int)(bits >> 52) - 1023;
    int places = 17 + 400 - (int)(power_of_two * 0.30102999566398120 + 400); /* rounds down */
    int shift = 54 - power_of_two - places;
    if (places < 0 || places > SM_MAX_POWER_OF_FIVE || shift < 1)
        return false;
    uint64_t five = sm_powers_of_five[places];
    sm_uint128 middle = (sm_uint128)((fraction | (uint64_t)1 << 52) * 4) * five;
    const uint64_t all_digits = (uint64_t)(middle >> shift);
    const bool inexact = (sm_uint128)all_digits << shift != middle;
    interval range = {(uint64_t)((middle - (sm_uint128)five * (fraction ? 2 : 1)) >> shift),
                      (uint64_t)((middle + (sm_uint128)five * 2 - 1) >> shift), all_digits, 1,
                      places};
    /* Most doubles lose up to three, and no branch predictor knows how many. */
    drop_digit(&range);
    drop_digit(&range);
    drop_digit(&range);
    while (range.highest / 10 > range.below / 10)
        drop_digit(&range);
    const uint64_t twice_cut = 2 * (all_digits - range.digits * range.unit);
    const uint64_t digits =
        range.digits + (twice_cut + (inexact | (range.digits & 1)) > range.unit);
    *result = (decimal){sm_min(sm_max(digits, range.below + 1), range.highest), -range.places};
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
