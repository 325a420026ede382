/* The three kinds of first pass. Their filters only affect speed, and are made anew. */
#include "checkpoint/state.h"
#include "exchange/fields.h"

static bool is_amount(double value)
{
    return value >= 0 && value <= DBL_MAX;
}

static void save_shadow(const sm_shadow *shadow, uint64_t vertices, sm_parcel *parcel)
{
    for (uint32_t y = 0; y < vertices; y++) {
        const sm_vertex state = sm_shadow_vertex(shadow, y);
        sm_parcel_put(parcel, &state, sizeof state);
    }
}

static void restore_shadow(sm_shadow *shadow, uint64_t vertices, sm_parcel *parcel)
{
    uint64_t unpaired = 0; /* the two ends of a matched edge cancel out */
    sm_vertex state;
    for (uint32_t y = 0; y < vertices && sm_parcel_get(parcel, &state, sizeof state); y++) {
        if (state.weight == 0 ||
            !sm_parcel_expect(parcel, is_amount(state.weight) && is_amount(state.shadow_weight) &&
                                          sm_max(state.mate, state.shadow) < vertices))
            continue;
        const uint64_t hash = sm_mix(sm_pair_hash(y, state.mate) ^ sm_bits_of(state.weight));
        unpaired += y < state.mate ? hash : 0 - hash;
        sm_shadow_restore_vertex(shadow, y, state);
    }
    if (sm_parcel_expect(parcel, unpaired == 0) && vertices > 0)
        sm_shadow_restored(shadow);
}

static void restore_potentials(sm_potentials *potentials, uint64_t vertices, sm_parcel *parcel)
{
    for (uint32_t vertex = 0; vertex < vertices; vertex++) {
        const double p = sm_parcel_get_real(parcel);
        if (!sm_parcel_expect(parcel, is_amount(p)))
            return;
        if (p > 0)
            sm_potentials_set(potentials, vertex, p);
    }
}

static void save_local_ratio(const sm_local_ratio *matcher, sm_parcel *parcel)
{
    sm_parcel_put(parcel, matcher->potentials.p, matcher->vertex_count * sizeof(double));
    sm_put_edges(parcel, &matcher->stack);
    sm_parcel_put_count(parcel, matcher->purge_at);
}

static sm_status restore_local_ratio(sm_local_ratio *matcher, sm_parcel *parcel, sm_error *error)
{
    restore_potentials(&matcher->potentials, matcher->vertex_count, parcel);
    SM_TRY(sm_get_edges(parcel, &matcher->stack, matcher->vertex_count, error));
    matcher->purge_at = sm_parcel_get_count(parcel);
    sm_parcel_expect(parcel, matcher->purge_at >= matcher->stack.count);
    return SM_OK;
}

static void save_keeper(const sm_keeper *keeper, uint64_t vertices, sm_parcel *parcel)
{
    sm_parcel_put_count(parcel, keeper->vertices_kept);
    sm_put_edges(parcel, &keeper->kept);
    sm_parcel_put_count(parcel, keeper->selective);
    if (!keeper->selective)
        return;
    sm_parcel_put(parcel, keeper->potentials.p, vertices * sizeof(double));
    sm_parcel_put(parcel, keeper->raised.data, vertices * sizeof(double));
}

static sm_status restore_keeper(sm_keeper *keeper, uint64_t vertices, sm_parcel *parcel,
                                sm_error *error)
{
    keeper->vertices_kept = sm_parcel_get_at_most(parcel, vertices);
    SM_TRY(sm_get_edges(parcel, &keeper->kept, keeper->vertices_kept, error));
    keeper->selective = sm_parcel_get_flag(parcel);
    if (!keeper->selective)
        return SM_OK;
    restore_potentials(&keeper->potentials, vertices, parcel);
    sm_parcel_get(parcel, keeper->raised.data, vertices * sizeof(double));
    return SM_OK;
}

void sm_single_pass_save(const sm_single_pass *pass, sm_parcel *parcel)
{
    if (pass->options->algorithm == SM_SHADOW)
        save_shadow(&pass->shadow, pass->vertices, parcel);
    else
        save_local_ratio(&pass->local_ratio, parcel);
    if (pass->options->refine == SM_YES)
        save_keeper(&pass->keeper, pass->vertices, parcel);
}

sm_status sm_single_pass_restore(sm_single_pass *pass, sm_parcel *parcel, sm_error *error)
{
    if (pass->options->algorithm == SM_SHADOW)
        restore_shadow(&pass->shadow, pass->vertices, parcel);
    else
        SM_TRY(restore_local_ratio(&pass->local_ratio, parcel, error));
    return pass->options->refine == SM_YES
               ? restore_keeper(&pass->keeper, pass->vertices, parcel, error)
               : SM_OK;
}

void sm_dealing_save(const sm_dealing *dealing, sm_parcel *parcel)
{
    const size_t vertices = dealing->roster->vertices;
    sm_parcel_put_count(parcel, dealing->copy_count);
    sm_parcel_put(parcel, dealing->copies.data, dealing->copy_count * sizeof(sm_copy));
    sm_parcel_put(parcel, dealing->vertices.data, vertices * sizeof(sm_split_vertex));
    sm_parcel_put(parcel, dealing->cover.data, vertices * sizeof(double));
    save_keeper(&dealing->keeper, dealing->copy_count, parcel);
}

