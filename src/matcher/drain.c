/* A source into a matcher, as often as its goal needs. */
#include "matcher/matcher.h"
#include "source/range.h"

#include <shadowmatch/rules.h>

/* Whichever thread has time to spare does the sifting. */
static void sift(void *context, const sm_batch *edges, uint64_t vertices, bool early, void *report)
{
    const sm_matcher *matcher = context;
    sm_scout_look(matcher->single.shadow.filter.scout,
                  early && vertices >= matcher->least_vertices_to_scout ? edges : NULL, vertices,
                  report);
}

static bool takes_scout(const sm_matcher *matcher, const sm_source *source)
{
    return !source->started && source->team.size > 1 && matcher->options.algorithm == SM_SHADOW &&
           (matcher->vertices == 0 || matcher->saving.has_resumed) && sm_matcher_is_plain(matcher);
}

/* After each batch. A source pauses only when it is asked to, and has at least one batch of work in
 * between. */
static sm_status save_if_due(sm_matcher *matcher, sm_source *source, const sm_batch *batch,
                             sm_error *error)
{
    if (!source->is_resumable || !sm_save_is_due(matcher))
        return SM_OK;
    if (batch->count == 0)
        return sm_matcher_save(matcher, error);
    sm_source_pause(source);
    return SM_OK;
}

static sm_status save_if_cancelled(sm_matcher *matcher, const sm_source *source, sm_status status,
                                   sm_error *error)
{
    return status == SM_CANCELLED && source->is_resumable ? sm_matcher_save_and_stop(matcher, error)
                                                          : status;
}

/* Decoded edges would take twice the bytes from one core to another. But only AVX-512 unpacks them
 * fast enough to do it twice, and scouts and the keeper work on whole batches. */
static uint64_t unpacks_below(const sm_matcher *matcher, const sm_source *source)
{
    if (!sm_matcher_is_plain(matcher) || matcher->options.refine == SM_YES ||
        sm_simd_available(source->options.simd) != SM_SIMD_AVX512)
        return 0;
    return matcher->single.shadow.filter.scout ? matcher->least_vertices_to_scout : UINT64_MAX;
}

static sm_status feed_packed(sm_matcher *matcher, sm_usable_batch batch, sm_error *error)
{
    sm_status status = SM_OK;
    sm_single_pass_expect(&matcher->single, &batch.source->upcoming);
    while (status == SM_OK && sm_source_unpack(batch.source, &batch.edges))
        status = sm_matcher_feed(matcher, batch, error);
    sm_single_pass_expect(&matcher->single, NULL);
    return status;
}

/* `replay` is NULL unless the edges will be needed again. */
static sm_status feed_in_order(sm_matcher *matcher, sm_source *source, sm_replay *replay,
                               sm_error *error)
{
    sm_usable_batch batch = {.source = source};
    do {
        SM_TRY(sm_source_next(source, &batch.edges, error));
        if (replay)
            SM_TRY(sm_replay_record(replay, &batch.edges, error));
        batch.vertices = source->facts.vertices;
        batch.scouted = source->hook.see && batch.vertices >= matcher->least_vertices_to_scout
                            ? source->annotation
                            : NULL;
        SM_TRY((source->packed ? feed_packed : sm_matcher_feed)(matcher, batch, error));
        SM_TRY(save_if_due(matcher, source, &batch.edges, error));
    } while (!source->ended);
    return sm_matcher_end_source(matcher, source, error);
}

static sm_status drain_in_order(sm_matcher *matcher, sm_source *source, sm_replay *replay,
                                sm_error *error)
{
    sm_scout **scout = &matcher->single.shadow.filter.scout;
    if (takes_scout(matcher, source)) {
        SM_TRY(sm_scout_new(scout, error));
        source->hook = (sm_batch_hook){sift, matcher, sizeof(sm_scouted)};
    }
    if (!source->started && !replay)
        source->packed_below = unpacks_below(matcher, source);
    const sm_status status = feed_in_order(matcher, source, replay, error);
    sm_source_halt(source);
    sm_scout_free(*scout);
    *scout = NULL;
    SM_TRY(save_if_cancelled(matcher, source, status, error));
    return source->positives.shifts.data
               ? sm_positives_renumber(&source->positives, &source->labels, &matcher->single.shifts,
                                       error)
               : SM_OK;
}

static void price(void *driver, const sm_batch *edges, uint64_t vertices, bool early, void *unused)
{
    (void)early, (void)unused;
    sm_driver_price(driver, edges, vertices);
}

/* The thread that decodes a batch prices it too, while it is in that core's cache. */
static sm_status drain_in_any_order(sm_matcher *matcher, sm_source *source, sm_error *error)
{
    sm_batch batch;
    sm_status status;
    source->hook = (sm_batch_hook){price, .context = &matcher->driver};
    source->hook_does_all = true;
    do {
        status = sm_source_next(source, &batch, error);
        if (status == SM_OK)
            status = save_if_due(matcher, source, &batch, error);
    } while (status == SM_OK && !source->ended);
    sm_source_halt(source);
    return status;
}

