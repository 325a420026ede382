#include "edgefile/block_index.h"

enum { FULL_INDEX_BLOCK = SM_BLOCK_HEADER_SIZE + SM_MAX_BLOCK_COUNT * sizeof(uint64_t) };

void sm_block_index_free(sm_block_index *index)
{
    sm_region_free(&index->entries);
    sm_region_free(&index->payload);
    index->loaded = 0;
}

static uint64_t index_blocks(const sm_block_index *index)
{
    return (index->ends.info.blocks + SM_MAX_BLOCK_COUNT - 1) / SM_MAX_BLOCK_COUNT;
}

/* The end block was found to agree with this. */
static uint64_t index_offset(const sm_block_index *index)
{
    return index->ends.info.bytes - SM_END_BLOCK_SIZE - index_blocks(index) * SM_BLOCK_HEADER_SIZE -
           index->ends.info.blocks * sizeof(uint64_t);
}

static sm_status fail_at(const sm_placed_block *block, const char *cause, sm_error *error)
{
    sm_error_set(error, SM_BAD_DATA, "%s", cause);
    sm_block_locate(block, error);
    return SM_BAD_DATA;
}

static sm_status read_header(const sm_block_index *index, uint64_t number, uint64_t offset,
                             sm_placed_block *block, sm_error *error)
{
    char bytes[SM_BLOCK_HEADER_SIZE];
    *block = (sm_placed_block){index->file->name, .offset = offset};
    SM_TRY(sm_file_read_at(index->file, bytes, sizeof bytes, offset, error));
    sm_status status = sm_block_header_read(bytes, &block->header, error);
    if (status == SM_OK && block->header.number != number)
        status = SM_FAIL(error, SM_BAD_DATA,
                         "block %" PRIu64 " stands here: blocks are missing, repeated or out of "
                         "order",
                         block->header.number);
    else if (status == SM_OK &&
             (block->header.vertices > index->ends.info.vertices ||
              block->header.size > index->ends.info.bytes - offset - sizeof bytes))
        status = SM_FAIL(error, SM_BAD_DATA, "its counts do not fit the file");
    if (status != SM_OK)
        sm_error_prefix(error, "%s: block %" PRIu64 " at byte %" PRIu64 ": ", block->name, number,
                        offset);
    return status;
}

static sm_status read_payload(const sm_block_index *index, sm_placed_block *block,
                              sm_region *memory, sm_error *error)
{
    /* Columns are read a word at a time. */
    SM_TRY(sm_region_grow(memory, block->header.size + sizeof(uint64_t), "a block", error));
    SM_TRY(sm_file_read_at(index->file, memory->data, block->header.size,
                           block->offset + SM_BLOCK_HEADER_SIZE, error));
    block->payload = memory->data;
    const sm_status status = sm_block_check_payload(block, error);
    if (status != SM_OK)
        sm_block_locate(block, error);
    return status;
}

/* Of the blocks behind the last range, counting from 0. */
static sm_status read_tail_header(const sm_block_index *index, uint64_t which,
                                  sm_placed_block *block, sm_error *error)
{
    return read_header(index, index->ends.info.blocks + which,
                       which < index_blocks(index) ? index_offset(index) + which * FULL_INDEX_BLOCK
                                                   : index->ends.info.bytes - SM_END_BLOCK_SIZE,
                       block, error);
}

static sm_status load_entries(sm_block_index *index, uint64_t which, sm_error *error)
{
    const uint64_t count =
        sm_min(index->ends.info.blocks - which * SM_MAX_BLOCK_COUNT, SM_MAX_BLOCK_COUNT);
    sm_placed_block block;
    index->loaded = 0;
    SM_TRY(read_tail_header(index, which, &block, error));
    SM_TRY(read_payload(index, &block, &index->entries, error));
    const uint64_t *entries = index->entries.data;
    bool possible = block.header.kind == SM_BLOCK_INDEX && block.header.count == count &&
                    block.header.size == count * sizeof *entries;
    for (size_t i = 0; possible && i < count; i++)
        possible = entries[i] < index_offset(index) && (i == 0 || entries[i - 1] < entries[i]);
    if (!possible)
        return fail_at(&block, "the index does not list the file's blocks", error);
    index->loaded = block.header.number;
    return SM_OK;
}

static sm_status offset_of(sm_block_index *index, uint64_t number, uint64_t *offset,
                           sm_error *error)
{
    const uint64_t which = number / SM_MAX_BLOCK_COUNT;
    if (index->loaded != index->ends.info.blocks + which)
        SM_TRY(load_entries(index, which, error));
    *offset = ((const uint64_t *)index->entries.data)[number % SM_MAX_BLOCK_COUNT];
    return SM_OK;
}

