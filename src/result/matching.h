/* A result, and sums that can be trusted. */
#ifndef SM_RESULT_MATCHING_H
#define SM_RESULT_MATCHING_H

#include "result/dual.h"
#include "result/tally.h"

#include <shadowmatch/matcher.h>

/* All zeros is empty. One pass gives `dual` at most. Several give `proof`, and sm_matching_publish
 * makes `dual` and `odd_sets` from that. */
struct sm_matching {
    sm_edge_list list;
    size_t vertices;
    sm_region dual; /* a double for each vertex, or empty */
    int exponent;   /* once summed up, that is whole in units of 2 to this power */
    sm_dual proof;
    sm_region odd_sets;

    sm_criterion criterion; /* a published list has costs in their own sign */
    sm_rules *rules;        /* held, or NULL */
    sm_tally tally;         /* under rules that bind */
    sm_dual count_proof;    /* that bounds the number of pairs, or empty */
    uint64_t capacity;      /* of all vertices, or 0 if each has 1 and there is no such objective */

    double weight, lower_bound, upper_bound, gap, possible_loss;
    uint64_t passes, most_pairs;
    bool optimal;
    bool has_best_tally; /* as the proofs and the capacities show */
};

void sm_matching_clear(sm_matching *matching);

/* Sets the weight, the bound and the gap. Without a dual the bound is `ratio` times the weight. */
void sm_matching_sum_up(sm_matching *matching, double ratio);

/* A copy of a matching with a proof, for the public functions. */
sm_status sm_matching_publish(sm_matching *copy, const sm_matching *matching, sm_error *error);

/* A vertex's `dual` in units, once the matching is summed up. */
sm_units sm_matching_y(const sm_matching *matching, uint32_t vertex);

/* The least double that is not less. */
double sm_rounded_up(long double value);

/* It does not overflow where long double is wider than double. */
long double sm_total_dual(const double *dual, size_t count);

#endif
