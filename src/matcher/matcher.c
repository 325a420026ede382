/* The public matcher: its life, and feeding a first pass of any kind or a later one. */
#include "matcher/matcher.h"

#include "matcher/admission.h"

#include <stdlib.h>

/* Below these the sieve costs the matcher little more than a scout's report does. A second thread
 * that also reads and decodes has less time to spare than several. */
enum { LEAST_VERTICES_TO_SCOUT = 1 << 22, LEAST_FOR_ONE_SCOUT = 1 << 25 };

sm_status sm_matcher_new(sm_matcher **result, const sm_options *options, sm_error *error)
{
    sm_matcher *matcher = *result = sm_allocate(sizeof *matcher, error);
    if (!matcher)
        return SM_SYSTEM;
    options = sm_options_or_defaults(options);
    matcher->options = *options;
    if (sm_has_goal(options) || sm_has_capacities(options))
        matcher->options.refine = SM_YES;
    matcher->least_vertices_to_scout =
        sm_thread_count(options) > 2 ? LEAST_VERTICES_TO_SCOUT : LEAST_FOR_ONE_SCOUT;
    sm_team_init(&matcher->team, sm_thread_count(options), 1);
    sm_driver_init(&matcher->driver, &matcher->options, &matcher->team);
    if (matcher->driver.deadline > 0 || *options->checkpoint)
        sm_watch_attach(&matcher->driver.watch, &matcher->options);
    sm_single_pass_init(&matcher->single, &matcher->options, &matcher->team);
    sm_status status = sm_options_check_objective(options, error);
    if (status == SM_OK)
        status = sm_saving_init(&matcher->saving, options, error);
    if (status == SM_OK)
        status = sm_capacity_table_load(&matcher->capacities, &matcher->options, error);
    if (status == SM_OK)
        status = sm_rule_table_load(&matcher->rules, &matcher->options, error);
    matcher->screen = (sm_screen){&matcher->rules, .negates = options->minimize == SM_YES};
    matcher->roster =
        (sm_roster){matcher->capacities.in_effect ? &matcher->capacities : NULL,
                    .counts_degrees = isinf(sm_worth_of_a_pair(options)),
                    .minimums = matcher->rules.minimums.in_effect ? &matcher->rules.minimums : NULL,
                    .needs_sides = options->spread != SM_NO_SPREAD};
    sm_dealing_init(&matcher->dealing, options, &matcher->roster, &matcher->team);
    sm_sampling_init(&matcher->sampling, options, &matcher->roster);
    if (status != SM_OK) {
        sm_matcher_free(matcher);
        *result = NULL;
    }
    return status;
}

void sm_matcher_drop_first_pass(sm_matcher *matcher)
{
    sm_single_pass_free(&matcher->single);
    sm_dealing_free(&matcher->dealing);
    sm_sampling_free(&matcher->sampling);
    sm_region_free(&matcher->negated);
}

void sm_matcher_drop_roster(sm_matcher *matcher)
{
    sm_roster_free(&matcher->roster);
    sm_screen_free(&matcher->screen);
    sm_rule_table_free(&matcher->rules);
}

void sm_matcher_abandon(sm_matcher *matcher)
{
    matcher->spent = true;
    sm_matcher_drop_first_pass(matcher);
    sm_matcher_drop_roster(matcher);
    sm_driver_free(&matcher->driver);
    sm_point_index_free(&matcher->index);
    sm_matching_free(matcher->refined);
    matcher->refined = NULL;
    sm_team_free(&matcher->team);
}

void sm_matcher_free(sm_matcher *matcher)
{
    if (!matcher)
        return;
    sm_matcher_abandon(matcher);
    sm_capacity_table_free(&matcher->capacities);
    sm_region_free(&matcher->driver.shortfall.vertices);
    free(matcher);
}

sm_status sm_matcher_require_unspent(const sm_matcher *matcher, sm_error *error)
{
    return matcher->spent ? SM_FAIL(error, SM_BAD_USAGE, "the matcher has finished or failed")
                          : SM_OK;
}

