#include "source/source.h"

#include <stdlib.h>
#include <unistd.h>

/* The slots beyond one a thread even out the pace. A disk cannot keep many threads decoding. */
enum { SPARE_SLOTS = 6, MOST_DECODING_THREADS = 10, EARLY_LEAD = 2 };
enum { BYTES_A_THREAD = 3 * SM_MIB };
enum { UNPACKED_AT_ONCE = 4096 }; /* edges, which stay in the consumer's own cache */
_Static_assert((int)SM_MOST_SLOTS <= (int)SM_MOST_POOLED, "each slot may hold a buffer");

/* Reading takes a small part of a given size. */
static uint64_t threads_within(const sm_options *options, uint64_t memory)
{
    const uint64_t wanted = sm_thread_count(options);
    return memory ? sm_min(wanted, sm_max(memory / 8 / BYTES_A_THREAD, 2)) : wanted;
}

static uint64_t buffer_within(const sm_options *options, uint64_t memory)
{
    return options->buffer_size ? options->buffer_size
                                : sm_min(sm_round_up(memory / 32 + 1, SM_MIB),
                                         sm_max(8, threads_within(options, memory)) * SM_MIB);
}

uint64_t sm_reading_bytes(const sm_options *options, uint64_t memory)
{
    return buffer_within(options, memory) * 5 / 2 + SPARE_SLOTS * sizeof(sm_edge_buffer) +
           threads_within(options, memory) * BYTES_A_THREAD;
}

sm_status sm_source_new(sm_source **result, const sm_options *options, sm_error *error)
{
    sm_source *source = *result = sm_allocate(sizeof *source, error);
    if (!source)
        return SM_SYSTEM;
    source->options = *sm_options_or_defaults(options);
    const uint64_t memory = source->options.memory;
    source->options.threads = threads_within(&source->options, memory);
    if (memory)
        source->options.buffer_size = buffer_within(&source->options, memory);
    sm_team_init(&source->team, (unsigned)source->options.threads, 2);
    sm_reading_init(&source->reading, &source->options, source->options.threads == 1);
    source->reading.team = &source->team;
    return SM_OK;
}

/* A forked child has none of the threads, and shares the ring with its parent. */
static bool is_inherited(const sm_source *source)
{
    return source->started && source->reader != getpid();
}

void sm_source_halt(sm_source *source)
{
    if (is_inherited(source))
        return;
    source->reading.abandoned = true;
    sm_relay_stop(&source->relay);
    source->hook = (sm_batch_hook){0};
    if (!source->ended && source->failure.status == SM_OK)
        sm_fail_cancelled(&source->failure);
}

void sm_source_close(sm_source *source)
{
    if (!source || is_inherited(source))
        return;
    sm_source_halt(source);
    if (source->producer)
        source->producer->close(source->producer);
    sm_team_free(&source->team);
    sm_region_free(&source->annotations);
    sm_region_free(&source->slots);
    sm_positives_free(&source->positives);
    sm_edge_pool_free(&source->buffers);
    sm_labels_free(&source->labels);
    free(source);
}

static void settle(void *context, uint64_t offset)
{
    sm_source *source = context;
    const sm_source_slot *slots = source->slots.data;
    for (unsigned slot = 0; slot < sm_min(source->relay.slots, source->relay.filled); slot++) {
        if (slots[slot].undecoded.block.offset >= offset)
            continue;
        sm_team_join(&source->team, &source->relay.finishing[slot]);
        if (slots[slot].stays_packed)
            sm_relay_await_release(&source->relay, slot);
    }
}

void sm_source_share_window(sm_source *source, sm_window *window)
{
    window->before_reuse = settle;
    window->context = source;
    source->shared = window;
}

static void *annotation_of(const sm_source *source, size_t slot)
{
    return source->hook.annotation_size
               ? (char *)source->annotations.data + slot * source->hook.annotation_size
               : NULL;
}

/* A packed block holds up its chunk, so the producer needs another to go on with. Only a team's
 * streams have one, and a single thread has nothing to gain. */
static bool may_stay_packed(const sm_source *source, const sm_source_slot *slot)
{
    return slot->undecoded.block.payload && slot->facts.vertices < source->packed_below &&
           source->shared->stream->spares_last_chunk;
}

