/* Shadow Matching does not depend on how the vertices are numbered. So after a pass over a signed
 * file, only its result gets the numbers of source/positives.h, unless more edges follow. */
#include "matcher/matcher.h"

bool sm_matcher_can_renumber(const sm_matcher *matcher)
{
    return sm_matcher_is_plain(matcher) && matcher->options.algorithm == SM_SHADOW &&
           matcher->options.refine == SM_NO && matcher->vertices == 0 &&
           !sm_matcher_has_rules(matcher);
}

static void copy_renumbered(const sm_shadow *from, const sm_region *shifts, sm_shadow *to)
{
    for (uint32_t y = 0; y < from->vertices.count; y++) {
        sm_vertex state = sm_shadow_vertex(from, y);
        if (state.weight == 0)
            continue;
        state.mate = sm_shifted(shifts, state.mate);
        state.shadow = state.shadow_weight > 0 ? sm_shifted(shifts, state.shadow) : 0;
        sm_shadow_restore_vertex(to, sm_shifted(shifts, y), state);
    }
    sm_shadow_restored(to);
}

sm_status sm_matcher_renumber_pass(sm_matcher *matcher, sm_error *error)
{
    sm_shadow *shadow = &matcher->single.shadow, renumbered;
    if (!matcher->single.shifts.data)
        return SM_OK;
    sm_shadow_init(&renumbered, matcher->options.k, sm_simd_available(matcher->options.simd));
    const sm_status status = sm_shadow_grow(&renumbered, shadow->vertices.count, error);
    if (status == SM_OK)
        copy_renumbered(shadow, &matcher->single.shifts, &renumbered);
    sm_shadow_free(shadow);
    *shadow = renumbered;
    sm_region_free(&matcher->single.shifts);
    return status;
}
