#include "edgefile/writer.h"

#include "base/bits.h"
#include "base/memory.h"
#include "edgefile/edge_block.h"
#include "edgefile/label_block.h"
#include "io/output.h"

#include <stdlib.h>

enum { MOST_PENDING = 8 };

typedef struct draft {
    sm_block header; /* its kind, encoding, size, count and payload checksum */
    uint64_t scratch[SM_MAX_BLOCK_COUNT];
    char bytes[SM_BLOCK_HEADER_SIZE + SM_MAX_PAYLOAD];
} draft;

/* A block of edges that is being filled, or encoded by the team. */
typedef struct pending {
    sm_edge_buffer edges;
    sm_job job;
    sm_simd simd;
    uint64_t vertices;
    draft encoded;
} pending;

struct sm_writer {
    sm_output *output;
    sm_team *team;
    const sm_labels *labels; /* NULL in a numbered file */
    size_t block_edges;
    sm_simd simd;
    sm_block next; /* its number, first edge, vertices and link */
    uint64_t offset;
    sm_summary summary;
    sm_region offsets;
    pending *ring[MOST_PENDING]; /* each is made when it is first needed */
    size_t ring_size, filling;
    draft other;
};

static char *payload_of(draft *block)
{
    return block->bytes + SM_BLOCK_HEADER_SIZE;
}

static void seal(draft *block)
{
    block->header.payload_checksum = sm_checksum(payload_of(block), block->header.size);
}

static sm_status emit(sm_writer *writer, draft *sealed, sm_error *error)
{
    sm_block *block = &sealed->header, *next = &writer->next;
    if (block->kind == SM_BLOCK_EDGES || block->kind == SM_BLOCK_LABELS) {
        SM_TRY(sm_region_grow(&writer->offsets, (writer->summary.blocks + 1) * sizeof(uint64_t),
                              "the block index", error));
        ((uint64_t *)writer->offsets.data)[writer->summary.blocks++] = writer->offset;
    }
    block->number = next->number++;
    block->first_edge = next->first_edge;
    block->vertices = next->vertices += block->kind == SM_BLOCK_LABELS ? block->count : 0;
    block->previous = next->previous;
    sm_block_header_write(sealed->bytes, block);
    next->first_edge += block->kind == SM_BLOCK_EDGES ? block->count : 0;
    next->previous = block->checksum;
    writer->offset += SM_BLOCK_HEADER_SIZE + block->size;
    return sm_output_write(writer->output, sealed->bytes, SM_BLOCK_HEADER_SIZE + block->size,
                           error);
}

static sm_status emit_labels(sm_writer *writer, uint64_t vertices, sm_error *error)
{
    draft *block = &writer->other;
    while (writer->labels && writer->next.vertices < vertices) {
        sm_label_block_encode(writer->labels, writer->next.vertices, vertices, block->scratch,
                              payload_of(block), &block->header);
        seal(block);
        SM_TRY(emit(writer, block, error));
    }
    return SM_OK;
}

static void encode(void *context, size_t task)
{
    (void)task;
    pending *block = context;
    draft *encoded = &block->encoded;
    const sm_batch edges = sm_batch_of(&block->edges);
    block->vertices = sm_edge_block_encode(&edges, block->simd, encoded->scratch,
                                           payload_of(encoded), &encoded->header);
    seal(encoded);
}

/* Hands the block that was being filled to the team, and writes the oldest, whose place is next. */
static sm_status advance(sm_writer *writer, sm_error *error)
{
    pending *full = writer->ring[writer->filling];
    if (full && full->edges.count > 0) {
        full->simd = writer->simd;
        full->job = (sm_job){encode, full, .count = 1};
        sm_team_post(writer->team, &full->job);
    }
    writer->filling = (writer->filling + 1) % writer->ring_size;
    pending *oldest = writer->ring[writer->filling];
    if (!oldest || oldest->job.count == 0)
        return SM_OK;
    sm_team_join(writer->team, &oldest->job);
    oldest->job = (sm_job){0};
    oldest->edges.count = 0;
    SM_TRY(emit_labels(writer, oldest->vertices, error));
    writer->summary.encodings[oldest->encoded.header.encoding]++;
    return emit(writer, &oldest->encoded, error);
}

