#include "later_passes/driver.h"

#include "base/edge_buffer.h"
#include "later_passes/notices.h"
#include "later_passes/shortfall.h"

enum { LIST_FOR_PAIRS = 4, EDGES_OF_A_TASK = 1 << 14 };

void sm_driver_init(sm_driver *driver, const sm_options *options, sm_team *team)
{
    *driver = (sm_driver){.options = options,
                          .team = team,
                          .problem = {sm_criterion_of(options), .heaviest = -DBL_MAX},
                          .budget = {.options = options}};
    if (isfinite(options->time_limit))
        driver->deadline = sm_seconds_now() + options->time_limit;
    driver->best.criterion = driver->problem.criterion;
}

void sm_driver_end_pricing(sm_driver *driver)
{
    sm_pricing_free(&driver->pricing);
    sm_pricing_free(&driver->count_pricing);
}

void sm_driver_free(sm_driver *driver)
{
    sm_driver_end_pricing(driver);
    sm_dual_free(&driver->bonus.count);
    sm_head_start_free(&driver->start);
    sm_solver_free(&driver->subgraph);
    sm_matching_clear(&driver->best);
    sm_problem_free(&driver->problem);
}

static sm_status fail_changed(const sm_driver *driver, const char *how, sm_error *error)
{
    return SM_FAIL(error, SM_BAD_DATA,
                   "the input has changed: pass %" PRIu64 " has %s than the first",
                   driver->passes + 1, how);
}

static sm_digest digest_of(const sm_driver *driver, const sm_batch *edges)
{
    sm_digest digest = {0};
    if (driver->edges_are_checked || !sm_has_goal(driver->options))
        digest.edges = edges->count;
    else
        sm_digest_add(&digest, edges);
    return digest;
}

void sm_driver_note(sm_driver *driver, const sm_batch *edges)
{
    if (driver->lap_started == 0)
        driver->lap_started = sm_seconds_now();
    sm_digest_merge(&driver->digest, digest_of(driver, edges));
    const double sign = driver->problem.criterion.minimizes ? -1 : 1;
    double heaviest = driver->problem.heaviest;
    for (size_t i = 0; i < edges->count; i++)
        if (__builtin_expect(sign * edges->weight[i] > heaviest, 0))
            heaviest = sign * edges->weight[i];
    driver->problem.heaviest = heaviest + 0.0;
}

void sm_driver_price(sm_driver *driver, const sm_batch *edges, uint64_t vertices)
{
    if (vertices > driver->problem.vertices) {
        SM_STORE_SHARED(&driver->strayed, true);
        return;
    }
    sm_digest_merge(&driver->digest, digest_of(driver, edges));
    sm_pricing_feed(&driver->pricing, edges);
    if (driver->count_pricing.dual)
        sm_pricing_feed(&driver->count_pricing, edges);
}

typedef struct shared_batch {
    sm_driver *driver;
    const sm_batch *edges;
    uint64_t vertices;
} shared_batch;

static void price_part(void *context, size_t task)
{
    const shared_batch *batch = context;
    const sm_span span = sm_span_of(task, EDGES_OF_A_TASK, batch->edges->count);
    const sm_batch part = sm_batch_slice(batch->edges, span.first, span.end - span.first);
    sm_driver_price(batch->driver, &part, batch->vertices);
}

static sm_status check_vertices(const sm_driver *driver, sm_error *error)
{
    return driver->strayed ? fail_changed(driver, "more vertices", error) : SM_OK;
}

sm_status sm_driver_price_together(sm_driver *driver, const sm_batch *edges, uint64_t vertices,
                                   sm_error *error)
{
    sm_team_run(driver->team, sm_task_count(edges->count, EDGES_OF_A_TASK), price_part,
                &(shared_batch){driver, edges, vertices});
    return check_vertices(driver, error);
}

/* Sums up the best so far. True if that meets the goal. */
static bool assess(sm_driver *driver)
{
    sm_matching *best = &driver->best;
    const bool tight = sm_matching_judge(best).tight;
    best->passes = driver->passes;
    const double wanted = driver->options->exact == SM_YES ? 0 : driver->options->gap;
    if (driver->is_divided && wanted <= 0 && sm_is_solved_whole(&driver->problem))
        return tight;
    return best->optimal || (wanted > 0 && best->gap <= wanted * (1 - 0x1p-20));
}

sm_status sm_driver_begin_pricing(sm_driver *driver, bool counts, sm_error *error)
{
    const sm_simd simd = sm_simd_available(driver->options->simd);
    const size_t length = driver->pacing.list_length;
    const uint64_t seed = sm_mix(driver->passes);
    driver->pricing = (sm_pricing){&driver->problem, &driver->subgraph.dual,
                                   ldexp(driver->margin, -driver->subgraph.objective.exponent),
                                   .candidates = {seed, .lengths = {length, length}}};
    SM_TRY(sm_pricing_begin(&driver->pricing, simd, error));
    if (!counts)
        return SM_OK;
    driver->count_pricing = (sm_pricing){&driver->problem, &driver->bonus.count,
                                         .lists_all_by_degree = driver->passes == 1,
                                         .candidates = {seed, .lengths = {LIST_FOR_PAIRS, 1}}};
    return sm_pricing_begin(&driver->count_pricing, simd, error);
}