sm_status sm_dealing_restore(sm_dealing *dealing, sm_parcel *parcel, sm_error *error)
{
    const size_t vertices = dealing->roster->vertices,
                 count = sm_parcel_get_at_most(parcel, UINT32_MAX - vertices);
    SM_TRY(sm_region_grow(&dealing->copies, count * sizeof(sm_copy), "the capacities", error));
    sm_copy *copies = dealing->copies.data;
    sm_split_vertex *split = dealing->vertices.data;
    for (; dealing->copy_count < count; dealing->copy_count++) {
        sm_copy *copy = &copies[dealing->copy_count];
        sm_parcel_get(parcel, copy, sizeof *copy);
        if (!sm_parcel_expect(parcel, copy->owner < vertices && copy->next < count))
            return SM_OK;
        dealing->of_side[sm_is_on_right(dealing->roster, copy->owner)]++;
    }
    sm_parcel_get(parcel, split, vertices * sizeof *split);
    for (size_t vertex = 0; vertex < vertices; vertex++)
        sm_parcel_expect(parcel, split[vertex].copies == 0 || split[vertex].last < count);
    sm_parcel_get(parcel, dealing->cover.data, vertices * sizeof(double));
    SM_TRY(sm_keeper_grow(&dealing->keeper, count, error));
    return restore_keeper(&dealing->keeper, count, parcel, error);
}

/* Without capacities, a selective pass no longer notes which vertices it has met. */
static bool notes_slots(const sm_sampling *sampling)
{
    return !sampling->selective || sampling->roster->table;
}

void sm_sampling_save(const sm_sampling *sampling, sm_parcel *parcel)
{
    sm_parcel_put(parcel, sampling->met, sizeof sampling->met);
    sm_parcel_put(parcel, sampling->capacity, sizeof sampling->capacity);
    sm_parcel_put(parcel, sampling->large, sizeof sampling->large);
    sm_parcel_put_count(parcel, sampling->small_capacity);
    sm_parcel_put_count(parcel, sampling->selective);
    if (notes_slots(sampling))
        sm_parcel_put(parcel, sampling->slots.data, sampling->vertices * sizeof(sm_slot_range));
    if (!sampling->selective) {
        sm_put_edges(parcel, &sampling->kept);
        return;
    }
    sm_parcel_put_real(parcel, sampling->usual);
    sm_parcel_put(parcel, sampling->heaviest.data, sampling->vertices * sizeof(double));
    for (size_t kind = 0; kind < SM_CANDIDATE_LISTS; kind++)
        sm_parcel_put_count(parcel, sampling->lists.lengths[kind]);
    sm_parcel_put_count(parcel, sampling->lists.slots);
    sm_put_candidates(parcel, &sampling->lists);
}

static sm_status find_owners(sm_sampling *sampling, sm_parcel *parcel, sm_error *error)
{
    const sm_slot_range *slots = sampling->slots.data;
    SM_TRY(sm_region_grow(&sampling->owners, sampling->lists.slots * sizeof(uint32_t),
                          "the first pass", error));
    for (uint32_t vertex = 0; vertex < sampling->vertices; vertex++) {
        const uint64_t end = (uint64_t)slots[vertex].first + slots[vertex].count;
        if (!sm_parcel_expect(parcel, end <= sampling->lists.slots))
            break;
        for (size_t slot = slots[vertex].first; slot < end; slot++)
            ((uint32_t *)sampling->owners.data)[slot] = vertex;
    }
    return SM_OK;
}

static sm_status restore_lists(sm_sampling *sampling, sm_parcel *parcel, sm_error *error)
{
    sm_candidates *lists = &sampling->lists;
    for (size_t kind = 0; kind < SM_CANDIDATE_LISTS; kind++) {
        lists->lengths[kind] = sm_parcel_get_at_most(parcel, SM_LONGEST_CANDIDATE_LIST);
        sm_parcel_expect(parcel, lists->lengths[kind] > 0);
    }
    const uint64_t slots = sm_parcel_get_at_most(parcel, UINT32_MAX - 1);
    if (!sm_parcel_expect(parcel, sampling->roster->table || slots == sampling->vertices))
        return SM_OK;
    SM_TRY(sm_candidates_grow(lists, slots, error));
    sm_merge_candidates(parcel, lists);
    return sampling->roster->table ? find_owners(sampling, parcel, error) : SM_OK;
}

sm_status sm_sampling_restore(sm_sampling *sampling, sm_parcel *parcel, sm_error *error)
{
    sm_parcel_get(parcel, sampling->met, sizeof sampling->met);
    sm_parcel_get(parcel, sampling->capacity, sizeof sampling->capacity);
    sm_parcel_get(parcel, sampling->large, sizeof sampling->large);
    sampling->small_capacity = sm_parcel_get_count(parcel);
    sampling->selective = sm_parcel_get_flag(parcel);
    if (notes_slots(sampling))
        sm_parcel_get(parcel, sampling->slots.data, sampling->vertices * sizeof(sm_slot_range));
    else
        sm_region_free(&sampling->slots);
    if (!sampling->selective)
        return sm_get_edges(parcel, &sampling->kept, sampling->vertices, error);
    sampling->usual = sm_parcel_get_real(parcel);
    sm_parcel_get(parcel, sampling->heaviest.data, sampling->vertices * sizeof(double));
    return restore_lists(sampling, parcel, error);
}
