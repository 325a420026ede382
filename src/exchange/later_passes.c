/* Dividing later passes: the duals go out, and the violated edges come back. By the contract of
 * pricing.h, the merged result is what one pass over all edges would have collected. */
#include "exchange/exchange.h"

static void put_pairs(sm_parcel *parcel, const sm_pair_table *pairs)
{
    sm_parcel_put_count(parcel, pairs->size);
    sm_parcel_put_count(parcel, pairs->count);
    sm_parcel_put(parcel, pairs->entries, pairs->size * sizeof(sm_pair_entry));
}

static sm_status get_pairs(sm_parcel *parcel, sm_pair_table *pairs, sm_error *error)
{
    pairs->size = sm_parcel_get_count(parcel);
    pairs->count = sm_parcel_get_count(parcel);
    SM_TRY(sm_region_grow(&pairs->memory, pairs->size * sizeof(sm_pair_entry), "a table of pairs",
                          error));
    pairs->entries = pairs->memory.data;
    sm_parcel_get(parcel, pairs->entries, pairs->size * sizeof(sm_pair_entry));
    return SM_OK;
}

static void put_dual(sm_parcel *parcel, const sm_dual *dual)
{
    sm_parcel_put(parcel, &dual->objective, sizeof dual->objective);
    sm_parcel_put(parcel, dual->y, dual->vertices * sm_dual_width(dual));
    sm_parcel_put_count(parcel, dual->set_count);
    sm_parcel_put(parcel, dual->sets, dual->set_count * sizeof *dual->sets);
    if (dual->set_count > 0)
        sm_parcel_put(parcel, dual->set_of, dual->vertices * sizeof *dual->set_of);
    put_pairs(parcel, &dual->pairs);
}

static sm_status get_dual(sm_parcel *parcel, sm_dual *dual, const sm_problem *problem,
                          sm_error *error)
{
    const size_t vertices = problem->vertices;
    sm_objective objective = {0};
    sm_dual_free(dual);
    sm_parcel_get(parcel, &objective, sizeof objective);
    SM_TRY(sm_dual_init(dual, problem, &objective, error));
    sm_parcel_get(parcel, dual->y, vertices * sm_dual_width(dual));
    sm_dual_set set;
    for (uint64_t left = sm_parcel_get_count(parcel);
         left > 0 && sm_parcel_get(parcel, &set, sizeof set); left--)
        SM_TRY(sm_dual_add_set(dual, set.parent, set.size, set.z, error));
    if (dual->set_count > 0)
        sm_parcel_get(parcel, dual->set_of, vertices * sizeof *dual->set_of);
    return get_pairs(parcel, &dual->pairs, error);
}

typedef struct rules_outline {
    uint64_t exist, bind, has_spread, spreads_right, forced;
} rules_outline;

static void put_rules(sm_parcel *parcel, const sm_rules *rules)
{
    const rules_outline outline =
        rules ? (rules_outline){true, sm_rules_bind(rules), rules->has_spread, rules->spreads_right,
                                rules->forced.count}
              : (rules_outline){0};
    sm_parcel_put(parcel, &outline, sizeof outline);
    if (!rules)
        return;
    put_pairs(parcel, &rules->barred);
    if (!outline.bind)
        return;
    sm_parcel_put(parcel, rules->forced.edges, rules->forced.count * sizeof(sm_edge));
    sm_parcel_put(parcel, rules->minimum, rules->vertices * sizeof *rules->minimum);
    sm_parcel_put(parcel, rules->fixed, rules->vertices * sizeof *rules->fixed);
    sm_parcel_put(parcel, rules->spreads, rules->vertices * sizeof *rules->spreads);
}

static sm_status get_rules(sm_parcel *parcel, sm_problem *problem, sm_error *error)
{
    rules_outline outline = {0};
    if (!sm_parcel_get(parcel, &outline, sizeof outline) || !outline.exist)
        return SM_OK;
    SM_TRY(sm_rules_new(&problem->rules, problem->vertices, outline.bind, error));
    sm_rules *rules = problem->rules;
    rules->has_spread = outline.has_spread;
    rules->spreads_right = outline.spreads_right;
    SM_TRY(get_pairs(parcel, &rules->barred, error));
    if (!outline.bind)
        return SM_OK;
    SM_TRY(sm_edge_list_reserve(&rules->forced, outline.forced, error));
    rules->forced.count = outline.forced;
    sm_parcel_get(parcel, rules->forced.edges, rules->forced.count * sizeof(sm_edge));
    sm_parcel_get(parcel, rules->minimum, rules->vertices * sizeof *rules->minimum);
    sm_parcel_get(parcel, rules->fixed, rules->vertices * sizeof *rules->fixed);
    sm_parcel_get(parcel, rules->spreads, rules->vertices * sizeof *rules->spreads);
    return SM_OK;
}