static bool pairs_are_in_doubt(const sm_driver *driver)
{
    return driver->bonus.count.y && !(driver->best.count_proof.y && driver->best.has_best_tally);
}

static sm_status fail_short(sm_driver *driver, bool is_whole, sm_error *error)
{
    SM_TRY(sm_find_shortfall(&driver->subgraph, is_whole, &driver->best.list, &driver->bonus.count,
                             &driver->shortfall, error));
    return SM_FAIL(error, SM_BAD_DATA, "no matching obeys the rules");
}

static sm_status end_run(sm_driver *driver, sm_ending ending, sm_error *error)
{
    driver->done = true;
    sm_driver_end_pricing(driver);
    sm_solver_free(&driver->subgraph);
    return sm_tell_of_ending(driver->options, &driver->problem, &driver->best, ending, error);
}

static sm_status end_pass(sm_driver *driver, bool met, bool solved, sm_error *error)
{
    const sm_ending ending = met                                         ? SM_GOAL_MET
                             : solved                                    ? SM_SOLVED
                             : sm_pacing_is_stuck(&driver->pacing)       ? SM_STUCK
                             : driver->passes == driver->options->passes ? SM_OUT_OF_PASSES
                             : sm_is_past(driver->deadline)              ? SM_OUT_OF_TIME
                                                                         : SM_GOES_ON;
    const double now = sm_seconds_now();
    sm_tell_of_pass(driver->options, &driver->best,
                    driver->lap_started > 0 ? now - driver->lap_started : 0);
    driver->lap_started = now;
    driver->digest = (sm_digest){0};
    if (ending != SM_GOES_ON)
        return end_run(driver, ending, error);
    sm_pacing_review(&driver->pacing, &driver->budget, &driver->best);
    return sm_driver_begin_pricing(driver, pairs_are_in_doubt(driver), error);
}

static sm_status solve(sm_driver *driver, sm_error *error)
{
    const sm_matching *best = &driver->best;
    const bool is_known =
        best->count_proof.y && (best->has_best_tally || !sm_rules_bind(best->rules));
    driver->bonus.proved = (sm_tally){0, is_known ? best->most_pairs : 0, best->tally.crowding};
    SM_TRY(sm_solve_with_bonus(&driver->bonus, &driver->subgraph, &driver->best.list, error));
    SM_TRY(sm_tally_of(best->rules, &best->list, &driver->best.tally, error));
    driver->budget.may_be_wide = driver->subgraph.objective.wide;
    return sm_budget_check(&driver->budget, error);
}

/* The vertices of the full sides bound the pairs. */
static sm_status adopt_optimum(sm_driver *driver, sm_error *error)
{
    const sm_objective counting = sm_counting_objective();
    const bool *full = driver->start.full.data;
    SM_TRY(sm_dual_init(&driver->bonus.count, &driver->problem, &counting, error));
    for (size_t vertex = 0; vertex < driver->problem.vertices; vertex++)
        sm_dual_set_y(&driver->bonus.count, vertex, full[vertex] ? counting.bonus : sm_wide_of(0));
    SM_TRY(sm_edge_list_append(&driver->best.list, &driver->start.edges, error));
    return sm_edge_list_sort(&driver->best.list, driver->problem.vertices, error);
}

static sm_status solve_first(sm_driver *driver, sm_error *error)
{
    sm_head_start *start = &driver->start;
    const bool has_start = start->prices.data, is_optimum = start->full.data;
    if (is_optimum)
        SM_TRY(adopt_optimum(driver, error));
    if (has_start) {
        driver->bonus.top_gain = start->bonus + driver->problem.heaviest;
        SM_TRY(sm_edge_list_append(&driver->subgraph.kept, &start->edges, error));
        SM_TRY(sm_start_from_prices(&driver->bonus, &driver->subgraph, start->prices.data,
                                    &driver->best.list, error));
    }
    sm_head_start_free(start);
    if (is_optimum)
        SM_TRY(sm_offer_own_proofs(&driver->best, &driver->subgraph, &driver->bonus, error));
    if (!is_optimum || !assess(driver))
        SM_TRY(solve(driver, error));
    driver->subgraph.is_nearly_solved = has_start;
    return SM_OK;
}

/* Beyond one a vertex. */
static uint64_t spare_slots(const sm_driver *driver, uint64_t cap)
{
    const uint64_t memory = driver->options->memory,
                   most = memory ? sm_budget_edges(&driver->budget, memory) / SM_LEAST_EDGES_A_SLOT
                                 : UINT64_MAX;
    return sm_min(cap / 2, most - sm_min(driver->problem.vertices, most));
}

