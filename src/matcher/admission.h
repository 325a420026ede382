/* Whether a matcher's problem makes sense for the graph that it is fed. */
#ifndef SM_MATCHER_ADMISSION_H
#define SM_MATCHER_ADMISSION_H

#include "source/rule_table.h"
#include "source/source.h"

/* Refuses capacities and rules that need sides, or whose optimum could not be proved without them.
 */
sm_status sm_admit_sides(const sm_options *options, const sm_capacity_table *capacities,
                         const sm_rule_table *rules, bool bipartite, sm_error *error);

/* Refuses a source that keeps weights which the objective cannot take, or drops some that it
 * counts. */
sm_status sm_admit_signs(const sm_options *options, const sm_source *source, sm_error *error);

#endif
