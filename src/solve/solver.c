#include "solve/solver.h"

#include "solve/flow/flow.h"
#include "solve/method.h"

enum { MANY_VERTICES = 1 << 15, WORK_FOR_AN_EDGE = 150 };

/* The work of blossoms that takes about as long. Paths grow with the graph for either method. */
static uint64_t work_of_a_flow(const sm_solver *solver)
{
    const double growth = sqrt(fmax((double)solver->problem->vertices / MANY_VERTICES, 1));
    return (uint64_t)(WORK_FOR_AN_EDGE * growth) * solver->kept.count;
}

static bool can_use_flow(const sm_solver *solver)
{
    return solver->problem->right &&
           solver->kept.count + solver->problem->vertices <= SM_MOST_FLOW_EDGES;
}

/* Capacities need a flow, which without sides gives the fractional optimum. With sides it is also
 * the faster wherever augmenting paths are long. But each of its phases visits the whole graph, so
 * on a large one the blossoms' local searches go first, for as long as they stay short. */
static const sm_method *method_for(const sm_solver *solver)
{
    const sm_problem *problem = solver->problem;
    if (problem->capacity)
        return problem->right ? &sm_flow_method : &sm_half_flow_method;
    if (can_use_flow(solver) &&
        ((problem->vertices < MANY_VERTICES && !solver->is_nearly_solved) ||
         solver->objective.wide || solver->has_given_up || sm_rules_bind(problem->rules)))
        return &sm_flow_method;
    return solver->objective.wide ? &sm_wide_blossom_method : &sm_blossom_method;
}

bool sm_solver_uses_flow(const sm_solver *solver)
{
    return method_for(solver) == &sm_flow_method;
}

static void forget_state(sm_solver *solver)
{
    if (solver->state)
        solver->method->release(solver->state);
    solver->state = NULL;
}

void sm_solver_free(sm_solver *solver)
{
    sm_edge_list_free(&solver->kept);
    sm_dual_free(&solver->dual);
    forget_state(solver);
}

/* In the new units, and with each y raised by half of what the bonus has grown. */
static sm_status carry_over(sm_solver *solver, sm_error *error)
{
    const sm_objective *next = &solver->objective;
    sm_dual before = solver->dual;
    const int shift = before.objective.exponent - next->exponent;
    const sm_wide lift = sm_wide_shifted(
        sm_wide_subtract(next->bonus, sm_wide_shifted(before.objective.bonus, shift)), -1);
    const sm_status status = sm_dual_init(&solver->dual, solver->problem, next, error);
    const sm_wide top = sm_dual_ceiling(&solver->dual, solver->problem->heaviest);
    for (size_t vertex = 0; status == SM_OK && vertex < before.vertices; vertex++) {
        const sm_wide y = sm_wide_add(sm_wide_shifted(sm_dual_y(&before, vertex), shift), lift);
        sm_dual_set_y(&solver->dual, vertex,
                      sm_wide_max(sm_wide_min(y, top), sm_dual_floor(&solver->dual, vertex)));
    }
    sm_dual_free(&before);
    return status;
}

sm_status sm_solver_aim(sm_solver *solver, const sm_objective *objective, sm_error *error)
{
    sm_dual *dual = &solver->dual;
    const sm_objective before = solver->objective;
    solver->objective = *objective;
    if (!dual->y)
        return SM_OK;
    const sm_wide lift = sm_wide_shifted(sm_wide_subtract(objective->bonus, before.bonus), -1);
    if (objective->exponent == before.exponent && objective->wide == before.wide &&
        sm_wide_sign(lift) >= 0) {
        dual->objective = *objective;
        if (!sm_wide_equal(objective->penalty, before.penalty))
            forget_state(solver);
        for (size_t vertex = 0; sm_wide_sign(lift) > 0 && vertex < dual->vertices; vertex++)
            sm_dual_set_y(dual, vertex, sm_wide_add(sm_dual_y(dual, vertex), lift));
        if (solver->state && sm_wide_sign(lift) > 0)
            solver->method->lift(solver->state, lift);
        return SM_OK;
    }
    forget_state(solver);
    /* The auction gives blossoms a better start than a dual without its sets, if it can tell the
     * gains apart. And a dual for far larger gains is no start at all. */
    if (method_for(solver) != &sm_blossom_method &&
        objective->exponent + sm_gain_bits(objective) + SM_GAIN_BITS / 4 >=
            before.exponent + sm_gain_bits(&before))
        return carry_over(solver, error);
    sm_dual_free(dual);
    return SM_OK;
}

