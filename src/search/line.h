/* Two sides on a line, as with one score: the most pairs at the least distance, in time n log n.
 *
 * Contract: the prices cover every pair, as their potential never changes faster than the position.
 * The matching is optimal for positions that are rounded to 60 bits of their range, and the prices
 * prove that but for the rounding of the distances.
 *
 * Method: in each stratum the side with less capacity is full. Going from left to right, the least
 * cost so far is a convex function of the number of its units that are still under way. A heap
 * holds the corners to the left of its minimum, which is all that the way back needs to tell how
 * much of each other point is used. The units then pair in their order. Prices follow from a
 * potential that rises and falls with the distance wherever units travel.
 *
 * Source: R. Karp and S. Li, "Two special cases of the assignment problem" (1975), for the problem.
 */
#ifndef SM_SEARCH_LINE_H
#define SM_SEARCH_LINE_H

#include "points/groups.h"
#include "result/head_start.h"

/* `capacity` may be NULL. That of one side must be at most 1, so that no pair is taken twice. */
bool sm_is_a_line(const sm_points *points, const uint32_t *capacity);

sm_status sm_solve_line(const sm_points *points, const sm_groups *groups, const uint32_t *capacity,
                        sm_head_start *start, sm_error *error);

#endif
