#include "passes/gathering.h"

#include "subgraph/shortlist.h"

enum { LONGEST_LISTS = 32, PREFETCH_AHEAD = 16 };

void sm_gathering_init(sm_gathering *gathering, const sm_options *options, sm_capacity_table *table,
                       sm_team *team)
{
    *gathering = (sm_gathering){sm_has_objective(options),
                                .copies = {table, .bipartite = options->bipartite == SM_YES}};
    sm_keeper_init(&gathering->keeper, options->keep, sm_simd_available(options->simd), team);
    const size_t entries = sm_min(gathering->keeper.per_vertex, LONGEST_LISTS),
                 random = sm_max(entries / 8, 1);
    gathering->lists = (sm_candidates){.lengths = {entries - random, random}};
}

void sm_gathering_free(sm_gathering *gathering)
{
    sm_region_free(&gathering->heaviest);
    sm_copies_free(&gathering->copies);
    sm_region_free(&gathering->split);
    sm_keeper_free(&gathering->keeper);
    sm_candidates_free(&gathering->lists);
    sm_region_free(&gathering->merged_floors);
}

static sm_status grow(sm_gathering *gathering, size_t vertices, sm_error *error)
{
    SM_TRY(sm_region_grow(&gathering->heaviest, vertices * sizeof(sm_heaviest_at), "the first pass",
                          error));
    for (; gathering->vertices < vertices; gathering->vertices++)
        ((sm_heaviest_at *)gathering->heaviest.data)[gathering->vertices] =
            (sm_heaviest_at){-INFINITY, -INFINITY};
    return SM_OK;
}

static void note_heaviest(sm_gathering *gathering, const sm_batch *edges)
{
    sm_heaviest_at *at = gathering->heaviest.data;
    const sm_split_vertex *split = gathering->copies.vertices;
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

static void list_edge(sm_gathering *gathering, sm_edge edge)
{
    sm_candidates_offer(&gathering->lists, edge, sm_rank_of(edge.weight));
}

static sm_status feed_lists(sm_gathering *gathering, const sm_batch *edges, size_t slots,
                            sm_error *error)
{
    sm_keeper *keeper = &gathering->keeper;
    size_t i = 0;
    for (; i < edges->count && !keeper->selective; i++) {
        keeper->vertices_kept = sm_max(keeper->vertices_kept, sm_max(edges->u[i], edges->v[i]) + 1);
        keeper->selective = keeper->kept.count >= sm_keeper_cap(keeper);
        SM_TRY(sm_edge_list_add(&keeper->kept, sm_edge_at(edges, i), error));
    }
    if (!keeper->selective)
        return SM_OK;
    keeper->vertices_kept = slots;
    SM_TRY(sm_candidates_grow(&gathering->lists, slots, error));
    for (size_t j = 0; j < keeper->kept.count; j++)
        list_edge(gathering, keeper->kept.edges[j]);
    sm_edge_list_free(&keeper->kept);
    for (; i < edges->count; i++) {
        const size_t ahead = sm_min(i + PREFETCH_AHEAD, edges->count - 1);
        sm_prefetch(gathering->lists.least[edges->u[ahead]]);
        sm_prefetch(gathering->lists.least[edges->v[ahead]]);
        list_edge(gathering, sm_edge_at(edges, i));
    }
    return SM_OK;
}

sm_status sm_gathering_feed(sm_gathering *gathering, const sm_batch *edges, uint64_t vertices,
                            const sm_source *source, sm_error *error)
{
    sm_batch dealt = *edges;
    SM_TRY(grow(gathering, vertices, error));
    size_t slots = gathering->vertices;
    if (gathering->copies.table) {
        SM_TRY(sm_region_grow(&gathering->split, sizeof(sm_edge_buffer), "the capacities", error));
        sm_edge_buffer *split = gathering->split.data;
        SM_TRY(sm_copies_split(&gathering->copies, edges, vertices, source, split, error));
        dealt = (sm_batch){edges->count, split->u, split->v, edges->weight};
        slots = gathering->copies.count;
    }
    note_heaviest(gathering, edges);
    if (edges->count == 0)
        return SM_OK;
    if (gathering->by_lists)
        return feed_lists(gathering, &dealt, slots, error);
    SM_TRY(sm_keeper_grow(&gathering->keeper, slots, error));
    return sm_keeper_feed(&gathering->keeper, &dealt, error);
}

static sm_status gather_floors(const sm_gathering *gathering, sm_start *start, sm_error *error)
{
    SM_TRY(sm_region_grow(&start->floors, start->vertices * sizeof(double), "the floors", error));
    double *floors = start->floors.data;
    if (gathering->merged_floors.data)
        memcpy(floors, gathering->merged_floors.data, start->vertices * sizeof *floors);
    for (uint32_t copy = 0; copy < gathering->copies.count; copy++) {
        double *floor = &floors[gathering->copies.all[copy].owner];
        *floor = fmax(*floor, sm_keeper_floor(&gathering->keeper, copy));
    }
    return SM_OK;
}

sm_status sm_gathering_list(const sm_gathering *gathering, sm_start *start, sm_error *error)
{
    const sm_keeper *keeper = &gathering->keeper;
    const sm_copies *copies = &gathering->copies;
    *start = (sm_start){gathering->vertices, .cap = sm_keeper_cap(keeper),
                        .selective = keeper->selective};
    for (size_t i = 0; i < keeper->kept.count; i++)
        SM_TRY(sm_edge_list_add(&start->kept, keeper->kept.edges[i], error));
    SM_TRY(sm_candidates_collect(&gathering->lists, &start->kept, error));
    if (copies->table) {
        SM_TRY(sm_copies_capacities(copies, &start->capacities, error));
        for (size_t i = 0; i < start->kept.count; i++) {
            sm_edge *edge = &start->kept.edges[i];
            *edge = (sm_edge){copies->all[edge->u].owner, copies->all[edge->v].owner, edge->weight};
        }
    }
    if (!start->selective)
        return SM_OK;
    SM_TRY(sm_region_grow(&start->heaviest, start->vertices * sizeof(sm_heaviest_at),
                          "the first pass", error));
    memcpy(start->heaviest.data, gathering->heaviest.data,
           start->vertices * sizeof(sm_heaviest_at));
    return gathering->by_lists ? SM_OK : gather_floors(gathering, start, error);
}

sm_status sm_gathering_start(const sm_gathering *gathering, sm_start *start, sm_error *error)
{
    SM_TRY(sm_gathering_list(gathering, start, error));
    return gathering->copies.table ? sm_capacity_table_judge(gathering->copies.table, error)
                                   : SM_OK;
}
