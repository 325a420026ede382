/* What is known of the solution before the first solve, from the geometry of points. */
#ifndef SM_RESULT_HEAD_START_H
#define SM_RESULT_HEAD_START_H

#include "result/edge_list.h"

/* All zeros is none. Costs are negated. */
typedef struct sm_head_start {
    sm_region prices; /* long doubles: each vertex's y, less half of the bonus */
    long double bonus;
    sm_edge_list edges; /* that are likely to be matched */
    /* Where they are a matching and the prices cover every edge: a bool for each vertex, true if
     * its side is full in its stratum. Else empty. */
    sm_region full;
} sm_head_start;

static inline void sm_head_start_free(sm_head_start *start)
{
    sm_region_free(&start->prices);
    sm_edge_list_free(&start->edges);
    sm_region_free(&start->full);
}

#endif
