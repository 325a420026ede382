/* A number for each of some pairs of vertices. */
#ifndef SM_BASE_PAIR_TABLE_H
#define SM_BASE_PAIR_TABLE_H

#include "base/bits.h"
#include "base/memory.h"

typedef struct sm_pair_entry {
    uint32_t ends[2]; /* the lower first; equal in an unused entry */
    uint64_t value;
} sm_pair_entry;

/* All zeros is empty. */
typedef struct sm_pair_table {
    sm_pair_entry *entries;
    size_t count, size; /* the size is 0 or a power of two */
    sm_region memory;
} sm_pair_table;

static inline bool sm_pair_is_used(const sm_pair_entry *entry)
{
    return entry->ends[0] != entry->ends[1];
}

static inline uint64_t sm_pair_hash(uint32_t u, uint32_t v)
{
    return sm_mix(sm_min(u, v) << 32 | sm_max(u, v));
}

/* The pair's entry, or the unused one where it would go. */
static inline sm_pair_entry *sm_pair_table_probe(const sm_pair_table *table, uint32_t u, uint32_t v)
{
    const uint64_t low = sm_min(u, v), high = sm_max(u, v);
    for (size_t at = sm_pair_hash(u, v);; at++) {
        sm_pair_entry *entry = &table->entries[at & (table->size - 1)];
        if (!sm_pair_is_used(entry) || (entry->ends[0] == low && entry->ends[1] == high))
            return entry;
    }
}

/* 0 for a pair that is not there. The order of the two vertices does not matter. */
static inline uint64_t sm_pair_table_get(const sm_pair_table *table, uint32_t u, uint32_t v)
{
    return table->count ? sm_pair_table_probe(table, u, v)->value : 0;
}

/* For an empty table. Pairs that come in the order of another's entries would else pile up in a few
 * long runs while it grows. */
sm_status sm_pair_table_reserve(sm_pair_table *table, size_t count, sm_error *error);

/* The vertices differ. */
sm_status sm_pair_table_set(sm_pair_table *table, uint32_t u, uint32_t v, uint64_t value,
                            sm_error *error);

/* Makes the copy, whose old content is not freed. Free it whether or not this succeeds. */
sm_status sm_pair_table_copy(sm_pair_table *copy, const sm_pair_table *table, sm_error *error);
void sm_pair_table_free(sm_pair_table *table);

#endif
