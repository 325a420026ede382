/* Dividing later passes: the duals go out, and the violated edges come back. By the contract of
 * pricing.h, the merged result is what one pass over all edges would have collected. */
#include "exchange/exchange.h"

#include "exchange/fields.h"

typedef struct terms {
    uint64_t passes, list_length;
    double margin;
    uint64_t is_strict;
    uint64_t is_first; /* then the problem follows */
} terms;

void sm_driver_export_prices(const sm_driver *driver, sm_parcel *parcel)
{
    static const sm_dual none;
    const terms given = {driver->passes, driver->pacing.list_length, driver->margin,
                         driver->is_strict, driver->passes == driver->first_priced};
    sm_parcel_put(parcel, &given, sizeof given);
    if (given.is_first)
        sm_put_problem(parcel, &driver->problem);
    sm_put_dual(parcel, &driver->subgraph.dual);
    sm_put_dual(parcel, driver->count_pricing.dual ? &driver->bonus.count : &none);
}

sm_status sm_driver_import_prices(sm_driver *driver, sm_parcel *parcel, sm_error *error)
{
    terms given;
    if (!sm_parcel_get(parcel, &given, sizeof given) ||
        (driver->passes == 0 ? !given.is_first : given.passes != driver->passes + 1))
        return SM_FAIL(error, SM_BAD_USAGE, "these are not the prices for the next pass");
    driver->passes = given.passes;
    driver->pacing.list_length = given.list_length;
    driver->margin = given.margin;
    driver->is_strict = given.is_strict;
    driver->digest = (sm_digest){0};
    if (given.is_first) {
        driver->first_priced = given.passes;
        SM_TRY(sm_get_problem(parcel, &driver->problem, SM_MAX_VERTICES, error));
    }
    sm_dual_free(&driver->subgraph.dual);
    sm_dual_free(&driver->bonus.count);
    SM_TRY(sm_get_dual(parcel, &driver->subgraph.dual, &driver->problem, error));
    SM_TRY(sm_get_dual(parcel, &driver->bonus.count, &driver->problem, error));
    driver->subgraph.objective = driver->subgraph.dual.objective;
    return sm_driver_begin_pricing(driver, driver->bonus.count.y != NULL, error);
}

/* Late in a run few vertices have anything to report, so each entry names its own. A list of them
 * ends with one of zeros. */
typedef struct raise_entry {
    uint64_t vertex;
    double units;
} raise_entry;

void sm_pricing_export(const sm_pricing *pricing, sm_parcel *parcel)
{
    const double *raises = pricing->raises.data;
    sm_parcel_put_count(parcel, pricing->violated);
    for (size_t vertex = 0; vertex < pricing->dual->vertices; vertex++)
        if (raises[vertex] > 0)
            sm_parcel_put(parcel, &(raise_entry){vertex, raises[vertex]}, sizeof(raise_entry));
    sm_parcel_put(parcel, &(raise_entry){0}, sizeof(raise_entry));
    sm_put_candidates(parcel, &pricing->candidates);
}

void sm_pricing_merge(sm_pricing *pricing, sm_parcel *parcel)
{
    double *raises = pricing->raises.data;
    pricing->violated += sm_parcel_get_count(parcel);
    for (raise_entry next; sm_parcel_get(parcel, &next, sizeof next) && next.units > 0;)
        if (sm_parcel_expect(parcel, next.vertex < pricing->dual->vertices))
            raises[next.vertex] = fmax(next.units, raises[next.vertex]);
    sm_merge_candidates(parcel, &pricing->candidates);
}
