/* Contract: the result is the heaviest matching among the edges of two, in time linear in the
 * vertices.
 *
 * Method: the union is made of paths and even cycles. Along a path, the best of the first i edges
 * either leaves the last out, or adds it to the best of the first i - 2. A cycle lacks its first
 * edge or its last, and is two paths to try.
 *
 * Source: the exercise on independent sets of a path in J. Kleinberg and E. Tardos, "Algorithm
 * Design" (2005), chapter 6. */
#include "result/union.h"

#include "result/mates.h"

typedef struct merger {
    sm_mates sides[2], best;
    sm_edge_list path;
    sm_region takes; /* a bool for each edge of the path: whether the best up to it ends with it */
} merger;

static sm_edge *edge_at(const merger *self, int side, size_t vertex)
{
    return &self->sides[side].by_vertex.edges[vertex];
}

/* Takes the edges out of the two matchings as it goes. */
static sm_status walk(merger *self, uint32_t vertex, int side, sm_error *error)
{
    for (self->path.count = 0; edge_at(self, side, vertex)->weight > 0; side = !side) {
        const sm_edge edge = *edge_at(self, side, vertex);
        edge_at(self, side, edge.u)->weight = edge_at(self, side, edge.v)->weight = 0;
        SM_TRY(sm_edge_list_add(&self->path, edge, error));
        vertex = edge.v;
    }
    return sm_region_grow(&self->takes, self->path.count, "merging two matchings", error);
}

static long double weigh(const merger *self, size_t first, size_t end)
{
    bool *takes = self->takes.data;
    long double best = 0, before = 0;
    for (size_t i = first; i < end; i++) {
        const long double with = before + self->path.edges[i].weight;
        before = best;
        takes[i] = with > best;
        best = takes[i] ? with : best;
    }
    return best;
}

static void choose(merger *self, bool is_cycle)
{
    const bool *takes = self->takes.data;
    size_t first = 0, end = self->path.count;
    if (is_cycle && weigh(self, 0, end - 1) >= weigh(self, 1, end))
        end--;
    else if (is_cycle)
        first++;
    weigh(self, first, end);
    for (bool neighbour_taken = false; end-- > first;) {
        neighbour_taken = !neighbour_taken && takes[end];
        if (neighbour_taken)
            sm_mates_set(&self->best, self->path.edges[end]);
    }
}

static sm_status merge(merger *self, const sm_edge_list *const lists[2], size_t vertices,
                       sm_error *error)
{
    SM_TRY(sm_mates_init(&self->best, vertices, error));
    for (int side = 0; side < 2; side++) {
        SM_TRY(sm_mates_init(&self->sides[side], vertices, error));
        for (size_t i = 0; i < lists[side]->count; i++)
            sm_mates_set(&self->sides[side], lists[side]->edges[i]);
    }
    /* Paths start where there is one edge. After them, only cycles are left. */
    for (int degree = 1; degree <= 2; degree++)
        for (uint32_t vertex = 0; vertex < vertices; vertex++) {
            const bool second = edge_at(self, 1, vertex)->weight > 0;
            if ((edge_at(self, 0, vertex)->weight > 0) + second != degree)
                continue;
            SM_TRY(walk(self, vertex, second, error));
            choose(self, degree == 2);
        }
    return SM_OK;
}

sm_status sm_best_of_union(sm_edge_list *matching, const sm_edge_list *other, size_t vertices,
                           sm_error *error)
{
    merger self = {0};
    const sm_status status =
        merge(&self, (const sm_edge_list *[]){matching, other}, vertices, error);
    if (status == SM_OK) {
        sm_edge_list_free(matching);
        sm_mates_take(&self.best, matching);
        sm_edge_list_shrink(matching);
    }
    sm_edge_list_free(&self.sides[0].by_vertex);
    sm_edge_list_free(&self.sides[1].by_vertex);
    sm_edge_list_free(&self.best.by_vertex);
    sm_edge_list_free(&self.path);
    sm_region_free(&self.takes);
    return status;
}
