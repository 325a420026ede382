#include "result/proof.h"

#include <float.h>

/* What its gain adds to a weight, in pairs of units. A gain far below 0 is cut off. */
static long double rounding_of(const sm_objective *objective, double weight)
{
    const double scaled = weight * objective->factors[0] * objective->factors[1];
    if (weight == 0 || (fabs(scaled) > 0x1p-100 && fabs(scaled) <= 0x1p60))
        return ceil(scaled) - scaled;
    const long double exact = ldexpl(weight, -objective->exponent - 1);
    return fmaxl(ceill(exact), -ldexpl(1, sm_gain_bits(objective))) - exact;
}

static long double surplus_of(const sm_objective *objective, long double worth)
{
    if (isinf(worth))
        return -worth;
    const double half = (double)(worth / 2);
    const sm_wide below =
        sm_wide_units(half, objective->exponent - 1, false, SM_WIDE_GAIN_BITS + 2);
    return sm_wide_value(sm_wide_subtract(objective->bonus, below), objective->exponent) -
           (worth - sm_wide_value(below, objective->exponent));
}

long double sm_loss_by_rounding(const sm_edge_list *matching, const sm_objective *objective,
                                long double worth)
{
    long double sum = 0;
    for (size_t i = 0; i < matching->count; i++)
        sum += rounding_of(objective, matching->edges[i].weight);
    return ldexpl(sum, objective->exponent + 1) +
           fmaxl(surplus_of(objective, worth), 0) * matching->count;
}

sm_tolerance sm_tolerance_for(const sm_edge_list *matching, long double worth)
{
    return sm_tolerance_of(matching->count ? &matching->edges->weight : NULL, matching->count,
                           sizeof(sm_edge), isinf(worth) ? 0 : worth);
}

static bool is_spread(const sm_matching *matching)
{
    return matching->rules && matching->rules->has_spread;
}

static sm_wide steps_of(const sm_matching *matching, const sm_objective *objective)
{
    return sm_wide_times(objective->step, matching->tally.crowding);
}

/* One more pair, or less crowding, would add at least a step. */
static bool is_spread_best(const sm_matching *matching)
{
    const sm_objective *objective = &matching->count_proof.objective;
    const sm_wide own = sm_wide_subtract(sm_wide_times(objective->bonus, matching->list.count),
                                         steps_of(matching, objective));
    return matching->count_proof.y && matching->tally.missing == 0 &&
           sm_wide_less(sm_dual_total(&matching->count_proof), sm_wide_add(own, objective->step));
}

static uint64_t most_pairs_of(const sm_matching *matching)
{
    const sm_dual *count = &matching->count_proof;
    if (is_spread(matching) || matching->tally.missing > 0)
        return is_spread(matching) && is_spread_best(matching) ? matching->list.count
                                                               : matching->capacity / 2;
    const sm_wide proved = count->y
                               ? sm_wide_shifted(sm_dual_total(count), count->objective.exponent)
                               : sm_wide_of(INT64_MAX);
    return (uint64_t)sm_wide_narrowed(sm_wide_min(proved, sm_wide_of(matching->capacity / 2)));
}

static bool may_break_rules(const sm_matching *matching)
{
    return matching->tally.missing > 0 || (is_spread(matching) && !is_spread_best(matching));
}

/* weight + bonus * pairs is at most the dual's total. The rest of a pair's worth is bounded by
 * their number. The gains are taken off in whole units, where nothing is lost. */
