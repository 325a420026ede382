/* The option checkpoint: when a matcher is saved, in which order, and how it is taken up again. */
#include "checkpoint/file.h"
#include "checkpoint/state.h"
#include "matcher/matcher.h"
#include "source/bookmark.h"
#include "source/range.h"

#include <errno.h>
#include <stdio.h>
#include <unistd.h>

/* Unless an interval is given, a run works this many times as long as a save has taken. */
enum { DEFAULT_INTERVAL = 300, WORK_FOR_A_SAVE = 60 };

/* The program may change its working folder during a run. */
sm_status sm_saving_init(sm_saving *saving, const sm_options *options, sm_error *error)
{
    char folder[SM_PATH_SIZE] = "";
    const char *path = options->checkpoint;
    if (!*path)
        return SM_OK;
    if (strcmp(path, "-") == 0)
        return SM_FAIL(error, SM_BAD_USAGE, "a checkpoint must be a regular file, and not -");
    if (*path != '/' && !getcwd(folder, sizeof folder))
        return sm_fail_system(error, errno, path, "open");
    snprintf(saving->path, sizeof saving->path, "%s%s%s", folder, *folder ? "/" : "", path);
    return SM_OK;
}

/* Ranks cannot save when a signal comes, so they do after every pass that is worth it. */
static void schedule(sm_matcher *matcher, double cost)
{
    sm_saving *saving = &matcher->saving;
    const double given = matcher->options.checkpoint_every,
                 least = saving->identity.is_divided ? 0 : DEFAULT_INTERVAL;
    saving->due_at = sm_seconds_now() + (given >= 0 ? given : fmax(least, WORK_FOR_A_SAVE * cost));
}

static void save_first_pass(const sm_matcher *matcher, sm_parcel *parcel)
{
    const sm_first_pass_kind kind = sm_first_pass_of(matcher);
    const sm_roster *roster = &matcher->roster;
    sm_parcel_put_count(parcel, matcher->driver.digest.edges);
    sm_parcel_put_real(parcel, matcher->driver.problem.heaviest);
    if (roster->counts_degrees)
        sm_parcel_put(parcel, roster->degree, roster->vertices * sizeof *roster->degree);
    sm_put_forced(parcel, &matcher->screen);
    if (kind == SM_SINGLE_PASS)
        sm_single_pass_save(&matcher->single, parcel);
    else if (kind == SM_DEALING)
        sm_dealing_save(&matcher->dealing, parcel);
    else
        sm_sampling_save(&matcher->sampling, parcel);
}

static sm_status restore_first_pass(sm_matcher *matcher, sm_parcel *parcel, sm_error *error)
{
    const sm_first_pass_kind kind = sm_first_pass_of(matcher);
    const sm_roster *roster = &matcher->roster;
    matcher->driver.digest.edges = sm_parcel_get_count(parcel);
    matcher->driver.problem.heaviest = sm_parcel_get_real(parcel);
    if (roster->counts_degrees)
        sm_parcel_get(parcel, roster->degree, roster->vertices * sizeof *roster->degree);
    SM_TRY(sm_merge_forced(parcel, &matcher->screen, error));
    return kind == SM_SINGLE_PASS ? sm_single_pass_restore(&matcher->single, parcel, error)
           : kind == SM_DEALING   ? sm_dealing_restore(&matcher->dealing, parcel, error)
                                  : sm_sampling_restore(&matcher->sampling, parcel, error);
}

static sm_status put_run(void *context, sm_parcel *parcel, sm_error *error)
{
    const sm_matcher *matcher = context;
    const sm_saving *saving = &matcher->saving;
    const sm_source *again = saving->replay ? saving->replay->again : NULL;
    sm_put_identity(parcel, &saving->identity);
    if (!saving->identity.is_divided)
        SM_TRY(sm_source_save(saving->source, parcel, error));
    sm_parcel_put_count(parcel, matcher->vertices);
    sm_parcel_put_count(parcel, matcher->driver.passes);
    if (matcher->driver.passes == 0) {
        save_first_pass(matcher, parcel);
        return SM_OK;
    }
    SM_TRY(sm_driver_save(&matcher->driver, parcel, error));
    sm_parcel_put_count(parcel, again != NULL);
    return again ? sm_source_save(again, parcel, error) : SM_OK;
}

/* Sides, capacities and rules follow from the labels, and so do the warnings about them. */
static sm_status meet_vertices(sm_matcher *matcher, uint64_t vertices, bool all, sm_error *error)
{
    sm_source *source = matcher->saving.source;
    if (vertices > 0)
        SM_TRY(sm_matcher_feed(matcher, (sm_usable_batch){.vertices = vertices, .source = source},
                               error));
    return all ? sm_matcher_end_source(matcher, source, error) : SM_OK;
}