sm_status sm_driver_end_first_pass(sm_driver *driver, const sm_roster *roster, sm_kept_graph *kept,
                                   sm_error *error)
{
    sm_problem *problem = &driver->problem;
    sm_matching *best = &driver->best;
    driver->passes = driver->first_priced = 1;
    driver->first_digest = driver->digest;
    problem->heaviest = driver->digest.edges > 0 ? problem->heaviest : 0;
    SM_TRY(sm_roster_describe(roster, problem, error));
    if (problem->capacity && kept->selective)
        SM_TRY(sm_problem_make_slots(problem, spare_slots(driver, kept->cap), error));
    sm_pacing_init(&driver->pacing, kept->cap, sm_slot_count(problem));
    driver->subgraph = (sm_solver){problem, driver->options, driver->team, .kept = kept->edges};
    kept->edges = (sm_edge_list){0};
    best->vertices = problem->vertices;
    best->rules = sm_rules_hold(problem->rules);
    best->capacity = sm_total_capacity(problem) + roster->unlisted;
    SM_TRY(solve_first(driver, error));
    if (best->tally.missing > 0 && !kept->selective)
        return fail_short(driver, true, error);
    SM_TRY(sm_offer_first_proofs(best, kept, &driver->subgraph, &driver->bonus, error));
    return end_pass(driver, assess(driver), !kept->selective, error);
}

static sm_status repair(sm_driver *driver, sm_error *error)
{
    sm_edge_list added = {0};
    const uint64_t intake = sm_pacing_intake(&driver->pacing, &driver->budget);
    sm_status status = SM_OK;
    if (driver->count_pricing.dual)
        status = sm_pricing_collect(&driver->count_pricing, intake / 2, &added, error);
    if (status == SM_OK)
        status = sm_pricing_collect(&driver->pricing, intake - added.count, &added, error);
    driver->margin = sm_pricing_usual_raise(&driver->pricing) / 2;
    sm_driver_end_pricing(driver);
    if (status == SM_OK)
        status = sm_pacing_make_room(&driver->pacing, &driver->budget, &driver->best,
                                     &driver->subgraph, added.count, error);
    if (status == SM_OK)
        status = sm_edge_list_append(&driver->subgraph.kept, &added, error);
    sm_edge_list_free(&added);
    return status == SM_OK ? solve(driver, error) : status;
}

/* A solver that is stopped leaves the matching in any state, so the last one is put back. */
static sm_status repair_in_time(sm_driver *driver, sm_error *error)
{
    sm_edge_list before = {0};
    if (driver->deadline == 0)
        return repair(driver, error);
    if (sm_is_past(driver->deadline))
        return SM_OK;
    sm_status status = sm_edge_list_append(&before, &driver->best.list, error);
    driver->watch.deadline = driver->deadline;
    if (status == SM_OK)
        status = repair(driver, error);
    const bool expired = sm_watch_has_expired(&driver->watch, status);
    driver->watch.deadline = 0;
    sm_edge_list_free(expired ? &driver->best.list : &before);
    if (expired)
        driver->best.list = before;
    return expired ? SM_OK : status;
}

static sm_status offer_covers(sm_driver *driver, sm_dual *cover, sm_error *error)
{
    if (driver->count_pricing.dual) {
        SM_TRY(sm_pricing_cover(&driver->count_pricing, cover, error));
        sm_offer_count_proof(&driver->best, cover);
    }
    SM_TRY(sm_pricing_cover(&driver->pricing, cover, error));
    sm_offer_proof(&driver->best, cover);
    return SM_OK;
}

sm_status sm_driver_end_later_pass(sm_driver *driver, sm_error *error)
{
    const sm_digest first = driver->first_digest, last = driver->digest;
    SM_TRY(check_vertices(driver, error));
    if (driver->is_cut_short || (last.edges < first.edges && sm_is_past(driver->deadline)))
        return end_run(driver, SM_OUT_OF_TIME, error);
    if (last.edges != first.edges || last.sum != first.sum)
        return fail_changed(driver,
                            last.edges < first.edges   ? "fewer edges"
                            : last.edges > first.edges ? "more edges"
                                                       : "other edges",
                            error);
    driver->passes++;
    if (driver->best.tally.missing > 0 && driver->count_pricing.violated == 0)
        return fail_short(driver, false, error);
    sm_dual cover = {0};
    const sm_status status = offer_covers(driver, &cover, error);
    sm_dual_free(&cover);
    SM_TRY(status);
    const bool violated = driver->pricing.violated + driver->count_pricing.violated > 0,
               solved = !violated &&
                        (driver->is_strict || sm_pricing_usual_raise(&driver->pricing) == 0);
    driver->is_strict |= !violated;
    bool met = assess(driver);
    if (!met && violated) {
        SM_TRY(repair_in_time(driver, error));
        met = assess(driver);
    }
    sm_driver_end_pricing(driver);
    return end_pass(driver, met, solved, error);
}
