/* The public calls that give a matcher rules by number. */
#include "matcher/matcher.h"

#include <shadowmatch/rules.h>

static sm_status require_no_vertex(const sm_matcher *matcher, uint64_t from, sm_error *error)
{
    SM_TRY(sm_matcher_require_open(matcher, error));
    return matcher->vertices > from || matcher->driver.passes > 0
               ? SM_FAIL(error, SM_BAD_USAGE, "rules must be set before their vertices are fed")
               : SM_OK;
}

static void bind(sm_matcher *matcher)
{
    sm_driver *driver = &matcher->driver;
    matcher->options.is_bound = true;
    matcher->options.refine = SM_YES;
    driver->best.criterion = driver->problem.criterion = sm_criterion_of(&matcher->options);
}

sm_status sm_matcher_set_minimums(sm_matcher *matcher, uint32_t first, size_t count,
                                  const uint32_t *minimums, sm_error *error)
{
    sm_capacity_table *table = &matcher->rules.minimums;
    SM_TRY(require_no_vertex(matcher, table->in_effect ? first : 0, error));
    if (count > SM_MAX_VERTICES - first)
        return SM_FAIL(error, SM_BAD_DATA, "the graph passes the limit of %" PRIu32 " vertices",
                       SM_MAX_VERTICES);
    SM_TRY(sm_capacity_table_set(table, first, count, minimums, error));
    matcher->roster.minimums = table;
    bind(matcher);
    return SM_OK;
}

static sm_status add_pairs(sm_matcher *matcher, size_t list, const uint32_t *u, const uint32_t *v,
                           size_t count, sm_error *error)
{
    sm_rule_table *table = &matcher->rules;
    SM_TRY(require_no_vertex(matcher, 0, error));
    for (size_t i = 0; i < count; i++) {
        const sm_label labels[2] = {{NULL, u[i]}, {NULL, v[i]}};
        const sm_status status =
            sm_pair_list_add(&table->lists[list], &table->names, labels, 0, error);
        if (status != SM_OK) {
            sm_matcher_abandon(matcher);
            return status;
        }
    }
    return SM_OK;
}

sm_status sm_matcher_forbid(sm_matcher *matcher, const uint32_t *u, const uint32_t *v, size_t count,
                            sm_error *error)
{
    return add_pairs(matcher, SM_FORBIDDEN_PAIRS, u, v, count, error);
}

sm_status sm_matcher_force(sm_matcher *matcher, const uint32_t *u, const uint32_t *v, size_t count,
                           sm_error *error)
{
    SM_TRY(add_pairs(matcher, SM_FORCED_PAIRS, u, v, count, error));
    bind(matcher);
    return SM_OK;
}

sm_status sm_matching_unused_of(const sm_matching *matching, uint32_t first, size_t count,
                                uint32_t *unused, sm_error *error)
{
    const uint32_t *capacity = matching->proof.capacity;
    if (first > matching->vertices || count > matching->vertices - first)
        return SM_FAIL(error, SM_BAD_USAGE, "the matching is of only %zu vertices",
                       matching->vertices);
    for (size_t i = 0; i < count; i++)
        unused[i] = capacity ? capacity[first + i] : 1;
    for (size_t i = 0; i < matching->list.count; i++) {
        const sm_edge edge = matching->list.edges[i];
        if (edge.u >= first && edge.u - first < count)
            unused[edge.u - first]--;
        if (edge.v >= first && edge.v - first < count)
            unused[edge.v - first]--;
    }
    return SM_OK;
}
