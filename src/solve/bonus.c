#include "solve/bonus.h"

#include "result/proof.h"

/* Blossoms are faster under a small bonus. A flow is not, and is spared the search. A bonus can
 * grow by HEADROOM before the units change, and with them the solver starts afresh. */
enum {
    MARGIN = 8,
    MARGIN_FOR_A_FLOW = 4096,
    GROWTH = 4,
    GROWTH_FOR_A_FLOW = 32,
    HEADROOM = 64,
    OVERSIZE = 8,
    EXPONENTS = 2200
};

static long double power_above(long double value)
{
    int above;
    frexpl(value, &above);
    return ldexpl(1, above);
}

static long double least_top_gain(const sm_solver *solver)
{
    return power_above(fmaxl(fabsl(solver->problem->heaviest) * 0x1p-20L, 0x1p-1070L));
}

/* By how far nine vertices in ten must go below the heaviest weight for their first edge. */
static sm_status guess_top_gain(sm_bonus *bonus, const sm_solver *solver, sm_error *error)
{
    const int margin = sm_solver_uses_flow(solver) ? MARGIN_FOR_A_FLOW : MARGIN;
    sm_region memory = {0};
    SM_TRY(sm_region_grow(&memory, solver->problem->vertices * sizeof(uint16_t), "solving", error));
    uint16_t *nearness = memory.data; /* 0 for no edge, and EXPONENTS for the heaviest weight */
    size_t with_nearness[EXPONENTS + 1] = {0}, level = EXPONENTS;
    uint16_t nearest_below = 0;
    for (size_t i = 0; i < solver->kept.count; i++) {
        const sm_edge edge = solver->kept.edges[i];
        const double below = solver->problem->heaviest / 2 - edge.weight / 2;
        const uint16_t own = (uint16_t)(below > 0 ? EXPONENTS / 2 - ilogb(below) : EXPONENTS);
        nearness[edge.u] = (uint16_t)sm_max(nearness[edge.u], own);
        nearness[edge.v] = (uint16_t)sm_max(nearness[edge.v], own);
        nearest_below = own < EXPONENTS && own > nearest_below ? own : nearest_below;
    }
    for (size_t vertex = 0; vertex < solver->problem->vertices; vertex++)
        with_nearness[nearness[vertex]]++;
    sm_region_free(&memory);
    const size_t wanted = (solver->problem->vertices - with_nearness[0]) * 9 / 10;
    for (size_t sum = with_nearness[level]; sum < wanted; sum += with_nearness[level])
        level--;
    level = level == EXPONENTS ? nearest_below : level;
    bonus->top_gain =
        fmaxl(level ? ldexpl(2 * margin, EXPONENTS / 2 - (int)level) : 1, least_top_gain(solver));
    return SM_OK;
}

/* Half of the tolerance is left to the passes. */
static bool is_fine_enough(const sm_solver *solver, const sm_objective *objective,
                           const sm_edge_list *matching)
{
    const long double worth = solver->problem->criterion.worth,
                      loss = sm_loss_by_rounding(matching, objective, worth);
    return loss == 0 || !sm_is_solved_whole(solver->problem) ||
           loss <= sm_tolerance_for(matching, worth).loss / 2;
}

static sm_wide units_of(long double amount, int exponent)
{
    const double most = (double)ldexpl(amount, -exponent),
                 rest = (double)(ldexpl(amount, -exponent) - most);
    return sm_wide_add(sm_wide_units(most, 0, true, SM_WIDE_GAIN_BITS),
                       sm_wide_units(rest, 0, true, SM_WIDE_GAIN_BITS));
}

static sm_objective with_bonus(sm_objective objective, long double amount)
{
    const sm_wide half = units_of(amount, objective.exponent + 1);
    objective.bonus = sm_wide_add(half, half);
    return objective;
}

/* The bonus, and under rules that bind the penalty, as weights. */
typedef struct incentives {
    long double bonus, penalty;
} incentives;

