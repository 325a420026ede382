/* For each slot, its few best edges and a few at random. The ends of these edges are slots.
 *
 * Contract: what is collected depends on the set of edges offered, and not on their order. */
#ifndef SM_SUBGRAPH_CANDIDATES_H
#define SM_SUBGRAPH_CANDIDATES_H

#include "base/bits.h"
#include "result/edge_list.h"

enum { SM_BEST, SM_RANDOM, SM_CANDIDATE_LISTS };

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
    uint32_t (*least)[SM_CANDIDATE_LISTS]; /* the rank of each list's last entry */
    sm_region least_memory, entries;
    sm_region locks; /* if threads share it */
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

/* Lets any threads offer edges at once. */
sm_status sm_candidates_share(sm_candidates *candidates, sm_error *error);
void sm_candidates_free(sm_candidates *candidates);

void sm_candidates_insert(sm_candidates *candidates, uint32_t slot, size_t kind,
                          sm_candidate candidate);

/* The rank is above 0. */
static inline void sm_candidates_offer(sm_candidates *candidates, sm_edge edge, uint32_t rank)
{
    const uint64_t pair = sm_min(edge.u, edge.v) << 32 | sm_max(edge.u, edge.v);
    const uint32_t ranks[] = {rank, (uint32_t)sm_mix(pair + candidates->seed) | 1},
                   ends[] = {edge.u, edge.v};
    for (size_t end = 0; end < 2; end++)
        for (size_t kind = 0; kind < SM_CANDIDATE_LISTS; kind++)
            if (ranks[kind] >= SM_LOAD_SHARED(&candidates->least[ends[end]][kind]))
                sm_candidates_insert(candidates, ends[end], kind,
                                     (sm_candidate){ranks[kind], ends[!end], edge.weight});
}

/* Appends each listed edge once. */
sm_status sm_candidates_collect(const sm_candidates *candidates, sm_edge_list *list,
                                sm_error *error);

#endif
