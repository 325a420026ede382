#include "solve/flow/halves.h"

#include <stdlib.h>

typedef struct ranked {
    sm_units gain;
    size_t edge;
} ranked;

/* The ends of edge i are 2i and 2i + 1, and links hold an end + 1. */
typedef struct rounding {
    const sm_edge_list *edges;
    const sm_problem *problem;
    size_t vertices, useful;
    ranked *order;
    uint32_t *room, *first_end, *next_end;
    bool *odd, *walked, *taken[2];
} rounding;

static int compare_ranks(const void *a, const void *b)
{
    const ranked *one = a, *other = b;
    return one->gain != other->gain ? (one->gain < other->gain) - (one->gain > other->gain)
                                    : (one->edge > other->edge) - (one->edge < other->edge);
}

static void empty(rounding *self)
{
    for (size_t vertex = 0; vertex < self->vertices; vertex++)
        self->room[vertex] = self->problem->capacity[vertex];
}

static void try_edge(rounding *self, bool *taken, size_t i)
{
    const sm_edge edge = self->edges->edges[i];
    if (taken[i] || self->room[edge.u] == 0 || self->room[edge.v] == 0)
        return;
    taken[i] = true;
    self->room[edge.u]--;
    self->room[edge.v]--;
}

/* Returns the sum of all that is taken. */
static sm_uint128 fill_greedily(rounding *self, bool *taken)
{
    sm_uint128 sum = 0;
    for (const ranked *next = self->order; next < self->order + self->useful; next++) {
        try_edge(self, taken, next->edge);
        sum += taken[next->edge] ? (uint64_t)next->gain : 0;
    }
    return sum;
}

/* Until it is stuck, which is at its start or at a vertex of odd degree. */
static void walk(rounding *self, uint32_t vertex)
{
    self->odd[vertex] ^= 1;
    for (bool take = true; self->first_end[vertex];) {
        const uint32_t end = self->first_end[vertex] - 1;
        self->first_end[vertex] = self->next_end[end];
        if (self->walked[end / 2])
            continue;
        self->walked[end / 2] = true;
        if (take)
            try_edge(self, self->taken[0], end / 2);
        take = !take;
        vertex = end % 2 ? self->edges->edges[end / 2].u : self->edges->edges[end / 2].v;
    }
    self->odd[vertex] ^= 1;
}

static void take_by_halves(rounding *self, const uint8_t *halves)
{
    for (uint32_t end = 0; end < 2 * self->edges->count; end++) {
        const sm_edge edge = self->edges->edges[end / 2];
        const uint32_t vertex = end % 2 ? edge.v : edge.u;
        if (halves[end / 2] == 2)
            try_edge(self, self->taken[0], end / 2);
        if (halves[end / 2] != 1)
            continue;
        self->next_end[end] = self->first_end[vertex];
        self->first_end[vertex] = end + 1;
        self->odd[vertex] ^= 1;
    }
    for (uint32_t vertex = 0; vertex < self->vertices; vertex++)
        if (self->odd[vertex])
            walk(self, vertex);
    for (uint32_t vertex = 0; vertex < self->vertices; vertex++)
        walk(self, vertex);
}

sm_status sm_round_halves(const sm_edge_list *edges, const uint8_t *halves,
                          const sm_problem *problem, const sm_objective *objective,
                          sm_edge_list *matching, sm_error *error)
{
    const size_t count = edges->count, vertices = problem->vertices;
    sm_region memory = {0};
    SM_TRY(sm_region_grow(&memory,
                          count * (sizeof(ranked) + 2 * sizeof(uint32_t) + 3) +
                              vertices * (2 * sizeof(uint32_t) + 1),
                          "rounding", error));
    rounding self = {edges, problem, vertices, .order = memory.data};
    self.room = (uint32_t *)(self.order + count);
    self.first_end = self.room + vertices;
    self.next_end = self.first_end + vertices;
    self.odd = (bool *)(self.next_end + 2 * count);
    self.walked = self.odd + vertices;
    self.taken[0] = self.walked + count;
    self.taken[1] = self.taken[0] + count;
    for (size_t i = 0; i < count; i++) {
        self.order[self.useful] = (ranked){sm_gain(objective, edges->edges[i].weight), i};
        self.useful += self.order[self.useful].gain > 0;
    }
    qsort(self.order, self.useful, sizeof *self.order, compare_ranks);
    empty(&self);
    take_by_halves(&self, halves);
    const sm_uint128 rounded = fill_greedily(&self, self.taken[0]);
    empty(&self);
    const bool *taken = self.taken[fill_greedily(&self, self.taken[1]) > rounded];
    sm_status status = SM_OK;
    for (size_t i = 0; status == SM_OK && i < count; i++)
        if (taken[i])
            status = sm_edge_list_add(matching, edges->edges[i], error);
    sm_region_free(&memory);
    return status;
}