static incentives incentives_of(const sm_bonus *bonus, const sm_problem *problem)
{
    const long double worth = problem->criterion.worth;
    return (incentives){
        bonus->top_gain >= worth + problem->heaviest ? worth : bonus->top_gain - problem->heaviest,
        sm_rules_bind(problem->rules) ? power_above(bonus->top_gain) : 0};
}

/* All of a vertex's steps together are less than a pair gains. */
static sm_objective with_incentives(sm_objective objective, const sm_problem *problem,
                                    incentives amounts)
{
    const int spread_bits = sm_spread_bits(problem);
    objective = with_bonus(objective, amounts.bonus);
    if (amounts.penalty == 0)
        return objective;
    const int bits = (int)fmax(ilogbl(amounts.penalty) - objective.exponent, 1);
    objective.penalty = sm_wide_power(bits);
    objective.step =
        spread_bits ? sm_wide_power((int)fmax(bits - 1 - spread_bits, 0)) : sm_wide_of(0);
    return objective;
}

static long double size_of(const sm_problem *problem, incentives amounts)
{
    return fmaxl(fmaxl(fabsl(amounts.bonus), fabsl(problem->heaviest)),
                 amounts.bonus + problem->heaviest) +
           4 * amounts.penalty;
}

/* Keeps the units if it can. Else it takes the first that are fine enough for the last matching. */
static sm_status aim(sm_solver *solver, incentives amounts, const sm_edge_list *matching,
                     sm_error *error)
{
    const sm_problem *problem = solver->problem;
    const sm_objective *now = &solver->objective;
    const long double amount = amounts.bonus, size = size_of(problem, amounts),
                      ample = amount < problem->criterion.worth ? size * HEADROOM : size;
    const bool fits = solver->dual.y && size < ldexpl(1, now->exponent + sm_gain_bits(now)) &&
                      amount >= sm_bonus_of(now) - ldexpl(2, now->exponent);
    const sm_objective choices[] = {*now, sm_objective_for(ample, false),
                                    sm_objective_for(size, false),
                                    fits && now->wide ? *now : sm_objective_for(ample, true)};
    for (size_t i = !fits;; i++) {
        const sm_objective next = with_incentives(choices[i], problem, amounts);
        if (next.wide || is_fine_enough(solver, &next, matching))
            return sm_solver_aim(solver, &next, error);
    }
}

/* In finer units again, while that helps. */
static sm_status solve_finely(sm_solver *solver, incentives amounts, sm_edge_list *matching,
                              sm_error *error)
{
    do {
        SM_TRY(aim(solver, amounts, matching, error));
        SM_TRY(sm_solver_solve(solver, matching, error));
    } while (!solver->objective.wide && !is_fine_enough(solver, &solver->objective, matching));
    return SM_OK;
}

/* If a side is full, its vertices alone bound the pairs. */
static sm_status count_pairs(sm_bonus *bonus, sm_solver *solver, const sm_edge_list *matching,
                             sm_tally own, sm_tally *best, sm_error *error)
{
    const sm_problem *problem = solver->problem;
    const sm_objective counting = sm_counting_objective_for(problem);
    const bool only_pairs_are_open = own.missing == 0 && sm_wide_sign(counting.step) == 0;
    for (int side = 0; only_pairs_are_open && problem->right && side < 2; side++) {
        if (sm_side_capacity(problem, side) != matching->count)
            continue;
        *best = own;
        SM_TRY(sm_dual_init(&bonus->count, problem, &counting, error));
        for (size_t vertex = 0; vertex < problem->vertices; vertex++)
            sm_dual_set_y(&bonus->count, vertex,
                          problem->right[vertex] == side ? counting.bonus : sm_wide_of(0));
        return SM_OK;
    }
    return sm_solver_count_pairs(solver, matching, &bonus->count, best, error);
}

