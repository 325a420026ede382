#include "merge/drain.h"

#include "merge/fold.h"
#include "merge/sort.h"

enum { MOST_SLOTS = 16, MOST_SORTED = 1 << 30, BETWEEN_REPORTS = 1 << 20, HUGE_PAGE = 2 * SM_MIB };

typedef struct progress {
    uint64_t done, total;
} progress;

/* A bucket on its way. */
typedef struct slot {
    sm_job job;
    sm_merge how;
    sm_region memory; /* for one that was spilled */
    const sm_bucket *bucket;
    sm_record *records, *spare;
    size_t count, pairs;
    bool damaged;
} slot;

typedef struct level {
    sm_buckets *buckets;
    sm_drain drain;
    progress *progress;
    size_t largest; /* of the spilled buckets that are not divided */
    size_t slot_count, started, retired;
    slot slots[MOST_SLOTS];
    sm_region buffer; /* for a bucket that is being divided */
} level;

static sm_status drain_level(sm_buckets *buckets, sm_drain drain, progress *so_far,
                             sm_error *error);

/* Only the first level counts its records. */
static sm_status report(const level *self, uint64_t more, sm_error *error)
{
    if (self->buckets->shared_bits == 0)
        self->progress->done += more;
    return sm_report_progress(self->buckets->options, SM_PHASE_MERGING, self->progress->done,
                              self->progress->total, error);
}

static sm_status fail_damaged(const level *self, sm_error *error)
{
    return SM_FAIL(error, SM_SYSTEM, "%s: what was read is not what had been written",
                   sm_spill_name(self->buckets->spill));
}

static size_t padded_bytes(size_t count)
{
    return sm_round_up(count, SM_RECORDS_A_UNIT) * sizeof(sm_record);
}

/* Starts to read extents, from `number` on and while they fit the room. Counts their records. */
static sm_status request(const level *self, uint32_t *number, sm_record *out, size_t room,
                         size_t *count, sm_error *error)
{
    for (*count = 0; *number;) {
        const sm_extent *extent = sm_buckets_extent(self->buckets, *number);
        if (*count + extent->count > room)
            break;
        SM_TRY(sm_spill_request(self->buckets->spill, out + *count, padded_bytes(extent->count),
                                extent->offset, error));
        *count += extent->count;
        *number = extent->next;
    }
    return SM_OK;
}

static void sort_and_fold(void *context, size_t task)
{
    (void)task;
    slot *own = context;
    own->damaged = own->bucket->spilled > 0 &&
                   sm_records_checksum(own->records, own->count) != own->bucket->checksum;
    if (own->damaged)
        return;
    sm_sort_records(own->records, own->spare, own->count);
    own->pairs = sm_fold_records(own->records, own->count, own->how);
}

/* Hands the oldest on, until only so many are under way. */
static sm_status retire(level *self, size_t staying, sm_error *error)
{
    while (self->started - self->retired > staying) {
        const slot *own = &self->slots[self->retired++ % self->slot_count];
        sm_team_join(self->drain.team, &own->job);
        if (own->damaged)
            return fail_damaged(self, error);
        for (size_t first = 0; first < own->pairs; first += BETWEEN_REPORTS) {
            const size_t count = sm_min(own->pairs - first, BETWEEN_REPORTS);
            SM_TRY(self->drain.take(self->drain.context, own->records + first, count, error));
            SM_TRY(report(self, first + count == own->pairs ? own->count : 0, error));
        }
    }
    return SM_OK;
}

static sm_status load(level *self, slot *own, sm_error *error)
{
    const size_t size = padded_bytes(self->largest);
    uint32_t extent = own->bucket->first_extent;
    if (!own->memory.data)
        SM_TRY(sm_region_map(&own->memory, 2 * size, "merging", error));
    own->records = own->memory.data;
    own->spare = own->records + size / sizeof(sm_record);
    SM_TRY(request(self, &extent, own->records, self->largest, &own->count, error));
    SM_TRY(retire(self, sm_max(self->slot_count, 3) - 2, error));
    return sm_spill_wait(self->buckets->spill, error);
}

static sm_status start(level *self, size_t index, sm_error *error)
{
    const sm_buckets *buckets = self->buckets;
    const size_t place = self->started % self->slot_count;
    slot *own = &self->slots[place];
    SM_TRY(retire(self, self->slot_count - 1, error));
    own->how = buckets->options->merge;
    own->bucket = &buckets->each[index];
    if (buckets->spill) {
        SM_TRY(load(self, own, error));
    } else {
        own->records = sm_buckets_room(buckets, index);
        own->spare = sm_buckets_room(buckets, buckets->count + place);
        own->count = sm_buckets_held(buckets, index);
    }
    own->job = (sm_job){sort_and_fold, own, .count = 1};
    sm_team_post(self->drain.team, &own->job);
    self->started++;
    return SM_OK;
}

