/* The first pass under another objective, and for the optimum under capacities.
 *
 * Contract: what is kept depends neither on the batches nor on the team.
 *
 * Method: all edges are kept until they pass the cap. From then on each vertex lists its best edges
 * and a few at random, in a slot for each unit of capacity that it can hope to fill. The keeper's
 * potentials would need the worth of an edge, which depends on a bonus that is not known yet. */
#ifndef SM_FIRST_PASS_SAMPLING_H
#define SM_FIRST_PASS_SAMPLING_H

#include "first_pass/kept_graph.h"
#include "first_pass/roster.h"
#include "subgraph/candidates.h"
#include "subgraph/cap.h"

typedef struct sm_sampling {
    const sm_roster *roster;
    sm_cap cap;
    size_t vertices;
    uint64_t met[2], capacity[2]; /* of each side's vertices that have had an edge */
    uint64_t large[2];            /* those of them with a large capacity */
    uint64_t small_capacity;      /* of all others */
    sm_edge_list kept;
    bool selective;
    double usual; /* weights are ranked by their distance from this, which sees through an offset */
    sm_candidates lists;
    sm_region heaviest;      /* as in sm_kept_graph */
    sm_region slots, owners; /* by vertex, with a count of 0 until it is met; and by slot */
} sm_sampling;

/* The roster must outlive it. */
void sm_sampling_init(sm_sampling *sampling, const sm_options *options, const sm_roster *roster);
void sm_sampling_free(sm_sampling *sampling);

/* Takes edges that the roster has noted. The team may be NULL. */
sm_status sm_sampling_feed(sm_sampling *sampling, const sm_batch *edges, sm_team *team,
                           sm_error *error);

/* Also for when edges have been dropped elsewhere. */
sm_status sm_sampling_turn_selective(sm_sampling *sampling, sm_team *team, sm_error *error);

/* Fills an empty graph, which is to be freed whether or not this succeeds. */
sm_status sm_sampling_list(const sm_sampling *sampling, sm_kept_graph *kept, sm_error *error);

/* That the capacities of the vertices so far allow. */
uint64_t sm_sampling_most_pairs(const sm_sampling *sampling);

#endif
