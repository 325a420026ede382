#include "solve/bonus.h"

#include "result/matching.h"

/* A bonus can grow by HEADROOM before the units change, and with them the solver starts afresh. */
enum { FIRST_MARGIN = 8, GROWTH = 4, HEADROOM = 64, OVERSIZE = 8, EXPONENTS = 2200 };

static long double power_above(long double value)
{
    int above;
    frexpl(value, &above);
    return ldexpl(1, above);
}

static long double least_top_gain(const sm_bonus *bonus)
{
    return power_above(fmaxl(fabsl(bonus->heaviest) * 0x1p-20L, bonus->whole ? 0.5L : 0x1p-1070L));
}

/* By how far nine vertices in ten must go below the heaviest weight for their first edge. */
static sm_status guess_top_gain(sm_bonus *bonus, const sm_solver *solver, sm_error *error)
{
    sm_region memory = {0};
    SM_TRY(sm_region_grow(&memory, solver->vertices * sizeof(uint16_t), "solving", error));
    uint16_t *nearness = memory.data; /* 0 for no edge, and EXPONENTS for the heaviest weight */
    size_t with_nearness[EXPONENTS + 1] = {0}, level = EXPONENTS;
    uint16_t nearest_below = 0;
    for (size_t i = 0; i < solver->kept.count; i++) {
        const sm_edge edge = solver->kept.edges[i];
        const double below = bonus->heaviest / 2 - edge.weight / 2;
        const uint16_t own = (uint16_t)(below > 0 ? EXPONENTS / 2 - ilogb(below) : EXPONENTS);
        nearness[edge.u] = (uint16_t)sm_max(nearness[edge.u], own);
        nearness[edge.v] = (uint16_t)sm_max(nearness[edge.v], own);
        nearest_below = own < EXPONENTS && own > nearest_below ? own : nearest_below;
    }
    for (size_t vertex = 0; vertex < solver->vertices; vertex++)
        with_nearness[nearness[vertex]]++;
    sm_region_free(&memory);
    const size_t wanted = (solver->vertices - with_nearness[0]) * 9 / 10;
    for (size_t sum = with_nearness[level]; sum < wanted; sum += with_nearness[level])
        level--;
    level = level == EXPONENTS ? nearest_below : level;
    bonus->top_gain = fmaxl(level ? ldexpl(2 * FIRST_MARGIN, EXPONENTS / 2 - (int)level) : 1,
                            least_top_gain(bonus));
    return SM_OK;
}

static void aim(const sm_bonus *bonus, sm_solver *solver, long double amount)
{
    const long double size =
        fmaxl(fmaxl(fabsl(amount), fabsl(bonus->heaviest)), amount + bonus->heaviest);
    sm_objective next = solver->objective;
    if (!solver->dual.y || size >= ldexpl(1, next.exponent + SM_GAIN_BITS) ||
        amount < ldexpl(next.bonus, next.exponent)) {
        const bool may_grow = amount < bonus->worth && (!bonus->whole || size * HEADROOM < 0x1p58L);
        next = sm_objective_for(may_grow ? size * HEADROOM : size);
    }
    next.bonus = 2 * (sm_units)ceill(ldexpl(amount, -next.exponent - 1));
    sm_solver_aim(solver, next);
}

sm_status sm_solve_with_bonus(sm_bonus *bonus, sm_solver *solver, sm_edge_list *matching,
                              const sm_options *options, sm_error *error)
{
    const long double limit = bonus->worth + bonus->heaviest;
    if (bonus->top_gain == 0) {
        SM_TRY(guess_top_gain(bonus, solver, error));
        bonus->top_gain = bonus->top_gain * HEADROOM >= limit || !sm_solver_is_whole(solver)
                              ? fmaxl(limit, bonus->top_gain)
                              : bonus->top_gain;
    }
    sm_dual_free(&bonus->count);
    size_t most_pairs = 0, before = 0;
    long double growth = GROWTH;
    for (;; before = matching->count) {
        const bool at_limit = bonus->top_gain >= limit;
        aim(bonus, solver, at_limit ? bonus->worth : bonus->top_gain - bonus->heaviest);
        SM_TRY(sm_solver_solve(solver, matching, options, error));
        /* With more top_gain than this, no matching with fewer pairs gains as much. */
        const long double shortfall = (long double)bonus->heaviest * matching->count -
                                      sm_total_weight(matching),
                          enough = fmaxl(shortfall > 0 ? power_above(shortfall) : 0,
                                         least_top_gain(bonus));
        const long double bearable = shortfall > 0          ? OVERSIZE * enough
                                     : bonus->heaviest != 0 ? 0x1p16L * fabsl(bonus->heaviest)
                                                            : INFINITY;
        const bool oversized =
            fminl(bonus->top_gain, limit) > bearable && sm_solver_is_whole(solver);
        if (at_limit && !oversized) {
            sm_dual_free(&bonus->count);
            return SM_OK;
        }
        if (!bonus->count.y)
            SM_TRY(sm_solver_count_pairs(solver, matching, options, &bonus->count, &most_pairs,
                                         error));
        if (matching->count == most_pairs ? !oversized : at_limit)
            return SM_OK;
        growth = matching->count == before && growth < 0x1p60L ? growth * growth : GROWTH;
        bonus->top_gain = matching->count == most_pairs ? enough : bonus->top_gain * growth;
    }
}
