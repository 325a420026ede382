/* A b-matching from a fractional one in whole and half edges.
 *
 * Contract: the result respects the capacities, and is no lighter than greedy's on the same edges.
 *
 * Method: take the whole edges, and every other half edge along trails, which costs an odd cycle
 * one edge. Then fill up greedily. */
#ifndef SM_SOLVE_FLOW_HALVES_H
#define SM_SOLVE_FLOW_HALVES_H

#include "result/objective.h"
#include "result/problem.h"

/* `halves` has 0, 1 or 2 for each edge, no two of which are parallel. The objective is not wide.
 * Appends to an empty list, in the order of the edges. */
sm_status sm_round_halves(const sm_edge_list *edges, const uint8_t *halves,
                          const sm_problem *problem, const sm_objective *objective,
                          sm_edge_list *matching, sm_error *error);

#endif
