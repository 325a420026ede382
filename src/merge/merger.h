/* Turns rows into one edge for each pair, within the option memory, and writes those.
 *
 * Contract: the edges and their order depend only on which rows there are, by the numbers of their
 * vertices. Without sides, the lower number comes first. The order is that of the keys in record.h,
 * which to a matcher is as good as random. Results are rounded and dropped as a collector does
 * rows.
 */
#ifndef SM_MERGE_MERGER_H
#define SM_MERGE_MERGER_H

#include "edgefile/writer.h"
#include "merge/buckets.h"
#include "merge/budget.h"

typedef struct sm_merger {
    const sm_options *options;
    bool bipartite, any_sign;
    uint64_t memory, bytes_to_drain;
    sm_buckets buckets;
    uint64_t rows, pairs, zero, negative;
} sm_merger;

/* `header` is that of the file to be written. The options must outlive the merger, which is to be
 * freed whether or not this succeeds. */
sm_status sm_merger_init(sm_merger *merger, const sm_options *options, sm_file_header header,
                         sm_error *error);

/* Harmless on a zeroed merger. */
void sm_merger_free(sm_merger *merger);

/* Comes before each batch, and before writing. Fails if a size that the user gave is too small. */
sm_status sm_merger_fit(sm_merger *merger, sm_holdings others, sm_error *error);

sm_status sm_merger_add(sm_merger *merger, const sm_batch *rows, sm_error *error);

/* Adds the edges to the writer, once. The labels are for messages. */
sm_status sm_merger_write(sm_merger *merger, sm_writer *writer, const sm_labels *labels,
                          sm_team *team, sm_error *error);

#endif
