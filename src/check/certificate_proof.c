/* Costs count negated here, so that all is maximised. The loss is a sum of terms of one sign, each
 * rounded up, so no total, however large, can swallow it. */
#include "check/certificate_proof.h"

#include "base/tolerance.h"

#include <float.h>
#include <math.h>

/* A value below minus 2 to this power needs no cover under any bonus. Cut off there, those of any
 * matching add up within 256 bits. */
enum { LOWEST_BITS = SM_VALUE_BITS + 2, LONG_DOUBLE_BITS = 64 };

static double nearest(long double value)
{
    return fabsl(value) > DBL_MAX ? (value > 0 ? INFINITY : -INFINITY) : (double)value + 0.0;
}

static double double_above(long double value)
{
    return nearest(value) < value ? nextafter(nearest(value), INFINITY) : nearest(value);
}

/* Taking the larger term from a rounded sum is exact, and so shows which way it was rounded. */
static long double sum_above(long double a, long double b)
{
    const long double sum = a + b;
    return sum - a < b || sum - b < a ? nextafterl(sum, INFINITY) : sum;
}

static long double product_above(long double value, uint64_t count)
{
    const long double product = value * count;
    return fmal(value, count, -product) > 0 ? nextafterl(product, INFINITY) : product;
}

static long double value_above(sm_wide units, int exponent)
{
    const int length = sm_wide_bit_length(units),
              spare = length > LONG_DOUBLE_BITS ? length - LONG_DOUBLE_BITS : 0;
    return 0 - sm_wide_value(sm_wide_shifted(sm_wide_negated(units), -spare), exponent + spare);
}

static sm_wide units_above(double value, int exponent)
{
    return sm_wide_units(value, exponent, true, value < 0 ? LOWEST_BITS : SM_COVER_BITS);
}

/* What units_above added to the value. */
static long double rounding_of(double value, sm_wide units, int exponent)
{
    return sum_above(sm_wide_value(units, exponent), -value);
}

/* By how much so many units exceed the value, or 0. */
static long double excess_over(double value, sm_wide units, int exponent)
{
    const sm_wide whole = units_above(value, exponent);
    return sm_wide_less(units, whole)
               ? 0
               : sum_above(value_above(sm_wide_subtract(units, whole), exponent),
                           rounding_of(value, whole, exponent));
}

/* By how much the bonus is above the worth of a pair, and below it. One of them is 0. */
typedef struct bonus_error {
    long double surplus, shortfall;
} bonus_error;

static bonus_error bonus_error_of(const sm_certificate *certificate)
{
    const sm_certified_dual *dual = &certificate->duals[SM_OF_WEIGHTS];
    if (isinf(certificate->worth))
        return (bonus_error){0, INFINITY};
    /* Half the worth is a double. */
    const double half = (double)(certificate->worth / 2);
    return (bonus_error){2 * excess_over(half, dual->bonus, dual->exponent - 1),
                         2 * excess_over(-half, sm_wide_negated(dual->bonus), dual->exponent - 1)};
}

static uint64_t most_pairs_of(const sm_certificate *certificate, uint64_t capacity)
{
    const sm_certified_dual *dual = &certificate->duals[SM_OF_PAIRS];
    const uint64_t half = capacity / 2;
    if (certificate->dual_count == 1 ||
        (sm_wide_sign(dual->bound) && sm_wide_bit_length(dual->bound) + dual->exponent > 63))
        return half;
    return sm_min((uint64_t)sm_wide_narrowed(sm_wide_shifted(dual->bound, dual->exponent)), half);
}

/* A matching beside the first dual. */
typedef struct comparison {
    long double value, slack; /* the bound, less each pair's value and bonus */
    bool only_rounding;       /* no slack is left once the values are rounded up to even units */
} comparison;

static comparison compare(const sm_certificate *certificate, const sm_matching_check *matching)
{
    const sm_certified_dual *dual = &certificate->duals[SM_OF_WEIGHTS];
    sm_wide slack = sm_wide_subtract(dual->bound, sm_wide_times(dual->bonus, matching->count));
    long double total = 0, rounding = 0;
    uint64_t odd = 0;
    for (size_t i = 0; i < matching->count; i++) {
        const double weight = matching->pairs[i].weight,
                     value = certificate->minimizes ? -weight : weight;
        const sm_wide units = units_above(value, dual->exponent);
        total += value;
        slack = sm_wide_subtract(slack, units);
        rounding = sum_above(rounding, rounding_of(value, units, dual->exponent));
        odd += (uint64_t)units.low & 1;
    }
    return (comparison){total, sum_above(value_above(slack, dual->exponent), rounding),
                        !sm_wide_less(sm_wide_of(odd), slack)};
}

static long double loss_of(long double slack, bonus_error bonus, uint64_t pairs, uint64_t most)
{
    if (isinf(bonus.shortfall))
        return pairs < most ? INFINITY : slack;
    return sum_above(slack, bonus.shortfall > 0 ? product_above(bonus.shortfall, most - pairs)
                                                : product_above(bonus.surplus, pairs));
}

static bool is_tolerable(long double loss, bool only_rounding, const sm_matching_check *matching,
                         long double worth)
{
    if (loss == 0)
        return true;
    const sm_tolerance tolerance =
        sm_tolerance_of(matching->count ? &matching->pairs->weight : NULL, matching->count,
                        sizeof *matching->pairs, isinf(worth) ? 0 : worth);
    return loss <= tolerance.loss && (only_rounding || !tolerance.only_rounding);
}

sm_proof sm_certificate_proof(const sm_certificate *certificate, const sm_matching_check *matching,
                              uint64_t capacity)
{
    const sm_certified_dual *dual = &certificate->duals[SM_OF_WEIGHTS];
    const long double worth = certificate->worth;
    const bool pairs_first = isinf(worth), costs = certificate->minimizes;
    const bonus_error bonus = bonus_error_of(certificate);
    const comparison found = compare(certificate, matching);
    const uint64_t most = most_pairs_of(certificate, capacity),
                   own = matching->listing.name ? matching->count : most,
                   pairs = bonus.shortfall > 0 && !pairs_first ? most : own;
    const sm_wide bare = sm_wide_subtract(dual->bound, sm_wide_times(dual->bonus, pairs));
    const long double idle = pairs_first ? 0 : worth / 2,
                      total = found.value - idle * ((long double)capacity - 2.0L * matching->count),
                      bound = value_above(bare, dual->exponent) -
                              idle * ((long double)capacity - 2.0L * pairs) + bonus.surplus * pairs,
                      loss = loss_of(found.slack, bonus, matching->count, most);
    const bool optimal = is_tolerable(loss, found.only_rounding, matching, worth);
    const long double gap = fmaxl(loss / fmaxl(fabsl(bound), fabsl(total)), DBL_EPSILON);
    return (sm_proof){.weight = nearest(costs ? -found.value : found.value),
                      .upper_bound = costs ? nearest(-total) : double_above(bound),
                      .gap = optimal ? 0 : (double)fminl(gap, 1),
                      .optimal = optimal,
                      .lower_bound = costs ? 0 - double_above(bound) : nearest(total),
                      .unmatched_cost = nearest(worth / 2),
                      .minimizes = costs,
                      .pairs = matching->count,
                      .most_pairs = most,
                      .own_capacities = certificate->has_capacities && !certificate->given,
                      .possible_loss = optimal ? 0 : double_above(loss)};
}
