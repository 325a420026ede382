#include "first_pass/sampling.h"

#include "subgraph/shortlist.h"

enum { LONGEST_LISTS = 32, PREFETCH_AHEAD = 16 };

void sm_sampling_init(sm_sampling *sampling, const sm_options *options, sm_capacity_table *table,
                      sm_team *team)
{
    *sampling = (sm_sampling){sm_has_objective(options),
                              .copies = {table, .bipartite = options->bipartite == SM_YES}};
    sm_keeper_init(&sampling->keeper, options->keep, sm_simd_available(options->simd), team);
    const size_t entries = sm_min(sampling->keeper.per_vertex, LONGEST_LISTS),
                 random = sm_max(entries / 8, 1);
    sampling->lists = (sm_candidates){.lengths = {entries - random, random}};
}

void sm_sampling_free(sm_sampling *sampling)
{
    sm_region_free(&sampling->heaviest);
    sm_copies_free(&sampling->copies);
    sm_region_free(&sampling->split);
    sm_keeper_free(&sampling->keeper);
    sm_candidates_free(&sampling->lists);
    sm_region_free(&sampling->merged_floors);
}

static sm_status grow(sm_sampling *sampling, size_t vertices, sm_error *error)
{
    SM_TRY(sm_region_grow(&sampling->heaviest, vertices * sizeof(sm_heaviest_at), "the first pass",
                          error));
    for (; sampling->vertices < vertices; sampling->vertices++)
        ((sm_heaviest_at *)sampling->heaviest.data)[sampling->vertices] =
            (sm_heaviest_at){-INFINITY, -INFINITY};
    return SM_OK;
}

static void note_heaviest(sm_sampling *sampling, const sm_batch *edges)
{
    sm_heaviest_at *at = sampling->heaviest.data;
    const sm_split_vertex *split = sampling->copies.vertices;
    for (size_t i = 0; i < edges->count; i++) {
        const uint32_t ends[] = {edges->u[i], edges->v[i]};
        const size_t ahead = sm_min(i + PREFETCH_AHEAD, edges->count - 1);
        sm_prefetch(&at[edges->u[ahead]]);
        sm_prefetch(&at[edges->v[ahead]]);
        const unsigned halves =
            split ? sm_halves_to_cover(split[ends[0]].capacity, split[ends[1]].capacity) : 1;
        double *first = halves == 1 ? &at[ends[0]].shared : &at[ends[halves == 0]].own,
               *second = halves == 1 ? &at[ends[1]].shared : first;
        *first = edges->weight[i] > *first ? edges->weight[i] : *first;
        *second = edges->weight[i] > *second ? edges->weight[i] : *second;
    }
}

static void list_edge(sm_sampling *sampling, sm_edge edge)
{
    sm_candidates_offer(&sampling->lists, edge, sm_rank_of(edge.weight));
}

static sm_status feed_lists(sm_sampling *sampling, const sm_batch *edges, size_t slots,
                            sm_error *error)
{
    sm_keeper *keeper = &sampling->keeper;
    size_t i = 0;
    for (; i < edges->count && !keeper->selective; i++) {
        keeper->vertices_kept = sm_max(keeper->vertices_kept, sm_max(edges->u[i], edges->v[i]) + 1);
        keeper->selective = keeper->kept.count >= sm_keeper_cap(keeper);
        SM_TRY(sm_edge_list_add(&keeper->kept, sm_edge_at(edges, i), error));
    }
    if (!keeper->selective)
        return SM_OK;
    keeper->vertices_kept = slots;
    SM_TRY(sm_candidates_grow(&sampling->lists, slots, error));
    for (size_t j = 0; j < keeper->kept.count; j++)
        list_edge(sampling, keeper->kept.edges[j]);
    sm_edge_list_free(&keeper->kept);
    for (; i < edges->count; i++) {
        const size_t ahead = sm_min(i + PREFETCH_AHEAD, edges->count - 1);
        sm_prefetch(sampling->lists.least[edges->u[ahead]]);
        sm_prefetch(sampling->lists.least[edges->v[ahead]]);
        list_edge(sampling, sm_edge_at(edges, i));
    }
    return SM_OK;
}

sm_status sm_sampling_feed(sm_sampling *sampling, const sm_batch *edges, uint64_t vertices,
                           const sm_source *source, sm_error *error)
{
    sm_batch dealt = *edges;
    SM_TRY(grow(sampling, vertices, error));
    size_t slots = sampling->vertices;
    if (sampling->copies.table) {
        SM_TRY(sm_region_grow(&sampling->split, sizeof(sm_edge_buffer), "the capacities", error));
        sm_edge_buffer *split = sampling->split.data;
        SM_TRY(sm_copies_split(&sampling->copies, edges, vertices, source, split, error));
        dealt = (sm_batch){edges->count, split->u, split->v, edges->weight};
        slots = sampling->copies.count;
    }
    note_heaviest(sampling, edges);
    if (edges->count == 0)
        return SM_OK;
    if (sampling->by_lists)
        return feed_lists(sampling, &dealt, slots, error);
    SM_TRY(sm_keeper_grow(&sampling->keeper, slots, error));
    return sm_keeper_feed(&sampling->keeper, &dealt, error);
}

static sm_status gather_floors(const sm_sampling *sampling, sm_kept_graph *kept, sm_error *error)
{
    SM_TRY(sm_region_grow(&kept->floors, kept->vertices * sizeof(double), "the floors", error));
    double *floors = kept->floors.data;
    if (sampling->merged_floors.data)
        memcpy(floors, sampling->merged_floors.data, kept->vertices * sizeof *floors);
    for (uint32_t copy = 0; copy < sampling->copies.count; copy++) {
        double *floor = &floors[sampling->copies.all[copy].owner];
        *floor = fmax(*floor, sm_keeper_floor(&sampling->keeper, copy));
    }
    return SM_OK;
}

sm_status sm_sampling_list(const sm_sampling *sampling, sm_kept_graph *kept, sm_error *error)
{
    const sm_keeper *keeper = &sampling->keeper;
    const sm_copies *copies = &sampling->copies;
    *kept = (sm_kept_graph){sampling->vertices, .cap = sm_keeper_cap(keeper),
                            .selective = keeper->selective};
    for (size_t i = 0; i < keeper->kept.count; i++)
        SM_TRY(sm_edge_list_add(&kept->edges, keeper->kept.edges[i], error));
    SM_TRY(sm_candidates_collect(&sampling->lists, &kept->edges, error));
    if (copies->table) {
        SM_TRY(sm_copies_capacities(copies, &kept->capacities, error));
        for (size_t i = 0; i < kept->edges.count; i++) {
            sm_edge *edge = &kept->edges.edges[i];
            *edge = (sm_edge){copies->all[edge->u].owner, copies->all[edge->v].owner, edge->weight};
        }
    }
    if (!kept->selective)
        return SM_OK;
    SM_TRY(sm_region_grow(&kept->heaviest, kept->vertices * sizeof(sm_heaviest_at),
                          "the first pass", error));
    memcpy(kept->heaviest.data, sampling->heaviest.data, kept->vertices * sizeof(sm_heaviest_at));
    return sampling->by_lists ? SM_OK : gather_floors(sampling, kept, error);
}

sm_status sm_sampling_hand_over(const sm_sampling *sampling, sm_kept_graph *kept, sm_error *error)
{
    SM_TRY(sm_sampling_list(sampling, kept, error));
    return sampling->copies.table ? sm_capacity_table_judge(sampling->copies.table, error) : SM_OK;
}
