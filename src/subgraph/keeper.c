#include "subgraph/keeper.h"

#include "base/edge_buffer.h"
#include "subgraph/cover.h"
#include "subgraph/estimate.h"
#include "subgraph/shortlist.h"

/* A small share lets several good edges in at each vertex before its potential shuts the door. */
#define SHARE 0.03125
#define EPSILON 0.005

enum { MAX_SHORTLIST = 16, PREFETCH_AHEAD = 16 };

void sm_keeper_init(sm_keeper *keeper, uint64_t per_vertex, sm_simd simd, sm_team *team)
{
    *keeper = (sm_keeper){.per_vertex = per_vertex ? per_vertex : SM_DEFAULT_KEEP,
                          .at_least = per_vertex ? 0 : SM_DEFAULT_KEEP_AT_LEAST,
                          .team = team};
    sm_potentials_init(&keeper->potentials, EPSILON, SHARE, simd);
}

void sm_keeper_free(sm_keeper *keeper)
{
    sm_edge_list_free(&keeper->kept);
    sm_potentials_free(&keeper->potentials);
    sm_region_free(&keeper->raised);
}

sm_status sm_keeper_grow(sm_keeper *keeper, uint64_t vertices, sm_error *error)
{
    SM_TRY(sm_region_grow(&keeper->raised, vertices * sizeof(double), "the floors", error));
    return sm_potentials_grow(&keeper->potentials, vertices, error);
}

double sm_keeper_floor(const sm_keeper *keeper, uint32_t vertex)
{
    double raised = ((const double *)keeper->raised.data)[vertex];
    double cover = keeper->selective ? sm_potentials_cover(&keeper->potentials, vertex) : 0;
    return raised > cover ? raised : cover;
}

uint64_t sm_keeper_cap(const sm_keeper *keeper)
{
    return sm_max(keeper->per_vertex * keeper->vertices_kept, keeper->at_least);
}

/* Plain weight would be a trap: everyone would list the same hubs. */
static uint32_t rank_of(const sm_estimate *estimate, sm_edge edge)
{
    return sm_rank_of(edge.weight - estimate->vertices[edge.u].y - estimate->vertices[edge.v].y);
}

static void prefetch_ends(const sm_edge_list *kept, const sm_estimate *estimate,
                          const sm_shortlists *lists, size_t i)
{
    sm_edge edge = kept->edges[sm_min(i + PREFETCH_AHEAD, kept->count - 1)];
    sm_prefetch(&estimate->vertices[edge.u]);
    sm_prefetch(&estimate->vertices[edge.v]);
    sm_prefetch(sm_shortlist_of(lists, edge.u));
    sm_prefetch(sm_shortlist_of(lists, edge.v));
}

static void move_to_front(sm_edge_list *kept, size_t i, size_t *count)
{
    const sm_edge edge = kept->edges[i];
    kept->edges[i] = kept->edges[*count];
    kept->edges[(*count)++] = edge;
}

/* Moves each vertex's best edges to the front, and counts them. */
static sm_status choose_best(sm_keeper *keeper, const sm_estimate *estimate, size_t *count,
                             sm_error *error)
{
    sm_edge_list *kept = &keeper->kept;
    sm_shortlists lists;
    SM_TRY(sm_shortlists_init(
        &lists, keeper->vertices_kept,
        sm_min(sm_keeper_cap(keeper) / keeper->vertices_kept / 2, MAX_SHORTLIST), error));
    for (size_t i = 0; i < kept->count; i++) {
        sm_edge edge = kept->edges[i];
        uint32_t rank = rank_of(estimate, edge);
        prefetch_ends(kept, estimate, &lists, i);
        sm_nominate(&lists, edge.u, edge.v, rank);
        sm_nominate(&lists, edge.v, edge.u, rank);
    }
    for (size_t i = 0; i < kept->count; i++) {
        sm_edge edge = kept->edges[i];
        uint32_t rank = rank_of(estimate, edge);
        prefetch_ends(kept, estimate, &lists, i);
        bool at_u = sm_withdraw(&lists, edge.u, edge.v, rank);
        if (sm_withdraw(&lists, edge.v, edge.u, rank) || at_u)
            move_to_front(kept, i, count);
    }
    sm_shortlists_free(&lists);
    return SM_OK;
}

