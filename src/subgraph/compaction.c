#include "subgraph/compaction.h"

#include "solve/routing.h"
#include "subgraph/cover.h"
#include "subgraph/estimate.h"
#include "subgraph/shortlist.h"

enum { MAX_SHORTLIST = 16, VERTICES_OF_A_TASK = 1 << 15, RARE_TIES = 64 };
enum { EXPONENTS = 2048, EXPONENT_SHIFT = 52 };

typedef struct compaction {
    sm_keeper *keeper;
    sm_estimate estimate;
    size_t length;   /* of a shortlist */
    sm_region lists; /* for each vertex, its shortlist and then the edge of each entry */
    sm_region stays; /* a byte for each edge */
} compaction;

static uint64_t *list_of(const compaction *self, size_t vertex)
{
    return (uint64_t *)self->lists.data + 2 * self->length * vertex;
}

/* Plain weight would be a trap: everyone would list the same hubs. */
static size_t send_ranks(void *context, const sm_edge *edges, size_t count, size_t first,
                         sm_message *messages)
{
    (void)first;
    const compaction *self = context;
    double y[SM_ROUTED_AT_ONCE][2];
    sm_gather_ends(self->estimate.y, edges, count, y);
    for (uint32_t i = 0; i < count; i++) {
        const uint32_t rank = sm_rank_of(edges[i].weight - y[i][0] - y[i][1]);
        *messages++ = (sm_message){edges[i].u, edges[i].v, .rank = rank, .edge = i};
        *messages++ = (sm_message){edges[i].v, edges[i].u, .rank = rank, .edge = i};
    }
    return 2 * count;
}

static void nominate(void *context, const sm_message *messages, size_t count, size_t first)
{
    const compaction *self = context;
    const size_t length = self->length;
    for (size_t i = 0; i < count; i++) {
        const sm_message next = messages[i];
        const uint64_t entry = sm_shortlist_entry(next.vertex, next.neighbour, next.rank);
        uint64_t *place = sm_shortlist_rival(list_of(self, next.vertex), length, entry);
        const uint64_t wins = -(uint64_t)(entry > *place);
        place[length] ^= (place[length] ^ (first + next.edge)) & wins;
        *place = sm_max(*place, entry);
    }
}

static void mark_listed(void *context, size_t task)
{
    const compaction *self = context;
    const sm_span span = sm_span_of(task, VERTICES_OF_A_TASK, self->keeper->vertices_kept);
    for (const uint64_t *list = list_of(self, span.first); list < list_of(self, span.end);
         list += 2 * self->length)
        for (size_t i = 0; i < self->length; i++)
            if (list[i])
                SM_STORE_SHARED((bool *)self->stays.data + list[self->length + i], true);
}

/* Each entry admits one edge, which is what makes the cap hard. */
static sm_status choose_best(compaction *self, sm_error *error)
{
    sm_keeper *keeper = self->keeper;
    const size_t vertices = keeper->vertices_kept;
    self->length = sm_min(sm_keeper_cap(keeper) / vertices / 2, MAX_SHORTLIST);
    const size_t list_size = 2 * self->length * sizeof(uint64_t);
    SM_TRY(sm_region_grow(&self->lists, vertices * list_size, "compacting the kept edges", error));
    SM_TRY(sm_route_edges(
        keeper->team, &keeper->kept,
        (sm_route){send_ranks, nominate, self, vertices, self->lists.data, list_size}, error));
    SM_TRY(sm_region_grow(&self->stays, keeper->kept.count, "compacting the kept edges", error));
    sm_team_run(keeper->team, sm_task_count(vertices, VERTICES_OF_A_TASK), mark_listed, self);
    sm_region_free(&self->lists);
    return SM_OK;
}

static size_t exponent_of(sm_edge edge)
{
    return sm_bits_of(edge.weight) >> EXPONENT_SHIFT;
}

/* Adds the heaviest of the others, up to `room`. Where a few hubs hold most of the weight, they
 * need more edges than a shortlist has. */
static void choose_heaviest(const sm_edge_list *kept, size_t room, bool *stays)
{
    size_t with_exponent[EXPONENTS] = {0}, least = EXPONENTS, listed = 0;
    for (size_t i = 0; i < kept->count; i++) {
        with_exponent[exponent_of(kept->edges[i])] += !stays[i];
        listed += stays[i];
    }
    size_t total = listed;
    while (least > 0 && total + with_exponent[least - 1] <= room)
        total += with_exponent[--least];
    for (size_t i = 0; total > listed && i < kept->count; i++)
        stays[i] |= exponent_of(kept->edges[i]) >= least;
}