sm_status sm_matcher_require_pass(const sm_matcher *matcher, sm_error *error)
{
    SM_TRY(sm_matcher_require_unspent(matcher, error));
    if (matcher->stage == SM_EXPORTED)
        return SM_FAIL(error, SM_BAD_USAGE, "the matcher has exported its pass, and needs prices");
    return matcher->driver.done ? SM_FAIL(error, SM_BAD_USAGE, "the matcher has made its last pass")
                                : SM_OK;
}

sm_status sm_matcher_require_open(const sm_matcher *matcher, sm_error *error)
{
    SM_TRY(sm_matcher_require_pass(matcher, error));
    return matcher->stage == SM_MERGING
               ? SM_FAIL(error, SM_BAD_USAGE, "a matcher is fed before it merges others")
               : SM_OK;
}

static sm_status negate(sm_matcher *matcher, sm_batch *edges, sm_error *error)
{
    SM_TRY(sm_region_grow(&matcher->negated, edges->count * sizeof(double), "a batch", error));
    *edges = sm_batch_negated(edges, matcher->negated.data);
    return SM_OK;
}

static bool is_driven(const sm_matcher *matcher)
{
    return sm_has_goal(&matcher->options) || !sm_matcher_is_plain(matcher);
}

/* Later passes see all edges again, so the driver counts them all. But a forbidden weight, which
 * may well be a sentinel, must not set the scale. */
static sm_status screen(sm_matcher *matcher, sm_usable_batch *batch, sm_error *error)
{
    static const sm_scouted not_sifted;
    sm_driver *driver = &matcher->driver;
    const sm_batch all = batch->edges;
    double heaviest = driver->problem.heaviest;
    SM_TRY(sm_screen_enrol(&matcher->screen, batch->vertices, batch->source, error));
    SM_TRY(sm_screen_edges(&matcher->screen, &batch->edges, error));
    if (batch->scouted && batch->edges.count < all.count)
        batch->scouted = &not_sifted;
    if (!is_driven(matcher))
        return SM_OK;
    sm_driver_note(driver, &all);
    if (batch->edges.count < all.count && driver->problem.heaviest > heaviest) {
        const double sign = matcher->screen.negates ? -1 : 1;
        for (size_t i = 0; i < batch->edges.count; i++)
            heaviest = fmax(heaviest, sign * batch->edges.weight[i]);
        driver->problem.heaviest = heaviest + 0.0;
    }
    return sm_roster_note(&matcher->roster, &all, batch->vertices, batch->source, error);
}

static sm_status feed_first_pass(sm_matcher *matcher, sm_usable_batch batch, sm_error *error)
{
    sm_team *team = batch.source ? &batch.source->team : &matcher->team;
    SM_TRY(screen(matcher, &batch, error));
    matcher->vertices = sm_max(matcher->vertices, batch.vertices);
    if (matcher->options.minimize == SM_YES)
        SM_TRY(negate(matcher, &batch.edges, error));
    if (sm_first_pass_of(matcher) == SM_SAMPLING)
        return sm_sampling_feed(&matcher->sampling, &batch.edges, team, error);
    if (sm_first_pass_of(matcher) == SM_DEALING)
        return sm_dealing_feed(&matcher->dealing, &batch.edges, error);
    if (matcher->single.vertices == 0 && batch.source &&
        batch.source->facts.header.edges > batch.vertices)
        SM_TRY(sm_single_pass_prepare(&matcher->single, batch.vertices, error));
    return sm_single_pass_feed(&matcher->single, &batch.edges, batch.vertices, batch.scouted, team,
                               error);
}

sm_status sm_matcher_feed(sm_matcher *matcher, sm_usable_batch batch, sm_error *error)
{
    if (matcher->driver.passes > 0)
        return sm_driver_price_together(&matcher->driver, &batch.edges, batch.vertices, error);
    SM_TRY(sm_matcher_renumber_pass(matcher, error));
    if (matcher->vertices == 0) {
        bool *bipartite = &matcher->roster.bipartite;
        *bipartite = batch.source ? batch.source->facts.header.bipartite
                                  : matcher->options.bipartite == SM_YES;
        SM_TRY(sm_admit_sides(&matcher->options, &matcher->capacities, &matcher->rules, *bipartite,
                              error));
    }
    if (batch.source)
        SM_TRY(sm_admit_signs(&matcher->options, batch.source, error));
    SM_TRY(sm_matcher_fit_memory(matcher, batch.vertices, batch.source, error));
    const sm_status status = feed_first_pass(matcher, batch, error);
    if (status == SM_SYSTEM || (status != SM_OK && !sm_matcher_has_rules(matcher)))
        sm_error_append(error, ", in a graph of %" PRIu64 " vertices so far", batch.vertices);
    return status;
}

