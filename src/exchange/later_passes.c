/* Dividing later passes: the duals go out, and the violated edges come back. By the contract of
 * pricing.h, the merged result is what one pass over all edges would have collected. */
#include "exchange/exchange.h"

static void put_dual(sm_parcel *parcel, const sm_dual *dual)
{
    sm_parcel_put(parcel, &dual->exponent, sizeof dual->exponent);
    sm_parcel_put(parcel, dual->y, dual->vertices * sizeof *dual->y);
    sm_parcel_put_count(parcel, dual->set_count);
    sm_parcel_put(parcel, dual->sets, dual->set_count * sizeof *dual->sets);
    if (dual->set_count > 0)
        sm_parcel_put(parcel, dual->set_of, dual->vertices * sizeof *dual->set_of);
    sm_parcel_put_count(parcel, dual->pairs.size);
    sm_parcel_put_count(parcel, dual->pairs.count);
    sm_parcel_put(parcel, dual->pairs.entries, dual->pairs.size * sizeof(sm_pair_entry));
}

static sm_status get_dual(sm_parcel *parcel, sm_dual *dual, size_t vertices, sm_error *error)
{
    sm_pair_table *pairs = &dual->pairs;
    sm_dual_free(dual);
    SM_TRY(sm_dual_init(dual, vertices, 0, error));
    sm_parcel_get(parcel, &dual->exponent, sizeof dual->exponent);
    sm_parcel_get(parcel, dual->y, vertices * sizeof *dual->y);
    sm_dual_set set;
    for (uint64_t left = sm_parcel_get_count(parcel);
         left > 0 && sm_parcel_get(parcel, &set, sizeof set); left--)
        SM_TRY(sm_dual_add_set(dual, set.parent, set.size, set.z, error));
    if (dual->set_count > 0)
        sm_parcel_get(parcel, dual->set_of, vertices * sizeof *dual->set_of);
    pairs->size = sm_parcel_get_count(parcel);
    pairs->count = sm_parcel_get_count(parcel);
    SM_TRY(sm_region_grow(&pairs->memory, pairs->size * sizeof(sm_pair_entry), "the dual", error));
    pairs->entries = pairs->memory.data;
    sm_parcel_get(parcel, pairs->entries, pairs->size * sizeof(sm_pair_entry));
    return SM_OK;
}

static size_t size_of_capacities(size_t vertices, size_t slots)
{
    return vertices * sizeof(sm_capacity) + slots * sizeof(uint32_t);
}

static sm_status get_capacities(sm_parcel *parcel, sm_solver *subgraph, size_t slots,
                                sm_error *error)
{
    sm_capacities *capacities = &subgraph->capacities;
    const size_t size = size_of_capacities(subgraph->vertices, slots);
    SM_TRY(sm_region_grow(&capacities->memory, size, "the capacities", error));
    capacities->of = capacities->memory.data;
    capacities->owner = (uint32_t *)(capacities->of + subgraph->vertices);
    capacities->slots = slots;
    sm_parcel_get(parcel, capacities->of, size);
    return SM_OK;
}

typedef struct terms {
    uint64_t passes, vertices, cap;
    uint64_t slots;  /* of the capacities that follow, which go out only once */
    uint64_t counts; /* the dual that bounds the pairs follows too */
    double heaviest;
} terms;

void sm_driver_export_prices(const sm_driver *driver, sm_parcel *parcel)
{
    const sm_solver *subgraph = &driver->subgraph;
    const terms given = {driver->passes,
                         subgraph->vertices,
                         driver->cap,
                         driver->passes == 1 ? subgraph->capacities.slots : 0,
                         driver->count_pricing.dual != NULL,
                         driver->range.heaviest};
    sm_parcel_put(parcel, &given, sizeof given);
    sm_parcel_put(parcel, &subgraph->objective, sizeof subgraph->objective);
    if (given.slots > 0)
        sm_parcel_put(parcel, subgraph->capacities.of,
                      size_of_capacities(given.vertices, given.slots));
    put_dual(parcel, &subgraph->dual);
    if (given.counts)
        put_dual(parcel, &driver->bonus.count);
}

sm_status sm_driver_import_prices(sm_driver *driver, sm_parcel *parcel, sm_error *error)
{
    sm_solver *subgraph = &driver->subgraph;
    terms given;
    if (!sm_parcel_get(parcel, &given, sizeof given) || given.passes != driver->passes + 1)
        return SM_FAIL(error, SM_BAD_USAGE, "these are not the prices for the next pass");
    driver->passes = given.passes;
    driver->cap = given.cap;
    driver->range.heaviest = given.heaviest;
    driver->digest = (sm_digest){0};
    subgraph->vertices = given.vertices;
    sm_parcel_get(parcel, &subgraph->objective, sizeof subgraph->objective);
    if (given.slots > 0)
        SM_TRY(get_capacities(parcel, subgraph, given.slots, error));
    SM_TRY(get_dual(parcel, &subgraph->dual, given.vertices, error));
    if (given.counts)
        SM_TRY(get_dual(parcel, &driver->bonus.count, given.vertices, error));
    SM_TRY(sm_parcel_check(parcel, error));
    return sm_driver_begin_pricing(driver, given.counts, error);
}

/* Late in a run few vertices have anything to report, so each entry names its own. A list of them
 * ends with one of zeros. */
typedef struct raise_entry {
    uint64_t vertex;
    sm_units units;
} raise_entry;

typedef struct candidate_entry {
    uint32_t slot, kind;
    sm_candidate candidate;
} candidate_entry;

void sm_pricing_export(const sm_pricing *pricing, sm_parcel *parcel)
{
    const sm_candidates *candidates = &pricing->candidates;
    const sm_units *raises = pricing->raises.data;
    sm_parcel_put_count(parcel, pricing->violated);
    for (size_t vertex = 0; vertex < pricing->dual->vertices; vertex++)
        if (raises[vertex] > 0)
            sm_parcel_put(parcel, &(raise_entry){vertex, raises[vertex]}, sizeof(raise_entry));
    sm_parcel_put(parcel, &(raise_entry){0}, sizeof(raise_entry));
    for (uint32_t slot = 0; slot < candidates->slots; slot++)
        for (uint32_t kind = 0; kind < SM_CANDIDATE_LISTS; kind++) {
            const sm_candidate *list = sm_candidates_list(candidates, slot, kind);
            for (size_t i = 0; i < candidates->lengths[kind] && list[i].rank; i++)
                sm_parcel_put(parcel, &(candidate_entry){slot, kind, list[i]},
                              sizeof(candidate_entry));
        }
    sm_parcel_put(parcel, &(candidate_entry){0}, sizeof(candidate_entry));
}

void sm_pricing_merge(sm_pricing *pricing, sm_parcel *parcel)
{
    sm_units *raises = pricing->raises.data;
    pricing->violated += sm_parcel_get_count(parcel);
    for (raise_entry next; sm_parcel_get(parcel, &next, sizeof next) && next.units > 0;)
        raises[next.vertex] = next.units > raises[next.vertex] ? next.units : raises[next.vertex];
    for (candidate_entry next; sm_parcel_get(parcel, &next, sizeof next) && next.candidate.rank;)
        sm_candidates_insert(&pricing->candidates, next.slot, next.kind, next.candidate);
}
