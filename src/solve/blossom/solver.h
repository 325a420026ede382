/* A maximum-weight matching of a graph in memory, with the dual that proves it.
 *
 * The primal program is Edmonds's, and result/dual.h states the dual:
 *
 *     maximise    sum gain(e) x(e)
 *     subject to  x(the edges at v) <= 1, for every vertex
 *                 x(the edges inside S) <= floor(|S| / 2), for every odd set
 *                 x >= 0
 *
 * The solver starts from whatever its nest holds: a guess, or the optimum of another graph on the
 * same vertices. It raises y until every edge is covered, opening blossoms and parting mates where
 * it must, as in M. Ball and U. Derigs, "An analysis of alternative strategies for implementing
 * matching algorithms" (1983). The searches of trees.h then mend the matching. All arithmetic is
 * exact, and nothing recurses. */
#ifndef SM_SOLVE_BLOSSOM_SOLVER_H
#define SM_SOLVE_BLOSSOM_SOLVER_H

#include "base/options.h"
#include "solve/blossom/graph.h"
#include "solve/blossom/nest.h"

/* Makes a fresh nest into a start near the given dual values, which are at most the largest gain.
 * Any values and any matching will do; near-optimal ones save time. */
void sm_blossom_start_from(sm_nest *nest, const sm_gain_graph *graph, const sm_dual *guess,
                           const uint32_t *mates);

/* Adds to every y of a solved nest, for gains that have all risen by twice that. */
void sm_blossom_lift(sm_nest *nest, sm_amount by);

/* Makes a solved nest into a start for a graph with more edges. `dual` is the nest's. */
void sm_blossom_admit(sm_nest *nest, const sm_dual *dual, const sm_gain_graph *graph);

/* Goes from a start to the optimum, or gives up after looking at about `most_work` arcs. After
 * that, or a failure, the nest can only be freed. */
sm_status sm_blossom_solve(sm_nest *nest, const sm_gain_graph *graph, uint64_t most_work,
                           bool *given_up, const sm_options *options, sm_error *error);

#endif
