/* The passes over points, which search for the edges that matter instead of reading all. */
#include "matcher/matcher.h"
#include "source/pairs.h"

enum { NEAREST = 5, DRAWN = 2, NEAREST_BESIDE_A_HEAD_START = 2 };

typedef struct feeding {
    sm_matcher *matcher;
    sm_source *source;
} feeding;

static sm_status feed(void *context, const sm_batch *edges, sm_error *error)
{
    const feeding *self = context;
    return sm_matcher_feed(
        self->matcher,
        (sm_usable_batch){*edges, self->source->facts.vertices, .source = self->source}, error);
}

static sm_scan scan_of(sm_matcher *matcher, const sm_source *source)
{
    const sm_coverage share = source->pairs->share;
    const sm_rules *rules = matcher->driver.problem.rules;
    return (sm_scan){&matcher->index,
                     &matcher->options,
                     &matcher->team,
                     share.first,
                     sm_max(share.parts, 1),
                     .barred = rules ? &rules->barred : &matcher->rules.barred,
                     .seed = sm_mix(matcher->driver.passes)};
}

/* No search meets them, as they are barred. */
static sm_status feed_forced(feeding *target, sm_error *error)
{
    const sm_rule_table *table = &target->matcher->rules;
    const sm_pair_list *list = &table->lists[SM_FORCED_PAIRS];
    const sm_points *points = &target->source->pairs->points;
    for (size_t i = 0; i < list->count; i++) {
        const uint32_t u = sm_ruled_vertex(table, &list->pairs[i], 0),
                       v = sm_ruled_vertex(table, &list->pairs[i], 1);
        double distance;
        if (u != SM_NO_VERTEX && v != SM_NO_VERTEX && sm_is_edge(points, u, v, &distance))
            SM_TRY(feed(target, &(sm_batch){1, &u, &v, &distance}, error));
    }
    return SM_OK;
}

/* Each point's nearest partner is among the edges, which is all that the first bound needs. */
static sm_status make_first_pass(sm_matcher *matcher, sm_source *source, sm_error *error)
{
    feeding target = {matcher, source};
    matcher->driver.budget.search_bytes = sm_scan_bytes(&source->pairs->points, matcher->team.size);
    SM_TRY(feed(&target, &(sm_batch){0}, error));
    SM_TRY(feed_forced(&target, error));
    SM_TRY(sm_sampling_turn_selective(&matcher->sampling, NULL, error));
    SM_TRY(sm_tree_build(&matcher->index.tree, &source->pairs->points, &matcher->team, error));
    sm_scan scan = scan_of(matcher, source);
    scan.capacity = matcher->roster.table ? matcher->roster.capacity : NULL;
    if (scan.share == 0)
        SM_TRY(sm_matcher_find_head_start(matcher, scan, error));
    scan.best = matcher->driver.start.prices.data ? NEAREST_BESIDE_A_HEAD_START : NEAREST;
    scan.random = matcher->driver.start.prices.data ? 0 : DRAWN;
    scan.take = feed;
    scan.context = &target;
    return sm_scan_run(&scan, error);
}

static sm_status price(void *pricing, const sm_batch *edges, sm_error *error)
{
    (void)error;
    sm_pricing_feed(pricing, edges);
    return SM_OK;
}

static sm_status search_violations(sm_matcher *matcher, const sm_source *source,
                                   sm_pricing *pricing, sm_error *error)
{
    const sm_problem *problem = pricing->problem;
    sm_region excess = {0};
    SM_TRY(sm_region_grow(&excess, problem->vertices * sizeof(double), "the search", error));
    sm_scan scan = scan_of(matcher, source);
    scan.capacity = problem->capacity;
    scan.best = pricing->candidates.lengths[SM_BEST];
    scan.random = pricing->candidates.lengths[SM_RANDOM];
    scan.dual = pricing->dual;
    scan.margin = ldexp(pricing->margin, pricing->dual->objective.exponent);
    scan.is_lenient = !matcher->driver.is_strict;
    scan.excess = excess.data;
    scan.take = price;
    scan.context = pricing;
    const sm_status status = sm_scan_run(&scan, error);
    sm_pricing_raise(pricing, excess.data);
    sm_region_free(&excess);
    return status;
}

static sm_status make_later_pass(sm_matcher *matcher, const sm_source *source, sm_error *error)
{
    sm_driver *driver = &matcher->driver;
    driver->watch.deadline = driver->deadline;
    sm_status status = search_violations(matcher, source, &driver->pricing, error);
    if (status == SM_OK && driver->count_pricing.dual)
        status = search_violations(matcher, source, &driver->count_pricing, error);
    driver->is_cut_short = sm_watch_has_expired(&driver->watch, status);
    driver->watch.deadline = 0;
    return driver->is_cut_short ? SM_OK : status;
}

sm_status sm_matcher_search(sm_matcher *matcher, sm_source *source, sm_error *error)
{
    sm_driver *driver = &matcher->driver;
    SM_TRY(driver->passes == 0 ? make_first_pass(matcher, source, error)
                               : make_later_pass(matcher, source, error));
    source->edges = source->pairs->share.first == 0 ? source->pairs->groups.pairs : 0;
    driver->digest = (sm_digest){.edges = source->edges};
    return SM_OK;
}

bool sm_matcher_searches(const sm_matcher *matcher, const sm_source *source)
{
    const sm_pairs *pairs = source->pairs;
    return pairs && !source->started && matcher->options.minimize == SM_YES &&
           (pairs->share.parts > 0 ||
            (matcher->vertices == 0 &&
             pairs->groups.pairs > sm_cap_edges(matcher->sampling.cap, pairs->points.count)));
}

sm_status sm_matcher_drain_points(sm_matcher *matcher, sm_source *source, sm_error *error)
{
    matcher->driver.edges_are_checked = true;
    matcher->coverage = source->pairs->share;
    if (matcher->coverage.parts > 0)
        return sm_matcher_search(matcher, source, error);
    for (bool again = true; again;) {
        SM_TRY(sm_matcher_search(matcher, source, error));
        SM_TRY(sm_matcher_end_pass(matcher, &again, error));
    }
    return SM_OK;
}
