/* The payload of an edge block: columns of u, v and weight. */
#ifndef SM_EDGEFILE_EDGE_BLOCK_H
#define SM_EDGEFILE_EDGE_BLOCK_H

#include "base/edge_buffer.h"
#include "edgefile/layout.h"

#define SM_LARGEST_DECIMAL ((uint64_t)1 << 53)

/* Writes the payload in the smallest exact encoding, and sets the block's kind, encoding, size
 * and count. `scratch` holds one value for each edge. Returns one more than the largest vertex. */
uint64_t sm_edge_block_encode(const sm_batch *edges, sm_simd simd, uint64_t *scratch, char *payload,
                              sm_block *block);

/* Refuses loops, vertices out of range and weights that are not finite, or, without `any_sign`, not
 * positive. */
sm_status sm_edge_block_decode(const sm_block *block, const char *payload, bool any_sign,
                               sm_simd simd, sm_edge_buffer *edges, sm_error *error);

#endif
