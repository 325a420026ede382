#include "exchange/fields.h"

enum { GOT_AT_ONCE = 1 << 16, MOST_EXPONENT = 2048 };

void sm_put_edges(sm_parcel *parcel, const sm_edge_list *list)
{
    sm_parcel_put_count(parcel, list->count);
    sm_parcel_put(parcel, list->edges, list->count * sizeof(sm_edge));
}

/* The list grows with what arrives, and not with what a count claims. */
sm_status sm_get_edges(sm_parcel *parcel, sm_edge_list *list, uint64_t vertices, sm_error *error)
{
    for (uint64_t left = sm_parcel_get_count(parcel); left > 0 && sm_parcel_is_sound(parcel);) {
        const size_t count = sm_min(left, GOT_AT_ONCE);
        SM_TRY(sm_edge_list_reserve(list, list->count + count, error));
        sm_edge *edges = list->edges + list->count;
        bool possible = sm_parcel_get(parcel, edges, count * sizeof *edges);
        for (size_t i = 0; i < count; i++)
            possible &= sm_max(edges[i].u, edges[i].v) < vertices && edges[i].u != edges[i].v &&
                        isfinite(edges[i].weight);
        sm_parcel_expect(parcel, possible);
        list->count += count;
        left -= count;
    }
    return sm_parcel_check(parcel, error);
}

static void put_pairs(sm_parcel *parcel, const sm_pair_table *pairs)
{
    sm_parcel_put_count(parcel, pairs->count);
    for (size_t i = 0; i < pairs->size; i++)
        if (sm_pair_is_used(&pairs->entries[i]))
            sm_parcel_put(parcel, &pairs->entries[i], sizeof(sm_pair_entry));
}

static sm_status get_pairs(sm_parcel *parcel, sm_pair_table *pairs, uint64_t vertices,
                           sm_error *error)
{
    uint64_t left = sm_parcel_get_at_most(parcel, sm_min(vertices * vertices, (uint64_t)1 << 40));
    SM_TRY(sm_pair_table_reserve(pairs, left, error));
    for (sm_pair_entry entry; left > 0 && sm_parcel_get(parcel, &entry, sizeof entry); left--)
        if (sm_parcel_expect(parcel, entry.ends[0] < entry.ends[1] && entry.ends[1] < vertices))
            SM_TRY(sm_pair_table_set(pairs, entry.ends[0], entry.ends[1], entry.value, error));
    return sm_parcel_check(parcel, error);
}

static void get_flags(sm_parcel *parcel, bool *flags, size_t count)
{
    uint8_t *bytes = (uint8_t *)flags, any = 0;
    sm_parcel_get(parcel, bytes, count);
    for (size_t i = 0; i < count; i++)
        any |= bytes[i];
    sm_parcel_expect(parcel, any <= 1);
}

enum { NO_RULES, BARRING_RULES, BINDING_RULES };

static void put_rules(sm_parcel *parcel, const sm_rules *rules)
{
    sm_parcel_put_count(parcel, sm_rules_bind(rules) ? BINDING_RULES
                                : rules              ? BARRING_RULES
                                                     : NO_RULES);
    if (rules)
        put_pairs(parcel, &rules->barred);
    if (!sm_rules_bind(rules))
        return;
    sm_parcel_put_count(parcel, rules->has_spread);
    sm_parcel_put_count(parcel, rules->spreads_right);
    sm_put_edges(parcel, &rules->forced);
    sm_parcel_put(parcel, rules->minimum, rules->vertices * sizeof *rules->minimum);
    sm_parcel_put(parcel, rules->fixed, rules->vertices * sizeof *rules->fixed);
    sm_parcel_put(parcel, rules->spreads, rules->vertices);
}

