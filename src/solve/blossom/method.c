/* The blossom solver as a method. Its state is the nest. */
#include "solve/method.h"
#include "solve/auction/guess.h"
#include "solve/blossom/solution.h"
#include "solve/blossom/solver.h"
#include "solve/blossom/storage.h"

#include <stdlib.h>

/* Takes the heaviest edge between each two mates. */
static sm_status list_matching(const sm_solver *solver, const uint32_t *mates,
                               sm_edge_list *matching, sm_error *error)
{
    const size_t vertices = solver->problem->vertices;
    sm_edge_list_free(matching);
    SM_TRY(sm_edge_list_reserve(matching, vertices, error));
    sm_edge *by_lower_end = matching->edges;
    for (size_t i = 0; i < solver->kept.count; i++) {
        const sm_edge edge = solver->kept.edges[i];
        if (mates[edge.u] != edge.v)
            continue;
        sm_edge *chosen = &by_lower_end[sm_min(edge.u, edge.v)];
        if (chosen->v == 0 || edge.weight > chosen->weight)
            *chosen = sm_lower_end_first(edge);
    }
    for (size_t vertex = 0; vertex < vertices; vertex++)
        if (by_lower_end[vertex].v > 0)
            matching->edges[matching->count++] = by_lower_end[vertex];
    return SM_OK;
}

static sm_status new_nest(sm_solver *solver, sm_error *error)
{
    solver->state = sm_allocate(sizeof(sm_nest), error);
    return solver->state ? sm_nest_init(solver->state, solver->problem->vertices, error)
                         : SM_SYSTEM;
}

static sm_status make_nest(sm_solver *solver, const sm_edge_list *matching, uint32_t *mates,
                           sm_error *error)
{
    const size_t vertices = solver->problem->vertices;
    memset(mates, 0xFF, vertices * sizeof *mates);
    for (size_t i = 0; i < matching->count; i++) {
        mates[matching->edges[i].u] = matching->edges[i].v;
        mates[matching->edges[i].v] = matching->edges[i].u;
    }
    if (!solver->dual.y)
        SM_TRY(sm_guess_by_auction(solver, &solver->dual, mates, error));
    return new_nest(solver, error);
}

/* The blossoms know each y by its height above its floor. */
static void take_floors_off(sm_dual *dual)
{
    for (size_t vertex = 0; dual->rules && vertex < dual->vertices; vertex++)
        sm_dual_set_y(
            dual, vertex,
            sm_wide_max(sm_wide_subtract(sm_dual_y(dual, vertex), sm_dual_floor(dual, vertex)),
                        sm_wide_of(0)));
}

/* A vertex in a forced pair covers its edges at no cost. */
static void put_floors_back(sm_dual *dual, double heaviest)
{
    for (size_t vertex = 0; dual->rules && vertex < dual->vertices; vertex++)
        sm_dual_set_y(dual, vertex,
                      dual->rules->fixed[vertex]
                          ? sm_dual_ceiling(dual, heaviest)
                          : sm_wide_add(sm_dual_y(dual, vertex), sm_dual_floor(dual, vertex)));
}

static sm_status solve_with(sm_solver *solver, sm_gain_graph *graph, uint32_t *mates,
                            sm_edge_list *matching, sm_error *error)
{
    const bool first = !solver->state;
    if (first)
        SM_TRY(make_nest(solver, matching, mates, error));
    sm_nest *nest = solver->state;
    SM_TRY(sm_gain_graph_build(graph, nest->vertex_count, &solver->kept, &solver->objective,
                               solver->dual.rules, error));
    take_floors_off(&solver->dual);
    if (first)
        sm_blossom_start_from(nest, graph, &solver->dual, mates);
    else
        sm_blossom_admit(nest, &solver->dual, graph);
    if (solver->most_work == UINT64_MAX)
        sm_dual_free(&solver->dual);
    SM_TRY(sm_blossom_solve(nest, graph, solver->most_work, &solver->has_given_up, solver->options,
                            error));
    if (solver->has_given_up)
        return SM_OK;
    sm_dual_free(&solver->dual);
    sm_gain_graph_free(graph);
    SM_TRY(sm_dual_init(&solver->dual, solver->problem, &solver->objective, error));
    SM_TRY(sm_nest_dual(nest, &solver->dual, error));
    put_floors_back(&solver->dual, solver->problem->heaviest);
    SM_TRY(sm_nest_mates(nest, mates, error));
    return list_matching(solver, mates, matching, error);
}

static sm_status solve(sm_solver *solver, sm_edge_list *matching, sm_error *error)
{
    sm_gain_graph graph = {0};
    sm_region mates = {0};
    SM_TRY(sm_region_grow(&mates, solver->problem->vertices * sizeof(uint32_t), "solving", error));
    const sm_status status = solve_with(solver, &graph, mates.data, matching, error);
    sm_gain_graph_free(&graph);
    sm_region_free(&mates);
    return status;
}

static sm_status gather_support(sm_solver *solver, sm_error *error)
{
    enum { AHEAD = 16 };
    sm_edge *edges = solver->kept.edges;
    sm_support support;
    const sm_status status = sm_support_init(&support, solver->state, error);
    solver->support = 0;
    for (size_t i = 0; status == SM_OK && i < solver->kept.count; i++) {
        const sm_edge edge = edges[i], ahead = edges[sm_min(i + AHEAD, solver->kept.count - 1)];
        sm_dual_prefetch(&solver->dual, ahead.u);
        sm_dual_prefetch(&solver->dual, ahead.v);
        if (sm_dual_excess(&solver->dual, edge) == 0 && sm_support_take(&support, edge.u, edge.v)) {
            edges[i] = edges[solver->support];
            edges[solver->support++] = edge;
        }
    }
    sm_support_free(&support);
    return status;
}

static void lift(void *nest, sm_wide by)
{
    sm_blossom_lift(nest, sm_from_wide(by));
}

static void release(void *nest)
{
    sm_nest_free(nest);
    free(nest);
}

static sm_status save(const void *nest, sm_parcel *parcel, sm_error *error)
{
    return sm_nest_save(nest, parcel, error);
}

static sm_status restore(sm_solver *solver, sm_parcel *parcel, sm_error *error)
{
    SM_TRY(new_nest(solver, error));
    sm_nest_restore(solver->state, parcel);
    return SM_OK;
}

const sm_method sm_blossom_method = {solve, gather_support, lift, release, save, restore};
