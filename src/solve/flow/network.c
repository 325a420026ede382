#include "solve/flow/network.h"

enum { ARCS_OF_A_TASK = 1 << 16, PREFETCH_AHEAD = 16 };

static sm_status make_nodes(sm_network *network, const sm_problem *problem, const sm_edge *edges,
                            sm_error *error)
{
    const size_t count = network->node_count;
    SM_TRY(sm_region_grow(&network->node_memory,
                          count * (sizeof(sm_flow_node) + sizeof(sm_units) + sizeof(uint32_t)),
                          "solving", error));
    sm_flow_node *nodes = network->nodes = network->node_memory.data;
    network->y = (sm_units *)(nodes + count);
    uint32_t *degrees = (uint32_t *)network->y, *listed = (uint32_t *)(network->y + count);
    for (size_t i = 0; i < network->edge_count; i++) {
        degrees[edges[i].u]++;
        degrees[edges[i].v]++;
    }
    uint32_t arcs = 0, held = 0;
    for (int side = 0; side < 2; side++) {
        network->sides[side] = listed;
        for (uint32_t node = 0; node < count; node++) {
            if (problem->right[node] != side || degrees[node] == 0)
                continue;
            const uint32_t capacity = sm_capacity_at(problem, node);
            nodes[node] = (sm_flow_node){0, arcs, arcs, capacity, 0, held};
            arcs += degrees[node];
            held += (uint32_t)sm_min(capacity, degrees[node]);
            network->takes_several[side] |= capacity > 1;
            *listed++ = node;
        }
        network->side_sizes[side] = (size_t)(listed - network->sides[side]);
    }
    memset(degrees, 0, count * sizeof *degrees);
    SM_TRY(sm_region_grow(&network->holding_memory, held * sizeof(sm_holding), "solving", error));
    network->holdings = network->holding_memory.data;
    return SM_OK;
}

sm_status sm_network_build(sm_network *network, const sm_problem *problem, const sm_edge *edges,
                           size_t count, const bool *carries, sm_team *team, sm_error *error)
{
    *network = (sm_network){problem->vertices, count, .team = team};
    SM_TRY(make_nodes(network, problem, edges, error));
    SM_TRY(sm_region_grow(&network->arc_memory, (2 * count + 1) * sizeof(sm_flow_arc), "solving",
                          error));
    sm_flow_arc *arcs = network->arcs = network->arc_memory.data;
    sm_flow_node *nodes = network->nodes;
    for (uint32_t i = 0; i < count; i++) {
        sm_prefetch(&nodes[edges[sm_min(i + 2 * PREFETCH_AHEAD, count - 1)].v]);
        sm_prefetch(&arcs[nodes[edges[sm_min(i + PREFETCH_AHEAD, count - 1)].v].end]);
        sm_flow_node *left = &nodes[edges[i].u], *right = &nodes[edges[i].v];
        arcs[left->end++] = (sm_flow_arc){carries[i] ? -SM_MARK : 0, edges[i].v, right->end};
        arcs[right->end++] = (sm_flow_arc){0, edges[i].u, i};
        left->load += carries[i];
        if (carries[i])
            network->holdings[right->held + right->load++] = (sm_holding){0, edges[i].u, i};
    }
    return SM_OK;
}

void sm_network_free(sm_network *network)
{
    sm_region_free(&network->node_memory);
    sm_region_free(&network->arc_memory);
    sm_region_free(&network->holding_memory);
}

typedef struct visiting {
    const sm_network *network;
    bool side;
    size_t each;
    sm_visit_fn visit;
    void *context;
} visiting;

static void visit_span(void *context, size_t task)
{
    const visiting *self = context;
    const sm_span span = sm_span_of(task, self->each, self->network->side_sizes[self->side]);
    self->visit(self->network, self->network->sides[self->side] + span.first, span.end - span.first,
                self->context);
}

void sm_network_visit(const sm_network *network, bool side, sm_visit_fn visit, void *context)
{
    const size_t nodes = network->side_sizes[side],
                 each = 1 + nodes * ARCS_OF_A_TASK / (network->edge_count + 1);
    sm_team_run(network->team, sm_task_count(nodes, each), visit_span,
                &(visiting){network, side, each, visit, context});
}

static void refresh_goods(const sm_network *network, const uint32_t *goods, size_t count,
                          void *unused)
{
    (void)unused;
    for (const uint32_t *good = goods; good < goods + count; good++) {
        sm_flow_node *node = &network->nodes[*good];
        sm_holding *heap = network->holdings + node->held;
        uint32_t load = 0;
        for (uint32_t i = 0; i < node->load; i++) {
            heap[load] = heap[i];
            heap[load].bid =
                sm_gain_of_arc(&network->arcs[heap[i].arc]) - network->y[heap[i].bidder];
            load += sm_is_marked(&network->arcs[heap[i].arc]);
        }
        node->load = load;
        for (size_t at = load / 2; at-- > 0;)
            sm_sift_holding(heap, load, at, heap[at]);
    }
}

void sm_network_refresh(sm_network *network)
{
    sm_network_visit(network, !network->bidding, refresh_goods, NULL);
}

void sm_network_turn(sm_network *network)
{
    const bool side = network->bidding;
    sm_flow_node *nodes = network->nodes;
    for (size_t i = 0; i < network->side_sizes[side]; i++)
        nodes[network->sides[side][i]].load = 0;
    for (size_t i = 0; i < network->side_sizes[!side]; i++) {
        const uint32_t good = network->sides[!side][i];
        const sm_holding *heap = network->holdings + nodes[good].held;
        for (const sm_holding *held = heap; held < heap + nodes[good].load; held++) {
            if (held + 2 * PREFETCH_AHEAD < heap + nodes[good].load) {
                sm_prefetch(&network->arcs[held[2 * PREFETCH_AHEAD].arc]);
                sm_prefetch(&nodes[held[2 * PREFETCH_AHEAD].bidder]);
                sm_prefetch(&network->arcs[network->arcs[held[PREFETCH_AHEAD].arc].twin]);
                sm_prefetch(&network->holdings[nodes[held[PREFETCH_AHEAD].bidder].held]);
            }
            sm_flow_arc *arc = &network->arcs[held->arc];
            sm_flow_node *bidder = &nodes[held->bidder];
            network->arcs[arc->twin].gain = arc->gain;
            arc->gain += SM_MARK;
            network->holdings[bidder->held + bidder->load++] = (sm_holding){0, good, arc->twin};
        }
    }
    network->bidding = !side;
}
