/* Where a matching stands under another objective than the heaviest. Weights here are values to
 * maximise, so costs are negated. */
#ifndef SM_RESULT_OBJECTIVE_BOUNDS_H
#define SM_RESULT_OBJECTIVE_BOUNDS_H

#include "result/matching.h"

/* The bound that a dual with this objective gives: on the weight less the cost of unused capacity,
 * or, where pairs come first, on the weight of matchings with as many pairs as this one. */
long double sm_bound_by(const sm_matching *matching, const sm_dual *dual,
                        const sm_objective *objective);

/* False while there may be a matching with more pairs that its proof does not bound. */
bool sm_pairs_are_settled(const sm_matching *matching);

/* Sets the figures, in the input's own sign. A `tolerance` of the weights' magnitude counts as no
 * gap. */
void sm_matching_sum_up_objective(sm_matching *matching, double tolerance);

#endif
