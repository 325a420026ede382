#include "solve/auction/adjacency.h"

#include "base/bits.h"
#include "solve/routing.h"

typedef struct building {
    sm_adjacency *graph;
    double bonus;
} building;

static size_t send_gains(void *context, const sm_edge *edges, size_t count, size_t first,
                         sm_message *messages)
{
    (void)first;
    const double bonus = ((const building *)context)->bonus;
    size_t sent = 0;
    for (size_t i = 0; i < count; i++) {
        const double gain = edges[i].weight + bonus;
        messages[sent] = (sm_message){edges[i].u, edges[i].v, .value = gain};
        messages[sent + 1] = (sm_message){edges[i].v, edges[i].u, .value = gain};
        sent += gain > 0 ? 2 : 0;
    }
    return sent;
}

static void count_arcs(void *context, const sm_message *messages, size_t count, size_t first)
{
    (void)first;
    size_t *degrees = ((building *)context)->graph->first;
    for (size_t i = 0; i < count; i++)
        degrees[messages[i].vertex]++;
}

/* Each vertex's range fills from its end, which leaves `first` at its start. */
static void place_arcs(void *context, const sm_message *messages, size_t count, size_t first)
{
    enum { AT_ONCE = 64 };
    (void)first;
    const sm_adjacency graph = *((building *)context)->graph;
    for (const sm_message *end = messages + count; messages < end; messages += count) {
        sm_arc *places[AT_ONCE];
        count = sm_min((size_t)(end - messages), AT_ONCE);
        for (size_t i = 0; i < count; i++)
            sm_prefetch(places[i] = &graph.arcs[--graph.first[messages[i].vertex]]);
        for (size_t i = 0; i < count; i++) {
            /* Clear of subnormal floats, which are slow and would not add up. */
            const double scaled = messages[i].value / graph.unit;
            *places[i] = (sm_arc){messages[i].neighbour, scaled > 1e-30 ? (float)scaled : 1e-30F};
        }
    }
}

sm_status sm_adjacency_build(sm_adjacency *graph, size_t vertices, const sm_edge_list *lists[2],
                             double bonus, sm_team *team, sm_error *error)
{
    building self = {graph, bonus};
    double unit = 0;
    *graph = (sm_adjacency){.vertices = vertices, .team = team};
    SM_TRY(
        sm_region_grow(&graph->first_memory, (vertices + 1) * sizeof(size_t), "refining", error));
    graph->first = graph->first_memory.data;
    for (int list = 0; list < 2; list++) {
        SM_TRY(sm_route_edges(
            team, lists[list],
            (sm_route){send_gains, count_arcs, &self, vertices, graph->first, sizeof *graph->first},
            error));
        for (size_t i = 0; i < lists[list]->count; i++)
            if (__builtin_expect(lists[list]->edges[i].weight + bonus > unit, 0))
                unit = lists[list]->edges[i].weight + bonus;
    }
    graph->unit = unit;
    for (size_t vertex = 1; vertex <= vertices; vertex++)
        graph->first[vertex] += graph->first[vertex - 1];
    SM_TRY(sm_region_grow(&graph->arc_memory,
                          (graph->first[vertices] + SM_SPARE_ARCS) * sizeof(sm_arc), "refining",
                          error));
    graph->arcs = graph->arc_memory.data;
    for (int list = 0; list < 2; list++)
        SM_TRY(sm_route_edges(
            team, lists[list],
            (sm_route){send_gains, place_arcs, &self, vertices, graph->first, sizeof *graph->first},
            error));
    return SM_OK;
}

void sm_adjacency_free(sm_adjacency *graph)
{
    sm_region_free(&graph->first_memory);
    sm_region_free(&graph->arc_memory);
}