static sm_status get_rules(sm_parcel *parcel, sm_problem *problem, sm_error *error)
{
    const uint64_t kind = sm_parcel_get_at_most(parcel, BINDING_RULES);
    if (kind == NO_RULES)
        return SM_OK;
    SM_TRY(sm_rules_new(&problem->rules, problem->vertices, kind == BINDING_RULES, error));
    sm_rules *rules = problem->rules;
    SM_TRY(get_pairs(parcel, &rules->barred, rules->vertices, error));
    if (kind != BINDING_RULES)
        return SM_OK;
    rules->has_spread = sm_parcel_get_flag(parcel);
    rules->spreads_right = sm_parcel_get_flag(parcel);
    SM_TRY(sm_get_edges(parcel, &rules->forced, rules->vertices, error));
    sm_parcel_get(parcel, rules->minimum, rules->vertices * sizeof *rules->minimum);
    sm_parcel_get(parcel, rules->fixed, rules->vertices * sizeof *rules->fixed);
    get_flags(parcel, rules->spreads, rules->vertices);
    return SM_OK;
}

static void put_if_any(sm_parcel *parcel, const void *array, size_t size)
{
    sm_parcel_put_count(parcel, array != NULL);
    if (array)
        sm_parcel_put(parcel, array, size);
}

void sm_put_problem(sm_parcel *parcel, const sm_problem *problem)
{
    const size_t vertices = problem->vertices;
    sm_parcel_put_count(parcel, vertices);
    sm_parcel_put_real(parcel, problem->heaviest);
    put_rules(parcel, problem->rules);
    put_if_any(parcel, problem->right, vertices);
    put_if_any(parcel, problem->degree, vertices * sizeof *problem->degree);
    put_if_any(parcel, problem->capacity, vertices * sizeof *problem->capacity);
    sm_parcel_put_count(parcel, problem->slots != NULL);
    sm_parcel_put_count(parcel, problem->spare_slots);
}

sm_status sm_get_problem(sm_parcel *parcel, sm_problem *problem, uint64_t most_vertices,
                         sm_error *error)
{
    const size_t vertices = problem->vertices = sm_parcel_get_at_most(parcel, most_vertices);
    problem->heaviest = sm_parcel_get_real(parcel);
    sm_parcel_expect(parcel, isfinite(problem->heaviest));
    SM_TRY(get_rules(parcel, problem, error));
    if (sm_parcel_get_flag(parcel)) {
        SM_TRY(sm_problem_make_sides(problem, error));
        get_flags(parcel, problem->right, vertices);
    }
    if (sm_parcel_get_flag(parcel)) {
        SM_TRY(sm_problem_make_degrees(problem, error));
        sm_parcel_get(parcel, problem->degree, vertices * sizeof *problem->degree);
    }
    if (sm_parcel_get_flag(parcel)) {
        SM_TRY(sm_problem_make_capacities(problem, error));
        sm_parcel_get(parcel, problem->capacity, vertices * sizeof *problem->capacity);
    }
    const bool has_slots = sm_parcel_get_at_most(parcel, problem->capacity != NULL);
    const uint64_t spare_slots = sm_parcel_get_count(parcel);
    SM_TRY(sm_parcel_check(parcel, error));
    return has_slots ? sm_problem_make_slots(problem, spare_slots, error) : SM_OK;
}

enum { NO_DUAL, COUNTING_DUAL, NARROW_DUAL, WIDE_DUAL };

void sm_put_dual(sm_parcel *parcel, const sm_dual *dual)
{
    const sm_objective *objective = &dual->objective;
    sm_parcel_put_count(parcel, !dual->y                     ? NO_DUAL
                                : sm_counts_pairs(objective) ? COUNTING_DUAL
                                : objective->wide            ? WIDE_DUAL
                                                             : NARROW_DUAL);
    if (!dual->y)
        return;
    sm_parcel_put_count(parcel, (uint64_t)objective->exponent);
    sm_parcel_put(parcel, (sm_wide[]){objective->bonus, objective->penalty, objective->step},
                  3 * sizeof(sm_wide));
    sm_parcel_put(parcel, dual->y, dual->vertices * sm_dual_width(dual));
    sm_parcel_put_count(parcel, dual->set_count);
    for (size_t i = 0; i < dual->set_count; i++) {
        const sm_dual_set *set = &dual->sets[i];
        sm_parcel_put(parcel, (uint32_t[]){set->parent, set->size}, 2 * sizeof(uint32_t));
        sm_parcel_put(parcel, &set->z, sizeof set->z);
    }
    if (dual->set_count > 0)
        sm_parcel_put(parcel, dual->set_of, dual->vertices * sizeof *dual->set_of);
    put_pairs(parcel, &dual->pairs);
}