/* Through a buffer with room for so many records. */
static sm_status pour(level *self, const sm_bucket *bucket, size_t room, sm_buckets *parts,
                      sm_error *error)
{
    uint64_t checksum = 0;
    SM_TRY(sm_region_map(&self->buffer, padded_bytes(room), "merging", error));
    sm_record *records = self->buffer.data;
    for (uint32_t extent = bucket->first_extent; extent;) {
        size_t count;
        SM_TRY(request(self, &extent, records, room, &count, error));
        SM_TRY(sm_spill_wait(self->buckets->spill, error));
        checksum += sm_records_checksum(records, count);
        SM_TRY(sm_buckets_add(parts, records, count, error));
        SM_TRY(report(self, 0, error));
    }
    sm_region_free(&self->buffer);
    return checksum == bucket->checksum ? SM_OK : fail_damaged(self, error);
}

/* NOLINTBEGIN(misc-no-recursion): each level uses up bits, and a single pair is never divided */
static sm_status divide(level *self, const sm_bucket *bucket, sm_error *error)
{
    const sm_buckets *buckets = self->buckets;
    const uint64_t bytes = self->drain.bytes;
    SM_TRY(retire(self, 0, error));
    for (size_t i = 0; i < self->slot_count; i++)
        sm_region_free(&self->slots[i].memory);
    size_t room = bytes / 8 / sizeof(sm_record);
    for (uint32_t i = bucket->first_extent; i; i = sm_buckets_extent(buckets, i)->next)
        room = sm_max(room, sm_buckets_extent(buckets, i)->count);
    sm_buckets parts;
    sm_status status =
        sm_buckets_init(&parts, buckets->options, buckets->shared_bits + buckets->bits,
                        bytes - sm_min(padded_bytes(room), bytes), bucket->spilled, error);
    if (status == SM_OK)
        status = pour(self, bucket, room, &parts, error);
    if (status == SM_OK)
        status = drain_level(&parts, self->drain, self->progress, error);
    sm_buckets_free(&parts);
    return status == SM_OK ? report(self, bucket->spilled, error) : status;
}

/* Gives up the table for slots, each with room for a bucket and for sorting it. */
static sm_status turn_to_reading(level *self, sm_error *error)
{
    sm_buckets *buckets = self->buckets;
    for (size_t i = 0; i < buckets->count; i++) {
        SM_TRY(sm_buckets_spill_rest(buckets, i, error));
        SM_TRY(report(self, 0, error));
    }
    sm_region_free(&buckets->table);
    self->drain.bytes -= sm_min(buckets->extents.size, self->drain.bytes);
    const uint64_t records = self->drain.bytes / sizeof(sm_record),
                   most = sm_min(sm_max(records / 4, SM_RECORDS_A_UNIT), MOST_SORTED);
    for (size_t i = 0; i < buckets->count; i++)
        if (buckets->each[i].spilled <= most)
            self->largest = sm_max(self->largest, buckets->each[i].spilled);
    const size_t wanted = sm_min(sm_team_size(self->drain.team) + 2, MOST_SLOTS);
    const size_t size = 2 * padded_bytes(self->largest + 1),
                 in_pages = size < HUGE_PAGE ? size : sm_round_up(size, HUGE_PAGE);
    self->slot_count = sm_max(sm_min(wanted, self->drain.bytes / in_pages), 1);
    return sm_spill_end_writing(buckets->spill, error);
}

static sm_status drain_all(level *self, sm_error *error)
{
    const sm_buckets *buckets = self->buckets;
    if (buckets->spill)
        SM_TRY(turn_to_reading(self, error));
    for (size_t i = 0; i < buckets->count; i++) {
        const sm_bucket *bucket = &buckets->each[i];
        if (bucket->spilled > self->largest)
            SM_TRY(divide(self, bucket, error));
        else if ((buckets->spill ? bucket->spilled : sm_buckets_held(buckets, i)) > 0)
            SM_TRY(start(self, i, error));
    }
    return retire(self, 0, error);
}

static sm_status drain_level(sm_buckets *buckets, sm_drain drain, progress *so_far, sm_error *error)
{
    level self = {buckets, drain, so_far, .slot_count = sm_min(buckets->spares, MOST_SLOTS)};
    const sm_status status = drain_all(&self, error);
    for (size_t i = 0; i < self.slot_count; i++)
        sm_team_join(drain.team, &self.slots[i].job);
    if (!sm_buckets_free(buckets))
        return status; /* a leak is better than memory that the kernel may still write to */
    for (size_t i = 0; i < self.slot_count; i++)
        sm_region_free(&self.slots[i].memory);
    sm_region_free(&self.buffer);
    return status;
}
/* NOLINTEND(misc-no-recursion) */

sm_status sm_drain_buckets(sm_buckets *buckets, sm_drain drain, sm_error *error)
{
    progress so_far = {0};
    for (size_t i = 0; i < buckets->count; i++)
        so_far.total += buckets->each[i].spilled + sm_buckets_held(buckets, i);
    return drain_level(buckets, drain, &so_far, error);
}
