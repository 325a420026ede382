/* What a first pass hands to the driver: a subgraph, and what is known of the edges outside it. */
#ifndef SM_FIRST_PASS_KEPT_GRAPH_H
#define SM_FIRST_PASS_KEPT_GRAPH_H

#include "result/capacities.h"

/* Giving each vertex half of the first of these, or all of the second if that is more, covers
 * every edge. Either is minus infinity if there is no such edge. */
typedef struct sm_heaviest_at {
    double shared, own;
} sm_heaviest_at;

/* All zeros is empty. */
typedef struct sm_kept_graph {
    size_t vertices;
    sm_edge_list edges;
    uint64_t cap;
    bool selective; /* some edges are not kept */
    sm_capacities capacities;
    /* If it is selective, at least one of these has an entry for each vertex. */
    sm_region floors;   /* doubles; those of its ends cover an edge that is not kept */
    sm_region heaviest; /* sm_heaviest_at */
} sm_kept_graph;

static inline void sm_kept_graph_free(sm_kept_graph *kept)
{
    sm_edge_list_free(&kept->edges);
    sm_region_free(&kept->capacities.memory);
    sm_region_free(&kept->floors);
    sm_region_free(&kept->heaviest);
}

#endif
