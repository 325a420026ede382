#include "result/matching.h"

#include <float.h>
#include <math.h>
#include <stdlib.h>

long double sm_total_dual(const double *dual, size_t count)
{
    long double sum = 0;
    for (size_t i = 0; i < count; i++)
        sum += dual[i];
    return sum;
}

double sm_rounded_up(long double value)
{
    double nearest = value > DBL_MAX ? INFINITY : (double)value;
    return nearest < value ? nextafter(nearest, INFINITY) : nearest;
}

sm_units sm_matching_y(const sm_matching *matching, uint32_t vertex)
{
    const double y = ((const double *)matching->dual.data)[vertex];
    return y > 0 ? (sm_units)fmax(ceil(ldexp(y, -matching->exponent)), 1) : 0;
}

/* In whole units, the sum is exact and is the one that a certificate shows. */
static sm_wide total_of_dual(sm_matching *matching)
{
    if (matching->proof.y) {
        matching->exponent = matching->proof.objective.exponent;
        return sm_dual_total(&matching->proof);
    }
    const double *y = matching->dual.data;
    double largest = 0;
    for (size_t vertex = 0; vertex < matching->vertices; vertex++)
        largest = y[vertex] > largest ? y[vertex] : largest;
    matching->exponent = sm_objective_for(largest, false).exponent;
    sm_int128 total = 0;
    for (uint32_t vertex = 0; vertex < matching->vertices; vertex++)
        total += sm_matching_y(matching, vertex);
    return sm_wide_of(total);
}

void sm_matching_sum_up(sm_matching *matching, double ratio)
{
    const long double weight = sm_total_weight(&matching->list);
    long double bound = weight > 0 ? weight * ratio : 0;
    matching->weight = weight > DBL_MAX ? INFINITY : (double)weight;
    matching->lower_bound = matching->weight;
    matching->upper_bound = sm_rounded_up(bound);
    if (matching->proof.y || matching->dual.data) {
        const sm_wide total = total_of_dual(matching);
        bound = sm_wide_value(total, matching->exponent);
        matching->upper_bound =
            fmax(sm_wide_value_above(total, matching->exponent), matching->weight);
    }
    matching->gap = bound > weight ? (double)(1 - weight / bound) : 0;
    matching->optimal = bound <= weight;
    matching->possible_loss = sm_rounded_up(fmaxl(bound - weight, 0));
}

sm_status sm_matching_publish(sm_matching *copy, const sm_matching *matching, sm_error *error)
{
    const sm_dual *proof = &matching->proof;
    *copy = *matching;
    sm_rules_hold(copy->rules);
    copy->list = (sm_edge_list){.count = matching->list.count};
    copy->count_proof = (sm_dual){0};
    SM_TRY(sm_dual_copy(&copy->proof, proof, error));
    if (matching->count_proof.y)
        SM_TRY(sm_dual_copy(&copy->count_proof, &matching->count_proof, error));
    SM_TRY(sm_edge_list_reserve(&copy->list, copy->list.count, error));
    for (size_t i = 0; i < copy->list.count; i++) {
        const sm_edge edge = matching->list.edges[i];
        copy->list.edges[i] = (sm_edge){
            edge.u, edge.v, matching->criterion.minimizes ? 0 - edge.weight : edge.weight};
    }
    if (matching->criterion.has_objective || proof->capacity)
        return SM_OK;
    SM_TRY(sm_region_grow(&copy->dual, proof->vertices * sizeof(double), "the dual", error));
    SM_TRY(
        sm_region_grow(&copy->odd_sets, proof->set_count * sizeof(sm_odd_set), "the dual", error));
    for (size_t vertex = 0; vertex < proof->vertices; vertex++)
        ((double *)copy->dual.data)[vertex] =
            sm_wide_value_above(sm_dual_y(proof, vertex), proof->objective.exponent);
    for (size_t i = 0; i < proof->set_count; i++)
        ((sm_odd_set *)copy->odd_sets.data)[i] =
            (sm_odd_set){sm_wide_value_above(proof->sets[i].z, proof->objective.exponent),
                         proof->sets[i].parent, proof->sets[i].size};
    return SM_OK;
}

void sm_matching_clear(sm_matching *matching)
{
    sm_edge_list_free(&matching->list);
    sm_region_free(&matching->dual);
    sm_dual_free(&matching->proof);
    sm_dual_free(&matching->count_proof);
    sm_region_free(&matching->odd_sets);
    sm_rules_release(matching->rules);
    matching->rules = NULL;
}

void sm_matching_free(sm_matching *matching)
{
    if (matching)
        sm_matching_clear(matching);
    free(matching);
}

const sm_edge *sm_matching_edges(const sm_matching *matching, size_t *count)
{
    *count = matching->list.count;
    return matching->list.edges;
}

double sm_matching_weight(const sm_matching *matching)
{
    return matching->weight;
}

double sm_matching_lower_bound(const sm_matching *matching)
{
    return matching->lower_bound;
}

uint64_t sm_matching_unused(const sm_matching *matching)
{
    return (matching->capacity ? matching->capacity : matching->vertices) -
           2 * matching->list.count;
}

uint64_t sm_matching_most_pairs(const sm_matching *matching)
{
    return matching->criterion.has_objective
               ? matching->most_pairs
               : matching->list.count + sm_matching_unused(matching) / 2;
}

double sm_matching_upper_bound(const sm_matching *matching)
{
    return matching->upper_bound;
}

const double *sm_matching_dual(const sm_matching *matching, size_t *count)
{
    *count = matching->dual.data ? matching->vertices : 0;
    return matching->dual.data;
}

const sm_odd_set *sm_matching_odd_sets(const sm_matching *matching, size_t *count,
                                       const uint32_t **set_of)
{
    *count = matching->odd_sets.data ? matching->proof.set_count : 0;
    *set_of = *count ? matching->proof.set_of : NULL;
    return *count ? matching->odd_sets.data : NULL;
}

double sm_matching_gap(const sm_matching *matching)
{
    return matching->gap;
}

double sm_matching_possible_loss(const sm_matching *matching)
{
    return matching->possible_loss;
}

bool sm_matching_is_optimal(const sm_matching *matching)
{
    return matching->optimal;
}

uint64_t sm_matching_passes(const sm_matching *matching)
{
    return matching->passes;
}