sm_status sm_matcher_end_source(sm_matcher *matcher, sm_source *source, sm_error *error)
{
    /* Of several ranges, the one that merges the others warns. */
    if (matcher->driver.passes == 0 && matcher->coverage.first == 0)
        SM_TRY(sm_rule_table_judge(&matcher->rules, &source->reading.notes, error));
    return sm_roster_end_source(&matcher->roster, source, error);
}

sm_status sm_matcher_push(sm_matcher *matcher, const sm_batch *batch, sm_error *error)
{
    SM_TRY(batch->count ? sm_matcher_require_open(matcher, error)
                        : sm_matcher_require_unspent(matcher, error));
    if (*matcher->saving.path)
        return SM_FAIL(error, SM_BAD_USAGE, SM_NEEDS_ONE_SOURCE);
    for (size_t i = 0; i < batch->count; i++) {
        if (!isfinite(batch->weight[i]))
            return SM_FAIL(error, SM_BAD_DATA,
                           "edge %zu of the batch: the weight is NaN or infinite", i);
        if (batch->u[i] == SM_MAX_VERTICES || batch->v[i] == SM_MAX_VERTICES)
            return SM_FAIL(error, SM_BAD_DATA, "edge %zu of the batch: a vertex is out of range",
                           i);
    }
    const bool any_sign = sm_has_objective(&matcher->options);
    const size_t longest =
        sm_matcher_is_plain(matcher) || matcher->driver.passes > 0 ? batch->count : SM_BUFFER_EDGES;
    /* Each run of usable edges is fed where it lies. */
    for (size_t first = 0, end; first < batch->count; first = end + (end - first < longest)) {
        for (end = first; end < sm_min(batch->count, first + longest) &&
                          (any_sign || batch->weight[end] > 0) && batch->u[end] != batch->v[end];)
            end++;
        sm_batch run = sm_batch_slice(batch, first, end - first);
        if (run.count == 0)
            continue;
        const sm_status status = sm_matcher_feed(
            matcher, (sm_usable_batch){run, .vertices = sm_batch_vertices(&run)}, error);
        if (status != SM_OK) {
            sm_matcher_abandon(matcher);
            return status;
        }
    }
    return SM_OK;
}

static sm_status require_first_pass(const sm_matcher *matcher, uint64_t vertices, sm_error *error)
{
    SM_TRY(sm_matcher_require_open(matcher, error));
    if (vertices > SM_MAX_VERTICES)
        return SM_FAIL(error, SM_BAD_DATA, "the graph passes the limit of %" PRIu32 " vertices",
                       SM_MAX_VERTICES);
    return matcher->driver.passes > 0
               ? SM_FAIL(error, SM_BAD_USAGE, "the vertices are settled by the first pass")
               : SM_OK;
}

sm_status sm_matcher_add_vertices(sm_matcher *matcher, uint64_t count, sm_error *error)
{
    SM_TRY(require_first_pass(matcher, count, error));
    return sm_abandon_unless_ok(
        matcher, sm_matcher_feed(matcher, (sm_usable_batch){.vertices = count}, error));
}

sm_status sm_matcher_set_capacities(sm_matcher *matcher, uint32_t first, size_t count,
                                    const uint32_t *capacities, sm_error *error)
{
    SM_TRY(require_first_pass(matcher, first + sm_min(count, (uint64_t)1 << 32), error));
    if (matcher->vertices > (matcher->capacities.in_effect ? first : 0))
        return SM_FAIL(error, SM_BAD_USAGE, "capacities must be set before their vertices are fed");
    SM_TRY(sm_capacity_table_set(&matcher->capacities, first, count, capacities, error));
    matcher->roster.table = &matcher->capacities;
    matcher->options.refine = SM_YES;
    return SM_OK;
}
