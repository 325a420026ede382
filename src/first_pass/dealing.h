/* The first pass for a heavy matching under capacities. It splits each vertex into copies as its
 * edges come, and deals the edges out among them. The keeper, which keeps a few good edges for each
 * vertex of a matching, then keeps them for each unit of capacity.
 *
 * A vertex has no more copies than its capacity or its edges. Beyond its first, it gets none while
 * its side has twice as many as the other, which could never use them. */
#ifndef SM_FIRST_PASS_DEALING_H
#define SM_FIRST_PASS_DEALING_H

#include "first_pass/kept_graph.h"
#include "first_pass/roster.h"
#include "subgraph/keeper.h"

/* Checkpoints hold these two as they are. */
typedef struct sm_split_vertex {
    uint32_t copies;
    uint32_t last; /* the copy that took its last edge */
} sm_split_vertex;

typedef struct sm_copy {
    uint32_t owner, next; /* of the same vertex, in a ring */
} sm_copy;

typedef struct sm_dealing {
    const sm_roster *roster;
    size_t copy_count, of_side[2];
    sm_region vertices, copies;
    sm_region dealt; /* an sm_edge_buffer */
    sm_keeper keeper;
    sm_region cover;         /* as in sm_kept_graph */
    sm_region merged_floors; /* for the edges that other passes did not keep, or empty */
} sm_dealing;

/* The roster and the team must outlive it. */
void sm_dealing_init(sm_dealing *dealing, const sm_options *options, const sm_roster *roster,
                     sm_team *team);
void sm_dealing_free(sm_dealing *dealing);

/* Takes up to SM_BUFFER_EDGES edges, which the roster has noted. */
sm_status sm_dealing_feed(sm_dealing *dealing, const sm_batch *edges, sm_error *error);

/* Fills an empty graph, which is to be freed whether or not this succeeds. */
sm_status sm_dealing_list(const sm_dealing *dealing, sm_kept_graph *kept, sm_error *error);

#endif
