#include "result/objective_bounds.h"

#include <float.h>

static long double bonus_of(const sm_objective *objective)
{
    return ldexpl(objective->bonus, objective->exponent);
}

static uint64_t most_pairs_of(const sm_matching *matching)
{
    const sm_dual *count = &matching->count_proof;
    return count->y ? (uint64_t)(sm_dual_total(count) >> -count->exponent) : matching->capacity / 2;
}

static long double cost_of_unused(const sm_matching *matching, uint64_t pairs)
{
    return isinf(matching->worth)
               ? 0
               : matching->worth / 2 * ((long double)matching->capacity - 2.0L * pairs);
}

/* weight + bonus * pairs is at most the dual's total. The rest of a pair's worth is bounded by
 * their number. The bonus is taken off in whole units, where nothing is lost. */
long double sm_bound_by(const sm_matching *matching, const sm_dual *dual,
                        const sm_objective *objective)
{
    const long double surplus = bonus_of(objective) - matching->worth;
    const uint64_t pairs =
        surplus < 0 && !isinf(surplus) ? most_pairs_of(matching) : matching->list.count;
    const sm_int128 units = (sm_int128)sm_dual_total(dual) - (sm_int128)objective->bonus * pairs;
    return ldexpl((long double)units, dual->exponent) - cost_of_unused(matching, pairs) +
           fmaxl(surplus, 0) * pairs;
}

bool sm_pairs_are_settled(const sm_matching *matching)
{
    return bonus_of(&matching->objective) >= matching->worth ||
           most_pairs_of(matching) == matching->list.count;
}

/* Never -0. */
static double as_double(long double value)
{
    return fabsl(value) > DBL_MAX ? copysign(INFINITY, value > 0 ? 1 : -1) : (double)value + 0.0;
}

void sm_matching_sum_up_objective(sm_matching *matching, double tolerance)
{
    const long double weight = sm_total_weight(&matching->list),
                      unused = cost_of_unused(matching, matching->list.count),
                      total = weight - unused,
                      bound = fmaxl(sm_bound_by(matching, &matching->proof, &matching->objective),
                                    total);
    const bool comparable = !isinf(matching->worth) || sm_pairs_are_settled(matching);
    long double magnitude = fabsl(unused);
    for (size_t i = 0; i < matching->list.count; i++)
        magnitude += fabs(matching->list.edges[i].weight);
    double above = as_double(bound);
    above = above < bound && bound > total ? nextafter(above, INFINITY) : above;
    matching->exponent = matching->proof.exponent;
    matching->weight = as_double(matching->negated ? -weight : weight);
    matching->lower_bound = matching->negated ? 0 - above : as_double(total);
    matching->upper_bound = matching->negated ? as_double(-total) : above;
    matching->gap = !comparable ? 1
                    : bound > total
                        ? (double)fminl((bound - total) / fmaxl(fabsl(bound), fabsl(total)), 1)
                        : 0;
    matching->optimal = comparable && bound - total <= tolerance * magnitude;
    matching->most_pairs = most_pairs_of(matching);
}
