#include "solve/blossom/graph.h"

enum { PREFETCH_AHEAD = 16 };

sm_status sm_gain_graph_build(sm_gain_graph *graph, size_t vertices, const sm_edge_list *list,
                              const sm_objective *objective, sm_error *error)
{
    *graph = (sm_gain_graph){.vertices = vertices};
    SM_TRY(sm_region_grow(&graph->first_memory, (vertices + 1) * sizeof(size_t), "solving", error));
    SM_TRY(sm_region_grow(&graph->arc_memory, (2 * list->count + 1) * sizeof(sm_gain_arc),
                          "solving", error));
    size_t *first = graph->first = graph->first_memory.data;
    sm_gain_arc *arcs = graph->arcs = graph->arc_memory.data;
    for (size_t i = 0; i < list->count; i++) {
        const bool counts = sm_sign(sm_amount_gained(objective, list->edges[i].weight)) > 0;
        first[list->edges[i].u] += counts;
        first[list->edges[i].v] += counts;
    }
    for (size_t vertex = 1; vertex <= vertices; vertex++)
        first[vertex] += first[vertex - 1];
    /* Each vertex's range fills from its end, which leaves `first` at its start. */
    for (size_t i = 0; i < list->count; i++) {
        const sm_edge edge = list->edges[i];
        const sm_edge near = list->edges[sm_min(i + PREFETCH_AHEAD, list->count - 1)];
        const sm_edge far =
            list->edges[sm_min(i + PREFETCH_AHEAD + PREFETCH_AHEAD, list->count - 1)];
        sm_prefetch(&first[far.u]);
        sm_prefetch(&first[far.v]);
        sm_prefetch(&arcs[first[near.u]]);
        sm_prefetch(&arcs[first[near.v]]);
        const sm_amount gain = sm_amount_gained(objective, edge.weight);
        if (sm_sign(gain) <= 0)
            continue;
        arcs[--first[edge.u]] = (sm_gain_arc){gain, edge.v};
        arcs[--first[edge.v]] = (sm_gain_arc){gain, edge.u};
    }
    return SM_OK;
}

void sm_gain_graph_free(sm_gain_graph *graph)
{
    sm_region_free(&graph->first_memory);
    sm_region_free(&graph->arc_memory);
}
