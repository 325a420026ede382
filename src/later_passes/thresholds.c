#include "later_passes/thresholds.h"

#include "base/edge_buffer.h"

#include <stdatomic.h>
#include <stdlib.h>

enum {
    GRID_BITS = SM_GAIN_BITS + 3 - 53,
    VERTICES_THAT_FIT_THE_CACHE = 1 << 16,
    LEAST_EDGES_BETWEEN_FITS = 1 << 22,
    SAMPLE = 256
};

/* y less half of the bonus. Wide ones have no grid, and leave a margin for the rounding of a sum.
 */
static double threshold_of(const sm_dual *dual, size_t vertex, sm_wide lowered, double unit)
{
    const int exponent = dual->objective.exponent;
    const sm_wide units = sm_wide_subtract(sm_dual_y(dual, vertex), lowered);
    if (dual->objective.wide) {
        const int grid = (int)sm_max((uint64_t)sm_wide_bit_length(units), 52) - 51;
        return -sm_wide_value_above(sm_wide_subtract(sm_wide_power(grid + 1), units), exponent);
    }
    const sm_units on_grid = sm_wide_narrowed(units) & -((sm_units)1 << GRID_BITS);
    return unit > 0 ? (double)on_grid * unit : -sm_wide_value_above(sm_wide_of(-on_grid), exponent);
}

/* What nearly all thresholds of a side reach. */
static double base_of(const sm_thresholds *self, const sm_problem *problem, bool right)
{
    double sample[SAMPLE];
    size_t count = 0, on_side = 0;
    for (size_t vertex = 0; vertex < self->vertices; vertex++) {
        if (problem->right && problem->right[vertex] != right)
            continue;
        const size_t place = on_side < SAMPLE
                                 ? count++
                                 : (size_t)((sm_uint128)sm_mix(on_side) * (on_side + 1) >> 64);
        on_side++;
        if (place < SAMPLE)
            sample[place] = self->of[vertex];
    }
    qsort(sample, count, sizeof *sample, sm_compare_doubles);
    return count > 0 ? sample[count / 64] : 0;
}

/* Tiny ones are 0, because the filter's sum must not round. */
static sm_status make_filter(sm_thresholds *self, const sm_problem *problem,
                             const sm_objective *objective, sm_error *error)
{
    const double bases[] = {self->shifted ? base_of(self, problem, false) : 0,
                            self->shifted ? base_of(self, problem, true) : 0},
                 tiny = self->shifted
                            ? 0x1p-960
                            : fmax(ldexp(1, objective->exponent + sm_gain_bits(objective) - 40),
                                   0x1p-960);
    self->shift = bases[0] + bases[1];
    if (!(fabs(bases[0]) + fabs(bases[1]) < 0x1p1000))
        return SM_OK;
    self->filtered = true;
    pthread_rwlock_init(&self->fitting, NULL);
    sm_filter_init(&self->filter, false, self->simd);
    SM_TRY(sm_filter_grow(&self->filter, self->vertices, error));
    for (uint32_t vertex = 0; vertex < self->vertices; vertex++) {
        const double above = self->of[vertex] - bases[problem->right && problem->right[vertex]];
        sm_filter_set(&self->filter, vertex,
                      above < 0 ? SM_ALWAYS_PASS : sm_code_of(above < tiny ? 0 : above));
    }
    return SM_OK;
}

