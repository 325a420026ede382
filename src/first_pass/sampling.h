/* The first pass under capacities or another objective.
 *
 * With capacities, the edges are first dealt out among copies of their ends. For the heaviest
 * matching they then go to the keeper. Its potentials need the worth of an edge, which under
 * another objective depends on a bonus that is not known yet; so there each copy lists its best
 * edges. Either way, all edges are kept until they pass the cap. */
#ifndef SM_FIRST_PASS_SAMPLING_H
#define SM_FIRST_PASS_SAMPLING_H

#include "first_pass/copies.h"
#include "first_pass/kept_graph.h"
#include "subgraph/candidates.h"
#include "subgraph/keeper.h"

typedef struct sm_sampling {
    bool by_lists;
    size_t vertices;
    sm_region heaviest;
    sm_copies copies; /* in use if it has a table */
    sm_region split;  /* an sm_edge_buffer */
    sm_keeper keeper; /* by lists, only its cap and its edges are in use */
    sm_candidates lists;
    sm_region merged_floors; /* for the edges that other samplings did not keep, or empty */
} sm_sampling;

/* `table` is NULL without capacities, and must outlive the sampling, as must the team. */
void sm_sampling_init(sm_sampling *sampling, const sm_options *options, sm_capacity_table *table,
                      sm_team *team);
void sm_sampling_free(sm_sampling *sampling);

/* Takes up to SM_BUFFER_EDGES edges. `source` is theirs, or NULL. */
sm_status sm_sampling_feed(sm_sampling *sampling, const sm_batch *edges, uint64_t vertices,
                           const sm_source *source, sm_error *error);

/* Fills an empty graph, which is to be freed whether or not this succeeds. */
sm_status sm_sampling_list(const sm_sampling *sampling, sm_kept_graph *kept, sm_error *error);

/* The same for a whole graph, which must have every label that is given a capacity. */
sm_status sm_sampling_hand_over(const sm_sampling *sampling, sm_kept_graph *kept, sm_error *error);

#endif
