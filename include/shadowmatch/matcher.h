/* A matcher takes edges and gives a heavy matching of them. */
#ifndef SHADOWMATCH_MATCHER_H
#define SHADOWMATCH_MATCHER_H

#include <shadowmatch/source.h>

typedef struct sm_matcher sm_matcher;
typedef struct sm_matching sm_matching;

/* Reads the options algorithm, k, epsilon, refine, keep, gap, exact, passes, time-limit, scratch,
 * memory, threads and simd, those of checkpoints, of the objective and the capacities, and the
 * callbacks. With gap, exact, passes, time-limit, minimize or most-pairs the matcher has a goal,
 * and may need several passes. The time counts from this call. */
SM_API sm_status sm_matcher_new(sm_matcher **matcher, const sm_options *options, sm_error *error);
SM_API void sm_matcher_free(sm_matcher *matcher);

/* Feeds edges from memory. Number the vertices densely: memory follows the largest number.
 * Loops are passed over, and so are weights of zero or less, except under minimize and most-pairs.
 * For capacities, a vertex's label is its number, and the option bipartite promises that each u is
 * a source and each v a target. NaN, infinity or a vertex of SM_MAX_VERTICES gives SM_BAD_DATA, and
 * none of the batch is taken. After any other failure the matcher can only be freed. How a stream
 * is cut into batches never changes the result. */
SM_API sm_status sm_matcher_push(sm_matcher *matcher, const sm_batch *batch, sm_error *error);

/* Says that the graph has at least `count` vertices, though the last ones may have no edge. They
 * count as unused, and cost any unmatched-cost. Only in the first pass. */
SM_API sm_status sm_matcher_add_vertices(sm_matcher *matcher, uint64_t count, sm_error *error);

/* Gives the vertices from `first` on these capacities, in the place of those of the options. They
 * must lie beyond all vertices fed so far, and the first call must precede the first edge. For
 * a source, the numbers are its labels and not its vertices; those of points count from 1. */
SM_API sm_status sm_matcher_set_capacities(sm_matcher *matcher, uint32_t first, size_t count,
                                           const uint32_t *capacities, sm_error *error);

/* Feeds all that is left of a source. If the matcher has a goal, and neither it nor the source has
 * been used, this makes every pass: an edge file is read again, and other input is spooled in the
 * scratch folder. For a range, see cluster.h. After a failure the matcher can only be freed.
 *
 * With the option checkpoint, this call must bring all edges, from an unused source of edge files.
 * It goes on from that file if it exists, and saves to it now and then. When a progress callback
 * cancels, it saves first; a solver is allowed to end before that. */
SM_API sm_status sm_matcher_drain(sm_matcher *matcher, sm_source *source, sm_error *error);

/* Ends a pass. If `again` is set, the goal needs another: feed the same edges, in any order, and
 * call this again. Other edges give SM_BAD_DATA, but once the time-limit is up, a later pass may be
 * left unfinished. After a failure the matcher can only be freed. */
SM_API sm_status sm_matcher_end_pass(sm_matcher *matcher, bool *again, sm_error *error);

/* The matching of the edges so far; once a matcher with a goal has ended a pass, the best of the
 * passes so far. The stream may go on, unaffected. */
SM_API sm_status sm_matcher_snapshot(const sm_matcher *matcher, sm_matching **matching,
                                     sm_error *error);

/* The same matching as a snapshot, in less memory. A matcher with a goal first ends the pass under
 * way, and gives SM_BAD_USAGE if it needs another. Afterwards the matcher can only be freed. */
SM_API sm_status sm_matcher_finish(sm_matcher *matcher, sm_matching **matching, sm_error *error);

/* Finishing removes the checkpoint. To have it until the result is stored, set the option
 * keep-checkpoint, and call this then, before the matcher is freed. */
SM_API sm_status sm_matcher_remove_checkpoint(const sm_matcher *matcher, sm_error *error);

/* A matching outlives its matcher. */
SM_API void sm_matching_free(sm_matching *matching);

/* The matched edges, each with u < v, in order of u. They last as long as the matching. */
SM_API const sm_edge *sm_matching_edges(const sm_matching *matching, size_t *count);

/* The total weight, and a bound that no matching of the same edges exceeds: the sum of the dual
 * where there is one, else the paper's ratio times the weight. Either is infinite if it is beyond
 * the range of a double. */
SM_API double sm_matching_weight(const sm_matching *matching);
SM_API double sm_matching_upper_bound(const sm_matching *matching);

/* The optimum lies between the two bounds, of which one is what the matching reaches. Under
 * minimize that is the upper one, and both include any unmatched-cost. Where pairs come first, they
 * are about matchings with as many pairs as this one. */
SM_API double sm_matching_lower_bound(const sm_matching *matching);

/* The vertices, or the units of capacity, that are in no pair. */
SM_API uint64_t sm_matching_unused(const sm_matching *matching);

/* No matching has more pairs than this. */
SM_API uint64_t sm_matching_most_pairs(const sm_matching *matching);

/* The distance between the bounds as a share of the larger magnitude, and at most 1; also where
 * they are infinite. It is 1 while pairs come first and their number is not settled. */
SM_API double sm_matching_gap(const sm_matching *matching);

/* By how much another matching may be better, in the weights' own units. It is 0 for an optimal
 * one, and infinite while pairs come first and their number is not settled. */
SM_API double sm_matching_possible_loss(const sm_matching *matching);

/* True if no matching is better. With a goal, rounding may have cost 1e-9 of the ordinary weights,
 * whatever offset they share and whatever sentinels lie among them, and nothing if they are whole.
 */
SM_API bool sm_matching_is_optimal(const sm_matching *matching);

SM_API uint64_t sm_matching_passes(const sm_matching *matching);

/* The proof of the bound: y[u] + y[v] >= weight for every edge fed, where the z of any odd sets
 * that hold both ends counts too. NULL for Shadow Matching without refinement, and under
 * capacities or another objective, where sm_write_certificate gives the proof. It has `count`
 * entries and lasts as long as the matching. */
SM_API const double *sm_matching_dual(const sm_matching *matching, size_t *count);

#define SM_NO_SET UINT32_MAX

/* A set of `size` vertices, which adds z * (size - 1) / 2 to the bound. It never changes. */
typedef struct sm_odd_set {
    double z;
    uint32_t parent; /* the smallest set around it, which comes earlier, or SM_NO_SET */
    uint32_t size;
} sm_odd_set;

/* The rest of the proof; only a matcher with a goal gives any. `set_of` gets the smallest set
 * around each vertex, or SM_NO_SET. Both are NULL if `count` is 0, and last as long as the
 * matching. */
SM_API const sm_odd_set *sm_matching_odd_sets(const sm_matching *matching, size_t *count,
                                              const uint32_t **set_of);

#endif
