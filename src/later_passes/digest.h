/* What a pass has seen, in any order and in any parts: enough to tell that the next one differs. */
#ifndef SM_LATER_PASSES_DIGEST_H
#define SM_LATER_PASSES_DIGEST_H

#include "base/bits.h"

#include <shadowmatch/core.h>

typedef struct sm_digest {
    uint64_t edges, sum;
} sm_digest;

static inline void sm_digest_add(sm_digest *digest, const sm_batch *edges)
{
    uint64_t sum = 0;
    for (size_t i = 0; i < edges->count; i++) {
        const uint64_t ends = (uint64_t)edges->u[i] << 32 | edges->v[i];
        const sm_uint128 product = (sm_uint128)(ends ^ 0xE7037ED1E7037ED1U) *
                                   (sm_bits_of(edges->weight[i]) ^ 0xA0761D6478BD642FU);
        sum += (uint64_t)product ^ (uint64_t)(product >> 64);
    }
    digest->edges += edges->count;
    digest->sum += sum;
}

/* From any threads at once. */
static inline void sm_digest_merge(sm_digest *digest, sm_digest part)
{
    __atomic_fetch_add(&digest->edges, part.edges, __ATOMIC_RELAXED);
    __atomic_fetch_add(&digest->sum, part.sum, __ATOMIC_RELAXED);
}

#endif
