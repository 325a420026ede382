/* The one way in to the exact methods: edges and a problem in, a matching and its dual out. Each
 * solution starts from the one before. */
#ifndef SM_SOLVE_SOLVER_H
#define SM_SOLVE_SOLVER_H

#include "base/team.h"
#include "result/dual.h"
#include "result/tally.h"

/* The owner sets the first four fields of a zeroed one, aims it, and may add edges at any time. */
typedef struct sm_solver {
    const sm_problem *problem;
    const sm_options *options;
    sm_team *team; /* or NULL */
    sm_edge_list kept;

    sm_objective objective;
    sm_dual dual;   /* of the last solution */
    size_t support; /* see sm_solver_gather_support */
    const struct sm_method *method;
    void *state; /* the method's, or NULL */
    uint64_t
        most_work; /* after which blossoms give up, and leave the dual and the matching alone */
    bool has_given_up;
    bool is_nearly_solved; /* the owner may say so, which favours local searches */
} sm_solver;

void sm_solver_free(sm_solver *solver);

/* False if the next solution will be by blossoms. */
bool sm_solver_uses_flow(const sm_solver *solver);

/* Sets the objective, and keeps what is still of use of the last solution. */
sm_status sm_solver_aim(sm_solver *solver, const sm_objective *objective, sm_error *error);

/* Sets `dual`, and replaces the last matching with an optimal one; or, where sm_is_solved_whole is
 * false, with one no lighter. It may reorder the edges, and drop the lighter of parallel ones.
 * After a failure the solver can only be freed. */
sm_status sm_solver_solve(sm_solver *solver, sm_edge_list *matching, sm_error *error);

/* Moves the edges that the last solution rests on to the front, and counts them in `support`; but
 * a flow takes the matching itself along, so that needs no place there. No edge may have been added
 * since. */
sm_status sm_solver_gather_support(sm_solver *solver, sm_error *error);

/* sm_counting_objective, with what the rules need. */
sm_objective sm_counting_objective_for(const sm_problem *problem);

/* The best tally that the edges allow, and the proof of that under the counting objective. The
 * search starts from the last matching. Free the empty dual whether or not this succeeds. */
sm_status sm_solver_count_pairs(sm_solver *solver, const sm_edge_list *matching, sm_dual *dual,
                                sm_tally *best, sm_error *error);

#endif
