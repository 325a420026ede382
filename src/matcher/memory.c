/* The first pass within the option memory. */
#include "matcher/matcher.h"

static uint64_t most_pairs(const sm_matcher *matcher)
{
    if (!matcher->capacities.in_effect)
        return 0;
    const uint64_t allowed = sm_first_pass_of(matcher) == SM_DEALING
                                 ? matcher->dealing.copy_count / 2
                                 : sm_sampling_most_pairs(&matcher->sampling);
    return sm_min(allowed, matcher->driver.digest.edges);
}

sm_status sm_matcher_fit_memory(sm_matcher *matcher, uint64_t vertices, const sm_source *source,
                                sm_error *error)
{
    sm_budget *budget = &matcher->driver.budget;
    budget->vertices = sm_max(budget->vertices, vertices);
    budget->pairs = most_pairs(matcher);
    budget->has_sides = matcher->roster.bipartite;
    budget->has_capacities = matcher->capacities.in_effect;
    /* A minimum as it is met and as it is kept, the forced pairs and whether it is spread. */
    budget->rule_bytes = sm_rule_table_bytes(&matcher->rules) +
                         (sm_options_bind(&matcher->options) ? 13 * budget->vertices : 0);
    if (source) {
        budget->vertices = sm_max(budget->vertices, source->facts.stated_vertices);
        budget->label_bytes = sm_max(budget->label_bytes, source->facts.label_bytes);
        budget->reads = true;
    }
    if (matcher->options.memory == 0)
        return SM_OK;
    SM_TRY(sm_budget_check(budget, error));
    /* Only the first solution shows how wide the duals have to be. */
    sm_budget wary = *budget;
    wary.may_be_wide = sm_has_goal(&matcher->options);
    matcher->single.keeper.cap.at_most = matcher->dealing.keeper.cap.at_most =
        matcher->sampling.cap.at_most = sm_budget_edges(&wary, matcher->options.memory);
    return SM_OK;
}
