/* The best matching so far, with the lowest bounds that the passes have proved. */
#ifndef SM_LATER_PASSES_BOUNDS_H
#define SM_LATER_PASSES_BOUNDS_H

#include "first_pass/kept_graph.h"
#include "result/proof.h"
#include "solve/bonus.h"

/* Each takes a dual that covers every edge, and keeps it if its bound is the lowest yet. */
void sm_offer_proof(sm_matching *best, sm_dual *dual);
void sm_offer_count_proof(sm_matching *best, sm_dual *dual);

/* Offers what the first pass and the solution of its subgraph prove of the whole graph. */
sm_status sm_offer_first_proofs(sm_matching *best, const sm_kept_graph *kept,
                                const sm_solver *subgraph, const sm_bonus *bonus, sm_error *error);

/* For duals that are known to cover every edge as they are. */
sm_status sm_offer_own_proofs(sm_matching *best, const sm_solver *subgraph, const sm_bonus *bonus,
                              sm_error *error);

#endif
