#include "base/tolerance.h"

#include "base/bits.h"

#include <math.h>
#include <stdlib.h>

enum { MOST_SAMPLED = 512, PLACES = 2 * MOST_SAMPLED, SMALL_STEP = 8, FEW = 16 };

typedef struct weight_list {
    const char *first;
    size_t count, stride;
} weight_list;

static double weight_at(weight_list weights, size_t i)
{
    return sm_double_of(sm_load64(weights.first + i * weights.stride));
}

/* The distinct weights but 0 whose hashes end in so many zeros. False if they are too many. */
static bool sample(weight_list weights, unsigned zeros, double *values, size_t *count)
{
    double table[PLACES] = {0};
    *count = 0;
    for (size_t i = 0; i < weights.count; i++) {
        const double weight = weight_at(weights, i);
        const uint64_t hash = sm_mix(sm_bits_of(fabs(weight)));
        if (weight == 0 || hash % ((uint64_t)1 << zeros) != 0)
            continue;
        size_t at = (hash >> 48) % PLACES;
        while (table[at] != 0 && table[at] != weight)
            at = (at + 1) % PLACES;
        if (table[at] == 0 && *count == MOST_SAMPLED)
            return false;
        if (table[at] == 0)
            table[at] = values[(*count)++] = weight;
    }
    return true;
}

sm_tolerance sm_tolerance_of(const double *weights, size_t count, size_t stride, long double worth)
{
    const weight_list all = {(const char *)weights, count, stride};
    long double magnitude = 0;
    bool whole = worth == floorl(worth);
    for (size_t i = 0; i < count; i++) {
        magnitude += fabs(weight_at(all, i));
        whole = whole && weight_at(all, i) == floor(weight_at(all, i));
    }
    if (whole)
        return (sm_tolerance){0, true};
    double values[MOST_SAMPLED + 1];
    size_t steps;
    unsigned zeros = 0;
    while (!sample(all, zeros, values, &steps))
        zeros++;
    values[steps] = 0;
    qsort(values, steps + 1, sizeof *values, sm_compare_doubles);
    for (size_t i = 0; i < steps; i++)
        values[i] = values[i + 1] - values[i];
    qsort(values, steps, sizeof *values, sm_compare_doubles);
    const long double spread = (long double)values[steps / SMALL_STEP] * steps,
                      ordinary = ldexpl(spread * steps, (int)zeros);
    /* A few weights may be all offset. But their fractions show that digits below 1 matter. */
    const long double most = steps < FEW ? fminl(magnitude, count) : magnitude;
    return (sm_tolerance){1e-9L * fminl(ordinary, most), steps < FEW};
}
