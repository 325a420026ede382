#include "onepass/potentials.h"

void sm_potentials_init(sm_potentials *potentials, double epsilon, double share, sm_simd simd)
{
    *potentials = (sm_potentials){.epsilon = epsilon, .share = share};
    sm_filter_init(&potentials->filter, false, simd);
}

void sm_potentials_free(sm_potentials *potentials)
{
    sm_region_free(&potentials->memory);
    sm_filter_free(&potentials->filter);
}

sm_status sm_potentials_grow(sm_potentials *potentials, uint64_t vertices, sm_error *error)
{
    SM_TRY(sm_region_grow(&potentials->memory, vertices * sizeof *potentials->p, "the potentials",
                          error));
    potentials->p = potentials->memory.data;
    return sm_filter_grow(&potentials->filter, vertices, error);
}

/* The margin keeps the filter on the safe side of the exact test's rounding. */
static void set_potential(sm_potentials *potentials, uint32_t vertex, double p)
{
    potentials->p[vertex] = p = p < DBL_MAX ? p : DBL_MAX;
    sm_filter_set(&potentials->filter, vertex,
                  p < 0x1p-960 ? 0 : sm_code_of(p * (1 - 0x1p-40) * (1 + potentials->epsilon)));
}

void sm_potentials_set(sm_potentials *potentials, uint32_t vertex, double p)
{
    set_potential(potentials, vertex, p);
    potentials->reset = true;
}

bool sm_potentials_offer(sm_potentials *potentials, sm_edge edge)
{
    double sum = potentials->p[edge.u] + potentials->p[edge.v];
    if (edge.weight <= (1 + potentials->epsilon) * sum)
        return false;
    double gain = potentials->share * (edge.weight - sum);
    set_potential(potentials, edge.u, potentials->p[edge.u] + gain);
    set_potential(potentials, edge.v, potentials->p[edge.v] + gain);
    return true;
}

/* While thresholds only rise, what was filtered out ahead of time stays out. */
sm_status sm_potentials_feed(sm_potentials *potentials, const sm_batch *edges, sm_admit_fn admit,
                             void *context, sm_error *error)
{
    sm_selection passing;
    sm_filter_tune(&potentials->filter, edges);
    for (size_t first = 0; first < edges->count; first += passing.edges.count) {
        const sm_batch rest = sm_batch_slice(edges, first, edges->count - first);
        sm_filter_select(&potentials->filter, &rest, 0, &passing);
        for (size_t i = 0; i < passing.count; i++) {
            sm_prefetch(&potentials->p[passing.edges.u[passing.positions[i]]]);
            sm_prefetch(&potentials->p[passing.edges.v[passing.positions[i]]]);
        }
        potentials->reset = false;
        for (size_t i = 0; i < passing.count && !potentials->reset; i++) {
            sm_edge edge = sm_edge_at(&passing.edges, passing.positions[i]);
            if (sm_potentials_offer(potentials, edge))
                SM_TRY(admit(context, edge, error));
            if (potentials->reset)
                passing.edges.count = passing.positions[i] + 1U;
        }
    }
    return SM_OK;
}
