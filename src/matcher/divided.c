/* The public calls that divide a matcher's passes, and their checks that the parts belong together.
 */
#include "exchange/exchange.h"
#include "matcher/matcher.h"

typedef struct summary {
    sm_coverage coverage;
    uint64_t problem, passes, vertices;
    sm_digest digest;
    double heaviest;
    uint64_t strayed, is_cut_short;
} summary;

/* A hash of the options that give an export its form and its meaning. */
static uint64_t problem_of(const sm_matcher *matcher)
{
    const sm_options *options = &matcher->options;
    const uint64_t settings[] = {options->algorithm,
                                 sm_bits_of(options->k),
                                 options->refine,
                                 sm_has_goal(options),
                                 sm_first_pass_of(matcher),
                                 matcher->roster.counts_degrees,
                                 options->minimize,
                                 options->most_pairs,
                                 matcher->capacities.in_effect,
                                 options->magnitudes,
                                 options->round_to_f32,
                                 sm_ignores_weights(options),
                                 sm_options_bind(options),
                                 options->spread};
    return sm_checksum(settings, sizeof settings);
}

static sm_status export_first_pass(sm_matcher *matcher, sm_parcel *parcel, sm_error *error)
{
    const sm_first_pass_kind kind = sm_first_pass_of(matcher);
    SM_TRY(sm_matcher_renumber_pass(matcher, error));
    sm_roster_export(&matcher->roster, parcel);
    sm_screen_export(&matcher->screen, parcel);
    return kind == SM_SINGLE_PASS ? sm_single_pass_export(&matcher->single, parcel, error)
           : kind == SM_DEALING   ? sm_dealing_export(&matcher->dealing, parcel, error)
                                  : sm_sampling_export(&matcher->sampling, parcel, error);
}

static sm_status merge_first_pass(sm_matcher *matcher, sm_parcel *parcel, sm_error *error)
{
    const sm_first_pass_kind kind = sm_first_pass_of(matcher);
    SM_TRY(sm_matcher_renumber_pass(matcher, error));
    SM_TRY(sm_roster_merge(&matcher->roster, parcel, error));
    SM_TRY(sm_screen_merge(&matcher->screen, parcel, error));
    return kind == SM_SINGLE_PASS ? sm_single_pass_merge(&matcher->single, parcel, error)
           : kind == SM_DEALING   ? sm_dealing_merge(&matcher->dealing, parcel, error)
                                  : sm_sampling_merge(&matcher->sampling, parcel, error);
}

static sm_status export(sm_matcher *matcher, sm_parcel *parcel, sm_error *error)
{
    const sm_driver *driver = &matcher->driver;
    const summary own = {matcher->coverage, problem_of(matcher), driver->passes,
                         matcher->vertices, driver->digest,      driver->problem.heaviest,
                         driver->strayed,   driver->is_cut_short};
    sm_parcel_put(parcel, &own, sizeof own);
    if (driver->passes == 0)
        return export_first_pass(matcher, parcel, error);
    sm_pricing_export(&driver->pricing, parcel);
    if (driver->count_pricing.dual)
        sm_pricing_export(&driver->count_pricing, parcel);
    return SM_OK;
}

sm_status sm_matcher_export(sm_matcher *matcher, const sm_channel *channel, sm_error *error)
{
    SM_TRY(sm_matcher_require_pass(matcher, error));
    sm_parcel parcel;
    sm_parcel_init(&parcel, channel, SM_PARCEL_PASS);
    const sm_status status = sm_parcel_send(&parcel, export(matcher, &parcel, error), error);
    matcher->stage = SM_EXPORTED;
    matcher->follows = true;
    sm_matcher_drop_first_pass(matcher);
    sm_matcher_drop_roster(matcher);
    sm_driver_end_pricing(&matcher->driver);
    return sm_abandon_unless_ok(matcher, status);
}

static sm_status admit(sm_matcher *matcher, const summary *other, sm_error *error)
{
    SM_TRY(sm_coverage_extend(&matcher->coverage, other->coverage, error));
    if (other->problem != problem_of(matcher) || other->passes != matcher->driver.passes)
        return SM_FAIL(error, SM_BAD_USAGE, "the matcher to be merged %s",
                       other->problem != problem_of(matcher) ? "has other options"
                                                             : "is in another pass");
    if (other->vertices != matcher->vertices)
        return SM_FAIL(error, SM_BAD_USAGE,
                       "the matcher to be merged has %" PRIu64 " vertices, not %" PRIu64
                       "; sm_matcher_add_vertices evens them out",
                       other->vertices, matcher->vertices);
    return SM_OK;
}

