/* A later pass: holds every edge against a dual, and collects a few violated ones at each vertex.
 *
 * Contract: what is collected depends on the set of edges alone, and not on their order or on how
 * they are divided. Each list is the top of an order that is fixed before the pass, and each
 * excess is a maximum, so parts of a pass can be priced apart and merged.
 *
 * Method: each vertex lists its most violated edges, and as many chosen by a hash. The first alone
 * would all lead to the same hubs. The random ones make the run converge, as in K. Clarkson, "Las
 * Vegas algorithms for linear and integer programming when the dimension is small" (1995). */
#ifndef SM_LATER_PASSES_PRICING_H
#define SM_LATER_PASSES_PRICING_H

#include "later_passes/thresholds.h"
#include "subgraph/candidates.h"

typedef struct sm_pricing {
    const sm_problem *problem;
    const sm_dual *dual;
    double margin; /* edges that have fewer units to spare are collected too */
    bool lists_all_by_degree;
    sm_candidates candidates;

    sm_thresholds thresholds;
    _Atomic uint64_t violated;
    sm_region raises; /* doubles: the units that each y lacks */
} sm_pricing;

/* The caller sets the fields from `problem` to `candidates` of a zeroed one. The dual must stay as
 * it is until the pricing is freed, which it is to be whether or not this succeeds. */
sm_status sm_pricing_begin(sm_pricing *pricing, sm_simd simd, sm_error *error);
void sm_pricing_free(sm_pricing *pricing);

/* Every vertex is one of the dual's. The weights have the input's own sign, and those beyond the
 * problem's heaviest are passed over. Any threads may feed it at once. */
void sm_pricing_feed(sm_pricing *pricing, const sm_batch *edges);

/* For a pass that was not fed every violated edge: takes for each vertex a weight that the excess
 * of none of its edges is above. */
void sm_pricing_raise(sm_pricing *pricing, const double *excess);

/* A copy of the dual, raised until it covers every edge of the pass. Free it whether or not this
 * succeeds. */
sm_status sm_pricing_cover(const sm_pricing *pricing, sm_dual *cover, sm_error *error);

/* The median of what the raised vertices lack, as a weight. */
double sm_pricing_usual_raise(const sm_pricing *pricing);

/* As sm_candidates_collect. */
sm_status sm_pricing_collect(const sm_pricing *pricing, uint64_t most, sm_edge_list *list,
                             sm_error *error);

#endif
