#include "solve/flow/flow.h"

#include "solve/flow/idle_links.h"
#include "solve/flow/scaling.h"

enum { CORRECTION_BITS = 58 };

typedef struct solving {
    sm_solver *solver;
    sm_edge_list sorted; /* first those that can be matched, by their left ends */
    size_t useful;
    sm_region places, carries;
    sm_idle_links idle;
    const sm_edge *links; /* of the network: the useful edges, and under rules any idle links */
    sm_network network;
} solving;

static bool is_useful(const sm_solver *solver, sm_edge edge)
{
    const sm_wide gain = sm_wide_gain(&solver->objective, edge.weight);
    const sm_dual *dual = &solver->dual;
    return (dual->rules
                ? sm_wide_less(
                      sm_wide_add(sm_dual_floor(dual, edge.u), sm_dual_floor(dual, edge.v)), gain)
                : sm_wide_sign(gain) > 0) &&
           sm_free_capacity(solver->problem, edge.u) > 0 &&
           sm_free_capacity(solver->problem, edge.v) > 0;
}

static bool is_idle(const sm_dual *dual, sm_edge link)
{
    return sm_max(link.u, link.v) >= dual->vertices;
}

static sm_wide gain_of(const sm_dual *dual, sm_edge link)
{
    return is_idle(dual, link) ? sm_unit_price(dual, sm_min(link.u, link.v), (uint32_t)link.weight)
                               : sm_wide_gain(&dual->objective, link.weight);
}

/* An idle node's y is 0. */
static sm_wide beyond_ends(const sm_dual *dual, sm_edge link)
{
    return is_idle(dual, link)
               ? sm_wide_subtract(gain_of(dual, link), sm_dual_y(dual, sm_min(link.u, link.v)))
               : sm_dual_beyond_ends(dual, link);
}

static sm_wide above_floor(const sm_dual *dual, size_t vertex)
{
    return sm_wide_subtract(sm_dual_y(dual, vertex), sm_dual_floor(dual, vertex));
}

static sm_edge left_end_first(const sm_problem *problem, sm_edge edge)
{
    return problem->right[edge.u] ? (sm_edge){edge.v, edge.u, edge.weight} : edge;
}

/* A pair is matched at most once. `place` is one beyond where each right end was last seen. */
static void merge_parallel_edges(solving *self, uint32_t *place)
{
    sm_edge *edges = self->sorted.edges;
    bool *carries = self->carries.data;
    size_t count = 0;
    for (size_t i = 0; i < self->useful; i++) {
        const sm_edge edge = edges[i];
        const uint32_t known = place[edge.v];
        if (known > 0 && edges[known - 1].u == edge.u) {
            edges[known - 1].weight = fmax(edges[known - 1].weight, edge.weight);
            carries[known - 1] |= carries[i];
            continue;
        }
        edges[count] = edge;
        carries[count++] = carries[i];
        place[edge.v] = (uint32_t)count;
    }
    memmove(edges + count, edges + self->useful,
            (self->sorted.count - self->useful) * sizeof *edges);
    self->sorted.count -= self->useful - count;
    self->useful = count;
}

static sm_status sort_edges(solving *self, const sm_edge_list *flow, sm_error *error)
{
    const sm_solver *solver = self->solver;
    const sm_edge_list *lists[] = {&solver->kept, flow};
    const size_t vertices = solver->problem->vertices, most = solver->kept.count + flow->count;
    if (most > SM_MOST_FLOW_EDGES)
        return SM_FAIL(error, SM_BAD_DATA, "too many edges are kept for capacities; lower --keep");
    SM_TRY(sm_region_grow(&self->places, vertices * sizeof(uint32_t), "solving", error));
    SM_TRY(sm_region_grow(&self->carries, most, "solving", error));
    SM_TRY(sm_edge_list_reserve(&self->sorted, most, error));
    uint32_t *place = self->places.data;
    for (int list = 0; list < 2; list++)
        for (size_t i = 0; i < lists[list]->count; i++) {
            const sm_edge edge = left_end_first(solver->problem, lists[list]->edges[i]);
            place[edge.u] += is_useful(solver, edge);
        }
    for (size_t vertex = 0; vertex < vertices; vertex++) {
        const uint32_t count = place[vertex];
        place[vertex] = count > 0 ? (uint32_t)self->useful : 0;
        self->useful += count;
    }
    self->sorted.count = self->useful;
    for (int list = 0; list < 2; list++)
        for (size_t i = 0; i < lists[list]->count; i++) {
            const sm_edge edge = left_end_first(solver->problem, lists[list]->edges[i]);
            const size_t at = is_useful(solver, edge) ? place[edge.u]++ : self->sorted.count++;
            self->sorted.edges[at] = edge;
            ((bool *)self->carries.data)[at] = lists[list] == flow;
        }
    merge_parallel_edges(self, place);
    sm_region_free(&self->places);
    return SM_OK;
}

static sm_status solve_directly(solving *self, bool *exact, sm_error *error)
{
    sm_network *network = &self->network;
    sm_dual *dual = &self->solver->dual;
    for (size_t i = 0; i < network->edge_count; i++)
        sm_set_edge_gain(network, i, sm_wide_narrowed(gain_of(dual, self->links[i])));
    for (size_t node = 0; dual->rules && node < dual->vertices; node++)
        network->nodes[node].floor = sm_wide_narrowed(sm_dual_floor(dual, node));
    memcpy(network->y, dual->y, dual->vertices * sizeof *network->y);
    SM_TRY(sm_network_optimise(network, self->solver->options, exact, error));
    memcpy(dual->y, network->y, dual->vertices * sizeof *network->y);
    return SM_OK;
}

