/* Flows as methods. A bipartite graph is its own network. Any other has a node for each vertex on
 * each of two sides, and each edge joins its ends across the sides both ways; half of a flow there
 * is a fractional b-matching, and the mean of a vertex's two prices is its y. */
#include "solve/method.h"
#include "solve/flow/flow.h"
#include "solve/flow/halves.h"

/* A vertex of capacity 0 covers its edges at no cost. One of capacity 1 takes over its pair's z,
 * which then covers its other edges too. */
static sm_status complete_dual(sm_solver *solver, const sm_edge_list *lacking, sm_error *error)
{
    const sm_problem *problem = solver->problem;
    sm_dual *dual = &solver->dual;
    const sm_wide top = sm_dual_ceiling(dual, problem->heaviest);
    for (size_t vertex = 0; vertex < problem->vertices; vertex++)
        if (sm_free_capacity(problem, vertex) == 0)
            sm_dual_set_y(dual, vertex, top);
    for (size_t i = 0; i < lacking->count; i++) {
        const sm_edge *edge = &lacking->edges[i];
        const uint32_t end = sm_capacity_at(problem, edge->u) == 1 ? edge->u : edge->v;
        const sm_wide z = sm_dual_beyond_ends(dual, *edge);
        if (sm_capacity_at(problem, end) == 1 && sm_wide_sign(z) > 0)
            sm_dual_set_y(dual, end, sm_wide_add(sm_dual_y(dual, end), z));
    }
    return sm_dual_cover_by_pairs(dual, lacking->edges, lacking->count, error);
}

static sm_status solve_with_sides(sm_solver *solver, sm_edge_list *matching, sm_error *error)
{
    SM_TRY(sm_flow_solve(solver, matching, error));
    SM_TRY(complete_dual(solver, matching, error));
    return sm_edge_list_sort(matching, solver->problem->vertices, error);
}

const sm_method sm_flow_method = {.solve = solve_with_sides};

typedef struct doubling {
    sm_problem problem;
    sm_solver solver;
    sm_edge_list flow, rounded;
    sm_pair_table carried;
    sm_region halves;
} doubling;

static sm_status add_both_ways(sm_edge_list *doubled, const sm_edge_list *edges, uint32_t across,
                               sm_error *error)
{
    for (size_t i = 0; i < edges->count; i++) {
        const sm_edge edge = edges->edges[i];
        SM_TRY(sm_edge_list_add(doubled, (sm_edge){edge.u, edge.v + across, edge.weight}, error));
        SM_TRY(sm_edge_list_add(doubled, (sm_edge){edge.v, edge.u + across, edge.weight}, error));
    }
    return SM_OK;
}

static sm_status double_graph(doubling *self, sm_solver *solver, const sm_edge_list *matching,
                              sm_error *error)
{
    const size_t vertices = solver->problem->vertices;
    if (2 * vertices >= UINT32_MAX)
        return SM_FAIL(error, SM_BAD_DATA,
                       "with capacities, a graph without sides must have under 2^31 vertices");
    self->problem.vertices = 2 * vertices;
    self->solver =
        (sm_solver){&self->problem, solver->options, solver->team, .objective = solver->objective};
    SM_TRY(sm_problem_make_sides(&self->problem, error));
    SM_TRY(sm_problem_make_capacities(&self->problem, error));
    for (size_t side = 0; side < 2; side++)
        for (size_t vertex = 0; vertex < vertices; vertex++) {
            self->problem.right[side * vertices + vertex] = side;
            self->problem.capacity[side * vertices + vertex] = solver->problem->capacity[vertex];
        }
    SM_TRY(sm_dual_init(&self->solver.dual, &self->problem, &solver->objective, error));
    for (size_t side = 0; solver->dual.y && side < 2; side++)
        for (size_t vertex = 0; vertex < vertices; vertex++)
            sm_dual_set_y(&self->solver.dual, side * vertices + vertex,
                          sm_dual_y(&solver->dual, vertex));
    SM_TRY(add_both_ways(&self->solver.kept, &solver->kept, (uint32_t)vertices, error));
    sm_edge_list_free(&solver->kept);
    sm_dual_free(&solver->dual);
    return add_both_ways(&self->flow, matching, (uint32_t)vertices, error);
}

