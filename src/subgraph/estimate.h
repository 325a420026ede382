/* A quick estimate of the dual of a list of edges, which does not depend on their order.
 *
 * Each vertex starts at half of its heaviest edge. A round then moves all at once, each to between
 * the second and the third highest of w - y(neighbour), which would leave it two edges of positive
 * reduced weight. One round is best where neighbours are of a like size: further ones only fit the
 * gaps in the list. Where hubs dominate the start is far off, and more rounds follow. */
#ifndef SM_SUBGRAPH_ESTIMATE_H
#define SM_SUBGRAPH_ESTIMATE_H

#include "base/team.h"
#include "result/edge_list.h"

typedef struct sm_estimate {
    double *y;
    bool *tied; /* equal weights hide how much the vertex is in demand */
    size_t tied_count;
    bool settled; /* one round was enough */
    sm_region memory;
} sm_estimate;

/* Free the estimate whether or not this succeeds. */
sm_status sm_estimate_dual(sm_estimate *estimate, size_t vertices, const sm_edge_list *list,
                           sm_team *team, sm_error *error);

static inline void sm_estimate_free(sm_estimate *estimate)
{
    sm_region_free(&estimate->memory);
}

#endif
