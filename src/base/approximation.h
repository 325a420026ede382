/* A decimal number on its way to a double. It is multiplied by powers of five in 64 bits, each of
 * which may lose up to four units. That settles the rounding unless the result is within so much of
 * a tie. The idea is that of D. Lemire, "Number parsing at a gigabyte per second" (2021). */
#ifndef SM_BASE_APPROXIMATION_H
#define SM_BASE_APPROXIMATION_H

#include "base/bits.h"
#include "base/number.h"

/* The first 64 bits of each, from that of 5 on. */
extern const uint64_t sm_reciprocals_of_fives[SM_MAX_POWER_OF_FIVE + 1];

/* The value is about bits * 2^scale. */
typedef struct sm_approximation {
    uint64_t bits, lost;
    int64_t scale;
} sm_approximation;

/* Not of 0. */
static inline sm_approximation sm_approximation_of(uint64_t whole)
{
    const int lead = __builtin_clzll(whole);
    return (sm_approximation){whole << lead, .scale = -lead};
}

/* By ten to a power from 1 to SM_MAX_POWER_OF_FIVE. */
static inline void sm_approximation_scale(sm_approximation *number, uint64_t power, bool divide)
{
    enum { LOSS = 4 };
    const int zeros = __builtin_clzll(sm_powers_of_five[power]);
    const sm_uint128 product =
        (sm_uint128)number->bits *
        (divide ? sm_reciprocals_of_fives[power] : sm_powers_of_five[power] << zeros);
    const uint64_t high = (uint64_t)(product >> 64), short_by = ~high >> 63;
    number->bits = high << short_by | ((uint64_t)product >> 63 & short_by);
    number->scale +=
        64 - (int64_t)short_by + (divide ? zeros - 127 - (int64_t)power : (int64_t)power - zeros);
    number->lost += LOSS;
}

/* False if it is too near a tie, or to the ends of the range. */
static inline bool sm_approximation_round(sm_approximation number, double *value)
{
    enum { SPARE_BITS = 11, HALF = 1 << (SPARE_BITS - 1) };
    const uint64_t spare = number.bits & (2 * HALF - 1);
    const int64_t biased = number.scale + 63 + 1023;
    if (HALF - spare <= number.lost || biased < 1 || biased > 2045)
        return false;
    *value =
        sm_double_of(((uint64_t)(biased - 1) << 52) + (number.bits >> SPARE_BITS) + (spare > HALF));
    return true;
}

#endif
