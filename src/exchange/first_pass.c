/* Merging first passes. The edges that the other kept are added to one's own, under the same cap.
 * What covers its other edges covers them still when each value is raised to the greater of two. */
#include "exchange/exchange.h"

#include "exchange/fields.h"
#include "result/union.h"

enum { FED_AT_ONCE = 1024 };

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
    sm_put_edges(parcel, &pass->settled.list);
    if (pass->options->algorithm == SM_LOCAL_RATIO)
        sm_parcel_put(parcel, pass->settled.dual.data, pass->vertices * sizeof(double));
    sm_parcel_put_count(parcel, keeper->selective);
    for (uint32_t vertex = 0; keeper->selective && vertex < pass->vertices; vertex++)
        sm_parcel_put(parcel, &(double){sm_keeper_floor(keeper, vertex)}, sizeof(double));
    sm_put_edges(parcel, &keeper->kept);
    return SM_OK;
}

static sm_status merge_matching(sm_single_pass *pass, sm_parcel *parcel, sm_edge_list *other,
                                sm_error *error)
{
    sm_edge_list *own = &pass->settled.list;
    double spread;
    sm_parcel_get(parcel, &spread, sizeof spread);
    SM_TRY(sm_get_edges(parcel, other, pass->vertices, error));
    if (other->count == 0)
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

void sm_roster_export(const sm_roster *roster, sm_parcel *parcel)
{
    sm_parcel_put_count(parcel, roster->bipartite);
    if (roster->bipartite)
        sm_parcel_put(parcel, roster->side, roster->vertices);
    if (roster->degree)
        sm_parcel_put(parcel, roster->degree, roster->vertices * sizeof *roster->degree);
}

sm_status sm_roster_merge(sm_roster *roster, sm_parcel *parcel, sm_error *error)
{
    const bool sided = sm_parcel_get_count(parcel);
    uint8_t side;
    uint32_t degree;
    if ((roster->table || roster->minimums || roster->needs_sides) && roster->vertices > 0 &&
        sided != roster->bipartite)
        return SM_FAIL(error, SM_BAD_USAGE, "the matcher to be merged has other options");
    roster->bipartite &= sided;
    for (uint32_t vertex = 0; sided && vertex < roster->vertices; vertex++)
        if (sm_parcel_get(parcel, &side, 1) && side != SM_NO_SIDE && roster->bipartite)
            SM_TRY(sm_roster_place(roster, vertex, side == SM_RIGHT, error));
    for (size_t vertex = 0; roster->degree && vertex < roster->vertices &&
                            sm_parcel_get(parcel, &degree, sizeof degree);
         vertex++)
        roster->degree[vertex] += degree;
    return SM_OK;
}

/* The same in any order, so that two tables of the same pairs agree. */
static uint64_t hash_of_barred(const sm_pair_table *barred)
{
    uint64_t sum = 0;
    for (const sm_pair_entry *entry = barred->entries;
         barred->size && entry < barred->entries + barred->size; entry++)
        if (sm_pair_is_used(entry))
            sum += sm_pair_hash(entry->ends[0], entry->ends[1]) * entry->value;
    return sum;
}

void sm_put_forced(sm_parcel *parcel, const sm_screen *screen)
{
    sm_parcel_put_count(parcel, screen->forced.count);
    for (size_t i = 0; i < screen->forced.size; i++) {
        const sm_pair_entry *entry = &screen->forced.entries[i];
        const uint32_t u = entry->ends[0], v = entry->ends[1];
        if (sm_pair_is_used(entry))
            sm_parcel_put(parcel, &(sm_edge){u, v, sm_forced_weight(screen, u, v)},
                          sizeof(sm_edge));
    }
}

sm_status sm_merge_forced(sm_parcel *parcel, sm_screen *screen, sm_error *error)
{
    sm_edge_list met = {0};
    sm_status status = sm_get_edges(parcel, &met, screen->table->vertices, error);
    for (size_t i = 0; status == SM_OK && i < met.count; i++)
        status = sm_screen_meet(screen, met.edges[i], error);
    sm_edge_list_free(&met);
    return status;
}

void sm_screen_export(const sm_screen *screen, sm_parcel *parcel)
{
    sm_parcel_put_count(parcel, hash_of_barred(&screen->table->barred));
    sm_put_forced(parcel, screen);
}

sm_status sm_screen_merge(sm_screen *screen, sm_parcel *parcel, sm_error *error)
{
    uint64_t hash;
    if (sm_parcel_get(parcel, &hash, sizeof hash) && hash != hash_of_barred(&screen->table->barred))
        return SM_FAIL(error, SM_BAD_USAGE, "the matcher to be merged has other rules");
    return sm_merge_forced(parcel, screen, error);
}

/* Frees it too. */
static sm_status put_kept(sm_parcel *parcel, sm_status listed, sm_kept_graph *kept, size_t vertices)
{
    const sm_region *covers[] = {&kept->cover, &kept->floors, &kept->heaviest};
    if (listed == SM_OK) {
        sm_parcel_put_count(parcel, kept->selective);
        for (size_t i = 0; i < SM_COUNT_OF(covers); i++)
            if (covers[i]->data)
                sm_parcel_put(parcel, covers[i]->data, vertices * sizeof(double));
        sm_put_edges(parcel, &kept->edges);
    }
    sm_kept_graph_free(kept);
    return listed;
}

sm_status sm_dealing_export(const sm_dealing *dealing, sm_parcel *parcel, sm_error *error)
{
    sm_kept_graph kept;
    return put_kept(parcel, sm_dealing_list(dealing, &kept, error), &kept,
                    dealing->roster->vertices);
}

sm_status sm_sampling_export(const sm_sampling *sampling, sm_parcel *parcel, sm_error *error)
{
    sm_kept_graph kept;
    return put_kept(parcel, sm_sampling_list(sampling, &kept, error), &kept, sampling->vertices);
}

sm_status sm_dealing_merge(sm_dealing *dealing, sm_parcel *parcel, sm_error *error)
{
    const size_t vertices = dealing->roster->vertices;
    if (sm_parcel_get_count(parcel)) {
        sm_keeper_turn_selective(&dealing->keeper);
        SM_TRY(sm_region_grow(&dealing->merged_floors, vertices * sizeof(double), "the floors",
                              error));
        raise_to_theirs(parcel, dealing->cover.data, vertices);
        raise_to_theirs(parcel, dealing->merged_floors.data, vertices);
    }
    for (arriving_edges edges = {.left = sm_parcel_get_count(parcel)}; get_batch(parcel, &edges);)
        SM_TRY(sm_dealing_feed(dealing, &edges.batch, error));
    return SM_OK;
}

sm_status sm_sampling_merge(sm_sampling *sampling, sm_parcel *parcel, sm_error *error)
{
    if (sm_parcel_get_count(parcel)) {
        SM_TRY(sm_sampling_turn_selective(sampling, NULL, error));
        raise_to_theirs(parcel, sampling->heaviest.data, sampling->vertices);
    }
    for (arriving_edges edges = {.left = sm_parcel_get_count(parcel)}; get_batch(parcel, &edges);)
        SM_TRY(sm_sampling_feed(sampling, &edges.batch, NULL, error));
    return SM_OK;
}
