#include "result/edge_list.h"

#include <string.h>

sm_status sm_edge_list_append(sm_edge_list *list, const sm_edge_list *more, sm_error *error)
{
    if (more->count == 0)
        return SM_OK;
    SM_TRY(sm_edge_list_reserve(list, list->count + more->count, error));
    memcpy(list->edges + list->count, more->edges, more->count * sizeof(sm_edge));
    list->count += more->count;
    return SM_OK;
}

static void sort_by_end(const sm_edge *edges, size_t count, bool by_u, size_t *place,
                        size_t vertices, sm_edge *sorted)
{
    memset(place, 0, (vertices + 1) * sizeof *place);
    for (size_t i = 0; i < count; i++)
        place[(by_u ? edges[i].u : edges[i].v) + (size_t)1]++;
    for (size_t vertex = 0; vertex < vertices; vertex++)
        place[vertex + 1] += place[vertex];
    for (size_t i = 0; i < count; i++)
        sorted[place[by_u ? edges[i].u : edges[i].v]++] = edges[i];
}

sm_status sm_edge_list_sort(sm_edge_list *list, size_t vertices, sm_error *error)
{
    sm_region memory = {0};
    SM_TRY(sm_region_grow(&memory, list->count * sizeof(sm_edge) + (vertices + 1) * sizeof(size_t),
                          "the matching", error));
    sm_edge *spare = memory.data;
    size_t *place = (size_t *)(spare + list->count);
    for (size_t i = 0; i < list->count; i++)
        list->edges[i] = sm_lower_end_first(list->edges[i]);
    sort_by_end(list->edges, list->count, false, place, vertices, spare);
    sort_by_end(spare, list->count, true, place, vertices, list->edges);
    sm_region_free(&memory);
    return SM_OK;
}

long double sm_total_weight(const sm_edge_list *list)
{
    long double sum = 0;
    for (size_t i = 0; i < list->count; i++)
        sum += list->edges[i].weight;
    return sum;
}