/* A checkpoint may have opened the replay, in the middle of the pass. */
static sm_status drain_again(sm_matcher *matcher, sm_replay *replay, sm_error *error)
{
    sm_watch watch = {.deadline = matcher->driver.deadline};
    if (!replay->again)
        SM_TRY(sm_replay_open(replay, error));
    sm_watch_attach(&watch, &replay->again->options);
    sm_status status = drain_in_any_order(matcher, replay->again, error);
    matcher->driver.is_cut_short = sm_watch_has_expired(&watch, status);
    status = matcher->driver.is_cut_short
                 ? SM_OK
                 : save_if_cancelled(matcher, replay->again, status, error);
    sm_replay_close(replay);
    return status;
}

static sm_status make_passes(sm_matcher *matcher, sm_replay *replay, sm_error *error)
{
    sm_driver *driver = &matcher->driver;
    const bool repeats = sm_has_goal(&matcher->options) && matcher->options.passes != 1;
    driver->edges_are_checked = true;
    for (bool again = !driver->done; again;) {
        SM_TRY(driver->passes > 0
                   ? drain_again(matcher, replay, error)
                   : drain_in_order(matcher, replay->source, repeats ? replay : NULL, error));
        SM_TRY(sm_matcher_end_pass(matcher, &again, error));
    }
    return SM_OK;
}

/* Refining a snapshot leaves the pass as it is, so that can still be saved. But it then takes
 * memory that a given size may not allow. */
static sm_status refine_savably(sm_matcher *matcher, sm_error *error)
{
    const sm_options *options = &matcher->options;
    matcher->driver.watch.defers = false;
    if (options->refine == SM_NO || options->memory)
        return SM_OK;
    sm_edge_list_shrink(&matcher->single.keeper.kept);
    return save_if_cancelled(matcher, matcher->saving.source,
                             sm_matcher_snapshot(matcher, &matcher->refined, error), error);
}

static sm_status make_saved_passes(sm_matcher *matcher, sm_replay *replay, sm_error *error)
{
    SM_TRY(sm_matcher_open_checkpoint(matcher, replay->source, replay, error));
    matcher->driver.watch.defers = true;
    SM_TRY(make_passes(matcher, replay, error));
    if (!sm_has_goal(&matcher->options))
        SM_TRY(refine_savably(matcher, error));
    matcher->driver.done = true;
    return SM_OK;
}

/* One pass. A range can be read again, so its replay holds nothing to free. A run that is resumed
 * reads it first in a later pass, and then whole, since that counts its edges. */
static sm_status drain_range(sm_matcher *matcher, sm_source *source, sm_error *error)
{
    sm_driver *driver = &matcher->driver;
    const bool first = matcher->coverage.parts == 0;
    const sm_coverage own = source->range->own.coverage;
    if (*matcher->saving.path && !matcher->saving.is_open)
        return SM_FAIL(error, SM_BAD_USAGE,
                       "with the option checkpoint, sm_matcher_resume comes before the first pass");
    if (first ? source->started || (matcher->vertices > 0 && !matcher->saving.has_resumed)
              : driver->passes == 0 || !source->ended || driver->digest.edges > 0 ||
                    own.checksum != matcher->coverage.checksum)
        return SM_FAIL(error, SM_BAD_USAGE,
                       "a matcher takes one whole range in each pass, from the same source");
    matcher->coverage = own;
    driver->edges_are_checked = driver->is_divided = true;
    sm_replay replay;
    sm_replay_init(&replay, source, NULL);
    return driver->passes == 0 ? drain_in_order(matcher, source, NULL, error)
           : first             ? drain_in_any_order(matcher, source, error)
                               : drain_again(matcher, &replay, error);
}

static sm_status drain(sm_matcher *matcher, sm_source *source, sm_error *error)
{
    const sm_options *options = &matcher->options;
    const bool saves = *matcher->saving.path;
    SM_TRY(sm_matcher_require_open(matcher, error));
    if (source->range)
        return drain_range(matcher, source, error);
    if (!source->started)
        source->may_renumber = sm_matcher_can_renumber(matcher);
    if (!saves && sm_matcher_searches(matcher, source))
        return sm_matcher_drain_points(matcher, source, error);
    if (!saves && (source->started || !sm_has_goal(options) || matcher->vertices > 0 ||
                   matcher->driver.passes > 0))
        return drain_in_order(matcher, source, NULL, error);
    sm_replay replay;
    sm_replay_init(&replay, source, *options->scratch ? options->scratch : NULL);
    const sm_status status = (saves ? make_saved_passes : make_passes)(matcher, &replay, error);
    matcher->saving.source = NULL;
    matcher->saving.replay = NULL;
    sm_replay_free(&replay);
    return status;
}

sm_status sm_matcher_drain(sm_matcher *matcher, sm_source *source, sm_error *error)
{
    const bool was_spent = matcher->spent;
    const sm_status status = drain(matcher, source, error);
    if (!was_spent)
        sm_matcher_explain(matcher, source, error);
    return sm_abandon_unless_ok(matcher, status);
}
