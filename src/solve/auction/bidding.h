/* The bids of one side of the auction for the other, on all threads.
 *
 * A block of bidders choose at once, at the prices before the block. Then each good takes its bids
 * in the order of the queue, so the result does not depend on the threads. Where most bidders of a
 * block want the same goods, the blocks shrink, down to bidding in turn. */
#ifndef SM_SOLVE_AUCTION_BIDDING_H
#define SM_SOLVE_AUCTION_BIDDING_H

#include "solve/auction/effort.h"

typedef struct sm_auction_side {
    float *price;
    sm_arc *partner; /* on the other side, or SM_NOBODY */
    uint32_t
        *queue; /* those without a partner whose price is above their floor, and perhaps more */
    size_t waiting;
} sm_auction_side;

enum { SM_MOST_BIDS = 1 << 15, SM_BID_OVERHEAD = 8 }; /* the second in arcs */

typedef struct sm_bid {
    sm_arc good; /* or SM_NOBODY */
    float price;
    uint32_t loser; /* who has to bid again: the bidder, the last owner or SM_NOBODY */
} sm_bid;

typedef struct sm_bidding {
    const sm_adjacency *graph;
    const float *floors; /* below which no price falls; NULL for zeros */
    float keep;          /* 1 - slack */
    size_t block;        /* from 1 */
    sm_bid *bids;        /* room for SM_MOST_BIDS, or for all vertices */
    uint64_t *marks;     /* a cleared bit for each vertex */
} sm_bidding;

static inline float sm_floor_at(const float *floors, size_t vertex)
{
    return floors ? floors[vertex] : 0;
}

static inline uint64_t sm_effort_of_all_bids(const sm_adjacency *graph)
{
    return graph->first[graph->vertices] + SM_BID_OVERHEAD * graph->vertices;
}

/* Each in the queue bids once, and those who lose form the next queue. They keep the entry of their
 * former partner until they bid again. */
sm_status sm_bid_once_each(sm_bidding *bidding, sm_auction_side *bidders,
                           const sm_auction_side *goods, sm_effort *effort, sm_error *error);

#endif
