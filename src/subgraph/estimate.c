#include "subgraph/estimate.h"

#include "base/bits.h"
#include "solve/routing.h"

#include <math.h>

/* The rounds overshoot in turns, and an odd number ends on the low side. */
enum { ROUNDS_AMONG_HUBS = 3, VERTICES_OF_A_TASK = 1 << 15, EDGES_OF_A_TASK = 1 << 16 };

typedef struct totals {
    long double y, change;
    size_t tied;
} totals;

typedef struct estimating {
    sm_estimate *estimate;
    const sm_edge_list *list;
    size_t vertices;
    double (*best)[4]; /* the three highest values of w - y(neighbour), falling; padded to half a
                          line */
    totals *of_task;
} estimating;

static inline double higher(double a, double b)
{
    return a > b ? a : b;
}

static inline double lower(double a, double b)
{
    return a < b ? a : b;
}

/* A maximum needs no order, and so no routing. */
/* NOLINTNEXTLINE(readability-non-const-parameter): the builtin writes through it */
static inline void raise_to(double *y, double value)
{
    double seen;
    __atomic_load(y, &seen, __ATOMIC_RELAXED);
    while (value > seen &&
           !__atomic_compare_exchange(y, &seen, &value, true, __ATOMIC_RELAXED, __ATOMIC_RELAXED))
        continue;
}

static void take_heaviest(void *context, size_t task)
{
    enum { AHEAD = 32 };
    const estimating *self = context;
    const sm_span span = sm_span_of(task, EDGES_OF_A_TASK, self->list->count);
    const sm_edge *edges = self->list->edges;
    double *y = self->estimate->y;
    for (size_t i = span.first; i < span.end; i++) {
        const sm_edge *soon = &edges[sm_min(i + AHEAD, span.end - 1)];
        sm_prefetch_far(&y[soon->u]);
        sm_prefetch_far(&y[soon->v]);
        raise_to(&y[edges[i].u], edges[i].weight / 2);
        raise_to(&y[edges[i].v], edges[i].weight / 2);
    }
}

static size_t send_values(void *context, const sm_edge *edges, size_t count, size_t first,
                          sm_message *messages)
{
    (void)first;
    double y[SM_ROUTED_AT_ONCE][2];
    sm_gather_ends(((estimating *)context)->estimate->y, edges, count, y);
    for (size_t i = 0; i < count; i++) {
        *messages++ = (sm_message){edges[i].u, edges[i].v, .value = edges[i].weight - y[i][1]};
        *messages++ = (sm_message){edges[i].v, edges[i].u, .value = edges[i].weight - y[i][0]};
    }
    return 2 * count;
}

static void take_values(void *context, const sm_message *messages, size_t count, size_t first)
{
    (void)first;
    double(*all)[4] = ((estimating *)context)->best;
    for (size_t i = 0; i < count; i++) {
        double *best = all[messages[i].vertex];
        const double value = messages[i].value;
        best[2] = higher(best[2], lower(best[1], value));
        best[1] = higher(best[1], lower(best[0], value));
        best[0] = higher(best[0], value);
    }
}

static void move_vertices(void *context, size_t task)
{
    const estimating *self = context;
    const sm_span span = sm_span_of(task, VERTICES_OF_A_TASK, self->vertices);
    totals sum = {0};
    for (size_t vertex = span.first; vertex < span.end; vertex++) {
        double *best = self->best[vertex], *y = &self->estimate->y[vertex];
        const double moved = best[1] / 2 + best[2] / 2;
        sum.tied += self->estimate->tied[vertex] = best[2] > 0 && best[1] == best[2];
        sum.y += *y;
        sum.change += fabs(moved - *y);
        *y = moved;
        best[0] = best[1] = best[2] = 0;
    }
    self->of_task[task] = sum;
}

/* `calm` is set if it changed the values by less than half. */
static sm_status run_round(estimating *self, const sm_edge_list *list, sm_team *team, bool *calm,
                           sm_error *error)
{
    const size_t tasks = sm_task_count(self->vertices, VERTICES_OF_A_TASK);
    totals sum = {0};
    SM_TRY(sm_route_edges(
        team, list,
        (sm_route){send_values, take_values, self, self->vertices, self->best, sizeof *self->best},
        error));
    sm_team_run(team, tasks, move_vertices, self);
    for (const totals *part = self->of_task; part < self->of_task + tasks; part++)
        sum = (totals){sum.y + part->y, sum.change + part->change, sum.tied + part->tied};
    self->estimate->tied_count = sum.tied;
    *calm = sum.change < sum.y / 2;
    return SM_OK;
}

static sm_status run_rounds(estimating *self, const sm_edge_list *list, sm_team *team,
                            sm_error *error)
{
    sm_team_run(team, sm_task_count(list->count, EDGES_OF_A_TASK), take_heaviest, self);
    SM_TRY(run_round(self, list, team, &self->estimate->settled, error));
    for (int round = 1; !self->estimate->settled && round < ROUNDS_AMONG_HUBS; round++)
        SM_TRY(run_round(self, list, team, &(bool){false}, error));
    return SM_OK;
}

sm_status sm_estimate_dual(sm_estimate *estimate, size_t vertices, const sm_edge_list *list,
                           sm_team *team, sm_error *error)
{
    const size_t tasks = sm_task_count(vertices, VERTICES_OF_A_TASK);
    sm_region scratch = {0};
    *estimate = (sm_estimate){0};
    SM_TRY(sm_region_grow(&estimate->memory, vertices * (sizeof(double) + sizeof(bool)),
                          "compacting the kept edges", error));
    estimate->y = estimate->memory.data;
    estimate->tied = (bool *)(estimate->y + vertices);
    SM_TRY(sm_region_grow(&scratch, vertices * sizeof(double[4]) + tasks * sizeof(totals),
                          "compacting the kept edges", error));
    double(*best)[4] = scratch.data;
    const sm_status status =
        run_rounds(&(estimating){estimate, list, vertices, best, (void *)(best + vertices)}, list,
                   team, error);
    sm_region_free(&scratch);
    return status;
}
