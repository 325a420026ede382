#include "merge/buckets.h"

#include "merge/fold.h"
#include "merge/sort.h"

#include <stdlib.h>

/* More buckets put off a second level of them, and fewer make for longer reads. */
enum { LEAST_BITS = 5, MOST_BITS = 10, USUAL_EXTENT = 512 * SM_KIB };
/* The first room doubles up to the least before anything is spilled. */
enum { FIRST_ROOM = 32, LEAST_ROOM = 2 * SM_RECORDS_A_UNIT, MOST_ROOM = 1 << 26 };
enum { TURNS_TO_SKIP = 30 };
_Static_assert(SM_MOST_SHORTENED <= LEAST_ROOM / 4, "a bucket of a single pair is never spilled");

static unsigned bits_for(uint64_t bytes)
{
    return (unsigned)sm_min(sm_max(sm_bit_length(bytes / USUAL_EXTENT / 2), LEAST_BITS), MOST_BITS);
}

static size_t spares_for(size_t count)
{
    return count / 8;
}

uint64_t sm_buckets_least_bytes(uint64_t bytes)
{
    const size_t count = (size_t)1 << bits_for(bytes);
    return (count + spares_for(count)) * LEAST_ROOM * sizeof(sm_record);
}

static size_t table_bytes(const sm_buckets *buckets, size_t room)
{
    return (buckets->count + buckets->spares) * room * sizeof(sm_record);
}

static size_t room_within(const sm_buckets *buckets, uint64_t bytes)
{
    const size_t units = bytes / table_bytes(buckets, SM_RECORDS_A_UNIT);
    return sm_min(sm_max(units * SM_RECORDS_A_UNIT, LEAST_ROOM), MOST_ROOM);
}

/* No bucket holds as many as the new room. */
static sm_status change_room(sm_buckets *buckets, size_t room, sm_error *error)
{
    size_t held[1 << MOST_BITS];
    const size_t count = buckets->count, before = buckets->room;
    for (size_t i = 0; i < count; i++)
        held[i] = before ? sm_buckets_held(buckets, i) : 0;
    SM_TRY(sm_region_grow(&buckets->table, table_bytes(buckets, room), "merging", error));
    buckets->room = room;
    for (size_t step = 0; step < count; step++) {
        const size_t i = room > before ? count - 1 - step : step;
        sm_record *start = sm_buckets_room(buckets, i);
        memmove(start, (sm_record *)buckets->table.data + i * before, held[i] * sizeof *start);
        buckets->each[i].next = start + held[i];
        buckets->each[i].full = start + room;
    }
    sm_region_shrink(&buckets->table, table_bytes(buckets, room));
    return SM_OK;
}

sm_status sm_buckets_init(sm_buckets *buckets, const sm_options *options, unsigned shared_bits,
                          uint64_t bytes, uint64_t expected, sm_error *error)
{
    const unsigned bits = (unsigned)sm_min(bits_for(bytes), 64 - shared_bits);
    const size_t count = (size_t)1 << bits;
    *buckets = (sm_buckets){options, shared_bits, bits, .count = count};
    buckets->spares = sm_min(sm_thread_count(options), sm_max(spares_for(count), 1));
    buckets->most_room = room_within(buckets, bytes);
    if (!(buckets->each = sm_allocate(count * sizeof *buckets->each, error)))
        return SM_SYSTEM;
    const size_t wanted =
        expected ? sm_round_up((expected + expected / 4) / count + 1, LEAST_ROOM) : FIRST_ROOM;
    return change_room(buckets, sm_min(wanted, buckets->most_room), error);
}

bool sm_buckets_free(sm_buckets *buckets)
{
    const bool settled = sm_spill_close(buckets->spill);
    sm_region_free(&buckets->table);
    sm_region_free(&buckets->extents);
    free(buckets->each);
    *buckets = (sm_buckets){0};
    return settled;
}

static sm_status open_spill(sm_buckets *buckets, sm_error *error)
{
    SM_TRY(sm_spill_open(&buckets->spill, buckets->options, error));
    if (buckets->shared_bits == 0 && sm_spill_is_in_memory(buckets->spill))
        sm_notify(buckets->options, SM_NOTICE_WARNING,
                  "the folder for scratch is itself in memory; --scratch names one on a disk");
    return SM_OK;
}

