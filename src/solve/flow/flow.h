/* A heaviest b-matching of a bipartite graph in memory, with the dual that proves it:
 *
 *     minimise    sum capacity(v) y(v) + sum z(u, v)
 *     subject to  y(u) + y(v) + z(u, v) >= gain, for every edge
 *                 y >= 0, z >= 0
 *
 * Method: scaling.h, which computes in 64 bits. Where those are too few, it solves again for the
 * corrections to y, in finer units. The optimum is within a path's length times the worst
 * violation, so slacks and floors that are far larger can be cut off.
 *
 * Source: A. Gleixner, D. Steffy and K. Wolter, "Iterative refinement for linear programming"
 * (2016). */
#ifndef SM_SOLVE_FLOW_FLOW_H
#define SM_SOLVE_FLOW_FLOW_H

#include "solve/solver.h"

enum { SM_MOST_FLOW_EDGES = INT32_MAX - 64 };

/* Starts from the solver's y, if it has a dual, and from the flow, and replaces both. The flow is a
 * b-matching, and comes back with its left ends first and in their order. The dual has no z yet. */
sm_status sm_flow_solve(sm_solver *solver, sm_edge_list *flow, sm_error *error);

#endif
