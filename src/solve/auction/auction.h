/* A nearly optimal fractional matching and its dual, by Bertsekas's auction with forward and
 * reverse bids.
 *
 * Each vertex has a copy on each of two sides, and each edge joins its ends across the sides both
 * ways. A matching of the copies, halved, is a fractional matching of the graph, and the mean of a
 * vertex's two prices is its dual value. A chain of displaced bidders is an augmenting path of
 * any length. The sides bid in turns: a vertex in little demand then lowers its own price, and does
 * not wait for all others to rise.
 *
 * Source: D. Bertsekas, D. Castanon and H. Tsaknakis, "Reverse auction and the solution of
 * inequality constrained assignment problems" (1993). */
#ifndef SM_SOLVE_AUCTION_AUCTION_H
#define SM_SOLVE_AUCTION_AUCTION_H

#include "solve/auction/bidding.h"

typedef struct sm_auction {
    sm_auction_side sides[2];
    unsigned steps; /* by which the slack is above the least */
    const float *floors;
    sm_bid *bids;
    uint64_t *marks;
    sm_region memory;
} sm_auction;

/* Free the result whether or not this succeeds. */
sm_status sm_auction_run(sm_auction *auction, const sm_adjacency *graph, sm_effort *effort,
                         sm_error *error);

/* Goes on from the result, to the least dual that is nowhere below the floors. They must outlive
 * the auction. */
sm_status sm_auction_resume(sm_auction *auction, const sm_adjacency *graph, const float *floors,
                            sm_effort *effort, sm_error *error);

/* A dual that is feasible up to float rounding, with little slack at any vertex. */
void sm_auction_dual(sm_auction *auction, const sm_adjacency *graph, float *dual);

void sm_auction_free(sm_auction *auction);

#endif
