#include "base/wide.h"

#include "base/number.h"

#include <float.h>
#include <math.h>

static sm_wide magnitude_of(sm_wide value)
{
    return value.high < 0 ? sm_wide_negated(value) : value;
}

sm_wide sm_wide_times(sm_wide value, uint64_t factor)
{
    const sm_uint128 first = (sm_uint128)(uint64_t)value.low * factor,
                     second = (value.low >> 64) * factor + (first >> 64);
    return (sm_wide){second << 64 | (uint64_t)first,
                     (sm_int128)((sm_uint128)value.high * factor + (second >> 64))};
}

int sm_wide_bit_length(sm_wide value)
{
    value = magnitude_of(value);
    const sm_uint128 top = value.high ? (sm_uint128)value.high : value.low;
    const unsigned length =
        top >> 64 ? 64 + sm_bit_length((uint64_t)(top >> 64)) : sm_bit_length((uint64_t)top);
    return (int)length + (value.high ? 128 : 0);
}

int sm_wide_trailing_zeros(sm_wide value)
{
    const sm_wide negated = sm_wide_negated(value),
                  lowest = {value.low & negated.low, value.high & negated.high};
    return sm_wide_sign(value) ? sm_wide_bit_length(lowest) - 1 : 0;
}

sm_wide sm_wide_units(double value, int exponent, bool up, int bits)
{
    const uint64_t pattern = sm_bits_of(fabs(value)), biased = pattern >> 52;
    const int64_t significand =
        (int64_t)(pattern % ((uint64_t)1 << 52) | (uint64_t)(biased > 0) << 52);
    const int shift = (int)sm_max(biased, 1) - 1075 - exponent;
    if (value == 0)
        return (sm_wide){0};
    if ((int)sm_bit_length((uint64_t)significand) + shift > bits)
        return sm_wide_shifted(sm_wide_of(value < 0 ? -1 : 1), bits);
    const sm_wide down =
        sm_wide_shifted(sm_wide_of((value < 0) != up ? -significand : significand), shift);
    return up ? sm_wide_negated(down) : down;
}

long double sm_wide_value(sm_wide units, int exponent)
{
    const sm_wide size = magnitude_of(units);
    const long double value =
        ldexpl((long double)size.high * 0x1p128L + (long double)size.low, exponent);
    return units.high < 0 ? -value : value;
}

double sm_wide_value_above(sm_wide units, int exponent)
{
    const int length = sm_wide_bit_length(units), spare = length > 53 ? length - 53 : 0;
    const double count = -(double)sm_wide_narrowed(sm_wide_shifted(sm_wide_negated(units), -spare));
    /* Scaling rounds only among the subnormal numbers. */
    const double value = fmax(ldexp(count, exponent + spare), -DBL_MAX);
    return ldexp(value, -exponent - spare) < count ? nextafter(value, INFINITY) : value + 0.0;
}

const char *sm_wide_format(char text[SM_WIDE_TEXT_SIZE], sm_wide value)
{
    const sm_wide size = magnitude_of(value);
    uint64_t words[] = {(uint64_t)(size.high >> 64), (uint64_t)size.high,
                        (uint64_t)(size.low >> 64), (uint64_t)size.low};
    char *at = text + SM_WIDE_TEXT_SIZE - 1;
    *at = '\0';
    while (words[0] | words[1] | words[2]) {
        sm_uint128 rest = 0;
        for (size_t i = 0; i < SM_COUNT_OF(words); i++) {
            rest = rest << 64 | words[i];
            words[i] = (uint64_t)(rest / 10);
            rest %= 10;
        }
        *--at = (char)('0' + (int)rest);
    }
    do
        *--at = (char)('0' + words[3] % 10);
    while (words[3] /= 10);
    if (value.high < 0)
        *--at = '-';
    return at;
}

bool sm_wide_parse(const char *text, size_t length, int bits, sm_wide *value)
{
    const sm_wide limit = sm_wide_power(bits);
    *value = (sm_wide){0};
    for (size_t i = 0; i < length; i++) {
        *value = sm_wide_add(sm_wide_times(*value, 10), sm_wide_of(text[i] - '0'));
        if (!sm_is_digit(text[i]) || !sm_wide_less(*value, limit))
            return false;
    }
    return length > 0;
}
