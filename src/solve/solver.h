/* A subgraph that is solved exactly, and again each time that its edges have changed. */
#ifndef SM_SOLVE_SOLVER_H
#define SM_SOLVE_SOLVER_H

#include "base/team.h"
#include "solve/blossom/solver.h"
#include "solve/flow/solver.h"

/* The owner sets the first five fields of a zeroed one, and may add edges at any time. */
typedef struct sm_solver {
    sm_objective objective;
    size_t vertices;
    sm_edge_list kept;
    sm_capacities capacities;
    sm_team *team; /* or NULL */

    sm_dual dual; /* of the last solution */
    sm_nest nest;
    sm_flow flow; /* in its place, under capacities */
} sm_solver;

void sm_solver_free(sm_solver *solver);

/* False where only the fractional optimum is found: under capacities, in a graph without sides. */
static inline bool sm_solver_is_whole(const sm_solver *solver)
{
    return !solver->capacities.of || solver->capacities.bipartite;
}

/* Changes the objective. With the same units and no less bonus, the last solution stays of use. */
void sm_solver_aim(sm_solver *solver, sm_objective objective);

/* The most pairs that the edges allow, and the proof of that under sm_counting_objective. The
 * search starts from `matching`. Free the empty dual whether or not this succeeds. */
sm_status sm_solver_count_pairs(sm_solver *solver, const sm_edge_list *matching,
                                const sm_options *options, sm_dual *dual, size_t *pairs,
                                sm_error *error);

/* Sets `dual`, and replaces the matching with an optimal one, or else with one no lighter. The
 * first call starts from the auction, and each other from the call before. After a failure `solver`
 * can only be freed. */
sm_status sm_solver_solve(sm_solver *solver, sm_edge_list *matching, const sm_options *options,
                          sm_error *error);

/* Drops the edges that are furthest from tight until at most `room` are left, or only those that
 * the last solution rests on. No edge may have been added since that. */
sm_status sm_prune(sm_solver *solver, size_t room, sm_error *error);

#endif
