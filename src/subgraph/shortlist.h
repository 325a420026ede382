/* Each vertex's few best edges, for cutting a list of edges down: nominate every edge at both ends,
 * then keep those that can still be withdrawn from one. */
#ifndef SM_SUBGRAPH_SHORTLIST_H
#define SM_SUBGRAPH_SHORTLIST_H

#include "base/bits.h"
#include "base/memory.h"

/* An entry holds a rank above a scrambled neighbour; 0 is empty. */
typedef struct sm_shortlists {
    uint64_t *entries;
    size_t length;
    sm_region memory;
} sm_shortlists;

static inline sm_status sm_shortlists_init(sm_shortlists *lists, size_t vertices, size_t length,
                                           sm_error *error)
{
    *lists = (sm_shortlists){.length = length};
    SM_TRY(sm_region_grow(&lists->memory, vertices * length * sizeof(uint64_t),
                          "compacting the kept edges", error));
    lists->entries = lists->memory.data;
    return SM_OK;
}

static inline void sm_shortlists_free(sm_shortlists *lists)
{
    sm_region_free(&lists->memory);
}

/* In the order of the values, to about six digits. */
static inline uint32_t sm_rank_of(double value)
{
    uint64_t bits = sm_bits_of(value);
    return (uint32_t)((bits >> 63 ? ~bits : bits | (uint64_t)1 << 63) >> 32);
}

/* Breaks ties differently at each vertex, and is one to one in the neighbour. */
static inline uint32_t sm_scrambled(uint32_t vertex, uint32_t neighbour)
{
    return (neighbour + vertex * 0x85EBCA6BU) * 0x9E3779B1U;
}

static inline uint64_t *sm_shortlist_of(const sm_shortlists *lists, uint32_t vertex)
{
    return lists->entries + vertex * lists->length;
}

static inline uint64_t sm_shortlist_entry(uint32_t vertex, uint32_t neighbour, uint32_t rank)
{
    return (uint64_t)rank << 32 | sm_scrambled(vertex, neighbour);
}

/* What a new entry has to beat: that of a parallel edge, or else the worst. */
static inline uint64_t *sm_shortlist_rival(uint64_t *list, size_t length, uint64_t entry)
{
    uint64_t worst = UINT64_MAX;
    size_t place = 0;
    for (size_t i = 0; i < length; i++) {
        uint64_t order = (uint32_t)list[i] == (uint32_t)entry ? 0 : list[i] | 1;
        place = order < worst ? i : place;
        worst = sm_min(order, worst);
    }
    return &list[place];
}

static inline void sm_nominate(const sm_shortlists *lists, uint32_t vertex, uint32_t neighbour,
                               uint32_t rank)
{
    const uint64_t entry = sm_shortlist_entry(vertex, neighbour, rank);
    uint64_t *place = sm_shortlist_rival(sm_shortlist_of(lists, vertex), lists->length, entry);
    *place = sm_max(*place, entry);
}

/* Each entry admits one edge, which is what makes a cap hard. */
static inline bool sm_withdraw(const sm_shortlists *lists, uint32_t vertex, uint32_t neighbour,
                               uint32_t rank)
{
    const uint64_t entry = sm_shortlist_entry(vertex, neighbour, rank);
    uint64_t *list = sm_shortlist_of(lists, vertex);
    bool found = false;
    for (size_t i = 0; i < lists->length; i++) {
        found |= list[i] == entry;
        list[i] = list[i] == entry ? 0 : list[i];
    }
    return found && entry != 0;
}

#endif
