#include "merge/exact_sum.h"

/* The last bit of digit 0 is 2^-1074 millionths. A million is 15625 << 6. */
enum { DIGIT_BITS = 32, POINT = 1074, MILLION_ODD = 15625, MILLION_SHIFT = 6, PRECISION = 53 };

static void widen(sm_exact_sum *sum, unsigned first, unsigned end)
{
    if (sum->first == sum->end)
        sum->first = sum->end = first;
    while (sum->first > first)
        sum->digits[--sum->first] = 0;
    while (sum->end < end)
        sum->digits[sum->end++] = 0;
}

void sm_exact_sum_add_digit(sm_exact_sum *sum, unsigned place, int64_t digit)
{
    widen(sum, place, place + 1);
    sum->digits[place] += digit;
}

void sm_exact_sum_add(sm_exact_sum *sum, double weight)
{
    double millionths;
    sm_uint128 size;
    unsigned position = POINT;
    if (sm_as_millionths(weight, &millionths)) {
        size = (uint64_t)fabs(millionths);
    } else {
        const uint64_t bits = sm_bits_of(fabs(weight)), exponent = sm_max(bits >> 52, 1) - 1;
        size = (sm_uint128)(bits - (exponent << 52)) * MILLION_ODD;
        position = (unsigned)exponent + MILLION_SHIFT;
    }
    const unsigned place = position / DIGIT_BITS;
    const int64_t sign = weight < 0 ? -1 : 1;
    size <<= position % DIGIT_BITS;
    widen(sum, place, place + 4);
    for (unsigned i = 0; i < 4; i++, size >>= DIGIT_BITS)
        sum->digits[place + i] += sign * (int64_t)(uint32_t)size;
}

/* Multiplies by the sign, and leaves no digit negative. Returns what is carried out of the last. */
static int64_t carry_through(sm_exact_sum *sum, int64_t sign)
{
    int64_t carry = 0;
    for (unsigned i = sum->first; i < sum->end; i++) {
        const int64_t digit = sign * sum->digits[i] + carry;
        sum->digits[i] = (uint32_t)digit;
        carry = digit >> DIGIT_BITS;
    }
    return carry;
}

void sm_exact_sum_carry(sm_exact_sum *sum)
{
    const int64_t carry = carry_through(sum, 1);
    sum->digits[sum->end++] = carry;
    if (carry < 0) {
        carry_through(sum, -1);
        for (unsigned i = sum->first; i < sum->end; i++)
            sum->digits[i] = -sum->digits[i];
    }
    while (sum->first < sum->end && sum->digits[sum->end - 1] == 0)
        sum->end--;
    while (sum->first < sum->end && sum->digits[sum->first] == 0)
        sum->first++;
}

static uint64_t size_of_digit(const sm_exact_sum *sum, int place)
{
    if (place < (int)sum->first)
        return 0;
    const int64_t digit = sum->digits[place];
    return (uint64_t)(digit < 0 ? -digit : digit);
}

/* Of `value` * 2^`exponent`, or a little more if it is `inexact`. The value has 64 bits or more. */
static double nearest_double(sm_uint128 value, int exponent, bool inexact)
{
    int excess = 64 + (int)sm_bit_length((uint64_t)(value >> 64)) - PRECISION;
    if (exponent + excess < -POINT)
        excess = -POINT - exponent;
    if (excess >= 128)
        return 0;
    const sm_uint128 half = (sm_uint128)1 << (excess - 1), rest = value & (2 * half - 1);
    uint64_t kept = (uint64_t)(value >> excess);
    kept += rest > half || (rest == half && (inexact || kept % 2));
    return ldexp((double)kept, exponent + excess);
}

double sm_exact_sum_divided(sm_exact_sum *sum, uint64_t divisor)
{
    sm_exact_sum_carry(sum);
    if (sum->first == sum->end)
        return 0;
    /* The leading 128 bits are in five digits. */
    const int last = (int)sum->end - 1;
    const unsigned lacking = DIGIT_BITS - sm_bit_length(size_of_digit(sum, last));
    sm_uint128 leading = 0;
    for (int place = last; place > last - 4; place--)
        leading = leading << DIGIT_BITS | size_of_digit(sum, place);
    const uint64_t fifth = size_of_digit(sum, last - 4) << lacking;
    leading = leading << lacking | fifth >> DIGIT_BITS;
    divisor *= MILLION_ODD;
    const sm_uint128 quotient = leading / divisor;
    const double size = nearest_double(
        quotient, (last - 3) * DIGIT_BITS - (int)lacking - POINT - MILLION_SHIFT,
        quotient * divisor != leading || (uint32_t)fifth != 0 || (int)sum->first < last - 4);
    return sum->digits[last] < 0 ? 0 - size : size;
}