/* Takes the edges back, with those that carry anything in front. */
static sm_status halve_flow(doubling *self, sm_solver *solver, sm_error *error)
{
    const uint32_t across = (uint32_t)solver->problem->vertices;
    const sm_edge_list *doubled = &self->solver.kept;
    for (size_t i = 0; i < self->flow.count; i++) {
        const uint32_t u = self->flow.edges[i].u, v = self->flow.edges[i].v - across;
        SM_TRY(sm_pair_table_set(&self->carried, u, v, sm_pair_table_get(&self->carried, u, v) + 1,
                                 error));
    }
    SM_TRY(sm_region_grow(&self->halves, doubled->count, "rounding", error));
    SM_TRY(sm_edge_list_reserve(&solver->kept, doubled->count / 2 + 1, error));
    solver->support = 0;
    for (size_t i = 0; i < doubled->count; i++) {
        const sm_edge edge = {doubled->edges[i].u, doubled->edges[i].v - across,
                              doubled->edges[i].weight};
        if (edge.u > edge.v)
            continue;
        SM_TRY(sm_edge_list_add(&solver->kept, edge, error));
        const uint8_t halves = (uint8_t)sm_pair_table_get(&self->carried, edge.u, edge.v);
        if (halves == 0 || sm_gain(&solver->objective, edge.weight) <= 0)
            continue;
        solver->kept.edges[solver->kept.count - 1] = solver->kept.edges[solver->support];
        solver->kept.edges[solver->support] = edge;
        ((uint8_t *)self->halves.data)[solver->support++] = halves;
    }
    SM_TRY(sm_dual_init(&solver->dual, solver->problem, &solver->objective, error));
    const sm_units *prices = self->solver.dual.y;
    for (size_t vertex = 0; vertex < across; vertex++)
        sm_dual_set_y(&solver->dual, vertex,
                      sm_wide_of((prices[vertex] + prices[vertex + across] + 1) / 2));
    return complete_dual(solver, &solver->kept, error);
}

static long double gain_of(const sm_edge_list *matching, const sm_objective *objective)
{
    return sm_total_weight(matching) + sm_bonus_of(objective) * matching->count;
}

static sm_status solve_doubled(doubling *self, sm_solver *solver, sm_edge_list *matching,
                               sm_error *error)
{
    SM_TRY(double_graph(self, solver, matching, error));
    SM_TRY(sm_flow_solve(&self->solver, &self->flow, error));
    SM_TRY(halve_flow(self, solver, error));
    sm_solver_free(&self->solver);
    SM_TRY(sm_round_halves(&solver->kept, self->halves.data, solver->problem, &solver->objective,
                           &self->rounded, error));
    if (gain_of(&self->rounded, &solver->objective) <= gain_of(matching, &solver->objective))
        return SM_OK;
    matching->count = 0;
    SM_TRY(sm_edge_list_append(matching, &self->rounded, error));
    return sm_edge_list_sort(matching, solver->problem->vertices, error);
}

/* The objective is not wide. */
static sm_status solve_without_sides(sm_solver *solver, sm_edge_list *matching, sm_error *error)
{
    doubling self = {0};
    const sm_status status = solve_doubled(&self, solver, matching, error);
    sm_solver_free(&self.solver);
    sm_problem_free(&self.problem);
    sm_edge_list_free(&self.flow);
    sm_edge_list_free(&self.rounded);
    sm_pair_table_free(&self.carried);
    sm_region_free(&self.halves);
    return status;
}

const sm_method sm_half_flow_method = {.solve = solve_without_sides};
