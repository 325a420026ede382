#include "solve/flow/solver.h"

#include "solve/flow/halves.h"

#include <stdlib.h>

static int compare_edges(const void *a, const void *b)
{
    const sm_edge *one = a, *other = b;
    const uint64_t ends = (uint64_t)one->u << 32 | one->v,
                   others = (uint64_t)other->u << 32 | other->v;
    return ends != others ? (ends > others) - (ends < others)
                          : (one->weight < other->weight) - (one->weight > other->weight);
}

/* A pair is matched at most once. */
static void keep_heaviest_of_each_pair(sm_edge_list *list)
{
    sm_edge *edges = list->edges;
    size_t count = 0;
    for (size_t i = 0; i < list->count; i++)
        if (edges[i].u > edges[i].v)
            edges[i] = (sm_edge){edges[i].v, edges[i].u, edges[i].weight};
    if (list->count > 0)
        qsort(edges, list->count, sizeof *edges, compare_edges);
    for (size_t i = 0; i < list->count; i++)
        if (count == 0 || edges[i].u != edges[count - 1].u || edges[i].v != edges[count - 1].v)
            edges[count++] = edges[i];
    list->count = count;
}

static sm_status make_nodes(sm_flow *flow, const sm_flow_problem *problem, sm_error *error)
{
    flow->node_count = problem->vertices * (problem->capacities->bipartite ? 1 : 2);
    return sm_region_grow(&flow->nodes, flow->node_count * sizeof(sm_flow_node), "solving", error);
}

sm_status sm_flow_start_from(sm_flow *flow, const sm_flow_problem *problem, sm_units y,
                             const sm_edge_list *matching, sm_error *error)
{
    SM_TRY(make_nodes(flow, problem, error));
    sm_flow_lift(flow, y);
    for (size_t i = 0; i < matching->count; i++)
        SM_TRY(sm_pair_table_set(&flow->carried, matching->edges[i].u, matching->edges[i].v, 1,
                                 error));
    return SM_OK;
}

void sm_flow_lift(sm_flow *flow, sm_units by)
{
    for (size_t node = 0; node < flow->node_count; node++)
        ((sm_flow_node *)flow->nodes.data)[node].y += by;
}

static void restore_flow(const sm_flow *flow, sm_network *network)
{
    for (uint32_t node = 0; node < network->node_count; node++)
        for (uint32_t i = network->first[node]; i < network->first[node + 1]; i++)
            if (node < network->arcs[i].to &&
                sm_pair_table_get(&flow->carried, node, network->arcs[i].to))
                sm_toggle(network, &network->arcs[i]);
}

static sm_status save_flow(sm_flow *flow, const sm_network *network, sm_error *error)
{
    sm_pair_table_free(&flow->carried);
    for (uint32_t node = 0; node < network->node_count; node++)
        for (uint32_t i = network->first[node]; i < network->first[node + 1]; i++)
            if (node < network->arcs[i].to && sm_carries(&network->arcs[i]))
                SM_TRY(sm_pair_table_set(&flow->carried, node, network->arcs[i].to, 1, error));
    return SM_OK;
}

static sm_status find_flow(sm_flow *flow, const sm_flow_problem *problem, sm_network *network,
                           const sm_options *options, sm_error *error)
{
    const bool first = !flow->nodes.data;
    SM_TRY(make_nodes(flow, problem, error));
    *network = (sm_network){problem->capacities, problem->vertices, flow->node_count,
                            .nodes = flow->nodes.data};
    SM_TRY(sm_network_build(network, problem->edges, problem->objective, error));
    restore_flow(flow, network);
    if (first)
        SM_TRY(sm_network_relax(network, options, error));
    SM_TRY(sm_network_optimise(network, options, error));
    return save_flow(flow, network, error);
}

unsigned sm_flow_halves(const sm_flow *flow, size_t vertices, sm_edge edge)
{
    const uint32_t across = (uint32_t)(flow->node_count - vertices);
    return (unsigned)(sm_pair_table_get(&flow->carried, edge.u, edge.v + across) +
                      sm_pair_table_get(&flow->carried, edge.v, edge.u + across));
}

static sm_status list_matching(const sm_flow *flow, const sm_flow_problem *problem,
                               sm_region *halves, sm_edge_list *matching, sm_error *error)
{
    const sm_edge_list *edges = problem->edges;
    const bool whole = problem->capacities->bipartite;
    SM_TRY(sm_region_grow(halves, edges->count, "rounding", error));
    uint8_t *of_edge = halves->data;
    for (size_t i = 0; i < edges->count; i++) {
        of_edge[i] = (uint8_t)sm_flow_halves(flow, problem->vertices, edges->edges[i]);
        if (whole && of_edge[i])
            SM_TRY(sm_edge_list_add(matching, edges->edges[i], error));
    }
    return whole ? SM_OK
                 : sm_round_halves(edges, of_edge, problem->capacities, problem->vertices,
                                   problem->objective, matching, error);
}

static sm_status make_dual(const sm_flow *flow, const sm_flow_problem *problem, sm_dual *dual,
                           sm_error *error)
{
    const sm_flow_node *left = flow->nodes.data;
    const size_t across = flow->node_count - problem->vertices;
    SM_TRY(sm_dual_init(dual, problem->vertices, problem->objective->exponent, error));
    SM_TRY(sm_dual_set_capacities(dual, problem->capacities, error));
    for (size_t vertex = 0; vertex < problem->vertices; vertex++)
        dual->y[vertex] = (left[vertex].y + left[vertex + across].y + 1) / 2;
    return sm_cover_by_pairs(dual, problem->edges, problem->objective, error);
}

sm_status sm_flow_solve(sm_flow *flow, const sm_flow_problem *problem, const sm_options *options,
                        sm_dual *dual, sm_edge_list *matching, sm_error *error)
{
    sm_network network = {0};
    sm_region halves = {0};
    keep_heaviest_of_each_pair(problem->edges);
    sm_status status = find_flow(flow, problem, &network, options, error);
    sm_network_free(&network);
    if (status == SM_OK)
        status = list_matching(flow, problem, &halves, matching, error);
    sm_region_free(&halves);
    return status == SM_OK ? make_dual(flow, problem, dual, error) : status;
}

void sm_flow_free(sm_flow *flow)
{
    sm_region_free(&flow->nodes);
    sm_pair_table_free(&flow->carried);
    flow->node_count = 0;
}
