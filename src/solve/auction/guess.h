/* A start for the blossom solver: the auction's prices and its rounded matching. */
#ifndef SM_SOLVE_AUCTION_GUESS_H
#define SM_SOLVE_AUCTION_GUESS_H

#include "solve/solver.h"

/* Fills an empty dual, which need not cover every edge, and the mate of each vertex or SM_NOBODY.
 * Free the dual whether or not this succeeds. */
sm_status sm_guess_by_auction(const sm_solver *solver, sm_dual *dual, uint32_t *mates,
                              sm_error *error);

#endif
