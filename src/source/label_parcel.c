#include "source/label_parcel.h"

#include "base/memory.h"

#include <stdlib.h>

typedef struct label_block {
    sm_block header;
    uint64_t scratch[SM_MAX_BLOCK_COUNT];
    char payload[SM_MAX_PAYLOAD + sizeof(uint64_t)];
} label_block;

sm_status sm_put_labels(sm_parcel *parcel, const sm_labels *labels, uint64_t count, sm_error *error)
{
    sm_parcel_put_count(parcel, count);
    if (count == 0)
        return SM_OK;
    label_block *block = sm_allocate(sizeof *block, error);
    if (!block)
        return SM_SYSTEM;
    for (uint64_t first = 0; first < count; first += block->header.count) {
        sm_label_block_encode(labels, first, count, block->scratch, block->payload, &block->header);
        sm_parcel_put_count(parcel, block->header.encoding);
        sm_parcel_put_count(parcel, block->header.count);
        sm_parcel_put_count(parcel, block->header.size);
        sm_parcel_put(parcel, block->payload, block->header.size);
    }
    free(block);
    return SM_OK;
}

static sm_status get_block(sm_parcel *parcel, uint64_t left, label_block *block, sm_error *error)
{
    sm_block *header = &block->header;
    header->encoding = (uint8_t)sm_parcel_get_at_most(parcel, SM_LABELS_TEXT);
    header->count = (uint32_t)sm_parcel_get_at_most(parcel, sm_min(left, SM_MAX_BLOCK_COUNT));
    header->size = (uint32_t)sm_parcel_get_at_most(parcel, SM_MAX_PAYLOAD);
    sm_parcel_expect(parcel, header->count > 0);
    sm_parcel_get(parcel, block->payload, header->size);
    return sm_parcel_check(parcel, error);
}

sm_status sm_get_labels(sm_parcel *parcel, sm_label_fn take, void *context, sm_error *error)
{
    uint64_t left = sm_parcel_get_at_most(parcel, SM_MAX_VERTICES);
    if (left == 0)
        return sm_parcel_check(parcel, error);
    label_block *block = sm_allocate(sizeof *block, error);
    sm_status status = block ? SM_OK : SM_SYSTEM;
    for (; status == SM_OK && left > 0; left -= block->header.count) {
        status = get_block(parcel, left, block, error);
        if (status == SM_OK)
            status = sm_label_block_decode(&block->header, block->payload, take, context, error);
    }
    free(block);
    sm_parcel_expect(parcel, status != SM_BAD_DATA);
    return status;
}

sm_status sm_append_label(void *labels, sm_label label, bool right, sm_error *error)
{
    return sm_labels_append(labels, label, right, error);
}