static sm_objective get_objective(sm_parcel *parcel, uint64_t kind)
{
    const int64_t exponent = (int64_t)sm_parcel_get_count(parcel);
    const bool possible =
        sm_parcel_expect(parcel, exponent > -MOST_EXPONENT && exponent < MOST_EXPONENT);
    sm_objective objective = kind == COUNTING_DUAL || !possible
                                 ? sm_counting_objective()
                                 : sm_objective_in_units((int)exponent, kind == WIDE_DUAL);
    sm_parcel_expect(parcel, exponent == objective.exponent);
    sm_parcel_get(parcel, &objective.bonus, sizeof objective.bonus);
    sm_parcel_get(parcel, &objective.penalty, sizeof objective.penalty);
    sm_parcel_get(parcel, &objective.step, sizeof objective.step);
    return objective;
}

static sm_status get_sets(sm_parcel *parcel, sm_dual *dual, sm_error *error)
{
    for (uint64_t left = sm_parcel_get_at_most(parcel, dual->vertices); left > 0; left--) {
        uint32_t parent, size;
        sm_wide z;
        sm_parcel_get(parcel, &parent, sizeof parent);
        sm_parcel_get(parcel, &size, sizeof size);
        sm_parcel_get(parcel, &z, sizeof z);
        if (!sm_parcel_expect(parcel, parent == SM_NO_SET || parent < dual->set_count))
            return SM_OK;
        SM_TRY(sm_dual_add_set(dual, parent, size, z, error));
    }
    if (dual->set_count == 0)
        return SM_OK;
    bool possible = sm_parcel_get(parcel, dual->set_of, dual->vertices * sizeof *dual->set_of);
    for (size_t vertex = 0; vertex < dual->vertices; vertex++)
        possible &= dual->set_of[vertex] == SM_NO_SET || dual->set_of[vertex] < dual->set_count;
    sm_parcel_expect(parcel, possible);
    return SM_OK;
}

sm_status sm_get_dual(sm_parcel *parcel, sm_dual *dual, const sm_problem *problem, sm_error *error)
{
    const uint64_t kind = sm_parcel_get_at_most(parcel, WIDE_DUAL);
    if (kind == NO_DUAL)
        return sm_parcel_check(parcel, error);
    const sm_objective objective = get_objective(parcel, kind);
    SM_TRY(sm_dual_init(dual, problem, &objective, error));
    sm_parcel_get(parcel, dual->y, dual->vertices * sm_dual_width(dual));
    SM_TRY(get_sets(parcel, dual, error));
    return get_pairs(parcel, &dual->pairs, dual->vertices, error);
}

/* Late in a run few slots have any, so each names its own. One of zeros follows the last. */
typedef struct candidate_entry {
    uint32_t slot, kind;
    sm_candidate candidate;
} candidate_entry;

void sm_put_candidates(sm_parcel *parcel, const sm_candidates *candidates)
{
    for (uint32_t slot = 0; slot < candidates->slots; slot++)
        for (uint32_t kind = 0; kind < SM_CANDIDATE_LISTS; kind++) {
            const sm_candidate *list = sm_candidates_list(candidates, slot, kind);
            for (size_t i = 0; i < candidates->lengths[kind] && list[i].rank; i++)
                sm_parcel_put(parcel, &(candidate_entry){slot, kind, list[i]},
                              sizeof(candidate_entry));
        }
    sm_parcel_put(parcel, &(candidate_entry){0}, sizeof(candidate_entry));
}

void sm_merge_candidates(sm_parcel *parcel, sm_candidates *candidates)
{
    for (candidate_entry next; sm_parcel_get(parcel, &next, sizeof next) && next.candidate.rank;)
        if (sm_parcel_expect(parcel,
                             sm_max(next.slot, next.candidate.neighbour) < candidates->slots &&
                                 next.slot != next.candidate.neighbour &&
                                 next.kind < SM_CANDIDATE_LISTS && isfinite(next.candidate.weight)))
            sm_candidates_insert(candidates, next.slot, next.kind, next.candidate);
}
