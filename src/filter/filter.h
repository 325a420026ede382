/* The threshold filter: an edge passes only if w > t(u) + t(v). It is for the matcher to keep
 * thresholds such that the other edges would change nothing.
 *
 * Each vertex has a 16-bit code, the top of a double, and so a threshold that was rounded down.
 * In front of the codes stands the sieve, with two bits a vertex, which stays in the cache and
 * turns most edges away by itself. */
#ifndef SM_FILTER_FILTER_H
#define SM_FILTER_FILTER_H

#include "base/memory.h"
#include "filter/scout.h"

#include <float.h>

/* A NaN, which no weight is at or below: every edge at such a vertex passes. */
enum { SM_ALWAYS_PASS = 0xFFFF, SM_CODE_SHIFT = 47 };

typedef struct sm_filter {
    bool equal_codes_count_once; /* then such an edge passes if w > t(u) */
    uint16_t *codes;
    sm_sieve sieve;
    sm_scout *scout;             /* or NULL; its owner sets it */
    const sm_upcoming *upcoming; /* or NULL; likewise, and it follows the batch being filtered */
    bool watched; /* any scout has begun to read the sieve, and must hear of every change */
    uint16_t least_code[2]; /* for the sieve's levels 1 and 2; level 3 always passes */
    uint64_t vertices, edges_since_tuning;
    bool sifts_well; /* at the last tuning */
    sm_region code_memory, level_memory;
} sm_filter;

void sm_filter_init(sm_filter *filter, bool equal_codes_count_once, sm_simd simd);
void sm_filter_free(sm_filter *filter);
sm_status sm_filter_grow(sm_filter *filter, uint64_t vertices, sm_error *error);

/* Fits the sieve's levels to the edges that are about to come, at once or now and then. That
 * affects speed alone. */
void sm_filter_fit(sm_filter *filter, const sm_batch *edges);
void sm_filter_tune(sm_filter *filter, const sm_batch *edges);

static inline uint16_t sm_code_of(double threshold)
{
    return (uint16_t)(sm_bits_of(threshold < DBL_MAX ? threshold : DBL_MAX) >> SM_CODE_SHIFT);
}

static inline double sm_threshold_of(uint16_t code)
{
    return sm_double_of((uint64_t)code << SM_CODE_SHIFT);
}

static inline unsigned sm_level_of(const uint16_t least_code[2], uint16_t code)
{
    return (unsigned)(code >= least_code[0]) + (code >= least_code[1]) + (code == SM_ALWAYS_PASS);
}

static inline void sm_filter_set(sm_filter *filter, uint32_t vertex, uint16_t code)
{
    const unsigned level = sm_level_of(filter->least_code, code);
    if (filter->watched && filter->scout)
        sm_scout_record(filter->scout, vertex, sm_sieve_level(&filter->sieve, vertex), level);
    filter->codes[vertex] = code;
    sm_sieve_set(&filter->sieve, vertex, level);
}

static inline bool sm_filter_passes(const sm_filter *filter, const sm_batch *edges, size_t i)
{
    uint16_t at_u = filter->codes[edges->u[i]], at_v = filter->codes[edges->v[i]];
    at_v &= (uint16_t)((filter->equal_codes_count_once & (at_u == at_v)) - 1);
    return !(edges->weight[i] <= sm_threshold_of(at_u) + sm_threshold_of(at_v));
}

/* The edges that pass in a slice of a batch.
 *
 * Cache and TLB misses overlap only if they come close together, so a slice is made long enough
 * to give each later stage a burst of them, and no longer, so that what they fetch stays at hand.
 */
enum { SM_MAX_SLICE_GROUPS = 128, SM_BURST = 128 };
typedef struct sm_selection {
    sm_batch edges; /* the slice */
    size_t count;
    uint16_t positions[SM_BURST + SM_ROUND];
} sm_selection;

/* Filters the next slice, which starts at edge `first`, a multiple of SM_GROUP. */
void sm_filter_select(const sm_filter *filter, const sm_batch *edges, size_t first,
                      sm_selection *selection);

#endif
