/* No two edges of a matching share an end, so an edge's place is the count of lower ends below its
 * own, which a bitmap gives. */
#include "result/renumber.h"

#include "source/positives.h"

enum { PREFETCH_AHEAD = 32 };

/* Of 32 vertices. */
typedef struct lower_ends {
    uint32_t bits, before;
} lower_ends;

static void shift_ends(const sm_edge *edges, size_t count, const sm_region *shifts,
                       sm_edge *shifted, lower_ends *ends)
{
    for (size_t i = 0; i < count; i++) {
        sm_prefetch((const uint32_t *)shifts->data +
                    edges[sm_min(i + PREFETCH_AHEAD, count - 1)].v);
        const uint32_t u = sm_shifted(shifts, edges[i].u), v = sm_shifted(shifts, edges[i].v),
                       lower = u < v ? u : v;
        shifted[i] = (sm_edge){lower, u ^ v ^ lower, edges[i].weight};
    }
    for (size_t i = 0; i < count; i++)
        ends[shifted[i].u / 32].bits |= (uint32_t)1 << shifted[i].u % 32;
}

sm_status sm_renumber_matching(sm_edge_list *matching, const sm_region *shifts, size_t vertices,
                               sm_error *error)
{
    const size_t count = matching->count, words = vertices / 32 + 1;
    sm_region memory = {0};
    SM_TRY(sm_edge_list_reserve(matching, 2 * count, error));
    SM_TRY(sm_region_grow(&memory, words * sizeof(lower_ends), "the matching", error));
    lower_ends *ends = memory.data;
    sm_edge *edges = matching->edges, *shifted = edges + count;
    shift_ends(edges, count, shifts, shifted, ends);
    for (size_t word = 1; word < words; word++)
        ends[word].before = ends[word - 1].before + sm_bit_count(ends[word - 1].bits);
    for (size_t i = 0; i < count; i++) {
        const lower_ends near = ends[shifted[i].u / 32];
        edges[near.before + sm_bit_count(near.bits & ~(UINT32_MAX << shifted[i].u % 32))] =
            shifted[i];
    }
    sm_region_free(&memory);
    return SM_OK;
}
