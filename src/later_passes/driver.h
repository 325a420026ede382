/* The driver of passes: price and repair, until the proved gap is as small as was asked.
 *
 *   1. Solve the kept subgraph exactly. That gives a matching and a dual.
 *   2. Read all edges, and collect a few that violate the dual at each vertex. Raising the dual to
 *      cover every violation gives a bound on the whole graph.
 *   3. Drop edges that are far from tight, add the collected ones, and go to 1.
 *
 * The matching's edges are never dropped, so it never gets lighter. pacing.h says which others are.
 *
 * Where the number of pairs matters, a second dual bounds it, and is priced in the same passes.
 *
 * The driver sees weights through result/objective.h and a pass through pricing.h, and does not
 * know where the edges come from.
 *
 * Source: D. Applegate and W. Cook, "Solving large-scale matching problems" (1993). */
#ifndef SM_LATER_PASSES_DRIVER_H
#define SM_LATER_PASSES_DRIVER_H

#include "base/watch.h"
#include "first_pass/roster.h"
#include "later_passes/bounds.h"
#include "later_passes/digest.h"
#include "later_passes/pacing.h"
#include "later_passes/pricing.h"
#include "result/head_start.h"
#include "result/shortfall.h"

typedef struct sm_driver {
    const sm_options *options;
    sm_team *team;
    uint64_t passes;       /* that have ended */
    uint64_t first_priced; /* and that had when the first later pass of this run began */
    sm_matching best;      /* once a pass has ended: the heaviest matching and the lowest bound */

    sm_problem problem;
    sm_digest first_digest, digest;
    sm_head_start start;    /* which the owner may fill during the first pass */
    sm_shortfall shortfall; /* why a pass has ended with SM_BAD_DATA, if that is the rules */
    sm_solver subgraph;
    sm_bonus bonus;
    sm_pricing pricing, count_pricing; /* the second is in use if it has a dual */
    sm_budget budget;                  /* which the owner keeps up to date in the first pass */
    sm_pacing pacing;
    double margin; /* the weight by which an edge may fall short of its ends, and be collected */
    double lap_started;
    double deadline; /* of the option time-limit, or 0 */
    sm_watch watch;  /* which the owner attaches to the options, if it has a use */
    bool done;
    bool is_cut_short; /* set by a feeder that has left this pass at the deadline */
    bool is_strict; /* a pass may no longer raise the dual in the place of looking at near ties */
    bool strayed;   /* this pass has had more vertices than the first */
    bool edges_are_checked; /* set by a feeder that makes sure itself that its passes are alike */
    bool is_divided; /* so no gap counts as none, or the weight would depend on the division */
} sm_driver;

/* The options and the team must outlive the driver. */
void sm_driver_init(sm_driver *driver, const sm_options *options, sm_team *team);
void sm_driver_free(sm_driver *driver);

/* Takes the usable edges of the first pass, with their own signs. */
void sm_driver_note(sm_driver *driver, const sm_batch *edges);

/* Takes those of a later pass, from any threads at once. Their vertices are
 * below `vertices`. */
void sm_driver_price(sm_driver *driver, const sm_batch *edges, uint64_t vertices);

/* The same from one thread, which divides them among the team. */
sm_status sm_driver_price_together(sm_driver *driver, const sm_batch *edges, uint64_t vertices,
                                   sm_error *error);

/* Takes the kept graph's edges. */
sm_status sm_driver_end_first_pass(sm_driver *driver, const sm_roster *roster, sm_kept_graph *kept,
                                   sm_error *error);
sm_status sm_driver_end_later_pass(sm_driver *driver, sm_error *error);

/* Ending a pass does both. `counts` says that the dual for the number of pairs is priced too. */
sm_status sm_driver_begin_pricing(sm_driver *driver, bool counts, sm_error *error);
void sm_driver_end_pricing(sm_driver *driver);

#endif
