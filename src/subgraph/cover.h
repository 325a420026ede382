/* Covering an edge with the values at its ends, with no error from rounding. */
#ifndef SM_SUBGRAPH_COVER_H
#define SM_SUBGRAPH_COVER_H

#include <math.h>
#include <stdbool.h>

/* a + b >= weight, in real numbers: the subtraction is exact whenever the answer is in doubt. */
static inline bool sm_covers(double a, double b, double weight)
{
    const double larger = a > b ? a : b, smaller = b < a ? b : a;
    return weight - larger <= smaller;
}

/* Raises both by half of what is missing. */
static inline void sm_raise_to_cover(double *a, double *b, double weight)
{
    if (sm_covers(*a, *b, weight))
        return;
    double missing = weight - *a - *b;
    *a += missing > 0 ? missing / 2 : 0;
    *b = weight - *a > *b ? weight - *a : *b;
    if (!sm_covers(*a, *b, weight))
        *b = nextafter(*b, INFINITY);
}

#endif