/* Moves a bucket's first records to a new extent. */
static sm_status spill(sm_buckets *buckets, size_t index, size_t count, sm_error *error)
{
    sm_bucket *bucket = &buckets->each[index];
    sm_record *start = sm_buckets_room(buckets, index);
    const size_t padded = sm_round_up(count, SM_RECORDS_A_UNIT);
    if (count == 0)
        return SM_OK;
    if (!buckets->spill)
        SM_TRY(open_spill(buckets, error));
    if (buckets->extent_count == UINT32_MAX)
        return SM_FAIL(error, SM_SYSTEM, "out of memory: so many rows need more to be merged");
    const uint32_t number = buckets->extent_count + 1;
    SM_TRY(sm_region_grow(&buckets->extents, number * sizeof(sm_extent), "merging", error));
    sm_extent *extent = sm_buckets_extent(buckets, number);
    extent->count = (uint32_t)count;
    SM_TRY(sm_spill_append(buckets->spill, start, padded * sizeof *start, &extent->offset, error));
    *(bucket->last_extent ? &sm_buckets_extent(buckets, bucket->last_extent)->next
                          : &bucket->first_extent) = number;
    bucket->last_extent = buckets->extent_count = number;
    bucket->spilled += count;
    bucket->checksum += sm_records_checksum(start, count);
    bucket->next -= count;
    memmove(start, start + count, sm_buckets_held(buckets, index) * sizeof *start);
    return SM_OK;
}

static sm_status spill_whole_units(sm_buckets *buckets, size_t index, sm_error *error)
{
    const size_t held = sm_buckets_held(buckets, index);
    return spill(buckets, index, held - held % SM_RECORDS_A_UNIT, error);
}

sm_status sm_buckets_spill_rest(sm_buckets *buckets, size_t index, sm_error *error)
{
    return spill(buckets, index, sm_buckets_held(buckets, index), error);
}

sm_status sm_buckets_limit(sm_buckets *buckets, uint64_t bytes, sm_error *error)
{
    buckets->most_room = room_within(buckets, bytes);
    if (buckets->room <= buckets->most_room)
        return SM_OK;
    /* By more than is needed, since the limit may well fall further. */
    const size_t room = room_within(buckets, bytes - bytes / 8);
    for (size_t i = 0; i < buckets->count; i++)
        if (sm_buckets_held(buckets, i) >= room)
            SM_TRY(spill_whole_units(buckets, i, error));
    return change_room(buckets, room, error);
}

static void shorten(sm_buckets *buckets, size_t index)
{
    sm_bucket *bucket = &buckets->each[index];
    sm_record *start = sm_buckets_room(buckets, index);
    const size_t held = sm_buckets_held(buckets, index);
    sm_sort_records(start, sm_buckets_room(buckets, buckets->count), held);
    const size_t left = sm_shorten_records(start, held, buckets->options->merge);
    bucket->next = start + left;
    bucket->shortens_well = left <= held / 2;
    buckets->turns_to_skip = bucket->shortens_well ? 0 : TURNS_TO_SKIP;
}

static sm_status make_room(sm_buckets *buckets, size_t index, sm_error *error)
{
    sm_bucket *bucket = &buckets->each[index];
    sm_record *start = sm_buckets_room(buckets, index);
    const size_t room = buckets->room;
    const bool may_grow = buckets->most_room >= room + room / 4;
    /* Each bucket is a fair sample of the pairs, unless it has one with very many rows. */
    if (may_grow || bucket->shortens_well || buckets->turns_to_skip == 0)
        shorten(buckets, index);
    else
        buckets->turns_to_skip--;
    if (may_grow && sm_buckets_held(buckets, index) > room / 4)
        return change_room(buckets, 3 * room > buckets->most_room ? buckets->most_room : 2 * room,
                           error);
    bucket->full = start + room;
    if (bucket->shortens_well)
        return SM_OK;
    /* All fill at the same pace. Put out of step, they are written while the input is read. */
    if (bucket->spilled == 0)
        bucket->full = start + LEAST_ROOM + (room - LEAST_ROOM) * (index + 1) / buckets->count;
    return spill_whole_units(buckets, index, error);
}

sm_status sm_buckets_add(sm_buckets *buckets, const sm_record *records, size_t count,
                         sm_error *error)
{
    enum { AHEAD = 8 };
    const unsigned shift = 64 - buckets->shared_bits - buckets->bits;
    const size_t mask = buckets->count - 1;
    sm_bucket *each = buckets->each;
    for (size_t i = 0; i < count; i++) {
        const size_t index = records[i].key >> shift & mask;
        sm_record *place = each[index].next++;
        sm_prefetch_far(place + AHEAD);
        *place = records[i];
        if (place + 1 == each[index].full)
            SM_TRY(make_room(buckets, index, error));
    }
    return SM_OK;
}
