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

/* The second dual's step is 2 to minus this power, if it is a power of two. */
static int halvings_of(const sm_certified_dual *dual)
{
    return -(sm_wide_trailing_zeros(dual->step) + dual->exponent);
}

sm_status sm_check_count_step(const sm_certificate *certificate, uint64_t largest_load,
                              sm_error *error)
{
    const sm_certified_dual *dual = &certificate->duals[SM_OF_PAIRS];
    if (!certificate->rules.spread || certificate->dual_count == 1 ||
        (sm_wide_bit_length(dual->step) == sm_wide_trailing_zeros(dual->step) + 1 &&
         halvings_of(dual) >= (int)sm_bit_length(sm_max(largest_load, 1) - 1)))
        return SM_OK;
    return SM_FAIL(
        error, SM_BAD_DATA,
        "%s: the step of the second dual must be worth a power of two, and at most 1/%" PRIu64,
        certificate->listing.name, sm_max(largest_load, 1));
}

/* D: the sum of load (load - 1) / 2 over the side that is spread. */
static uint64_t unevenness_of(const sm_certificate *certificate, const sm_matching_check *matching)
{
    const sm_labels *labels = &matching->listing.labels;
    uint64_t sum = 0;
    for (uint32_t place = 0; certificate->rules.spread && place < labels->count; place++) {
        const uint64_t load = sm_matched_load(matching, place);
        if (sm_is_spread(&certificate->rules, sm_labels_on_right(labels, place)))
            sum += load * (load - 1) / 2;
    }
    return sum;
}

/* Whether it has the most pairs and then the most even loads. Counted in steps, its pairs less D
 * must reach the whole part of the bound. */
static bool is_evenest(const sm_certificate *certificate, uint64_t pairs, uint64_t unevenness,
                       uint64_t capacity)
{
    const sm_certified_dual *dual = &certificate->duals[SM_OF_PAIRS];
    if (certificate->dual_count == 1)
        return 2 * pairs == capacity;
    const sm_wide steps =
                      sm_wide_add(sm_wide_shifted(dual->bound, -sm_wide_trailing_zeros(dual->step)),
                                  sm_wide_of(unevenness)),
                  needed =
                      sm_wide_negated(sm_wide_shifted(sm_wide_negated(steps), -halvings_of(dual)));
    return !sm_wide_less(sm_wide_of(pairs - certificate->rules.forced_count), needed);
}

/* Under a spread, the second bound is not one on the pairs alone. */
static uint64_t most_pairs_of(const sm_certificate *certificate, uint64_t capacity)
{
    const sm_certified_dual *dual = &certificate->duals[SM_OF_PAIRS];
    const uint64_t half = capacity / 2;
    const sm_wide bound = sm_wide_max(dual->bound, (sm_wide){0});
    if (certificate->dual_count == 1 || certificate->rules.spread ||
        (sm_wide_sign(bound) && sm_wide_bit_length(bound) + dual->exponent > 63))
        return half;
    return sm_min((uint64_t)sm_wide_narrowed(sm_wide_shifted(bound, dual->exponent)) +
                      certificate->rules.forced_count,
                  half);
}

/* A matching beside the first dual. */
typedef struct comparison {
    long double value;
    long double
        slack; /* the bound, less each free pair's value and bonus, and what forced ones lose */
    bool only_rounding; /* the free pairs leave none once they are rounded up to even units */
} comparison;

/* `bound` is for the matching's own loads. */
static comparison compare(const sm_certificate_check *check, const sm_matching_check *matching,
                          sm_wide bound)
{
    const sm_certified_dual *dual = &check->certificate.duals[SM_OF_WEIGHTS];
    const double *best = check->best.data;
    sm_wide slack = bound;
    long double total = 0, rest = 0;
    uint64_t odd = 0;
    for (size_t i = 0; i < matching->count; i++) {
        const sm_listed_pair *pair = &matching->pairs[i];
        const double value = check->certificate.minimizes ? -pair->weight : pair->weight;
        total += value;
        if (pair->forced) {
            rest = sum_above(rest, sum_above(best[pair->forced - 1], -value));
            continue;
        }
        const sm_wide units = units_above(value, dual->exponent);
        slack = sm_wide_subtract(slack, sm_wide_add(units, dual->bonus));
        rest = sum_above(rest, rounding_of(value, units, dual->exponent));
        odd += (uint64_t)units.low & 1;
    }
    return (comparison){total, sum_above(value_above(slack, dual->exponent), rest),
                        !sm_wide_less(sm_wide_of(odd), slack)};
}

