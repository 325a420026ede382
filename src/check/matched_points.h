/* A matching held against the points that it pairs. */
#ifndef SM_CHECK_MATCHED_POINTS_H
#define SM_CHECK_MATCHED_POINTS_H

#include "check/result_check.h"
#include "points/points.h"

/* Confirms each pair of the matching, or fails and says what is wrong with the first. The checks
 * have seen the points' labels. */
sm_status sm_check_matched_points(sm_result_check *checks, const sm_points *points,
                                  sm_error *error);

/* Shows the certificate the distance of each pair that it forces, if that pair is allowed. */
void sm_see_forced_points(sm_result_check *checks, const sm_points *points);

#endif
