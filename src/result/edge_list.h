/* A growing list of edges. All zeros is empty. */
#ifndef SM_RESULT_EDGE_LIST_H
#define SM_RESULT_EDGE_LIST_H

#include "base/memory.h"

#define SM_NOBODY UINT32_MAX /* no vertex */

typedef struct sm_edge_list {
    sm_edge *edges;
    size_t count;
    sm_region memory;
} sm_edge_list;

static inline sm_status sm_edge_list_reserve(sm_edge_list *list, size_t count, sm_error *error)
{
    SM_TRY(sm_region_grow(&list->memory, count * sizeof(sm_edge), "the kept edges", error));
    list->edges = list->memory.data;
    return SM_OK;
}

static inline sm_status sm_edge_list_add(sm_edge_list *list, sm_edge edge, sm_error *error)
{
    if ((list->count + 1) * sizeof(sm_edge) > list->memory.size)
        SM_TRY(sm_edge_list_reserve(list, list->count + 1, error));
    list->edges[list->count++] = edge;
    return SM_OK;
}

static inline void sm_edge_list_shrink(sm_edge_list *list)
{
    sm_region_shrink(&list->memory, list->count * sizeof(sm_edge));
}

static inline void sm_edge_list_free(sm_edge_list *list)
{
    sm_region_free(&list->memory);
    *list = (sm_edge_list){0};
}

sm_status sm_edge_list_append(sm_edge_list *list, const sm_edge_list *more, sm_error *error);

/* Puts the lower end of each edge first, and the edges in the order of their ends. */
sm_status sm_edge_list_sort(sm_edge_list *list, size_t vertices, sm_error *error);

/* It does not overflow where long double is wider than double. */
long double sm_total_weight(const sm_edge_list *list);

static inline sm_edge sm_lower_end_first(sm_edge edge)
{
    return edge.u < edge.v ? edge : (sm_edge){edge.v, edge.u, edge.weight};
}

static inline sm_edge sm_edge_at(const sm_batch *batch, size_t i)
{
    return (sm_edge){batch->u[i], batch->v[i], batch->weight[i]};
}

#endif
