#include "first_pass/dealing.h"

enum { PREFETCH_AHEAD = 8 };

void sm_dealing_init(sm_dealing *dealing, const sm_options *options, const sm_roster *roster,
                     sm_team *team)
{
    *dealing = (sm_dealing){.roster = roster};
    sm_keeper_init(&dealing->keeper, options->keep, sm_simd_available(options->simd), team);
}

void sm_dealing_free(sm_dealing *dealing)
{
    sm_region_free(&dealing->vertices);
    sm_region_free(&dealing->copies);
    sm_region_free(&dealing->dealt);
    sm_keeper_free(&dealing->keeper);
    sm_region_free(&dealing->cover);
    sm_region_free(&dealing->merged_floors);
}

static sm_status add_copy(sm_dealing *dealing, uint32_t vertex, bool right, sm_error *error)
{
    sm_split_vertex *own = (sm_split_vertex *)dealing->vertices.data + vertex;
    const uint32_t added = (uint32_t)dealing->copy_count;
    if (dealing->copy_count + dealing->roster->vertices >= UINT32_MAX)
        return SM_FAIL(error, SM_BAD_DATA,
                       "the capacities that edges can use add up to 2^32 or more");
    SM_TRY(sm_region_grow(&dealing->copies, (dealing->copy_count + 1) * sizeof(sm_copy),
                          "the capacities", error));
    sm_copy *copies = dealing->copies.data;
    own->last = own->copies++ ? own->last : added;
    copies[added] = (sm_copy){vertex, copies[own->last].next};
    own->last = copies[own->last].next = added;
    dealing->copy_count++;
    dealing->of_side[right]++;
    return SM_OK;
}

static sm_status deal(sm_dealing *dealing, uint32_t vertex, uint32_t *taker, sm_error *error)
{
    const sm_roster *roster = dealing->roster;
    sm_split_vertex *own = (sm_split_vertex *)dealing->vertices.data + vertex;
    const bool right = sm_is_on_right(roster, vertex),
               usable =
                   !roster->bipartite || dealing->of_side[right] < 2 * dealing->of_side[!right];
    if (own->copies == 0 || (own->copies < roster->capacity[vertex] && usable))
        SM_TRY(add_copy(dealing, vertex, right, error));
    else if (own->copies > 1)
        own->last = ((const sm_copy *)dealing->copies.data)[own->last].next;
    *taker = own->last;
    return SM_OK;
}

static void cover_edge(double *cover, const uint32_t *capacity, sm_edge edge)
{
    const unsigned halves = sm_halves_to_cover(capacity[edge.u], capacity[edge.v]);
    const double half = edge.weight > 0x1p-1000 ? edge.weight / 2 : edge.weight,
                 shares[] = {0, half, edge.weight};
    cover[edge.u] = shares[halves] > cover[edge.u] ? shares[halves] : cover[edge.u];
    cover[edge.v] = shares[2 - halves] > cover[edge.v] ? shares[2 - halves] : cover[edge.v];
}

sm_status sm_dealing_feed(sm_dealing *dealing, const sm_batch *edges, sm_error *error)
{
    const sm_roster *roster = dealing->roster;
    SM_TRY(sm_region_grow(&dealing->vertices, roster->vertices * sizeof(sm_split_vertex),
                          "the capacities", error));
    SM_TRY(sm_region_grow(&dealing->cover, roster->vertices * sizeof(double), "the first pass",
                          error));
    SM_TRY(sm_region_grow(&dealing->dealt, sizeof(sm_edge_buffer), "the capacities", error));
    sm_edge_buffer *dealt = dealing->dealt.data;
    for (size_t i = 0; i < edges->count; i++) {
        const sm_edge ahead = sm_edge_at(edges, sm_min(i + PREFETCH_AHEAD, edges->count - 1));
        for (int end = 0; end < 2; end++) {
            const uint32_t vertex = end ? ahead.v : ahead.u;
            sm_prefetch((const sm_split_vertex *)dealing->vertices.data + vertex);
            sm_prefetch((const double *)dealing->cover.data + vertex);
            sm_prefetch(&roster->capacity[vertex]);
        }
        SM_TRY(deal(dealing, edges->u[i], &dealt->u[i], error));
        SM_TRY(deal(dealing, edges->v[i], &dealt->v[i], error));
        cover_edge(dealing->cover.data, roster->capacity, sm_edge_at(edges, i));
    }
    if (edges->count == 0)
        return SM_OK;
    SM_TRY(sm_keeper_grow(&dealing->keeper, dealing->copy_count, error));
    return sm_keeper_feed(&dealing->keeper,
                          &(sm_batch){edges->count, dealt->u, dealt->v, edges->weight}, error);
}

sm_status sm_dealing_list(const sm_dealing *dealing, sm_kept_graph *kept, sm_error *error)
{
    const sm_keeper *keeper = &dealing->keeper;
    const sm_copy *copies = dealing->copies.data;
    const size_t size = dealing->roster->vertices * sizeof(double);
    *kept = (sm_kept_graph){.cap = sm_keeper_cap(keeper), .selective = keeper->selective};
    for (size_t i = 0; i < keeper->kept.count; i++) {
        const sm_edge edge = keeper->kept.edges[i];
        SM_TRY(sm_edge_list_add(&kept->edges,
                                (sm_edge){copies[edge.u].owner, copies[edge.v].owner, edge.weight},
                                error));
    }
    if (!kept->selective)
        return SM_OK;
    SM_TRY(sm_region_grow(&kept->cover, size, "the first pass", error));
    SM_TRY(sm_region_grow(&kept->floors, size, "the floors", error));
    memcpy(kept->cover.data, dealing->cover.data, size);
    double *floors = kept->floors.data;
    if (dealing->merged_floors.data)
        memcpy(floors, dealing->merged_floors.data, size);
    for (uint32_t i = 0; i < dealing->copy_count; i++)
        floors[copies[i].owner] = fmax(floors[copies[i].owner], sm_keeper_floor(keeper, i));
    return SM_OK;
}
