/* What a first pass hands to the driver: a subgraph, and what is known of the edges outside it. */
#ifndef SM_FIRST_PASS_KEPT_GRAPH_H
#define SM_FIRST_PASS_KEPT_GRAPH_H

#include "result/edge_list.h"

/* All zeros is empty. */
typedef struct sm_kept_graph {
    sm_edge_list edges;
    uint64_t cap;
    bool selective; /* some edges are not kept */
    /* If it is selective, at least one of these has a double for each vertex. */
    sm_region floors;   /* those of its ends cover an edge that is not kept */
    sm_region cover;    /* those of its ends cover any edge */
    sm_region heaviest; /* of the vertex's edges, or minus infinity */
} sm_kept_graph;

static inline void sm_kept_graph_free(sm_kept_graph *kept)
{
    sm_edge_list_free(&kept->edges);
    sm_region_free(&kept->floors);
    sm_region_free(&kept->cover);
    sm_region_free(&kept->heaviest);
}

#endif
