/* The blossom solver's numbers. It is compiled twice, for sm_units and, by wide.c, for sm_wide. */
#ifndef SM_SOLVE_BLOSSOM_AMOUNT_H
#define SM_SOLVE_BLOSSOM_AMOUNT_H

#include "result/dual.h"

#ifdef SM_WIDE_AMOUNTS

typedef sm_wide sm_amount;
#define SM_NEVER ((sm_wide){0, INT64_MAX * ((sm_int128)1 << 63)})
#define sm_amount_of sm_wide_of
#define sm_amount_gained sm_wide_gain
#define sm_widened(amount) (amount)
#define sm_from_wide(wide) (wide)
#define sm_plus sm_wide_add
#define sm_minus sm_wide_subtract
#define sm_half(amount) sm_wide_shifted(amount, -1)
#define sm_less sm_wide_less
#define sm_equal sm_wide_equal
#define sm_sign sm_wide_sign

/* The factor is from -2 to 2. */
static inline sm_amount sm_times(int factor, sm_amount amount)
{
    const sm_amount size = factor == 0  ? sm_amount_of(0)
                           : factor % 2 ? amount
                                        : sm_plus(amount, amount);
    return factor < 0 ? sm_wide_negated(size) : size;
}

#else

typedef sm_units sm_amount;
#define SM_NEVER INT64_MAX
#define sm_amount_of(number) ((sm_amount)(number))
#define sm_amount_gained sm_gain
#define sm_widened sm_wide_of
#define sm_from_wide sm_wide_narrowed
#define sm_plus(a, b) ((a) + (b))
#define sm_minus(a, b) ((a) - (b))
#define sm_half(amount) ((amount) / 2)
#define sm_less(a, b) ((a) < (b))
#define sm_equal(a, b) ((a) == (b))
#define sm_sign(amount) (amount)
#define sm_times(factor, amount) ((factor) * (amount))

#endif

static inline void sm_add_to(sm_amount *sum, sm_amount amount)
{
    *sum = sm_plus(*sum, amount);
}

/* The dual is as wide as the amounts. */
static inline sm_amount sm_amount_at(const sm_dual *dual, uint32_t vertex)
{
    return ((const sm_amount *)dual->y)[vertex];
}

#endif
