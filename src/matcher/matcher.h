/* The inside of the public matcher, and its entrance for edges that are known to be usable. */
#ifndef SM_MATCHER_MATCHER_H
#define SM_MATCHER_MATCHER_H

#include "checkpoint/identity.h"
#include "first_pass/dealing.h"
#include "first_pass/rulebook.h"
#include "first_pass/sampling.h"
#include "first_pass/single_pass.h"
#include "later_passes/driver.h"
#include "search/scan.h"
#include "source/coverage.h"
#include "source/replay.h"

/* Of a pass that is divided. */
typedef enum sm_stage { SM_FEEDING, SM_MERGING, SM_EXPORTED } sm_stage;

/* Of the option checkpoint. */
typedef struct sm_saving {
    char path[2 * SM_PATH_SIZE]; /* absolute, or empty */
    sm_identity identity;
    sm_source *source; /* while the matcher may be saved; else NULL */
    sm_replay *replay; /* of that source, unless it is a range */
    double due_at;
    bool is_open, has_resumed;
    bool is_own; /* any file there is of this run */
} sm_saving;

#define SM_NEEDS_ONE_SOURCE                                                                        \
    "the option checkpoint needs all edges to come from one source, of edge files"

struct sm_matcher {
    sm_options options;
    sm_team team;
    uint64_t vertices;
    uint64_t least_vertices_to_scout;
    bool spent;
    sm_capacity_table capacities;
    sm_rule_table rules; /* until the first pass ends */
    sm_screen screen;
    sm_roster roster;
    sm_single_pass single;
    sm_dealing dealing;
    sm_sampling sampling;
    sm_region negated;    /* the weights of a batch */
    sm_driver driver;     /* in use if there is a goal */
    sm_point_index index; /* of a source of points */
    sm_coverage coverage; /* of this pass */
    sm_stage stage;
    sm_saving saving;
    sm_matching *refined; /* the result, if it was made while it could be saved; or NULL */
    bool follows;         /* another matcher, which has the result */
    bool fell_short, had_sides, needy_right; /* of the driver's shortfall */
};

/* The heaviest matching, with capacities of 1. */
static inline bool sm_matcher_is_plain(const sm_matcher *matcher)
{
    return !sm_has_objective(&matcher->options) && !matcher->capacities.in_effect;
}

typedef enum sm_first_pass_kind { SM_SINGLE_PASS, SM_DEALING, SM_SAMPLING } sm_first_pass_kind;

static inline sm_first_pass_kind sm_first_pass_of(const sm_matcher *matcher)
{
    const sm_options *options = &matcher->options;
    return sm_matcher_is_plain(matcher)                            ? SM_SINGLE_PASS
           : sm_has_objective(options) || options->exact == SM_YES ? SM_SAMPLING
                                                                   : SM_DEALING;
}

static inline bool sm_matcher_has_rules(const sm_matcher *matcher)
{
    return sm_options_bind(&matcher->options) || sm_ruled_pairs(&matcher->rules) > 0;
}

/* After a pass has failed, and before the problem is freed: says why, if that is the rules. */
void sm_matcher_note_shortfall(sm_matcher *matcher, sm_error *error);

/* Frees what only the first pass needs. */
void sm_matcher_drop_first_pass(sm_matcher *matcher);

/* And what is needed until the problem is complete: the roster, and the rules by label. */
void sm_matcher_drop_roster(sm_matcher *matcher);

/* No loops, finite weights that are positive unless the objective takes any, and every vertex below
 * `vertices`. */
typedef struct sm_usable_batch {
    sm_batch edges;
    uint64_t vertices;
    const sm_scouted *scouted; /* or NULL */
    sm_source *source;         /* or NULL */
} sm_usable_batch;

/* Fail unless it can be used, unless a pass is under way, and unless that takes more edges. */
sm_status sm_matcher_require_unspent(const sm_matcher *matcher, sm_error *error);
sm_status sm_matcher_require_pass(const sm_matcher *matcher, sm_error *error);
sm_status sm_matcher_require_open(const sm_matcher *matcher, sm_error *error);

/* It must be open. After a failure, abandon it. */
sm_status sm_matcher_feed(sm_matcher *matcher, sm_usable_batch batch, sm_error *error);

/* Once a source has given its last edge of the first pass. */
sm_status sm_matcher_end_source(sm_matcher *matcher, sm_source *source, sm_error *error);

/* Whether it takes the positive edges of a signed file under the file's own numbers. If it then has
 * shifts, anything but its result needs the second call before it uses the pass. */
bool sm_matcher_can_renumber(const sm_matcher *matcher);
sm_status sm_matcher_renumber_pass(sm_matcher *matcher, sm_error *error);

sm_status sm_saving_init(sm_saving *saving, const sm_options *options, sm_error *error);

/* Before the first pass: goes on from the checkpoint, if there is one. That may open the replay,
 * which is NULL for a range. */
sm_status sm_matcher_open_checkpoint(sm_matcher *matcher, sm_source *source, sm_replay *replay,
                                     sm_error *error);

static inline bool sm_save_is_due(const sm_matcher *matcher)
{
    return matcher->saving.source && sm_is_past(matcher->saving.due_at);
}

/* No source is at work. The second then gives SM_CANCELLED. */
sm_status sm_matcher_save(sm_matcher *matcher, sm_error *error);
sm_status sm_matcher_save_and_stop(sm_matcher *matcher, sm_error *error);

/* Makes every further call fail, so that a broken stream never yields a result. */
void sm_matcher_abandon(sm_matcher *matcher);

static inline sm_status sm_abandon_unless_ok(sm_matcher *matcher, sm_status status)
{
    if (status != SM_OK)
        sm_matcher_abandon(matcher);
    return status;
}

/* In the first pass: holds it to the option memory, now that so many vertices are known. The
 * source may be NULL. */
sm_status sm_matcher_fit_memory(sm_matcher *matcher, uint64_t vertices, const sm_source *source,
                                sm_error *error);

/* True for points that are too many to list their pairs, or of which it has a share. */
bool sm_matcher_searches(const sm_matcher *matcher, const sm_source *source);

/* One pass over points, which is left to be ended. */
sm_status sm_matcher_search(sm_matcher *matcher, sm_source *source, sm_error *error);

/* Fills the driver's head start, where there is a method for these points. The scan is the first
 * pass's. */
sm_status sm_matcher_find_head_start(sm_matcher *matcher, sm_scan scan, sm_error *error);

/* All passes; but one, if the source is a share. */
sm_status sm_matcher_drain_points(sm_matcher *matcher, sm_source *source, sm_error *error);

#endif