/* With a higher top gain than this, no matching with a worse tally gains as much. */
static long double sufficient_top_gain(const sm_solver *solver, const sm_edge_list *matching)
{
    long double shortfall = 0;
    for (size_t i = 0; i < matching->count; i++)
        shortfall += (long double)solver->problem->heaviest - matching->edges[i].weight;
    const long double limit = solver->problem->criterion.worth + solver->problem->heaviest;
    if (sm_rules_bind(solver->problem->rules))
        shortfall = ldexpl(
            shortfall + (isinf(limit) ? 0 : fabsl(limit) * sm_total_capacity(solver->problem)),
            2 * sm_spread_bits(solver->problem));
    return fmaxl(shortfall > 0 ? power_above(shortfall) : 0, least_top_gain(solver));
}

sm_status sm_start_from_prices(const sm_bonus *bonus, sm_solver *solver, const long double *prices,
                               const sm_edge_list *matching, sm_error *error)
{
    const sm_problem *problem = solver->problem;
    const sm_objective *objective = &solver->objective;
    const incentives amounts = incentives_of(bonus, problem);
    SM_TRY(aim(solver, amounts, matching, error));
    if (sm_loss_by_rounding(matching, objective, problem->criterion.worth) > 0) {
        const sm_objective wide = with_incentives(
            sm_objective_for(HEADROOM * size_of(problem, amounts), true), problem, amounts);
        SM_TRY(sm_solver_aim(solver, &wide, error));
    }
    SM_TRY(sm_dual_init(&solver->dual, problem, objective, error));
    const sm_wide half = sm_wide_shifted(objective->bonus, -1),
                  top = sm_wide_gain(objective, problem->heaviest);
    for (size_t vertex = 0; vertex < problem->vertices; vertex++) {
        const sm_wide y = sm_wide_add(half, units_of(prices[vertex], objective->exponent));
        sm_dual_set_y(&solver->dual, vertex, sm_wide_max(sm_wide_min(y, top), sm_wide_of(0)));
    }
    return SM_OK;
}

sm_status sm_solve_with_bonus(sm_bonus *bonus, sm_solver *solver, sm_edge_list *matching,
                              sm_error *error)
{
    const sm_problem *problem = solver->problem;
    const long double worth = problem->criterion.worth, limit = worth + problem->heaviest;
    if (!problem->criterion.has_objective)
        return solve_finely(solver, (incentives){0, 0}, matching, error);
    if (bonus->top_gain == 0) {
        SM_TRY(guess_top_gain(bonus, solver, error));
        if (bonus->top_gain * HEADROOM >= limit || !sm_is_solved_whole(problem))
            bonus->top_gain = fmaxl(limit, bonus->top_gain);
    }
    sm_dual_free(&bonus->count);
    sm_tally best = {0}, before = {0}, own;
    long double growth = GROWTH;
    for (bool shrunk = false;; before = own) {
        const bool at_limit = bonus->top_gain >= limit;
        SM_TRY(solve_finely(solver, incentives_of(bonus, problem), matching, error));
        SM_TRY(sm_tally_of(problem->rules, matching, &own, error));
        const long double sufficient = sufficient_top_gain(solver, matching),
                          size = sm_rules_bind(problem->rules) ? bonus->top_gain
                                                               : fminl(bonus->top_gain, limit);
        const bool oversized = solver->objective.wide && !shrunk && size > OVERSIZE * sufficient;
        if (at_limit && !oversized && own.missing == 0) {
            sm_dual_free(&bonus->count);
            return SM_OK;
        }
        if (own.pairs > 0 && sm_tallies_equal(own, bonus->proved))
            best = own;
        else if (!bonus->count.y)
            SM_TRY(count_pairs(bonus, solver, matching, own, &best, error));
        const bool is_best =
            sm_tallies_equal(own, best) ||
            (at_limit && sm_rules_bind(problem->rules) && own.missing == best.missing);
        if (is_best ? !oversized : at_limit && own.missing == best.missing)
            return SM_OK;
        growth = sm_tallies_equal(own, before) && growth < 0x1p60L ? growth * growth
                 : sm_solver_uses_flow(solver)                     ? GROWTH_FOR_A_FLOW
                                                                   : GROWTH;
        shrunk = is_best;
        bonus->top_gain = shrunk ? sufficient : bonus->top_gain * growth;
    }
}
