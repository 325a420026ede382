/* A signed edge file, read at full speed for a matcher that wants only its positive edges.
 *
 * Contract: in the end the vertices are numbered as relabel.h would have, in the order of their
 * first positive edges, so the result is that of the file without the other edges.
 *
 * Method: the pass keeps the file's own numbers, and they are changed once, after it. Meanwhile the
 * reading thread ranks the vertices by their first positive edges. Once every vertex has had one, a
 * positive block costs nothing. */
#ifndef SM_SOURCE_POSITIVES_H
#define SM_SOURCE_POSITIVES_H

#include "edgefile/reader.h"
#include "import/formats/collector.h"

/* All zeros is not in use. */
typedef struct sm_positives {
    uint64_t vertices; /* of the whole file */
    uint32_t ranked;
    uint32_t least_unranked;
    bool reorders;       /* some rank is not its vertex's number */
    sm_region is_ranked; /* a bit for each vertex */
    sm_region shifts;    /* a uint32_t for each: its rank less its number, so mostly untouched */
    sm_dropped dropped;  /* of the batches given */
} sm_positives;

/* Free them whether or not this succeeds. */
sm_status sm_positives_init(sm_positives *self, uint64_t vertices, sm_error *error);
void sm_positives_free(sm_positives *self);

static inline bool sm_is_ranked(const sm_positives *self, uint32_t vertex)
{
    return ((const uint32_t *)self->is_ranked.data)[vertex / 32] >> vertex % 32 & 1;
}

/* Takes out the edges that are not positive, and adds their counts to `dropped`. No weight is -0.
 */
void sm_keep_positive(sm_edge_buffer *edges, sm_simd simd, sm_dropped *dropped);

/* For each block in turn. It need not have been checked: what is wrong with it is passed over. */
void sm_rank_block(sm_positives *self, const sm_undecoded *undecoded, sm_edge_buffer *scratch);

/* Gives the vertex the next rank. */
void sm_rank_vertex(sm_positives *self, uint32_t vertex);

static inline uint32_t sm_shifted(const sm_region *shifts, uint32_t vertex)
{
    return vertex + ((const uint32_t *)shifts->data)[vertex];
}

/* After the pass: ranks the other vertices last, and puts the labels in the order of the ranks.
 * Gives up the shifts, unless all are 0. */
sm_status sm_positives_renumber(sm_positives *self, sm_labels *labels, sm_region *shifts,
                                sm_error *error);

#endif
