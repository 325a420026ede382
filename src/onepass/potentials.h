/* Local-ratio potentials behind the threshold filter.
 *
 * An edge is admitted if w > (1 + epsilon)(p(u) + p(v)), and then adds a share of
 * w - p(u) - p(v) to both ends. That only raises them, so (1 + epsilon) p covers every edge that
 * was turned away since they were last set. */
#ifndef SM_ONEPASS_POTENTIALS_H
#define SM_ONEPASS_POTENTIALS_H

#include "filter/filter.h"
#include "result/edge_list.h"

typedef struct sm_potentials {
    double epsilon, share;
    double *p;
    bool reset; /* one was set while a batch was fed */
    sm_region memory;
    sm_filter filter;
} sm_potentials;

void sm_potentials_init(sm_potentials *potentials, double epsilon, double share, sm_simd simd);
void sm_potentials_free(sm_potentials *potentials);
sm_status sm_potentials_grow(sm_potentials *potentials, uint64_t vertices, sm_error *error);

/* May be called for an admitted edge, in the middle of a batch. */
void sm_potentials_set(sm_potentials *potentials, uint32_t vertex, double p);

/* True if the edge is admitted. */
bool sm_potentials_offer(sm_potentials *potentials, sm_edge edge);

/* Offers each edge, and hands on the admitted ones. */
typedef sm_status (*sm_admit_fn)(void *context, sm_edge edge, sm_error *error);
sm_status sm_potentials_feed(sm_potentials *potentials, const sm_batch *edges, sm_admit_fn admit,
                             void *context, sm_error *error);

static inline void sm_potentials_prefetch(const sm_potentials *potentials, uint32_t vertex)
{
    sm_prefetch(&potentials->p[vertex]);
    sm_prefetch(&potentials->filter.codes[vertex]);
}

/* (1 + epsilon) p, rounded up far enough to make up for the rounding of the test. */
static inline double sm_potentials_cover_of(const sm_potentials *potentials, double p)
{
    double cover = p > 0 ? p * ((1 + potentials->epsilon) * (1 + 8 * DBL_EPSILON)) : 0;
    cover += p > 0 && p < 0x1p-960 ? 2 * DBL_TRUE_MIN : 0;
    return cover < DBL_MAX ? cover : DBL_MAX;
}

static inline double sm_potentials_cover(const sm_potentials *potentials, uint32_t vertex)
{
    return sm_potentials_cover_of(potentials, potentials->p[vertex]);
}

#endif
