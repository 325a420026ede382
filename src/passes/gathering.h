/* The first pass under capacities or another objective.
 *
 * With capacities, the edges are first dealt out among copies of their ends. For the heaviest
 * matching they then go to the keeper. Its potentials need the worth of an edge, which under
 * another objective depends on a bonus that is not known yet; so there each copy lists its best
 * edges. Either way, all edges are kept until they pass the cap. */
#ifndef SM_PASSES_GATHERING_H
#define SM_PASSES_GATHERING_H

#include "passes/candidates.h"
#include "passes/copies.h"
#include "passes/start.h"
#include "subgraph/keeper.h"

typedef struct sm_gathering {
    bool by_lists;
    size_t vertices;
    sm_region heaviest;
    sm_copies copies; /* in use if it has a table */
    sm_region split;  /* an sm_edge_buffer */
    sm_keeper keeper; /* by lists, only its cap and its edges are in use */
    sm_candidates lists;
    sm_region merged_floors; /* for the edges that other gatherings did not keep, or empty */
} sm_gathering;

/* `table` is NULL without capacities, and must outlive the gathering, as must the team. */
void sm_gathering_init(sm_gathering *gathering, const sm_options *options, sm_capacity_table *table,
                       sm_team *team);
void sm_gathering_free(sm_gathering *gathering);

/* Takes up to SM_BUFFER_EDGES edges. `source` is theirs, or NULL. */
sm_status sm_gathering_feed(sm_gathering *gathering, const sm_batch *edges, uint64_t vertices,
                            const sm_source *source, sm_error *error);

/* Fills an empty start, which is to be freed whether or not this succeeds. */
sm_status sm_gathering_list(const sm_gathering *gathering, sm_start *start, sm_error *error);

/* The same for a whole graph, which must have every label that is given a capacity. */
sm_status sm_gathering_start(const sm_gathering *gathering, sm_start *start, sm_error *error);

#endif