sm_verdict sm_verdict_of(const sm_matching *matching, const sm_dual *dual)
{
    const sm_edge_list *list = &matching->list;
    const long double worth = matching->criterion.worth,
                      surplus = surplus_of(&dual->objective, worth);
    const uint64_t missing = surplus < 0 ? most_pairs_of(matching) - list->count : 0;
    sm_wide open = sm_wide_add(sm_dual_total(dual), steps_of(matching, &dual->objective));
    const bool obeys = !may_break_rules(matching);
    for (size_t i = 0; i < list->count; i++)
        open = sm_wide_subtract(open, sm_wide_gain(&dual->objective, list->edges[i].weight));
    sm_verdict verdict = {sm_wide_value(open, dual->objective.exponent) +
                              sm_loss_by_rounding(list, &dual->objective, worth) +
                              (missing && !isinf(worth) ? -surplus * missing : 0),
                          .tight = sm_wide_sign(open) == 0 && missing == 0 && obeys};
    if (matching->tally.missing > 0)
        verdict.loss = INFINITY;
    if (obeys && (missing == 0 || !isinf(worth))) {
        const sm_tolerance tolerance =
            verdict.loss > 0 ? sm_tolerance_for(list, worth) : (sm_tolerance){0};
        /* The margin is for `verify`, which adds up in another order. */
        verdict.optimal = verdict.loss <= tolerance.loss * (1 - 0x1p-20L) &&
                          (verdict.tight || !tolerance.only_rounding);
    }
    return verdict;
}

static long double cost_of_unused(const sm_matching *matching, uint64_t pairs)
{
    const long double worth = matching->criterion.worth;
    return isinf(worth) ? 0 : worth / 2 * ((long double)matching->capacity - 2.0L * pairs);
}

/* On the weight less the cost of unused capacity. */
static long double bound_of(const sm_matching *matching)
{
    const sm_objective *objective = &matching->proof.objective;
    const long double surplus = surplus_of(objective, matching->criterion.worth);
    const uint64_t pairs =
        surplus < 0 && !isinf(surplus) ? matching->most_pairs : matching->list.count;
    const sm_wide units = sm_wide_subtract(
        sm_wide_add(sm_dual_total(&matching->proof), steps_of(matching, objective)),
        sm_wide_times(objective->bonus, pairs));
    return sm_wide_value(units, objective->exponent) - cost_of_unused(matching, pairs) +
           fmaxl(surplus, 0) * pairs;
}

/* Never -0. */
static double as_double(long double value)
{
    return fabsl(value) > DBL_MAX ? copysign(INFINITY, value > 0 ? 1 : -1) : (double)value + 0.0;
}

static void sum_up_objective(sm_matching *matching, long double loss)
{
    const bool costs = matching->criterion.minimizes;
    const long double weight = sm_total_weight(&matching->list),
                      total = weight - cost_of_unused(matching, matching->list.count),
                      bound = loss > 0 ? fmaxl(bound_of(matching), total) : total;
    double above = as_double(bound);
    above = above < bound && bound > total ? nextafter(above, INFINITY) : above;
    matching->weight = as_double(costs ? -weight : weight);
    matching->lower_bound = costs ? 0 - above : as_double(total);
    matching->upper_bound = costs ? as_double(-total) : above;
    matching->gap = loss > 0 ? (double)fminl(loss / fmaxl(fabsl(bound), fabsl(total)), 1) : 0;
}

sm_verdict sm_matching_judge(sm_matching *matching)
{
    const sm_verdict verdict = sm_verdict_of(matching, &matching->proof);
    matching->most_pairs = most_pairs_of(matching);
    if (matching->criterion.has_objective)
        sum_up_objective(matching, verdict.loss);
    else
        sm_matching_sum_up(matching, 0);
    matching->optimal = verdict.optimal;
    matching->possible_loss = verdict.optimal ? 0 : sm_rounded_up(verdict.loss);
    /* A gap that has rounded to 0 would read as a proof. */
    if (!verdict.optimal && matching->gap == 0)
        matching->gap = fmax((double)(verdict.loss / fabsl(bound_of(matching))), DBL_MIN);
    const bool obeys = !may_break_rules(matching);
    matching->has_best_tally = obeys && matching->list.count == matching->most_pairs;
    if (!obeys || (isinf(matching->criterion.worth) && !matching->has_best_tally)) {
        matching->gap = 1;
        matching->possible_loss = INFINITY;
    }
    return verdict;
}
