/* What counts of a matching before its weight does. */
#ifndef SM_RESULT_TALLY_H
#define SM_RESULT_TALLY_H

#include "result/rules.h"

typedef struct sm_tally {
    uint64_t missing; /* of all minimums together */
    uint64_t pairs;
    /* The sum of load (load - 1) / 2 over the side that is spread. Among the matchings with the
     * most pairs, it is least just where the most vertices have a first partner, then a second, and
     * so on: A. Frank and K. Murota, "Decreasing minimization on M-convex sets" (2022). It
     * is 0 while a minimum is missed. */
    uint64_t crowding;
} sm_tally;

/* The rules may be NULL. */
sm_status sm_tally_of(const sm_rules *rules, const sm_edge_list *matching, sm_tally *tally,
                      sm_error *error);

/* Fills an empty region with a uint32_t for each vertex. */
sm_status sm_count_loads(const sm_edge_list *matching, size_t vertices, sm_region *loads,
                         sm_error *error);

static inline bool sm_tallies_equal(sm_tally a, sm_tally b)
{
    return a.missing == b.missing && a.pairs == b.pairs && a.crowding == b.crowding;
}

#endif
