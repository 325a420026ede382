#include "subgraph/prune.h"

#include "subgraph/shortlist.h"

enum { LONGEST_SHORTLIST = 32, PREFETCH_AHEAD = 16 };

/* Of kept edge i, as they are taken in order. */
static uint32_t rank_of(const sm_solver *solver, const sm_shortlists *lists, size_t i)
{
    const sm_edge ahead = solver->kept.edges[sm_min(i + PREFETCH_AHEAD, solver->kept.count - 1)];
    for (int end = 0; end < 2; end++) {
        const uint32_t vertex = end ? ahead.v : ahead.u;
        sm_dual_prefetch(&solver->dual, vertex);
        if (!solver->problem->slots)
            sm_prefetch(sm_shortlist_of(lists, vertex));
    }
    return sm_rank_of(sm_dual_excess(&solver->dual, solver->kept.edges[i]));
}

sm_status sm_prune(sm_solver *solver, size_t room, sm_error *error)
{
    const sm_problem *problem = solver->problem;
    sm_edge_list *kept = &solver->kept;
    SM_TRY(sm_solver_gather_support(solver, error));
    const size_t slots = sm_slot_count(problem), needed = solver->support,
                 length = sm_min((room - sm_min(room, needed)) / slots, LONGEST_SHORTLIST);
    if (length == 0) {
        kept->count = needed;
        return SM_OK;
    }
    sm_shortlists lists;
    SM_TRY(sm_shortlists_init(&lists, slots, length, error));
    for (size_t i = needed; i < kept->count; i++) {
        const sm_edge edge = kept->edges[i];
        const uint32_t rank = rank_of(solver, &lists, i);
        sm_nominate(&lists, sm_slot_of(problem, edge.u, edge.v), edge.v, rank);
        sm_nominate(&lists, sm_slot_of(problem, edge.v, edge.u), edge.u, rank);
    }
    size_t count = needed;
    for (size_t i = needed; i < kept->count; i++) {
        const sm_edge edge = kept->edges[count] = kept->edges[i];
        const uint32_t rank = rank_of(solver, &lists, i);
        const bool at_u = sm_withdraw(&lists, sm_slot_of(problem, edge.u, edge.v), edge.v, rank);
        count += sm_withdraw(&lists, sm_slot_of(problem, edge.v, edge.u), edge.u, rank) || at_u;
    }
    kept->count = count;
    sm_shortlists_free(&lists);
    return SM_OK;
}
