/* A matcher takes edges and gives a heavy matching of them. */
#ifndef SHADOWMATCH_MATCHER_H
#define SHADOWMATCH_MATCHER_H

#include <shadowmatch/source.h>

typedef struct sm_matcher sm_matcher;
typedef struct sm_matching sm_matching;

/* Reads the options algorithm, k, epsilon, refine, keep and simd, and the progress callback. */
SM_API sm_status sm_matcher_new(sm_matcher **matcher, const sm_options *options, sm_error *error);
SM_API void sm_matcher_free(sm_matcher *matcher);

/* Feeds edges from memory. Number the vertices densely: memory follows the largest number.
 * Loops and weights of zero or less are passed over. NaN, infinity or a vertex of SM_MAX_VERTICES
 * gives SM_BAD_DATA, and none of the batch is taken. After any other failure the matcher can only
 * be freed. How a stream is cut into batches never changes the result. */
SM_API sm_status sm_matcher_push(sm_matcher *matcher, const sm_batch *batch, sm_error *error);

/* Feeds all that is left of a source. After a failure the matcher can only be freed. */
SM_API sm_status sm_matcher_drain(sm_matcher *matcher, sm_source *source, sm_error *error);

/* The matching of the edges so far. The stream may go on, unaffected. */
SM_API sm_status sm_matcher_snapshot(const sm_matcher *matcher, sm_matching **matching,
                                     sm_error *error);

/* The same matching as a snapshot, in less memory. Afterwards the matcher can only be freed. */
SM_API sm_status sm_matcher_finish(sm_matcher *matcher, sm_matching **matching, sm_error *error);

/* A matching outlives its matcher. */
SM_API void sm_matching_free(sm_matching *matching);

/* The matched edges, each with u < v, in order of u. They last as long as the matching. */
SM_API const sm_edge *sm_matching_edges(const sm_matching *matching, size_t *count);

/* The total weight, and a bound that no matching of the same edges exceeds: the sum of the dual
 * where there is one, else the paper's ratio times the weight. Either is infinite if it is beyond
 * the range of a double. */
SM_API double sm_matching_weight(const sm_matching *matching);
SM_API double sm_matching_upper_bound(const sm_matching *matching);

/* The proof of the bound: y[u] + y[v] >= weight for every edge fed. NULL for Shadow Matching
 * without refinement. It has `count` entries and lasts as long as the matching. */
SM_API const double *sm_matching_dual(const sm_matching *matching, size_t *count);

#endif
