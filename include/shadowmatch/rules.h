/* Rules come before the objective. Options give them by label, from files; these functions give
 * them for labels that are numbers, as sm_matcher_set_capacities does, before any edge is fed. */
#ifndef SHADOWMATCH_RULES_H
#define SHADOWMATCH_RULES_H

#include <shadowmatch/output.h>

/* A minimum and a forced pair give the matcher a goal, and make weights of any sign count. */
SM_API sm_status sm_matcher_set_minimums(sm_matcher *matcher, uint32_t first, size_t count,
                                         const uint32_t *minimums, sm_error *error);

/* With sides, each u is a source. They may be called again for more. */
SM_API sm_status sm_matcher_forbid(sm_matcher *matcher, const uint32_t *u, const uint32_t *v,
                                   size_t count, sm_error *error);
SM_API sm_status sm_matcher_force(sm_matcher *matcher, const uint32_t *u, const uint32_t *v,
                                  size_t count, sm_error *error);

/* The needy vertices must be in `need` pairs together, and can be in `room` at most. A label
 * that has a minimum and is not in a source has no vertex, and is named only in the message. */
typedef struct sm_infeasibility {
    uint64_t need, room;
    size_t needy_count, partner_count;
    const uint32_t *needy, *partners; /* the second are those outside them who can take them */
} sm_infeasibility;

/* After a call has failed with SM_BAD_DATA: true if that is because no matching obeys the rules.
 * The lists last as long as the matcher. Pass sizeof *reason. */
SM_API bool sm_matcher_infeasibility(const sm_matcher *matcher, sm_infeasibility *reason,
                                     size_t reason_size);

/* sm_matcher_end_pass and sm_matcher_finish have no source, so they give that reason in the numbers
 * of the vertices. This rewrites it in the source's labels, and leaves any other error alone. */
SM_API void sm_matcher_explain(const sm_matcher *matcher, const sm_source *source, sm_error *error);

/* Each vertex's capacity that the matching leaves unused, for so many from `first` on. */
SM_API sm_status sm_matching_unused_of(const sm_matching *matching, uint32_t first, size_t count,
                                       uint32_t *unused, sm_error *error);

/* Writes a line of `label<TAB>side<TAB>unused capacity` for each vertex that has some. The side is
 * source or target, or vertex in a graph without sides. Open the source with the option
 * keep-ends, or it has no vertex for a label whose edges were all dropped. */
SM_API sm_status sm_write_unmatched(sm_output *output, const sm_matching *matching,
                                    const sm_source *source, sm_error *error);

#endif
