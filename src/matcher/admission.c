#include "matcher/admission.h"

sm_status sm_admit_sides(const sm_options *options, const sm_capacity_table *capacities,
                         const sm_rule_table *rules, bool bipartite, sm_error *error)
{
    const bool needs_optimum =
        options->exact == SM_YES ||
        (sm_has_objective(options) && (options->gap < 0 || isinf(options->unmatched_cost)));
    SM_TRY(sm_capacity_table_fit(capacities, bipartite, error));
    SM_TRY(sm_rule_table_admit(rules, bipartite, error));
    if (capacities->in_effect && !bipartite && needs_optimum && options->points == SM_YES)
        return SM_FAIL(error, SM_BAD_USAGE,
                       "with capacities, points need two sides: give two inputs, or --group");
    if (capacities->in_effect && !bipartite && sm_options_bind(options))
        return SM_FAIL(error, SM_BAD_USAGE,
                       "with capacities, a minimum and --force need a bipartite graph, since "
                       "without sides only single pairs are solved exactly; say --bipartite if "
                       "this is one");
    if (capacities->in_effect && !bipartite && needs_optimum)
        return SM_FAIL(error, SM_BAD_USAGE,
                       "with capacities, --exact, --minimize and --most-pairs need a bipartite "
                       "graph; say --bipartite if this is one, or else leave them out: --gap then "
                       "comes as close as can be proved");
    return SM_OK;
}

sm_status sm_admit_signs(const sm_options *options, const sm_source *source, sm_error *error)
{
    if (!sm_has_objective(options))
        return source->facts.header.any_sign
                   ? SM_FAIL(error, SM_BAD_USAGE,
                             "a source with the option signed needs minimize or most-pairs")
                   : SM_OK;
    if (source->facts.dropped.zero + source->facts.dropped.negative > 0 &&
        !sm_ignores_weights(&source->options))
        return SM_FAIL(error, SM_BAD_USAGE,
                       "the source has dropped weights of zero or less, which this objective "
                       "counts; open it with the matcher's options");
    return SM_OK;
}
