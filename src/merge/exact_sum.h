/* Adds weights without rounding, so that their order cannot matter, and rounds once.
 *
 * A weight below 10^9 that is the nearest double to a whole number of millionths counts as that
 * decimal, so 0.1 + 0.2 - 0.3 is 0. Any other counts as the double that it is.
 *
 * Method: a fixed-point number of millionths that spans all doubles, in digits of 32 bits whose
 * carries wait. This is the small superaccumulator of Neal, "Fast exact summation using small and
 * large superaccumulators", 2015. */
#ifndef SM_MERGE_EXACT_SUM_H
#define SM_MERGE_EXACT_SUM_H

#include "base/bits.h"

#include <math.h>

#define SM_MILLION 1e6
#define SM_DECIMAL_LIMIT 1e9

enum { SM_SUM_DIGITS = 72 };

/* It takes up to 2^30 terms. Only the digits from `first` to before `end` have a value. */
typedef struct sm_exact_sum {
    unsigned first, end;
    int64_t digits[SM_SUM_DIGITS];
} sm_exact_sum;

/* False for a NaN too. */
static inline bool sm_as_millionths(double weight, double *millionths)
{
    *millionths = weight * SM_MILLION + 0x1.8p52 - 0x1.8p52;
    return fabs(weight) < SM_DECIMAL_LIMIT && *millionths / SM_MILLION == weight;
}

static inline void sm_exact_sum_clear(sm_exact_sum *sum)
{
    sum->first = sum->end = 0;
}

void sm_exact_sum_add(sm_exact_sum *sum, double weight);

/* A digit that another sum had after its carries. */
void sm_exact_sum_add_digit(sm_exact_sum *sum, unsigned place, int64_t digit);

/* Leaves all digits with one sign and below 2^32 in size, and none that is 0 at either end. */
void sm_exact_sum_carry(sm_exact_sum *sum);

/* The double nearest to the sum divided by 1 to 2^50, or an infinity. */
double sm_exact_sum_divided(sm_exact_sum *sum, uint64_t divisor);

#endif
