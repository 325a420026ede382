/* What "proved optimal" allows for rounding, for the solvers and for `verify` alike.
 *
 * It is a billionth of the ordinary weights of the matching. Their size is taken from the steps
 * between its distinct weights, and from the smaller steps at that. So neither an offset nor
 * sentinels, however many pairs have them, make it coarser. */
#ifndef SM_BASE_TOLERANCE_H
#define SM_BASE_TOLERANCE_H

#include <stdbool.h>
#include <stddef.h>

typedef struct sm_tolerance {
    long double loss; /* in the weights' own units */
    /* A few distinct weights may all be sentinels. Then the loss must also be nothing but the
     * rounding of those weights up to even numbers of the proof's units. */
    bool only_rounding;
} sm_tolerance;

/* Of `count` weights that lie `stride` bytes apart, in any order. Nothing may be lost if they
 * are all whole, and so is the worth of a pair. */
sm_tolerance sm_tolerance_of(const double *weights, size_t count, size_t stride, long double worth);

#endif
