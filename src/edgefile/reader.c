#include "edgefile/reader.h"

#include "base/bits.h"

/* A smaller file is read in a moment, and the pass names the place of a fault more exactly. */
#define WORTH_FAILING_EARLY (64 * SM_MIB)

_Static_assert((size_t)SM_INPUT_TAIL_SIZE >= SM_END_BLOCK_SIZE, "the tail holds the end block");

sm_status sm_is_edge_file(sm_input *input, bool *answer, sm_error *error)
{
    enum { START = SM_FILE_HEADER_SIZE + SM_BLOCK_HEADER_SIZE };
    sm_window *window = input->window;
    SM_TRY(sm_window_need(window, START, error));
    *answer =
        (window->size > 0 &&
         memcmp(window->data, SM_MAGIC, sm_min(window->size, SM_MAGIC_SIZE)) == 0) ||
        (window->size >= START && sm_block_header_is_intact(window->data + SM_FILE_HEADER_SIZE));
    return SM_OK;
}

static void record_info(sm_reader *reader, uint64_t bytes, const sm_block *end,
                        const sm_summary *summary)
{
    reader->info = (sm_file_info){.version = sm_version_of(&reader->header),
                                  .bytes = bytes,
                                  .checksum = end->checksum,
                                  .vertices = end->vertices,
                                  .edges = end->first_edge,
                                  .bipartite = reader->header.bipartite,
                                  .labelled = !reader->header.numbered,
                                  .blocks = summary->blocks,
                                  .constant_blocks = summary->encodings[SM_WEIGHTS_CONSTANT],
                                  .decimal_blocks = summary->encodings[SM_WEIGHTS_DECIMAL],
                                  .f32_blocks = summary->encodings[SM_WEIGHTS_F32],
                                  .f64_blocks = summary->encodings[SM_WEIGHTS_F64]};
}

sm_status sm_reader_skip_to_end(sm_reader *reader, const sm_input *input, sm_error *error)
{
    sm_block end;
    sm_summary summary;
    if (sm_end_block_read(input->tail + sizeof input->tail - SM_END_BLOCK_SIZE, &reader->header,
                          input->file.size, &end, &summary, error) != SM_OK) {
        sm_error_prefix(error, "%s: last block at byte %" PRIu64 ": ", input->file.name,
                        input->file.size - SM_END_BLOCK_SIZE);
        sm_error_append(error, "; `shadowmatch verify` lists the damage");
        return SM_BAD_DATA;
    }
    record_info(reader, input->file.size, &end, &summary);
    return SM_OK;
}

uint64_t sm_reader_peek_vertices(const sm_reader *reader, const sm_input *input)
{
    sm_reader spare = {.header = reader->header};
    sm_error ignored;
    return input->has_tail && sm_reader_skip_to_end(&spare, input, &ignored) == SM_OK
               ? spare.info.vertices
               : 0;
}

static sm_status read_header(sm_reader *reader, const sm_input *input, sm_error *error)
{
    sm_window *window = input->window;
    if (window->size < SM_FILE_HEADER_SIZE)
        return SM_FAIL(error, SM_BAD_DATA, "the file is truncated: it ends at byte %zu",
                       window->size);
    const char *bytes = window->data;
    sm_window_skip(window, SM_FILE_HEADER_SIZE);
    /* Nothing is known of the blocks of a later version, so there is nothing to salvage. */
    reader->ended =
        sm_load64(bytes + 32) == sm_checksum(bytes, 32) && sm_load32(bytes + 8) > SM_FORMAT_VERSION;
    SM_TRY(sm_file_header_read(bytes, &reader->header, error));
    reader->chain.previous = reader->header.checksum;
    reader->vertices = reader->header.vertices;
    if (input->has_tail &&
        reader->header.edges / SM_MAX_BLOCK_COUNT > input->file.size / SM_BLOCK_HEADER_SIZE)
        return SM_FAIL(error, SM_BAD_DATA,
                       "it declares %" PRIu64
                       " edges, more than the file holds: the file is truncated",
                       reader->header.edges);
    return SM_OK;
}

