#include "solve/blossom/graph.h"

enum { PREFETCH_AHEAD = 16 };

static inline sm_amount gain_under(const sm_objective *objective, const sm_rules *rules,
                                   sm_edge edge)
{
    const sm_amount gain = sm_amount_gained(objective, edge.weight);
    if (!rules)
        return gain;
    if (rules->fixed[edge.u] || rules->fixed[edge.v])
        return sm_amount_of(0);
    return sm_plus(gain, sm_from_wide(sm_wide_times(
                             objective->penalty, rules->minimum[edge.u] + rules->minimum[edge.v])));
}

sm_status sm_gain_graph_build(sm_gain_graph *graph, size_t vertices, const sm_edge_list *list,
                              const sm_objective *objective, const sm_rules *rules, sm_error *error)
{
    *graph = (sm_gain_graph){.vertices = vertices};
    SM_TRY(sm_region_grow(&graph->first_memory, (vertices + 1) * sizeof(size_t), "solving", error));
    SM_TRY(sm_region_grow(&graph->arc_memory, (2 * list->count + 1) * sizeof(sm_gain_arc),
                          "solving", error));
    size_t *first = graph->first = graph->first_memory.data;
    sm_gain_arc *arcs = graph->arcs = graph->arc_memory.data;
    for (size_t i = 0; i < list->count; i++) {
        const bool counts = sm_sign(gain_under(objective, rules, list->edges[i])) > 0;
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
        const sm_amount gain = gain_under(objective, rules, edge);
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
