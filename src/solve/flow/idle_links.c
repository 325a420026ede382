#include "solve/flow/idle_links.h"

typedef struct usage {
    uint32_t degree, load;
} usage;

static sm_status add_link(sm_idle_links *self, sm_edge link, bool carries, sm_error *error)
{
    SM_TRY(sm_region_grow(&self->carries, self->links.count + 1, "solving", error));
    ((bool *)self->carries.data)[self->links.count] = carries;
    return sm_edge_list_add(&self->links, link, error);
}

/* One unit beyond the vertex's edges is enough to stand for all that it cannot use. */
static sm_status add_idle_links(sm_idle_links *self, const sm_dual *dual, uint32_t vertex,
                                usage used, sm_error *error)
{
    const uint32_t idle_left = (uint32_t)dual->vertices, fixed = dual->rules->fixed[vertex];
    const sm_wide floor = sm_dual_floor(dual, vertex);
    uint32_t *capacity = &self->nodes.capacity[vertex];
    *capacity = (uint32_t)sm_min(*capacity, used.degree + (uint64_t)1);
    for (uint32_t unit = 1; unit < *capacity; unit++) {
        if (sm_wide_equal(sm_unit_price(dual, vertex, fixed + unit), floor))
            continue;
        const sm_edge link = self->nodes.right[vertex]
                                 ? (sm_edge){idle_left, vertex, fixed + unit}
                                 : (sm_edge){vertex, idle_left + 1, fixed + unit};
        SM_TRY(add_link(self, link, unit >= used.load, error));
    }
    return SM_OK;
}

static sm_status list_links(sm_idle_links *self, const sm_dual *dual, const sm_edge_list *edges,
                            const bool *carries, usage *usages, sm_error *error)
{
    for (size_t i = 0; i < edges->count; i++)
        for (int end = 0; end < 2; end++) {
            usage *used = &usages[end ? edges->edges[i].v : edges->edges[i].u];
            used->degree++;
            used->load += carries[i];
        }
    size_t next = 0;
    for (int side = 0; side < 2; side++)
        for (uint32_t vertex = 0; vertex < dual->vertices; vertex++) {
            if (self->nodes.right[vertex] != side)
                continue;
            for (; next < edges->count && edges->edges[next].u == vertex; next++)
                SM_TRY(add_link(self, edges->edges[next], carries[next], error));
            SM_TRY(add_idle_links(self, dual, vertex, usages[vertex], error));
        }
    return SM_OK;
}

sm_status sm_idle_links_build(sm_idle_links *self, const sm_dual *dual, const sm_problem *problem,
                              const sm_edge_list *edges, const bool *carries, sm_error *error)
{
    const size_t vertices = problem->vertices;
    if (vertices + 2 > UINT32_MAX)
        return SM_FAIL(error, SM_BAD_DATA,
                       "under rules, a graph must have under 2^32 - 2 vertices");
    self->nodes.vertices = vertices + 2;
    SM_TRY(sm_problem_make_sides(&self->nodes, error));
    SM_TRY(sm_problem_make_capacities(&self->nodes, error));
    for (size_t node = 0; node < vertices + 2; node++) {
        self->nodes.right[node] = node < vertices ? problem->right[node] : node > vertices;
        self->nodes.capacity[node] = node < vertices ? sm_free_capacity(problem, node) : UINT32_MAX;
    }
    sm_region usages = {0};
    SM_TRY(sm_region_grow(&usages, vertices * sizeof(usage), "solving", error));
    const sm_status status = list_links(self, dual, edges, carries, usages.data, error);
    sm_region_free(&usages);
    return status;
}

void sm_idle_links_free(sm_idle_links *self)
{
    sm_problem_free(&self->nodes);
    sm_edge_list_free(&self->links);
    sm_region_free(&self->carries);
}