static sm_status merge(sm_matcher *matcher, sm_parcel *parcel, sm_error *error)
{
    sm_driver *driver = &matcher->driver;
    summary other;
    sm_parcel_get(parcel, &other, sizeof other);
    SM_TRY(admit(matcher, &other, error));
    sm_digest_merge(&driver->digest, other.digest);
    driver->is_divided = true;
    driver->strayed |= other.strayed != 0;
    driver->is_cut_short |= other.is_cut_short != 0;
    if (driver->passes == 0) {
        driver->problem.heaviest = fmax(driver->problem.heaviest, other.heaviest);
        return merge_first_pass(matcher, parcel, error);
    }
    sm_pricing_merge(&driver->pricing, parcel);
    if (driver->count_pricing.dual)
        sm_pricing_merge(&driver->count_pricing, parcel);
    return SM_OK;
}

sm_status sm_matcher_merge(sm_matcher *matcher, const sm_channel *channel, sm_error *error)
{
    SM_TRY(sm_matcher_require_pass(matcher, error));
    sm_parcel parcel;
    sm_parcel_init(&parcel, channel, SM_PARCEL_PASS);
    matcher->stage = SM_MERGING;
    return sm_abandon_unless_ok(matcher,
                                sm_parcel_close(&parcel, merge(matcher, &parcel, error), error));
}

/* What prices begin with. */
enum { NO_FURTHER_PASS, LATER_PASS, FIRST_PASS };

/* It has called sm_matcher_resume, and found or heard of no checkpoint so far. */
static bool is_at_start(const sm_matcher *matcher)
{
    return matcher->saving.is_open && matcher->driver.passes == 0 && matcher->coverage.parts == 0;
}

sm_status sm_matcher_export_prices(const sm_matcher *matcher, const sm_channel *channel,
                                   sm_error *error)
{
    const sm_driver *driver = &matcher->driver;
    const uint64_t next = is_at_start(matcher)                              ? FIRST_PASS
                          : sm_has_goal(&matcher->options) && !driver->done ? LATER_PASS
                                                                            : NO_FURTHER_PASS;
    if (matcher->spent ||
        (next == LATER_PASS && (driver->passes == 0 || matcher->stage == SM_EXPORTED)))
        return SM_FAIL(error, SM_BAD_USAGE,
                       "the matcher has no prices: it has not ended a pass or imported any");
    sm_parcel parcel;
    sm_parcel_init(&parcel, channel, SM_PARCEL_PRICES);
    sm_parcel_put_count(&parcel, next);
    if (next == LATER_PASS)
        sm_driver_export_prices(driver, &parcel);
    return sm_parcel_send(&parcel, SM_OK, error);
}

static sm_status import_prices(sm_matcher *matcher, sm_parcel *parcel, sm_error *error)
{
    const bool was_at_start = is_at_start(matcher);
    const uint64_t next = sm_parcel_get_at_most(parcel, was_at_start ? FIRST_PASS : LATER_PASS);
    matcher->driver.done = next == NO_FURTHER_PASS;
    matcher->stage = SM_FEEDING;
    if (next != LATER_PASS)
        return SM_OK;
    SM_TRY(sm_driver_import_prices(&matcher->driver, parcel, error));
    if (was_at_start) {
        matcher->vertices = matcher->driver.problem.vertices;
        matcher->follows = matcher->saving.has_resumed = true;
        sm_matcher_drop_roster(matcher);
    }
    return SM_OK;
}

sm_status sm_matcher_import_prices(sm_matcher *matcher, const sm_channel *channel, bool *again,
                                   sm_error *error)
{
    *again = false;
    if (matcher->spent || (matcher->stage != SM_EXPORTED && !is_at_start(matcher)))
        return SM_FAIL(error, SM_BAD_USAGE, "a matcher imports prices after exporting its pass");
    sm_parcel parcel;
    sm_parcel_init(&parcel, channel, SM_PARCEL_PRICES);
    SM_TRY(sm_abandon_unless_ok(
        matcher, sm_parcel_close(&parcel, import_prices(matcher, &parcel, error), error)));
    *again = !matcher->driver.done;
    return SM_OK;
}
