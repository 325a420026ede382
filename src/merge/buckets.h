/* Records, divided by some bits of their keys, in memory and beyond it.
 *
 * All buckets have the same room in one table. When one is full, its pairs are shortened, if that
 * has lately paid. Failing that the table doubles, and at its limit the bucket is appended to a
 * scratch file as an extent. Nothing here affects what the records stand for.
 *
 * This is the partitioning of hash aggregation: Graefe, "Query evaluation techniques for large
 * databases", 1993. */
#ifndef SM_MERGE_BUCKETS_H
#define SM_MERGE_BUCKETS_H

#include "base/memory.h"
#include "io/spill.h"
#include "merge/record.h"

enum { SM_RECORDS_A_UNIT = SM_SPILL_UNIT / sizeof(sm_record) };

/* Only a bucket's last one may end within a unit. */
typedef struct sm_extent {
    uint64_t offset;
    uint32_t count, next; /* extents are numbered from 1 */
} sm_extent;

typedef struct sm_bucket {
    sm_record *next, *full;     /* in the table */
    uint64_t spilled, checksum; /* of the records in its extents */
    uint32_t first_extent, last_extent;
    bool shortens_well;
} sm_bucket;

typedef struct sm_buckets {
    const sm_options *options;
    unsigned shared_bits, bits; /* the leading ones that all keys share, and those that follow */
    size_t count;
    sm_bucket *each;
    size_t room, most_room; /* for the records of one bucket */
    size_t spares;          /* so many rooms follow those of the buckets, for sorting */
    sm_region table, extents;
    uint32_t extent_count;
    sm_spill *spill; /* or NULL */
    unsigned turns_to_skip;
} sm_buckets;

/* For about so many bytes, and at least `expected` records if those allow it. The options must
 * outlive it. It is to be freed whether or not this succeeds. */
sm_status sm_buckets_init(sm_buckets *buckets, const sm_options *options, unsigned shared_bits,
                          uint64_t bytes, uint64_t expected, sm_error *error);

/* False as for sm_spill_close. Harmless on zeroed buckets. */
bool sm_buckets_free(sm_buckets *buckets);

/* The least that buckets need which were made for so many bytes. */
uint64_t sm_buckets_least_bytes(uint64_t bytes);

/* Keeps to so many bytes from now on, or else to the least. */
sm_status sm_buckets_limit(sm_buckets *buckets, uint64_t bytes, sm_error *error);

sm_status sm_buckets_add(sm_buckets *buckets, const sm_record *records, size_t count,
                         sm_error *error);

/* Empties a bucket into its last extent. */
sm_status sm_buckets_spill_rest(sm_buckets *buckets, size_t index, sm_error *error);

static inline sm_record *sm_buckets_room(const sm_buckets *buckets, size_t index)
{
    return (sm_record *)buckets->table.data + index * buckets->room;
}

static inline size_t sm_buckets_held(const sm_buckets *buckets, size_t index)
{
    return (size_t)(buckets->each[index].next - sm_buckets_room(buckets, index));
}

static inline sm_extent *sm_buckets_extent(const sm_buckets *buckets, uint32_t number)
{
    return (sm_extent *)buckets->extents.data + (number - 1);
}

#endif
