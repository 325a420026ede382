/* A dual as a double at each vertex, which turns most edges away without exact arithmetic.
 *
 * Contract: an edge that the dual does not cover has sign * weight > of[u] + of[v], as computed in
 * doubles, and it is selected.
 *
 * Method: the thresholds are rounded down to a grid on which any two add up exactly, so that tight
 * edges are turned away too. Where they are too many for the cache, filter/filter.h stands before
 * them. It takes only positive values and knows few digits, so what the thresholds of each side
 * have in common is first taken off them and off the weights. */
#ifndef SM_LATER_PASSES_THRESHOLDS_H
#define SM_LATER_PASSES_THRESHOLDS_H

#include "filter/filter.h"
#include "result/dual.h"

#include <pthread.h>

typedef struct sm_thresholds {
    double sign; /* 0 where only pairs are counted */
    double *of;
    size_t vertices;
    bool filtered, shifted;
    double shift; /* which is taken off the weights */
    sm_simd simd;
    sm_filter filter;
    pthread_rwlock_t fitting; /* written while the filter is fitted to the edges */
    _Atomic uint64_t edges;
    sm_region memory;
} sm_thresholds;

/* Also selects the edges that are covered with less than `margin` units to spare. Free them whether
 * or not this succeeds. */
sm_status sm_thresholds_init(sm_thresholds *self, const sm_problem *problem, const sm_dual *dual,
                             double margin, sm_simd simd, sm_error *error);
void sm_thresholds_free(sm_thresholds *thresholds);

enum { SM_SELECTED_AT_ONCE = 4096 };

/* Lists the positions of some of up to SM_SELECTED_AT_ONCE edges, whose weights have the input's
 * own sign, and counts them. From any threads at once. */
size_t sm_thresholds_select(sm_thresholds *self, const sm_batch *edges, uint16_t *positions);

#endif
