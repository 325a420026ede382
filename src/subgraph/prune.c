/* Cuts a solved subgraph down to what its solution rests on, and the edges nearest to tight. */
#include "solve/blossom/solution.h"
#include "solve/solver.h"
#include "subgraph/shortlist.h"

enum { LONGEST_SHORTLIST = 32, PREFETCH_AHEAD = 16 };

/* Of kept edge i, as they are taken in order. */
static sm_units slack_of(const sm_solver *solver, const sm_shortlists *lists, size_t i)
{
    const sm_edge edge = solver->kept.edges[i],
                  ahead = solver->kept.edges[sm_min(i + PREFETCH_AHEAD, solver->kept.count - 1)];
    for (int end = 0; end < 2; end++) {
        const uint32_t vertex = end ? ahead.v : ahead.u;
        sm_prefetch(&solver->dual.y[vertex]);
        sm_prefetch(&solver->dual.set_of[vertex]);
        if (lists && !solver->capacities.of)
            sm_prefetch(sm_shortlist_of(lists, vertex));
    }
    return sm_dual_slack(&solver->dual, edge.u, edge.v, sm_gain(&solver->objective, edge.weight));
}

/* Moves the edges that the solution rests on to the front, and returns their number. */
static size_t gather_support(sm_solver *solver, sm_support *support)
{
    sm_edge *edges = solver->kept.edges;
    size_t count = 0;
    for (size_t i = 0; i < solver->kept.count; i++) {
        const sm_edge edge = edges[i];
        if (solver->capacities.of
                ? sm_flow_halves(&solver->flow, solver->vertices, edge) > 0
                : slack_of(solver, NULL, i) == 0 && sm_support_take(support, edge.u, edge.v)) {
            edges[i] = edges[count];
            edges[count++] = edge;
        }
    }
    return count;
}

sm_status sm_prune(sm_solver *solver, size_t room, sm_error *error)
{
    sm_edge_list *kept = &solver->kept;
    const sm_capacities *capacities = &solver->capacities;
    const size_t slots = sm_slot_count(capacities, solver->vertices);
    sm_support support = {0};
    sm_status status = capacities->of ? SM_OK : sm_support_init(&support, &solver->nest, error);
    const size_t needed = status == SM_OK ? gather_support(solver, &support) : 0;
    sm_support_free(&support);
    SM_TRY(status);
    const size_t length = sm_min((room - sm_min(room, needed)) / slots, LONGEST_SHORTLIST);
    if (length == 0) {
        kept->count = needed;
        return SM_OK;
    }
    sm_shortlists lists;
    SM_TRY(sm_shortlists_init(&lists, slots, length, error));
    for (size_t i = needed; i < kept->count; i++) {
        const sm_edge edge = kept->edges[i];
        const uint32_t rank = sm_rank_of(-(double)slack_of(solver, &lists, i));
        sm_nominate(&lists, sm_slot_of(capacities, edge.u, edge.v), edge.v, rank);
        sm_nominate(&lists, sm_slot_of(capacities, edge.v, edge.u), edge.u, rank);
    }
    size_t count = needed;
    for (size_t i = needed; i < kept->count; i++) {
        const sm_edge edge = kept->edges[count] = kept->edges[i];
        const uint32_t rank = sm_rank_of(-(double)slack_of(solver, &lists, i));
        const bool at_u = sm_withdraw(&lists, sm_slot_of(capacities, edge.u, edge.v), edge.v, rank);
        count += sm_withdraw(&lists, sm_slot_of(capacities, edge.v, edge.u), edge.u, rank) || at_u;
    }
    kept->count = count;
    sm_shortlists_free(&lists);
    return SM_OK;
}
