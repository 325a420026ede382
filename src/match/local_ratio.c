#include "match/local_ratio.h"

#include "match/mates.h"

enum { FIRST_PURGE = 1 << 16 };

void sm_local_ratio_init(sm_local_ratio *self, double epsilon, sm_simd simd)
{
    *self = (sm_local_ratio){.purge_at = FIRST_PURGE};
    sm_potentials_init(&self->potentials, epsilon, 1, simd);
}

void sm_local_ratio_free(sm_local_ratio *self)
{
    sm_potentials_free(&self->potentials);
    sm_edge_list_free(&self->stack);
}

sm_status sm_local_ratio_grow(sm_local_ratio *self, uint64_t vertices, sm_error *error)
{
    SM_TRY(sm_potentials_grow(&self->potentials, vertices, error));
    self->vertex_count = vertices;
    return SM_OK;
}

/* The matching weighs at least the gains on the stack, and all gains ever are half of the sum of
 * p. An edge leaves p(u) at most w, so the gains of all edges at u with w <= share p(u) come to at
 * most share p(u). Dropping them costs a factor of 1 / (1 - 2 share) = 1 + epsilon. */
static void purge(sm_local_ratio *self)
{
    const double *p = self->potentials.p, epsilon = self->potentials.epsilon;
    const double share = epsilon / (1 + epsilon) / 2;
    sm_edge_list *stack = &self->stack;
    size_t kept = 0;
    for (size_t i = 0; i < stack->count; i++) {
        sm_edge edge = stack->edges[kept] = stack->edges[i];
        kept += (edge.weight > share * p[edge.u]) & (edge.weight > share * p[edge.v]);
    }
    stack->count = kept;
    self->purge_at = kept + kept / 4 + FIRST_PURGE;
}

static sm_status push(void *context, sm_edge edge, sm_error *error)
{
    sm_local_ratio *self = context;
    if (self->stack.count == self->purge_at)
        purge(self);
    return sm_edge_list_add(&self->stack, edge, error);
}

sm_status sm_local_ratio_feed(sm_local_ratio *self, const sm_batch *edges, sm_error *error)
{
    return sm_potentials_feed(&self->potentials, edges, push, self, error);
}

sm_status sm_local_ratio_matching(const sm_local_ratio *self, sm_matching *matching,
                                  sm_error *error)
{
    sm_mates mates;
    SM_TRY(sm_mates_init(&mates, self->vertex_count, error));
    for (size_t i = self->stack.count; i-- > 0;)
        sm_mates_add_if_free(&mates, self->stack.edges[i]);
    sm_mates_take(&mates, &matching->list);
    SM_TRY(sm_region_grow(&matching->dual, self->vertex_count * sizeof(double), "the dual", error));
    double *dual = matching->dual.data;
    for (uint32_t vertex = 0; vertex < self->vertex_count; vertex++)
        dual[vertex] = sm_potentials_cover(&self->potentials, vertex);
    return SM_OK;
}
