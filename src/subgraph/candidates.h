/* For each slot, its few best edges and a few at random. The ends of these edges are slots.
 *
 * Contract: what is collected depends on the set of edges offered, and not on their order. Any
 * threads may offer edges at once. */
#ifndef SM_SUBGRAPH_CANDIDATES_H
#define SM_SUBGRAPH_CANDIDATES_H

#include "result/edge_list.h"
#include "subgraph/shortlist.h"

enum { SM_BEST, SM_RANDOM, SM_CANDIDATE_LISTS };
enum { SM_LONGEST_CANDIDATE_LIST = 64 };

typedef struct sm_candidate {
    uint32_t rank; /* 0 for none */
    uint32_t neighbour;
    double weight;
} sm_candidate;

/* The owner sets the first two fields of a zeroed one. */
typedef struct sm_candidates {
    uint64_t seed;
    size_t lengths[SM_CANDIDATE_LISTS];
    size_t slots;
    uint64_t (*least)[SM_CANDIDATE_LISTS]; /* the order of each list's last entry */
    sm_region least_memory, entries;
} sm_candidates;

static inline size_t sm_candidates_per_slot(const sm_candidates *candidates)
{
    return candidates->lengths[SM_BEST] + candidates->lengths[SM_RANDOM];
}

static inline sm_candidate *sm_candidates_list(const sm_candidates *candidates, uint32_t slot,
                                               size_t kind)
{
    return (sm_candidate *)candidates->entries.data + slot * sm_candidates_per_slot(candidates) +
           kind * candidates->lengths[SM_BEST];
}

sm_status sm_candidates_grow(sm_candidates *candidates, size_t slots, sm_error *error);
void sm_candidates_free(sm_candidates *candidates);

void sm_candidates_insert(sm_candidates *candidates, uint32_t slot, size_t kind,
                          sm_candidate candidate);

/* Ties of rank are broken differently at each slot. */
static inline uint64_t sm_candidate_order(const sm_candidates *candidates, uint32_t slot,
                                          sm_candidate candidate)
{
    return sm_shortlist_entry(slot ^ (uint32_t)candidates->seed, candidate.neighbour,
                              candidate.rank);
}

static inline void sm_candidates_offer_at(sm_candidates *candidates, uint32_t slot, size_t kind,
                                          sm_candidate candidate)
{
    const uint64_t least = SM_LOAD_SHARED(&candidates->least[slot][kind]);
    if (candidate.rank >= least >> 32 && sm_candidate_order(candidates, slot, candidate) >= least)
        sm_candidates_insert(candidates, slot, kind, candidate);
}

/* The edge has a rank above 0 at each end. */
static inline void sm_candidates_offer(sm_candidates *candidates, size_t kind, sm_edge edge,
                                       uint32_t rank_at_u, uint32_t rank_at_v)
{
    sm_candidates_offer_at(candidates, edge.u, kind,
                           (sm_candidate){rank_at_u, edge.v, edge.weight});
    sm_candidates_offer_at(candidates, edge.v, kind,
                           (sm_candidate){rank_at_v, edge.u, edge.weight});
}

/* False for most edges. */
static inline bool sm_candidates_may_take(const sm_candidates *candidates, size_t kind,
                                          sm_edge edge, uint32_t rank)
{
    uint64_t(*least)[SM_CANDIDATE_LISTS] = candidates->least;
    return rank >=
           sm_min(SM_LOAD_SHARED(&least[edge.u][kind]), SM_LOAD_SHARED(&least[edge.v][kind])) >> 32;
}

/* Enters the edge for the lists of random ones. */
static inline void sm_candidates_draw(sm_candidates *candidates, sm_edge edge)
{
    const uint64_t pair = sm_min(edge.u, edge.v) << 32 | sm_max(edge.u, edge.v);
    const uint32_t lot = (uint32_t)sm_mix(pair + candidates->seed) | 1;
    if (sm_candidates_may_take(candidates, SM_RANDOM, edge, lot))
        sm_candidates_offer(candidates, SM_RANDOM, edge, lot, lot);
}

/* Appends each listed edge once, as between the slots' owners. Without those a slot is a vertex.
 * To stay within `most` edges it cuts the lists short, though it takes each slot's best. */
sm_status sm_candidates_collect(const sm_candidates *candidates, const uint32_t *owner,
                                uint64_t most, sm_edge_list *list, sm_error *error);

#endif
