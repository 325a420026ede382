/* Where an index's arrays, of numbers and of prefixes, have the entries of many labels. */
#ifndef SM_LABELS_ARRAY_ENTRIES_H
#define SM_LABELS_ARRAY_ENTRIES_H

#include "labels/label_index.h"

/* Stands for the entry of a label that belongs in a hash table, and is 0. */
extern const uint32_t sm_no_entry;

/* For up to SM_LABELS_AT_ONCE. True if each has an entry. */
bool sm_locate_in_arrays(const sm_label_index *index, sm_packed_labels sought,
                         const uint32_t **entries);

#ifdef __x86_64__
/* The same for a multiple of four. */
SM_AVX2 bool sm_locate_in_fours(const sm_label_index *index, sm_packed_labels sought,
                                const uint32_t **entries);
#endif

/* Gives the vertex of each entry, or SM_NO_VERTEX. True if each has one. */
bool sm_load_entries(const uint32_t *const *entries, size_t count, sm_simd simd,
                     uint32_t *vertices);

static inline void sm_prefetch_entries(const uint32_t *const *entries, size_t count)
{
#pragma GCC unroll 8
    for (size_t i = 0; i < count; i++)
        sm_prefetch(entries[i]);
}

#endif
