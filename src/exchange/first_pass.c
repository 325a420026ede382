/* Merging first passes. The edges that the other kept are added to one's own, under the same cap.
 * What covers its other edges covers them still when each value is raised to the greater of two. */
#include "exchange/exchange.h"

#include "result/union.h"

enum { FED_AT_ONCE = 1024 };

static void put_edges(sm_parcel *parcel, const sm_edge_list *list)
{
    sm_parcel_put_count(parcel, list->count);
    sm_parcel_put(parcel, list->edges, list->count * sizeof(sm_edge));
}

typedef struct arriving_edges {
    uint64_t left;
    sm_batch batch;
    uint32_t u[FED_AT_ONCE], v[FED_AT_ONCE];
    double weight[FED_AT_ONCE];
} arriving_edges;

static bool get_batch(sm_parcel *parcel, arriving_edges *edges)
{
    edges->batch = (sm_batch){sm_min(edges->left, FED_AT_ONCE), edges->u, edges->v, edges->weight};
    edges->left -= edges->batch.count;
    for (size_t i = 0; i < edges->batch.count; i++) {
        sm_edge edge;
        if (!sm_parcel_get(parcel, &edge, sizeof edge))
            return false;
        edges->u[i] = edge.u;
        edges->v[i] = edge.v;
        edges->weight[i] = edge.weight;
    }
    return edges->batch.count > 0;
}

static void raise_to_theirs(sm_parcel *parcel, double *values, size_t count)
{
    double theirs;
    for (size_t i = 0; i < count && sm_parcel_get(parcel, &theirs, sizeof theirs); i++)
        values[i] = theirs > values[i] ? theirs : values[i];
}

sm_status sm_single_pass_export(sm_single_pass *pass, sm_parcel *parcel, sm_error *error)
{
    const sm_keeper *keeper = &pass->keeper;
    SM_TRY(sm_single_pass_settle(pass, error));
    sm_parcel_put(parcel, &pass->spread, sizeof pass->spread);
    put_edges(parcel, &pass->settled.list);
    if (pass->options->algorithm == SM_LOCAL_RATIO)
        sm_parcel_put(parcel, pass->settled.dual.data, pass->vertices * sizeof(double));
    sm_parcel_put_count(parcel, keeper->selective);
    for (uint32_t vertex = 0; keeper->selective && vertex < pass->vertices; vertex++)
        sm_parcel_put(parcel, &(double){sm_keeper_floor(keeper, vertex)}, sizeof(double));
    put_edges(parcel, &keeper->kept);
    return SM_OK;
}

static sm_status merge_matching(sm_single_pass *pass, sm_parcel *parcel, sm_edge_list *other,
                                sm_error *error)
{
    sm_edge_list *own = &pass->settled.list;
    double spread;
    sm_parcel_get(parcel, &spread, sizeof spread);
    other->count = sm_parcel_get_count(parcel);
    SM_TRY(sm_edge_list_reserve(other, other->count, error));
    if (!sm_parcel_get(parcel, other->edges, other->count * sizeof(sm_edge)) || other->count == 0)
        return SM_OK;
    const long double total = pass->spread * sm_total_weight(own) + spread * sm_total_weight(other);
    SM_TRY(sm_best_of_union(own, other, pass->vertices, error));
    pass->spread = nextafter((double)(total / sm_total_weight(own)), INFINITY);
    return SM_OK;
}

sm_status sm_single_pass_merge(sm_single_pass *pass, sm_parcel *parcel, sm_error *error)
{
    sm_edge_list other = {0};
    SM_TRY(sm_single_pass_settle(pass, error));
    const sm_status status = merge_matching(pass, parcel, &other, error);
    sm_edge_list_free(&other);
    SM_TRY(status);
    if (pass->options->algorithm == SM_LOCAL_RATIO)
        raise_to_theirs(parcel, pass->settled.dual.data, pass->vertices);
    if (sm_parcel_get_count(parcel)) {
        sm_keeper_turn_selective(&pass->keeper);
        raise_to_theirs(parcel, pass->keeper.raised.data, pass->vertices);
    }
    for (arriving_edges edges = {.left = sm_parcel_get_count(parcel)}; get_batch(parcel, &edges);)
        SM_TRY(sm_keeper_adopt(&pass->keeper, &edges.batch, error));
    return SM_OK;
}

enum { UNSEEN, LEFT, RIGHT };

sm_status sm_sampling_export(const sm_sampling *sampling, sm_parcel *parcel, sm_error *error)
{
    const sm_copies *copies = &sampling->copies;
    sm_kept_graph kept;
    const sm_status status = sm_sampling_list(sampling, &kept, error);
    if (status == SM_OK) {
        for (size_t vertex = 0; copies->table && vertex < kept.vertices; vertex++) {
            const sm_split_vertex own = copies->vertices[vertex];
            sm_parcel_put(parcel, &(uint8_t){own.copies ? (own.right ? RIGHT : LEFT) : UNSEEN}, 1);
        }
        sm_parcel_put_count(parcel, kept.selective);
        if (kept.selective)
            sm_parcel_put(parcel, kept.heaviest.data, kept.vertices * sizeof(sm_heaviest_at));
        if (kept.selective && !sampling->by_lists)
            sm_parcel_put(parcel, kept.floors.data, kept.vertices * sizeof(double));
        put_edges(parcel, &kept.edges);
    }
    sm_kept_graph_free(&kept);
    return status;
}

static sm_status merge_covers(sm_sampling *sampling, sm_parcel *parcel, sm_error *error)
{
    raise_to_theirs(parcel, sampling->heaviest.data, 2 * sampling->vertices);
    if (sampling->by_lists) {
        sampling->keeper.selective = true;
        return SM_OK;
    }
    sm_keeper_turn_selective(&sampling->keeper);
    SM_TRY(sm_region_grow(&sampling->merged_floors, sampling->vertices * sizeof(double),
                          "the floors", error));
    raise_to_theirs(parcel, sampling->merged_floors.data, sampling->vertices);
    return SM_OK;
}

static void put_sources_first(const sm_copies *copies, arriving_edges *edges)
{
    for (size_t i = 0; copies->table && i < edges->batch.count; i++)
        if (copies->vertices[edges->u[i]].right) {
            const uint32_t target = edges->u[i];
            edges->u[i] = edges->v[i];
            edges->v[i] = target;
        }
}

sm_status sm_sampling_merge(sm_sampling *sampling, sm_parcel *parcel, sm_error *error)
{
    sm_copies *copies = &sampling->copies;
    uint8_t side;
    for (uint32_t vertex = 0; copies->table && vertex < sampling->vertices; vertex++)
        if (sm_parcel_get(parcel, &side, 1) && side != UNSEEN)
            SM_TRY(sm_copies_introduce(copies, vertex, side == RIGHT, NULL, error));
    if (sm_parcel_get_count(parcel))
        SM_TRY(merge_covers(sampling, parcel, error));
    for (arriving_edges edges = {.left = sm_parcel_get_count(parcel)}; get_batch(parcel, &edges);) {
        put_sources_first(copies, &edges);
        SM_TRY(sm_sampling_feed(sampling, &edges.batch, sampling->vertices, NULL, error));
    }
    return SM_OK;
}