static sm_status restore_later_pass(sm_matcher *matcher, sm_parcel *parcel, sm_error *error)
{
    sm_replay *replay = matcher->saving.replay;
    sm_matcher_drop_first_pass(matcher);
    sm_matcher_drop_roster(matcher);
    SM_TRY(sm_driver_restore(&matcher->driver, parcel, matcher->vertices, error));
    if (!sm_parcel_get_at_most(parcel, replay && !matcher->driver.done) || !replay)
        return SM_OK;
    SM_TRY(sm_replay_open(replay, error));
    return sm_source_restore(replay->again, parcel, error);
}

static void tell_of_resuming(const sm_matcher *matcher)
{
    const sm_driver *driver = &matcher->driver;
    sm_source *source = matcher->saving.source;
    const uint64_t edges = driver->passes ? driver->digest.edges : source->edges;
    source->edges_resumed = driver->passes * driver->first_digest.edges + edges;
    if (driver->done)
        sm_note(&source->reading.notes, SM_NOTICE_UNDERSTOOD, "%s: resuming after the last pass",
                matcher->options.checkpoint);
    else
        sm_note(&source->reading.notes, SM_NOTICE_UNDERSTOOD,
                "%s: resuming pass %" PRIu64 ", after %" PRIu64 " edges",
                matcher->options.checkpoint, driver->passes + 1, edges);
    sm_notes_deliver(&source->reading.notes, &source->options);
}

static sm_status get_run(void *context, sm_parcel *parcel, sm_error *error)
{
    sm_matcher *matcher = context;
    sm_source *source = matcher->saving.source;
    const bool is_divided = matcher->saving.identity.is_divided;
    SM_TRY(sm_check_identity(parcel, &matcher->saving.identity, error));
    if (!is_divided)
        SM_TRY(sm_source_restore(source, parcel, error));
    const uint64_t vertices = sm_parcel_get_at_most(parcel, source->facts.vertices),
                   passes = sm_parcel_get_count(parcel);
    sm_parcel_expect(parcel, passes == 0 ? !is_divided
                                         : (is_divided || source->ended) &&
                                               vertices == source->facts.vertices &&
                                               sm_has_goal(&matcher->options));
    SM_TRY(sm_parcel_check(parcel, error));
    if (!is_divided)
        SM_TRY(meet_vertices(matcher, vertices, passes > 0, error));
    matcher->vertices = vertices;
    matcher->driver.passes = passes;
    matcher->saving.has_resumed = true;
    return passes ? restore_later_pass(matcher, parcel, error)
                  : restore_first_pass(matcher, parcel, error);
}

sm_status sm_matcher_open_checkpoint(sm_matcher *matcher, sm_source *source, sm_replay *replay,
                                     sm_error *error)
{
    sm_saving *saving = &matcher->saving;
    if (saving->is_open || matcher->vertices > 0)
        return SM_FAIL(error, SM_BAD_USAGE, SM_NEEDS_ONE_SOURCE);
    SM_TRY(sm_identity_of(&saving->identity, source, &matcher->options, &matcher->capacities,
                          &matcher->rules, error));
    saving->is_open = true;
    if (source->range && source->range->own.coverage.first > 0)
        return SM_OK;
    saving->source = source;
    saving->replay = replay;
    SM_TRY(sm_checkpoint_read(saving->path, get_run, matcher, error));
    saving->is_own = true;
    if (saving->has_resumed)
        tell_of_resuming(matcher);
    schedule(matcher, 0);
    return SM_OK;
}

sm_status sm_matcher_save(sm_matcher *matcher, sm_error *error)
{
    const double start = sm_seconds_now();
    SM_TRY(sm_checkpoint_write(matcher->saving.path, put_run, matcher, error));
    schedule(matcher, sm_seconds_now() - start);
    return SM_OK;
}

sm_status sm_matcher_save_and_stop(sm_matcher *matcher, sm_error *error)
{
    SM_TRY(sm_matcher_save(matcher, error));
    return SM_FAIL(error, SM_CANCELLED, "cancelled; the same run goes on from the checkpoint %s",
                   matcher->options.checkpoint);
}

sm_status sm_matcher_resume(sm_matcher *matcher, sm_source *source, sm_error *error)
{
    SM_TRY(sm_matcher_require_open(matcher, error));
    if (!*matcher->saving.path || !source->range)
        return SM_FAIL(error, SM_BAD_USAGE,
                       "sm_matcher_resume is for a range of an edge file, and needs the option "
                       "checkpoint");
    SM_TRY(sm_coverage_require_whole(source->range->joined.coverage, error));
    return sm_abandon_unless_ok(matcher, sm_matcher_open_checkpoint(matcher, source, NULL, error));
}

sm_status sm_matcher_remove_checkpoint(const sm_matcher *matcher, sm_error *error)
{
    return matcher->saving.is_own ? sm_checkpoint_remove(matcher->saving.path, error) : SM_OK;
}