static sm_reader reader_of(const sm_input *input)
{
    return (sm_reader){.chain = {.window = input->window, .current.name = input->file.name},
                       .simd = sm_simd_available(input->reading->options->simd),
                       .ended = true};
}

sm_status sm_reader_open(sm_reader *reader, sm_input *input, bool salvage, sm_label_fn take_label,
                         void *context, sm_error *error)
{
    *reader = reader_of(input);
    reader->chain.salvage = salvage;
    reader->take_label = take_label;
    reader->context = context;
    bool recognised;
    SM_TRY(sm_is_edge_file(input, &recognised, error));
    if (!recognised)
        return SM_FAIL(error, SM_BAD_DATA, "%s: %s", input->file.name,
                       input->window->size == 0
                           ? "the file is empty"
                           : "not an edge file: no magic number at byte 0; `shadowmatch convert` "
                             "makes one");
    if (read_header(reader, input, error) != SM_OK) {
        reader->damaged = reader->chain.unlinked = true;
        sm_error_prefix(error, "%s: file header at byte 0: ", input->file.name);
        return SM_BAD_DATA;
    }
    if (!salvage && input->has_tail && input->file.size >= WORTH_FAILING_EARLY)
        return sm_reader_skip_to_end(reader, input, error);
    return SM_OK;
}

sm_status sm_read_ends(sm_input *input, sm_edge_file_ends *ends, sm_error *error)
{
    sm_reader reader;
    SM_TRY(sm_reader_open(&reader, input, false, NULL, NULL, error));
    if (!input->has_tail)
        return SM_FAIL(error, SM_BAD_DATA, "%s: the file is truncated: it ends at byte %" PRIu64,
                       input->file.name, input->file.size);
    SM_TRY(sm_reader_skip_to_end(&reader, input, error));
    *ends = (sm_edge_file_ends){reader.header, reader.info};
    return SM_OK;
}

static sm_status note_side(sm_reader *reader, uint64_t vertex, bool right, sm_error *error)
{
    if (vertex / 8 >= reader->right_side.size) {
        sm_window_settle(reader->chain.window);
        SM_TRY(sm_region_grow(&reader->right_side, vertex / 8 + 1, "the sides", error));
    }
    uint8_t *byte = (uint8_t *)reader->right_side.data + vertex / 8;
    SM_STORE_SHARED(byte, (uint8_t)(*byte | right << vertex % 8));
    return SM_OK;
}

sm_reader_mark sm_reader_mark_of(const sm_reader *reader)
{
    const sm_chain *chain = &reader->chain;
    sm_reader_mark mark = {{chain->window->offset, chain->number, chain->first_edge,
                            reader->vertices, chain->previous},
                           .offsets_seen = reader->offsets_seen};
    memcpy(mark.encodings, reader->seen.encodings, sizeof mark.encodings);
    return mark;
}

/* Ends the reading once the range's last block has been read. */
static sm_status check_stop(sm_reader *reader, sm_error *error)
{
    const sm_chain_link stop = reader->stop, here = sm_reader_mark_of(reader).link;
    reader->ended |= here.number == stop.number;
    if (here.vertices <= stop.vertices && (!reader->ended || sm_chain_links_equal(here, stop)))
        return SM_OK;
    return SM_FAIL(error, SM_BAD_DATA,
                   "%s: block %" PRIu64 " at byte %" PRIu64 ": " SM_BROKEN_CHAIN,
                   reader->chain.current.name, stop.number, stop.offset);
}

static sm_status open_at_link(sm_reader *reader, sm_input *input, const sm_file_header *header,
                              const sm_labels *labels, sm_chain_link from, sm_error *error)
{
    *reader = reader_of(input);
    reader->header = *header;
    reader->vertices = from.vertices;
    reader->chain.number = from.number;
    reader->chain.first_edge = from.first_edge;
    reader->chain.previous = from.previous;
    for (uint32_t vertex = 0; header->bipartite && vertex < from.vertices; vertex++)
        SM_TRY(note_side(reader, vertex, sm_labels_on_right(labels, vertex), error));
    reader->ended = false;
    return SM_OK;
}

