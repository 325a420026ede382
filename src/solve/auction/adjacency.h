/* The kept edges by vertex, for searching. Weights are floats, scaled so that the largest is near
 * 1. They only steer: the matching and its bound are made from the exact edges. */
#ifndef SM_SOLVE_AUCTION_ADJACENCY_H
#define SM_SOLVE_AUCTION_ADJACENCY_H

#include "base/team.h"
#include "result/edge_list.h"

typedef struct sm_arc {
    uint32_t to;
    float weight;
} sm_arc;

/* Zeroed ones follow the last, for looking ahead. */
enum { SM_SPARE_ARCS = 32 };

typedef struct sm_adjacency {
    size_t vertices;
    size_t *first; /* the arcs of v run from first[v] to first[v + 1] */
    sm_arc *arcs;
    double unit;   /* the true weight of an arc of weight 1 */
    sm_team *team; /* for work on it, or NULL */
    sm_region first_memory, arc_memory;
} sm_adjacency;

/* From the edges of two lists. Each weighs w + bonus, and is left out
 * unless that is positive. Free the result whether or not this succeeds. */
sm_status sm_adjacency_build(sm_adjacency *graph, size_t vertices, const sm_edge_list *lists[2],
                             double bonus, sm_team *team, sm_error *error);
void sm_adjacency_free(sm_adjacency *graph);

#endif
