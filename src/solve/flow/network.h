/* A graph with capacities as a bipartite network, and a flow on it that need not be feasible.
 *
 * A bipartite graph is its own network. Any other has a node for each vertex on each of two sides,
 * and each edge joins its ends across the sides both ways; half of a flow there is a fractional
 * b-matching. With r = gain - y(u) - y(v), a flow is optimal once
 *
 *   - each arc with r > 0 carries flow, and none with r < 0 does,
 *   - no node is over its capacity, and
 *   - no node with y > 0 is under it. */
#ifndef SM_SOLVE_FLOW_NETWORK_H
#define SM_SOLVE_FLOW_NETWORK_H

#include "base/options.h"
#include "result/capacities.h"
#include "result/objective.h"

typedef struct sm_flow_arc {
    sm_units gain; /* which is even; 1 more while the arc carries flow */
    uint32_t to, twin;
} sm_flow_arc;

typedef struct sm_flow_node {
    sm_units y;
    uint32_t capacity, load;
} sm_flow_node;

typedef struct sm_network {
    const sm_capacities *capacities;
    size_t vertices, node_count;
    sm_flow_node *nodes;
    uint32_t *first; /* the arcs of a node run from first[node] to first[node + 1] */
    sm_flow_arc *arcs;
    sm_region first_memory, arc_memory;
} sm_network;

/* The caller sets the fields up to `nodes` of a zeroed one. The arcs are the edges with a gain, and
 * carry nothing. Free the network whether or not this succeeds. */
sm_status sm_network_build(sm_network *network, const sm_edge_list *edges,
                           const sm_objective *objective, sm_error *error);
void sm_network_free(sm_network *network);

static inline bool sm_is_right(const sm_network *network, uint32_t node)
{
    return network->capacities->bipartite ? network->capacities->of[node].right
                                          : node >= network->vertices;
}

static inline bool sm_carries(const sm_flow_arc *arc)
{
    return arc->gain & 1;
}

/* The y at which the arc's own node would make it tight. */
static inline sm_units sm_arc_value(const sm_network *network, const sm_flow_arc *arc)
{
    return arc->gain - sm_carries(arc) - network->nodes[arc->to].y;
}

static inline void sm_toggle(sm_network *network, sm_flow_arc *arc)
{
    sm_flow_arc *twin = &network->arcs[arc->twin];
    const uint32_t change = sm_carries(arc) ? UINT32_MAX : 1;
    network->nodes[arc->to].load += change;
    network->nodes[twin->to].load += change;
    twin->gain = arc->gain ^= 1;
}

static inline bool sm_is_over(const sm_flow_node *node)
{
    return node->load > node->capacity;
}

static inline bool sm_is_under(const sm_flow_node *node)
{
    return node->load < node->capacity && node->y > 0;
}

/* Brings y and the flow near the optimum, in time linear in the network. */
sm_status sm_network_relax(sm_network *network, const sm_options *options, sm_error *error);

/* Goes from any y >= 0 and any flow to the optimum. */
sm_status sm_network_optimise(sm_network *network, const sm_options *options, sm_error *error);

#endif
