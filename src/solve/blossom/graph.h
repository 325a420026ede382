/* The exact solver's graph: the edges with a gain, by vertex. */
#ifndef SM_SOLVE_BLOSSOM_GRAPH_H
#define SM_SOLVE_BLOSSOM_GRAPH_H

#include "result/objective.h"
#include "result/rules.h"
#include "solve/blossom/amount.h"

typedef struct __attribute__((packed, aligned(4))) sm_gain_arc {
    sm_amount gain;
    uint32_t to;
} sm_gain_arc;

typedef struct sm_gain_graph {
    size_t vertices;
    size_t *first; /* the arcs of v run from first[v] to first[v + 1] */
    sm_gain_arc *arcs;
    sm_region first_memory, arc_memory;
} sm_gain_graph;

/* Under rules, which bind or are NULL, an edge also gains the penalty for each end that has a
 * minimum, and an edge at a forced pair is left out. Free the graph whether or not this succeeds.
 */
sm_status sm_gain_graph_build(sm_gain_graph *graph, size_t vertices, const sm_edge_list *list,
                              const sm_objective *objective, const sm_rules *rules,
                              sm_error *error);
void sm_gain_graph_free(sm_gain_graph *graph);

#endif
