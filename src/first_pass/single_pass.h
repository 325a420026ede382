/* The first pass for the heaviest matching without capacities: one algorithm, and beside it the
 * subgraph that is kept for refinement. */
#ifndef SM_FIRST_PASS_SINGLE_PASS_H
#define SM_FIRST_PASS_SINGLE_PASS_H

#include "first_pass/kept_graph.h"
#include "onepass/local_ratio.h"
#include "onepass/shadow.h"
#include "subgraph/keeper.h"

typedef struct sm_single_pass {
    const sm_options *options;
    uint64_t vertices;
    bool to_populate; /* once the first edges show how wide a vertex is */
    sm_shadow shadow;
    sm_local_ratio local_ratio;
    sm_keeper keeper;
    sm_matching settled; /* in the place of the algorithm, once passes are merged */
    double spread;    /* then what their matchings weighed in all, as a multiple of that; else 0 */
    sm_region shifts; /* as in source/positives.h, if the pass still has a file's numbers */
} sm_single_pass;

/* The options and the team must outlive it. */
void sm_single_pass_init(sm_single_pass *pass, const sm_options *options, sm_team *team);
void sm_single_pass_free(sm_single_pass *pass);

/* Before the first edge, if the edges will reach most of so many vertices. */
sm_status sm_single_pass_prepare(sm_single_pass *pass, uint64_t vertices, sm_error *error);

/* Where the edges after each batch will lie, from now on, or NULL. That affects speed alone. */
void sm_single_pass_expect(sm_single_pass *pass, const sm_upcoming *upcoming);

/* `scouted` is NULL unless Shadow Matching's filter has a scout. A thread of the team may run that
 * algorithm while the caller feeds the keeper. */
sm_status sm_single_pass_feed(sm_single_pass *pass, const sm_batch *edges, uint64_t vertices,
                              const sm_scouted *scouted, sm_team *team, sm_error *error);

/* Ends the algorithm, unless that has been done, and keeps its result. */
sm_status sm_single_pass_settle(sm_single_pass *pass, sm_error *error);

/* The result, refined if the options say so. `spent` is the pass again if its memory may be
 * released along the way, or else NULL. */
sm_status sm_single_pass_result(const sm_single_pass *pass, sm_single_pass *spent,
                                sm_matching *matching, sm_error *error);

/* Gives up the keeper's edges and those of the algorithm's result. Free the graph whether or not
 * this succeeds. */
sm_status sm_single_pass_hand_over(sm_single_pass *pass, sm_kept_graph *kept, sm_error *error);

#endif