static long double forced_value(const sm_certificate_check *check)
{
    long double sum = 0;
    for (size_t i = 0; i < check->certificate.rules.forced_count; i++)
        sum = sum_above(sum, ((const double *)check->best.data)[i]);
    return sum;
}

/* Neither count has the forced pairs. */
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

/* `is_valid` if the matching obeys the rules, and `is_even` if no spread is better than its own. */
typedef struct counts {
    uint64_t unevenness, most;
    bool is_valid, is_even;
} counts;

static counts counts_of(const sm_certificate *certificate, const sm_matching_check *matching,
                        uint64_t capacity)
{
    const sm_certified_rules *rules = &certificate->rules;
    counts found = {unevenness_of(certificate, matching), most_pairs_of(certificate, capacity),
                    matching->listing.name || (!rules->minimums && !rules->forced_count), true};
    if (rules->spread) {
        found.is_even = matching->listing.name &&
                        is_evenest(certificate, matching->count, found.unevenness, capacity);
        found.most = found.is_even ? matching->count : found.most;
    }
    return found;
}

static sm_proof assumptions_of(const sm_certificate *certificate)
{
    const sm_certified_rules *rules = &certificate->rules;
    return (sm_proof){.unmatched_cost = nearest(certificate->worth / 2),
                      .minimizes = certificate->minimizes,
                      .own_capacities = certificate->has_capacities && !certificate->given,
                      .minimums = rules->minimums,
                      .forced_pairs = rules->forced_count,
                      .forbidden_pairs = rules->barred.count - rules->forced_count,
                      .spread = (uint64_t)rules->spread};
}

sm_proof sm_certificate_proof(const sm_certificate_check *check, const sm_matching_check *matching,
                              uint64_t capacity)
{
    const sm_certificate *certificate = &check->certificate;
    const sm_certified_dual *dual = &certificate->duals[SM_OF_WEIGHTS];
    const long double worth = certificate->worth;
    const bool pairs_first = isinf(worth), costs = certificate->minimizes;
    const bonus_error bonus = bonus_error_of(certificate);
    const counts count = counts_of(certificate, matching, capacity);
    const sm_wide at_loads = sm_wide_add(dual->bound, sm_wide_times(dual->step, count.unevenness));
    const comparison found = compare(check, matching, at_loads);
    const uint64_t forced = certificate->rules.forced_count,
                   own = matching->listing.name ? matching->count : count.most,
                   pairs = bonus.shortfall > 0 && !pairs_first ? count.most : own;
    const sm_wide bare = sm_wide_subtract(at_loads, sm_wide_times(dual->bonus, pairs - forced));
    const long double idle = pairs_first ? 0 : worth / 2,
                      total = count.is_valid ? found.value - idle * ((long double)capacity -
                                                                     2.0L * matching->count)
                                             : -INFINITY,
                      bound =
                          certificate->rules.spread && !matching->listing.name
                              ? INFINITY
                              : sum_above(value_above(bare, dual->exponent), forced_value(check)) -
                                    idle * ((long double)capacity - 2.0L * pairs) +
                                    bonus.surplus * (pairs - forced),
                      loss = count.is_valid && count.is_even
                                 ? loss_of(found.slack, bonus, matching->count - forced,
                                           count.most - forced)
                                 : INFINITY;
    const bool optimal = is_tolerable(loss, found.only_rounding, matching, worth);
    const long double gap =
        isinf(loss) ? 1 : fmaxl(loss / fmaxl(fabsl(bound), fabsl(total)), DBL_EPSILON);
    sm_proof proof = assumptions_of(certificate);
    proof.weight = nearest(costs ? -found.value : found.value);
    proof.upper_bound = costs ? nearest(-total) : double_above(bound);
    proof.lower_bound = costs ? 0 - double_above(bound) : nearest(total);
    proof.gap = optimal ? 0 : (double)fminl(gap, 1);
    proof.optimal = optimal;
    proof.pairs = matching->count;
    proof.most_pairs = count.most;
    proof.possible_loss = optimal ? 0 : double_above(loss);
    return proof;
}
