/* Solves a problem through the heaviest matching, with a bonus for each pair and in units that are
 * fine enough.
 *
 * Contract: gives a matching of the subgraph with the greatest weight + worth * pairs; if the worth
 * is infinite, the heaviest of those with the most pairs. Rounding its weights to the units costs
 * less than base/tolerance.h allows, unless even wide units are too coarse for that.
 *
 * Method: each edge gains a bonus. The matching with the most gain is then the heaviest of its
 * size. The bonus starts small and rises until it is the worth, or until no matching has more
 * pairs, which a second dual proves: that of the same edges with a weight of 1. So the bonus stays
 * near the cost of the last pair, and 64 bits hold the gains unless that is a sentinel.
 *
 * Source: the Lagrangian view of Edmonds's method, as in E. Lawler, "Combinatorial optimization:
 * networks and matroids" (1976), chapter 6. */
#ifndef SM_SOLVE_BONUS_H
#define SM_SOLVE_BONUS_H

#include "solve/solver.h"

/* All zeros is a start. The owner frees `count`. */
typedef struct sm_bonus {
    long double top_gain; /* the heaviest weight and the bonus together */
    sm_dual count;        /* the second dual; empty if the bonus is the worth */
    sm_tally proved;      /* the owner may set this to a bound for the whole graph */
} sm_bonus;

/* Before the first solution, and once `top_gain` is set: starts the solver from a price for each
 * vertex, which is its y less half of the bonus. The matching is the start's, or empty. */
sm_status sm_start_from_prices(const sm_bonus *bonus, sm_solver *solver, const long double *prices,
                               const sm_edge_list *matching, sm_error *error);

/* As sm_solver_solve, but chooses the solver's objective. */
sm_status sm_solve_with_bonus(sm_bonus *bonus, sm_solver *solver, sm_edge_list *matching,
                              sm_error *error);

#endif
