/* The threshold filter: two loads from a small table reject most edges.
 *
 * Each vertex has a 16-bit code, the top of a double, and so a threshold t that was rounded down.
 * An edge passes if w > t(u) + t(v). It is for the matcher to keep thresholds such that the other
 * edges would change nothing. */
#ifndef SM_MATCH_FILTER_H
#define SM_MATCH_FILTER_H

#include "base/bits.h"
#include "base/cpu.h"
#include "base/memory.h"

#include <float.h>

/* A NaN, which no weight is at or below: every edge at such a vertex passes. */
enum { SM_ALWAYS_PASS = 0xFFFF, SM_CODE_SHIFT = 47 };

/* Edges are filtered in groups, one bit each. */
enum { SM_GROUP = 16 };
typedef uint16_t sm_group_mask;

typedef struct sm_filter {
    uint16_t *codes;
    bool equal_codes_count_once; /* then such an edge passes if w > t(u) */
    sm_simd simd;
    sm_region memory;
} sm_filter;

sm_status sm_filter_grow(sm_filter *filter, uint64_t vertices, sm_error *error);

/* Sets a bit in `masks` for each edge that passes. */
void sm_filter_select(const sm_filter *filter, const sm_batch *edges, sm_group_mask *masks);

/* Lists the positions of the edges that pass, of at most SM_MAX_FILTERED, and returns their count.
 */
enum { SM_MAX_FILTERED = 1024 };
size_t sm_filter_list(const sm_filter *filter, const sm_batch *edges, uint16_t *positions);

static inline uint16_t sm_code_of(double threshold)
{
    return (uint16_t)(sm_bits_of(threshold < DBL_MAX ? threshold : DBL_MAX) >> SM_CODE_SHIFT);
}

static inline double sm_threshold_of(uint16_t code)
{
    return sm_double_of((uint64_t)code << SM_CODE_SHIFT);
}

static inline bool sm_filter_passes(const sm_filter *filter, uint32_t u, uint32_t v, double weight)
{
    uint16_t at_u = filter->codes[u], at_v = filter->codes[v];
    at_v = filter->equal_codes_count_once & (at_u == at_v) ? 0 : at_v;
    return !(weight <= sm_threshold_of(at_u) + sm_threshold_of(at_v));
}

#endif
