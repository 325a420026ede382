#include "edgefile/writer.h"

#include "base/bits.h"
#include "base/memory.h"
#include "edgefile/edge_block.h"
#include "edgefile/label_block.h"

#include <stdlib.h>

struct sm_writer {
    sm_output *output;
    const sm_labels *labels; /* NULL in a numbered file */
    size_t block_edges;
    sm_block next; /* its number, first edge, vertices and link */
    uint64_t offset;
    sm_summary summary;
    sm_region offsets;
    sm_edge_buffer pending;
    uint64_t scratch[SM_MAX_BLOCK_COUNT];
    char bytes[SM_BLOCK_HEADER_SIZE + SM_MAX_PAYLOAD];
};

static char *payload_of(sm_writer *writer)
{
    return writer->bytes + SM_BLOCK_HEADER_SIZE;
}

static sm_status emit(sm_writer *writer, sm_error *error)
{
    sm_block *block = &writer->next;
    if (block->kind == SM_BLOCK_EDGES || block->kind == SM_BLOCK_LABELS) {
        SM_TRY(sm_region_grow(&writer->offsets, (writer->summary.blocks + 1) * sizeof(uint64_t),
                              "the block index", error));
        ((uint64_t *)writer->offsets.data)[writer->summary.blocks++] = writer->offset;
    }
    size_t size = SM_BLOCK_HEADER_SIZE + block->size;
    block->payload_checksum = sm_checksum(payload_of(writer), block->size);
    sm_block_header_write(writer->bytes, block);
    writer->offset += size;
    *block = (sm_block){.number = block->number + 1,
                        .first_edge =
                            block->first_edge + (block->kind == SM_BLOCK_EDGES ? block->count : 0),
                        .vertices = block->vertices,
                        .previous = block->checksum};
    return sm_output_write(writer->output, writer->bytes, size, error);
}

static sm_status emit_labels(sm_writer *writer, uint64_t vertices, sm_error *error)
{
    sm_block *block = &writer->next;
    while (block->vertices < vertices) {
        sm_label_block_encode(writer->labels, block->vertices, vertices, writer->scratch,
                              payload_of(writer), block);
        block->vertices += block->count;
        SM_TRY(emit(writer, error));
    }
    return SM_OK;
}

static sm_status emit_edges(sm_writer *writer, const sm_batch *edges, sm_error *error)
{
    if (writer->labels)
        SM_TRY(emit_labels(writer, sm_batch_vertices(edges), error));
    sm_edge_block_encode(edges, writer->scratch, payload_of(writer), &writer->next);
    writer->summary.encodings[writer->next.encoding]++;
    return emit(writer, error);
}

static sm_status emit_pending(sm_writer *writer, sm_error *error)
{
    sm_batch edges = sm_batch_of(&writer->pending);
    writer->pending.count = 0;
    return edges.count ? emit_edges(writer, &edges, error) : SM_OK;
}

sm_status sm_writer_open(sm_writer **result, sm_output *output, sm_file_header header,
                         const sm_labels *labels, size_t block_edges, sm_error *error)
{
    char bytes[SM_FILE_HEADER_SIZE];
    *result = NULL;
    sm_file_header_write(bytes, &header);
    SM_TRY(sm_output_write(output, bytes, sizeof bytes, error));
    sm_writer *writer = *result = sm_allocate(sizeof *writer, error);
    if (!writer)
        return SM_SYSTEM;
    writer->output = output;
    writer->labels = header.numbered ? NULL : labels;
    writer->block_edges = block_edges;
    writer->next = (sm_block){.vertices = header.vertices, .previous = header.checksum};
    writer->offset = sizeof bytes;
    return SM_OK;
}

sm_status sm_writer_add(sm_writer *writer, const sm_batch *batch, sm_error *error)
{
    sm_edge_buffer *pending = &writer->pending;
    for (size_t first = 0, count; first < batch->count; first += count) {
        count = sm_min(batch->count - first, writer->block_edges - pending->count);
        sm_batch part = sm_batch_slice(batch, first, count);
        if (count == writer->block_edges) {
            SM_TRY(emit_edges(writer, &part, error));
            continue;
        }
        memcpy(pending->u + pending->count, part.u, count * sizeof *part.u);
        memcpy(pending->v + pending->count, part.v, count * sizeof *part.v);
        memcpy(pending->weight + pending->count, part.weight, count * sizeof *part.weight);
        pending->count += count;
        if (pending->count == writer->block_edges)
            SM_TRY(emit_pending(writer, error));
    }
    return SM_OK;
}

static sm_status emit_plain(sm_writer *writer, sm_block_kind kind, size_t count,
                            const void *payload, size_t size, sm_error *error)
{
    writer->next.kind = (uint8_t)kind;
    writer->next.count = (uint32_t)count;
    writer->next.size = (uint32_t)size;
    memcpy(payload_of(writer), payload, size);
    return emit(writer, error);
}

sm_status sm_writer_finish(sm_writer *writer, uint64_t vertices, sm_error *error)
{
    SM_TRY(emit_pending(writer, error));
    if (writer->labels)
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
    if (writer)
        sm_region_free(&writer->offsets);
    free(writer);
}
