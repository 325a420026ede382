/* Splits each vertex into copies as its edges come, and deals the edges out among them. What keeps
 * a few good edges for each vertex of a matching then keeps them for each unit of capacity.
 *
 * A vertex has no more copies than its capacity or its edges. Beyond its first, it gets none while
 * its side has twice as many as the other, which could never use them. */
#ifndef SM_FIRST_PASS_COPIES_H
#define SM_FIRST_PASS_COPIES_H

#include "result/capacities.h"
#include "source/capacity_table.h"
#include "source/source.h"

typedef struct sm_split_vertex {
    uint32_t capacity, copies;
    uint32_t last; /* the copy that took its last edge */
    bool right;
} sm_split_vertex;

typedef struct sm_copy {
    uint32_t owner, next; /* of the same vertex, in a ring */
} sm_copy;

/* All zeros, and the table, is a start. */
typedef struct sm_copies {
    sm_capacity_table *table;
    bool bipartite; /* then each u is on the left and each v on the right */
    size_t vertex_count, count, of_side[2];
    sm_split_vertex *vertices;
    sm_copy *all;
    sm_region vertex_memory, copy_memory;
} sm_copies;

/* Writes the edges as between copies. Without a source, a vertex's label is its number. */
sm_status sm_copies_split(sm_copies *copies, const sm_batch *edges, uint64_t vertices,
                          const sm_source *source, sm_edge_buffer *split, sm_error *error);

/* Gives a known vertex its first copy, if it has none, though its edges may lie elsewhere. */
sm_status sm_copies_introduce(sm_copies *copies, uint32_t vertex, bool right,
                              const sm_source *source, sm_error *error);

/* A slot for each copy. Free `capacities->memory` whether or not this succeeds. */
sm_status sm_copies_capacities(const sm_copies *copies, sm_capacities *capacities, sm_error *error);
void sm_copies_free(sm_copies *copies);

#endif
