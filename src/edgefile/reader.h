/* Reads an edge file from front to back, checking everything that the format promises. */
#ifndef SM_EDGEFILE_READER_H
#define SM_EDGEFILE_READER_H

#include "edgefile/block_index.h"
#include "edgefile/edge_block.h"
#include "edgefile/label_block.h"
#include "io/input.h"

#include <shadowmatch/edgefile.h>

typedef struct sm_reader {
    sm_file_header header;
    uint64_t vertices; /* so far */
    bool ended;
    sm_file_info info; /* once it has ended well */

    sm_chain chain;
    sm_simd simd;
    sm_label_fn take_label;
    void *context;
    bool damaged;
    sm_chain_link stop;   /* the end of a range, or all zeros */
    sm_region right_side; /* a bit for each vertex of a bipartite graph */
    sm_summary seen;
    uint64_t indexed, offsets_seen, offsets_indexed; /* the last two are running hashes */
} sm_reader;

/* True if the input starts as an edge file does, even a cut one or one with a damaged magic. */
sm_status sm_is_edge_file(sm_input *input, bool *answer, sm_error *error);

/* Reads the file header. Each label goes to any `take_label` before any edge that uses it. With
 * `salvage`, reading may go on after SM_BAD_DATA until `ended` is set, to find further faults.
 * Close the reader whether or not this succeeds. */
sm_status sm_reader_open(sm_reader *reader, sm_input *input, bool salvage, sm_label_fn take_label,
                         void *context, sm_error *error);

/* The same for an input that holds the label and edge blocks between two links. `labels` are those
 * of the whole file. */
sm_status sm_reader_open_range(sm_reader *reader, sm_input *input, const sm_file_header *header,
                               const sm_labels *labels, sm_chain_link from, sm_chain_link to,
                               sm_error *error);

/* Where a reader stands after a block of edges, and what the index and the end block must confirm
 * of the blocks before. Checkpoints hold it as it is. All zeros is the start of the file. */
typedef struct sm_reader_mark {
    sm_chain_link link;
    uint64_t encodings[SM_WEIGHT_ENCODINGS], offsets_seen;
} sm_reader_mark;

sm_reader_mark sm_reader_mark_of(const sm_reader *reader);

/* Goes on from a mark, at which the input starts. `labels` are those before it, at least. */
sm_status sm_reader_open_at(sm_reader *reader, sm_input *input, const sm_file_header *header,
                            const sm_labels *labels, const sm_reader_mark *mark, sm_error *error);

static inline sm_status sm_check_side(const sm_file_header *header, bool right, sm_error *error)
{
    return right && !header->bipartite
               ? SM_FAIL(error, SM_BAD_DATA, "a vertex has a side, but the graph is not bipartite")
               : SM_OK;
}

/* Decodes the next block of edges. The count is 0 at the end. */
sm_status sm_reader_next(sm_reader *reader, sm_edge_buffer *edges, sm_error *error);

/* The same in two steps, of which the second may be left to any thread. The window's `before_reuse`
 * must then wait for it. */
typedef struct sm_undecoded {
    sm_placed_block block; /* without a payload, there is nothing to decode */
    bool any_sign;
    sm_simd simd;
    const uint8_t *right_side; /* or NULL */
} sm_undecoded;
sm_status sm_reader_next_undecoded(sm_reader *reader, sm_undecoded *undecoded, sm_error *error);
sm_status sm_decode(const sm_undecoded *undecoded, sm_edge_buffer *edges, sm_error *error);

/* Checks all that sm_decode does, of a block with a payload, but leaves the edges in that. */
sm_status sm_check_packed(const sm_undecoded *undecoded, sm_edge_columns *packed, sm_error *error);

/* Fills `info` from the input's tail, without reading what lies between. */
sm_status sm_reader_skip_to_end(sm_reader *reader, const sm_input *input, sm_error *error);

/* The same for an uncompressed, seekable input that has not been read from. */
sm_status sm_read_ends(sm_input *input, sm_edge_file_ends *ends, sm_error *error);

/* The vertices that a sound last block states, or else 0. */
uint64_t sm_reader_peek_vertices(const sm_reader *reader, const sm_input *input);

void sm_reader_close(sm_reader *reader);

#endif
