/* Finds the edges of a slice that have an end at a vertex. There seldom is one, so the search runs
 * over tags, the low halves of the ends, which stay in the first-level cache. */
#ifndef SM_ONEPASS_END_FINDER_H
#define SM_ONEPASS_END_FINDER_H

#include "filter/filter.h"

typedef struct sm_end_finder {
    const sm_batch *edges;
    sm_simd simd;
    bool is_tagged;
    _Alignas(64) uint32_t tags[SM_MAX_SLICE_GROUPS * SM_GROUP]; /* two in each */
} sm_end_finder;

static inline void sm_end_finder_init(sm_end_finder *finder, const sm_batch *edges, sm_simd simd)
{
    finder->edges = edges;
    finder->simd = simd;
    finder->is_tagged = false;
}

/* The first such edge from `first` on, or else their count. No call starts before the first did. */
size_t sm_find_end(sm_end_finder *finder, size_t first, uint32_t vertex);

#endif