static sm_status fill(void *context, unsigned index, bool *last, sm_error *error)
{
    sm_source *source = context;
    sm_producer *producer = source->producer;
    sm_source_slot *slot = (sm_source_slot *)source->slots.data + index;
    slot->edges = sm_edge_pool_borrow(&source->buffers);
    producer->undecoded = (sm_undecoded){0};
    SM_TRY(producer->fill(producer, slot->edges, last, error));
    slot->facts = producer->facts;
    slot->undecoded = producer->undecoded;
    slot->stays_packed = may_stay_packed(source, slot);
    slot->drops_signs = source->positives.vertices > 0;
    slot->dropped = (sm_dropped){0};
    if (slot->drops_signs && slot->undecoded.block.payload) {
        sm_rank_block(&source->positives, &slot->undecoded, slot->edges);
        slot->edges->count = 0;
    }
    if (slot->edges->count == 0)
        sm_edge_pool_return(&source->buffers, &slot->edges);
    return SM_OK;
}

static void finish_packed(sm_source_slot *slot)
{
    slot->failure.status = sm_check_packed(&slot->undecoded, &slot->packed, &slot->failure);
    slot->dropped = (sm_dropped){.zero = slot->packed.zero, .negative = slot->packed.negative};
    slot->count = slot->undecoded.block.header.count - slot->dropped.zero - slot->dropped.negative;
}

static void finish(void *context, size_t index)
{
    sm_source *source = context;
    sm_source_slot *slot = (sm_source_slot *)source->slots.data + index;
    if (slot->stays_packed) {
        finish_packed(slot);
        return;
    }
    if (!slot->edges)
        slot->edges = sm_edge_pool_borrow(&source->buffers);
    slot->failure.status = sm_decode(&slot->undecoded, slot->edges, &slot->failure);
    if (slot->drops_signs)
        sm_keep_positive(slot->edges, slot->undecoded.simd, &slot->dropped);
    const sm_batch edges = sm_batch_of(slot->edges);
    slot->count = edges.count;
    if (source->hook.see)
        source->hook.see(source->hook.context, &edges, slot->facts.vertices,
                         sm_relay_lead(&source->relay, (unsigned)index) >= EARLY_LEAD,
                         annotation_of(source, index));
    if (source->hook_does_all)
        sm_edge_pool_return(&source->buffers, &slot->edges);
}

static sm_status start(sm_source *source, sm_error *error)
{
    const uint64_t busy =
        sm_min(source->team.size,
               source->hook_does_all ? SM_MOST_SLOTS - SPARE_SLOTS : MOST_DECODING_THREADS);
    const unsigned slots = busy > 1 ? (unsigned)busy + SPARE_SLOTS : 1;
    /* Only the blocks of one read buffer are worked on at a time. */
    if (busy > MOST_DECODING_THREADS && source->options.buffer_size == 0)
        source->options.buffer_size = busy * SM_MIB;
    SM_TRY(sm_edge_pool_init(&source->buffers, slots, error));
    if (source->producer->phase == SM_PHASE_READING && source->producer->total > 0 &&
        source->producer->total < SM_MIDDLING_FILE)
        sm_region_use_small_pages(&source->buffers.memory);
    SM_TRY(
        sm_region_grow(&source->slots, slots * sizeof(sm_source_slot), "batches of edges", error));
    if (source->hook.annotation_size)
        SM_TRY(sm_region_grow(&source->annotations, slots * source->hook.annotation_size,
                              "batches of edges", error));
    source->started = true;
    source->reader = getpid();
    source->relay = (sm_relay){&source->team, slots, fill, finish, .context = source};
    sm_relay_start(&source->relay);
    return SM_OK;
}

static sm_status report_progress(sm_source *source, sm_error *error)
{
    const sm_status status =
        sm_report_progress(&source->options, source->producer->phase, source->facts.progress,
                           source->producer->total, error);
    if (status == SM_OK || !source->is_resumable)
        return status;
    source->is_cancelled = true;
    source->reading.abandoned = true;
    sm_source_pause(source);
    return SM_OK;
}