static sm_status solve_by(sm_solver *solver, const sm_method *method, sm_edge_list *matching,
                          sm_error *error)
{
    if (method != solver->method) {
        forget_state(solver);
        solver->support = 0;
    }
    solver->method = method;
    return method->solve(solver, matching, error);
}

static sm_status solve_free_pairs(sm_solver *solver, sm_edge_list *matching, sm_error *error)
{
    const sm_method *method = method_for(solver);
    solver->most_work = can_use_flow(solver) ? work_of_a_flow(solver) : UINT64_MAX;
    SM_TRY(solve_by(solver, method, matching, error));
    return method_for(solver) == method ? SM_OK
                                        : solve_by(solver, method_for(solver), matching, error);
}

/* The methods never see a forced pair. */
sm_status sm_solver_solve(sm_solver *solver, sm_edge_list *matching, sm_error *error)
{
    const sm_rules *rules = solver->problem->rules;
    if (!rules || rules->forced.count == 0)
        return solve_free_pairs(solver, matching, error);
    size_t count = 0;
    for (size_t i = 0; i < matching->count; i++)
        if (!sm_is_barred(rules, matching->edges[i].u, matching->edges[i].v))
            matching->edges[count++] = matching->edges[i];
    matching->count = count;
    SM_TRY(solve_free_pairs(solver, matching, error));
    SM_TRY(sm_edge_list_append(matching, &rules->forced, error));
    return sm_edge_list_sort(matching, solver->problem->vertices, error);
}

sm_status sm_solver_gather_support(sm_solver *solver, sm_error *error)
{
    return solver->method && solver->method->gather_support
               ? solver->method->gather_support(solver, error)
               : SM_OK;
}

sm_objective sm_counting_objective_for(const sm_problem *problem)
{
    sm_objective counting = sm_counting_objective();
    const int spread_bits = sm_spread_bits(problem);
    if (sm_rules_bind(problem->rules))
        counting.penalty = counting.bonus;
    if (spread_bits)
        counting.step = sm_wide_shifted(counting.bonus, -spread_bits);
    return counting;
}

/* Half for each vertex makes every edge tight. */
static sm_status count_pairs(sm_solver *counting, const sm_edge_list *matching,
                             sm_edge_list *largest, sm_error *error)
{
    const sm_objective objective = counting->objective;
    SM_TRY(sm_edge_list_append(largest, matching, error));
    SM_TRY(sm_dual_init(&counting->dual, counting->problem, &objective, error));
    for (size_t vertex = 0; vertex < counting->problem->vertices; vertex++)
        sm_dual_set_y(&counting->dual, vertex, sm_wide_shifted(objective.bonus, -1));
    return sm_solver_solve(counting, largest, error);
}

sm_status sm_solver_count_pairs(sm_solver *solver, const sm_edge_list *matching, sm_dual *dual,
                                sm_tally *best, sm_error *error)
{
    sm_solver counting = {solver->problem,
                          solver->options,
                          solver->team,
                          solver->kept,
                          .objective = sm_counting_objective_for(solver->problem),
                          .has_given_up = solver->has_given_up};
    sm_edge_list largest = {0};
    sm_status status = count_pairs(&counting, matching, &largest, error);
    if (status == SM_OK)
        status = sm_tally_of(solver->problem->rules, &largest, best, error);
    *dual = counting.dual;
    solver->kept = counting.kept;
    forget_state(&counting);
    sm_edge_list_free(&largest);
    return status;
}
