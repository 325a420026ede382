/* What an exact method provides. solver.c says which is used when. */
#ifndef SM_SOLVE_METHOD_H
#define SM_SOLVE_METHOD_H

#include "io/parcel.h"
#include "solve/solver.h"

typedef struct sm_method {
    /* As sm_solver_solve. It goes on from its own state if it has left one; else from the solver's
     * dual, if there is one, and the matching. */
    sm_status (*solve)(sm_solver *solver, sm_edge_list *matching, sm_error *error);

    /* The others are NULL for a method that leaves no state, and sets any `support` as it solves.
     */
    sm_status (*gather_support)(sm_solver *solver, sm_error *error);
    void (*lift)(void *state, sm_wide by); /* every y, as all gains have risen by twice that */
    void (*release)(void *state);
    sm_status (*save)(const void *state, sm_parcel *parcel, sm_error *error); /* in a checkpoint */
    sm_status (*restore)(sm_solver *solver, sm_parcel *parcel, sm_error *error);
} sm_method;

extern const sm_method sm_blossom_method, sm_wide_blossom_method, sm_flow_method,
    sm_half_flow_method;

#endif
