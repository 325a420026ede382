#include "later_passes/pricing.h"

#include "base/edge_buffer.h"

#include <stdlib.h>

enum { PREFETCH_AHEAD = 8, SAMPLE = 1 << 10 };

sm_status sm_pricing_begin(sm_pricing *pricing, sm_simd simd, sm_error *error)
{
    const sm_problem *problem = pricing->problem;
    SM_TRY(sm_region_grow(&pricing->raises, problem->vertices * sizeof(double), "the candidates",
                          error));
    SM_TRY(sm_candidates_grow(&pricing->candidates, sm_slot_count(problem), error));
    return sm_thresholds_init(&pricing->thresholds, problem, pricing->dual, pricing->margin, simd,
                              error);
}

void sm_pricing_free(sm_pricing *pricing)
{
    sm_thresholds_free(&pricing->thresholds);
    sm_region_free(&pricing->raises);
    sm_candidates_free(&pricing->candidates);
    *pricing = (sm_pricing){0};
}

static void ask_raises(sm_pricing *pricing, sm_edge edge, double excess)
{
    const uint32_t *capacity = pricing->problem->capacity;
    const unsigned halves = capacity ? sm_halves_to_cover(capacity[edge.u], capacity[edge.v]) : 1;
    sm_raise_shared((double *)pricing->raises.data + edge.u, excess / 2 * halves);
    sm_raise_shared((double *)pricing->raises.data + edge.v, excess / 2 * (2 - halves));
}

static void prefetch_vertex(const sm_pricing *pricing, uint32_t vertex)
{
    sm_dual_prefetch(pricing->dual, vertex);
    sm_prefetch((const double *)pricing->raises.data + vertex);
    if (!pricing->problem->slots)
        sm_prefetch(pricing->candidates.least[vertex]);
}

static sm_edge between_slots(const sm_problem *problem, sm_edge edge)
{
    return (sm_edge){sm_slot_of(problem, edge.u, edge.v), sm_slot_of(problem, edge.v, edge.u),
                     problem->criterion.minimizes ? 0 - edge.weight : edge.weight};
}

/* Without degrees all ranks are tied, and a hash chooses. */
static uint32_t rank_by_degree(const sm_problem *problem, uint32_t neighbour)
{
    return problem->degree ? (uint32_t)sm_max(~problem->degree[neighbour], 1) : 1;
}

static void list_by_degree(sm_pricing *pricing, sm_edge edge)
{
    const sm_problem *problem = pricing->problem;
    const sm_edge slots = between_slots(problem, edge);
    if (slots.weight <= problem->heaviest && !sm_is_barred(problem->rules, edge.u, edge.v))
        sm_candidates_offer(&pricing->candidates, SM_BEST, slots, rank_by_degree(problem, edge.v),
                            rank_by_degree(problem, edge.u));
}

static bool price(sm_pricing *pricing, sm_edge edge)
{
    const sm_problem *problem = pricing->problem;
    const sm_edge slots = between_slots(problem, edge);
    const double excess =
        slots.weight <= problem->heaviest
            ? sm_dual_excess(pricing->dual, (sm_edge){edge.u, edge.v, slots.weight})
            : -INFINITY;
    if (excess <= -pricing->margin || sm_is_barred(problem->rules, edge.u, edge.v))
        return false;
    if (sm_counts_pairs(&pricing->dual->objective))
        list_by_degree(pricing, edge);
    else
        sm_candidates_offer(&pricing->candidates, SM_BEST, slots, sm_rank_of(excess),
                            sm_rank_of(excess));
    if (excess <= 0)
        return false;
    sm_candidates_draw(&pricing->candidates, slots);
    ask_raises(pricing, edge, excess);
    return true;
}

void sm_pricing_feed(sm_pricing *pricing, const sm_batch *edges)
{
    uint16_t positions[SM_SELECTED_AT_ONCE];
    uint64_t violated = 0;
    for (size_t i = 0; pricing->lists_all_by_degree && i < edges->count; i++)
        list_by_degree(pricing, sm_edge_at(edges, i));
    for (size_t first = 0; first < edges->count; first += SM_SELECTED_AT_ONCE) {
        const sm_batch part =
            sm_batch_slice(edges, first, sm_min(SM_SELECTED_AT_ONCE, edges->count - first));
        const size_t count = sm_thresholds_select(&pricing->thresholds, &part, positions);
        for (size_t i = 0; i < count + PREFETCH_AHEAD; i++) {
            if (i < count) {
                prefetch_vertex(pricing, part.u[positions[i]]);
                prefetch_vertex(pricing, part.v[positions[i]]);
            }
            if (i >= PREFETCH_AHEAD)
                violated += price(pricing, sm_edge_at(&part, positions[i - PREFETCH_AHEAD]));
        }
    }
    pricing->violated += violated;
}

void sm_pricing_raise(sm_pricing *pricing, const double *excess)
{
    double *raises = pricing->raises.data;
    for (size_t vertex = 0; vertex < pricing->problem->vertices; vertex++)
        if (excess[vertex] > 0)
            raises[vertex] =
                fmax(raises[vertex], ldexp(excess[vertex], -pricing->dual->objective.exponent - 1));
}

sm_status sm_pricing_cover(const sm_pricing *pricing, sm_dual *cover, sm_error *error)
{
    const double *raises = pricing->raises.data;
    SM_TRY(sm_dual_copy(cover, pricing->dual, error));
    for (size_t vertex = 0; vertex < cover->vertices; vertex++)
        if (raises[vertex] > 0)
            sm_dual_set_y(
                cover, vertex,
                sm_wide_add(sm_dual_y(cover, vertex),
                            sm_wide_units(raises[vertex], 0, true, SM_WIDE_GAIN_BITS + 1)));
    return SM_OK;
}

double sm_pricing_usual_raise(const sm_pricing *pricing)
{
    const double *raises = pricing->raises.data;
    double sample[SAMPLE];
    size_t raised = 0, count = 0;
    for (size_t vertex = 0; vertex < pricing->problem->vertices; vertex++)
        raised += raises[vertex] > 0;
    const size_t stride = raised / SAMPLE + 1;
    for (size_t vertex = 0, seen = 0; vertex < pricing->problem->vertices; vertex++)
        if (raises[vertex] > 0 && seen++ % stride == 0)
            sample[count++] = raises[vertex];
    qsort(sample, count, sizeof *sample, sm_compare_doubles);
    return count ? ldexp(sample[count / 2], pricing->dual->objective.exponent) : 0;
}

sm_status sm_pricing_collect(const sm_pricing *pricing, uint64_t most, sm_edge_list *list,
                             sm_error *error)
{
    return sm_candidates_collect(&pricing->candidates, pricing->problem->owner, most, list, error);
}