static sm_wide worst_violation(const solving *self)
{
    const sm_dual *dual = &self->solver->dual;
    sm_wide worst = {0};
    for (size_t i = 0; i < self->network.edge_count; i++) {
        const sm_wide excess = beyond_ends(dual, self->links[i]);
        worst = sm_wide_max(worst,
                            sm_edge_carries(&self->network, i) ? sm_wide_negated(excess) : excess);
    }
    for (size_t node = 0; node < dual->vertices; node++)
        if (sm_has_room(&self->network.nodes[node]))
            worst = sm_wide_max(worst, above_floor(dual, node));
    return worst;
}

/* In units of 2 to the power `shift`, rounded toward 0 and cut off. */
static sm_units correction_of(sm_wide value, int shift)
{
    const int sign = sm_wide_sign(value);
    if (sm_wide_bit_length(value) - shift > CORRECTION_BITS)
        return sign * ((sm_units)1 << CORRECTION_BITS);
    return sign *
           sm_wide_narrowed(sm_wide_shifted(sign < 0 ? sm_wide_negated(value) : value, -shift));
}

/* Rounding down on one side and up on the other keeps an exact solution so. */
static sm_status solve_for_corrections(solving *self, int shift, sm_error *error)
{
    sm_network *network = &self->network;
    sm_dual *dual = &self->solver->dual;
    bool exact;
    for (size_t i = 0; i < network->edge_count; i++)
        sm_set_edge_gain(network, i, correction_of(beyond_ends(dual, self->links[i]), shift));
    memset(network->y, 0, network->node_count * sizeof *network->y);
    for (size_t node = 0; node < dual->vertices; node++)
        network->nodes[node].floor = -correction_of(above_floor(dual, node), shift);
    SM_TRY(sm_network_optimise(network, self->solver->options, &exact, error));
    for (size_t node = 0; node < dual->vertices; node++) {
        const sm_wide y = sm_dual_y(dual, node);
        sm_dual_set_y(
            dual, node,
            self->solver->problem->right[node]
                ? sm_wide_subtract(y, sm_wide_shifted(sm_wide_of(-network->y[node]), shift))
                : sm_wide_add(y, sm_wide_shifted(sm_wide_of(network->y[node]), shift)));
    }
    return SM_OK;
}

static sm_status optimise(solving *self, sm_error *error)
{
    sm_dual *dual = &self->solver->dual;
    const int margin = (int)sm_bit_length(dual->vertices) + 3;
    bool exact = false;
    for (size_t node = 0; node < dual->vertices; node++)
        if (self->network.nodes[node].capacity == 0 || sm_wide_sign(above_floor(dual, node)) < 0)
            sm_dual_set_y(dual, node, sm_dual_floor(dual, node));
    if (!dual->objective.wide)
        SM_TRY(solve_directly(self, &exact, error));
    for (int bits; !exact && (bits = sm_wide_bit_length(worst_violation(self))) > 0;)
        SM_TRY(solve_for_corrections(self, bits + margin - CORRECTION_BITS, error));
    return SM_OK;
}

static sm_status build_network(solving *self, sm_error *error)
{
    const sm_solver *solver = self->solver;
    sm_idle_links *idle = &self->idle;
    self->links = self->sorted.edges;
    if (!solver->dual.rules)
        return sm_network_build(&self->network, solver->problem, self->links, self->useful,
                                self->carries.data, solver->team, error);
    const sm_edge_list useful = {.edges = self->sorted.edges, .count = self->useful};
    SM_TRY(sm_idle_links_build(idle, &solver->dual, solver->problem, &useful, self->carries.data,
                               error));
    if (idle->links.count > SM_MOST_FLOW_EDGES)
        return SM_FAIL(error, SM_BAD_DATA, "too many edges are kept for these rules; lower --keep");
    self->links = idle->links.edges;
    return sm_network_build(&self->network, &idle->nodes, self->links, idle->links.count,
                            idle->carries.data, solver->team, error);
}

static sm_status solve(solving *self, sm_edge_list *flow, sm_error *error)
{
    sm_solver *solver = self->solver;
    if (!solver->dual.y)
        SM_TRY(sm_dual_init(&solver->dual, solver->problem, &solver->objective, error));
    sm_pair_table_free(&solver->dual.pairs);
    SM_TRY(sort_edges(self, flow, error));
    sm_edge_list_free(&solver->kept);
    SM_TRY(build_network(self, error));
    sm_region_free(&self->carries);
    SM_TRY(optimise(self, error));
    flow->count = 0;
    for (size_t i = 0; i < self->network.edge_count; i++)
        if (sm_edge_carries(&self->network, i) && !is_idle(&solver->dual, self->links[i]))
            SM_TRY(sm_edge_list_add(flow, self->links[i], error));
    solver->kept = self->sorted;
    self->sorted = (sm_edge_list){0};
    return SM_OK;
}

sm_status sm_flow_solve(sm_solver *solver, sm_edge_list *flow, sm_error *error)
{
    solving self = {.solver = solver};
    const sm_status status = solve(&self, flow, error);
    sm_edge_list_free(&self.sorted);
    sm_region_free(&self.places);
    sm_region_free(&self.carries);
    sm_idle_links_free(&self.idle);
    sm_network_free(&self.network);
    return status;
}
