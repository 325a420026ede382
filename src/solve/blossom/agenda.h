/* Which vertices the trees have to look at: those in the queue now, and the others when due. */
#ifndef SM_SOLVE_BLOSSOM_AGENDA_H
#define SM_SOLVE_BLOSSOM_AGENDA_H

#include "solve/blossom/trees.h"

static inline void sm_enqueue(sm_trees *trees, uint32_t vertex)
{
    sm_nest *nest = trees->nest;
    if (nest->vertices[vertex].queued)
        return;
    nest->vertices[vertex].queued = true;
    size_t at = trees->queue_first + trees->queue_count++;
    trees->queue[at < nest->vertex_count ? at : at - nest->vertex_count] = vertex;
}

static inline uint32_t sm_dequeue(sm_trees *trees)
{
    const uint32_t vertex = trees->queue[trees->queue_first];
    trees->queue_first =
        trees->queue_first + 1 < trees->nest->vertex_count ? trees->queue_first + 1 : 0;
    trees->queue_count--;
    trees->nest->vertices[vertex].queued = false;
    return vertex;
}

static inline void sm_enqueue_all(sm_trees *trees, uint32_t leader)
{
    const sm_nest *nest = trees->nest;
    const uint32_t node = nest->outermost[leader].node;
    trees->work += node < nest->vertex_count ? 1 : nest->blossoms[node - nest->vertex_count].size;
    if (trees->work >= trees->give_up_at)
        return;
    for (uint32_t v = sm_nest_first(nest, node); v != SM_NOBODY; v = sm_nest_next(nest, node, v))
        sm_enqueue(trees, v);
}

static inline void sm_schedule(sm_trees *trees, uint32_t vertex, sm_amount time, uint32_t from,
                               size_t arc)
{
    sm_nest_vertex *state = &trees->nest->vertices[vertex];
    if (!sm_less(time, state->due) || sm_less(trees->horizon, time))
        return;
    state->from = arc > UINT32_MAX ? SM_NOBODY : from;
    state->arc = (uint32_t)arc;
    sm_events_advance(&trees->events, vertex, time);
}

static inline void sm_foresee_end(sm_trees *trees, sm_amount time)
{
    if (trees->lone && sm_less(time, trees->horizon))
        trees->horizon = time;
}

static inline void sm_prefetch_queued(const sm_trees *trees)
{
    enum { NEAR = 2, FAR = 4 };
    if (trees->queue_count <= FAR || trees->queue_first + FAR >= trees->nest->vertex_count)
        return;
    const uint32_t *queue = trees->queue + trees->queue_first;
    sm_prefetch(&trees->graph->first[queue[FAR]]);
    sm_prefetch(&trees->graph->arcs[trees->graph->first[queue[NEAR]]]);
    sm_prefetch(&trees->graph->arcs[trees->graph->first[queue[NEAR]]] + 5);
}

#endif
