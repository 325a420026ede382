#include "solve/flow/network.h"

/* Each node's range fills from its end, which leaves `first` at its start. */
static void join(sm_network *network, uint32_t a, uint32_t b, sm_units gain)
{
    const uint32_t at_a = --network->first[a], at_b = --network->first[b];
    network->arcs[at_a] = (sm_flow_arc){gain, b, at_b};
    network->arcs[at_b] = (sm_flow_arc){gain, a, at_a};
}

sm_status sm_network_build(sm_network *network, const sm_edge_list *edges,
                           const sm_objective *objective, sm_error *error)
{
    const size_t nodes = network->node_count;
    const uint32_t across = (uint32_t)(nodes - network->vertices);
    const size_t arcs = (across ? 4 : 2) * edges->count;
    if (arcs >= UINT32_MAX || nodes >= UINT32_MAX)
        return SM_FAIL(error, SM_BAD_DATA, "too many edges are kept for capacities; lower --keep");
    SM_TRY(
        sm_region_grow(&network->first_memory, (nodes + 1) * sizeof(uint32_t), "solving", error));
    SM_TRY(
        sm_region_grow(&network->arc_memory, (arcs + 1) * sizeof(sm_flow_arc), "solving", error));
    uint32_t *first = network->first = network->first_memory.data;
    network->arcs = network->arc_memory.data;
    for (size_t i = 0; i < edges->count; i++) {
        const sm_edge *edge = &edges->edges[i];
        const bool counts = sm_gain(objective, edge->weight) > 0;
        first[edge->u] += counts;
        first[edge->v] += counts;
    }
    memcpy(first + network->vertices, first, across * sizeof *first);
    for (size_t node = 0; node < nodes; node++) {
        first[node + 1] += first[node];
        network->nodes[node].load = 0;
        network->nodes[node].capacity = network->capacities->of[node % network->vertices].pairs;
    }
    for (size_t i = 0; i < edges->count; i++) {
        const sm_edge *edge = &edges->edges[i];
        const sm_units gain = sm_gain(objective, edge->weight);
        if (gain > 0)
            join(network, edge->u, edge->v + across, gain);
        if (gain > 0 && across)
            join(network, edge->v, edge->u + across, gain);
    }
    return SM_OK;
}

void sm_network_free(sm_network *network)
{
    sm_region_free(&network->first_memory);
    sm_region_free(&network->arc_memory);
}