/* Potentials that have only risen bear the marks of the stream's order: whichever end of an edge
 * came first has taken most of it. The floors go on covering what they turned away. */
static void replace_potentials(sm_keeper *keeper, const sm_estimate *estimate, bool where_tied)
{
    double *raised = keeper->raised.data;
    for (uint32_t vertex = 0; vertex < keeper->vertices_kept; vertex++) {
        if (estimate->tied[vertex] && !where_tied)
            continue;
        if (keeper->selective)
            raised[vertex] = sm_keeper_floor(keeper, vertex);
        sm_potentials_set(&keeper->potentials, vertex, estimate->y[vertex]);
    }
}

/* At the first compaction there are no potentials yet, and an estimate that can be trusted spares
 * making them. */
static void renew_potentials(sm_keeper *keeper, const sm_estimate *estimate)
{
    const bool afresh = !keeper->selective && estimate->settled &&
                        estimate->tied_count < keeper->vertices_kept / RARE_TIES;
    if (!keeper->selective && !afresh)
        sm_keeper_replay(keeper);
    if (estimate->settled)
        replace_potentials(keeper, estimate, afresh);
    keeper->selective = true;
}

static size_t send_uncovered(void *context, const sm_edge *edges, size_t count, size_t first,
                             sm_message *messages)
{
    const compaction *self = context;
    const sm_potentials *potentials = &self->keeper->potentials;
    const bool *stays = (const bool *)self->stays.data + first;
    double p[SM_ROUTED_AT_ONCE][2];
    sm_edge dropped[SM_ROUTED_AT_ONCE];
    size_t dropped_count = 0, uncovered = 0;
    for (size_t i = 0; i < count; i++) {
        dropped[dropped_count] = edges[i];
        dropped_count += !stays[i];
    }
    sm_gather_ends(potentials->p, dropped, dropped_count, p);
    for (size_t i = 0; i < dropped_count; i++) {
        messages[uncovered] = (sm_message){dropped[i].u, dropped[i].v, .value = dropped[i].weight};
        uncovered += !sm_covers(sm_potentials_cover_of(potentials, p[i][0]),
                                sm_potentials_cover_of(potentials, p[i][1]), dropped[i].weight);
    }
    return uncovered;
}

static void raise_floors(void *context, const sm_message *messages, size_t count, size_t first)
{
    (void)first;
    sm_keeper *keeper = ((compaction *)context)->keeper;
    double *raised = keeper->raised.data;
    for (size_t i = 0; i < 2 * count; i++) {
        const uint32_t vertex = i % 2 ? messages[i / 2].vertex : messages[i / 2].neighbour;
        sm_prefetch_far(&raised[vertex]);
        sm_prefetch_far(&keeper->potentials.p[vertex]);
    }
    for (size_t i = 0; i < count; i++) {
        const uint32_t u = messages[i].vertex, v = messages[i].neighbour;
        raised[u] = sm_keeper_floor(keeper, u);
        raised[v] = sm_keeper_floor(keeper, v);
        sm_raise_to_cover(&raised[u], &raised[v], messages[i].value);
    }
}

static sm_status compact(compaction *self, sm_error *error)
{
    sm_keeper *keeper = self->keeper;
    sm_edge_list *kept = &keeper->kept;
    SM_TRY(sm_estimate_dual(&self->estimate, keeper->vertices_kept, kept, keeper->team, error));
    SM_TRY(choose_best(self, error));
    bool *stays = self->stays.data;
    choose_heaviest(kept, sm_keeper_cap(keeper) / 2, stays);
    renew_potentials(keeper, &self->estimate);
    SM_TRY(sm_route_edges(keeper->team, kept,
                          (sm_route){send_uncovered, raise_floors, .context = self}, error));
    size_t count = 0;
    for (size_t i = 0; i < kept->count; i++) {
        kept->edges[count] = kept->edges[i];
        count += stays[i];
    }
    kept->count = count;
    return SM_OK;
}

sm_status sm_compact(sm_keeper *keeper, sm_error *error)
{
    compaction self = {.keeper = keeper};
    const sm_status status = compact(&self, error);
    sm_estimate_free(&self.estimate);
    sm_region_free(&self.lists);
    sm_region_free(&self.stays);
    return status;
}
