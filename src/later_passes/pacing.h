/* How many edges each pass collects, and how many stay in the subgraph.
 *
 * Contract: the passes end. Edges are dropped only after the matching has become better, and in
 * between each pass adds one. Where a given size of memory forces a drop regardless, the run is
 * stuck after some passes that gain nothing.
 *
 * Method: a small subgraph is solved fast, so it is kept lean while the gap falls. When the gap
 * stands still, the subgraph and the lists double, while memory lasts. */
#ifndef SM_LATER_PASSES_PACING_H
#define SM_LATER_PASSES_PACING_H

#include "result/matching.h"
#include "solve/solver.h"
#include "subgraph/budget.h"

/* How good a matching is: first by the rules, and by its pairs where those come first. */
typedef struct sm_merit {
    sm_tally tally;
    long double value;
} sm_merit;

typedef struct sm_pacing {
    uint64_t slots;
    uint64_t cap;   /* on the kept edges, */
    uint64_t limit; /* which may grow to this; 0 until that matters */
    uint64_t lean;  /* the edges that a pruning leaves */
    uint64_t list_length;
    sm_merit pruned_at; /* the matching's when edges were last dropped */
    double halved_gap;  /* the gap when it last fell to a half, */
    uint64_t halved_in; /* and in which pass */
    double least_gap;
    uint64_t idle_passes; /* that have had to drop edges, since the last gain */
} sm_pacing;

void sm_pacing_init(sm_pacing *pacing, uint64_t cap, uint64_t slots);

/* Holds it to the option memory, if that is given. */
void sm_pacing_fit(sm_pacing *pacing, const sm_budget *budget);

/* Takes in where a pass has left the run. */
void sm_pacing_review(sm_pacing *pacing, const sm_budget *budget, const sm_matching *best);

/* The most edges that one pass may add. */
uint64_t sm_pacing_intake(const sm_pacing *pacing, const sm_budget *budget);

sm_status sm_pacing_make_room(sm_pacing *pacing, const sm_budget *budget, const sm_matching *best,
                              sm_solver *subgraph, size_t wanted, sm_error *error);

bool sm_pacing_is_stuck(const sm_pacing *pacing);

#endif
