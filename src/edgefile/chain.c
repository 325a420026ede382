#include "edgefile/chain.h"

#include "base/bits.h"

#include <stdio.h>

static void locate(const char *name, uint64_t offset, uint64_t number, const char *content,
                   sm_error *error)
{
    sm_error_prefix(error, "%s: block %" PRIu64 " at byte %" PRIu64 " (%s): ", name, number, offset,
                    content);
}

static void locate_edges(const char *name, uint64_t offset, uint64_t number, uint64_t first,
                         uint64_t end, sm_error *error)
{
    char content[64];
    if (end > first)
        snprintf(content, sizeof content, "edges %" PRIu64 "-%" PRIu64, first, end - 1);
    else
        snprintf(content, sizeof content, "after %" PRIu64 " edges", first);
    locate(name, offset, number, content, error);
}

/* Of the block that should come next. */
static void locate_expected(const sm_chain *chain, uint64_t end, sm_error *error)
{
    locate_edges(chain->current.name, chain->current.offset, chain->number, chain->first_edge, end,
                 error);
}

void sm_block_locate(const sm_placed_block *placed, sm_error *error)
{
    const sm_block *block = &placed->header;
    if (block->kind == SM_BLOCK_EDGES)
        locate_edges(placed->name, placed->offset, block->number, block->first_edge,
                     block->first_edge + block->count, error);
    else
        locate(placed->name, placed->offset, block->number,
               block->kind == SM_BLOCK_LABELS  ? "labels, no edges"
               : block->kind == SM_BLOCK_INDEX ? "index, no edges"
                                               : "end block, no edges",
               error);
}

sm_status sm_block_check_payload(const sm_placed_block *placed, sm_error *error)
{
    return sm_checksum(placed->payload, placed->header.size) == placed->header.payload_checksum
               ? SM_OK
               : SM_FAIL(error, SM_BAD_DATA, "checksum mismatch");
}

static sm_status need(sm_chain *chain, size_t size, sm_error *error)
{
    sm_status status = sm_window_need(chain->window, size, error);
    chain->ended |= status != SM_OK;
    return status;
}

/* Stops at the next valid header, or ends the chain. */
static sm_status find_next_header(sm_chain *chain, sm_block *found, sm_error *error)
{
    sm_window *window = chain->window;
    for (sm_window_skip(window, 1);;) {
        SM_TRY(need(chain, SM_BLOCK_HEADER_SIZE, error));
        if (window->size < SM_BLOCK_HEADER_SIZE) {
            chain->ended = true;
            return SM_OK;
        }
        if (sm_block_header_read(window->data, found, NULL) == SM_OK)
            return SM_OK;
        const char *marker =
            memmem(window->data + 1, window->size - 1, SM_BLOCK_MARKER, SM_MARKER_SIZE);
        sm_window_skip(window, marker ? (size_t)(marker - window->data)
                                      : window->size - SM_MARKER_SIZE + 1);
    }
}

static sm_status fail_header(sm_chain *chain, sm_error *error)
{
    sm_block found = {0};
    chain->ended = !chain->salvage;
    if (chain->salvage)
        SM_TRY(find_next_header(chain, &found, error));
    if (!chain->ended)
        sm_error_append(error, "; the next intact block is %" PRIu64 ", at byte %" PRIu64,
                        found.number, chain->window->offset);
    locate_expected(chain, chain->ended ? 0 : found.first_edge, error);
    chain->unlinked = true;
    return SM_BAD_DATA;
}

static sm_status fail_truncated(sm_chain *chain, sm_error *error)
{
    chain->ended = true;
    sm_error_set(error, SM_BAD_DATA, "the file is truncated: it ends at byte %" PRIu64,
                 chain->window->offset + chain->window->size);
    locate_expected(chain, 0, error);
    return SM_BAD_DATA;
}

static sm_status check_link(sm_chain *chain, sm_error *error)
{
    const sm_block *block = &chain->current.header;
    if (chain->unlinked)
        return SM_OK;
    if (block->number != chain->number) {
        sm_error_set(error, SM_BAD_DATA,
                     "block %" PRIu64 " stands here: blocks are missing, repeated or out of order",
                     block->number);
        locate_expected(chain, block->first_edge, error);
    } else if (block->previous != chain->previous || block->first_edge != chain->first_edge) {
        sm_error_set(error, SM_BAD_DATA, SM_BROKEN_CHAIN);
        sm_block_locate(&chain->current, error);
    } else {
        return SM_OK;
    }
    /* The block stays unread, so a salvaging walk goes on to check its payload too. */
    chain->unlinked = true;
    return SM_BAD_DATA;
}

sm_status sm_chain_next(sm_chain *chain, sm_error *error)
{
    sm_window *window = chain->window;
    sm_block *block = &chain->current.header;
    chain->current.offset = window->offset;
    SM_TRY(need(chain, SM_BLOCK_HEADER_SIZE, error));
    if (window->size < SM_BLOCK_HEADER_SIZE)
        return fail_truncated(chain, error);
    if (sm_block_header_read(window->data, block, error) != SM_OK)
        return fail_header(chain, error);
    SM_TRY(check_link(chain, error));

    size_t size = SM_BLOCK_HEADER_SIZE + block->size;
    chain->unlinked = false;
    chain->number = block->number;
    chain->first_edge = block->first_edge;
    SM_TRY(need(chain, size, error));
    if (window->size < size)
        return fail_truncated(chain, error);
    chain->current.payload = window->data + SM_BLOCK_HEADER_SIZE;
    sm_window_skip(window, size);
    chain->number++;
    chain->first_edge += block->kind == SM_BLOCK_EDGES ? block->count : 0;
    chain->previous = block->checksum;
    chain->ended = block->kind == SM_BLOCK_END;
    return SM_OK;
}
