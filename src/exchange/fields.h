/* The larger values that exports and checkpoints share. docs/checkpoint-format.md specifies each,
 * so a change here needs a new version of the checkpoint.
 *
 * What is got is empty before, and is to be freed whether or not that succeeds. A vertex out of
 * range fails the parcel. */
#ifndef SM_EXCHANGE_FIELDS_H
#define SM_EXCHANGE_FIELDS_H

#include "io/parcel.h"
#include "result/dual.h"
#include "subgraph/candidates.h"

void sm_put_edges(sm_parcel *parcel, const sm_edge_list *list);
sm_status sm_get_edges(sm_parcel *parcel, sm_edge_list *list, uint64_t vertices, sm_error *error);

/* Without its criterion, which follows from the options. */
void sm_put_problem(sm_parcel *parcel, const sm_problem *problem);
sm_status sm_get_problem(sm_parcel *parcel, sm_problem *problem, uint64_t most_vertices,
                         sm_error *error);

/* It may be no dual. */
void sm_put_dual(sm_parcel *parcel, const sm_dual *dual);
sm_status sm_get_dual(sm_parcel *parcel, sm_dual *dual, const sm_problem *problem, sm_error *error);

/* The entries of the lists. They join those of lists with as many slots. */
void sm_put_candidates(sm_parcel *parcel, const sm_candidates *candidates);
void sm_merge_candidates(sm_parcel *parcel, sm_candidates *candidates);

#endif
