/* Signed whole numbers of 256 bits, for sums of weights that differ too much in size for 64. */
#ifndef SM_BASE_WIDE_H
#define SM_BASE_WIDE_H

#include "base/bits.h"

#include <stdbool.h>

/* All zeros is 0. */
typedef struct sm_wide {
    sm_uint128 low;
    sm_int128 high;
} sm_wide;

static inline sm_wide sm_wide_of(sm_int128 value)
{
    return (sm_wide){(sm_uint128)value, -(value < 0)};
}

/* Of one that fits. */
static inline int64_t sm_wide_narrowed(sm_wide value)
{
    return (int64_t)value.low;
}

static inline sm_wide sm_wide_add(sm_wide a, sm_wide b)
{
    const sm_uint128 low = a.low + b.low;
    return (sm_wide){low, a.high + b.high + (low < a.low)};
}

static inline sm_wide sm_wide_subtract(sm_wide a, sm_wide b)
{
    return (sm_wide){a.low - b.low, a.high - b.high - (a.low < b.low)};
}

static inline sm_wide sm_wide_negated(sm_wide value)
{
    return sm_wide_subtract((sm_wide){0}, value);
}

static inline bool sm_wide_less(sm_wide a, sm_wide b)
{
    return a.high != b.high ? a.high < b.high : a.low < b.low;
}

static inline bool sm_wide_equal(sm_wide a, sm_wide b)
{
    return a.high == b.high && a.low == b.low;
}

static inline int sm_wide_sign(sm_wide value)
{
    return value.high < 0 ? -1 : value.high > 0 || value.low > 0;
}

static inline sm_wide sm_wide_max(sm_wide a, sm_wide b)
{
    return sm_wide_less(a, b) ? b : a;
}

static inline sm_wide sm_wide_min(sm_wide a, sm_wide b)
{
    return sm_wide_less(a, b) ? a : b;
}

static inline sm_wide sm_wide_or(sm_wide a, sm_wide b)
{
    return (sm_wide){a.low | b.low, a.high | b.high};
}

/* Times 2 to the power `bits`, rounded down. The result fits. */
static inline sm_wide sm_wide_shifted(sm_wide value, int bits)
{
    const sm_uint128 high = (sm_uint128)value.high;
    if (bits == 0)
        return value;
    if (bits >= 128)
        return (sm_wide){0, (sm_int128)(bits < 256 ? value.low << (bits - 128) : 0)};
    if (bits > 0)
        return (sm_wide){value.low << bits, (sm_int128)(high << bits | value.low >> (128 - bits))};
    if (bits > -128)
        return (sm_wide){value.low >> -bits | high << (128 + bits), value.high >> -bits};
    return sm_wide_of(value.high >> (bits > -256 ? -bits - 128 : 127));
}

static inline sm_wide sm_wide_power(int bits)
{
    return sm_wide_shifted(sm_wide_of(1), bits);
}

sm_wide sm_wide_times(sm_wide value, uint64_t factor);

/* Of its magnitude. */
int sm_wide_bit_length(sm_wide value);

/* 0 for 0. */
int sm_wide_trailing_zeros(sm_wide value);

/* A finite value in units of 2 to the power `exponent`, rounded up or down, and at most 2 to the
 * power `bits` in magnitude. */
sm_wide sm_wide_units(double value, int exponent, bool up, int bits);

/* So many units of 2 to the power `exponent`: near, and as the least double that is not less. */
long double sm_wide_value(sm_wide units, int exponent);
double sm_wide_value_above(sm_wide units, int exponent);

/* In decimal, with any minus and a NUL. */
enum { SM_WIDE_TEXT_SIZE = 80 };
const char *sm_wide_format(char text[SM_WIDE_TEXT_SIZE], sm_wide value);

/* False unless the text is all digits, and their number is below 2 to the power `bits`, which is
 * at most 250. */
bool sm_wide_parse(const char *text, size_t length, int bits, sm_wide *value);

#endif
