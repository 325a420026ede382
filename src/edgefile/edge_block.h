/* The payload of an edge block: columns of u, v and weight. */
#ifndef SM_EDGEFILE_EDGE_BLOCK_H
#define SM_EDGEFILE_EDGE_BLOCK_H

#include "base/edge_buffer.h"
#include "edgefile/column.h"
#include "edgefile/layout.h"

#define SM_LARGEST_DECIMAL ((uint64_t)1 << 53)

/* Writes the payload in the smallest exact encoding, and sets the block's kind, encoding, size
 * and count. `scratch` holds one value for each edge. Returns one more than the largest vertex. */
uint64_t sm_edge_block_encode(const sm_batch *edges, sm_simd simd, uint64_t *scratch, char *payload,
                              sm_block *block);

/* The edges of a block, where they lie in its payload. */
typedef struct sm_edge_columns {
    sm_column u, v, weights;
    unsigned encoding;
    sm_simd simd;
    uint32_t zero, negative; /* such weights, once the edges are checked */
} sm_edge_columns;

sm_status sm_edge_block_open(const sm_block *block, const char *payload, sm_simd simd,
                             sm_edge_columns *packed, sm_error *error);

static inline sm_status sm_fail_vertex_range(uint64_t vertices, sm_error *error)
{
    return SM_FAIL(error, SM_BAD_DATA, "a vertex is out of range: there are %" PRIu64, vertices);
}

/* So many edges stay in the first-level cache. */
enum { SM_PIECE = 1024 };

/* Each decodes from `first` on, which is a multiple of 64. The first returns the largest end, and
 * the second takes at most a piece. */
uint64_t sm_edge_columns_ends(const sm_edge_columns *packed, size_t first, size_t count,
                              uint32_t *u, uint32_t *v);
void sm_edge_columns_weights(const sm_edge_columns *packed, size_t first, size_t count,
                             double *out);

/* What the file allows of an edge. */
typedef struct sm_edge_limits {
    uint64_t vertices;
    bool any_sign;
    const uint8_t *right_side; /* a bit for each vertex, or NULL without sides */
} sm_edge_limits;

/* Refuses loops, vertices out of range or on the wrong side, and weights that are not finite, or,
 * without `any_sign`, not positive. Unless `edges` is NULL, it is filled along the way. */
sm_status sm_edge_columns_check(sm_edge_columns *packed, sm_edge_limits limits,
                                sm_edge_buffer *edges, sm_error *error);

/* Fills the buffer with up to `most` checked edges, from `first` on, which is a multiple of 64. */
void sm_edge_columns_unpack(const sm_edge_columns *packed, size_t first, size_t most,
                            sm_edge_buffer *edges);

/* Those from `first` on, which is their count or a multiple of 64. */
sm_upcoming sm_edge_columns_from(const sm_edge_columns *packed, size_t first);

#endif
