/* One range of an edge file, as its source and those of its later passes share it. */
#ifndef SM_SOURCE_RANGE_H
#define SM_SOURCE_RANGE_H

#include "edgefile/block_index.h"
#include "source/coverage.h"
#include "source/source.h"

/* Some ranges in a row. */
typedef struct sm_stretch {
    sm_coverage coverage;
    sm_chain_link from, to;
} sm_stretch;

typedef struct sm_range {
    char *path;
    sm_file file;
    sm_block_index index;
    sm_stretch own, joined; /* the source has the labels of the second */
    uint64_t offsets_hash;  /* by the index */
    const sm_labels *labels;
    bool as_stored;  /* no option changes the weights */
    sm_summary seen; /* once a pass has ended */
} sm_range;

/* Makes a new source one of the range's edges. If it is the owner, closing it frees the range. */
sm_status sm_range_add_producer(sm_source *source, sm_range *range, bool owner, sm_error *error);
void sm_range_free(sm_range *range);

#endif
