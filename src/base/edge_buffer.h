/* A batch of edges being filled. */
#ifndef SM_BASE_EDGE_BUFFER_H
#define SM_BASE_EDGE_BUFFER_H

#include "base/bits.h"
#include "base/options.h"

enum { SM_BUFFER_EDGES = SM_MAX_BLOCK_EDGES };

typedef struct sm_edge_buffer {
    uint32_t u[SM_BUFFER_EDGES], v[SM_BUFFER_EDGES];
    double weight[SM_BUFFER_EDGES];
    size_t count;
} sm_edge_buffer;

static inline sm_batch sm_batch_of(const sm_edge_buffer *buffer)
{
    return (sm_batch){buffer->count, buffer->u, buffer->v, buffer->weight};
}

/* The buffer has room. */
static inline void sm_edge_buffer_append(sm_edge_buffer *buffer, const sm_batch *batch)
{
    memcpy(buffer->u + buffer->count, batch->u, batch->count * sizeof *batch->u);
    memcpy(buffer->v + buffer->count, batch->v, batch->count * sizeof *batch->v);
    memcpy(buffer->weight + buffer->count, batch->weight, batch->count * sizeof *batch->weight);
    buffer->count += batch->count;
}

/* An empty batch may have null pointers, to which C does not let even 0 be added. */
static inline sm_batch sm_batch_slice(const sm_batch *batch, size_t first, size_t count)
{
    if (first == 0)
        return (sm_batch){count, batch->u, batch->v, batch->weight};
    return (sm_batch){count, batch->u + first, batch->v + first, batch->weight + first};
}

/* With the weights written to `negated`, and never -0. */
static inline sm_batch sm_batch_negated(const sm_batch *batch, double *negated)
{
    for (size_t i = 0; i < batch->count; i++)
        negated[i] = 0 - batch->weight[i];
    return (sm_batch){batch->count, batch->u, batch->v, negated};
}

/* One more than the largest vertex of a batch that is not empty. */
static inline uint64_t sm_batch_vertices(const sm_batch *batch)
{
    uint32_t largest = 0;
    for (size_t i = 0; i < batch->count; i++) {
        uint32_t end = batch->u[i] > batch->v[i] ? batch->u[i] : batch->v[i];
        largest = end > largest ? end : largest;
    }
    return (uint64_t)largest + 1;
}

/* Where the edges that come after some batch lie, in three columns of so many bits an edge. Whoever
 * works on that batch can fetch them meanwhile. */
typedef struct sm_upcoming {
    size_t count;
    const char *columns[3];
    unsigned widths[3];
} sm_upcoming;

#endif
