/* How many edges may be kept in memory. */
#ifndef SM_SUBGRAPH_CAP_H
#define SM_SUBGRAPH_CAP_H

#include "base/bits.h"

enum { SM_LEAST_KEEP = 2, SM_DEFAULT_KEEP = 8, SM_DEFAULT_KEEP_AT_LEAST = 1 << 19 };

typedef struct sm_cap {
    uint64_t per_vertex, at_least;
    uint64_t at_most; /* for want of memory */
} sm_cap;

/* `keep` is 0 for the default, or at least SM_LEAST_KEEP. */
static inline sm_cap sm_cap_for(uint64_t keep)
{
    return (sm_cap){keep ? keep : SM_DEFAULT_KEEP, keep ? 0 : SM_DEFAULT_KEEP_AT_LEAST, UINT64_MAX};
}

/* For so many vertices, or units of capacity. */
static inline uint64_t sm_cap_edges(sm_cap cap, uint64_t vertices)
{
    const uint64_t wanted =
        sm_max(cap.per_vertex * sm_min(vertices, (uint64_t)1 << 48), cap.at_least);
    return sm_min(wanted, cap.at_most);
}

#endif