/* Adds the heaviest of the others, up to `room`. Where a few hubs hold most of the weight, they
 * need more edges than a shortlist has. */
static void choose_heaviest(sm_edge_list *kept, size_t room, size_t *count)
{
    enum { EXPONENTS = 2048, EXPONENT_SHIFT = 52 };
    size_t with_exponent[EXPONENTS] = {0}, least = EXPONENTS;
    for (size_t i = *count; i < kept->count; i++)
        with_exponent[sm_bits_of(kept->edges[i].weight) >> EXPONENT_SHIFT]++;
    for (size_t total = *count; least > 0 && total + with_exponent[least - 1] <= room;)
        total += with_exponent[--least];
    for (size_t i = *count; i < kept->count; i++)
        if (sm_bits_of(kept->edges[i].weight) >> EXPONENT_SHIFT >= least)
            move_to_front(kept, i, count);
}

/* Potentials that have only risen bear the marks of the stream's order: whichever end of an edge
 * came first has taken most of it. The floors go on covering what they turned away. */
static void replace_potentials(sm_keeper *keeper, const sm_estimate *estimate)
{
    double *raised = keeper->raised.data;
    for (uint32_t vertex = 0; vertex < keeper->vertices_kept; vertex++) {
        if (sm_estimate_is_tied(estimate, vertex))
            continue;
        raised[vertex] = sm_keeper_floor(keeper, vertex);
        sm_potentials_set(&keeper->potentials, vertex, estimate->vertices[vertex].y);
    }
}

static void drop_from(sm_keeper *keeper, size_t first)
{
    const sm_potentials *potentials = &keeper->potentials;
    sm_edge_list *kept = &keeper->kept;
    double *raised = keeper->raised.data;
    for (size_t i = first; i < kept->count; i++) {
        const sm_edge edge = kept->edges[i],
                      ahead = kept->edges[sm_min(i + PREFETCH_AHEAD, kept->count - 1)];
        sm_prefetch(&potentials->p[ahead.u]);
        sm_prefetch(&potentials->p[ahead.v]);
        if (sm_covers(sm_potentials_cover(potentials, edge.u),
                      sm_potentials_cover(potentials, edge.v), edge.weight))
            continue;
        raised[edge.u] = sm_keeper_floor(keeper, edge.u);
        raised[edge.v] = sm_keeper_floor(keeper, edge.v);
        sm_raise_to_cover(&raised[edge.u], &raised[edge.v], edge.weight);
    }
    kept->count = first;
}

/* Leaves at most half of the cap. */
static sm_status compact(sm_keeper *keeper, sm_error *error)
{
    sm_estimate estimate;
    size_t count = 0;
    SM_TRY(sm_estimate_dual(&estimate, keeper->vertices_kept, &keeper->kept, error));
    sm_status status = choose_best(keeper, &estimate, &count, error);
    if (status == SM_OK) {
        choose_heaviest(&keeper->kept, sm_keeper_cap(keeper) / 2, &count);
        if (estimate.settled)
            replace_potentials(keeper, &estimate);
        keeper->selective = true;
        drop_from(keeper, count);
    }
    sm_estimate_free(&estimate);
    return status;
}

static sm_status keep(void *context, sm_edge edge, sm_error *error)
{
    sm_keeper *keeper = context;
    keeper->vertices_kept = sm_max(keeper->vertices_kept, sm_max(edge.u, edge.v) + 1);
    if (keeper->kept.count >= sm_keeper_cap(keeper))
        SM_TRY(compact(keeper, error));
    return sm_edge_list_add(&keeper->kept, edge, error);
}

sm_status sm_keeper_feed(sm_keeper *keeper, const sm_batch *edges, sm_error *error)
{
    size_t i = 0;
    for (; i < edges->count && !keeper->selective; i++) {
        size_t ahead = sm_min(i + PREFETCH_AHEAD, edges->count - 1);
        sm_prefetch(&keeper->potentials.p[edges->u[ahead]]);
        sm_prefetch(&keeper->potentials.p[edges->v[ahead]]);
        sm_potentials_offer(&keeper->potentials, sm_edge_at(edges, i));
        SM_TRY(keep(keeper, sm_edge_at(edges, i), error));
    }
    sm_batch rest = sm_batch_slice(edges, i, edges->count - i);
    return sm_potentials_feed(&keeper->potentials, &rest, keep, keeper, error);
}
