#include "subgraph/candidates.h"

#include <sched.h>

/* A list's `least` is its lock too, as that line of the cache has to be fetched anyway. This value
 * is below every order, so a reader who meets it comes to wait for the lock. */
enum { LOCKED = 1, SPINS_BEFORE_YIELDING = 256 };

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

void sm_candidates_free(sm_candidates *candidates)
{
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
}

void sm_candidates_insert(sm_candidates *candidates, uint32_t slot, size_t kind,
                          sm_candidate candidate)
{
    uint64_t *least = &candidates->least[slot][kind];
    const sm_candidate *list = sm_candidates_list(candidates, slot, kind),
                       *last = &list[candidates->lengths[kind] - 1];
    sm_prefetch(list);
    for (unsigned spins = 1; __atomic_exchange_n(least, LOCKED, __ATOMIC_ACQUIRE) == LOCKED;
         spins++)
        if (spins % SPINS_BEFORE_YIELDING == 0)
            sched_yield();
    insert(candidates, slot, kind, candidate);
    __atomic_store_n(least, last->rank ? sm_candidate_order(candidates, slot, *last) : 0,
                     __ATOMIC_RELEASE);
}

static bool is_among(const sm_candidate *entries, size_t count, uint32_t neighbour)
{
    for (size_t i = 0; i < count; i++)
        if (entries[i].rank && entries[i].neighbour == neighbour)
            return true;
    return false;
}

/* Among the first `depths` of each list at a slot. */
static bool is_listed(const sm_candidates *candidates, const size_t *depths, uint32_t at,
                      uint32_t sought)
{
    return is_among(sm_candidates_list(candidates, at, SM_BEST), depths[SM_BEST], sought) ||
           is_among(sm_candidates_list(candidates, at, SM_RANDOM), depths[SM_RANDOM], sought);
}

/* The lists keep their proportion. */
static void cut_short(const sm_candidates *candidates, uint64_t most, size_t *depths)
{
    const size_t *lengths = candidates->lengths;
    uint64_t filled[SM_CANDIDATE_LISTS][SM_LONGEST_CANDIDATE_LIST] = {0}, total = 0;
    for (uint32_t slot = 0; slot < candidates->slots; slot++)
        for (size_t kind = 0; kind < SM_CANDIDATE_LISTS; kind++) {
            const sm_candidate *own = sm_candidates_list(candidates, slot, kind);
            for (size_t i = 0; i < lengths[kind] && own[i].rank; i++, total++)
                filled[kind][i]++;
        }
    while (total > most && depths[SM_BEST] + depths[SM_RANDOM] > 1) {
        const size_t kind = depths[SM_BEST] == 1 || depths[SM_RANDOM] * lengths[SM_BEST] >
                                                        depths[SM_BEST] * lengths[SM_RANDOM]
                                ? SM_RANDOM
                                : SM_BEST;
        total -= filled[kind][--depths[kind]];
    }
}

static sm_status collect_at(const sm_candidates *candidates, const size_t *depths, uint32_t slot,
                            const uint32_t *owner, sm_edge_list *list, sm_error *error)
{
    for (size_t kind = 0; kind < SM_CANDIDATE_LISTS; kind++) {
        const sm_candidate *own = sm_candidates_list(candidates, slot, kind);
        for (size_t i = 0; i < depths[kind] && own[i].rank; i++) {
            const uint32_t neighbour = own[i].neighbour;
            if ((kind == SM_RANDOM && is_among(sm_candidates_list(candidates, slot, SM_BEST),
                                               depths[SM_BEST], neighbour)) ||
                (neighbour < slot && is_listed(candidates, depths, neighbour, slot)))
                continue;
            SM_TRY(sm_edge_list_add(list,
                                    (sm_edge){owner ? owner[slot] : slot,
                                              owner ? owner[neighbour] : neighbour, own[i].weight},
                                    error));
        }
    }
    return SM_OK;
}

sm_status sm_candidates_collect(const sm_candidates *candidates, const uint32_t *owner,
                                uint64_t most, sm_edge_list *list, sm_error *error)
{
    size_t depths[] = {candidates->lengths[SM_BEST], candidates->lengths[SM_RANDOM]};
    if (candidates->slots * sm_candidates_per_slot(candidates) > most)
        cut_short(candidates, most, depths);
    for (uint32_t slot = 0; slot < candidates->slots; slot++)
        SM_TRY(collect_at(candidates, depths, slot, owner, list, error));
    return SM_OK;
}
