/* A bipartite graph with capacities, a flow of at most one unit on each edge, and a price y at each
 * node. With r = gain - y(u) - y(v), they are epsilon-optimal if
 *
 *   - r >= 0 on each edge that carries flow, and r <= epsilon on each other,
 *   - no node is over its capacity or below its floor, and
 *   - no node that is above its floor has room.
 *
 * For an epsilon of 0 that is the optimum. At any time the nodes of one side are the bidders and
 * the others the goods. The flow is held twice: a bidder's arcs are marked, and each good has a
 * heap of the arcs that it holds. */
#ifndef SM_SOLVE_FLOW_NETWORK_H
#define SM_SOLVE_FLOW_NETWORK_H

#include "result/objective.h"
#include "result/problem.h"

/* Taken off the gain of a marked arc, so that no scan for the best arc needs to look for marks. */
#define SM_MARK ((sm_units)1 << 62)

typedef struct sm_flow_arc {
    sm_units gain;
    uint32_t to, twin;
} sm_flow_arc;

typedef struct sm_holding {
    sm_units bid; /* the highest y at which the good keeps it, or less if that is out of date */
    uint32_t bidder, arc;
} sm_holding;

typedef struct sm_flow_node {
    sm_units floor;
    uint32_t first, end; /* of its arcs */
    uint32_t capacity, load;
    uint32_t held; /* where its heap starts */
} sm_flow_node;

typedef struct sm_network {
    size_t node_count, edge_count;
    sm_flow_node *nodes;
    sm_units *y;
    sm_flow_arc *arcs; /* the left ends in the order of the edges, and then the right ends */
    sm_holding *holdings;
    uint32_t *sides[2]; /* the nodes that have arcs */
    size_t side_sizes[2];
    bool takes_several[2]; /* some node of the side can */
    bool bidding;          /* the side of the bidders */
    sm_team *team;
    sm_region node_memory, arc_memory, holding_memory;
} sm_network;

/* The edges run from left to right, in order of their left ends, and `carries` has a flag for each.
 * The caller sets the gains, floors and prices. Free the network whether or not this succeeds. */
sm_status sm_network_build(sm_network *network, const sm_problem *problem, const sm_edge *edges,
                           size_t count, const bool *carries, sm_team *team, sm_error *error);
void sm_network_free(sm_network *network);

static inline bool sm_is_marked(const sm_flow_arc *arc)
{
    return arc->gain < -SM_MARK / 2;
}

static inline sm_units sm_gain_of_arc(const sm_flow_arc *arc)
{
    return arc->gain + (sm_is_marked(arc) ? SM_MARK : 0);
}

static inline bool sm_edge_carries(const sm_network *network, size_t edge)
{
    return sm_is_marked(&network->arcs[network->bidding ? network->arcs[edge].twin : edge]);
}

static inline void sm_set_edge_gain(sm_network *network, size_t edge, sm_units gain)
{
    sm_flow_arc *left = &network->arcs[edge], *right = &network->arcs[left->twin];
    left->gain = gain - (sm_is_marked(left) ? SM_MARK : 0);
    right->gain = gain - (sm_is_marked(right) ? SM_MARK : 0);
}

static inline bool sm_has_room(const sm_flow_node *node)
{
    return node->load < node->capacity;
}

static inline bool sm_wants_more(const sm_network *network, uint32_t node)
{
    return sm_has_room(&network->nodes[node]) && network->y[node] > network->nodes[node].floor;
}

static inline sm_units sm_current_bid(const sm_network *network, sm_holding holding)
{
    return network->arcs[holding.arc].gain + SM_MARK - network->y[holding.bidder];
}

/* Puts an entry in the place of number `at` of a heap, or below it. The lowest bid is on top. */
static inline void sm_sift_holding(sm_holding *heap, size_t count, size_t at, sm_holding entry)
{
    for (size_t child = 2 * at + 1; child < count; child = 2 * at + 1) {
        child += child + 1 < count && heap[child + 1].bid < heap[child].bid;
        if (heap[child].bid >= entry.bid)
            break;
        heap[at] = heap[child];
        at = child;
    }
    heap[at] = entry;
}

/* Has the team call `visit` for spans of one side's list of nodes. */
typedef void (*sm_visit_fn)(const sm_network *network, const uint32_t *nodes, size_t count,
                            void *context);
void sm_network_visit(const sm_network *network, bool side, sm_visit_fn visit, void *context);

/* Brings the goods' heaps up to date, after prices have changed or arcs have lost their marks. */
void sm_network_refresh(sm_network *network);

/* Bidders and goods change roles. The heaps are then in no order until they are refreshed. */
void sm_network_turn(sm_network *network);

#endif
