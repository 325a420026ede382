/* A stage's allowance of work, counted in arcs looked at. Counting, unlike a clock, keeps the
 * result the same on every run, and an allowance linear in the graph keeps the time so. */
#ifndef SM_SOLVE_AUCTION_EFFORT_H
#define SM_SOLVE_AUCTION_EFFORT_H

#include "base/options.h"
#include "solve/auction/adjacency.h"

enum { SM_REFINE_STAGES = 3, SM_STEPS_PER_STAGE = 1000 };

typedef struct sm_effort {
    const sm_options *options;
    unsigned stage;
    uint64_t spent, allowed, report_at;
} sm_effort;

/* Small graphs get `at_least`, a fraction of a second that buys their last percent. */
static inline sm_effort sm_effort_for(const sm_options *options, unsigned stage,
                                      const sm_adjacency *graph, uint64_t passes, uint64_t at_least)
{
    uint64_t size = graph->first[graph->vertices] + graph->vertices;
    return (sm_effort){options, stage, .allowed = passes * size + at_least};
}

static inline bool sm_effort_is_spent(const sm_effort *effort)
{
    return effort->spent >= effort->allowed;
}

static inline sm_status sm_effort_report(sm_effort *effort, sm_error *error)
{
    if (effort->spent < effort->report_at)
        return SM_OK;
    effort->report_at = effort->spent + (1 << 20);
    uint64_t steps = sm_effort_is_spent(effort)
                         ? SM_STEPS_PER_STAGE
                         : effort->spent * SM_STEPS_PER_STAGE / effort->allowed;
    return sm_report_progress(effort->options, SM_PHASE_REFINING,
                              (uint64_t)effort->stage * SM_STEPS_PER_STAGE + steps,
                              (uint64_t)SM_REFINE_STAGES * SM_STEPS_PER_STAGE, error);
}

#endif