sm_status sm_thresholds_init(sm_thresholds *self, const sm_problem *problem, const sm_dual *dual,
                             double margin, sm_simd simd, sm_error *error)
{
    const sm_objective *objective = &dual->objective;
    const bool counts = sm_counts_pairs(objective);
    const sm_wide lowered =
        sm_wide_add(sm_wide_shifted(objective->bonus, -1),
                    sm_wide_units(margin / 2, 0, true, sm_gain_bits(objective)));
    const double unit = abs(objective->exponent) < 900 ? ldexp(1, objective->exponent) : 0;
    *self =
        (sm_thresholds){counts                         ? 0
                        : problem->criterion.minimizes ? -1
                                                       : 1,
                        .vertices = dual->vertices,
                        .shifted = problem->criterion.has_objective || margin > 0, .simd = simd};
    SM_TRY(sm_region_grow(&self->memory, dual->vertices * sizeof(double), "the thresholds", error));
    self->of = self->memory.data;
    for (size_t vertex = 0; vertex < dual->vertices; vertex++)
        self->of[vertex] = threshold_of(dual, vertex, lowered, unit);
    if (counts || objective->wide ||
        (self->shifted && dual->vertices <= VERTICES_THAT_FIT_THE_CACHE))
        return SM_OK;
    return make_filter(self, problem, objective, error);
}

void sm_thresholds_free(sm_thresholds *thresholds)
{
    sm_filter_free(&thresholds->filter);
    sm_region_free(&thresholds->memory);
}

/* At the start, and each time that the pass has grown by so many edges that a fit costs little. */
static void fit_now_and_then(sm_thresholds *self, const sm_batch *edges)
{
    const uint64_t period = sm_max(4 * self->vertices, LEAST_EDGES_BETWEEN_FITS),
                   before = atomic_fetch_add(&self->edges, edges->count);
    if (before % period != 0 && before % period + edges->count <= period)
        return;
    pthread_rwlock_wrlock(&self->fitting);
    sm_filter_fit(&self->filter, edges);
    pthread_rwlock_unlock(&self->fitting);
}

/* Rounded up, and never below 0. */
static sm_batch shifted(const sm_thresholds *self, const sm_batch *edges, double *restrict values)
{
    const double sign = self->sign, shift = self->shift, *weight = edges->weight;
    for (size_t i = 0; i < edges->count; i++) {
        const double value = (sign * weight[i] - shift) * (1 + 0x1p-50);
        values[i] = value > 0 ? value : 0;
    }
    return (sm_batch){edges->count, edges->u, edges->v, values};
}

static size_t filter(sm_thresholds *self, const sm_batch *edges, uint16_t *positions)
{
    double values[SM_SELECTED_AT_ONCE];
    const sm_batch seen = self->shifted ? shifted(self, edges, values) : *edges;
    sm_selection passing;
    size_t count = 0;
    fit_now_and_then(self, &seen);
    pthread_rwlock_rdlock(&self->fitting);
    for (size_t first = 0; first < seen.count; first += passing.edges.count) {
        sm_filter_select(&self->filter, &seen, first, &passing);
        for (size_t i = 0; i < passing.count; i++) {
            const size_t at = positions[count++] = (uint16_t)(first + passing.positions[i]);
            sm_prefetch(&self->of[seen.u[at]]);
            sm_prefetch(&self->of[seen.v[at]]);
        }
    }
    pthread_rwlock_unlock(&self->fitting);
    return count;
}

static inline bool exceeds(const sm_thresholds *self, const sm_batch *edges, size_t i)
{
    return self->sign * edges->weight[i] > self->of[edges->u[i]] + self->of[edges->v[i]];
}

/* A bit for each edge of a group. */
static sm_group_mask exceeding(const sm_thresholds *self, const sm_batch *edges, size_t group)
{
    sm_group_mask mask = 0;
    for (size_t i = sm_group_size(edges, group); i-- > 0;)
        mask = 2 * mask + exceeds(self, edges, group * SM_GROUP + i);
    return mask;
}

size_t sm_thresholds_select(sm_thresholds *self, const sm_batch *edges,
                            uint16_t *restrict positions)
{
    size_t count = 0;
    if (self->filtered) {
        for (size_t i = 0, passing = filter(self, edges, positions); i < passing; i++)
            if (exceeds(self, edges, positions[i]))
                positions[count++] = positions[i];
        return count;
    }
    for (size_t group = 0; group < sm_group_count(edges); group++)
        for (sm_group_mask left = exceeding(self, edges, group); left; left &= left - 1)
            positions[count++] = (uint16_t)sm_first_of(group, left);
    return count;
}
