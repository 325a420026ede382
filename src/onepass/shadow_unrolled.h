/* The step of shadow_step.h for the usual case, where the edges of S lie on one simple path. Then
 * no two candidates are adjacent and M(A) has no edge twice, so the seven values of r(A) are plain
 * sums. They are added in the step's order, to round as it does. */
#ifndef SM_ONEPASS_SHADOW_UNROLLED_H
#define SM_ONEPASS_SHADOW_UNROLLED_H

#include "onepass/vertex_table.h"

/* A set A, as a sum of these. */
enum { SM_WITH_INPUT = 1, SM_WITH_A1G1 = 2, SM_WITH_A2G2 = 4, SM_NOT_ON_A_PATH = 8 };

/* The set that the step would insert, which is 0 for none, or SM_NOT_ON_A_PATH in any other case.
 */
unsigned sm_shadow_best_set(const sm_vertex_table *vertices, double k, sm_edge y1y2);

/* The rest of the step, for the set that was found. */
void sm_shadow_insert(const sm_vertex_table *vertices, sm_edge y1y2, unsigned best,
                      sm_changed *changed);

#endif
