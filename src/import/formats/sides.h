/* Whether any vertex is at both ends of the first edges. That soon shows in most graphs, and the
 * watch then costs nothing. */
#ifndef SM_IMPORT_FORMATS_SIDES_H
#define SM_IMPORT_FORMATS_SIDES_H

#include "base/bits.h"
#include "base/edge_buffer.h"
#include "base/memory.h"

enum { SM_EDGES_WATCHED = 1 << 20 };

/* All zeros is empty. */
typedef struct sm_sides {
    bool mixed;
    uint64_t edges; /* that were given, watched or not */
    sm_region seen; /* for each vertex, bit 0 as a source and bit 1 as a target */
} sm_sides;

static inline sm_status sm_sides_watch(sm_sides *sides, const sm_edge_buffer *edges,
                                       uint64_t vertices, sm_error *error)
{
    const uint64_t before = sides->edges;
    sides->edges += edges->count;
    if (sides->mixed || before >= SM_EDGES_WATCHED)
        return SM_OK;
    SM_TRY(sm_region_grow(&sides->seen, vertices, "the labels", error));
    uint8_t *seen = sides->seen.data;
    const size_t count = sm_min(edges->count, SM_EDGES_WATCHED - before);
    const uint32_t *u = edges->u, *v = edges->v;
    bool mixed = false;
    for (size_t i = 0; i < count; i++) {
        const size_t ahead = sm_min(i + 32, count - 1);
        sm_prefetch(seen + u[ahead]);
        sm_prefetch(seen + v[ahead]);
        mixed |= (seen[u[i]] |= 1) == 3;
        mixed |= (seen[v[i]] |= 2) == 3;
    }
    sides->mixed = mixed;
    return SM_OK;
}

#endif