sm_status sm_reader_open_range(sm_reader *reader, sm_input *input, const sm_file_header *header,
                               const sm_labels *labels, sm_chain_link from, sm_chain_link to,
                               sm_error *error)
{
    SM_TRY(open_at_link(reader, input, header, labels, from, error));
    reader->stop = to;
    return check_stop(reader, error);
}

sm_status sm_reader_open_at(sm_reader *reader, sm_input *input, const sm_file_header *header,
                            const sm_labels *labels, const sm_reader_mark *mark, sm_error *error)
{
    SM_TRY(open_at_link(reader, input, header, labels, mark->link, error));
    reader->seen.blocks = mark->link.number;
    memcpy(reader->seen.encodings, mark->encodings, sizeof mark->encodings);
    reader->offsets_seen = mark->offsets_seen;
    return SM_OK;
}

void sm_reader_close(sm_reader *reader)
{
    sm_region_free(&reader->right_side);
}

static sm_status take_label(void *context, sm_label label, bool right, sm_error *error)
{
    sm_reader *reader = context;
    if (reader->damaged)
        return SM_OK;
    SM_TRY(sm_check_side(&reader->header, right, error));
    const uint64_t vertex = reader->vertices++;
    if (reader->header.bipartite)
        SM_TRY(note_side(reader, vertex, right, error));
    return reader->take_label ? reader->take_label(reader->context, label, right, error) : SM_OK;
}

static sm_status read_index(sm_reader *reader, const char *payload, sm_error *error)
{
    const sm_block *block = &reader->chain.current.header;
    if (block->size != block->count * sizeof(uint64_t) ||
        block->count != sm_min(reader->seen.blocks - reader->indexed, SM_MAX_BLOCK_COUNT))
        return SM_FAIL(error, SM_BAD_DATA, "the index does not list the file's blocks");
    for (size_t i = 0; i < block->count; i++)
        reader->offsets_indexed = sm_mix(reader->offsets_indexed ^ sm_load64(payload + 8 * i));
    reader->indexed += block->count;
    return SM_OK;
}

static sm_status read_end(sm_reader *reader, const char *payload, sm_error *error)
{
    const sm_block *end = &reader->chain.current.header;
    if (reader->indexed != reader->seen.blocks || reader->offsets_indexed != reader->offsets_seen)
        return SM_FAIL(error, SM_BAD_DATA, "the index does not list the file's blocks");
    if (memcmp(payload, &reader->seen, SM_SUMMARY_SIZE) != 0 ||
        (reader->header.numbered && end->first_edge != reader->header.edges))
        return SM_FAIL(error, SM_BAD_DATA, "the declared counts differ from what the file holds");
    record_info(reader, reader->chain.window->offset, end, &reader->seen);
    return SM_OK;
}

static sm_status count_block(sm_reader *reader, sm_error *error)
{
    const sm_block *block = &reader->chain.current.header;
    bool labels = block->kind == SM_BLOCK_LABELS, data = labels || block->kind == SM_BLOCK_EDGES;
    if (block->vertices != reader->vertices + (labels ? block->count : 0))
        return SM_FAIL(error, SM_BAD_DATA, "its count of vertices is impossible");
    if ((labels && reader->header.numbered) || (data && reader->seen.index_offset))
        return SM_FAIL(error, SM_BAD_DATA, "a block of this kind cannot stand here");
    if (!data && !reader->seen.index_offset)
        reader->seen.index_offset = reader->chain.current.offset;
    if (data) {
        reader->seen.blocks++;
        reader->offsets_seen = sm_mix(reader->offsets_seen ^ reader->chain.current.offset);
    }
    if (block->kind == SM_BLOCK_EDGES)
        reader->seen.encodings[block->encoding]++;
    return SM_OK;
}

