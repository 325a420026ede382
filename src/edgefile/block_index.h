/* The blocks of a seekable edge file in any order, through its index. Each block that is read is
 * checked by itself; how it links to the others is left to whoever walks the chain. */
#ifndef SM_EDGEFILE_BLOCK_INDEX_H
#define SM_EDGEFILE_BLOCK_INDEX_H

#include "edgefile/chain.h"
#include "edgefile/label_block.h"
#include "io/file.h"

#include <shadowmatch/edgefile.h>

/* What the file header and the end block say. */
typedef struct sm_edge_file_ends {
    sm_file_header header;
    sm_file_info info;
} sm_edge_file_ends;

/* The owner sets the first two fields of a zeroed one. The file is not in direct mode. */
typedef struct sm_block_index {
    const sm_file *file;
    sm_edge_file_ends ends;
    uint64_t label_bytes; /* read so far */
    uint64_t loaded;      /* the number of the index block in `entries`, or 0 */
    sm_region entries, payload;
} sm_block_index;

void sm_block_index_free(sm_block_index *index);

/* Where range `part` of `parts` starts. They divide the label and edge blocks by bytes, and range
 * `parts` starts at their end. */
sm_status sm_block_index_cut(sm_block_index *index, uint64_t part, uint64_t parts,
                             sm_chain_link *link, sm_error *error);

/* The running hash of the offsets between two links, as a reader makes it. */
sm_status sm_block_index_hash(sm_block_index *index, sm_chain_link from, sm_chain_link to,
                              uint64_t *hash, sm_error *error);

/* Hands on the labels between two links, and reads no block of edges. */
sm_status sm_block_index_labels(sm_block_index *index, sm_chain_link from, sm_chain_link to,
                                sm_label_fn take, void *context, sm_error *error);

/* Follows the chain from the end of the last range, through the index, to the end block. */
sm_status sm_block_index_check_tail(sm_block_index *index, sm_chain_link link, sm_error *error);

#endif