static sm_status header_of(sm_block_index *index, uint64_t number, sm_placed_block *block,
                           sm_error *error)
{
    uint64_t offset;
    if (number == index->ends.info.blocks)
        return read_tail_header(index, 0, block, error);
    SM_TRY(offset_of(index, number, &offset, error));
    return read_header(index, number, offset, block, error);
}

static sm_chain_link link_before(const sm_placed_block *placed)
{
    const sm_block *block = &placed->header;
    return (sm_chain_link){placed->offset, block->number, block->first_edge,
                           block->vertices - (block->kind == SM_BLOCK_LABELS ? block->count : 0),
                           block->previous};
}

sm_status sm_block_index_cut(sm_block_index *index, uint64_t part, uint64_t parts,
                             sm_chain_link *link, sm_error *error)
{
    const uint64_t bytes = index_offset(index) - SM_FILE_HEADER_SIZE,
                   wanted = SM_FILE_HEADER_SIZE + (uint64_t)((sm_uint128)bytes * part / parts);
    uint64_t low = 0, high = part > 0 ? index->ends.info.blocks : 0, offset;
    while (low < high) {
        const uint64_t middle = low + (high - low) / 2;
        SM_TRY(offset_of(index, middle, &offset, error));
        if (offset < wanted)
            low = middle + 1;
        else
            high = middle;
    }
    *link = (sm_chain_link){SM_FILE_HEADER_SIZE, 0, 0, index->ends.header.vertices,
                            index->ends.header.checksum};
    if (low == 0)
        return SM_OK;
    sm_placed_block block;
    SM_TRY(header_of(index, low, &block, error));
    *link = link_before(&block);
    return link->vertices > block.header.vertices || link->vertices < index->ends.header.vertices
               ? fail_at(&block, "its count of vertices is impossible", error)
               : SM_OK;
}

sm_status sm_block_index_hash(sm_block_index *index, sm_chain_link from, sm_chain_link to,
                              uint64_t *hash, sm_error *error)
{
    *hash = 0;
    for (uint64_t number = from.number, offset; number < to.number; number++) {
        SM_TRY(offset_of(index, number, &offset, error));
        *hash = sm_mix(*hash ^ offset);
    }
    return SM_OK;
}

/* The first block from `low` on that has more vertices, or else the last before `end`. Label blocks
 * crowd at the start of a file, so the steps start short. */
static sm_status find_more_vertices(sm_block_index *index, uint64_t low, uint64_t end,
                                    uint64_t vertices, sm_placed_block *found, sm_error *error)
{
    uint64_t high = end - 1, step = 1;
    for (found->header.number = end; low < high; step = sm_min(2 * step, end)) {
        const uint64_t probe = low + sm_min(step - 1, (high - low) / 2);
        SM_TRY(header_of(index, probe, found, error));
        if (found->header.vertices > vertices)
            high = probe;
        else
            low = probe + 1;
    }
    return found->header.number == low ? SM_OK : header_of(index, low, found, error);
}

sm_status sm_block_index_labels(sm_block_index *index, sm_chain_link from, sm_chain_link to,
                                sm_label_fn take, void *context, sm_error *error)
{
    while (from.vertices < to.vertices && from.number < to.number) {
        sm_placed_block block;
        SM_TRY(find_more_vertices(index, from.number, to.number, from.vertices, &block, error));
        if (block.header.kind != SM_BLOCK_LABELS || link_before(&block).vertices != from.vertices)
            return fail_at(&block, "its count of vertices is impossible", error);
        SM_TRY(read_payload(index, &block, &index->payload, error));
        const sm_status status =
            sm_label_block_decode(&block.header, block.payload, take, context, error);
        if (status == SM_BAD_DATA)
            sm_block_locate(&block, error);
        SM_TRY(status);
        index->label_bytes += SM_BLOCK_HEADER_SIZE + block.header.size;
        from.number = block.header.number + 1;
        from.vertices = block.header.vertices;
    }
    if (from.vertices != to.vertices)
        return SM_FAIL(error, SM_BAD_DATA,
                       "%s: block %" PRIu64 " at byte %" PRIu64
                       ": its count of vertices is impossible",
                       index->file->name, to.number, to.offset);
    return SM_OK;
}

sm_status sm_block_index_check_tail(sm_block_index *index, sm_chain_link link, sm_error *error)
{
    for (uint64_t which = 0; which <= index_blocks(index); which++) {
        sm_placed_block block;
        SM_TRY(read_tail_header(index, which, &block, error));
        if (!sm_chain_links_equal(link, link_before(&block)))
            return fail_at(&block, SM_BROKEN_CHAIN, error);
        link.offset += SM_BLOCK_HEADER_SIZE + block.header.size;
        link.number++;
        link.previous = block.header.checksum;
    }
    return link.previous == index->ends.info.checksum ? SM_OK
                                                      : sm_file_fail_changed(index->file, error);
}