/* It goes out once, and then these follow it. */
typedef struct problem_outline {
    double heaviest;
    uint64_t vertices, has_sides, has_degrees, has_capacities;
    uint64_t spare_slots;
} problem_outline;

static void put_problem(sm_parcel *parcel, const sm_problem *problem)
{
    const size_t vertices = problem->vertices;
    const problem_outline outline = {problem->heaviest,         vertices,
                                     problem->right != NULL,    problem->degree != NULL,
                                     problem->capacity != NULL, problem->spare_slots};
    sm_parcel_put(parcel, &outline, sizeof outline);
    put_rules(parcel, problem->rules);
    if (problem->right)
        sm_parcel_put(parcel, problem->right, vertices * sizeof *problem->right);
    if (problem->degree)
        sm_parcel_put(parcel, problem->degree, vertices * sizeof *problem->degree);
    if (problem->capacity)
        sm_parcel_put(parcel, problem->capacity, vertices * sizeof *problem->capacity);
}

static sm_status get_problem(sm_parcel *parcel, sm_problem *problem, sm_error *error)
{
    problem_outline outline = {0};
    sm_parcel_get(parcel, &outline, sizeof outline);
    const size_t vertices = problem->vertices = outline.vertices;
    problem->heaviest = outline.heaviest;
    SM_TRY(get_rules(parcel, problem, error));
    if (outline.has_sides) {
        SM_TRY(sm_problem_make_sides(problem, error));
        sm_parcel_get(parcel, problem->right, vertices * sizeof *problem->right);
    }
    if (outline.has_degrees) {
        SM_TRY(sm_problem_make_degrees(problem, error));
        sm_parcel_get(parcel, problem->degree, vertices * sizeof *problem->degree);
    }
    if (!outline.has_capacities)
        return SM_OK;
    SM_TRY(sm_problem_make_capacities(problem, error));
    sm_parcel_get(parcel, problem->capacity, vertices * sizeof *problem->capacity);
    return sm_problem_make_slots(problem, outline.spare_slots, error);
}

typedef struct terms {
    uint64_t passes, list_length;
    double margin;
    uint64_t is_strict;
    uint64_t counts; /* the dual that bounds the pairs follows too */
} terms;

void sm_driver_export_prices(const sm_driver *driver, sm_parcel *parcel)
{
    const terms given = {driver->passes, driver->pacing.list_length, driver->margin,
                         driver->is_strict, driver->count_pricing.dual != NULL};
    sm_parcel_put(parcel, &given, sizeof given);
    if (given.passes == 1)
        put_problem(parcel, &driver->problem);
    put_dual(parcel, &driver->subgraph.dual);
    if (given.counts)
        put_dual(parcel, &driver->bonus.count);
}

sm_status sm_driver_import_prices(sm_driver *driver, sm_parcel *parcel, sm_error *error)
{
    terms given;
    if (!sm_parcel_get(parcel, &given, sizeof given) || given.passes != driver->passes + 1)
        return SM_FAIL(error, SM_BAD_USAGE, "these are not the prices for the next pass");
    driver->passes = given.passes;
    driver->pacing.list_length = given.list_length;
    driver->margin = given.margin;
    driver->is_strict = given.is_strict;
    driver->digest = (sm_digest){0};
    if (given.passes == 1)
        SM_TRY(get_problem(parcel, &driver->problem, error));
    SM_TRY(get_dual(parcel, &driver->subgraph.dual, &driver->problem, error));
    if (given.counts)
        SM_TRY(get_dual(parcel, &driver->bonus.count, &driver->problem, error));
    SM_TRY(sm_parcel_check(parcel, error));
    return sm_driver_begin_pricing(driver, given.counts, error);
}

/* Late in a run few vertices have anything to report, so each entry names its own. A list of them
 * ends with one of zeros. */
typedef struct raise_entry {
    uint64_t vertex;
    double units;
} raise_entry;

typedef struct candidate_entry {
    uint32_t slot, kind;
    sm_candidate candidate;
} candidate_entry;

void sm_pricing_export(const sm_pricing *pricing, sm_parcel *parcel)
{
    const sm_candidates *candidates = &pricing->candidates;
    const double *raises = pricing->raises.data;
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
    double *raises = pricing->raises.data;
    pricing->violated += sm_parcel_get_count(parcel);
    for (raise_entry next; sm_parcel_get(parcel, &next, sizeof next) && next.units > 0;)
        raises[next.vertex] = next.units > raises[next.vertex] ? next.units : raises[next.vertex];
    for (candidate_entry next; sm_parcel_get(parcel, &next, sizeof next) && next.candidate.rank;)
        sm_candidates_insert(&pricing->candidates, next.slot, next.kind, next.candidate);
}
