/* Raises the goods' prices, and lowers the bidders', as far as the flow allows.
 *
 * Contract: see the functions. Neither changes the flow, and both leave the heaps out of date.
 *
 * Method: Dijkstra's search backwards from where a unit of flow can end, which is a good with room
 * or a bidder that has reached its floor. The length of an arc is its slack. The exact search meets
 * slightly negative lengths, and scans a node again when one of them finds it a shorter way.
 *
 * Source: the global update and the price refinement of A. Goldberg, "An efficient implementation
 * of a scaling minimum-cost flow algorithm" (1997). */
#ifndef SM_SOLVE_FLOW_DISTANCES_H
#define SM_SOLVE_FLOW_DISTANCES_H

#include "solve/flow/network.h"

typedef struct sm_reached {
    sm_units distance;
    uint32_t node;
} sm_reached;

typedef struct sm_distances {
    sm_network *network;
    sm_units *of;
    sm_reached *heap;
    uint32_t *place; /* in the heap, from 1; or 0 */
    uint8_t *scans;
    size_t waiting;
    sm_region memory;
} sm_distances;

/* Free it whether or not this succeeds. */
sm_status sm_distances_init(sm_distances *distances, sm_network *network, sm_error *error);
void sm_distances_free(sm_distances *distances);

/* Keeps the arcs epsilon-optimal, and gives each bidder that wants more a path without slack. */
void sm_update_prices(sm_distances *distances, sm_units epsilon);

/* For an epsilon-optimal flow: true if it is optimal, and then the prices are the highest that
 * prove it. It may give up, and leave them as they were, unless epsilon times the nodes is less
 * than any difference between sums of gains. */
bool sm_find_exact_prices(sm_distances *distances);

#endif
