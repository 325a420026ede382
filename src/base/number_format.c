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
    size_t length = put_first_group(out, high < group ? high : high / group);
    if (high >= group) {
        sm_store64(out + length, eight_digits(high % group));
        length += 8;
    }
    sm_store64(out + length, eight_digits(value % group));
    return length + 8;
}

/* Scales the interval of reals that round to `value` to integers of 18 or 19 digits, then drops
 * digits while an integer remains inside. Covers about 1e-9 to 1e15, where 128 bits are exact. */
static bool shortest_quickly(double value, decimal *result)
{
    uint64_t bits = sm_bits_of(value), fraction = bits & (((uint64_t)1 << 52) - 1);
    int power_of_two = (int)(bits >> 52) - 1023;
    int places = 17 - (int)floor(power_of_two * 0.30102999566398120);
    int shift = 54 - power_of_two - places;
    if (places < 0 || places > SM_MAX_POWER_OF_FIVE || shift < 1)
        return false;
    uint64_t five = sm_powers_of_five[places];
    sm_uint128 middle = (sm_uint128)((fraction | (uint64_t)1 << 52) * 4) * five;
    uint64_t below = (uint64_t)((middle - (sm_uint128)five * (fraction ? 2 : 1)) >> shift);
    uint64_t highest = (uint64_t)((middle + (sm_uint128)five * 2 - 1) >> shift);
    uint64_t digits = (uint64_t)(middle >> shift), dropped = 0;
    bool exact_tail = (sm_uint128)digits << shift == middle;
    while (highest / 10 > below / 10) {
        exact_tail &= dropped == 0;
        dropped = digits % 10;
        digits /= 10;
        highest /= 10;
        below /= 10;
        places--;
    }
    digits += dropped > 5 || (dropped == 5 && (!exact_tail || digits % 2));
    *result = (decimal){sm_min(sm_max(digits, below + 1), highest), -places};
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

static size_t spell(char *out, decimal number)
{
    size_t length = sm_format_unsigned(out, number.digits);
    int whole_digits = (int)length + number.exponent;
    if (number.exponent > 0 || whole_digits < -5) {
        length = insert_point(out, length, 1);
        return length + (size_t)snprintf(out + length, 8, "e%d", whole_digits - 1);
    }
    if (whole_digits > 0)
        return insert_point(out, length, (size_t)whole_digits);
    size_t lead = 2 + (size_t)-whole_digits;
    memmove(out + lead, out, length);
    memset(out, '0', lead);
    out[1] = '.';
    return lead + length;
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
