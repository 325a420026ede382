/* The optimal flow of a network, from any flow and any prices.
 *
 * Contract: gains and prices lie from 0 to 2^60 with floors of 0, or else all three within 2^58
 * of 0. The
 * result does not depend on the team.
 *
 * Method: cost scaling. For each epsilon, one side bids until it is content, and then the other,
 * which cannot undo that. A round that drags has its prices updated by a search. The scaling ends
 * when exact prices are found, which is usually long before epsilon is 1. Of all such prices it
 * gives the mean of the two extremes, which violates fewest of the edges that it has not seen.
 *
 * Sources: A. Goldberg and R. Kennedy, "An efficient cost scaling algorithm for the assignment
 * problem" (1995); D. Bertsekas, D. Castanon and H. Tsaknakis, "Reverse auction and the solution of
 * inequality constrained assignment problems" (1993). */
#ifndef SM_SOLVE_FLOW_SCALING_H
#define SM_SOLVE_FLOW_SCALING_H

#include "solve/flow/network.h"

/* `exact` says whether the flow is optimal. If not, it is 1-optimal, and the gains were not all
 * multiples of a number above the count of nodes. */
sm_status sm_network_optimise(sm_network *network, const sm_options *options, bool *exact,
                              sm_error *error);

#endif
