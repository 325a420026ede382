/* Shadow Matching does not depend on how the vertices are numbered. So after a pass over a signed
 * file, only its result gets the numbers of source/positives.h, unless more edges follow. */
#include "matcher/matcher.h"

enum { PREFETCH_AHEAD = 16 };

bool sm_matcher_can_renumber(const sm_matcher *matcher)
{
    return sm_matcher_is_plain(matcher) && matcher->options.algorithm == SM_SHADOW &&
           matcher->options.refine == SM_NO && matcher->vertices == 0 &&
           !sm_matcher_has_rules(matcher);
}

/* `places` has a 0 for each vertex. */
static void renumber(sm_edge_list *list, const sm_region *shifts, size_t vertices, uint32_t *places,
                     sm_edge *sorted)
{
    sm_edge *edges = list->edges;
    for (size_t i = 0; i < list->count; i++) {
        sm_prefetch((const uint32_t *)shifts->data +
                    edges[sm_min(i + PREFETCH_AHEAD, list->count - 1)].v);
        edges[i] = sm_lower_end_first((sm_edge){sm_shifted(shifts, edges[i].u),
                                                sm_shifted(shifts, edges[i].v), edges[i].weight});
    }
    for (uint32_t i = 0; i < list->count; i++)
        places[edges[i].u] = i + 1;
    size_t count = 0;
    for (size_t vertex = 0; vertex < vertices; vertex++) {
        places[count] = places[vertex];
        count += places[count] > 0;
    }
    for (size_t i = 0; i < count; i++) {
        sm_prefetch(&edges[places[sm_min(i + PREFETCH_AHEAD, count - 1)] - 1]);
        sorted[i] = edges[places[i] - 1];
    }
}

sm_status sm_matcher_renumber_result(const sm_matcher *matcher, sm_matching *matching,
                                     sm_error *error)
{
    sm_edge_list sorted = {.count = matching->list.count};
    sm_region places = {0};
    if (!matcher->shifts.data)
        return SM_OK;
    SM_TRY(sm_region_grow(&places, matcher->vertices * sizeof(uint32_t), "the matching", error));
    const sm_status status = sm_edge_list_reserve(&sorted, sorted.count, error);
    if (status == SM_OK) {
        renumber(&matching->list, &matcher->shifts, matcher->vertices, places.data, sorted.edges);
        sm_edge_list_free(&matching->list);
        matching->list = sorted;
        sm_matching_sum_up(matching, sm_shadow_ratio(matcher->options.k));
    }
    sm_region_free(&places);
    return status;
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
    if (!matcher->shifts.data)
        return SM_OK;
    sm_shadow_init(&renumbered, matcher->options.k, sm_simd_available(matcher->options.simd));
    const sm_status status = sm_shadow_grow(&renumbered, shadow->vertices.count, error);
    if (status == SM_OK)
        copy_renumbered(shadow, &matcher->shifts, &renumbered);
    sm_shadow_free(shadow);
    *shadow = renumbered;
    sm_region_free(&matcher->shifts);
    return status;
}