static sm_status take(sm_source *source, sm_batch *batch, sm_error *error)
{
    if (is_inherited(source))
        return SM_FAIL(error, SM_BAD_USAGE,
                       "the source was started before a fork, and is the parent's");
    if (!source->is_merged)
        SM_TRY(sm_refuse_merge(&source->options, error));
    if (!source->started)
        SM_TRY(start(source, error));
    for (int index = 0; batch->count == 0 && !source->ended && index != SM_RELAY_PAUSED;) {
        sm_edge_pool_return(&source->buffers, &source->given);
        source->packed = NULL;
        sm_status status = sm_relay_take(&source->relay, &index, error);
        sm_notes_deliver(&source->reading.notes, &source->options);
        SM_TRY(status);
        source->ended = index == SM_RELAY_END;
        if (index >= 0) {
            const sm_source_slot *slot = (sm_source_slot *)source->slots.data + index;
            if (slot->failure.status != SM_OK)
                return sm_fail_as(error, &slot->failure);
            source->facts = slot->facts;
            if (slot->drops_signs) {
                source->positives.dropped.zero += slot->dropped.zero;
                source->positives.dropped.negative += slot->dropped.negative;
                source->facts.dropped = source->positives.dropped;
            }
            source->unpacked = 0;
            source->annotation = annotation_of(source, (size_t)index);
            source->packed = slot->stays_packed ? &slot->packed : NULL;
            source->edges += slot->count;
            source->given = slot->edges;
            *batch = slot->edges ? sm_batch_of(slot->edges) : (sm_batch){.count = slot->count};
        }
        SM_TRY(report_progress(source, error));
    }
    return source->is_cancelled && batch->count == 0 ? sm_fail_cancelled(error) : SM_OK;
}

sm_status sm_source_next(sm_source *source, sm_batch *batch, sm_error *error)
{
    *batch = (sm_batch){0};
    if (source->failure.status == SM_OK && take(source, batch, &source->failure) == SM_OK) {
        source->failure.status = SM_OK;
        return SM_OK;
    }
    *batch = (sm_batch){0};
    return sm_fail_as(error, &source->failure);
}

bool sm_source_unpack(sm_source *source, sm_batch *edges)
{
    const sm_edge_columns *packed = source->packed;
    if (source->unpacked == packed->u.count)
        return false;
    if (!source->given)
        source->given = sm_edge_pool_borrow(&source->buffers);
    sm_edge_columns_unpack(packed, source->unpacked, UNPACKED_AT_ONCE, source->given);
    source->unpacked += source->given->count;
    source->upcoming = sm_edge_columns_from(packed, source->unpacked);
    if (packed->zero + packed->negative > 0)
        sm_keep_positive(source->given, packed->simd, &(sm_dropped){0});
    *edges = sm_batch_of(source->given);
    return true;
}

const char *sm_source_label(sm_source *source, uint32_t vertex)
{
    if (vertex >= source->facts.vertices)
        return NULL;
    return sm_label_spelled(sm_source_label_of(source, vertex), source->digits).text;
}

bool sm_source_is_target(const sm_source *source, uint32_t vertex)
{
    return source->facts.header.bipartite && vertex < source->facts.vertices &&
           sm_labels_on_right(&source->labels, vertex);
}

const char *sm_source_warning(sm_source *source, size_t index)
{
    return sm_notes_doubt(&source->reading.notes, index);
}

bool sm_source_file_info(const sm_source *source, sm_file_info *info, size_t info_size)
{
    memcpy(info, &source->facts.file, sm_min(info_size, sizeof *info));
    return source->facts.file.version > 0;
}

uint64_t sm_source_get(const sm_source *source, sm_source_fact fact)
{
    const sm_graph_facts *facts = &source->facts;
    const sm_reading *reading = &source->reading;
    switch (fact) {
    case SM_SOURCE_VERTICES:
        return facts->vertices;
    case SM_SOURCE_EDGES:
        return source->edges;
    case SM_SOURCE_BYTES_READ:
        if (source->pairs)
            return reading->bytes;
        return source->producer->phase == SM_PHASE_READING ? facts->progress + source->bytes_reread
                                                           : 0;
    case SM_SOURCE_DROPPED_LOOPS:
        return facts->dropped.loops;
    case SM_SOURCE_DROPPED_ZERO:
        return facts->dropped.zero;
    case SM_SOURCE_DROPPED_NEGATIVE:
        return facts->dropped.negative;
    case SM_SOURCE_DROPPED_MISSING:
        return facts->dropped.missing;
    case SM_SOURCE_BIPARTITE:
        return facts->header.bipartite;
    case SM_SOURCE_USED_URING:
        return reading->bytes + source->bytes_reread > 0 && !reading->used_pread;
    case SM_SOURCE_USED_DIRECT_IO:
        return reading->bytes + source->bytes_reread > 0 && !reading->used_cache;
    case SM_SOURCE_WAIT_NANOSECONDS:
        return reading->wait_nanoseconds;
    case SM_SOURCE_POINTS:
        return source->pairs != NULL;
    case SM_SOURCE_MERGED_ROWS:
        return source->merged_rows;
    case SM_SOURCE_MERGED_PAIRS:
        return source->merged_pairs;
    case SM_SOURCE_EDGES_RESUMED:
        return source->edges_resumed;
    }
    return 0;
}