/* After damage, only what a block can show by itself is checked. */
static sm_status read_payload(sm_reader *reader, sm_undecoded *undecoded, sm_error *error)
{
    const sm_placed_block *block = &reader->chain.current;
    const unsigned kind = block->header.kind;
    if (kind != SM_BLOCK_EDGES)
        SM_TRY(sm_block_check_payload(block, error));
    if (!reader->damaged)
        SM_TRY(count_block(reader, error));
    if (kind == SM_BLOCK_LABELS)
        return sm_label_block_decode(&block->header, block->payload, take_label, reader, error);
    if (kind == SM_BLOCK_EDGES)
        *undecoded = (sm_undecoded){*block, reader->header.any_sign, reader->simd,
                                    reader->damaged ? NULL : reader->right_side.data};
    if (reader->damaged || kind == SM_BLOCK_EDGES)
        return SM_OK;
    return (kind == SM_BLOCK_INDEX ? read_index : read_end)(reader, block->payload, error);
}

static sm_status read_block(sm_reader *reader, sm_undecoded *undecoded, sm_error *error)
{
    sm_chain *chain = &reader->chain;
    SM_TRY(sm_chain_next(chain, error));
    sm_status status = read_payload(reader, undecoded, error);
    if (status == SM_BAD_DATA)
        sm_block_locate(&chain->current, error);
    if (status != SM_OK || !chain->ended)
        return status;
    SM_TRY(sm_window_need(chain->window, 1, error));
    if (chain->window->size == 0)
        return SM_OK;
    /* A salvaging walk may have met an end block out of its place, with more to check behind. */
    chain->ended = !chain->salvage || !sm_window_starts_with(chain->window, SM_BLOCK_MARKER, 1);
    chain->unlinked = true;
    return SM_FAIL(error, SM_BAD_DATA,
                   "%s: trailing bytes at byte %" PRIu64 ", after block %" PRIu64
                   ", which ends the file",
                   chain->current.name, chain->window->offset, chain->current.header.number);
}

sm_status sm_reader_next_undecoded(sm_reader *reader, sm_undecoded *undecoded, sm_error *error)
{
    sm_status status = SM_OK;
    *undecoded = (sm_undecoded){0};
    while (status == SM_OK && !undecoded->block.payload && !reader->ended) {
        status = read_block(reader, undecoded, error);
        reader->ended = reader->chain.ended;
        if (status == SM_OK && reader->stop.offset)
            status = check_stop(reader, error);
    }
    reader->damaged |= status != SM_OK;
    return status;
}

static sm_status check_edges(const sm_undecoded *undecoded, sm_edge_columns *packed,
                             sm_edge_buffer *edges, sm_error *error)
{
    const sm_placed_block *block = &undecoded->block;
    const sm_edge_limits limits = {block->header.vertices, undecoded->any_sign,
                                   undecoded->right_side};
    if (sm_block_check_payload(block, error) == SM_OK &&
        sm_edge_block_open(&block->header, block->payload, undecoded->simd, packed, error) ==
            SM_OK &&
        sm_edge_columns_check(packed, limits, edges, error) == SM_OK)
        return SM_OK;
    sm_block_locate(block, error);
    return SM_BAD_DATA;
}

sm_status sm_decode(const sm_undecoded *undecoded, sm_edge_buffer *edges, sm_error *error)
{
    sm_edge_columns packed;
    if (!undecoded->block.payload || check_edges(undecoded, &packed, edges, error) == SM_OK)
        return SM_OK;
    edges->count = 0;
    return SM_BAD_DATA;
}

sm_status sm_check_packed(const sm_undecoded *undecoded, sm_edge_columns *packed, sm_error *error)
{
    return check_edges(undecoded, packed, NULL, error);
}

sm_status sm_reader_next(sm_reader *reader, sm_edge_buffer *edges, sm_error *error)
{
    sm_undecoded undecoded;
    edges->count = 0;
    SM_TRY(sm_reader_next_undecoded(reader, &undecoded, error));
    return sm_decode(&undecoded, edges, error);
}
