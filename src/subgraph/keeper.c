#include "subgraph/keeper.h"

#include "base/edge_buffer.h"
#include "subgraph/compaction.h"

/* A small share lets several good edges in at each vertex before its potential shuts the door. */
#define SHARE 0.03125
#define EPSILON 0.005

enum { PREFETCH_AHEAD = 16 };

void sm_keeper_init(sm_keeper *keeper, uint64_t keep, sm_simd simd, sm_team *team)
{
    *keeper = (sm_keeper){sm_cap_for(keep), .team = team};
    sm_potentials_init(&keeper->potentials, EPSILON, SHARE, simd);
}

void sm_keeper_free(sm_keeper *keeper)
{
    sm_edge_list_free(&keeper->kept);
    sm_potentials_free(&keeper->potentials);
    sm_region_free(&keeper->raised);
}

sm_status sm_keeper_grow(sm_keeper *keeper, uint64_t vertices, sm_error *error)
{
    SM_TRY(sm_region_grow(&keeper->raised, vertices * sizeof(double), "the floors", error));
    return sm_potentials_grow(&keeper->potentials, vertices, error);
}

double sm_keeper_floor(const sm_keeper *keeper, uint32_t vertex)
{
    double raised = ((const double *)keeper->raised.data)[vertex];
    double cover = keeper->selective ? sm_potentials_cover(&keeper->potentials, vertex) : 0;
    return raised > cover ? raised : cover;
}

uint64_t sm_keeper_cap(const sm_keeper *keeper)
{
    return sm_max(sm_cap_edges(keeper->cap, keeper->vertices_kept),
                  SM_LEAST_KEEP * keeper->vertices_kept);
}

void sm_keeper_replay(sm_keeper *keeper)
{
    const sm_edge_list *kept = &keeper->kept;
    for (size_t i = 0; i < kept->count; i++) {
        const sm_edge ahead = kept->edges[sm_min(i + PREFETCH_AHEAD, kept->count - 1)];
        sm_potentials_prefetch(&keeper->potentials, ahead.u);
        sm_potentials_prefetch(&keeper->potentials, ahead.v);
        sm_potentials_offer(&keeper->potentials, kept->edges[i]);
    }
}

static sm_status admit(void *context, sm_edge edge, sm_error *error)
{
    sm_keeper *keeper = context;
    keeper->vertices_kept = sm_max(keeper->vertices_kept, sm_max(edge.u, edge.v) + 1);
    if (keeper->kept.count >= sm_keeper_cap(keeper))
        SM_TRY(sm_compact(keeper, error));
    return sm_edge_list_add(&keeper->kept, edge, error);
}

sm_status sm_keeper_feed(sm_keeper *keeper, const sm_batch *edges, sm_error *error)
{
    size_t i = 0;
    for (; i < edges->count && !keeper->selective; i++)
        SM_TRY(admit(keeper, sm_edge_at(edges, i), error));
    sm_batch rest = sm_batch_slice(edges, i, edges->count - i);
    return sm_potentials_feed(&keeper->potentials, &rest, admit, keeper, error);
}

sm_status sm_keeper_adopt(sm_keeper *keeper, const sm_batch *edges, sm_error *error)
{
    for (size_t i = 0; i < edges->count; i++)
        SM_TRY(admit(keeper, sm_edge_at(edges, i), error));
    return SM_OK;
}
