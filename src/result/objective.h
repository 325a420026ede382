/* What an edge adds to the sum that is maximised, in whole units: its weight and a bonus. The exact
 * solvers and the later passes see weights only through this. Costs come here negated. */
#ifndef SM_RESULT_OBJECTIVE_H
#define SM_RESULT_OBJECTIVE_H

#include "base/wide.h"

#include <math.h>

/* A gain or a dual value, as a multiple of a power of two. */
typedef int64_t sm_units;

/* No gain exceeds 2 to this power. That leaves room to add a few, or all of them if they are wide.
 */
enum { SM_GAIN_BITS = 60, SM_WIDE_GAIN_BITS = 188 };

typedef struct sm_objective {
    int exponent;      /* a unit is 2 to this power */
    bool wide;         /* gains and duals may not fit sm_units */
    double factors[2]; /* their product, which may be beyond a double, gives pairs of units */
    sm_wide bonus;     /* even */
    /* Under rules, a solver loses the first for each unit of a minimum that is not met, and the
     * second, a power of two, for each unit of crowding. */
    sm_wide penalty, step;
} sm_objective;

static inline int sm_gain_bits(const sm_objective *objective)
{
    return objective->wide ? SM_WIDE_GAIN_BITS : SM_GAIN_BITS;
}

static inline sm_objective sm_objective_in_units(int exponent, bool wide)
{
    const int shift = -exponent - 1;
    return (sm_objective){
        exponent, wide, {ldexp(1, shift / 2), ldexp(1, shift - shift / 2)}, .bonus = {0}};
}

/* For weights up to `heaviest`. */
static inline sm_objective sm_objective_for(long double heaviest, bool wide)
{
    int above;
    frexpl(heaviest, &above);
    return sm_objective_in_units(above - (wide ? SM_WIDE_GAIN_BITS : SM_GAIN_BITS), wide);
}

/* Every edge gains 1. */
static inline sm_objective sm_counting_objective(void)
{
    return (sm_objective){2 - SM_GAIN_BITS, .bonus = sm_wide_power(SM_GAIN_BITS - 2)};
}

static inline bool sm_counts_pairs(const sm_objective *objective)
{
    return objective->factors[0] == 0;
}

static inline long double sm_bonus_of(const sm_objective *objective)
{
    return sm_wide_value(objective->bonus, objective->exponent);
}

/* A double that is not less, of the same sign, and the same if there is one. */
static inline double sm_units_above(sm_units units)
{
    const double near = (double)units;
    return (sm_units)near < units ? near + fabs(near) * 0x1p-52 : near;
}

/* Rounded up, so that a dual for the gains is one for the weights. Gains are even, which keeps the
 * duals whole. An edge with none, or less, is never matched. The objective is not wide. */
static inline sm_units sm_gain(const sm_objective *objective, double weight)
{
    const double scaled = weight * objective->factors[0] * objective->factors[1],
                 pairs = scaled > -0x1p60 ? scaled : -0x1p60;
    const bool vanished = scaled == 0 && weight > 0 && !sm_counts_pairs(objective);
    const sm_units whole = (sm_units)pairs;
    return sm_wide_narrowed(objective->bonus) + 2 * (whole + ((double)whole < pairs || vanished));
}

/* The same under any objective. */
static inline sm_wide sm_wide_gain(const sm_objective *objective, double weight)
{
    if (!objective->wide)
        return sm_wide_of(sm_gain(objective, weight));
    const sm_wide pairs = sm_wide_units(weight, objective->exponent + 1, true, SM_WIDE_GAIN_BITS);
    return sm_wide_add(objective->bonus, sm_wide_add(pairs, pairs));
}

#endif
