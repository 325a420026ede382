#include "first_pass/copies.h"

enum { PREFETCH_AHEAD = 8 };

static sm_status add_copy(sm_copies *copies, uint32_t vertex, bool right, const sm_source *source,
                          sm_error *error)
{
    sm_split_vertex *own = &copies->vertices[vertex];
    const uint32_t copy = (uint32_t)copies->count;
    if (copies->count + copies->vertex_count >= UINT32_MAX)
        return SM_FAIL(error, SM_BAD_DATA,
                       "the capacities that edges can use add up to 2^32 or more");
    SM_TRY(sm_region_grow(&copies->copy_memory, (copies->count + 1) * sizeof(sm_copy),
                          "the capacities", error));
    copies->all = copies->copy_memory.data;
    if (own->copies == 0) {
        const sm_label label =
            source ? sm_source_label_of(source, vertex) : (sm_label){NULL, vertex};
        *own = (sm_split_vertex){sm_capacity_of(copies->table, label, right), 0, copy, right};
    }
    copies->all[copy] = (sm_copy){vertex, copies->all[own->last].next};
    copies->all[own->last].next = copy;
    own->last = copy;
    own->copies++;
    copies->count++;
    copies->of_side[right]++;
    return SM_OK;
}

sm_status sm_copies_introduce(sm_copies *copies, uint32_t vertex, bool right,
                              const sm_source *source, sm_error *error)
{
    const sm_split_vertex *own = &copies->vertices[vertex];
    if (own->copies == 0)
        return add_copy(copies, vertex, right, source, error);
    return own->right == right
               ? SM_OK
               : SM_FAIL(error, SM_BAD_DATA,
                         "vertex %" PRIu32 " is on both sides of a bipartite graph", vertex);
}

static sm_status deal(sm_copies *copies, uint32_t vertex, bool right, const sm_source *source,
                      uint32_t *copy, sm_error *error)
{
    sm_split_vertex *own = &copies->vertices[vertex];
    const bool usable = !copies->bipartite || copies->of_side[right] < 2 * copies->of_side[!right];
    if (own->copies == 0 || own->right != right)
        SM_TRY(sm_copies_introduce(copies, vertex, right, source, error));
    else if (own->copies < own->capacity && usable)
        SM_TRY(add_copy(copies, vertex, right, source, error));
    else if (own->copies > 1)
        own->last = copies->all[own->last].next;
    *copy = own->last;
    return SM_OK;
}

sm_status sm_copies_split(sm_copies *copies, const sm_batch *edges, uint64_t vertices,
                          const sm_source *source, sm_edge_buffer *split, sm_error *error)
{
    SM_TRY(sm_region_grow(&copies->vertex_memory, vertices * sizeof(sm_split_vertex),
                          "the capacities", error));
    copies->vertices = copies->vertex_memory.data;
    uint32_t vertex = (uint32_t)copies->vertex_count;
    copies->vertex_count = sm_max(copies->vertex_count, vertices);
    for (; source && source->range && vertex < vertices; vertex++)
        SM_TRY(sm_copies_introduce(copies, vertex, sm_source_is_target(source, vertex), source,
                                   error));
    for (size_t i = 0; i < edges->count; i++) {
        const size_t ahead = sm_min(i + PREFETCH_AHEAD, edges->count - 1);
        sm_prefetch(&copies->vertices[edges->u[ahead]]);
        sm_prefetch(&copies->vertices[edges->v[ahead]]);
        SM_TRY(deal(copies, edges->u[i], false, source, &split->u[i], error));
        SM_TRY(deal(copies, edges->v[i], copies->bipartite, source, &split->v[i], error));
    }
    return SM_OK;
}

sm_status sm_copies_capacities(const sm_copies *copies, sm_capacities *capacities, sm_error *error)
{
    const size_t vertices = copies->vertex_count;
    *capacities = (sm_capacities){.bipartite = copies->bipartite};
    SM_TRY(sm_region_grow(&capacities->memory,
                          vertices * sizeof(sm_capacity) +
                              (vertices + copies->count) * sizeof(uint32_t),
                          "the capacities", error));
    capacities->of = capacities->memory.data;
    capacities->owner = (uint32_t *)(capacities->of + vertices);
    for (uint32_t vertex = 0; vertex < vertices; vertex++) {
        sm_split_vertex own = copies->vertices[vertex];
        if (own.copies == 0) /* only numbered vertices come without an edge */
            own = (sm_split_vertex){sm_capacity_of(copies->table, (sm_label){NULL, vertex}, false),
                                    .copies = 1};
        capacities->of[vertex] =
            (sm_capacity){own.capacity, (uint32_t)capacities->slots, own.copies, own.right};
        for (uint32_t i = 0; i < own.copies; i++)
            capacities->owner[capacities->slots++] = vertex;
    }
    return SM_OK;
}

void sm_copies_free(sm_copies *copies)
{
    sm_region_free(&copies->vertex_memory);
    sm_region_free(&copies->copy_memory);
}
