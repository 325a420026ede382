#include "merge/fold.h"

#include "merge/exact_sum.h"

/* A weight is finite and stands for one row. The other values are free for what a shortened pair
 * needs beside: a digit of its exact sum with its place, or a number of further rows. */
#define DIGIT_TAG ((uint64_t)0x7FF << 52)
#define ROWS_TAG ((uint64_t)0xFFF << 52)
#define DIGIT_BIAS ((int64_t)1 << 32)
enum { PLACE_SHIFT = 40 };
_Static_assert(SM_MOST_SHORTENED == SM_SUM_DIGITS + 1, "all digits, and the number of rows");

static bool is_weight(uint64_t value)
{
    return (value & DIGIT_TAG) != DIGIT_TAG;
}

static bool counts_rows(uint64_t value)
{
    return value >= ROWS_TAG;
}

static uint64_t rows_of(const sm_record *records, size_t count)
{
    uint64_t rows = 0;
    for (size_t i = 0; i < count; i++)
        rows += counts_rows(records[i].value) ? records[i].value - ROWS_TAG
                                              : is_weight(records[i].value);
    return rows;
}

static uint64_t divisor_of(const sm_record *records, size_t count, sm_merge how)
{
    return how == SM_MERGE_MEAN ? rows_of(records, count) : 1;
}

static void add_exactly(const sm_record *records, size_t count, sm_exact_sum *sum)
{
    sm_exact_sum_clear(sum);
    for (size_t i = 0; i < count; i++) {
        const uint64_t value = records[i].value;
        if (is_weight(value))
            sm_exact_sum_add(sum, sm_double_of(value));
        else if (!counts_rows(value))
            sm_exact_sum_add_digit(sum, (uint8_t)(value >> PLACE_SHIFT),
                                   (int64_t)(value % ((uint64_t)1 << PLACE_SHIFT)) - DIGIT_BIAS);
    }
}

double sm_fold_plainly(const sm_record *records, size_t count, sm_merge how)
{
    sm_exact_sum sum;
    add_exactly(records, count, &sum);
    return sm_exact_sum_divided(&sum, divisor_of(records, count, how));
}

/* True if all are decimals, and so is their sum. */
static inline bool add_decimals(const sm_record *records, size_t count, double *sum)
{
    *sum = 0;
    for (size_t i = 0; i < count; i++) {
        double millionths;
        if (counts_rows(records[i].value))
            continue;
        if (!sm_as_millionths(sm_double_of(records[i].value), &millionths))
            return false;
        *sum += millionths;
        if (fabs(*sum) >= SM_DECIMAL_LIMIT * SM_MILLION)
            return false;
    }
    return true;
}

static bool counts_as_it_is(double weight)
{
    double millionths;
    return !sm_as_millionths(weight, &millionths) || weight == (int32_t)weight;
}

/* Knuth's two-sum: returns what the addition lost, which is a NaN after an overflow. */
static double add_to(double *sum, double term)
{
    const double before = *sum;
    *sum += term;
    const double taken = *sum - before;
    return (before - (*sum - taken)) + (term - taken);
}

/* True if their sum is exactly that of the two parts. */
static bool add_doubles(const sm_record *records, size_t count, double *high, double *low)
{
    *high = *low = 0;
    for (size_t i = 0; i < count; i++) {
        const double weight = sm_double_of(records[i].value);
        if (!counts_rows(records[i].value) &&
            (!counts_as_it_is(weight) || add_to(low, add_to(high, weight)) != 0))
            return false;
    }
    return true;
}

static bool picks_one(sm_merge how)
{
    return how == SM_MERGE_MAX || how == SM_MERGE_MIN;
}

static double extreme_of(const sm_record *records, size_t count, sm_merge how)
{
    const double sign = how == SM_MERGE_MAX ? 1 : -1;
    double most = -INFINITY;
    for (size_t i = 0; i < count; i++) {
        const double weight = sign * sm_double_of(records[i].value);
        most = weight > most ? weight : most;
    }
    return sign * most;
}

/* Each shortcut ends in a single operation on exact operands. */
static double weight_of(const sm_record *records, size_t count, sm_merge how)
{
    if (picks_one(how))
        return extreme_of(records, count, how);
    const uint64_t divisor = divisor_of(records, count, how);
    double high, low;
    if (divisor <= UINT32_MAX && add_decimals(records, count, &high))
        return high / (SM_MILLION * (double)divisor);
    if (add_doubles(records, count, &high, &low) && (divisor == 1 || low == 0))
        return (high + low) / (double)divisor;
    return sm_fold_plainly(records, count, how);
}

static size_t end_of_pair(const sm_record *records, size_t first, size_t count)
{
    size_t end = first + 1;
    while (end < count && records[end].key == records[first].key)
        end++;
    return end;
}

size_t sm_fold_records(sm_record *records, size_t count, sm_merge how)
{
    size_t pairs = 0;
    for (size_t first = 0, end; first < count; first = end) {
        sm_record pair = records[first];
        end = end_of_pair(records, first, count);
        if (end - first > 1 || !is_weight(pair.value))
            pair.value = sm_bits_of(weight_of(records + first, end - first, how));
        records[pairs++] = pair;
    }
    return pairs;
}

/* True if one weight can stand for them all, but for their number. */
static bool fit_one_weight(const sm_record *records, size_t count, sm_merge how, double *weight)
{
    double low;
    if (picks_one(how)) {
        *weight = extreme_of(records, count, how);
        return true;
    }
    if (add_decimals(records, count, weight)) {
        *weight /= SM_MILLION;
        return true;
    }
    return add_doubles(records, count, weight, &low) && low == 0 && counts_as_it_is(*weight);
}

/* Lists values that stand for the same rows, and counts them. */
static size_t restate(const sm_record *records, size_t count, sm_merge how, uint64_t *values)
{
    uint64_t further_rows = how == SM_MERGE_MEAN ? rows_of(records, count) : 0;
    size_t used = 0;
    double weight;
    if (fit_one_weight(records, count, how, &weight)) {
        values[used++] = sm_bits_of(weight);
        further_rows -= further_rows > 0;
    } else {
        sm_exact_sum sum;
        add_exactly(records, count, &sum);
        sm_exact_sum_carry(&sum);
        for (uint64_t place = sum.first; place < sum.end; place++)
            if (sum.digits[place] != 0)
                values[used++] =
                    DIGIT_TAG | place << PLACE_SHIFT | (uint64_t)(sum.digits[place] + DIGIT_BIAS);
    }
    if (further_rows > 0 || used == 0)
        values[used++] = ROWS_TAG + further_rows;
    return used;
}

size_t sm_shorten_records(sm_record *records, size_t count, sm_merge how)
{
    size_t left = 0;
    for (size_t first = 0, end; first < count; first = end) {
        const uint64_t key = records[first].key;
        uint64_t values[SM_MOST_SHORTENED];
        end = end_of_pair(records, first, count);
        const size_t had = end - first,
                     needed = had > 1 ? restate(records + first, had, how, values) : had;
        for (size_t i = 0; i < sm_min(needed, had); i++)
            records[left++] = (sm_record){key, needed < had ? values[i] : records[first + i].value};
    }
    return left;
}
