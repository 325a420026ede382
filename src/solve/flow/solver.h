/* A heaviest b-matching of a graph in memory, with the dual that bounds it:
 *
 *     minimise    sum capacity(v) y(v) + sum z(u, v)
 *     subject to  y(u) + y(v) + z(u, v) >= gain, for every edge
 *                 y >= 0, z >= 0
 *
 * In a bipartite graph the two are equal. In any other the dual is that of the fractional optimum,
 * and the matching is rounded from that. */
#ifndef SM_SOLVE_FLOW_SOLVER_H
#define SM_SOLVE_FLOW_SOLVER_H

#include "solve/flow/network.h"

/* What one solution leaves to the next. All zeros has had none. */
typedef struct sm_flow {
    sm_region nodes;
    size_t node_count;
    sm_pair_table carried; /* by nodes */
} sm_flow;

typedef struct sm_flow_problem {
    sm_edge_list *edges; /* which are sorted, and lose the lighter of parallel ones */
    size_t vertices;
    const sm_capacities *capacities;
    const sm_objective *objective;
} sm_flow_problem;

/* Has the first solution start from this matching of a bipartite graph, and from one y for all. */
sm_status sm_flow_start_from(sm_flow *flow, const sm_flow_problem *problem, sm_units y,
                             const sm_edge_list *matching, sm_error *error);

/* Adds to every y. */
void sm_flow_lift(sm_flow *flow, sm_units by);

/* Fills an empty dual and an empty matching. Free them whether or not this succeeds. */
sm_status sm_flow_solve(sm_flow *flow, const sm_flow_problem *problem, const sm_options *options,
                        sm_dual *dual, sm_edge_list *matching, sm_error *error);

/* How much of the edge the last flow has: 0, 1 or 2 halves. */
unsigned sm_flow_halves(const sm_flow *flow, size_t vertices, sm_edge edge);

void sm_flow_free(sm_flow *flow);

#endif
