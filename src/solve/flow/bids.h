/* One round of an auction for similar objects, from either side.
 *
 * Contract: keeps the arcs epsilon-optimal, and ends when no bidder wants more. No good loses load,
 * and no good's price falls.
 *
 * Method: a bidder with room takes its best arc, and lowers its own price to epsilon below its
 * second best. A good that is full drops its lowest bid, and its price is the lowest that is left.
 * A bidder with many arcs that has to bid again and again keeps them in a heap. Their values only
 * fall, so only the top of that heap has to be up to date. So a bid costs about the logarithm of
 * the degree and the capacity, however large those are.
 *
 * Source: D. Bertsekas and D. Castanon, "The auction algorithm for the transportation problem"
 * (1989). */
#ifndef SM_SOLVE_FLOW_BIDS_H
#define SM_SOLVE_FLOW_BIDS_H

#include "solve/flow/network.h"

/* A bid's own work, in arcs looked at. */
enum { SM_BID_WORK = 16 };

typedef struct sm_offer {
    sm_units value; /* the gain less the good's price, or more if that is out of date */
    uint32_t arc;
} sm_offer;

typedef struct sm_bidder {
    uint32_t offers; /* in its heap */
    uint8_t scans;   /* in this round */
    bool has_heap, queued;
} sm_bidder;

typedef struct sm_bids {
    sm_network *network;
    sm_units epsilon;
    sm_bidder *bidders;
    sm_offer *offers; /* by arc of the bidding side */
    uint32_t *queue;  /* a ring */
    size_t first, waiting;
    uint64_t work;
    sm_region memory, offer_memory;
} sm_bids;

/* Free it whether or not this succeeds. */
sm_status sm_bids_init(sm_bids *bids, sm_network *network, sm_error *error);
void sm_bids_free(sm_bids *bids);

/* Makes the arcs epsilon-optimal, whatever they were, by dropping flow and by setting the bidders'
 * prices. Leaves the heaps out of date. */
void sm_bids_restore(sm_bids *bids);

/* Queues the bidders that want more. The heaps are up to date. */
void sm_bids_begin(sm_bids *bids);

/* Goes on until none is waiting, or until the work has reached `until`. */
void sm_bids_run(sm_bids *bids, uint64_t until);

#endif
