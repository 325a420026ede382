/* Rules come before the objective. Options give them by label, from files; these functions give
 * them for labels that are numbers, as sm_matcher_set_capacities does, before any edge is fed. */
#ifndef SHADOWMATCH_RULES_H
#define SHADOWMATCH_RULES_H

#include <shadowmatch/matcher.h>

SM_API sm_status sm_matcher_set_minimums(sm_matcher *matcher, uint32_t first, size_t count,
                                         const uint32_t *minimums, sm_error *error);

/* With sides, each u is a source. They may be called again for more. */
SM_API sm_status sm_matcher_forbid(sm_matcher *matcher, const uint32_t *u, const uint32_t *v,
                                   size_t count, sm_error *error);
SM_API sm_status sm_matcher_force(sm_matcher *matcher, const uint32_t *u, const uint32_t *v,
                                  size_t count, sm_error *error);

/* The needy vertices must be in `need` pairs together, and can be in `room` at most. */
typedef struct sm_infeasibility {
    uint64_t need, room;
    size_t needy_count, partner_count;
    const uint32_t *needy, *partners; /* the second are those outside them who can take them */
} sm_infeasibility;

/* After a call has failed with SM_BAD_DATA: true if that is because no matching obeys the rules.
 * The lists last as long as the matcher. Pass sizeof *reason. */
SM_API bool sm_matcher_infeasibility(const sm_matcher *matcher, sm_infeasibility *reason,
                                     size_t reason_size);

/* Each vertex's capacity that the matching leaves unused, for so many from `first` on. */
SM_API sm_status sm_matching_unused_of(const sm_matching *matching, uint32_t first, size_t count,
                                       uint32_t *unused, sm_error *error);

#endif
