/* A row of a log, or part of what several have added up to. */
#ifndef SM_MERGE_RECORD_H
#define SM_MERGE_RECORD_H

#include "base/bits.h"

typedef struct sm_record {
    uint64_t key;
    uint64_t value; /* the bits of a weight, or a NaN that fold.c has made */
} sm_record;

/* Each pair has its own key, and keys lie evenly however the degrees do. */
static inline uint64_t sm_key_of_pair(uint32_t u, uint32_t v)
{
    return sm_mix((uint64_t)u << 32 | v);
}

/* Undoes sm_mix, with the inverses of its factors. The high half is u. */
static inline uint64_t sm_pair_of_key(uint64_t key)
{
    key = (key ^ key >> 31 ^ key >> 62) * 0x319642B2D24D8EC3U;
    key = (key ^ key >> 27 ^ key >> 54) * 0x96DE1B173F119089U;
    return key ^ key >> 30 ^ key >> 60;
}

/* Those of parts add up to that of the whole. */
static inline uint64_t sm_records_checksum(const sm_record *records, size_t count)
{
    uint64_t sum = 0;
    for (size_t i = 0; i < count; i++)
        sum += records[i].key + records[i].value;
    return sum;
}

#endif
