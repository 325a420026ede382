/* The driver of later passes: the problem and the best so far; and unless that is the end, the
 * subgraph with its last solution, and what the pass under way has collected. */
#include "checkpoint/state.h"
#include "exchange/fields.h"
#include "solve/method.h"

static const sm_method *const methods[] = {NULL, &sm_blossom_method, &sm_wide_blossom_method,
                                           &sm_flow_method, &sm_half_flow_method};

/* A long double differs between processors: (high + low) * 2^exponent. */
static void put_long_real(sm_parcel *parcel, long double value)
{
    int exponent = 0;
    const long double fraction = isfinite(value) ? frexpl(value, &exponent) : value;
    const double high = (double)fraction;
    sm_parcel_put_real(parcel, high);
    sm_parcel_put_real(parcel, isfinite(value) ? (double)(fraction - high) : 0);
    sm_parcel_put_real(parcel, exponent);
}

static long double get_long_real(sm_parcel *parcel)
{
    const long double high = sm_parcel_get_real(parcel), low = sm_parcel_get_real(parcel);
    const double exponent = sm_parcel_get_real(parcel);
    return sm_parcel_expect(parcel, fabs(exponent) < 0x1p15) ? ldexpl(high + low, (int)exponent)
                                                             : 0;
}

static void save_pacing(const sm_pacing *pacing, sm_parcel *parcel)
{
    sm_parcel_put_count(parcel, pacing->cap);
    sm_parcel_put_count(parcel, pacing->lean);
    sm_parcel_put_count(parcel, pacing->list_length);
    sm_parcel_put_count(parcel, pacing->pruned_at.tally.missing);
    sm_parcel_put_count(parcel, pacing->pruned_at.tally.pairs);
    sm_parcel_put_count(parcel, pacing->pruned_at.tally.crowding);
    put_long_real(parcel, pacing->pruned_at.value);
    sm_parcel_put_real(parcel, pacing->halved_gap);
    sm_parcel_put_count(parcel, pacing->halved_in);
    sm_parcel_put_real(parcel, pacing->least_gap);
    sm_parcel_put_count(parcel, pacing->idle_passes);
}

static void restore_pacing(sm_pacing *pacing, const sm_driver *driver, sm_parcel *parcel)
{
    sm_pacing_init(pacing, sm_parcel_get_count(parcel), sm_slot_count(&driver->problem));
    pacing->lean = sm_parcel_get_count(parcel);
    pacing->list_length = sm_parcel_get_at_most(parcel, SM_LONGEST_CANDIDATE_LIST);
    sm_parcel_expect(parcel, pacing->list_length > 0);
    pacing->pruned_at.tally.missing = sm_parcel_get_count(parcel);
    pacing->pruned_at.tally.pairs = sm_parcel_get_count(parcel);
    pacing->pruned_at.tally.crowding = sm_parcel_get_count(parcel);
    pacing->pruned_at.value = get_long_real(parcel);
    pacing->halved_gap = sm_parcel_get_real(parcel);
    pacing->halved_in = sm_parcel_get_count(parcel);
    pacing->least_gap = sm_parcel_get_real(parcel);
    pacing->idle_passes = sm_parcel_get_count(parcel);
    sm_pacing_fit(pacing, &driver->budget);
}

static sm_status save_solver(const sm_solver *solver, sm_parcel *parcel, sm_error *error)
{
    size_t method = 0;
    while (methods[method] != solver->method)
        method++;
    sm_put_edges(parcel, &solver->kept);
    sm_parcel_put_count(parcel, solver->support);
    sm_put_dual(parcel, &solver->dual);
    sm_parcel_put_count(parcel, solver->has_given_up);
    sm_parcel_put_count(parcel, method);
    return solver->state && solver->method ? solver->method->save(solver->state, parcel, error)
                                           : SM_OK;
}

static sm_status restore_solver(sm_solver *solver, sm_parcel *parcel, sm_error *error)
{
    SM_TRY(sm_get_edges(parcel, &solver->kept, solver->problem->vertices, error));
    solver->support = sm_parcel_get_at_most(parcel, solver->kept.count);
    SM_TRY(sm_get_dual(parcel, &solver->dual, solver->problem, error));
    solver->objective = solver->dual.objective;
    solver->has_given_up = sm_parcel_get_flag(parcel);
    const sm_method *method = methods[sm_parcel_get_at_most(parcel, SM_COUNT_OF(methods) - 1)];
    solver->method = method;
    if (!sm_parcel_expect(parcel, solver->dual.y && method) || !method || !method->restore)
        return SM_OK;
    sm_parcel_expect(parcel, solver->objective.wide == (method == &sm_wide_blossom_method));
    return method->restore(solver, parcel, error);
}

