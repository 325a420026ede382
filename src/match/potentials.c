#include "match/potentials.h"

#include "base/edge_buffer.h"

enum { CHUNK = 512 };

void sm_potentials_init(sm_potentials *self, double epsilon, double share, sm_simd simd)
{
    *self = (sm_potentials){.epsilon = epsilon, .share = share, .filter = {.simd = simd}};
}

void sm_potentials_free(sm_potentials *self)
{
    sm_region_free(&self->memory);
    sm_region_free(&self->filter.memory);
}

sm_status sm_potentials_grow(sm_potentials *self, uint64_t vertices, sm_error *error)
{
    SM_TRY(sm_region_grow(&self->memory, vertices * sizeof *self->p, "the potentials", error));
    self->p = self->memory.data;
    return sm_filter_grow(&self->filter, vertices, error);
}

/* The margin keeps the filter on the safe side of the exact test's rounding. */
static void raise_potential(sm_potentials *self, uint32_t vertex, double gain)
{
    double p = self->p[vertex] + gain;
    self->p[vertex] = p = p < DBL_MAX ? p : DBL_MAX;
    self->filter.codes[vertex] =
        p < 0x1p-960 ? 0 : sm_code_of(p * (1 - 0x1p-40) * (1 + self->epsilon));
}

bool sm_potentials_offer(sm_potentials *self, sm_edge edge)
{
    double sum = self->p[edge.u] + self->p[edge.v];
    if (edge.weight <= (1 + self->epsilon) * sum)
        return false;
    double gain = self->share * (edge.weight - sum);
    raise_potential(self, edge.u, gain);
    raise_potential(self, edge.v, gain);
    return true;
}

/* Thresholds only rise, so what was filtered out ahead of time stays out. */
sm_status sm_potentials_feed(sm_potentials *self, const sm_batch *edges, sm_admit_fn admit,
                             void *context, sm_error *error)
{
    for (size_t first = 0; first < edges->count; first += CHUNK) {
        sm_batch chunk = sm_batch_slice(edges, first, sm_min(CHUNK, edges->count - first));
        uint16_t passing[CHUNK];
        size_t count = sm_filter_list(&self->filter, &chunk, passing);
        for (size_t i = 0; i < count; i++) {
            __builtin_prefetch(&self->p[chunk.u[passing[i]]], 1);
            __builtin_prefetch(&self->p[chunk.v[passing[i]]], 1);
        }
        for (size_t i = 0; i < count; i++) {
            sm_edge edge = sm_edge_at(&chunk, passing[i]);
            if (sm_potentials_offer(self, edge))
                SM_TRY(admit(context, edge, error));
        }
    }
    return SM_OK;
}

double sm_potentials_cover(const sm_potentials *self, uint32_t vertex)
{
    double p = self->p[vertex];
    double cover = p > 0 ? p * ((1 + self->epsilon) * (1 + 8 * DBL_EPSILON)) : 0;
    cover += p > 0 && p < 0x1p-960 ? 2 * DBL_TRUE_MIN : 0;
    return cover < DBL_MAX ? cover : DBL_MAX;
}
