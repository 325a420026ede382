#include "subgraph/candidates.h"

#include <pthread.h>

enum { LOCKS = 1024 };

typedef union lock {
    pthread_mutex_t mutex;
    char cache_line[64];
} lock;

sm_status sm_candidates_grow(sm_candidates *candidates, size_t slots, sm_error *error)
{
    SM_TRY(sm_region_grow(&candidates->least_memory, slots * sizeof *candidates->least,
                          "the candidates", error));
    candidates->least = candidates->least_memory.data;
    SM_TRY(sm_region_grow(&candidates->entries,
                          slots * sm_candidates_per_slot(candidates) * sizeof(sm_candidate),
                          "the candidates", error));
    candidates->slots = slots;
    return SM_OK;
}

sm_status sm_candidates_share(sm_candidates *candidates, sm_error *error)
{
    SM_TRY(sm_region_map(&candidates->locks, LOCKS * sizeof(lock), "the candidates", error));
    for (size_t i = 0; i < LOCKS; i++)
        pthread_mutex_init(&((lock *)candidates->locks.data)[i].mutex, NULL);
    return SM_OK;
}

void sm_candidates_free(sm_candidates *candidates)
{
    sm_region_free(&candidates->locks);
    sm_region_free(&candidates->least_memory);
    sm_region_free(&candidates->entries);
}

/* A list is in falling order, and has the heaviest of parallel edges. */
static void insert(sm_candidates *candidates, uint32_t slot, size_t kind, sm_candidate candidate)
{
    sm_candidate *list = sm_candidates_list(candidates, slot, kind);
    const uint64_t order = sm_candidate_order(candidates, slot, candidate);
    const size_t length = candidates->lengths[kind];
    size_t at = 0;
    while (at + 1 < length && list[at].rank && list[at].neighbour != candidate.neighbour)
        at++;
    if (list[at].rank && (list[at].neighbour == candidate.neighbour
                              ? candidate.weight <= list[at].weight
                              : order <= sm_candidate_order(candidates, slot, list[at])))
        return;
    for (; at > 0 && sm_candidate_order(candidates, slot, list[at - 1]) < order; at--)
        list[at] = list[at - 1];
    list[at] = candidate;
    SM_STORE_SHARED(&candidates->least[slot][kind],
                    list[length - 1].rank ? sm_candidate_order(candidates, slot, list[length - 1])
                                          : 0);
}

void sm_candidates_insert(sm_candidates *candidates, uint32_t slot, size_t kind,
                          sm_candidate candidate)
{
    lock *locks = candidates->locks.data;
    sm_prefetch(sm_candidates_list(candidates, slot, kind));
    if (locks)
        pthread_mutex_lock(&locks[slot % LOCKS].mutex);
    insert(candidates, slot, kind, candidate);
    if (locks)
        pthread_mutex_unlock(&locks[slot % LOCKS].mutex);
}

static bool is_among(const sm_candidate *entries, size_t count, uint32_t neighbour)
{
    for (size_t i = 0; i < count; i++)
        if (entries[i].rank && entries[i].neighbour == neighbour)
            return true;
    return false;
}

sm_status sm_candidates_collect(const sm_candidates *candidates, const uint32_t *owner,
                                sm_edge_list *list, sm_error *error)
{
    const size_t count = sm_candidates_per_slot(candidates);
    for (uint32_t slot = 0; slot < candidates->slots; slot++) {
        const sm_candidate *own = sm_candidates_list(candidates, slot, 0);
        for (size_t i = 0; own->rank && i < count; i++) {
            const uint32_t neighbour = own[i].neighbour;
            if (own[i].rank && !is_among(own, i, neighbour) &&
                (slot < neighbour ||
                 !is_among(sm_candidates_list(candidates, neighbour, 0), count, slot)))
                SM_TRY(
                    sm_edge_list_add(list,
                                     (sm_edge){owner ? owner[slot] : slot,
                                               owner ? owner[neighbour] : neighbour, own[i].weight},
                                     error));
        }
    }
    return SM_OK;
}