sm_status sm_driver_save(const sm_driver *driver, sm_parcel *parcel, sm_error *error)
{
    const sm_matching *best = &driver->best;
    sm_parcel_put_count(parcel, driver->first_digest.edges);
    sm_put_problem(parcel, &driver->problem);
    sm_parcel_put_count(parcel, best->capacity);
    sm_put_edges(parcel, &best->list);
    sm_put_dual(parcel, &best->proof);
    sm_put_dual(parcel, &best->count_proof);
    sm_parcel_put_count(parcel, driver->done);
    if (driver->done)
        return SM_OK;
    SM_TRY(save_solver(&driver->subgraph, parcel, error));
    put_long_real(parcel, driver->bonus.top_gain);
    sm_put_dual(parcel, &driver->bonus.count);
    sm_parcel_put_count(parcel, driver->budget.pairs);
    sm_parcel_put_count(parcel, driver->budget.label_bytes);
    sm_parcel_put_count(parcel, driver->budget.rule_bytes);
    save_pacing(&driver->pacing, parcel);
    sm_parcel_put_real(parcel, driver->margin);
    sm_parcel_put_count(parcel, driver->is_strict);
    sm_parcel_put_count(parcel, driver->count_pricing.dual != NULL);
    sm_parcel_put_count(parcel, driver->digest.edges);
    sm_pricing_export(&driver->pricing, parcel);
    if (driver->count_pricing.dual)
        sm_pricing_export(&driver->count_pricing, parcel);
    return SM_OK;
}

static sm_status check_loads(const sm_driver *driver, sm_parcel *parcel, sm_error *error)
{
    const sm_problem *problem = &driver->problem;
    sm_region loads = {0};
    SM_TRY(sm_count_loads(&driver->best.list, problem->vertices, &loads, error));
    for (size_t vertex = 0; vertex < problem->vertices; vertex++)
        sm_parcel_expect(parcel,
                         ((const uint32_t *)loads.data)[vertex] <= sm_capacity_at(problem, vertex));
    sm_region_free(&loads);
    return sm_parcel_check(parcel, error);
}

static sm_status restore_best(sm_driver *driver, sm_parcel *parcel, sm_error *error)
{
    const sm_problem *problem = &driver->problem;
    sm_matching *best = &driver->best;
    best->vertices = problem->vertices;
    best->rules = sm_rules_hold(problem->rules);
    best->capacity = sm_parcel_get_count(parcel);
    SM_TRY(sm_get_edges(parcel, &best->list, problem->vertices, error));
    SM_TRY(sm_get_dual(parcel, &best->proof, problem, error));
    SM_TRY(sm_get_dual(parcel, &best->count_proof, problem, error));
    sm_parcel_expect(parcel, best->proof.y || problem->vertices == 0);
    SM_TRY(check_loads(driver, parcel, error));
    SM_TRY(sm_tally_of(best->rules, &best->list, &best->tally, error));
    sm_matching_judge(best);
    best->passes = driver->passes;
    return SM_OK;
}

static void restore_budget(sm_budget *budget, const sm_driver *driver, sm_parcel *parcel)
{
    const sm_problem *problem = &driver->problem;
    budget->vertices = problem->vertices;
    budget->pairs = sm_parcel_get_count(parcel);
    budget->label_bytes = sm_parcel_get_count(parcel);
    budget->rule_bytes = sm_parcel_get_count(parcel);
    budget->reads = true;
    budget->has_sides = problem->right;
    budget->has_capacities = problem->capacity;
    budget->may_be_wide = driver->subgraph.objective.wide;
}

static sm_status restore_pricing(sm_driver *driver, sm_parcel *parcel, sm_error *error)
{
    driver->margin = sm_parcel_get_real(parcel);
    driver->is_strict = sm_parcel_get_flag(parcel);
    const bool counts = sm_parcel_get_at_most(parcel, driver->bonus.count.y != NULL);
    driver->digest.edges = sm_parcel_get_at_most(parcel, driver->first_digest.edges);
    SM_TRY(sm_parcel_check(parcel, error));
    SM_TRY(sm_budget_check(&driver->budget, error));
    SM_TRY(sm_driver_begin_pricing(driver, counts, error));
    sm_pricing_merge(&driver->pricing, parcel);
    if (counts)
        sm_pricing_merge(&driver->count_pricing, parcel);
    return SM_OK;
}

sm_status sm_driver_restore(sm_driver *driver, sm_parcel *parcel, uint64_t vertices,
                            sm_error *error)
{
    driver->first_priced = driver->passes;
    driver->lap_started = sm_seconds_now();
    driver->first_digest.edges = sm_parcel_get_count(parcel);
    SM_TRY(sm_get_problem(parcel, &driver->problem, vertices, error));
    sm_parcel_expect(parcel, driver->problem.vertices == vertices);
    SM_TRY(restore_best(driver, parcel, error));
    driver->done = sm_parcel_get_flag(parcel);
    if (driver->done)
        return SM_OK;
    driver->subgraph = (sm_solver){&driver->problem, driver->options, .team = driver->team};
    SM_TRY(restore_solver(&driver->subgraph, parcel, error));
    driver->bonus.top_gain = get_long_real(parcel);
    SM_TRY(sm_get_dual(parcel, &driver->bonus.count, &driver->problem, error));
    restore_budget(&driver->budget, driver, parcel);
    restore_pacing(&driver->pacing, driver, parcel);
    return restore_pricing(driver, parcel, error);
}
