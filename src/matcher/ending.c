/* The public calls that end a pass, and those that give the result. */
#include "matcher/matcher.h"

static sm_status require_leader(const sm_matcher *matcher, sm_error *error)
{
    SM_TRY(sm_matcher_require_unspent(matcher, error));
    return matcher->follows
               ? SM_FAIL(error, SM_BAD_USAGE, "the matcher has exported its edges to another")
               : SM_OK;
}

static sm_status list_kept(const sm_matcher *matcher, sm_kept_graph *kept, sm_error *error)
{
    return sm_first_pass_of(matcher) == SM_DEALING
               ? sm_dealing_list(&matcher->dealing, kept, error)
               : sm_sampling_list(&matcher->sampling, kept, error);
}

static sm_status give_rules(const sm_matcher *matcher, sm_driver *driver, bool is_last,
                            sm_error *error)
{
    sm_problem *problem = &driver->problem;
    SM_TRY(sm_write_rulebook(&problem->rules, &matcher->screen, &matcher->roster, matcher->vertices,
                             is_last, &driver->shortfall, error));
    if (!problem->rules)
        return SM_OK;
    for (size_t i = 0; i < problem->rules->forced.count; i++)
        problem->heaviest = fmax(problem->heaviest, problem->rules->forced.edges[i].weight);
    if (problem->heaviest == -DBL_MAX)
        problem->heaviest = 0;
    return SM_OK;
}

static sm_status end_pass(sm_matcher *matcher, sm_error *error)
{
    if (matcher->driver.passes > 0)
        return sm_driver_end_later_pass(&matcher->driver, error);
    SM_TRY(sm_matcher_fit_memory(matcher, matcher->vertices, NULL, error));
    SM_TRY(give_rules(matcher, &matcher->driver, true, error));
    sm_kept_graph kept;
    sm_status status = sm_matcher_is_plain(matcher)
                           ? sm_single_pass_hand_over(&matcher->single, &kept, error)
                           : list_kept(matcher, &kept, error);
    sm_matcher_drop_first_pass(matcher);
    if (status == SM_OK)
        status = sm_driver_end_first_pass(&matcher->driver, &matcher->roster, &kept, error);
    sm_matcher_drop_roster(matcher);
    sm_kept_graph_free(&kept);
    return status;
}

/* A solver cannot be saved, so a cancellation has waited for this moment. */
static sm_status save_between_passes(sm_matcher *matcher, sm_error *error)
{
    if (matcher->driver.done && matcher->saving.identity.is_divided)
        return SM_OK;
    return matcher->driver.watch.cancelled ? sm_matcher_save_and_stop(matcher, error)
           : sm_save_is_due(matcher)       ? sm_matcher_save(matcher, error)
                                           : SM_OK;
}

sm_status sm_matcher_end_pass(sm_matcher *matcher, bool *again, sm_error *error)
{
    *again = false;
    SM_TRY(require_leader(matcher, error));
    SM_TRY(sm_coverage_require_whole(matcher->coverage, error));
    if (!sm_has_goal(&matcher->options) || matcher->driver.done)
        return SM_OK;
    matcher->stage = SM_FEEDING;
    sm_status status = end_pass(matcher, error);
    if (status == SM_BAD_DATA)
        sm_matcher_note_shortfall(matcher, error);
    if (status == SM_OK && matcher->saving.source)
        status = save_between_passes(matcher, error);
    if (status != SM_OK)
        sm_matcher_abandon(matcher);
    *again = status == SM_OK && !matcher->driver.done;
    return status;
}

/* One pass, by a driver of its own. `spent` is the matcher again if its memory may be released
 * along the way, or else NULL. */
static sm_status solve_sampled(const sm_matcher *matcher, sm_matcher *spent, sm_matching *matching,
                               sm_error *error)
{
    sm_options options = matcher->options;
    options.notice = NULL;
    options.passes = 1;
    sm_driver driver = matcher->driver;
    driver.options = &options;
    sm_kept_graph kept;
    sm_status status = list_kept(matcher, &kept, error);
    if (spent)
        sm_matcher_drop_first_pass(spent);
    if (status == SM_OK)
        status = give_rules(matcher, &driver, spent, error);
    if (status == SM_OK)
        status = sm_driver_end_first_pass(&driver, &matcher->roster, &kept, error);
    sm_kept_graph_free(&kept);
    if (status == SM_OK)
        status = sm_matching_publish(matching, &driver.best, error);
    sm_driver_free(&driver);
    sm_region_free(&driver.shortfall.vertices);
    return status;
}

static sm_status compute(const sm_matcher *matcher, sm_matcher *spent, sm_matching *matching,
                         sm_error *error)
{
    if (matcher->driver.passes > 0)
        return sm_matching_publish(matching, &matcher->driver.best, error);
    if (!sm_matcher_is_plain(matcher))
        return solve_sampled(matcher, spent, matching, error);
    SM_TRY(sm_single_pass_result(&matcher->single, spent ? &spent->single : NULL, matching, error));
    matching->capacity = matching->vertices + matcher->roster.unlisted;
    return sm_write_rulebook(&matching->rules, &matcher->screen, &matcher->roster,
                             matcher->vertices, spent, NULL, error);
}

static sm_status conclude(const sm_matcher *matcher, sm_matcher *spent, sm_matching **matching,
                          sm_error *error)
{
    *matching = NULL;
    SM_TRY(require_leader(matcher, error));
    if (spent && spent->refined) {
        *matching = spent->refined;
        spent->refined = NULL;
        return SM_OK;
    }
    *matching = sm_allocate(sizeof **matching, error);
    sm_status status = *matching ? compute(matcher, spent, *matching, error) : SM_SYSTEM;
    if (status != SM_OK) {
        sm_matching_free(*matching);
        *matching = NULL;
    }
    return status;
}

sm_status sm_matcher_snapshot(const sm_matcher *matcher, sm_matching **matching, sm_error *error)
{
    return conclude(matcher, NULL, matching, error);
}

sm_status sm_matcher_finish(sm_matcher *matcher, sm_matching **matching, sm_error *error)
{
    const sm_driver *driver = &matcher->driver;
    bool again = driver->passes > 0 && !driver->done;
    sm_status status = SM_OK;
    *matching = NULL;
    if (!again || driver->digest.edges > 0 || matcher->spent || sm_is_past(driver->deadline))
        status = sm_matcher_end_pass(matcher, &again, error);
    if (status == SM_OK)
        status = again ? SM_FAIL(error, SM_BAD_USAGE,
                                 "the goal needs another pass: feed the edges until "
                                 "sm_matcher_end_pass asks for no more, or set the option passes")
                       : conclude(matcher, matcher, matching, error);
    /* The result is worth more than a file that stays behind. */
    sm_error failure;
    if (status == SM_OK && matcher->options.keeps_checkpoint == SM_NO &&
        sm_matcher_remove_checkpoint(matcher, &failure) != SM_OK)
        sm_notify(&matcher->options, SM_NOTICE_WARNING, failure.message);
    sm_matcher_abandon(matcher);
    return status;
}