sm_status sm_writer_admit(const sm_output *output, sm_error *error)
{
    return sm_output_is_terminal(output)
               ? SM_FAIL(error, SM_BAD_USAGE,
                         "an edge file is binary and is not written to a terminal; redirect it or "
                         "name a file")
               : SM_OK;
}

sm_status sm_writer_open(sm_writer **result, sm_output *output, sm_file_header header,
                         const sm_labels *labels, size_t block_edges, sm_simd simd, sm_team *team,
                         sm_error *error)
{
    char bytes[SM_FILE_HEADER_SIZE];
    *result = NULL;
    sm_file_header_write(bytes, &header);
    SM_TRY(sm_output_write(output, bytes, sizeof bytes, error));
    sm_writer *writer = *result = sm_allocate(sizeof *writer, error);
    if (!writer)
        return SM_SYSTEM;
    writer->output = output;
    writer->team = team;
    writer->labels = header.numbered ? NULL : labels;
    writer->block_edges = block_edges;
    writer->simd = sm_simd_available(simd);
    writer->next = (sm_block){.vertices = header.vertices, .previous = header.checksum};
    writer->offset = sizeof bytes;
    writer->ring_size = sm_min(team->size, MOST_PENDING);
    if (team->size > 1)
        sm_output_allow_thread(output);
    return SM_OK;
}

sm_status sm_writer_add(sm_writer *writer, const sm_batch *batch, sm_error *error)
{
    for (size_t first = 0, count; first < batch->count; first += count) {
        pending **block = &writer->ring[writer->filling];
        if (!*block && !(*block = sm_allocate(sizeof **block, error)))
            return SM_SYSTEM;
        sm_edge_buffer *edges = &(*block)->edges;
        count = sm_min(batch->count - first, writer->block_edges - edges->count);
        const sm_batch part = sm_batch_slice(batch, first, count);
        sm_edge_buffer_append(edges, &part);
        if (edges->count == writer->block_edges)
            SM_TRY(advance(writer, error));
    }
    return SM_OK;
}

static sm_status emit_plain(sm_writer *writer, sm_block_kind kind, size_t count,
                            const void *payload, size_t size, sm_error *error)
{
    draft *block = &writer->other;
    block->header = (sm_block){(uint8_t)kind, .size = (uint32_t)size, .count = (uint32_t)count};
    memcpy(payload_of(block), payload, size);
    seal(block);
    return emit(writer, block, error);
}

sm_status sm_writer_finish(sm_writer *writer, uint64_t vertices, sm_error *error)
{
    for (size_t i = 0; i < writer->ring_size; i++)
        SM_TRY(advance(writer, error));
    SM_TRY(emit_labels(writer, vertices, error));
    sm_summary *summary = &writer->summary;
    summary->index_offset = writer->offset;
    for (uint64_t first = 0; first < summary->blocks; first += SM_MAX_BLOCK_COUNT) {
        size_t count = sm_min(summary->blocks - first, SM_MAX_BLOCK_COUNT);
        SM_TRY(emit_plain(writer, SM_BLOCK_INDEX, count, (uint64_t *)writer->offsets.data + first,
                          count * sizeof(uint64_t), error));
    }
    return emit_plain(writer, SM_BLOCK_END, 0, summary, sizeof *summary, error);
}

void sm_writer_close(sm_writer *writer)
{
    if (!writer)
        return;
    for (size_t i = 0; i < writer->ring_size && writer->ring[i]; i++) {
        sm_team_join(writer->team, &writer->ring[i]->job);
        free(writer->ring[i]);
    }
    sm_region_free(&writer->offsets);
    free(writer);
}
