/* Finds the vertices whose minimums no matching can meet.
 *
 * Contract: the matching misses as little as the subgraph allows, and the dual that counts has been
 * found to cover every edge of the graph.
 *
 * Method: from a vertex that falls short, go to each partner that it could take, and from there to
 * all who hold that partner. None of these has more than its minimum, or the matching would not be
 * the best: that is the set of Hall's theorem. Where the subgraph is the whole graph, the smallest
 * of several such sets is taken. Else the dual names the set, as those at its floor. Without sides,
 * the dual tells the partners from those who are needy themselves, as in Tutte's theorem. */
#ifndef SM_LATER_PASSES_SHORTFALL_H
#define SM_LATER_PASSES_SHORTFALL_H

#include "result/shortfall.h"
#include "solve/solver.h"

sm_status sm_find_shortfall(const sm_solver *subgraph, bool is_whole, const sm_edge_list *matching,
                            const sm_dual *count, sm_shortfall *shortfall, sm_error *error);

#endif
